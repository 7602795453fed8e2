//! Which faces of the boundary may touch which.

use std::collections::BTreeSet;

use tipfield_mesh::geometry::{Pair, cross_z, distance, dot, in_plane, interpolate_linearly, left_normal, minus, xy};
use tipfield_mesh::{Face, Mesh};

use crate::ProblemError;
use crate::boundary_curve::{BoundaryCurve, Direction, STRAIGHT_ANGLE};
use crate::contact::unmatched_faces;

/// A face whose middle is within this share of its length from another would touch it.
const BESIDE: f64 = 0.05;
/// Faces run against each other if the cosine of their angle is below this.
const AGAINST: f64 = -0.95;
/// A direction that no side is likely to be normal to.
const ASKEW: Pair = [0.8, 0.6];

/// One edge of a crack. It runs as its left face does, which has its cell on the left.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub left: Face,
    pub right: Counterpart,
}

#[derive(Clone, Copy)]
pub(super) enum Counterpart {
    Face(Face),
    /// In a half model, the line of symmetry, which the supports move this far to the left.
    Mirror(f64),
}

impl Segment {
    /// The same edge, run the other way. One on a line of symmetry has only one way.
    pub fn reversed(self) -> Option<Self> {
        let Counterpart::Face(right) = self.right else { return None };
        Some(Self { left: right, right: Counterpart::Face(self.left) })
    }
}

/// Each edge of each crack, once.
pub(super) fn segments(outline: &BoundaryCurve) -> Result<Vec<Segment>, ProblemError> {
    let mesh = outline.mesh;
    let mut segments = Vec::new();
    let mut matched = BTreeSet::new();
    let neighbours = faces_against_each_other(mesh);
    for &[left, right] in neighbours.iter().filter(|[left, right]| do_match(mesh, *left, *right)) {
        matched.extend([left, right]);
        segments.push(Segment { left, right: Counterpart::Face(right) });
    }
    for &[first, second] in neighbours.iter().filter(|pair| pair.iter().all(|face| !matched.contains(face))) {
        if is_beside(mesh, first, second) || is_beside(mesh, second, first) {
            let [from, to] = mesh.end_points(first);
            return Err(unmatched_faces(mesh, in_plane(interpolate_linearly(from, to, 0.5))));
        }
    }
    segments.extend(on_mirrors(outline));
    Ok(segments)
}

/// The pairs of faces that run against each other, and are not far apart.
fn faces_against_each_other(mesh: &Mesh) -> Vec<[Face; 2]> {
    struct Shadow {
        face: Face,
        middle: Pair,
        way: Pair,
        reach: f64,
    }
    let shadow = |&face: &Face| {
        let [from, to] = mesh.end_points(face);
        let reach = (0.5 + BESIDE) * distance(from, to);
        Shadow { face, middle: interpolate_linearly(from, to, 0.5), way: mesh.face_direction(face), reach }
    };
    let begins = |shadow: &Shadow| dot(shadow.middle, ASKEW) - shadow.reach;
    let mut shadows: Vec<Shadow> = mesh.boundary().iter().map(shadow).collect();
    shadows.sort_by(|a, b| begins(a).total_cmp(&begins(b)));
    let mut pairs = Vec::new();
    for (index, first) in shadows.iter().enumerate() {
        for second in shadows[index + 1..].iter().take_while(|next| begins(next) <= begins(first) + 2.0 * first.reach) {
            let is_near = distance(first.middle, second.middle) <= first.reach + second.reach;
            if is_near && dot(first.way, second.way) < AGAINST {
                pairs.push([first.face.min(second.face), first.face.max(second.face)]);
            }
        }
    }
    pairs.sort_unstable();
    pairs
}

fn do_match(mesh: &Mesh, left: Face, right: Face) -> bool {
    let is_same = |(a, b): (usize, usize)| distance(mesh.nodes()[a], mesh.nodes()[b]) <= mesh.tolerance_at(left);
    mesh.face_nodes(left).zip(mesh.face_nodes(right).rev()).all(is_same)
}

/// Whether the middle of `face` lies beside `other`, with no cell between them.
fn is_beside(mesh: &Mesh, face: Face, other: Face) -> bool {
    let [own_from, own_to] = mesh.end_points(face);
    let [from, to] = mesh.end_points(other);
    let way = mesh.face_direction(other);
    let offset = |point: Pair| cross_z(way, minus(point, from));
    let middle = interpolate_linearly(own_from, own_to, 0.5);
    let along = dot(way, minus(middle, from)) / distance(from, to);
    let centre = |face: Face| xy(mesh.element(face.cell).centre());
    let are_back_to_back = offset(centre(face)) < offset(middle).min(0.0);
    (0.0..=1.0).contains(&along) && offset(middle).abs() <= BESIDE * distance(own_from, own_to) && are_back_to_back
}

/// The faces of half models, from each tip for as long as they lie on its line of symmetry.
fn on_mirrors(outline: &BoundaryCurve) -> Vec<Segment> {
    let mesh = outline.mesh;
    let mut segments: Vec<Segment> = Vec::new();
    let mut seen = BTreeSet::new();
    for tip in outline.nodes() {
        let Some(&[way]) = outline.crack_face_directions(tip) else { continue };
        let Some(first) = outline.next(tip, way) else { continue };
        let toward_tip = outline.toward_near_end(first, way);
        let along = if way == Direction::Backward { toward_tip } else { toward_tip.map(|component| -component) };
        let right = Counterpart::Mirror(outline.prescribed_value(tip, left_normal(along)).unwrap_or_default());
        let is_on_line = |face: &Face| {
            let own = mesh.face_direction(*face);
            dot(own, along) > 0.0 && cross_z(own, along).abs() < STRAIGHT_ANGLE && !outline.is_symmetry_line(*face)
        };
        let faces = outline.walk(tip, way).take_while(is_on_line).filter(|face| seen.insert(*face));
        segments.extend(faces.map(|left| Segment { left, right }));
    }
    segments
}
