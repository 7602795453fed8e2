//! Arc-length continuation. It follows the equilibrium path from the unloaded state, until the path reaches the full
//! load or shows that it will not.
//!
//! ```text
//!   λ │    a peak            λ │   a plateau          λ │ neither
//!     │   ╭─●─╮                │    ╭────────●          │     ● Newton's method fails,
//!     │  ╱     ╲               │   ╱                    │    ╱  which proves nothing
//!     │ ╱                      │  ╱                     │   ╱
//!     └────────── u            └──────────── u          └────────── u
//! ```

use tipfield_algebra::vector;

use crate::corrector::EquilibriumPoint;
use crate::iteration::{Converged, DivergedReason, Newton, OnSlowConvergence};
use crate::operator::NonlinearOperator;
use crate::path::EquilibriumPath;

/// To find the first point, the load factor is divided by `LOAD_CUTBACK` until Newton's method converges, or until the
/// load factor is below `MIN_LOAD_FACTOR`.
const LOAD_CUTBACK: f64 = 8.0;
const MIN_LOAD_FACTOR: f64 = 1e-9;
const MAX_POINTS: usize = 200;
/// The largest step ratio. The step ratio is the length of a step divided by the length of the previous step.
const MAX_STEP_RATIO: f64 = 1.5;
/// The step length is chosen so that the predicted load factor has this relative error.
const TARGET_PREDICTOR_ERROR: f64 = 0.015;
/// A step whose predicted load factor has a larger relative error than this is rejected, because it may have passed
/// over a peak.
const MAX_PREDICTOR_ERROR: f64 = 0.04;
/// The shortest step, relative to the distance from the unloaded state.
const MIN_RELATIVE_STEP: f64 = 1e-6;
/// The number of steps that may fail after a linear solve. A step that starts outside the law's domain costs almost
/// nothing, and is not counted.
const MAX_COSTLY_FAILURES: usize = 12;
/// Where the points of a coarser mesh's path need correction, only one in this many is used.
const COARSE_POINT_SPACING: usize = 3;
/// A path that was inconclusive on a coarser mesh is usually inconclusive on a finer one, where each step may need
/// sparse LU. This constant limits the number of Newton steps times the number of nodes for such a path.
const INCONCLUSIVE_WORK_LIMIT: usize = 200_000;
/// The number of Newton steps that an inconclusive path is allowed on any mesh, however large.
const INCONCLUSIVE_MIN_STEPS: usize = 24;
const MAX_BISECTIONS: usize = 24;

/// The reason why an equilibrium path ends before the full load.
#[derive(Clone, Copy, Debug)]
pub enum PathEnd<Location> {
    /// The load passes through a maximum (a limit point).
    Peak,
    /// The load levels off while the displacement grows without bound.
    Plateau,
    /// The load factor levels off at the boundary of the law's domain, while the reactions grow without bound.
    Pole(Location),
    /// Newton's method failed, and the shape of the path shows no limit load.
    Diverged(DivergedReason<Location>),
}

/// An equilibrium path that does not reach the full load, with the reason.
pub struct IncompletePath<const N: usize, Location> {
    pub path: EquilibriumPath<N>,
    pub end: PathEnd<Location>,
}

