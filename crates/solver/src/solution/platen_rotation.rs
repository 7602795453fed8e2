//! Rigid sides that tilt where they meet a plane of symmetry.
//!
//! A side that only a force loads turns freely. Its mirror image then turns the other way, as if the two were hinged.

use tipfield_algebra::vector::max_norm;
use tipfield_mesh::Face;
use tipfield_mesh::geometry::{Vector, bounds, distance, dot, length, minus, perpendicular_part, unit};
use tipfield_results::text::number;
use tipfield_results::{Code, Warning};

use super::Solution;
use crate::problem::{ConditionKind, PlacedCondition};

/// A tilt is notable if it moves the side by more than this share of the largest displacement.
const NOTABLE: f64 = 1e-3;
/// A side runs into a plane if the sine of the angle between them is above this.
const RUNS_INTO: f64 = 0.5;

impl Solution {
    pub(super) fn tilted_sides(&self) -> Vec<Warning> {
        if !self.hypothesis().allows_rotation() {
            return Vec::new();
        }
        let conditions = &self.equations.conditions;
        let mut warnings = Vec::new();
        for PlacedCondition { name, boundary_set: side, .. } in
            conditions.iter().filter(|placed| matches!(placed.kind, ConditionKind::Rigid(_)))
        {
            if conditions.iter().any(|placed| placed.name == *name && states_turn(&placed.kind)) {
                continue;
            }
            warnings.extend(self.tilt_of(&side.faces).map(|tilt| {
                Code::PlatenTilts.warning(format!(
                    "the rigid side `{name}` ends on rollers, and tilts toward them by {} radians; give `rotation: held` \
                     if they are a plane of symmetry, or `rotation: free` if they are a wall",
                    number(tilt, 3)
                ))
            }));
        }
        warnings
    }

    /// The largest notable angle by which some faces tilt toward rollers that they meet.
    fn tilt_of(&self, faces: &[Face]) -> Option<f64> {
        let mesh = self.mesh();
        let [low, high] = bounds(faces.iter().flat_map(|&face| mesh.face_corners(face)).map(|node| mesh.nodes()[node]));
        let least = NOTABLE * max_norm(&self.u) / distance(low, high);
        let mut tilt: f64 = 0.0;
        for &rollers in mesh.boundary().iter().filter(|face| self.slides(**face) && !faces.contains(face)) {
            let meets =
                |face: &&Face| mesh.face_corners(**face).any(|node| mesh.face_corners(rollers).any(|own| own == node));
            for &face in faces.iter().filter(meets) {
                let toward = perpendicular_part(mesh.normal(rollers), mesh.normal(face));
                if length(toward) > RUNS_INTO {
                    tilt = tilt.max(self.slope(face, unit(toward)).abs());
                }
            }
        }
        (tilt > least).then_some(tilt)
    }

    /// Whether supports hold a face along its normal, and let it move along itself.
    fn slides(&self, face: Face) -> bool {
        let (mesh, supports) = (self.mesh(), &self.equations.dirichlet);
        let is_set =
            |direction: Vector| mesh.face_nodes(face).all(|node| supports.prescribed_value(node, direction).is_some());
        let toward_corner = |node: usize| unit(minus(mesh.nodes()[node], mesh.face_centre(face)));
        is_set(mesh.normal(face)) && !mesh.face_corners(face).map(toward_corner).all(is_set)
    }

    /// The slope of a face's normal displacement along a direction that lies in it.
    fn slope(&self, face: Face, direction: Vector) -> f64 {
        let element = self.mesh().element(face.cell);
        let basis = element.shape.basis(element.shape.face_point(face.local, element.shape.face_centre_coordinates()));
        let map = element.map(&basis);
        let change = element.interpolate(&basis, &self.u).gradient.map(|own| dot(map.gradient(own), direction));
        dot(change, self.mesh().normal(face))
    }
}

/// Whether a condition shows that its side is meant to turn, or not to.
fn states_turn(kind: &ConditionKind) -> bool {
    match kind {
        ConditionKind::Rigid(rigidity) => rigidity.rotation.is_some() || rigidity.moment != [0.0; 3],
        ConditionKind::Displacement { value, .. } => !value.is_uniform(),
        _ => false,
    }
}
