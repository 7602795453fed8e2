//! A crack that curves away from the tangent line at its tip.
//!
//! The auxiliary fields are discontinuous across the tangent line, but the body is cut along the crack. So between the
//! line and the crack, each field is continued past θ = ±π, where it has the opposite sign. Its stress then has a
//! traction on the crack faces, which gives both integrals a term along them:
//!
//! ```text
//! J gains ∫ W n₁ q ds,          I gains − ∫ (Sᵢⱼ nⱼ uᵢ,₁ − S:ε n₁) q ds
//! ```

use tipfield_mesh::geometry::{Pair, interpolate_linearly, xy};
use tipfield_mesh::{Face, Mesh};

use super::geometry::TipGeometry;

/// The number of chords that approximate each face of the crack.
const CHORDS: usize = 16;

/// The shape of a curved crack, as points in the tip's frame, ordered from the tip backward.
pub(super) struct CurvedCrack(Vec<Pair>);

impl CurvedCrack {
    /// The shape of the crack along `crack_faces`, which are its left faces from the tip backward. Returns `None` if
    /// they lie on the tangent line at the tip, or in a half model.
    pub fn of(mesh: &Mesh, tip: &TipGeometry, crack_faces: &[Face]) -> Option<Self> {
        let is_off_line = |node: usize| tip.offset(mesh.xy(node))[1].abs() > mesh.tolerance();
        if tip.is_half() || !crack_faces.iter().any(|face| mesh.face_nodes(*face).any(is_off_line)) {
            return None;
        }
        let mut points = vec![[0.0; 2]];
        for face in crack_faces {
            let element = mesh.element(face.cell);
            // The left face runs toward the tip.
            for t in (0..CHORDS).rev().map(|step| step as f64 / CHORDS as f64) {
                points.push(tip.offset(xy(element.position(element.point_on_edge(face.local, t).reference))));
            }
        }
        Some(Self(points))
    }

    /// The side of the crack on which a point lies: 1 for the left, and −1 for the right.
    pub fn side_of(&self, [x, y]: Pair) -> f64 {
        let next = self.0.partition_point(|point| point[0] > x).clamp(1, self.0.len() - 1);
        let [near, far] = [self.0[next - 1], self.0[next]];
        (y - interpolate_linearly(near, far, (x - near[0]) / (far[0] - near[0]))[1]).signum()
    }
}

/// The sign that continues an auxiliary field to a point on the given `side` of the crack.
pub(super) fn sign_of_field([x, y]: Pair, side: f64) -> f64 {
    if x < 0.0 && side != 1f64.copysign(y) { -1.0 } else { 1.0 }
}
