//! What is known of one crack tip.

use tipfield_mesh::geometry::Pair;
use tipfield_results::Warning;

use super::cross_check::CrossCheck;
use super::intensity::Intensity;
use super::opening::Opening;

/// The values on one ring.
#[derive(Clone, Copy, Debug)]
pub struct Ring {
    /// Its outer radius.
    pub radius: f64,
    /// K_I, K_II and K_III.
    pub k: Option<[f64; 3]>,
    pub j: f64,
}

/// A crack tip.
#[derive(Clone, Debug)]
pub struct Tip {
    /// Its position.
    pub at: Pair,
    /// The unit vector that points ahead of it.
    pub direction: Pair,
    /// Whether the mesh holds one side of the crack, and symmetry the other.
    pub half_model: bool,
    /// Why it has no K, or why its K is not to be trusted. K is checked against J and against the crack's opening.
    pub warnings: Vec<Warning>,
    /// Why it has no K.
    pub withheld: Option<String>,
    pub rings: Vec<Ring>,
    pub opening: Vec<Opening>,
    /// How far its faces pass through each other.
    pub overlap: f64,
    pub cross_check: Option<CrossCheck>,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn spread(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
}

impl Tip {
    /// The mean over the rings around the tip. There is none if no ring fits between the tip and the boundary, or if
    /// the law has no single modulus at rest. [`Self::warnings`] then says which.
    pub fn intensity(&self) -> Option<Intensity> {
        self.over_rings(mean)
    }

    /// The largest value on any ring less the least.
    pub fn spread(&self) -> Option<Intensity> {
        self.over_rings(spread)
    }

    /// The mean of J over the rings. Any law has it, even one that has no K.
    pub fn j(&self) -> Option<f64> {
        self.each_ring(|ring| Some(ring.j)).map(|values| mean(&values))
    }

    pub fn spread_of_j(&self) -> Option<f64> {
        self.each_ring(|ring| Some(ring.j)).map(|values| spread(&values))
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
