//! The strategies for reaching equilibrium at the full load, in the order in which they are tried.
//!
//! 1. Newton steps on the displacement alone, which are the cheapest, as long as they converge quickly.
//! 2. Newton steps with the stress as an unknown too.
//! 3. Newton steps on the displacement alone again, even if they converge slowly.
//! 4. Arc-length continuation from the unloaded state, which also finds a limit load.

use tipfield_algebra::{Solver, vector};

use super::continuation::{IncompletePath, PathEnd};
use super::iteration::{Converged, DivergedReason, Iterate, Newton, OnSlowConvergence};
use super::path::EquilibriumPath;
use crate::nonlinear_operator::NonlinearOperator;

/// An interpolated initial guess may lie just beyond a pole of the law that the coarser mesh did not reach. The guess
/// is multiplied by each of these factors in turn, until it is inside the law's domain.
const GUESS_SCALE_FACTORS: [f64; 4] = [0.9, 0.75, 0.5, 0.25];

/// The unknowns of Newton's method. The choice affects how the iteration converges, but not the equations that the
/// solution satisfies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unknowns {
    /// The displacement alone at first. The stress becomes an unknown too if the iteration converges slowly or fails
    /// without it.
    #[default]
    Auto,
    /// The displacement alone. A backtracking line search keeps every Gauss point inside the domain of the constitutive
    /// law.
    Displacement,
    /// The displacement and the stress at each Gauss point, from the first step. This suits a constitutive law that is
    /// near a limiting strain or a pole. The last steps are still on the displacement alone.
    Stress,
}

/// The initial guess for Newton's method, which comes from a coarser mesh if there is one.
#[derive(Default)]
pub(crate) enum InitialGuess<const N: usize> {
    /// Zero displacement, for a mesh that has no result from a coarser one.
    #[default]
    Zero,
    /// The solution on a coarser mesh, and whether it needed the stress as an unknown.
    Solution { u: Vec<[f64; N]>, used_stress_unknowns: bool },
    /// The equilibrium path on a coarser mesh, which ended before the full load.
    Path(EquilibriumPath<N>),
}

impl<const N: usize> InitialGuess<N> {
    /// Applies `map` to each displacement vector of the guess.
    pub fn map_displacements(&mut self, map: impl Fn(&mut Vec<[f64; N]>)) {
        match self {
            Self::Zero => {}
            Self::Solution { u, .. } => map(u),
            Self::Path(path) => path.points.iter_mut().for_each(|point| map(&mut point.u)),
        }
    }
}

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Solves at the full load.
    pub fn solve(&mut self, initial_guess: InitialGuess<N>) -> Result<Converged<N>, IncompletePath<N, S::Location>> {
        let outcome = match initial_guess {
            InitialGuess::Path(coarse_path) => return self.follow_path(coarse_path),
            InitialGuess::Zero => self.solve_at_load_factor(1.0, &vector::zeros(self.operator.nodes()), false),
            InitialGuess::Solution { u, used_stress_unknowns } => {
                self.solve_at_load_factor(1.0, &u, used_stress_unknowns)
            }
        };
        match outcome {
            Ok(converged) => Ok(converged),
            Err(reason @ (DivergedReason::OutOfMemory | DivergedReason::RoundOff)) => {
                Err(IncompletePath { path: EquilibriumPath::default(), end: PathEnd::Diverged(reason) })
            }
            Err(_) => self.follow_path(EquilibriumPath::default()),
        }
    }

    /// Solves at one load factor, from the initial guess `initial_guess`.
    pub(super) fn solve_at_load_factor(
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

    pub(super) fn solve_for_displacement(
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
            Ok(Converged { u: last.u, residuals })
        })
    }

    /// Runs `solve` as one load step, and counts it if it succeeds. If it fails, the linear solver returns to its state
    /// before the step.
    pub(super) fn load_step<T>(
        &mut self,
        solve: impl FnOnce(&mut Self) -> Result<T, DivergedReason<S::Location>>,
    ) -> Result<T, DivergedReason<S::Location>> {
        self.linear_solver.checkpoint();
        let outcome = solve(self);
        match outcome {
            Ok(_) => self.statistics.load_steps += 1,
            Err(_) => self.linear_solver.roll_back(),
        }
        outcome
    }

    /// The first iterate: `initial_guess` with the prescribed displacements imposed. If that is outside the law's domain,
    /// `initial_guess` is scaled down instead.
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
