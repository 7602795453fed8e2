//! One load step: the solve at a fixed load factor, with the displacement alone or with the stress as an unknown too.

use tipfield_algebra::{Solver, vector};

use crate::Unknowns;
use crate::iterate::Iterate;
use crate::iteration::{Converged, DivergedReason, Newton, OnSlowConvergence};
use crate::operator::NonlinearOperator;

/// An interpolated initial guess may lie just beyond a pole of the law that the coarser mesh did not reach. The guess
/// is multiplied by each of these factors in turn, until it is inside the law's domain.
const GUESS_SCALE_FACTORS: [f64; 6] = [0.9, 0.75, 0.5, 0.25, 0.05, 0.0];

/// After relaxation has run into a pole, steps with the stress as an unknown seldom succeed. So they are tried only on a
/// mesh with at most this many nodes, where they are cheap.
const MAX_NODES_TO_RETRY: usize = 12_000;

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Solves at one load factor, with the strategy that the choice of unknowns gives.
    pub(crate) fn solve_at_load_factor(
        &mut self,
        load_factor: f64,
        initial_guess: &[[f64; N]],
        expects_slow_convergence: bool,
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        match self.unknowns {
            Unknowns::Displacement => {
                return self.solve_for_displacement(load_factor, initial_guess, OnSlowConvergence::Continue);
            }
            Unknowns::Stress => return self.solve_with_stress_unknowns(load_factor, initial_guess),
            Unknowns::Auto => {}
        }
        let mut reason = DivergedReason::SlowConvergence;
        if !expects_slow_convergence {
            match self.solve_for_displacement(load_factor, initial_guess, OnSlowConvergence::Stop) {
                outcome @ (Ok(_) | Err(DivergedReason::OutOfMemory)) => return outcome,
                Err(cause @ DivergedReason::Unstable(_)) if initial_guess.len() > MAX_NODES_TO_RETRY => {
                    return Err(cause);
                }
                Err(cause) => reason = cause,
            }
        }
        match (self.solve_with_stress_unknowns(load_factor, initial_guess), reason) {
            (outcome @ (Ok(_) | Err(DivergedReason::OutOfMemory | DivergedReason::RoundOff)), _) => outcome,
            (Err(_), DivergedReason::SlowConvergence) => {
                self.solve_for_displacement(load_factor, initial_guess, OnSlowConvergence::Continue)
            }
            (Err(_), reason) => Err(reason),
        }
    }

    /// Solves linear equations at the full load by one step, which meets the tolerance or reduces the residual by the factor
    /// `reduction`. The residual after it is not evaluated. The result is `None` if the step fails, or if the guess does not
    /// meet the prescribed displacements.
    pub fn solve_linear(&mut self, initial_guess: &[[f64; N]], reduction: f64) -> Option<Vec<[f64; N]>> {
        let mut iterate = self.first_iterate(1.0, initial_guess).ok().filter(|first| !first.violates_dirichlet())?;
        let criteria = self.convergence_criteria(&iterate, 1.0);
        if !criteria.is_converged(iterate.norm) {
            let step = self.load_step(|newton| newton.step(&iterate, reduction, criteria.linear_tolerance())).ok()?;
            vector::add_scaled(&mut iterate.u, 1.0, &step.correction);
        }
        Some(iterate.u)
    }

    pub(crate) fn solve_for_displacement(
        &mut self,
        load_factor: f64,
        initial_guess: &[[f64; N]],
        on_slow_convergence: OnSlowConvergence,
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        self.load_step(|newton| {
            let first = newton.first_iterate(load_factor, initial_guess).map_err(DivergedReason::OutsideDomain)?;
            newton.iterate_to_convergence(first, load_factor, on_slow_convergence)
        })
    }

    fn solve_with_stress_unknowns(
        &mut self,
        load_factor: f64,
        initial_guess: &[[f64; N]],
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        self.load_step(|newton| {
            let Converged { u, mut residuals } =
                newton.iterate_with_stress_unknowns(initial_guess.to_vec(), load_factor)?;
            // The result must satisfy the equations in the displacement alone, because everything else is computed from
            // the displacement.
            let iterate = newton.evaluate(u, load_factor, true).map_err(|_| DivergedReason::RoundOff)?;
            let last =
                newton.iterate_to_convergence(iterate, load_factor, OnSlowConvergence::Continue).map_err(|reason| {
                    match reason {
                        DivergedReason::NoDescent | DivergedReason::OutsideDomain(_) => DivergedReason::RoundOff,
                        other => other,
                    }
                })?;
            residuals.extend(last.residuals);
            // Where the law is unstable, relaxation is the better first choice on a finer mesh.
            newton.statistics.needed_stress_unknowns = !newton.has_met_instability();
            Ok(Converged { u: last.u, residuals })
        })
    }

    /// Runs `solve` as one load step, and counts it if it succeeds. If it fails, the linear solver returns to its state
    /// before the step.
    pub(crate) fn load_step<T>(
        &mut self,
        solve: impl FnOnce(&mut Self) -> Result<T, DivergedReason<S::Location>>,
    ) -> Result<T, DivergedReason<S::Location>> {
        self.linear_solver.checkpoint();
        let outcome = solve(self);
        match outcome {
            Ok(_) => self.statistics.load_steps += 1,
            Err(_) => {
                self.linear_solver.roll_back();
                self.use_exact_jacobian();
            }
        }
        outcome
    }

    /// The first iterate: the initial guess with the prescribed displacements imposed. If that is outside the law's
    /// domain, the guess is scaled down instead.
    fn first_iterate(&mut self, load_factor: f64, initial_guess: &[[f64; N]]) -> Result<Iterate<N>, S::Location> {
        let mut u = initial_guess.to_vec();
        // Imposed on a zero displacement, the prescribed values would put all their strain in the cells along the
        // boundary.
        if vector::max_norm(initial_guess) > 0.0 {
            self.impose_dirichlet_values(&mut u, load_factor);
        }
        let mut first = self.evaluate(u, load_factor, true);
        for factor in GUESS_SCALE_FACTORS {
            if first.is_err() {
                let mut scaled = initial_guess.to_vec();
                vector::scale(&mut scaled, factor);
                first = self.evaluate(scaled, load_factor, true);
            }
        }
        first
    }
}
