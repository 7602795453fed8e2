//! Projection onto an explicit law: Newton's method on the strain, with every iterate on the law.
//!
//! The surface on which the stress is infinite (a pole) is curved, so a straight step along it soon crosses it. Such a
//! step is scaled back toward zero strain, which keeps the new direction of the strain.

use std::array::from_fn;

use tipfield_formula::Lanes;

use super::line_residual;
use crate::kernel::Components;
use crate::local_solve::newton::{Trial, norm_1};
use crate::local_solve::{LocalSolver, nan_unless_finite};
use crate::{Points, XY, elimination};

const MAX_ITERATIONS: usize = 60;
const MAX_HALVINGS: usize = 40;
const MAX_BISECTIONS: usize = 52;
/// The target distance from the projection line, as a fraction of the initial distance.
const TOLERANCE: f64 = 1e-8;
/// The largest distance from the projection line that is accepted, as a fraction of the initial distance.
const ACCEPTED_DISTANCE: f64 = 0.5;
/// A relative change of the strain below this value is rounding error, and ends the iteration.
const STAGNATION_TOLERANCE: f64 = 1e-15;
/// The smallest factor by which a strain is scaled back.
const MIN_SCALE: f64 = 0.5;
/// A strain is scaled back until the distance from the line, in the direction of that strain, is this fraction of the
/// distance before the step.
const SCALE_BACK_TOLERANCE: f64 = 0.1;

/// A state on the law, and the distance of its stress from the projection line through B.
#[derive(Clone, Copy)]
struct Iterate<const C: usize> {
    state: Points<C>,
    line_residual: Components<C>,
    /// The 1-norm of `line_residual`. It is infinite outside the law's domain.
    distance: Lanes,
}

impl<const C: usize> Iterate<C> {
    /// Copies `other` in the lanes of `mask` where it is no further from the line, and returns 1 in those lanes.
    #[inline(always)]
    fn accept_if_nearer(&mut self, mask: Lanes, other: &Self) -> Lanes {
        let accepted = mask * other.distance.zip(self.distance, |new, old| f64::from(new <= old && new.is_finite()));
        self.state.assign_where(accepted, &other.state);
        self.line_residual = from_fn(|i| accepted.select(other.line_residual[i], self.line_residual[i]));
        self.distance = accepted.select(other.distance, self.distance);
        accepted
    }

    /// The distance by which the stress is beyond the line, in the direction of the strain.
    #[inline(always)]
    fn overshoot(&self) -> Lanes {
        let mut work = Lanes::ZERO;
        for i in 0..C {
            work += self.line_residual[i] * self.state.strain[i] * if i < XY { 1.0 } else { 2.0 };
        }
        self.state.margin.select(work / norm_1(&self.state.strain), Lanes::splat(f64::INFINITY))
    }
}

#[inline(always)]
pub(super) fn project<const C: usize>(solver: &mut LocalSolver<C>, point: &mut Points<C>, target: &Points<C>) {
    let mut current = iterate_at(solver, point.strain, target);
    let initial_distance = current.distance;
    current.accept_if_nearer(Lanes::ONE, &iterate_at(solver, target.strain, target));
    // This mask is 1 in the lanes that are still iterating.
    let mut active = Lanes::ONE;
    for _ in 0..MAX_ITERATIONS {
        active = (current.distance - TOLERANCE * initial_distance).select(active, Lanes::ZERO);
        if active == Lanes::ZERO {
            break;
        }
        let before = current.state.strain;
        step_toward_line(solver, &mut current, target, active);
        let moved = norm_1::<C>(&from_fn(|i| current.state.strain[i] - before[i]));
        active = (moved - STAGNATION_TOLERANCE * norm_1(&before)).select(active, Lanes::ZERO);
    }
    let Points { strain, stress, margin, .. } = current.state;
    let tangent = solver.tangent(&Trial { strain, stress, residual: [Lanes::ZERO; C], margin });
    let mut is_found = ACCEPTED_DISTANCE * initial_distance - current.distance;
    for row in &tangent {
        is_found += nan_unless_finite(row);
    }
    point.assign_where(is_found, &Points { strain, stress, tangent, margin });
}

#[inline(never)]
fn iterate_at<const C: usize>(solver: &mut LocalSolver<C>, strain: Components<C>, target: &Points<C>) -> Iterate<C> {
    let (stress, domain_margin) = solver.kernel.value(&strain, &[Lanes::ZERO; C]);
    let state = Points { strain, stress, margin: domain_margin + nan_unless_finite(&stress), ..Points::default() };
    let line_residual = line_residual(&strain, &state.stress, target);
    Iterate { state, line_residual, distance: state.margin.select(norm_1(&line_residual), Lanes::splat(f64::INFINITY)) }
}

/// Halves the Newton step in each active lane until the new state, scaled back if necessary, is no further from the
/// line.
#[inline(always)]
fn step_toward_line<const C: usize>(
    solver: &mut LocalSolver<C>,
    current: &mut Iterate<C>,
    target: &Points<C>,
    active: Lanes,
) {
    let start = current.state.strain;
    let tangent = solver.kernel.by_strain(&start, &current.state.stress);
    let jacobian = from_fn(|i| from_fn(|j| tangent[i][j] + target.tangent[i][j]));
    let step = elimination::solve_one(jacobian, current.line_residual.map(|component| -component));
    let mut pending = (active + nan_unless_finite(&step)).select(Lanes::ONE, Lanes::ZERO);
    let mut length = 1.0;
    for _ in 0..MAX_HALVINGS {
        let trial = iterate_at(solver, from_fn(|i| start[i] + length * step[i]), target);
        pending = pending - current.accept_if_nearer(pending, &trial);
        let overshot = trial.overshoot().select(pending, Lanes::ZERO);
        if overshot != Lanes::ZERO {
            let scaled =
                scale_back(solver, &trial.state.strain, target, overshot, SCALE_BACK_TOLERANCE * current.distance);
            pending = pending - current.accept_if_nearer(overshot, &scaled);
        }
        if pending == Lanes::ZERO {
            break;
        }
        length /= 2.0;
    }
}

/// Scales `strain` back by bisection, in the lanes of `mask`, until the stress is below the line by less than
/// `allowed`.
#[inline(always)]
fn scale_back<const C: usize>(
    solver: &mut LocalSolver<C>,
    strain: &Components<C>,
    target: &Points<C>,
    mask: Lanes,
    allowed: Lanes,
) -> Iterate<C> {
    let mut lower = Lanes::splat(MIN_SCALE);
    let mut upper = Lanes::ONE;
    let mut overshoot = iterate_at(solver, strain.map(|e| lower * e), target).overshoot();
    for _ in 0..MAX_BISECTIONS {
        let searching = (-overshoot - allowed).select(mask, Lanes::ZERO);
        if searching == Lanes::ZERO {
            break;
        }
        let middle = searching.select(0.5 * (lower + upper), lower);
        let at_middle = iterate_at(solver, strain.map(|e| middle * e), target).overshoot();
        upper = at_middle.select(middle, upper);
        lower = at_middle.select(lower, middle);
        overshoot = at_middle.select(overshoot, at_middle);
    }
    iterate_at(solver, strain.map(|e| lower * e), target)
}
