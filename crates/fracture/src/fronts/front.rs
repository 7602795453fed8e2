//! What is known of the fronts of a solid.

use tipfield_mesh::geometry::{Point, Vector};
use tipfield_results::Warning;

#[derive(Clone, Debug, Default)]
pub struct Fronts {
    /// In the order of their beginnings: from left to right, then upward, and then from back to front.
    pub all: Vec<Front>,
    /// Why a crack or a narrow notch has no front among them, and what holds a crack shut.
    pub warnings: Vec<Warning>,
}

/// The line at which a crack ends within the body.
#[derive(Clone, Debug, Default)]
pub struct Front {
    /// Its nodes, in order.
    pub line: Vec<Point>,
    pub is_closed: bool,
    /// Whether the mesh holds one side of the crack, and symmetry the other.
    pub is_half: bool,
    /// Those corners of cells along it that have room for a ring.
    pub points: Vec<FrontPoint>,
    /// Why some of it has no K, or a K that is not to be trusted.
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
pub struct FrontPoint {
    pub at: Point,
    /// From the front's beginning.
    pub distance: f64,
    /// The length of front that it stands for.
    pub length: f64,
    /// Unit vectors that point ahead of the front, and across the crack.
    pub ahead: Vector,
    pub normal: Vector,
    /// K_I, K_II and K_III, and J, as means over the rings.
    pub k: Option<[f64; 3]>,
    pub j: f64,
    /// The largest value on any ring less the least, for each K and for J.
    pub spread: [f64; 4],
    /// Why it is not to be trusted.
    pub accuracy_warning: Option<&'static str>,
}
