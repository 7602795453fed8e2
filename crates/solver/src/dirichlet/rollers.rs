//! A boundary on rollers, and the tolerances that define its corners and its flat parts.

use tipfield_mesh::Face;

use crate::problem::RollerShape;

/// The boundary has a corner where its direction changes by more than this angle, 30°. At a corner, each face
/// constrains the node separately.
pub const CORNER_ANGLE: f64 = std::f64::consts::PI / 6.0;
/// The tolerance for flatness. The nodes of a flat surface may deviate from its plane by this fraction of the width of
/// a face, if the round-off error of the mesh was not repaired. The nodes of a straight line may deviate from it by
/// this fraction of its length.
pub(super) const FLATNESS_TOLERANCE: f64 = 1e-4;

/// A boundary on rollers, which has a prescribed normal displacement.
pub(super) struct Rollers<'a> {
    pub name: &'a str,
    pub faces: &'a [Face],
    pub shape: Option<RollerShape>,
}
