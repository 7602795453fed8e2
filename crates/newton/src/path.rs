//! An equilibrium path, and the tests of its shape that detect a limit load.

use crate::corrector::EquilibriumPoint;

/// The load has passed a peak if it has dropped by this fraction, which is more than the error of the solves.
const PEAK_DROP: f64 = 1e-3;
/// In case the load rises again, the path is followed beyond a peak until the load has dropped by `POST_PEAK_DROP`, or
/// until the distance from the origin is `POST_PEAK_DISTANCE` times that of the peak.
const POST_PEAK_DROP: f64 = 0.2;
const POST_PEAK_DISTANCE: f64 = 4.0;
/// The relative accuracy to which the load at a peak is resolved.
const PEAK_RESOLUTION: f64 = 4e-4;
/// The load has levelled off if it changes by less than this fraction while the distance from the origin doubles.
const PLATEAU_TOLERANCE: f64 = 1e-4;
/// On a plateau, the load is assumed to rise by at most this many times its change over the last doubling.
const REMAINING_RISE_FACTOR: f64 = 10.0;
/// A plateau is followed until the secant stiffness has fallen by this factor, in case the body stiffens again.
const PLATEAU_SOFTENING: f64 = 1e3;

/// The equilibrium points, in their order along the path. The first point is the origin, at zero load.
#[derive(Default)]
pub struct EquilibriumPath<const N: usize> {
    pub points: Vec<EquilibriumPoint<N>>,
    /// Whether the path ends only because Newton's method made no progress.
    pub is_inconclusive: bool,
}

impl<const N: usize> EquilibriumPath<N> {
    /// The index of the point with the largest load factor.
    fn peak_index(&self) -> usize {
        let by_load = |a: &usize, b: &usize| self.points[*a].load_factor.total_cmp(&self.points[*b].load_factor);
        (0..self.points.len()).max_by(by_load).unwrap_or_default()
    }

    /// The point with the largest load factor. The path must not be empty.
    pub fn at_largest_load(&self) -> &EquilibriumPoint<N> {
        &self.points[self.peak_index()]
    }

    pub fn largest_load_factor(&self) -> f64 {
        self.points.iter().map(|point| point.load_factor).fold(0.0, f64::max)
    }

    pub(crate) fn last_two(&self) -> [&EquilibriumPoint<N>; 2] {
        [2, 1].map(|back| &self.points[self.points.len() - back])
    }

    fn distance_from_origin(&self, point: &EquilibriumPoint<N>) -> f64 {
        self.points[0].distance_to(point)
    }

    /// The length of the last step, relative to the distance from the origin.
    pub(crate) fn relative_last_step(&self) -> f64 {
        let [before, last] = self.last_two();
        before.distance_to(last) / self.distance_from_origin(last)
    }

    /// Whether a point is needed to show how the path ends: it is one of the last three, or the peak, or next to the
    /// peak.
    pub(crate) fn is_key_point(&self, index: usize) -> bool {
        index + 3 >= self.points.len() || index.abs_diff(self.peak_index()) <= 1
    }

    /// Whether the load has dropped from its maximum, and is not rising again.
    pub(crate) fn has_peak(&self) -> bool {
        let [before, last] = self.last_two();
        last.load_factor < (1.0 - PEAK_DROP) * self.largest_load_factor()
            && last.load_factor <= (1.0 + PLATEAU_TOLERANCE) * before.load_factor
    }

    pub(crate) fn is_far_past_peak(&self) -> bool {
        let [_, last] = self.last_two();
        self.has_peak()
            && (last.load_factor < (1.0 - POST_PEAK_DROP) * self.largest_load_factor()
                || self.distance_from_origin(last)
                    > POST_PEAK_DISTANCE * self.distance_from_origin(self.at_largest_load()))
    }

    /// The index of the first point of the longer step next to the peak, if the peak needs further bisection.
    ///
    /// Where the path is concave, the load within one of the two steps stays below the line of the other.
    pub(crate) fn step_to_bisect_at_peak(&self) -> Option<usize> {
        let peak_index = self.peak_index();
        let [before, top, after] = [peak_index - 1, peak_index, peak_index + 1].map(|index| &self.points[index]);
        let length_before = before.distance_to(top);
        let length_after = top.distance_to(after);
        let max_rise_before = (top.load_factor - after.load_factor) / length_after * length_before;
        let max_rise_after = (top.load_factor - before.load_factor) / length_before * length_after;
        let first = if length_before > length_after { peak_index - 1 } else { peak_index };
        (max_rise_before.max(max_rise_after) > PEAK_RESOLUTION * top.load_factor).then_some(first)
    }

    pub(crate) fn has_levelled_off(&self) -> bool {
        self.is_load_constant_while_doubling(|point| self.distance_from_origin(point))
    }

    pub(crate) fn has_unbounded_force(&self) -> bool {
        self.is_load_constant_while_doubling(|point| point.force)
    }

    pub(crate) fn is_far_along_plateau(&self) -> bool {
        let [_, last] = self.last_two();
        let compliance = |point: &EquilibriumPoint<N>| self.distance_from_origin(point) / point.load_factor;
        compliance(last) > PLATEAU_SOFTENING * compliance(&self.points[1]) && self.has_levelled_off()
    }

    /// Whether the load factor has been almost constant, and below 1, since `measure` had half of its last value.
    fn is_load_constant_while_doubling(&self, measure: impl Fn(&EquilibriumPoint<N>) -> f64) -> bool {
        let [_, last] = self.last_two();
        let half = measure(last) / 2.0;
        let Some(earlier) = self.points.iter().rev().find(|point| measure(point) <= half) else { return false };
        let change = (last.load_factor - earlier.load_factor).abs();
        change <= PLATEAU_TOLERANCE * last.load_factor && last.load_factor + REMAINING_RISE_FACTOR * change < 1.0
    }
}
