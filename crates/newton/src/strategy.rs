//! The strategies for reaching equilibrium at the full load, in the order in which they are tried.
//!
//! 1. Newton steps on the displacement alone, which are the cheapest, as long as they converge quickly. Where
//!    the law is unstable, the [relaxation](crate::relaxation) of a small zone comes between them.
//! 2. Newton steps with the stress as an unknown too.
//! 3. Newton steps on the displacement alone again, even if they converge slowly.
//! 4. Arc-length continuation from the unloaded state, which also finds a limit load.

use tipfield_algebra::vector;

use crate::continuation::{IncompletePath, PathEnd};
use crate::iteration::{Converged, DivergedReason, Newton};
use crate::operator::NonlinearOperator;
use crate::path::EquilibriumPath;

/// The initial guess for Newton's method, which comes from a coarser mesh if there is one.
#[derive(Default)]
pub enum InitialGuess<const N: usize> {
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
    /// Solves at the full load without continuation, for a caller that can try a shorter time step instead.
    pub fn solve_from(&mut self, guess: &[[f64; N]]) -> Result<Converged<N>, IncompletePath<N, S::Location>> {
        self.solve_at_load_factor(1.0, guess, false)
            .map_err(|reason| IncompletePath { path: EquilibriumPath::default(), end: PathEnd::Diverged(reason) })
    }

    /// Solves at the full load.
    pub fn solve(&mut self, initial_guess: InitialGuess<N>) -> Result<Converged<N>, IncompletePath<N, S::Location>> {
        let is_solved_on_coarser_mesh = matches!(initial_guess, InitialGuess::Solution { .. });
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
            // The load is then below any limit load of the whole body, and continuation would only end in the same zone.
            Err(reason @ DivergedReason::Unstable(_)) if is_solved_on_coarser_mesh => {
                Err(IncompletePath { path: EquilibriumPath::default(), end: PathEnd::Diverged(reason) })
            }
            Err(DivergedReason::Unstable(_)) => {
                self.follow_path(EquilibriumPath { is_inconclusive: true, ..EquilibriumPath::default() })
            }
            Err(_) => self.follow_path(EquilibriumPath::default()),
        }
    }
}
