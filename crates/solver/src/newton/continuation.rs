//! Following the path of equilibrium from rest, until it reaches the whole load or shows that it will not.
//!
//! ```text
//!   λ │    a peak            λ │   a plateau          λ │ neither
//!     │   ╭─●─╮                │    ╭────────●          │     ● Newton's method fails,
//!     │  ╱     ╲               │   ╱                    │    ╱  which proves nothing
//!     │ ╱                      │  ╱                     │   ╱
//!     └────────── u            └──────────── u          └────────── u
//! ```

use tipfield_algebra::vector;

use super::corrector::EquilibriumPoint;
use super::iteration::{Converged, DivergedReason, Newton, Patience};
use super::path::EquilibriumPath;
use crate::nonlinear_operator::NonlinearOperator;

/// The first station is sought under a load that is this many times smaller each time, down to the least.
const FIRST_CUT: f64 = 8.0;
const LEAST_LOAD_FACTOR: f64 = 1e-9;
const MAX_STATIONS: usize = 200;
/// A stride is the length of a step as a share of the one before.
const LONGEST_STRIDE: f64 = 1.5;
/// Steps are sized for the load factor to miss its prediction by this share. One that misses by the second might have
/// passed over a peak.
const AIMED_MISS: f64 = 0.015;
const LARGEST_MISS: f64 = 0.04;
/// The shortest step, as a share of the way from rest.
const SHORTEST_STEP: f64 = 1e-6;
/// How many steps may fail after solving something. Those that start outside the law's domain cost next to nothing.
const COSTLY_FAILURES: usize = 12;
/// Where a coarser mesh's stations need correcting, one in this many is used.
const THINNING: usize = 3;
/// A path that proved nothing on a coarser mesh seldom does on a finer one, where each step may need sparse LU. It gets
/// this many steps times nodes, and at least the second number of steps.
const WORK_WITHOUT_HOPE: usize = 200_000;
const LEAST_STEPS: usize = 24;
const MAX_BISECTIONS: usize = 24;

/// Why a path ends short of the whole load.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PathEnd<Place> {
    /// The load passes through a maximum.
    Peak,
    /// The load levels off while the displacement grows without bound.
    Plateau,
    /// The load factor levels off at the edge of the law's domain, while the reactions grow without bound.
    Pole(Place),
    Diverged(DivergedReason<Place>),
}

pub(crate) struct IncompletePath<const N: usize, Place> {
    pub path: EquilibriumPath<N>,
    pub end: PathEnd<Place>,
}

