//! The inexact Newton method at a fixed load factor.

use std::array::from_fn;

use tipfield_algebra::{Dof, LinearError, Operator, Solver, vector};

use crate::convergence::{ConvergenceCriteria, has_stagnated};
use crate::iterate::Iterate;
use crate::operator::NonlinearOperator;
use crate::{Progress, SolverStatistics, Unknowns, timed};

const MAX_STEPS: usize = 50;
/// The number of steps on one mesh that may have an approximate Jacobian.
const MAX_APPROXIMATE_STEPS: usize = 5;
/// Convergence is slow if the iteration needs more than `SLOW_AFTER_STEPS` steps, or if the line search shortens more
/// than `SLOW_AFTER_DAMPED_STEPS` of them.
const SLOW_AFTER_STEPS: usize = 10;
const SLOW_AFTER_DAMPED_STEPS: usize = 2;
/// The largest forcing term. The forcing term is the relative tolerance of a linear solve.
const MAX_FORCING: f64 = 0.02;
/// The forcing term of a step that changes the prescribed displacements. An inaccurate solve would put all the strain
/// of that change in the cells along the boundary.
const DIRICHLET_STEP_FORCING: f64 = 1e-6;
/// The smallest forcing term that a linear solve can reach.
const MIN_FORCING: f64 = 1e-14;
/// A step that is solved to within this factor of the absolute tolerance is probably the last, so the iterate after it
/// needs no Jacobian.
const LAST_STEP_FACTOR: f64 = 3.0;
/// A linear solve aims at this fraction of the residual that the nonlinearity will leave in any case.
const FORCING_SAFETY_FACTOR: f64 = 0.5;
/// A linear solve must reduce its residual to this fraction, even if the residual is already near the absolute
/// tolerance.
const REQUIRED_REDUCTION: f64 = 0.5;

/// The linear solver treats at most one node in this many exactly, so that their factorisation stays cheap.
const MIN_NODES_PER_DIFFICULT_NODE: usize = 16;

/// The reason why Newton's method did not converge.
#[derive(Clone, Copy, Debug)]
pub enum DivergedReason<Location> {
    /// Every step left the law's domain. The shortest step left it at this location.
    OutsideDomain(Location),
    /// The line search could not reduce the residual, or the iteration stagnated.
    NoDescent,
    /// The iteration was still converging, but slowly.
    SlowConvergence,
    /// The Jacobian is singular.
    Singular,
    /// Stresses in equilibrium with the load were found, but round-off error in the displacement prevents it from
    /// reproducing them.
    RoundOff,
    /// The law is unstable in a small zone, and the strain there runs into the boundary of its domain at this location.
    Unstable(Location),
    OutOfMemory,
}

/// What to do when the iteration converges slowly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OnSlowConvergence {
    Stop,
    Continue,
}

/// A converged solution at some load factor.
pub struct Converged<const N: usize> {
    pub u: Vec<[f64; N]>,
    /// The relative residual of each iterate that led to the solution.
    pub residuals: Vec<f64>,
}

/// A Newton step, which is the solution of the linearised equations.
pub(crate) struct Step<const N: usize> {
    pub correction: Vec<[f64; N]>,
    /// The residual norm that the linearised equations predict after the step.
    predicted_norm: f64,
}

/// Newton's method for one nonlinear operator, with its Jacobian and its linear solver.
pub struct Newton<'a, const N: usize, S: NonlinearOperator<N>> {
    pub(crate) operator: &'a S,
    pub linear_solver: S::LinearSolver,
    pub statistics: SolverStatistics,
    /// The Jacobian of the last iterate that needed one.
    pub jacobian: S::Jacobian,
    pub(crate) unknowns: Unknowns,
    tolerance: f64,
    /// The hashes of the active sets that the iteration has visited.
    pub(crate) visited_active_sets: Vec<u64>,
    /// The stiffness of each node at zero strain. The list is empty until convergence has been slow.
    pub(crate) initial_stiffnesses: Vec<f64>,
    /// The number of steps that the relaxation of the nonlinear zone has taken.
    pub(crate) relaxation_steps: usize,
}

impl<'a, const N: usize, S: NonlinearOperator<N>> Newton<'a, N, S> {
    pub fn new(
        operator: &'a S,
        linear_solver: S::LinearSolver,
        unknowns: Unknowns,
        tolerance: f64,
        mut statistics: SolverStatistics,
    ) -> Self {
        let jacobian = timed(&mut statistics.setup, || match linear_solver.accepts_approximation() {
            true => operator.new_approximate_jacobian(),
            false => operator.new_jacobian(),
        });
        Self::with_jacobian(operator, jacobian, linear_solver, unknowns, tolerance, statistics)
    }

