//! The fields that a problem's parameters and loads depend on. They are solved first, and the solid does not act back on
//! them.

use tipfield_algebra::{Hierarchy, LinearError, LinearSolver};
use tipfield_fem::NodalField;

use super::nested_iteration::linear_solver;
use super::{LOOSEST_TOLERANCE, Method, Settings, SolveError};
use crate::Problem;
use crate::diffusion::DiffusionOperator;
use crate::newton::{CheckedIterate, DivergedReason, InitialGuess, Newton, PathEnd, SolverStatistics, Unknowns};
use crate::nonlinear_operator::NonlinearOperator;
use crate::problem::Diffusion;

const NOT_UNIQUE: &str = "its solution is not unique, because the cells have too few Gauss points";

impl Problem {
    /// The same problem, with each field solved on its mesh and certified.
    pub fn with_solved_fields(self, settings: &Settings) -> Result<Self, SolveError> {
        let count = self.diffusions.len();
        self.with_first_fields(count, settings)
    }

    fn with_first_fields(mut self, count: usize, settings: &Settings) -> Result<Self, SolveError> {
        for index in self.fields.len()..count {
            let field = solve_field(&self, &self.diffusions[index], settings)?;
            self.fields.push(field);
        }
        Ok(self)
    }
}

fn solve_field(problem: &Problem, diffusion: &Diffusion, settings: &Settings) -> Result<NodalField, SolveError> {
    let unsolved = |cause: &str| {
        SolveError::Uncertified(format!("the field `{}` could not be solved for: {cause}", diffusion.name))
    };
    let out_of_memory = |_: LinearError| SolveError::OutOfMemory;
    let operator = DiffusionOperator::new(problem, diffusion, settings.gauss)?;
    if !operator.has_unique_solution(settings.gauss).map_err(out_of_memory)? {
        return Err(unsolved(NOT_UNIQUE));
    }
    let linear = match settings.method {
        Method::Auto => linear_solver(coarse_levels(problem, diffusion, settings), &problem.mesh),
        Method::Direct => LinearSolver::direct(),
    };
    let tolerance = settings.tolerance.min(LOOSEST_TOLERANCE);
    let mut newton = Newton::new(&operator, linear, Unknowns::Displacement, tolerance, SolverStatistics::default());
    let converged = newton.solve(InitialGuess::Zero).map_err(|stopped| match stopped.end {
        PathEnd::Diverged(DivergedReason::OutOfMemory) => SolveError::OutOfMemory,
        _ => unsolved("the iteration did not converge"),
    })?;
    let audit = |u: Vec<[f64; 1]>| {
        let balance = operator.balance(&u);
        CheckedIterate { u, imbalance: balance.largest(), findings: balance }
    };
    let polished = newton.polish(converged.u, &mut Vec::new(), audit).map_err(out_of_memory)?;
    match polished.findings.flaw() {
        Some(flaw) => Err(unsolved(&flaw)),
        None => Ok(polished.u.into_flattened().into()),
    }
}

/// The multigrid levels below the mesh of a problem, for its next field. There are none if no coarser mesh is suitable.
fn coarse_levels(fine: &Problem, diffusion: &Diffusion, settings: &Settings) -> Option<Hierarchy<1>> {
    let coarser = fine.mesh.coarser().filter(|coarser| coarser.is_multigrid_level)?;
    let problem = fine.on_mesh(coarser.mesh.clone()).with_first_fields(fine.fields.len(), settings).ok()?;
    let matrix = DiffusionOperator::new(&problem, diffusion, settings.gauss).ok()?.new_jacobian();
    let solver = linear_solver(coarse_levels(&problem, diffusion, settings), &problem.mesh);
    solver.into_hierarchy(&matrix, coarser.transfer.clone())
}
