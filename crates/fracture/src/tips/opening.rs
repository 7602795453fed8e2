//! The crack opening displacement: the jump in displacement between the two faces of a crack.

use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Pair, cross_z, distance, dot, minus, unit, xy};
use tipfield_solver::Solution;
use tipfield_solver::boundary_curve::{ALONG_Z, BoundaryCurve, Direction};

use super::geometry::TipGeometry;

/// Two nodes form a pair only if their separation is below this fraction of their distance from the tip.
const PAIRING_TOLERANCE: f64 = 0.02;
/// Two nodes form a pair only if their separation is below this fraction of the step from the previous pair.
const PAIRING_TOLERANCE_BY_STEP: f64 = 0.1;
/// Two directions count as parallel if the cosine of the angle between them is above this value.
const PARALLEL: f64 = 0.999;

/// The jump in displacement at one node of a crack.
#[derive(Clone, Copy, Debug, Default)]
pub struct Opening {
    pub at: Pair,
    /// The distance from the tip, along the crack.
    pub distance: f64,
    /// The jump normal to the crack. Where it is negative, the faces overlap.
    pub opening: f64,
    /// The jump along the crack, with the sign of K_II.
    pub sliding: f64,
    /// The jump along z, with the sign of K_III.
    pub tearing: f64,
}

/// The displacement jumps from a tip backward, as far as the two faces have nodes at the same positions.
pub(super) struct OpeningProfile {
    pub points: Vec<Opening>,
    /// Whether the last point is another tip.
    pub ends_at_tip: bool,
    /// The first point at which Dirichlet conditions keep the two faces from moving apart.
    pub constrained_at: Option<Pair>,
}

impl OpeningProfile {
    pub fn of(solution: &Solution, boundary: &BoundaryCurve, tip: &TipGeometry) -> Self {
        let mesh = solution.mesh();
        let mut left = tip.faces(boundary, Direction::Backward).flat_map(|face| mesh.face_nodes(face).rev().skip(1));
        let mut right = tip.faces(boundary, Direction::Forward).flat_map(|face| mesh.face_nodes(face).skip(1));
        let mut last = Opening { at: tip.at, ..Opening::default() };
        let mut profile = Self { points: vec![last], ends_at_tip: false, constrained_at: None };
        while !profile.ends_at_tip {
            // The tip of a half model lies on the line of symmetry, so it represents the missing face.
            let (left, right, node) = match (left.next(), right.next()) {
                (Some(left), Some(right)) => (left, right, left),
                (Some(left), None) if tip.is_half() => (left, tip.node, left),
                (None, Some(right)) if tip.is_half() => (tip.node, right, right),
                _ => break,
            };
            let at = mesh.xy(node);
            let step = distance(last.at, at);
            let ahead = unit(minus(last.at, at));
            let jump = xy(minus(solution.u[left], solution.u[right]));
            last = Opening { at, distance: last.distance + step, ..Opening::default() };
            if solution.hypothesis() == Hypothesis::AntiPlane {
                last.tearing = jump[0];
            } else {
                [last.opening, last.sliding] = [cross_z(ahead, jump), dot(ahead, jump)];
            }
            if tip.is_half() {
                if dot(ahead, tip.ahead) <= PARALLEL {
                    break;
                }
                // The mirror image has the opposite normal displacement, and the same sliding displacement.
                last = Opening { opening: 2.0 * last.opening, sliding: 0.0, tearing: 2.0 * last.tearing, ..last };
            } else {
                if distance(mesh.xy(right), at)
                    >= (PAIRING_TOLERANCE * last.distance).min(PAIRING_TOLERANCE_BY_STEP * step)
                {
                    break;
                }
                profile.ends_at_tip = left == right;
                if left != right && are_constrained_together(boundary, left, right, ahead) {
                    profile.constrained_at.get_or_insert(at);
                }
            }
            profile.points.push(last);
        }
        profile
    }

    /// The largest overlap of the faces. On a crack with two tips, only an overlap that belongs to this tip counts.
    pub fn overlap(&self) -> f64 {
        let length = self.points[self.points.len() - 1].distance;
        let near_count =
            self.points.iter().take_while(|point| !self.ends_at_tip || point.distance <= length / 2.0).count();
        let mut deepest = 0;
        for index in 0..near_count {
            if self.points[index].opening < self.points[deepest].opening {
                deepest = index;
            }
        }
        let deepens_beyond =
            self.points.get(deepest + 1).is_some_and(|next| next.opening < self.points[deepest].opening);
        if deepens_beyond && self.points[1].opening > 0.0 { 0.0 } else { -self.points[deepest].opening }
    }
}

/// Whether Dirichlet conditions keep a pair of nodes together. Rollers on a boundary that the crack meets do not.
fn are_constrained_together(boundary: &BoundaryCurve, left: usize, right: usize, ahead: Pair) -> bool {
    if boundary.hypothesis() == Hypothesis::AntiPlane {
        return boundary.have_equal_values(left, right, ALONG_Z);
    }
    let axes = [[1.0, 0.0], [0.0, 1.0]];
    let is_tied = |axis: usize| boundary.have_equal_values(left, right, axes[axis]);
    let is_across = |axis: usize| ahead[1 - axis].abs() > PARALLEL;
    (0..2).any(|axis| is_tied(axis) && (is_across(axis) || is_tied(1 - axis) || boundary.is_pinned(left, axes[axis])))
}
