//! Solves the diffusion fields on which the parameters and the loads of a problem depend. The coupling is one-way: the
//! fields are solved first, and the deformation does not affect them.

use tipfield_algebra::{Hierarchy, LinearError, LinearSolver, Solver, vector};
use tipfield_fem::NodalField;
use tipfield_newton::{
    CheckedIterate, DivergedReason, InitialGuess, Newton, NonlinearOperator, PathEnd, SolverStatistics, Unknowns,
};

use super::linear_solver::iterative_solver;
use super::{MAX_TOLERANCE, Method, Settings, SolveError};
use crate::Problem;
use crate::diffusion::DiffusionOperator;
use crate::equations::estimate_tolerance;
use crate::problem::Diffusion;

const NOT_UNIQUE: &str = "its solution is not unique, because the cells have too few Gauss points";

impl Problem {
    /// Returns the problem with each of its diffusion fields solved on its mesh and certified.
    pub fn with_solved_fields(self, settings: &Settings) -> Result<Self, SolveError> {
        let count = self.diffusions.len();
        self.with_first_fields(count, settings)
    }

    fn with_first_fields(mut self, count: usize, settings: &Settings) -> Result<Self, SolveError> {
        for index in self.fields.len()..count {
            let SolvedField { values, correction } = solve_field(&self, &self.diffusions[index], settings)?;
            self.fields.push(values);
            self.field_corrections.push(correction);
        }
        Ok(self)
    }
}

struct SolvedField {
    values: NodalField,
    correction: Option<NodalField>,
}

fn solve_field(problem: &Problem, diffusion: &Diffusion, settings: &Settings) -> Result<SolvedField, SolveError> {
    let error_with_cause =
        |cause: &str| SolveError::Uncertified(format!("the field `{}` could not be computed: {cause}", diffusion.name));
    let out_of_memory = |_: LinearError| SolveError::OutOfMemory;
    let operator = DiffusionOperator::new(problem, diffusion, settings.gauss)?;
    if !operator.has_unique_solution(settings.gauss).map_err(out_of_memory)? {
        return Err(error_with_cause(NOT_UNIQUE));
    }
    let linear_solver = match settings.method {
        Method::Auto => iterative_solver(coarse_levels(problem, diffusion, settings), &problem.mesh),
        Method::Direct => LinearSolver::direct(),
    };
    let tolerance = settings.tolerance.min(MAX_TOLERANCE);
    let mut newton =
        Newton::new(&operator, linear_solver, Unknowns::Displacement, tolerance, SolverStatistics::default());
    let converged = newton.solve(InitialGuess::Zero).map_err(|incomplete| match incomplete.end {
        PathEnd::Diverged(DivergedReason::OutOfMemory) => SolveError::OutOfMemory,
        _ => error_with_cause("the iteration did not converge"),
    })?;
    let check = |u: Vec<[f64; 1]>| {
        let balance = operator.balance(&u);
        CheckedIterate { u, equilibrium_error: balance.largest(), details: balance }
    };
    let checked = newton.reduce_nodal_residuals(converged.u, &mut Vec::new(), check).map_err(out_of_memory)?;
    if let Some(message) = checked.details.failure() {
        return Err(error_with_cause(&message));
    }
    let values = NodalField::from(checked.u.into_flattened());
    let mut correction = None;
    if problem.estimates_error {
        let fluxes = operator.error_fluxes(&values);
        let mut change = vector::zeros(values.len());
        let target =
            estimate_tolerance(&newton.statistics.with_linear_solver(&newton.linear_solver)) * vector::norm(&fluxes);
        let solved = newton.linear_solver.solve_again(&newton.jacobian, &fluxes, &mut change, target);
        correction = solved.ok().map(|_| change.into_flattened().into());
    }
    Ok(SolvedField { values, correction })
}

/// The coarse multigrid levels for the next unsolved field of a problem. There are none if no coarser mesh is suitable.
fn coarse_levels(fine: &Problem, diffusion: &Diffusion, settings: &Settings) -> Option<Hierarchy<1>> {
    let coarser = fine.mesh.coarser().filter(|coarser| coarser.is_multigrid_level)?;
    let problem = fine.on_coarser_mesh(coarser.mesh.clone()).with_first_fields(fine.fields.len(), settings).ok()?;
    let matrix = DiffusionOperator::new(&problem, diffusion, settings.gauss).ok()?.new_jacobian();
    let solver = iterative_solver(coarse_levels(&problem, diffusion, settings), &problem.mesh);
    solver.into_hierarchy(&matrix, coarser.transfer.clone())
}