    /// Newton's method that reuses the memory of a `jacobian` of the same structure.
    pub fn with_jacobian(
        operator: &'a S,
        jacobian: S::Jacobian,
        linear_solver: S::LinearSolver,
        unknowns: Unknowns,
        tolerance: f64,
        statistics: SolverStatistics,
    ) -> Self {
        Self {
            jacobian,
            operator,
            linear_solver,
            statistics,
            unknowns,
            tolerance,
            visited_active_sets: Vec::new(),
            initial_stiffnesses: Vec::new(),
            relaxation_steps: 0,
        }
    }

    /// Gives up an approximate Jacobian, because convergence is not fast. The Jacobian must then be assembled again.
    pub(crate) fn use_exact_jacobian(&mut self) {
        if self.jacobian.is_approximate() {
            self.jacobian = self.operator.new_jacobian();
        }
    }

    /// Evaluates the residual at `u`, and the Jacobian if `with_jacobian` is true. The error is a point at which the
    /// strain is outside the law's domain.
    pub fn evaluate(
        &mut self,
        u: Vec<[f64; N]>,
        load_factor: f64,
        with_jacobian: bool,
    ) -> Result<Iterate<N>, S::Location> {
        let is_fast =
            self.statistics.newton_steps < MAX_APPROXIMATE_STEPS && self.linear_solver.accepts_approximation();
        if with_jacobian && !is_fast {
            self.use_exact_jacobian();
        }
        timed(&mut self.statistics.assembly, || {
            let mut residual = vector::zeros(u.len());
            let jacobian = with_jacobian.then_some(&mut self.jacobian);
            let reactions = self.operator.residual(&u, load_factor, &mut residual, jacobian)?;
            Ok(Iterate {
                has_jacobian: with_jacobian,
                ..Iterate::new(u, load_factor, residual, reactions, self.operator.fixed())
            })
        })
    }

    pub(crate) fn convergence_criteria(&self, iterate: &Iterate<N>, load_factor: f64) -> ConvergenceCriteria {
        ConvergenceCriteria::new(
            self.operator,
            &self.jacobian,
            &iterate.u,
            &iterate.reactions,
            load_factor,
            self.tolerance,
        )
    }

    /// Iterates from `iterate` until convergence. The stored Jacobian must be the one at `iterate`.
    pub(crate) fn iterate_to_convergence(
        &mut self,
        mut iterate: Iterate<N>,
        load_factor: f64,
        on_slow_convergence: OnSlowConvergence,
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        let mut damped_steps = 0;
        let mut residuals = Vec::new();
        let mut norms = Vec::new();
        let mut forcing = MAX_FORCING;
        self.visited_active_sets = vec![self.operator.active_set_hash(&iterate.u, load_factor)];
        loop {
            let criteria = self.convergence_criteria(&iterate, load_factor);
            if iterate.has_new_active_set {
                // A new active set of the contact constraints is progress, even if the residual grows.
                norms.clear();
            }
            if iterate.violates_dirichlet() {
                norms.push(f64::INFINITY);
            } else if self.operator.is_unloaded_rigid_motion(&iterate.u) {
                residuals.push(0.0);
                break;
            } else {
                norms.push(iterate.norm);
                residuals.push(criteria.relative(iterate.norm));
                if criteria.is_converged(iterate.norm) {
                    break;
                }
            }

            let is_round_off = criteria.may_be_round_off(iterate.norm);
            if iterate.needs_relaxation && !is_round_off && self.relax(&mut iterate)? {
                damped_steps = 0;
                norms.clear();
                continue;
            }
            damped_steps += usize::from(iterate.is_damped);
            let is_slow = norms.len() > SLOW_AFTER_STEPS || damped_steps > SLOW_AFTER_DAMPED_STEPS;
            if is_slow && on_slow_convergence == OnSlowConvergence::Stop && !is_round_off {
                return Err(DivergedReason::SlowConvergence);
            }
            let outcome = if norms.len() > MAX_STEPS || has_stagnated(&norms) {
                Err(DivergedReason::NoDescent)
            } else {
                self.damped_step(&iterate, load_factor, &mut forcing, criteria.linear_tolerance())
            };
            match outcome {
                Ok(next) => iterate = next,
                Err(DivergedReason::NoDescent)
                    if !iterate.violates_dirichlet() && criteria.may_be_round_off(iterate.norm) =>
                {
                    break;
                }
                Err(DivergedReason::NoDescent | DivergedReason::OutsideDomain(_)) if self.relax(&mut iterate)? => {
                    damped_steps = 0;
                    norms.clear();
                }
                Err(reason) => return Err(reason),
            }
        }
        Ok(Converged { u: iterate.u, residuals })
    }

