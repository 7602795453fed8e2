//! Further steps, for an iterate whose residual is small in norm but not at every node.
//!
//! On a graded mesh the forces at a crack tip may be a billionth of the load. The norm then says nothing of the very
//! cells that hold the largest stress, so these steps are judged by the certificate's measures instead.

use tipfield_algebra::{LinearError, Solver, vector};

use super::iteration::{DivergedReason, Newton};
use super::timed;
use crate::nonlinear_operator::NonlinearOperator;

/// Steps go on until every measure of imbalance is below this, or rounding stops them.
pub(crate) const IMBALANCE_TOLERANCE: f64 = 1e-6;
const MAX_STEPS: usize = 10;
const MAX_HALVINGS: i32 = 3;
/// The relative accuracy of each linear solve.
const FORCING: f64 = 1e-3;
/// A step must leave no more than this share of the imbalance.
const PROGRESS: f64 = 0.9;

/// A displacement, and what was found of it apart from the iteration.
pub(crate) struct CheckedIterate<const N: usize, T> {
    pub u: Vec<[f64; N]>,
    pub imbalance: f64,
    pub findings: T,
}

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Adds the relative residual of each further iterate to `residuals`.
    pub fn polish<T>(
        &mut self,
        u: Vec<[f64; N]>,
        residuals: &mut Vec<f64>,
        audit: impl Fn(Vec<[f64; N]>) -> CheckedIterate<N, T>,
    ) -> Result<CheckedIterate<N, T>, LinearError> {
        // Further steps are rare, and the audit would otherwise raise the peak of memory.
        self.linear_solver.free_vectors();
        let mut best = timed(&mut self.statistics.certificate, || audit(u));
        for _ in 0..MAX_STEPS {
            if best.imbalance <= IMBALANCE_TOLERANCE {
                break;
            }
            let Some(better) = self.improve(&best, &audit)? else { break };
            best = better;
            if let Ok(iterate) = self.evaluate(best.u.clone(), 1.0, false) {
                residuals.push(self.convergence_criteria(&iterate, 1.0).relative(iterate.norm));
            }
        }
        Ok(best)
    }

    fn improve<T>(
        &mut self,
        from: &CheckedIterate<N, T>,
        audit: impl Fn(Vec<[f64; N]>) -> CheckedIterate<N, T>,
    ) -> Result<Option<CheckedIterate<N, T>>, LinearError> {
        let Ok(iterate) = self.evaluate(from.u.clone(), 1.0, true) else { return Ok(None) };
        let step = match self.step(&iterate, FORCING, 0.0) {
            Ok(step) => step,
            Err(DivergedReason::OutOfMemory) => return Err(LinearError::OutOfMemory),
            Err(_) => return Ok(None),
        };
        for halvings in 0..=MAX_HALVINGS {
            let mut u = from.u.clone();
            vector::add_scaled(&mut u, 0.5f64.powi(halvings), &step.change);
            let next = timed(&mut self.statistics.certificate, || audit(u));
            if next.imbalance <= PROGRESS * from.imbalance {
                return Ok(Some(next));
            }
        }
        Ok(None)
    }
}
