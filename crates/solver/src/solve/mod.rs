//! Solves a problem, and certifies its solution.

mod bearings;
mod coupled;
mod error;
mod failure;
mod fields;
mod growth;
mod linear_solver;
mod nested_iteration;
mod remainder;
mod settings;

use std::sync::{Arc, Mutex};

use coupled::solve_coupled;
pub use error::{Failure, SolveError, failure_location, load_path};
pub use growth::{BAND_REMEDY, Interruption};
pub use nested_iteration::multigrid_hierarchy;
pub use settings::{MAX_TOLERANCE, MIXED_NEEDS_GAUSS_POINTS, Method, Settings};
use tipfield_algebra::{LinearSolver, Strategy};
use tipfield_mesh::geometry::{Location, Vector};
use tipfield_newton::{
    CheckedIterate, Converged, IncompletePath, InitialGuess, Newton, NonlinearOperator, SolverStatistics, timed,
};

use crate::certificate::{Certificate, Forces};
use crate::equations::{Equations, EquilibriumOperator, LastJacobian};
use crate::half_model::PartialRollers;
use crate::on_unknowns;
use crate::problem::Problem;
use crate::solution::Solution;

/// A displacement with its nodal forces, or with a point at which its strain is outside the law's domain.
type IterateWithForces = CheckedIterate<3, Result<Forces, Location>>;

impl Problem {
    /// Solves the problem. The result is an error unless the solution passes its certificate.
    pub fn solve(&self, settings: &Settings) -> Result<Solution, SolveError> {
        require_certified(self.solve_uncertified(settings)?)
    }

    /// Solves the problem, and returns the solution even if it fails its certificate.
    pub fn solve_uncertified(&self, settings: &Settings) -> Result<Solution, SolveError> {
        if let Some(growth) = self.growth().filter(|_| self.fields.is_empty()) {
            return self.solve_with_growth(growth, settings);
        }
        let mut statistics = SolverStatistics::default();
        let equations = timed(&mut statistics.setup, || self.equations(settings))?;
        let mut possible_bearings = Vec::new();
        if self.friction.is_some() {
            possible_bearings = PartialRollers::find(&equations.problem, &equations.conditions, &equations.dirichlet);
            possible_bearings.retain(|rollers| rollers.evidence.is_short || rollers.evidence.is_moved);
        }
        if possible_bearings.is_empty() {
            return Ok(solve(equations, settings, statistics)?.with_rollers_classified(Vec::new()));
        }
        drop(equations);
        self.solve_with_possible_bearings(possible_bearings, settings)
    }

    /// Solves the problem without inferring bearings: only the rollers that the problem lists as bearings are treated
    /// as such.
    fn solve_as_stated(&self, settings: &Settings) -> Result<Solution, SolveError> {
        let mut statistics = SolverStatistics::default();
        let equations = timed(&mut statistics.setup, || self.equations(settings))?;
        solve(equations, settings, statistics)
    }

    /// Builds the discrete equations of the problem. The diffusion fields on which they depend are solved first.
    pub fn equations(&self, settings: &Settings) -> Result<Equations, SolveError> {
        settings.check()?;
        let problem = self.in_formulation(settings.formulation)?;
        if settings.method == Method::Auto {
            problem.mesh.prepare();
        }
        Ok(Equations::new(&problem.with_solved_fields(settings)?, settings.gauss)?)
    }

    /// Makes a solution from a given displacement, and computes its certificate. The contact forces are zero.
    pub fn with_given_displacement(&self, u: Vec<Vector>, settings: &Settings) -> Result<Solution, SolveError> {
        let equations = self.equations(settings)?;
        let checked = check_equilibrium(&equations, u, vec![[0.0; 3]; equations.contact.pairs.len()]);
        Ok(certify(equations, checked, Vec::new(), SolverStatistics::default())?.with_rollers_classified(Vec::new()))
    }
}

fn require_certified(solution: Solution) -> Result<Solution, SolveError> {
    match solution.certificate().failure() {
        Some(message) => Err(SolveError::Uncertified(message)),
        None => Ok(solution),
    }
}

fn solve(equations: Equations, settings: &Settings, statistics: SolverStatistics) -> Result<Solution, SolveError> {
    if let Some(reason) = equations.floating_bodies.reason_for_no_equilibrium(&equations.contact, &equations.load) {
        return Err(SolveError::Uncertified(reason));
    }
    if equations.problem.has_coupled_fields() {
        return on_unknowns!(equations.problem, solve_coupled(equations, settings, statistics));
    }
    on_unknowns!(equations.problem, solve_for(equations, settings, statistics))
}

