//! The results at one crack tip.

use tipfield_mesh::geometry::Pair;
use tipfield_results::Warning;

use super::cross_check::CrossCheck;
use super::intensity::Intensity;
use super::opening::Opening;
use crate::measured::{Measured, spread};
use tipfield_algebra::dense::mean;

/// The stress intensity factors and the J-integral from one ring (an annular integration domain).
#[derive(Clone, Copy, Debug)]
pub struct Ring {
    /// The outer radius of the ring.
    pub radius: f64,
    /// K_I, K_II and K_III, or `None` if the material at the tip has no moduli that define them.
    pub k: Option<[f64; 3]>,
    pub j: f64,
    /// The uniform part of T₁₁ − T₂₂ at the tip.
    pub(super) stress_difference: Option<f64>,
}

impl Ring {
    /// K_I, K_II, K_III and J. A K that is not defined is zero.
    pub(super) fn values(&self) -> [f64; 4] {
        let [k1, k2, k3] = self.k.unwrap_or_default();
        [k1, k2, k3, self.j]
    }
}

/// A crack tip of a plane body, with its results.
#[derive(Clone, Debug)]
pub struct Tip {
    /// The position of the tip.
    pub at: Pair,
    /// The unit vector that points ahead of the tip.
    pub direction: Pair,
    /// Whether the mesh contains only one side of the crack, and symmetry gives the other.
    pub half_model: bool,
    /// Warnings that say why the tip has no K, or why its K may be inaccurate. K is checked against J and against the
    /// crack opening displacement.
    pub warnings: Vec<Warning>,
    /// The reason why the tip has no K.
    pub withheld: Option<String>,
    pub rings: Vec<Ring>,
    /// Whether the tip has K, and lies within one isotropic material.
    pub is_isotropic: bool,
    /// Whether the faces at the tip stick, and keep the slip of an earlier step.
    pub has_locked_slip: bool,
    /// The T-stress, or the reason why there is none.
    pub t_stress: Result<Measured, &'static str>,
    /// The oscillation index ε, if the crack lies on a material interface. K_I + i K_II is then its complex K.
    pub oscillation_index: Option<f64>,
    /// The estimated size of the discretisation error in K_I, K_II, K_III and J.
    pub estimates: Option<[f64; 4]>,
    pub opening: Vec<Opening>,
    /// The largest depth by which the crack faces overlap.
    pub overlap: f64,
    pub cross_check: Option<CrossCheck>,
}

impl Tip {
    /// The stress intensity factors and the J-integral, as their means over the rings. Returns `None` if no ring fits
    /// around the tip, or if the law has no unique modulus in its stress-free state. [`Self::warnings`] gives the
    /// reason.
    pub fn intensity(&self) -> Option<Intensity> {
        self.over_rings(mean)
    }

    /// The spread of each value of [`Self::intensity`]: its maximum over the rings minus its minimum.
    pub fn spread(&self) -> Option<Intensity> {
        self.over_rings(spread)
    }

    /// The J-integral, as its mean over the rings. J exists for every law, even for a law that has no K.
    pub fn j(&self) -> Option<f64> {
        self.each_ring(|ring| Some(ring.j)).map(|values| mean(&values))
    }

    pub fn spread_of_j(&self) -> Option<f64> {
        self.each_ring(|ring| Some(ring.j)).map(|values| spread(&values))
    }

    /// A function of K_I, K_II, K_III and J, with its spread over the rings and with the error that theirs imply.
    pub fn measure(&self, function: impl Fn([f64; 4]) -> f64) -> Measured {
        let [values, _] = self.means_and_spreads();
        let value = function(values);
        let change = |k: usize, step: f64| {
            let mut changed = values;
            changed[k] += step;
            (function(changed) - value).abs()
        };
        let estimate =
            self.estimates.map(|errors| (0..4).map(|k| change(k, errors[k]).max(change(k, -errors[k]))).sum());
        let on_rings = Vec::from_iter(self.rings.iter().map(|ring| function(ring.values())));
        Measured { value, spread: spread(&on_rings), estimate }
    }

    /// The means over the rings of K_I, K_II, K_III and J, and their spreads. A K that is not defined is zero.
    pub(super) fn means_and_spreads(&self) -> [[f64; 4]; 2] {
        let on_rings = |k: usize| Vec::from_iter(self.rings.iter().map(|ring| ring.values()[k]));
        [mean, spread].map(|reduce| std::array::from_fn(|k| reduce(&on_rings(k))))
    }

    fn over_rings(&self, reduce: fn(&[f64]) -> f64) -> Option<Intensity> {
        Some(Intensity {
            k1: reduce(&self.each_ring(|ring| Some(ring.k?[0]))?),
            k2: reduce(&self.each_ring(|ring| Some(ring.k?[1]))?),
            k3: reduce(&self.each_ring(|ring| Some(ring.k?[2]))?),
            j: reduce(&self.each_ring(|ring| Some(ring.j))?),
        })
    }

    fn each_ring(&self, value: fn(&Ring) -> Option<f64>) -> Option<Vec<f64>> {
        if self.rings.is_empty() { None } else { self.rings.iter().map(value).collect() }
    }
}
