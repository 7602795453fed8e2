//! Finds the pairs of boundary faces of a plane body that can come into contact.

use std::collections::BTreeSet;

use tipfield_mesh::geometry::{Pair, cross_z, distance, dot, in_plane, interpolate_linearly, left_normal, minus, xy};
use tipfield_mesh::{Face, Mesh};

use crate::ProblemError;
use crate::boundary_curve::{BoundaryCurve, Direction, STRAIGHT_ANGLE};
use crate::contact::unmatched_faces;

/// A face can touch another face if the gap at its midpoint is within this fraction of its length.
const MAX_RELATIVE_GAP: f64 = 0.05;
/// Two faces are antiparallel if the cosine of their angle is below this value.
const ANTIPARALLEL_COSINE: f64 = -0.95;
/// The direction along which faces are sorted in the search for neighbours. Few boundaries are normal to it.
const SWEEP_DIRECTION: Pair = [0.8, 0.6];

/// One edge of a crack. Its orientation is that of its left face, which has its cell on the left.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub left: Face,
    pub right: Counterpart,
}

#[derive(Clone, Copy)]
pub(super) enum Counterpart {
    Face(Face),
    /// The line of symmetry of a half model, with its prescribed displacement toward the left.
    SymmetryLine(f64),
}

impl Segment {
    /// The segment with the opposite orientation. A segment on a line of symmetry cannot be reversed.
    pub fn reversed(self) -> Option<Self> {
        let Counterpart::Face(right) = self.right else { return None };
        Some(Self { left: right, right: Counterpart::Face(self.left) })
    }
}

/// Finds the segments of all cracks. Each segment is listed once.
pub(super) fn segments(curve: &BoundaryCurve) -> Result<Vec<Segment>, ProblemError> {
    let mesh = curve.mesh;
    let mut segments = Vec::new();
    let mut matched = BTreeSet::new();
    let neighbours = antiparallel_face_pairs(mesh);
    for &[left, right] in neighbours.iter().filter(|[left, right]| nodes_coincide(mesh, *left, *right)) {
        matched.extend([left, right]);
        segments.push(Segment { left, right: Counterpart::Face(right) });
    }
    for &[first, second] in neighbours.iter().filter(|pair| pair.iter().all(|face| !matched.contains(face))) {
        if is_beside(mesh, first, second) || is_beside(mesh, second, first) {
            let [from, to] = mesh.end_points(first);
            return Err(unmatched_faces(mesh, in_plane(interpolate_linearly(from, to, 0.5))));
        }
    }
    segments.extend(half_model_segments(curve));
    Ok(segments)
}

/// The pairs of boundary faces that are antiparallel and near each other.
fn antiparallel_face_pairs(mesh: &Mesh) -> Vec<[Face; 2]> {
    struct BoundingCircle {
        face: Face,
        middle: Pair,
        direction: Pair,
        radius: f64,
    }
    let circle = |&face: &Face| {
        let [from, to] = mesh.end_points(face);
        let radius = (0.5 + MAX_RELATIVE_GAP) * distance(from, to);
        BoundingCircle {
            face,
            middle: interpolate_linearly(from, to, 0.5),
            direction: mesh.face_direction(face),
            radius,
        }
    };
    let sweep_start = |circle: &BoundingCircle| dot(circle.middle, SWEEP_DIRECTION) - circle.radius;
    let mut circles: Vec<BoundingCircle> = mesh.boundary().iter().map(circle).collect();
    circles.sort_by(|a, b| sweep_start(a).total_cmp(&sweep_start(b)));
    let mut pairs = Vec::new();
    for (index, first) in circles.iter().enumerate() {
        for second in
            circles[index + 1..].iter().take_while(|next| sweep_start(next) <= sweep_start(first) + 2.0 * first.radius)
        {
            let is_near = distance(first.middle, second.middle) <= first.radius + second.radius;
            if is_near && dot(first.direction, second.direction) < ANTIPARALLEL_COSINE {
                pairs.push([first.face.min(second.face), first.face.max(second.face)]);
            }
        }
    }
    pairs.sort_unstable();
    pairs
}

fn nodes_coincide(mesh: &Mesh, left: Face, right: Face) -> bool {
    let is_same = |(a, b): (usize, usize)| distance(mesh.nodes()[a], mesh.nodes()[b]) <= mesh.tolerance_at(left);
    mesh.face_nodes(left).zip(mesh.face_nodes(right).rev()).all(is_same)
}

/// Whether the midpoint of `face` lies next to `other`, with no cell between the two faces.
fn is_beside(mesh: &Mesh, face: Face, other: Face) -> bool {
    let [own_from, own_to] = mesh.end_points(face);
    let [from, to] = mesh.end_points(other);
    let direction = mesh.face_direction(other);
    let offset = |point: Pair| cross_z(direction, minus(point, from));
    let middle = interpolate_linearly(own_from, own_to, 0.5);
    let along = dot(direction, minus(middle, from)) / distance(from, to);
    let centre = |face: Face| xy(mesh.element(face.cell).centre());
    let are_back_to_back = offset(centre(face)) < offset(middle).min(0.0);
    (0.0..=1.0).contains(&along)
        && offset(middle).abs() <= MAX_RELATIVE_GAP * distance(own_from, own_to)
        && are_back_to_back
}

/// The crack segments of half models: the faces from each tip onward, as far as they lie on its line of symmetry.
fn half_model_segments(curve: &BoundaryCurve) -> Vec<Segment> {
    let mesh = curve.mesh;
    let mut segments: Vec<Segment> = Vec::new();
    let mut seen = BTreeSet::new();
    for tip in curve.nodes() {
        let Some(&[direction]) = curve.crack_face_directions(tip) else { continue };
        let Some(first) = curve.next(tip, direction) else { continue };
        let toward_tip = curve.tangent_at_near_end(first, direction);
        let along = if direction == Direction::Backward { toward_tip } else { toward_tip.map(|component| -component) };
        let right = Counterpart::SymmetryLine(curve.prescribed_value(tip, left_normal(along)).unwrap_or_default());
        let is_on_line = |face: &Face| {
            let tangent = mesh.face_direction(*face);
            dot(tangent, along) > 0.0
                && cross_z(tangent, along).abs() < STRAIGHT_ANGLE
                && !curve.is_symmetry_line(*face)
        };
        let faces = curve.walk(tip, direction).take_while(is_on_line).filter(|face| seen.insert(*face));
        segments.extend(faces.map(|left| Segment { left, right }));
    }
    segments
}