/// A solution at the full load, or the reason why the path ended before it.
type Outcome<const N: usize, Location> = Result<Converged<N>, PathEnd<Location>>;

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Follows the equilibrium path to the full load. `coarse_path` is the path on a coarser mesh, and is empty if
    /// there is none.
    pub(crate) fn follow_path(
        &mut self,
        coarse_path: EquilibriumPath<N>,
    ) -> Result<Converged<N>, IncompletePath<N, S::Location>> {
        let mut path = EquilibriumPath::default();
        self.trace(coarse_path, &mut path).map_err(|end| {
            path.is_inconclusive =
                matches!(end, PathEnd::Diverged(DivergedReason::NoDescent | DivergedReason::SlowConvergence));
            IncompletePath { path, end }
        })
    }

    fn trace(&mut self, coarse_path: EquilibriumPath<N>, path: &mut EquilibriumPath<N>) -> Outcome<N, S::Location> {
        let has_coarse_path = coarse_path.points.len() > 1;
        let origin =
            self.equilibrium_point_at(0.0, &vector::zeros(self.operator.nodes())).map_err(PathEnd::Diverged)?;
        path.points.push(origin);
        let allowed = (INCONCLUSIVE_WORK_LIMIT / self.operator.nodes()).max(INCONCLUSIVE_MIN_STEPS);
        let step_limit = if coarse_path.is_inconclusive { self.statistics.newton_steps + allowed } else { usize::MAX };
        self.correct_coarse_path(&coarse_path, path, step_limit);
        drop(coarse_path);
        if path.points.len() == 1 {
            let first = self.first_point(&path.points[0]).map_err(PathEnd::Diverged)?;
            path.points.push(first);
        }
        let reason = match self.extend(path, step_limit) {
            Ok(converged) => return Ok(converged),
            Err(PathEnd::Diverged(reason)) if !matches!(reason, DivergedReason::OutOfMemory) => Some(reason),
            Err(PathEnd::Peak) => None,
            Err(end) => return Err(end),
        };
        let end = match reason {
            _ if path.has_peak() => self.resolve_peak(path),
            Some(_) if path.has_levelled_off() => return Err(PathEnd::Plateau),
            Some(DivergedReason::OutsideDomain(location)) if path.has_unbounded_force() => {
                return Err(PathEnd::Pole(location));
            }
            _ => PathEnd::Diverged(reason.unwrap_or(DivergedReason::NoDescent)),
        };
        if path.largest_load_factor() >= 1.0 {
            return self.solve_at_full_load(path).map_err(PathEnd::Diverged);
        }
        // The body may snap through to a branch that reaches the full load. If there is a coarser mesh, this was
        // already tried on it.
        if !has_coarse_path
            && let Ok(converged) =
                self.solve_for_displacement(1.0, &path.at_largest_load().u, OnSlowConvergence::Continue)
        {
            return Ok(converged);
        }
        Err(end)
    }

    fn equilibrium_point_at(
        &mut self,
        load_factor: f64,
        initial_guess: &[[f64; N]],
    ) -> Result<EquilibriumPoint<N>, DivergedReason<S::Location>> {
        let Converged { u, .. } = self.solve_at_load_factor(load_factor, initial_guess, false)?;
        let solved = self.evaluate(u, load_factor, false).map_err(DivergedReason::OutsideDomain)?;
        Ok(EquilibriumPoint {
            load_factor,
            force: self.operator.external_force_norm(load_factor, &solved.reactions),
            u: solved.u,
        })
    }

    /// Finds the first point after the origin, well below any limit load.
    fn first_point(
        &mut self,
        origin: &EquilibriumPoint<N>,
    ) -> Result<EquilibriumPoint<N>, DivergedReason<S::Location>> {
        let mut load_factor = 1.0;
        let converged_point = loop {
            load_factor /= LOAD_CUTBACK;
            match self.equilibrium_point_at(load_factor, &origin.u) {
                Ok(point) => break point,
                Err(reason) if load_factor < MIN_LOAD_FACTOR || matches!(reason, DivergedReason::OutOfMemory) => {
                    return Err(reason);
                }
                Err(_) => {}
            }
        };
        let lower = origin.interpolate(&converged_point, 1.0 / LOAD_CUTBACK);
        self.correct(lower, &origin.secant_to(&converged_point))
    }

    /// Uses the points of a coarser mesh's path as predictors, until the corrector fails or the full load is reached.
    fn correct_coarse_path(
        &mut self,
        coarse_path: &EquilibriumPath<N>,
        path: &mut EquilibriumPath<N>,
        step_limit: usize,
    ) {
        let mut next_index = 1;
        for index in 1..coarse_path.points.len() {
            if index < next_index && !coarse_path.is_key_point(index) {
                continue;
            }
            let steps_before = self.statistics.newton_steps;
            if steps_before >= step_limit {
                return;
            }
            let direction = coarse_path.points[index - 1].secant_to(&coarse_path.points[index]);
            match self.correct(coarse_path.points[index].clone(), &direction) {
                Ok(point) if point.load_factor < 1.0 => path.points.push(point),
                _ => return,
            }
            next_index = index + if self.statistics.newton_steps > steps_before { COARSE_POINT_SPACING } else { 1 };
        }
    }

    /// Adds points to the path. Each is predicted from the two points before it (a secant predictor).
    fn extend(&mut self, path: &mut EquilibriumPath<N>, step_limit: usize) -> Outcome<N, S::Location> {
        let mut step_ratio: f64 = 1.0;
        let mut costly_failures = 0;
        while path.points.len() < MAX_POINTS && self.statistics.newton_steps < step_limit {
            if path.is_far_along_plateau() {
                return Err(PathEnd::Plateau);
            } else if path.is_far_past_peak() {
                return Err(PathEnd::Peak);
            }
            let steps_before = self.statistics.newton_steps;
            let reason = match self.predictor_corrector_step(path, step_ratio) {
                Ok(StepOutcome::ReachedFullLoad(converged)) => return Ok(converged),
                Ok(StepOutcome::Accepted { predictor_error }) => {
                    step_ratio = (TARGET_PREDICTOR_ERROR / predictor_error).sqrt().min(MAX_STEP_RATIO);
                    continue;
                }
                Ok(StepOutcome::Rejected) => DivergedReason::NoDescent,
                Err(reason) => {
                    costly_failures += usize::from(self.statistics.newton_steps > steps_before);
                    reason
                }
            };
            step_ratio /= 2.0;
            let is_exhausted =
                costly_failures > MAX_COSTLY_FAILURES || step_ratio * path.relative_last_step() < MIN_RELATIVE_STEP;
            if is_exhausted || matches!(reason, DivergedReason::OutOfMemory) {
                return Err(PathEnd::Diverged(reason));
            }
        }
        Err(PathEnd::Diverged(DivergedReason::SlowConvergence))
    }

    fn predictor_corrector_step(
        &mut self,
        path: &mut EquilibriumPath<N>,
        step_ratio: f64,
    ) -> Result<StepOutcome<N>, DivergedReason<S::Location>> {
        let [before, last] = path.last_two();
        let predicted = before.interpolate(last, 1.0 + step_ratio);
        let expected = predicted.load_factor;
        let point = self.correct(predicted, &before.secant_to(last))?;
        let predictor_error = (point.load_factor - expected).abs() / point.load_factor.max(path.largest_load_factor());
        if predictor_error > MAX_PREDICTOR_ERROR {
            return Ok(StepOutcome::Rejected);
        }
        if point.load_factor >= 1.0 {
            return self.solve_at_full_load_between(last, &point).map(StepOutcome::ReachedFullLoad);
        }
        path.points.push(point);
        Ok(StepOutcome::Accepted { predictor_error })
    }

    /// Solves at the full load, starting where the path first exceeds it.
    fn solve_at_full_load(&mut self, path: &EquilibriumPath<N>) -> Result<Converged<N>, DivergedReason<S::Location>> {
        let first_above = path.points.iter().take_while(|point| point.load_factor < 1.0).count();
        self.solve_at_full_load_between(&path.points[first_above - 1], &path.points[first_above])
    }

    fn solve_at_full_load_between(
        &mut self,
        below: &EquilibriumPoint<N>,
        above: &EquilibriumPoint<N>,
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        let fraction = (1.0 - below.load_factor) / (above.load_factor - below.load_factor);
        self.solve_for_displacement(1.0, &below.interpolate(above, fraction).u, OnSlowConvergence::Continue)
    }

    /// Bisects the steps on both sides of the point with the largest load, until no load between its neighbours can be
    /// much larger.
    fn resolve_peak(&mut self, path: &mut EquilibriumPath<N>) -> PathEnd<S::Location> {
        for _ in 0..MAX_BISECTIONS {
            let Some(first) = path.step_to_bisect_at_peak() else { return PathEnd::Peak };
            let [from, to] = [first, first + 1].map(|index| &path.points[index]);
            match self.correct(from.interpolate(to, 0.5), &from.secant_to(to)) {
                Ok(point) => path.points.insert(first + 1, point),
                Err(reason) => return PathEnd::Diverged(reason),
            }
        }
        PathEnd::Diverged(DivergedReason::SlowConvergence)
    }
}

/// The result of one predictor-corrector step.
enum StepOutcome<const N: usize> {
    /// The step was accepted. Its predicted load factor had this relative error.
    Accepted {
        predictor_error: f64,
    },
    Rejected,
    ReachedFullLoad(Converged<N>),
}