/// A solution under the whole load, or why the search for one ended.
type Outcome<const N: usize, Place> = Result<Converged<N>, PathEnd<Place>>;

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// `guide` is the path of a coarser mesh, if there is one.
    pub(super) fn follow_path(
        &mut self,
        guide: EquilibriumPath<N>,
    ) -> Result<Converged<N>, IncompletePath<N, S::Location>> {
        let mut path = EquilibriumPath::default();
        self.trace(guide, &mut path).map_err(|ending| {
            path.proves_nothing =
                matches!(ending, PathEnd::Diverged(DivergedReason::NoDescent | DivergedReason::SlowConvergence));
            IncompletePath { path, end: ending }
        })
    }

    fn trace(&mut self, guide: EquilibriumPath<N>, path: &mut EquilibriumPath<N>) -> Outcome<N, S::Location> {
        let is_guided = guide.points.len() > 1;
        let origin = self.station_under(0.0, &vector::zeros(self.operator.nodes())).map_err(PathEnd::Diverged)?;
        path.points.push(origin);
        let allowed = (WORK_WITHOUT_HOPE / self.operator.nodes()).max(LEAST_STEPS);
        let last_step = if guide.proves_nothing { self.statistics.newton_steps + allowed } else { usize::MAX };
        self.retrace(&guide, path, last_step);
        drop(guide);
        if path.points.len() == 1 {
            let first = self.first_station(&path.points[0]).map_err(PathEnd::Diverged)?;
            path.points.push(first);
        }
        let stall = match self.extend(path, last_step) {
            Ok(converged) => return Ok(converged),
            Err(PathEnd::Diverged(stall)) if !matches!(stall, DivergedReason::OutOfMemory) => Some(stall),
            Err(PathEnd::Peak) => None,
            Err(ending) => return Err(ending),
        };
        let ending = match stall {
            _ if path.has_peak() => self.resolve_peak(path),
            Some(_) if path.has_levelled_off() => return Err(PathEnd::Plateau),
            Some(DivergedReason::OutsideDomain(place)) if path.has_runaway_force() => return Err(PathEnd::Pole(place)),
            _ => PathEnd::Diverged(stall.unwrap_or(DivergedReason::NoDescent)),
        };
        if path.largest_load_factor() >= 1.0 {
            return self.land(path).map_err(PathEnd::Diverged);
        }
        // The body may snap through to a branch that carries the load. A coarser mesh would have found that.
        if !is_guided && let Ok(converged) = self.attempt(1.0, &path.at_largest_load().u, Patience::ToTheEnd) {
            return Ok(converged);
        }
        Err(ending)
    }

    fn station_under(
        &mut self,
        load_factor: f64,
        start: &[[f64; N]],
    ) -> Result<EquilibriumPoint<N>, DivergedReason<S::Location>> {
        let Converged { u, .. } = self.solve_under(load_factor, start, false)?;
        let solved = self.evaluate(u, load_factor, false).map_err(DivergedReason::OutsideDomain)?;
        Ok(EquilibriumPoint {
            load_factor,
            force: self.operator.external_force_norm(load_factor, &solved.reactions),
            u: solved.u,
        })
    }

    /// A station well below any limit.
    fn first_station(
        &mut self,
        origin: &EquilibriumPoint<N>,
    ) -> Result<EquilibriumPoint<N>, DivergedReason<S::Location>> {
        let mut load_factor = 1.0;
        let carried = loop {
            load_factor /= FIRST_CUT;
            match self.station_under(load_factor, &origin.u) {
                Ok(station) => break station,
                Err(stall) if load_factor < LEAST_LOAD_FACTOR || matches!(stall, DivergedReason::OutOfMemory) => {
                    return Err(stall);
                }
                Err(_) => {}
            }
        };
        let lower = origin.toward(&carried, 1.0 / FIRST_CUT);
        self.correct(lower, &origin.way_to(&carried))
    }

    /// Corrects the stations of a coarser mesh, for as long as that works and the load is not reached.
    fn retrace(&mut self, guide: &EquilibriumPath<N>, path: &mut EquilibriumPath<N>, last_step: usize) {
        let mut next_due = 1;
        for index in 1..guide.points.len() {
            if index < next_due && !guide.is_evidence(index) {
                continue;
            }
            let steps_before = self.statistics.newton_steps;
            if steps_before >= last_step {
                return;
            }
            let way = guide.points[index - 1].way_to(&guide.points[index]);
            match self.correct(guide.points[index].clone(), &way) {
                Ok(station) if station.load_factor < 1.0 => path.points.push(station),
                _ => return,
            }
            next_due = index + if self.statistics.newton_steps > steps_before { THINNING } else { 1 };
        }
    }

    /// Adds stations, each predicted from the two before it.
    fn extend(&mut self, path: &mut EquilibriumPath<N>, last_step: usize) -> Outcome<N, S::Location> {
        let mut stride: f64 = 1.0;
        let mut costly_failures = 0;
        while path.points.len() < MAX_STATIONS && self.statistics.newton_steps < last_step {
            if path.is_far_along_plateau() {
                return Err(PathEnd::Plateau);
            } else if path.is_far_past_peak() {
                return Err(PathEnd::Peak);
            }
            let steps_before = self.statistics.newton_steps;
            let stall = match self.stride_on(path, stride) {
                Ok(Stride::Landed(converged)) => return Ok(converged),
                Ok(Stride::Taken { miss }) => {
                    stride = (AIMED_MISS / miss).sqrt().min(LONGEST_STRIDE);
                    continue;
                }
                Ok(Stride::TooLong) => DivergedReason::NoDescent,
                Err(stall) => {
                    costly_failures += usize::from(self.statistics.newton_steps > steps_before);
                    stall
                }
            };
            stride /= 2.0;
            let is_spent = costly_failures > COSTLY_FAILURES || stride * path.last_step() < SHORTEST_STEP;
            if is_spent || matches!(stall, DivergedReason::OutOfMemory) {
                return Err(PathEnd::Diverged(stall));
            }
        }
        Err(PathEnd::Diverged(DivergedReason::SlowConvergence))
    }

    fn stride_on(
        &mut self,
        path: &mut EquilibriumPath<N>,
        stride: f64,
    ) -> Result<Stride<N>, DivergedReason<S::Location>> {
        let [before, last] = path.last_two();
        let predicted = before.toward(last, 1.0 + stride);
        let expected = predicted.load_factor;
        let station = self.correct(predicted, &before.way_to(last))?;
        let miss = (station.load_factor - expected).abs() / station.load_factor.max(path.largest_load_factor());
        if miss > LARGEST_MISS {
            return Ok(Stride::TooLong);
        }
        if station.load_factor >= 1.0 {
            return self.land_between(last, &station).map(Stride::Landed);
        }
        path.points.push(station);
        Ok(Stride::Taken { miss })
    }

    /// Solves under the whole load, where a path first passes it.
    fn land(&mut self, path: &EquilibriumPath<N>) -> Result<Converged<N>, DivergedReason<S::Location>> {
        let past = path.points.iter().take_while(|station| station.load_factor < 1.0).count();
        self.land_between(&path.points[past - 1], &path.points[past])
    }

    fn land_between(
        &mut self,
        below: &EquilibriumPoint<N>,
        above: &EquilibriumPoint<N>,
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        let share = (1.0 - below.load_factor) / (above.load_factor - below.load_factor);
        self.attempt(1.0, &below.toward(above, share).u, Patience::ToTheEnd)
    }

    /// Bisects the steps beside the highest station until no load between its neighbours can be much higher.
    fn resolve_peak(&mut self, path: &mut EquilibriumPath<N>) -> PathEnd<S::Location> {
        for _ in 0..MAX_BISECTIONS {
            let Some(first) = path.coarse_step_at_peak() else { return PathEnd::Peak };
            let [from, to] = [first, first + 1].map(|index| &path.points[index]);
            match self.correct(from.toward(to, 0.5), &from.way_to(to)) {
                Ok(station) => path.points.insert(first + 1, station),
                Err(stall) => return PathEnd::Diverged(stall),
            }
        }
        PathEnd::Diverged(DivergedReason::SlowConvergence)
    }
}

enum Stride<const N: usize> {
    /// The load factor missed its prediction by this share.
    Taken {
        miss: f64,
    },
    TooLong,
    Landed(Converged<N>),
}
