//! From a problem to its certified solution.

mod bearings;
mod error;
mod failure;
mod fields;
mod nested_iteration;
mod settings;

pub use error::{Failure, SolveError, failure_location, load_path};
pub use nested_iteration::hierarchy;
pub use settings::{LOOSEST_TOLERANCE, MIXED_NEEDS_POINTS, Method, Settings};
use tipfield_algebra::LinearSolver;
use tipfield_mesh::geometry::{Location, Vector};

use crate::certificate::{Certificate, Forces};
use crate::equations::{Equations, EquilibriumOperator};
use crate::half_model::PartialRollers;
use crate::newton::{CheckedIterate, Newton, SolverStatistics, timed};
use crate::on_unknowns;
use crate::problem::Problem;
use crate::solution::Solution;

/// A displacement with its forces, or else with a place at which the law does not hold.
type WithForces = CheckedIterate<3, Result<Forces, Location>>;

impl Problem {
    /// Gives a solution only if its certificate passes.
    pub fn solve(&self, settings: &Settings) -> Result<Solution, SolveError> {
        if_certified(self.solve_uncertified(settings)?)
    }

    /// Solves the problem, and gives the result whatever its certificate says.
    pub fn solve_uncertified(&self, settings: &Settings) -> Result<Solution, SolveError> {
        let mut effort = SolverStatistics::default();
        let equations = timed(&mut effort.setup, || self.equations(settings))?;
        let mut suspects = Vec::new();
        if self.friction.is_some() {
            suspects = PartialRollers::find(&equations.problem, &equations.conditions, &equations.dirichlet);
            suspects.retain(|rollers| rollers.evidence.is_short || rollers.evidence.is_moved);
        }
        if suspects.is_empty() {
            return Ok(solve(equations, settings, effort)?.with_rollers_read(Vec::new()));
        }
        drop(equations);
        self.attempt_with_bearings(suspects, settings)
    }

    /// Takes as bearings only the rollers that the problem knows as such.
    fn attempt_as_stated(&self, settings: &Settings) -> Result<Solution, SolveError> {
        let mut effort = SolverStatistics::default();
        let equations = timed(&mut effort.setup, || self.equations(settings))?;
        solve(equations, settings, effort)
    }

    /// Its discrete equations, which takes solving for its fields.
    pub fn equations(&self, settings: &Settings) -> Result<Equations, SolveError> {
        settings.check()?;
        let problem = self.in_formulation(settings.formulation)?;
        if settings.method == Method::Auto {
            problem.mesh.prepare();
        }
        Ok(Equations::new(&problem.with_solved_fields(settings)?, settings.gauss)?)
    }

    /// Takes a displacement from elsewhere as the result, with the certificate that it earns. No contact acts on it.
    pub fn with_given_displacement(&self, u: Vec<Vector>, settings: &Settings) -> Result<Solution, SolveError> {
        let equations = self.equations(settings)?;
        let assumed = audit(&equations, u, vec![[0.0; 3]; equations.contact.pairs.len()]);
        Ok(certified(equations, assumed, Vec::new(), SolverStatistics::default())?.with_rollers_read(Vec::new()))
    }
}

fn if_certified(solution: Solution) -> Result<Solution, SolveError> {
    match solution.certificate().failure() {
        Some(flaw) => Err(SolveError::Uncertified(flaw)),
        None => Ok(solution),
    }
}

fn solve(equations: Equations, settings: &Settings, effort: SolverStatistics) -> Result<Solution, SolveError> {
    if let Some(refusal) = equations.floating_bodies.refusal(&equations.contact, &equations.load) {
        return Err(SolveError::Uncertified(refusal));
    }
    on_unknowns!(equations.problem, solve_for(equations, settings, effort))
}

fn solve_for<const U: usize, const C: usize>(
    equations: Equations,
    settings: &Settings,
    mut effort: SolverStatistics,
) -> Result<Solution, SolveError> {
    let mut below = nested_iteration::Below::default();
    let mut linear = LinearSolver::direct();
    if settings.method == Method::Auto {
        below = timed(&mut effort.coarse, || nested_iteration::solve_below::<U, C>(&equations, settings))
            .unwrap_or_default();
        linear = nested_iteration::linear_solver(below.hierarchy, &equations.problem.mesh);
        effort.is_too_graded = equations.problem.mesh.coarser().is_some_and(|coarser| !coarser.is_multigrid_level);
    }
    let system = EquilibriumOperator::<U, C>(&equations);
    let mut newton = Newton::new(&system, linear, settings.newton, settings.tolerance.min(LOOSEST_TOLERANCE), effort);
    let converged = newton.solve(below.start).map_err(|stopped| failure::explain(stopped, system))?;
    let mut residuals = converged.residuals;
    let polished = newton.polish(converged.u, &mut residuals, |u| {
        let contact_forces = system.contact_forces(&u);
        let CheckedIterate { u, imbalance, findings } =
            audit(&equations, system.displacement(u), contact_forces.clone());
        CheckedIterate { u: system.unknowns(u, &contact_forces), imbalance, findings }
    });
    let CheckedIterate { u, imbalance, findings } = polished.map_err(|_| SolveError::OutOfMemory)?;
    let polished = CheckedIterate { u: system.displacement(u), imbalance, findings };
    let effort = newton.statistics.with_linear_solver(&newton.linear_solver);
    drop(newton);
    certified(equations, polished, residuals, effort)
}

/// Takes the free rigid motions out of `u`, and sums its forces apart from the solver's own assembly.
fn audit(equations: &Equations, mut u: Vec<Vector>, contact_forces: Vec<Vector>) -> WithForces {
    equations.rigid_body_modes.remove(&equations.problem.mesh, &mut u);
    let forces = Forces::of(equations, &u, contact_forces);
    let imbalance = forces.as_ref().map_or(f64::INFINITY, |forces| forces.equilibrium.largest());
    CheckedIterate { u, imbalance, findings: forces }
}

fn certified(
    equations: Equations,
    CheckedIterate { u, findings: forces, .. }: WithForces,
    residuals: Vec<f64>,
    mut effort: SolverStatistics,
) -> Result<Solution, SolveError> {
    let certificate = timed(&mut effort.certificate, || Certificate::new(&equations, &u, &forces));
    let certificate = certificate.map_err(|_| SolveError::OutOfMemory)?;
    let (reactions, contact_forces) = forces.map(|forces| (forces.reactions, forces.contact)).unwrap_or_default();
    Ok(Solution::new(equations, u, reactions, contact_forces, certificate, residuals, effort))
}
