//! Detects a rigid boundary (a platen) that rotates where it meets a plane of symmetry.
//!
//! A rigid boundary that is loaded only by a force is free to rotate. Its mirror image then rotates in the opposite
//! direction, as if a hinge joined the two.

use tipfield_algebra::vector::max_norm;
use tipfield_mesh::Face;
use tipfield_mesh::geometry::{Vector, bounds, distance, dot, length, minus, perpendicular_part, unit};
use tipfield_results::text::number;
use tipfield_results::{Code, Warning};

use super::Solution;
use crate::problem::{ConditionKind, PlacedCondition};

/// A rotation is reported if it moves the boundary by more than this fraction of the largest displacement.
const REPORT_THRESHOLD: f64 = 1e-3;
/// A boundary meets a plane transversely if the sine of the angle between them is above this value.
const MIN_SINE: f64 = 0.5;

impl Solution {
    pub(super) fn platen_rotation_warnings(&self) -> Vec<Warning> {
        if !self.hypothesis().allows_rotation() {
            return Vec::new();
        }
        let conditions = &self.equations.conditions;
        let mut warnings = Vec::new();
        for PlacedCondition { name, boundary_set, .. } in
            conditions.iter().filter(|placed| matches!(placed.kind, ConditionKind::Rigid(_)))
        {
            if conditions.iter().any(|placed| placed.name == *name && specifies_rotation(&placed.kind)) {
                continue;
            }
            warnings.extend(self.rotation_toward_rollers(&boundary_set.faces).map(|angle| {
                Code::PlatenTilts.warning(format!(
                    "the rigid side `{name}` ends on rollers, and rotates toward them by {} radians; give \
                     `rotation: held` if they are a plane of symmetry, or `rotation: free` if they are a wall",
                    number(angle, 3)
                ))
            }));
        }
        warnings
    }

    /// The largest angle by which `faces` rotate toward rollers that they meet, if the angle is significant.
    fn rotation_toward_rollers(&self, faces: &[Face]) -> Option<f64> {
        let mesh = self.mesh();
        let [low, high] = bounds(faces.iter().flat_map(|&face| mesh.face_corners(face)).map(|node| mesh.nodes()[node]));
        let min_angle = REPORT_THRESHOLD * max_norm(&self.u) / distance(low, high);
        let mut angle: f64 = 0.0;
        for &rollers in mesh.boundary().iter().filter(|face| self.is_on_rollers(**face) && !faces.contains(face)) {
            let meets =
                |face: &&Face| mesh.face_corners(**face).any(|node| mesh.face_corners(rollers).any(|own| own == node));
            for &face in faces.iter().filter(meets) {
                let toward = perpendicular_part(mesh.normal(rollers), mesh.normal(face));
                if length(toward) > MIN_SINE {
                    angle = angle.max(self.normal_displacement_derivative(face, unit(toward)).abs());
                }
            }
        }
        (angle > min_angle).then_some(angle)
    }

    /// Whether a face is on rollers: its normal displacement is prescribed, and it is free to move tangentially.
    fn is_on_rollers(&self, face: Face) -> bool {
        let (mesh, dirichlet) = (self.mesh(), &self.equations.dirichlet);
        let is_prescribed =
            |direction: Vector| mesh.face_nodes(face).all(|node| dirichlet.prescribed_value(node, direction).is_some());
        let toward_corner = |node: usize| unit(minus(mesh.nodes()[node], mesh.face_centre(face)));
        is_prescribed(mesh.normal(face)) && !mesh.face_corners(face).map(toward_corner).all(is_prescribed)
    }

    /// The derivative of the normal displacement of a face, along a direction that is tangential to the face.
    fn normal_displacement_derivative(&self, face: Face, direction: Vector) -> f64 {
        let element = self.mesh().element(face.cell);
        let basis = element.shape.basis(element.shape.face_point(face.local, element.shape.face_centre_coordinates()));
        let map = element.map(&basis);
        let derivative = element.interpolate(&basis, &self.u).gradient.map(|own| dot(map.gradient(own), direction));
        dot(derivative, self.mesh().normal(face))
    }
}

/// Whether a condition shows that its boundary is intended to rotate, or intended not to rotate.
fn specifies_rotation(kind: &ConditionKind) -> bool {
    match kind {
        ConditionKind::Rigid(rigid) => rigid.rotation.is_some() || rigid.moment != [0.0; 3],
        ConditionKind::Displacement { value, .. } => !value.is_uniform(),
        _ => false,
    }
}
