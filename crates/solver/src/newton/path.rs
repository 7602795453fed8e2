//! A path of equilibrium, and what its shape shows of a limit load.

use super::corrector::EquilibriumPoint;

/// A load that has fallen by this share has passed a peak, and not only the noise of its solves.
const FALLEN: f64 = 1e-3;
/// The path is followed past a peak until the load has fallen by this share, or the way from rest is this many times as
/// long, in case it rises again.
const FAR_FALLEN: f64 = 0.2;
const FAR_PAST: f64 = 4.0;
/// The stations beside a peak are brought to within this share of its load.
const PEAK_RESOLUTION: f64 = 4e-4;
/// A load has levelled off if it changes by less than this share while the way from rest doubles.
const LEVEL: f64 = 1e-4;
/// This many times that change may be still to come.
const STILL_TO_COME: f64 = 10.0;
/// A plateau is followed until the secant stiffness has fallen by this factor, in case the body stiffens again.
const FAR_SOFTENED: f64 = 1e3;

/// Stations in their order along the path. The first is under no load.
#[derive(Default)]
pub struct EquilibriumPath<const N: usize> {
    pub points: Vec<EquilibriumPoint<N>>,
    /// Whether it ends only because Newton's method made no headway.
    pub proves_nothing: bool,
}

impl<const N: usize> EquilibriumPath<N> {
    fn peak(&self) -> usize {
        let by_load = |a: &usize, b: &usize| self.points[*a].load_factor.total_cmp(&self.points[*b].load_factor);
        (0..self.points.len()).max_by(by_load).unwrap_or_default()
    }

    /// The station under the largest load. There must be one.
    pub fn at_largest_load(&self) -> &EquilibriumPoint<N> {
        &self.points[self.peak()]
    }

    pub fn largest_load_factor(&self) -> f64 {
        self.points.iter().map(|station| station.load_factor).fold(0.0, f64::max)
    }

    pub(super) fn last_two(&self) -> [&EquilibriumPoint<N>; 2] {
        [2, 1].map(|back| &self.points[self.points.len() - back])
    }

    fn way_from_rest(&self, station: &EquilibriumPoint<N>) -> f64 {
        self.points[0].distance_to(station)
    }

    /// The length of the last step, as a share of the way from rest.
    pub(super) fn last_step(&self) -> f64 {
        let [before, last] = self.last_two();
        before.distance_to(last) / self.way_from_rest(last)
    }

    /// Whether a station is among those that show how the path ends.
    pub(super) fn is_evidence(&self, index: usize) -> bool {
        index + 3 >= self.points.len() || index.abs_diff(self.peak()) <= 1
    }

    /// Whether the load has fallen from its largest, and is not rising again.
    pub(super) fn has_peak(&self) -> bool {
        let [before, last] = self.last_two();
        last.load_factor < (1.0 - FALLEN) * self.largest_load_factor()
            && last.load_factor <= (1.0 + LEVEL) * before.load_factor
    }

    pub(super) fn is_far_past_peak(&self) -> bool {
        let [_, last] = self.last_two();
        self.has_peak()
            && (last.load_factor < (1.0 - FAR_FALLEN) * self.largest_load_factor()
                || self.way_from_rest(last) > FAR_PAST * self.way_from_rest(self.at_largest_load()))
    }

    /// The first station of the step beside the peak that most needs bisecting, if either does.
    ///
    /// Where the path is concave, the load within one of the two steps stays below the line of the other.
    pub(super) fn coarse_step_at_peak(&self) -> Option<usize> {
        let peak = self.peak();
        let [before, top, after] = [peak - 1, peak, peak + 1].map(|index| &self.points[index]);
        let length_before = before.distance_to(top);
        let length_after = top.distance_to(after);
        let hidden_before = (top.load_factor - after.load_factor) / length_after * length_before;
        let hidden_after = (top.load_factor - before.load_factor) / length_before * length_after;
        let first = if length_before > length_after { peak - 1 } else { peak };
        (hidden_before.max(hidden_after) > PEAK_RESOLUTION * top.load_factor).then_some(first)
    }

    pub(super) fn has_levelled_off(&self) -> bool {
        self.is_level_while_doubling(|station| self.way_from_rest(station))
    }

    pub(super) fn has_runaway_force(&self) -> bool {
        self.is_level_while_doubling(|station| station.force)
    }

    pub(super) fn is_far_along_plateau(&self) -> bool {
        let [_, last] = self.last_two();
        let compliance = |station: &EquilibriumPoint<N>| self.way_from_rest(station) / station.load_factor;
        compliance(last) > FAR_SOFTENED * compliance(&self.points[1]) && self.has_levelled_off()
    }

    /// Whether the load factor has all but stopped, short of 1, since `size` was half of what it is now.
    fn is_level_while_doubling(&self, size: impl Fn(&EquilibriumPoint<N>) -> f64) -> bool {
        let [_, last] = self.last_two();
        let half = size(last) / 2.0;
        let Some(earlier) = self.points.iter().rev().find(|station| size(station) <= half) else { return false };
        let change = (last.load_factor - earlier.load_factor).abs();
        change <= LEVEL * last.load_factor && last.load_factor + STILL_TO_COME * change < 1.0
    }
}
