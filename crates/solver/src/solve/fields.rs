//! Solves the fields that do not depend on the solid. They are solved before it, one after another.

use tipfield_algebra::{LinearError, Solver, dense, vector};
use tipfield_fem::NodalField;
use tipfield_newton::{CheckedIterate, DivergedReason, InitialGuess, Newton, PathEnd, SolverStatistics, Unknowns};

use super::linear_solver::field_solver;
use super::{MAX_TOLERANCE, Settings, SolveError, solve_from};
use crate::diffusion::{DiffusionOperator, FluxBalance, dirichlet_values};
use crate::equations::estimate_tolerance;
use crate::problem::FieldReport;
use crate::{Problem, ProblemError, on_unknowns};

const NOT_UNIQUE: &str = "its solution is not unique, because the cells have too few Gauss points";

impl Problem {
    /// Returns the problem with values for all its fields. A field that is not coupled is solved and certified. A coupled
    /// field has its prescribed values, and elsewhere those from which its solve starts. A damage that is not given is zero.
    pub fn with_solved_fields(mut self, settings: &Settings) -> Result<Self, SolveError> {
        while self.fields.len() < self.diffusions.len() {
            self.add_next_field(settings)?;
        }
        Ok(self)
    }

    pub(crate) fn add_next_field(&mut self, settings: &Settings) -> Result<(), SolveError> {
        if self.diffusions[self.fields.len()].growth.is_some() {
            *self = self.with_damage(vec![0.0; self.mesh.nodes().len()].into());
        } else if self.diffusions[self.fields.len()].is_coupled {
            self.fields.push(start_of_coupled_field(self)?);
        } else {
            let (values, report) = on_unknowns!(self, solve_next_field(self, settings))?;
            self.fields.push(values);
            self.field_reports.push(report);
        }
        Ok(())
    }
}

/// The error for a field that has no certified solution.
pub(super) fn field_error(name: &str, cause: &str) -> SolveError {
    SolveError::Uncertified(format!("the field `{name}` could not be computed: {cause}"))
}

fn start_of_coupled_field(problem: &Problem) -> Result<NodalField, ProblemError> {
    let index = problem.fields.len();
    let (diffusion, space) = (&problem.diffusions[index], problem.space_of(index));
    let prescribed = dirichlet_values(diffusion, space, &problem.region_map()?)
        .map_err(|cause| ProblemError::Field { name: diffusion.name.clone(), cause })?;
    let mut values = match &problem.step {
        Some(step) => space.select(&step.fields[index].earlier),
        None => vec![dense::mean(&Vec::from_iter(prescribed.values().copied())); space.unknowns()],
    };
    for (unknown, value) in prescribed {
        values[unknown] = value;
    }
    Ok(space.interpolate(&values).into())
}

fn solve_next_field<const U: usize, const C: usize>(
    problem: &Problem,
    settings: &Settings,
) -> Result<(NodalField, FieldReport), SolveError> {
    let diffusion = &problem.diffusions[problem.fields.len()];
    let error_with_cause = |cause: &str| field_error(&diffusion.name, cause);
    let undefined_at =
        |at| error_with_cause(&format!("its conductivity falls to zero, or its content is not finite, at {at}"));
    let out_of_memory = |_: LinearError| SolveError::OutOfMemory;
    let operator = DiffusionOperator::<U, C>::new(problem, settings.gauss)?;
    if !operator.has_unique_solution(settings.gauss).map_err(out_of_memory)? {
        return Err(error_with_cause(NOT_UNIQUE));
    }
    let linear_solver = field_solver(operator.space(), settings.method, problem.first_strategy());
    let tolerance = settings.tolerance.min(MAX_TOLERANCE);
    let mut newton =
        Newton::new(&operator, linear_solver, Unknowns::Displacement, tolerance, SolverStatistics::default());
    let outcome = solve_from(
        &mut newton,
        problem,
        InitialGuess::Solution { u: operator.guess.clone(), used_stress_unknowns: false },
    );
    let converged = outcome.map_err(|incomplete| match incomplete.end {
        PathEnd::Diverged(DivergedReason::OutOfMemory) => SolveError::OutOfMemory,
        PathEnd::Diverged(DivergedReason::OutsideDomain(at)) => undefined_at(at),
        _ => error_with_cause("the iteration did not converge"),
    })?;
    let check = |u: Vec<[f64; 1]>| {
        let balance = operator.balance(&u);
        CheckedIterate {
            u,
            equilibrium_error: balance.as_ref().map_or(f64::INFINITY, FluxBalance::largest),
            details: balance,
        }
    };
    let checked = newton.reduce_nodal_residuals(converged.u, &mut Vec::new(), check).map_err(out_of_memory)?;
    let balance = checked.details.map_err(undefined_at)?;
    if let Some(message) = balance.failure() {
        return Err(error_with_cause(&message));
    }
    let mut report = balance.into_report();
    if problem.estimates_error {
        let mut change = vector::zeros(checked.u.len());
        let mut is_estimated = true;
        // The error of a transient field has built up over all steps, so it has no estimate, and the field is not moved.
        if !diffusion.is_transient() {
            let fluxes = operator.error_fluxes(&checked.u);
            let tolerance = estimate_tolerance(&newton.statistics.with_linear_solver(&newton.linear_solver));
            let target = tolerance * vector::norm(&fluxes);
            is_estimated = newton.linear_solver.solve_again(&newton.jacobian, &fluxes, &mut change, target).is_ok();
        }
        report.correction = is_estimated.then(|| change.into_flattened().into());
    }
    Ok((checked.u.into_flattened().into(), report))
}
