//! The preconditioners of a [`LinearSolver`], for a matrix that is one diagonal block of a larger system.

use super::{
    LinearSolver, MAX_ITERATIONS_IN_SOLID, MAX_ITERATIONS_PER_DIGIT, Strategy, strategy_without_coarser_meshes,
};
use crate::uzawa::Uzawa;
use crate::{Factorisation, LinearError, Matrix, Preconditioner};

/// The iteration limit of the larger system with a factorisation, or with algebraic multigrid in the plane.
const MAX_ITERATIONS: usize = 200;
/// The iterations that the larger system may need before its residual begins to fall.
const START_ITERATIONS: f64 = 10.0;

impl<const N: usize> LinearSolver<N> {
    /// Builds the preconditioner of the current strategy, or of the first later one that exists for this matrix. The
    /// coarse levels and the factors of an earlier matrix are kept.
    pub(crate) fn prepare(&mut self, a: &Matrix<N>) -> Result<(), LinearError> {
        if self.strategy == Strategy::Multigrid {
            self.geometric = self.take_multigrid(a);
            self.is_outdated = false;
            if self.geometric.is_some() {
                return Ok(());
            }
            self.strategy = strategy_without_coarser_meshes(a.nodes());
        }
        let with_blocks = a.with_blocks();
        let a = with_blocks.as_ref().unwrap_or(a);
        if self.is_direct() {
            self.lu = None;
        }
        self.is_outdated = self.algebraic.is_some() || self.cholesky.is_some() || self.lu.is_some();
        if self.strategy == Strategy::Aggregation {
            self.algebraic = self.take_multigrid(a);
            if self.algebraic.is_none() {
                self.strategy = Strategy::Cholesky;
            }
        }
        if self.strategy == Strategy::Cholesky && self.cholesky.is_none() {
            match self.factor_symmetric_part(a) {
                Err(LinearError::Singular) => self.strategy = Strategy::Lu,
                factor => self.cholesky = Some(factor?),
            }
        }
        if self.strategy == Strategy::Lu && self.lu.is_none() {
            self.factorisations += 1;
            self.lu = Some(Factorisation::lu(a)?);
        }
        Ok(())
    }

    /// Computes x ≈ A⁻¹ b with the [prepared](Self::prepare) preconditioner.
    pub(crate) fn precondition(&mut self, a: &Matrix<N>, b: &[[f64; N]], x: &mut [[f64; N]]) {
        let prepared: Option<&mut dyn Preconditioner<N>> = match self.strategy {
            Strategy::Multigrid => self.geometric.as_mut().map(|multigrid| multigrid as _),
            Strategy::Aggregation => self.algebraic.as_mut().map(|multigrid| multigrid as _),
            Strategy::Cholesky => self.cholesky.as_mut().map(|factor| factor as _),
            Strategy::Lu => self.lu.as_mut().map(|factor| factor as _),
        };
        Uzawa::new(a, prepared.expect("a preconditioner is prepared before it is applied")).apply(b, x);
    }

    /// The iterations after which the larger system stagnates, if its residual must fall by this many `digits`.
    pub(crate) fn max_iterations_as_block(&self, digits: f64) -> usize {
        match self.strategy {
            Strategy::Multigrid => {
                MAX_ITERATIONS.min((START_ITERATIONS + MAX_ITERATIONS_PER_DIGIT * digits.max(0.0)) as usize)
            }
            Strategy::Aggregation if N == 3 && !self.is_outdated => MAX_ITERATIONS_IN_SOLID,
            _ => MAX_ITERATIONS,
        }
    }

    /// Lets the next assembly of an approximate matrix reuse its memory.
    pub(crate) fn release(&mut self, a: &Matrix<N>) {
        if let Some(multigrid) = &mut self.geometric {
            multigrid.release(a);
        }
    }

    /// Discards a preconditioner with which GMRES stagnated. Returns whether the next one will be different.
    pub(crate) fn escalate(&mut self, a: &Matrix<N>) -> bool {
        let was_exact = self.strategy == Strategy::Lu && !self.is_outdated;
        if !self.is_outdated {
            self.strategy = match self.strategy {
                Strategy::Multigrid => strategy_without_coarser_meshes(a.nodes()),
                Strategy::Aggregation => Strategy::Cholesky,
                Strategy::Cholesky | Strategy::Lu => Strategy::Lu,
            };
        }
        (self.algebraic, self.cholesky, self.lu) = (None, None, None);
        !was_exact
    }
}
