//! Further Newton steps, for an iterate whose residual is small in norm but not at every node.
//!
//! On a graded mesh, the forces at a crack tip may be a billionth of the load. The norm then does not detect an error
//! in the cells with the largest stress. So the convergence criteria of these steps are the equilibrium errors of the
//! certificate.

use tipfield_algebra::{LinearError, Solver, vector};

use crate::iteration::{DivergedReason, Newton};
use crate::operator::NonlinearOperator;
use crate::timed;

/// The steps continue until every equilibrium error is below this tolerance, or until round-off error prevents
/// progress.
pub const EQUILIBRIUM_TOLERANCE: f64 = 1e-6;
const MAX_STEPS: usize = 10;
const MAX_HALVINGS: i32 = 3;
/// The forcing term: the relative tolerance of each linear solve.
const FORCING: f64 = 1e-3;
/// A step must reduce the equilibrium error to this fraction, or below.
const REQUIRED_REDUCTION: f64 = 0.9;

/// An iterate, with the result of an equilibrium check that is independent of Newton's method.
pub struct CheckedIterate<const N: usize, T> {
    pub u: Vec<[f64; N]>,
    /// The largest relative equilibrium error that the check found.
    pub equilibrium_error: f64,
    pub details: T,
}

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Takes Newton steps from `u` until `check` finds equilibrium at every node, or no step makes progress. Appends
    /// the relative residual of each further iterate to `residuals`.
    pub fn reduce_nodal_residuals<T>(
        &mut self,
        u: Vec<[f64; N]>,
        residuals: &mut Vec<f64>,
        check: impl Fn(Vec<[f64; N]>) -> CheckedIterate<N, T>,
    ) -> Result<CheckedIterate<N, T>, LinearError> {
        // Further steps are rare, and the check would otherwise increase the peak memory use.
        self.linear_solver.free_vectors();
        let mut best = timed(&mut self.statistics.certificate, || check(u));
        // In a very stiff region, no step can remove the residual that round-off error leaves.
        if self.operator.stiffness_contrast() > 1.0
            && residuals.last().is_some_and(|last| *last > EQUILIBRIUM_TOLERANCE)
        {
            return Ok(best);
        }
        for _ in 0..MAX_STEPS {
            if best.equilibrium_error <= EQUILIBRIUM_TOLERANCE {
                break;
            }
            let Some(better) = self.improve(&best, &check)? else { break };
            best = better;
            if let Ok(iterate) = self.evaluate(best.u.clone(), 1.0, false) {
                residuals.push(self.convergence_criteria(&iterate, 1.0).relative(iterate.norm));
            }
        }
        Ok(best)
    }

    fn improve<T>(
        &mut self,
        current: &CheckedIterate<N, T>,
        check: impl Fn(Vec<[f64; N]>) -> CheckedIterate<N, T>,
    ) -> Result<Option<CheckedIterate<N, T>>, LinearError> {
        let Ok(iterate) = self.evaluate(current.u.clone(), 1.0, true) else { return Ok(None) };
        let step = match self.step(&iterate, FORCING, 0.0) {
            Ok(step) => step,
            Err(DivergedReason::OutOfMemory) => return Err(LinearError::OutOfMemory),
            Err(_) => return Ok(None),
        };
        for halvings in 0..=MAX_HALVINGS {
            let mut u = current.u.clone();
            vector::add_scaled(&mut u, 0.5f64.powi(halvings), &step.correction);
            let next = timed(&mut self.statistics.certificate, || check(u));
            if next.equilibrium_error <= REQUIRED_REDUCTION * current.equilibrium_error {
                return Ok(Some(next));
            }
        }
        Ok(None)
    }
}