    /// Takes one damped Newton step, and sets the forcing term for the next step.
    fn damped_step(
        &mut self,
        iterate: &Iterate<N>,
        load_factor: f64,
        forcing: &mut f64,
        absolute_tolerance: f64,
    ) -> Result<Iterate<N>, DivergedReason<S::Location>> {
        if !iterate.has_jacobian {
            self.evaluate(iterate.u.clone(), load_factor, true).map_err(DivergedReason::OutsideDomain)?;
        }
        let step = self.step(iterate, *forcing, absolute_tolerance)?;
        let is_last = *forcing * iterate.norm <= LAST_STEP_FACTOR * absolute_tolerance;
        let next = self.line_search(iterate, &step.correction, load_factor, !is_last)?;
        *forcing = MAX_FORCING;
        if !iterate.violates_dirichlet() {
            // The linearisation error decreases with the square of the residual. A more accurate linear solve would
            // bring no benefit.
            let linearisation_error = (next.norm.powi(2) - step.predicted_norm.powi(2)).max(0.0).sqrt();
            *forcing =
                (FORCING_SAFETY_FACTOR * linearisation_error * next.norm / iterate.norm.powi(2)).min(MAX_FORCING);
        }
        Ok(next)
    }

    /// Solves for the Newton step, to the relative tolerance `forcing` or to `absolute_tolerance`.
    pub(crate) fn step(
        &mut self,
        iterate: &Iterate<N>,
        forcing: f64,
        absolute_tolerance: f64,
    ) -> Result<Step<N>, DivergedReason<S::Location>> {
        self.statistics.newton_steps += 1;
        self.operator.report(Progress {
            step: self.statistics.newton_steps,
            factorisations: self.linear_solver.factorisations(),
            load_factor: iterate.load_factor,
            residual: iterate.norm / self.operator.external_force_norm(iterate.load_factor, &iterate.reactions),
        });
        if !self.initial_stiffnesses.is_empty() {
            self.linear_solver
                .set_difficult_nodes(self.nonlinear_zone(self.jacobian.nodes() / MIN_NODES_PER_DIFFICULT_NODE));
        }
        self.solve_linear_system(iterate, forcing, absolute_tolerance, Solver::solve)
    }

    /// Solves for another right-hand side with the Jacobian of the last step.
    pub(crate) fn step_with_same_jacobian(
        &mut self,
        iterate: &Iterate<N>,
        forcing: f64,
    ) -> Result<Step<N>, DivergedReason<S::Location>> {
        self.solve_linear_system(iterate, forcing, 0.0, Solver::solve_again)
    }

    fn solve_linear_system(
        &mut self,
        iterate: &Iterate<N>,
        forcing: f64,
        absolute_tolerance: f64,
        solve: impl FnOnce(
            &mut S::LinearSolver,
            &S::Jacobian,
            &[[f64; N]],
            &mut [[f64; N]],
            f64,
        ) -> Result<f64, LinearError>,
    ) -> Result<Step<N>, DivergedReason<S::Location>> {
        timed(&mut self.statistics.linear, || {
            let fixed = self.operator.fixed();
            let set_dirichlet_increments = |correction: &mut [[f64; N]]| {
                for (dof, increment) in fixed.iter().zip(&iterate.dirichlet_increments) {
                    correction[dof.node][dof.axis] = *increment;
                }
            };
            let mut correction = vector::zeros(iterate.u.len());
            let mut rhs = vector::zeros(iterate.u.len());
            if iterate.violates_dirichlet() {
                set_dirichlet_increments(&mut correction);
                self.jacobian.apply(&correction, &mut rhs);
            }
            vector::update(&mut rhs, |node, coupled| from_fn(|i| -iterate.residual[node][i] - coupled[i]));
            Dof::zero(fixed, &mut rhs);

            let forcing = if iterate.violates_dirichlet() { DIRICHLET_STEP_FORCING } else { forcing.max(MIN_FORCING) };
            let rhs_norm = vector::norm(&rhs);
            let target = (forcing * rhs_norm).max(absolute_tolerance.min(REQUIRED_REDUCTION * rhs_norm));
            let predicted_norm = match solve(&mut self.linear_solver, &self.jacobian, &rhs, &mut correction, target) {
                Ok(predicted_norm) => predicted_norm,
                Err(LinearError::Singular) => return Err(DivergedReason::Singular),
                Err(LinearError::OutOfMemory) => return Err(DivergedReason::OutOfMemory),
            };
            set_dirichlet_increments(&mut correction);
            Ok(Step { correction, predicted_norm })
        })
    }

    /// Sets the fixed unknowns to their prescribed values.
    pub(crate) fn impose_dirichlet_values(&self, u: &mut [[f64; N]], load_factor: f64) {
        for (dof, value) in self.operator.fixed().iter().zip(self.operator.prescribed_values()) {
            u[dof.node][dof.axis] = load_factor * value;
        }
    }
}
