//! The points at which the stress may be singular: crack tips, and the roots of sharp notches.
//!
//! ```text
//!     ╲   body   θ > 0
//!      ╲
//!       ●────────► ahead, θ = 0
//!      ╱
//!     ╱          θ < 0
//! ```

use std::f64::consts::PI;
use std::ops::Range;

use tipfield_mesh::geometry::{Pair, cross_z, distance, distance_to_segment, dot, left_normal, length, minus};
use tipfield_solver::boundary_curve::{BoundaryCurve, Direction, STRAIGHT_ANGLE};

use super::geometry::TipGeometry;

/// A corner at which the body fills less than this, 225°, is too weakly singular to measure.
const LEAST_NOTCH: f64 = 1.25 * PI;

/// The body around such a point, out to where its faces end.
pub(super) struct Wedge {
    pub at: Pair,
    ahead: Pair,
    /// The angles from `ahead` that the mesh fills.
    pub angles: Range<f64>,
    /// The angle that the body fills, with the other half of a half model.
    pub whole_angle: f64,
    /// The distance to the nearest other part of the boundary, or other such point.
    pub room: f64,
}

impl Wedge {
    /// Those of the tips in their order, and then those of the notches.
    pub fn find(outline: &BoundaryCurve) -> [Vec<Self>; 2] {
        let tips: Vec<usize> = TipGeometry::find(outline).iter().map(|front| front.node).collect();
        let is_notch = |node: &usize| !tips.contains(node) && whole_angle(outline, *node) > LEAST_NOTCH;
        let mut notches: Vec<usize> = outline.nodes().into_iter().filter(is_notch).collect();
        let place = |node: &usize| outline.mesh.xy(*node);
        notches.sort_by(|a, b| place(a)[0].total_cmp(&place(b)[0]).then(place(a)[1].total_cmp(&place(b)[1])));
        let all = [tips.as_slice(), &notches].concat();
        [tips, notches].map(|nodes| nodes.into_iter().filter_map(|node| Self::at(outline, node, &all)).collect())
    }

    fn at(outline: &BoundaryCurve, node: usize, singular: &[usize]) -> Option<Self> {
        let at = outline.mesh.xy(node);
        let angle = outline.angle(node);
        // The body lies anticlockwise of the face that leaves the node.
        let first = match mirrored_way(outline, node) {
            None => -angle / 2.0,
            Some(Direction::Forward) => 0.0,
            Some(Direction::Backward) => -angle,
        };
        let along = |way: Direction| Some(outline.toward_near_end(outline.next(node, way)?, way).map(|x| -x));
        let faces = [along(Direction::Forward)?, along(Direction::Backward)?];

        let is_on_face = |point: Pair, face: Pair| {
            let offset = minus(point, at);
            dot(face, offset) >= 0.0 && cross_z(face, offset).abs() <= STRAIGHT_ANGLE * length(offset)
        };
        let mut room = outline.mesh.diameter();
        for &face in outline.mesh.boundary() {
            let [a, b] = outline.mesh.end_points(face);
            if !faces.iter().any(|&own| is_on_face(a, own) && is_on_face(b, own)) {
                room = room.min(distance_to_segment(at, a, b));
            }
        }
        for &other in singular.iter().filter(|&&other| other != node) {
            room = room.min(distance(at, outline.mesh.xy(other)));
        }
        let whole_angle = whole_angle(outline, node);
        Some(Self { at, ahead: turned(faces[0], -first), angles: first..first + angle, whole_angle, room })
    }

    pub fn point(&self, radius: f64, angle: f64) -> Pair {
        let direction = turned(self.ahead, angle);
        [self.at[0] + radius * direction[0], self.at[1] + radius * direction[1]]
    }
}

fn turned(vector: Pair, angle: f64) -> Pair {
    let (sin, cos) = angle.sin_cos();
    [0, 1].map(|i| cos * vector[i] + sin * left_normal(vector)[i])
}

/// The way in which a line of symmetry leads from a node, if a free face leads the other way.
fn mirrored_way(outline: &BoundaryCurve, node: usize) -> Option<Direction> {
    for (way, other_way) in [(Direction::Forward, Direction::Backward), (Direction::Backward, Direction::Forward)] {
        let is_other_free = !outline.is_constrained(outline.far_end(outline.next(node, other_way)?, other_way));
        if is_other_free && outline.may_end_crack(outline.next(node, way)?) {
            return Some(way);
        }
    }
    None
}

fn whole_angle(outline: &BoundaryCurve, node: usize) -> f64 {
    outline.angle(node) * if mirrored_way(outline, node).is_some() { 2.0 } else { 1.0 }
}
