//! The results along the crack fronts of a solid.

use tipfield_mesh::geometry::{Point, Vector};
use tipfield_results::Warning;

use super::accuracy_warning::AccuracyWarning;

#[derive(Clone, Debug, Default)]
pub struct Fronts {
    /// The fronts, ordered by their first points: from left to right, then from bottom to top, and then from back to
    /// front.
    pub all: Vec<Front>,
    /// Warnings about cracks or narrow notches that have no front, and about supports that keep a crack closed.
    pub warnings: Vec<Warning>,
}

/// A crack front: the curve at which a crack ends inside the body.
#[derive(Clone, Debug, Default)]
pub struct Front {
    /// The positions of the front's nodes, in order along it.
    pub line: Vec<Point>,
    pub is_closed: bool,
    /// Whether the mesh contains only one side of the crack, and symmetry gives the other.
    pub is_half: bool,
    /// The results at those corner nodes of the front around which a ring fits.
    pub points: Vec<FrontPoint>,
    /// Warnings that say why a part of the front has no K, or why its K may be inaccurate.
    pub warnings: Vec<Warning>,
}

/// The stress intensity factors and the J-integral at one corner node of a crack front.
#[derive(Clone, Debug)]
pub struct FrontPoint {
    pub at: Point,
    /// The arc length from the beginning of the front.
    pub distance: f64,
    /// The length of the part of the front that this point represents.
    pub length: f64,
    /// The radius of the tube around the front, within which the rings lie.
    pub radius: f64,
    /// The unit vector that points ahead of the front.
    pub ahead: Vector,
    /// The unit normal of the crack.
    pub normal: Vector,
    /// The stress intensity factors K_I, K_II and K_III, as their means over the rings.
    pub k: Option<[f64; 3]>,
    /// The J-integral, as its mean over the rings.
    pub j: f64,
    /// The spread of K_I, K_II, K_III and J: the maximum over the rings minus the minimum.
    pub spread: [f64; 4],
    /// The estimated size of the discretisation error in K_I, K_II, K_III and J.
    pub estimates: Option<[f64; 4]>,
    /// The reason why the values at this point may be inaccurate.
    pub accuracy_warning: Option<AccuracyWarning>,
}
