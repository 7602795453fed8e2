//! The corrector of the arc-length method (Riks, 1979). It finds one point of the equilibrium path, with the load
//! factor λ as an unknown.
//!
//! The point lies in the hyperplane through the predicted point that is normal to the secant direction w of the path:
//!
//! ```text
//! K a = −R,     K b = −∂R/∂λ,     δu = a + δλ b,     w·δu = 0
//! ```
//!
//! This system has a solution at a limit point too, where the Jacobian K alone is singular.

use tipfield_algebra::vector;

use crate::iterate::Iterate;
use crate::iteration::{DivergedReason, Newton};
use crate::operator::NonlinearOperator;

const MAX_STEPS: usize = 10;
const MAX_HALVINGS: i32 = 3;
/// The tolerance for the residual of a point on the path, relative to the external forces.
const RESIDUAL_TOLERANCE: f64 = 1e-6;
/// The forcing term: the relative tolerance of each linear solve.
const FORCING: f64 = 1e-4;

/// A point of the equilibrium path, or a prediction of one: a displacement with its load factor.
#[derive(Clone)]
pub struct EquilibriumPoint<const N: usize> {
    pub load_factor: f64,
    pub u: Vec<[f64; N]>,
    /// The norm of the loads and the reactions. It is zero in a point that is only predicted.
    pub force: f64,
}

impl<const N: usize> EquilibriumPoint<N> {
    /// Interpolates linearly between this point (t = 0) and `other` (t = 1). A larger `t` extrapolates.
    pub(crate) fn interpolate(&self, other: &Self, t: f64) -> Self {
        let mut u = self.u.clone();
        vector::add_scaled(&mut u, t, &self.secant_to(other));
        Self { load_factor: self.load_factor + t * (other.load_factor - self.load_factor), u, force: 0.0 }
    }

    /// The displacement of `other` minus the displacement of this point.
    pub(crate) fn secant_to(&self, other: &Self) -> Vec<[f64; N]> {
        let mut secant = other.u.clone();
        vector::add_scaled(&mut secant, -1.0, &self.u);
        secant
    }

    pub(crate) fn distance_to(&self, other: &Self) -> f64 {
        vector::norm(&self.secant_to(other))
    }
}

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Finds the equilibrium point in the hyperplane through `predicted` that is normal to `direction`.
    pub(crate) fn correct(
        &mut self,
        predicted: EquilibriumPoint<N>,
        direction: &[[f64; N]],
    ) -> Result<EquilibriumPoint<N>, DivergedReason<S::Location>> {
        self.load_step(|newton| {
            let mut load_factor = predicted.load_factor;
            let mut iterate = newton.evaluate_with_dirichlet_values(predicted.u, load_factor)?;
            for _ in 0..MAX_STEPS {
                let force = newton.operator.external_force_norm(load_factor, &iterate.reactions);
                let round_off = newton.convergence_criteria(&iterate, load_factor).round_off();
                if iterate.norm <= (RESIDUAL_TOLERANCE * force).max(round_off) {
                    return Ok(EquilibriumPoint { load_factor, u: iterate.u, force });
                }
                iterate = newton.corrector_step(&iterate, &mut load_factor, direction)?;
            }
            Err(DivergedReason::NoDescent)
        })
    }

    fn evaluate_with_dirichlet_values(
        &mut self,
        mut u: Vec<[f64; N]>,
        load_factor: f64,
    ) -> Result<Iterate<N>, DivergedReason<S::Location>> {
        self.impose_dirichlet_values(&mut u, load_factor);
        self.evaluate(u, load_factor, true).map_err(DivergedReason::OutsideDomain)
    }

    /// Takes one damped Newton step within the hyperplane, and updates `load_factor`.
    fn corrector_step(
        &mut self,
        iterate: &Iterate<N>,
        load_factor: &mut f64,
        direction: &[[f64; N]],
    ) -> Result<Iterate<N>, DivergedReason<S::Location>> {
        // The residual is linear in the load factor, so a difference gives its derivative.
        let doubled =
            self.evaluate(iterate.u.clone(), 2.0 * *load_factor, false).map_err(DivergedReason::OutsideDomain)?;
        let mut correction = self.step(iterate, FORCING, 0.0)?.correction;
        let load_correction = self.step_with_same_jacobian(&iterate.subtract_from(doubled), FORCING)?.correction;
        let relative_load_increment = -vector::dot(direction, &correction) / vector::dot(direction, &load_correction);
        vector::add_scaled(&mut correction, relative_load_increment, &load_correction);

        let mut reason = DivergedReason::NoDescent;
        for halvings in 0..=MAX_HALVINGS {
            let step_length = 0.5f64.powi(halvings);
            let next_load_factor = *load_factor * (1.0 + step_length * relative_load_increment);
            let mut u = iterate.u.clone();
            vector::add_scaled(&mut u, step_length, &correction);
            match self.evaluate_with_dirichlet_values(u, next_load_factor) {
                Ok(next) if next.norm < iterate.norm && next_load_factor > 0.0 => {
                    *load_factor = next_load_factor;
                    return Ok(next);
                }
                Ok(_) => reason = DivergedReason::NoDescent,
                Err(outside) => reason = outside,
            }
        }
        Err(reason)
    }
}