/// The linear solver for the solid, and the initial guess for its unknowns.
fn solid_solver<const U: usize, const C: usize>(
    equations: &Equations,
    settings: &Settings,
    statistics: &mut SolverStatistics,
) -> (LinearSolver<U>, InitialGuess<U>) {
    let mut coarse = nested_iteration::CoarseLevels::default();
    let mut linear_solver = LinearSolver::direct();
    if settings.method == Method::Auto {
        coarse.strategy = equations.problem.first_strategy();
        // After the first step of a history, only geometric multigrid needs the coarser meshes.
        if coarse.strategy == Strategy::Multigrid {
            let solve_coarser = || nested_iteration::solve_coarser_meshes::<U, C>(equations, settings);
            coarse = timed(&mut statistics.coarse, solve_coarser).unwrap_or_default();
        }
        linear_solver =
            linear_solver::iterative_solver(coarse.hierarchy, &equations.problem.mesh).starting_with(coarse.strategy);
        statistics.is_too_graded = equations.problem.mesh.coarser().is_some_and(|coarser| !coarser.is_multigrid_level);
    }
    (linear_solver, nested_iteration::best_guess(EquilibriumOperator::<U, C>(equations), coarse.initial_guess))
}

/// Runs Newton's method. A time step that may still be cut does not fall back on continuation.
fn solve_from<const N: usize, S: NonlinearOperator<N>>(
    newton: &mut Newton<N, S>,
    problem: &Problem,
    guess: InitialGuess<N>,
) -> Result<Converged<N>, IncompletePath<N, S::Location>> {
    match guess {
        InitialGuess::Solution { u, .. } if problem.step.as_ref().is_some_and(|step| step.may_be_cut) => {
            newton.solve_from(&u)
        }
        guess => newton.solve(guess),
    }
}

fn solve_for<const U: usize, const C: usize>(
    mut equations: Equations,
    settings: &Settings,
    mut statistics: SolverStatistics,
) -> Result<Solution, SolveError> {
    let (linear_solver, initial_guess) = solid_solver::<U, C>(&equations, settings, &mut statistics);
    let operator = EquilibriumOperator::<U, C>(&equations);
    let tolerance = settings.tolerance.min(MAX_TOLERANCE);
    let mut newton = Newton::new(&operator, linear_solver, settings.newton, tolerance, statistics);
    let converged = solve_from(&mut newton, &equations.problem, initial_guess)
        .map_err(|incomplete| failure::explain(incomplete, operator))?;
    let mut residuals = converged.residuals;
    let checked = newton.reduce_nodal_residuals(converged.u, &mut residuals, |u| {
        let contact_forces = operator.contact_forces(&u);
        let CheckedIterate { u, equilibrium_error, details } =
            check_equilibrium(&equations, operator.displacement(u), contact_forces.clone());
        CheckedIterate { u: operator.unknowns(u, &contact_forces), equilibrium_error, details }
    });
    let CheckedIterate { u, equilibrium_error, details } = checked.map_err(|_| SolveError::OutOfMemory)?;
    let mut checked = CheckedIterate { u: operator.displacement(u), equilibrium_error, details };
    let Newton { jacobian, linear_solver, mut statistics, .. } = newton;
    let mut last_jacobian = LastJacobian::<U, C> { jacobian, linear_solver };
    if equations.body.has_stiff_region() && residuals.last().is_some_and(|residual| *residual > tolerance) {
        // The displacement has been rounded again since its forces were summed.
        let contact_forces = checked.details.map(|forces| forces.contact).unwrap_or_default();
        checked = check_equilibrium(&equations, checked.u, contact_forces);
        let refine = || remainder::refine(&mut equations, &mut last_jacobian, &mut checked, tolerance, &mut residuals);
        timed(&mut statistics.linear, refine);
    }
    let statistics = statistics.with_linear_solver(&last_jacobian.linear_solver);
    let linearisation = equations.problem.estimates_error.then(|| Box::new(last_jacobian) as _);
    let mut solution = certify(equations, checked, residuals, statistics)?;
    solution.linearisation = Mutex::new(linearisation);
    Ok(solution)
}

/// Removes the unconstrained rigid-body modes from `u`, and sums its nodal forces independently of the solver's
/// assembly.
fn check_equilibrium(equations: &Equations, mut u: Vec<Vector>, contact_forces: Vec<Vector>) -> IterateWithForces {
    equations.rigid_body_modes.remove(&equations.problem.mesh, &mut u);
    let forces = Forces::of(equations, &u, contact_forces);
    let equilibrium_error = forces.as_ref().map_or(f64::INFINITY, |forces| forces.equilibrium.largest());
    CheckedIterate { u, equilibrium_error, details: forces }
}

fn certify(
    equations: Equations,
    CheckedIterate { u, details: forces, .. }: IterateWithForces,
    residuals: Vec<f64>,
    mut statistics: SolverStatistics,
) -> Result<Solution, SolveError> {
    let certificate = timed(&mut statistics.certificate, || Certificate::new(&equations, &u, &forces));
    let certificate = certificate.map_err(|_| SolveError::OutOfMemory)?;
    let (reactions, contact_forces) = forces.map(|forces| (forces.reactions, forces.contact)).unwrap_or_default();
    Ok(Solution::new(Arc::new(equations), u, reactions, contact_forces, certificate, residuals, statistics))
}
