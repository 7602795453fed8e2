//! Projection onto an implicit relation: Newton's method on the strain and the stress together.

use std::array::from_fn;

use tipfield_formula::Lanes;

use super::{line_residual, matrix_times_vector};
use crate::kernel::{Components, Jacobian};
use crate::local_solve::newton::{Trial, norm_1};
use crate::local_solve::{LocalSolver, identity, nan_unless_finite};
use crate::{Points, elimination};

const MAX_ITERATIONS: usize = 60;
const MAX_HALVINGS: usize = 40;
/// A correction below this fraction of the stress is applied without a check. It leaves an error of about its square.
const STEP_TOLERANCE: f64 = 1e-4;
/// Where the stress is nearly zero, this fraction of the initial distance from the line is used as its scale.
const STRESS_FLOOR: f64 = 1e-6;
/// The fraction of the predicted decrease that a step must achieve.
const SUFFICIENT_DECREASE: f64 = 0.25;

/// A change of strain and of stress.
#[derive(Clone, Copy)]
struct Change<const C: usize> {
    strain: Components<C>,
    stress: Components<C>,
    /// The norm of the changes of strain and stress together, in units of stress.
    norm: Lanes,
}

/// A trial state, and the residual of the projection line through B at that state.
#[derive(Clone, Copy)]
struct Iterate<const C: usize> {
    state: Trial<C>,
    line_residual: Components<C>,
}

/// The linearisation of the constitutive relation and of the projection line.
struct Linearised<'a, const C: usize> {
    line_stiffness: &'a Jacobian<C>,
    by_stress: Jacobian<C>,
    /// The matrix (∂g/∂ε − ∂g/∂T P)⁻¹.
    inverse: Jacobian<C>,
}

impl<const C: usize> Linearised<'_, C> {
    /// The Newton correction at an iterate.
    #[inline(always)]
    fn correction(&self, at: &Iterate<C>) -> Change<C> {
        let coupled = matrix_times_vector(&self.by_stress, &at.line_residual);
        let strain = matrix_times_vector(&self.inverse, &from_fn(|i| coupled[i] - at.state.residual[i]));
        let along_line = matrix_times_vector(self.line_stiffness, &strain);
        let stress = from_fn(|i| -at.line_residual[i] - along_line[i]);
        Change { strain, stress, norm: norm_1(&along_line) + norm_1(&stress) }
    }
}

#[inline(always)]
pub(super) fn project<const C: usize>(solver: &mut LocalSolver<C>, point: &mut Points<C>, target: &Points<C>) {
    let line_stiffness = &target.tangent;
    let line_residual = line_residual(&point.strain, &point.stress, target);
    let initial_distance = norm_1(&line_residual);
    let mut current = Iterate { state: solver.trial(point.strain, point.stress), line_residual };
    // These masks are 1 in the lanes that are still iterating, and in the lanes that have converged.
    let mut active = Lanes::ONE;
    let mut converged = Lanes::ZERO;
    for _ in 0..MAX_ITERATIONS {
        let linearised = linearised(solver, &current.state, line_stiffness);
        let moved = damped_step(solver, &linearised, &mut current, active, initial_distance);
        let last_correction = linearised.correction(&current);
        let finished = moved * is_negligible(&last_correction, &current.state, initial_distance);
        for i in 0..C {
            current.state.strain[i] += finished.select(last_correction.strain[i], Lanes::ZERO);
            current.state.stress[i] += finished.select(last_correction.stress[i], Lanes::ZERO);
        }
        converged += finished;
        active = moved - finished;
        if active == Lanes::ZERO {
            break;
        }
    }
    let tangent = solver.tangent(&current.state);
    for row in &tangent {
        converged += nan_unless_finite(row);
    }
    let Trial { strain, stress, margin, .. } = current.state;
    point.assign_where(converged, &Points { strain, stress, tangent, margin });
}

#[inline(always)]
fn linearised<'a, const C: usize>(
    solver: &mut LocalSolver<C>,
    at: &Trial<C>,
    line_stiffness: &'a Jacobian<C>,
) -> Linearised<'a, C> {
    let by_stress = solver.kernel.by_stress(&at.strain, &at.stress);
    let mut reduced = solver.kernel.by_strain(&at.strain, &at.stress);
    for i in 0..C {
        for j in 0..C {
            for k in 0..C {
                reduced[i][j] += -by_stress[i][k] * line_stiffness[k][j];
            }
        }
    }
    Linearised { line_stiffness, by_stress, inverse: elimination::solve(reduced, identity()) }
}

/// Halves the step of each active lane until it stays in the law's domain and the next correction would be shorter
/// (Deuflhard's natural monotonicity test, which needs no common unit for the two equations). Returns 1 in the lanes
/// that moved.
#[inline(always)]
fn damped_step<const C: usize>(
    solver: &mut LocalSolver<C>,
    linearised: &Linearised<C>,
    current: &mut Iterate<C>,
    active: Lanes,
    initial_distance: Lanes,
) -> Lanes {
    let start = *current;
    let step = linearised.correction(&start);
    let usable = (active + step.norm * 0.0).select(Lanes::ONE, Lanes::ZERO);
    let is_small = is_negligible(&step, &start.state, initial_distance);
    let mut pending = usable;
    let mut length = 1.0;
    for _ in 0..MAX_HALVINGS {
        let strain = from_fn(|i| start.state.strain[i] + length * step.strain[i]);
        let stress = from_fn(|i| start.state.stress[i] + length * step.stress[i]);
        let line_residual = start.line_residual.map(|stress| (1.0 - length) * stress);
        let trial = Iterate { state: solver.trial(strain, stress), line_residual };
        let decrease = (1.0 - SUFFICIENT_DECREASE * length) * step.norm - linearised.correction(&trial).norm;
        let accepted = trial.state.margin.select(pending * decrease.select(Lanes::ONE, is_small), Lanes::ZERO);
        current.state.assign_where(accepted, &trial.state);
        current.line_residual = from_fn(|i| accepted.select(line_residual[i], current.line_residual[i]));
        pending = pending - accepted;
        length /= 2.0;
        if pending == Lanes::ZERO {
            break;
        }
    }
    usable - pending
}

/// A mask that is 1 in the lanes where `change` is below the tolerance, and 0 elsewhere.
#[inline(always)]
fn is_negligible<const C: usize>(change: &Change<C>, at: &Trial<C>, initial_distance: Lanes) -> Lanes {
    change.norm.zip(STEP_TOLERANCE * (norm_1(&at.stress) + STRESS_FLOOR * initial_distance), |norm, allowed| {
        f64::from(norm <= allowed)
    })
}
