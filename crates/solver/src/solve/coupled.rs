//! Solves for the solid and the fields that are coupled to it, in one Newton iteration.

use std::sync::Mutex;

use tipfield_algebra::{CoupledSolver, vector};
use tipfield_mesh::geometry::Location;
use tipfield_newton::{
    CheckedIterate, DivergedReason, IncompletePath, InitialGuess, Newton, PathEnd, SolverStatistics, Unknowns,
};

use super::fields::field_error;
use super::linear_solver::field_solver;
use super::{
    IterateWithForces, MAX_TOLERANCE, Settings, SolveError, certify, check_equilibrium, failure, solid_solver,
    solve_from,
};
use crate::diffusion::{CoupledOperator, FluxBalance};
use crate::equations::{Equations, EquilibriumOperator, LastJacobian};
use crate::problem::FieldReport;
use crate::solution::Solution;

const UNDETERMINED: &str = "it is determined only up to a constant, because the body is sealed and cannot change its \
     content. Give the field a `value` on some boundary, or a `content` that depends on it";

/// An iterate with the checks of the solid and of the fields. The equations have the fields of the iterate.
struct Checked {
    equations: Equations,
    solid: IterateWithForces,
    balances: Vec<FluxBalance>,
}

pub(super) fn solve_coupled<const U: usize, const C: usize>(
    equations: Equations,
    settings: &Settings,
    mut statistics: SolverStatistics,
) -> Result<Solution, SolveError> {
    let problem = &equations.problem;
    let (solid_solver, solid_guess) = solid_solver::<U, C>(&equations, settings, &mut statistics);
    let unstrained = vector::zeros(equations.load.len());
    let operator =
        CoupledOperator::<U, C>::new(&equations, problem.step.as_ref().map_or(&unstrained, |step| &step.earlier_u))?;
    let solid_guess = match solid_guess {
        InitialGuess::Solution { u, .. } => u,
        InitialGuess::Zero | InitialGuess::Path(_) => Vec::new(),
    };
    let u = operator.unknowns(solid_guess, |field| match &problem.step {
        Some(step) if step.guess.is_some() => &step.fields[field].guess,
        _ => &problem.fields[field],
    });
    let field_solver = |_| field_solver(operator.space(), settings.method, problem.first_strategy());
    let field_solvers = (0..operator.map.fields).map(field_solver).collect();
    let linear_solver = CoupledSolver::new(solid_solver, field_solvers);
    let tolerance = settings.tolerance.min(MAX_TOLERANCE);
    let mut newton = Newton::new(&operator, linear_solver, Unknowns::Displacement, tolerance, statistics);
    let outcome = solve_from(&mut newton, problem, InitialGuess::Solution { u, used_stress_unknowns: false });
    if let Some(field) = operator.undetermined_field(&newton.jacobian) {
        return Err(field_error(operator.field_name(field), UNDETERMINED));
    }
    let converged = outcome.map_err(|incomplete| explain(incomplete, &operator))?;

    let mut residuals = converged.residuals;
    let checked = newton.reduce_nodal_residuals(converged.u, &mut residuals, |x| {
        let details = check(&operator, &x);
        let largest_error = |checked: &Checked| {
            checked.balances.iter().map(FluxBalance::largest).fold(checked.solid.equilibrium_error, f64::max)
        };
        CheckedIterate { u: x, equilibrium_error: details.as_ref().map_or(f64::INFINITY, largest_error), details }
    });
    let Checked { equations: mut solved, solid, balances } = checked.map_err(|_| SolveError::OutOfMemory)?.details?;
    for (field, balance) in balances.into_iter().enumerate() {
        if let Some(message) = balance.failure() {
            return Err(field_error(operator.field_name(field), &message));
        }
        // A coupled field has no estimate of its error, so it is not moved.
        let correction = problem.estimates_error.then(|| vec![0.0; problem.mesh.nodes().len()].into());
        solved.problem.field_reports.push(FieldReport { correction, ..balance.into_report() });
    }
    let Newton { jacobian, linear_solver, statistics, .. } = newton;
    let krylov_steps = linear_solver.krylov_iterations();
    let statistics = SolverStatistics { krylov_steps, ..statistics.with_linear_solver(&linear_solver.solid) };
    let last_jacobian = LastJacobian::<U, C> { jacobian: jacobian.solid, linear_solver: linear_solver.solid };
    let mut solution = certify(solved, solid, residuals, statistics)?;
    solution.linearisation = Mutex::new(problem.estimates_error.then(|| Box::new(last_jacobian) as _));
    Ok(solution)
}

/// Sets the equations up again with the fields of `x`, and checks the solid and the fields in them.
fn check<const U: usize, const C: usize>(
    operator: &CoupledOperator<U, C>,
    x: &[[f64; U]],
) -> Result<Checked, SolveError> {
    let EquilibriumOperator(start) = operator.solid;
    let mut problem = start.problem.clone();
    problem.fields = operator.nodal_fields(x);
    let equations = Equations::new(&problem, start.gauss)?;
    let contact_forces = operator.solid.contact_forces(&x[..operator.map.solid_rows]);
    let solid = check_equilibrium(&equations, operator.displacement(x), contact_forces);
    let outside =
        |at| SolveError::Uncertified(format!("the state at {at} is outside the domain of the law or of a field"));
    let balances = operator.balances(&equations, x, &solid.u).map_err(outside)?;
    Ok(Checked { equations, solid, balances })
}

fn explain<const U: usize, const C: usize>(
    IncompletePath { end, .. }: IncompletePath<U, Location>,
    operator: &CoupledOperator<U, C>,
) -> SolveError {
    let cause = match end {
        PathEnd::Diverged(DivergedReason::OutOfMemory) => return SolveError::OutOfMemory,
        PathEnd::Diverged(DivergedReason::OutsideDomain(at)) | PathEnd::Pole(at) => format!(
            "the Newton steps leave the domain of the constitutive law, of its parameters or of a conductivity at {at}"
        ),
        PathEnd::Diverged(reason) => failure::describe_divergence(reason),
        PathEnd::Peak | PathEnd::Plateau => "the load passes a limit load".to_owned(),
    };
    let name = operator.field_name(0);
    SolveError::Uncertified(format!("the iteration for the solid and the field `{name}` did not converge: {cause}"))
}
