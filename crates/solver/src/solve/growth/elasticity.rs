//! The half of the alternation that finds the displacement for a given damage.

use tipfield_algebra::{LinearSolver, Matrix};
use tipfield_fem::NodalField;
use tipfield_mesh::geometry::Vector;
use tipfield_newton::{InitialGuess, Newton, SolverStatistics, timed};

use crate::Problem;
use crate::damage::driving_forces;
use crate::equations::{Equations, EquilibriumOperator};
use crate::problem::{DAMAGE, SolidGuess, Step};
use crate::solve::{MAX_TOLERANCE, Settings, SolveError, failure, solid_solver, solve_from};

/// A new preconditioner costs about as much as this many Krylov iterations.
const PRECONDITIONER_COST: usize = 10;
/// An iterate that cannot be the last one reduces the residual of linear equations by this factor.
const LOOSE_REDUCTION: f64 = 0.1;

/// Solves the same step for one damage after another.
pub(super) trait Elasticity: Send {
    /// Finds equilibrium, and returns the driving force at each Gauss point. An iterate that cannot be the last one has a
    /// `loose_tolerance`.
    fn solve(&mut self, damage: NodalField, loose_tolerance: Option<f64>) -> Result<Vec<f64>, SolveError>;

    /// The step with the last solution as its guess, and the work of all solves.
    fn finish(self: Box<Self>) -> (Step, SolverStatistics);
}

fn tolerance(settings: &Settings, loose_tolerance: Option<f64>) -> f64 {
    settings.tolerance.min(MAX_TOLERANCE).max(loose_tolerance.unwrap_or_default())
}

pub(super) fn no_driving_force(at: tipfield_mesh::Location) -> SolveError {
    SolveError::Uncertified(format!(
        "the driving force of the damage has no finite value near {at}. A law that has no stress-free strain there must \
         take `degradation` and give its own `driving`"
    ))
}

/// Sets the whole problem up for each damage, and solves its other fields again. This serves any problem.
pub(super) struct WholeSolves<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub step: Step,
    pub statistics: SolverStatistics,
}

impl Elasticity for WholeSolves<'_> {
    fn solve(&mut self, damage: NodalField, loose_tolerance: Option<f64>) -> Result<Vec<f64>, SolveError> {
        let problem = self.problem.with_damage(damage).with_step(self.step.clone());
        let solution =
            problem.solve_uncertified(&self.settings.with_tolerance(tolerance(self.settings, loose_tolerance)))?;
        self.statistics.add(solution.statistics());
        self.step.guess =
            Some(SolidGuess { u: solution.u.clone(), contact_forces: solution.contact_forces().to_vec() });
        for (field, values) in self.step.fields.iter_mut().zip(&solution.equations.problem.fields) {
            field.guess = values.to_vec();
        }
        driving_forces(&solution.equations, &solution.u).map_err(no_driving_force)
    }

    fn finish(self: Box<Self>) -> (Step, SolverStatistics) {
        (self.step, self.statistics)
    }
}

/// Keeps the equations and the preconditioner, for a problem in which only the degradation changes with the damage.
pub(super) struct KeptEquations<'a, const U: usize, const C: usize> {
    equations: Equations,
    settings: &'a Settings,
    step: Step,
    statistics: SolverStatistics,
    linear_solver: LinearSolver<U>,
    jacobian: Option<Matrix<U>>,
    guess: InitialGuess<U>,
    /// The number of solves with the present preconditioner, and their Krylov iterations.
    solves: usize,
    iterations: usize,
}

pub(super) fn with_kept_equations<'a, const U: usize, const C: usize>(
    equations: Equations,
    settings: &'a Settings,
    step: Step,
    mut statistics: SolverStatistics,
) -> Box<dyn Elasticity + 'a> {
    let (linear_solver, guess) = solid_solver::<U, C>(&equations, settings, &mut statistics);
    Box::new(KeptEquations::<U, C> {
        equations,
        settings,
        step,
        statistics,
        linear_solver,
        jacobian: None,
        guess,
        solves: 0,
        iterations: 0,
    })
}

impl<const U: usize, const C: usize> KeptEquations<'_, U, C> {
    fn set_damage(&mut self, damage: NodalField) -> Result<(), SolveError> {
        let Equations { problem, body, rules, .. } = &mut self.equations;
        if problem.fields[DAMAGE] != damage {
            problem.fields[DAMAGE] = damage;
            *body = timed(&mut self.statistics.setup, || body.with_fields(&problem.fields, rules)).map_err(|at| {
                SolveError::Uncertified(format!("the degradation leaves its range at {at}; raise `growth.residual`"))
            })?;
        }
        Ok(())
    }

    /// Renews the preconditioner once a solve has cost more than the mean of those since it was built.
    fn count_iterations(&mut self, of_last_solve: usize) {
        self.solves += 1;
        self.iterations += of_last_solve;
        if of_last_solve * self.solves > self.iterations + PRECONDITIONER_COST {
            self.linear_solver.renew_preconditioner();
            (self.solves, self.iterations) = (0, 0);
        }
    }

    fn equilibrium(&mut self, loose_tolerance: Option<f64>) -> Result<Vec<Vector>, SolveError> {
        let (problem, operator) = (&self.equations.problem, EquilibriumOperator::<U, C>(&self.equations));
        let is_linear = problem.has_linear_laws();
        let tolerance = tolerance(self.settings, loose_tolerance.filter(|_| !is_linear));
        let earlier_iterations = self.linear_solver.krylov_iterations();
        let linear_solver = std::mem::replace(&mut self.linear_solver, LinearSolver::direct());
        let (unknowns, statistics) = (self.settings.newton, self.statistics);
        let mut newton = match self.jacobian.take() {
            Some(kept) => Newton::with_jacobian(&operator, kept, linear_solver, unknowns, tolerance, statistics),
            None => Newton::new(&operator, linear_solver, unknowns, tolerance, statistics),
        };
        let guess = std::mem::take(&mut self.guess);
        // The certificate of the step checks the last iterate, so a linear solve needs no check of its own.
        let by_one_step = match &guess {
            InitialGuess::Solution { u, .. } if is_linear => {
                newton.solve_linear(u, if loose_tolerance.is_some() { LOOSE_REDUCTION } else { 0.0 })
            }
            _ => None,
        };
        let u = match by_one_step {
            Some(u) => u,
            None => {
                solve_from(&mut newton, problem, guess).map_err(|incomplete| failure::explain(incomplete, operator))?.u
            }
        };
        let displacement = operator.displacement(u.clone());
        (self.linear_solver, self.statistics) = (newton.linear_solver, newton.statistics);
        self.jacobian = Some(newton.jacobian);
        self.guess = InitialGuess::Solution { u, used_stress_unknowns: false };
        self.count_iterations(self.linear_solver.krylov_iterations() - earlier_iterations);
        Ok(displacement)
    }
}

impl<const U: usize, const C: usize> Elasticity for KeptEquations<'_, U, C> {
    fn solve(&mut self, damage: NodalField, loose_tolerance: Option<f64>) -> Result<Vec<f64>, SolveError> {
        self.set_damage(damage)?;
        let u = self.equilibrium(loose_tolerance)?;
        let forces = timed(&mut self.statistics.assembly, || driving_forces(&self.equations, &u));
        self.step.guess = Some(SolidGuess { u, contact_forces: Vec::new() });
        forces.map_err(no_driving_force)
    }

    fn finish(self: Box<Self>) -> (Step, SolverStatistics) {
        (self.step, self.statistics.with_linear_solver(&self.linear_solver))
    }
}
