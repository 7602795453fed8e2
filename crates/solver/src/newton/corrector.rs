//! Finding one point of the path of equilibrium, with the load factor λ as an unknown (Riks, 1979).
//!
//! The point is sought in the plane through a predicted one that is normal to the way the path has been going, w:
//!
//! ```text
//! K a = −R,     K b = −∂R/∂λ,     δu = a + δλ b,     w·δu = 0
//! ```
//!
//! That has a solution at a limit load too, where K alone is singular.

use tipfield_algebra::vector;

use super::iteration::{DivergedReason, Iterate, Newton};
use crate::nonlinear_operator::NonlinearOperator;

const MAX_STEPS: usize = 10;
const MAX_HALVINGS: i32 = 3;
/// The residual of a point on the path, as a share of the forces that act.
const ON_PATH: f64 = 1e-6;
/// The relative accuracy of each linear solve.
const FORCING: f64 = 1e-4;

/// A displacement under a load factor.
#[derive(Clone)]
pub struct EquilibriumPoint<const N: usize> {
    pub load_factor: f64,
    pub u: Vec<[f64; N]>,
    /// The norm of the loads and the reactions, once it is solved.
    pub force: f64,
}

impl<const N: usize> EquilibriumPoint<N> {
    /// The point a share `t` of the way to `other`.
    pub(super) fn toward(&self, other: &Self, t: f64) -> Self {
        let mut u = self.u.clone();
        vector::add_scaled(&mut u, t, &self.way_to(other));
        Self { load_factor: self.load_factor + t * (other.load_factor - self.load_factor), u, force: 0.0 }
    }

    pub(super) fn way_to(&self, other: &Self) -> Vec<[f64; N]> {
        let mut way = other.u.clone();
        vector::add_scaled(&mut way, -1.0, &self.u);
        way
    }

    pub(super) fn distance_to(&self, other: &Self) -> f64 {
        vector::norm(&self.way_to(other))
    }
}

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    pub(super) fn correct(
        &mut self,
        predicted: EquilibriumPoint<N>,
        way: &[[f64; N]],
    ) -> Result<EquilibriumPoint<N>, DivergedReason<S::Location>> {
        self.counted(|newton| {
            let mut load_factor = predicted.load_factor;
            let mut iterate = newton.evaluate_imposed(predicted.u, load_factor)?;
            for _ in 0..MAX_STEPS {
                let force = newton.operator.external_force_norm(load_factor, &iterate.reactions);
                if iterate.norm <= ON_PATH * force {
                    return Ok(EquilibriumPoint { load_factor, u: iterate.u, force });
                }
                iterate = newton.step_in_plane(&iterate, &mut load_factor, way)?;
            }
            Err(DivergedReason::NoDescent)
        })
    }

    fn evaluate_imposed(
        &mut self,
        mut u: Vec<[f64; N]>,
        load_factor: f64,
    ) -> Result<Iterate<N>, DivergedReason<S::Location>> {
        self.impose(&mut u, load_factor);
        self.evaluate(u, load_factor, true).map_err(DivergedReason::OutsideDomain)
    }

    /// Takes one damped step, and changes `load_factor` to match.
    fn step_in_plane(
        &mut self,
        iterate: &Iterate<N>,
        load_factor: &mut f64,
        way: &[[f64; N]],
    ) -> Result<Iterate<N>, DivergedReason<S::Location>> {
        // The residual is linear in the load factor, so a difference gives its derivative.
        let doubled =
            self.evaluate(iterate.u.clone(), 2.0 * *load_factor, false).map_err(DivergedReason::OutsideDomain)?;
        let mut change = self.step(iterate, FORCING, 0.0)?.change;
        let by_doubling = self.step_again(&iterate.shortfall_to(doubled), FORCING)?.change;
        let growth = -vector::dot(way, &change) / vector::dot(way, &by_doubling);
        vector::add_scaled(&mut change, growth, &by_doubling);

        let mut stall = DivergedReason::NoDescent;
        for halvings in 0..=MAX_HALVINGS {
            let length = 0.5f64.powi(halvings);
            let next_load_factor = *load_factor * (1.0 + length * growth);
            let mut u = iterate.u.clone();
            vector::add_scaled(&mut u, length, &change);
            match self.evaluate_imposed(u, next_load_factor) {
                Ok(next) if next.norm < iterate.norm && next_load_factor > 0.0 => {
                    *load_factor = next_load_factor;
                    return Ok(next);
                }
                Ok(_) => stall = DivergedReason::NoDescent,
                Err(outside) => stall = outside,
            }
        }
        Err(stall)
    }
}
