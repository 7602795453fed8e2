//! The size of the discretisation error in K and J, from one mesh.
//!
//! The main part is the change of each value under the [correction](tipfield_solver::PerturbedSolution) of the solution.
//! That is nearly the same on all rings, so only one is used. The correction does not see the errors of the
//! integrals themselves, which show as a spread between the rings, and as a difference between K and J.
//!
//! The factors were chosen with the survey of `tipfield-survey`, which also measures how often the estimate holds.

use std::array::from_fn;
use std::f64::consts::TAU;

use tipfield_mesh::geometry::length;
use tipfield_solver::PerturbedSolution;

use crate::integrand::{Integrals, J, StressMoments};
use crate::rings::NONLINEARITY_FACTOR;

/// The factors of safety for linear and for quadratic elements. Patch recovery finds about 0.6 of the error of linear
/// cells at a tip, and about all of it for quadratic ones.
const SAFETY_FACTORS: [f64; 2] = [2.5, 2.0];
/// The error of a mode is at least this fraction of that of all modes, because its own terms may cancel by chance.
const MODE_COUPLING: f64 = 0.1;
/// The fraction of the difference between K and J that counts as an error of each.
const DIFFERENCE_FRACTION: f64 = 0.5;
/// Where K is nearly zero, this fraction of T √(2πr) takes its place, for the stress T on a ring of radius r.
const MIN_INTENSITY: f64 = 0.1;
/// The least relative error of a K whose only ring touches the cells at the tip. Nothing then shows the ring's own error.
const UNDER_RESOLVED_ERROR: f64 = 0.1;

/// What one mesh shows about the error of K_I, K_II, K_III and J at a tip, or at a point of a front.
pub(super) struct ErrorEvidence {
    /// The polynomial degree of the elements.
    pub order: usize,
    pub values: Integrals,
    pub spread: Integrals,
    /// The values on one ring, for the solution and for the perturbed solution.
    pub on_one_ring: [Integrals; 2],
    /// The effective modulus E′ of each mode, if K is defined.
    pub moduli: Option<[f64; 3]>,
    pub moments: StressMoments,
    pub radius: f64,
    /// Whether even the outermost ring touches the cells at the tip or the front.
    pub is_under_resolved: bool,
}

impl ErrorEvidence {
    /// The estimated size of each error, or `None` if one is not finite.
    pub fn estimates(&self) -> Option<Integrals> {
        let [before, after] = self.on_one_ring;
        let changes: Integrals = from_fn(|k| PerturbedSolution::error(before[k], after[k]).abs());
        let of_all_modes = length([changes[0], changes[1], changes[2]]);
        let of_integrals = self.moduli.map_or([0.0; 4], |moduli| self.errors_of_integrals(moduli));
        let mut estimates: Integrals = from_fn(|k| {
            let change = if k == J { changes[J] } else { changes[k].max(MODE_COUPLING * of_all_modes) };
            SAFETY_FACTORS[self.order - 1] * change + of_integrals[k]
        });
        let is_finite = changes.iter().chain(&estimates).all(|estimate| estimate.is_finite());
        if let Some(moduli) = self.moduli {
            // The errors of K bound that of J too. This bound is the smaller one under a large stress along the crack.
            let of_mode =
                |mode: usize| (2.0 * self.values[mode].abs() + estimates[mode]) * estimates[mode] / moduli[mode];
            estimates[J] =
                estimates[J].min((0..3).map(of_mode).sum::<f64>() + (self.values[J] - self.j_from_k(moduli)).abs());
        }
        if self.is_under_resolved {
            for (k, estimate) in estimates.iter_mut().enumerate() {
                *estimate = estimate.max(UNDER_RESOLVED_ERROR * self.values[k].abs() * if k == J { 2.0 } else { 1.0 });
            }
        }
        is_finite.then_some(estimates)
    }

    fn j_from_k(&self, moduli: [f64; 3]) -> f64 {
        (0..3).map(|mode| self.values[mode].powi(2) / moduli[mode]).sum()
    }

    /// The spread and the difference between K and J, without the part that a nonlinear law may explain.
    fn errors_of_integrals(&self, moduli: [f64; 3]) -> Integrals {
        let j_from_k = self.j_from_k(moduli);
        let from_stress = MIN_INTENSITY * self.moments.root_mean_square_stress() * (TAU * self.radius).sqrt();
        let intensity = (moduli[0] * j_from_k).sqrt().max(from_stress).max(f64::MIN_POSITIVE);
        let explained_in_k = NONLINEARITY_FACTOR * self.moments.nonlinearity() * intensity;
        let j_per_k = 2.0 * intensity / moduli[0];
        let difference = ((self.values[J] - j_from_k).abs() - j_per_k * explained_in_k).max(0.0);
        from_fn(|k| {
            if k == J {
                (self.spread[J] - j_per_k * explained_in_k).max(0.0) + DIFFERENCE_FRACTION * difference
            } else {
                let difference_in_k = if difference > 0.0 { difference / j_per_k } else { 0.0 };
                (self.spread[k] - explained_in_k).max(0.0)
                    + DIFFERENCE_FRACTION * difference_in_k * self.values[k].abs() / intensity
            }
        })
    }
}
