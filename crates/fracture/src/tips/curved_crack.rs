//! A crack that bends away from the line of its tip.
//!
//! The singular fields jump across that line, and the body parts along the crack instead. So between the two, each field
//! goes on past θ = ±π, where it has the other sign. Its stress then loads the crack's faces, which gives both integrals
//! a term along them:
//!
//! ```text
//! J gains ∫ W n₁ q ds,          I gains − ∫ (Sᵢⱼ nⱼ uᵢ,₁ − S:ε n₁) q ds
//! ```

use tipfield_mesh::geometry::{Pair, interpolate_linearly, xy};
use tipfield_mesh::{Face, Mesh};

use super::geometry::TipGeometry;

/// The crack is followed by this many chords along each face.
const CHORDS: usize = 16;

/// Points of the crack in the tip's frame, from the tip backward.
pub(super) struct CurvedCrack(Vec<Pair>);

impl CurvedCrack {
    /// `faces` are those within the tip's room, in order. There is no bend if they lie on the tip's line.
    pub fn of(mesh: &Mesh, tip: &TipGeometry, faces: &[Face]) -> Option<Self> {
        let crack_faces = Vec::from_iter(tip.left.iter().take_while(|face| faces.binary_search(face).is_ok()));
        let is_off_line = |node: usize| tip.offset(mesh.xy(node))[1].abs() > mesh.tolerance();
        if tip.is_half() || !crack_faces.iter().any(|face| mesh.face_nodes(**face).any(is_off_line)) {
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

    /// 1 if a point lies to the left of the crack, and −1 if to its right.
    pub fn side_of(&self, [x, y]: Pair) -> f64 {
        let next = self.0.partition_point(|point| point[0] > x).clamp(1, self.0.len() - 1);
        let [near, far] = [self.0[next - 1], self.0[next]];
        (y - interpolate_linearly(near, far, (x - near[0]) / (far[0] - near[0]))[1]).signum()
    }
}

/// The sign that carries a singular field on to a point, which lies on this side of the crack.
pub(super) fn sign_of_field([x, y]: Pair, side: f64) -> f64 {
    if x < 0.0 && side != 1f64.copysign(y) { -1.0 } else { 1.0 }
}
