//! Crack tips, and how hard they are loaded.

mod front;
mod integral;
mod opening;
mod williams;

use front::Front;
pub use integral::Ring;
pub use opening::Opening;

use crate::{Point, Solution};

/// The stress intensity factors and the J integral.
///
/// They use the law's small-strain moduli. For a nonlinear law they depend on the path, and are only apparent values.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Intensity {
    /// K_I, which is negative where the faces pass through each other.
    pub k1: f64,
    /// K_II, in the right-handed frame whose first axis points ahead of the tip.
    pub k2: f64,
    /// The J integral.
    pub j: f64,
}

/// A crack tip.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tip {
    /// Its position.
    pub at: Point,
    /// The unit vector that points ahead of it.
    pub direction: Point,
    /// Whether the mesh holds one side of the crack, and symmetry the other.
    pub half_model: bool,
    #[doc(hidden)]
    pub rings: Vec<Ring>,
    /// Whether even the outermost ring touches the cells at the tip.
    #[doc(hidden)]
    pub crowded: bool,
    #[doc(hidden)]
    pub opening: Vec<Opening>,
}

impl Tip {
    /// The mean over the rings around the tip. There is none if no ring fits between the tip and the boundary.
    pub fn intensity(&self) -> Option<Intensity> {
        self.over_rings(|values| values.iter().sum::<f64>() / values.len() as f64)
    }

    /// The largest value on any ring less the least.
    pub fn spread(&self) -> Option<Intensity> {
        self.over_rings(|values| {
            values.iter().fold(f64::MIN, |a, b| a.max(*b)) - values.iter().fold(f64::MAX, |a, b| a.min(*b))
        })
    }

    fn over_rings(&self, reduce: impl Fn(&[f64]) -> f64) -> Option<Intensity> {
        let of = |pick: fn(&Intensity) -> f64| {
            reduce(&self.rings.iter().map(|ring| pick(&ring.intensity)).collect::<Vec<_>>())
        };
        (!self.rings.is_empty()).then(|| Intensity { k1: of(|i| i.k1), k2: of(|i| i.k2), j: of(|i| i.j) })
    }
}

impl Solution {
    /// Every crack tip, from left to right and then upward.
    pub fn tips(&self) -> Vec<Tip> {
        let tip = |front: Front| {
            let (rings, crowded) = integral::rings(self, &front);
            let opening = opening::profile(self, &front);
            Tip { at: front.at, direction: front.ahead, half_model: front.is_half(), rings, crowded, opening }
        };
        Front::find(&self.equations).into_iter().map(tip).collect()
    }

    /// The ends of cracks along the boundary that no line of symmetry continues, so that they have no K.
    #[doc(hidden)]
    pub fn unsupported_tips(&self) -> Vec<Point> {
        front::unsupported(&self.equations)
    }
}
