//! Faces as flat facets, so that the boundaries of two meshes of one body can be compared.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geometry::{
    Point, Vector, angle_between, bounds, cross, distance_to_segment, dot, mean, minus, plus_scaled, unit,
};
use crate::{Face, Mesh};

/// Two neighbouring faces belong to one curved boundary if the angle between them is below this value, in radians.
const SMOOTH_ANGLE: f64 = 0.7;
/// Two facets lie on the same side of a crack or a thin wall if the cosine between their normals is above this value.
const SAME_SIDE: f64 = 0.5;

/// The polygon through the corners of a face.
#[derive(Clone)]
pub(super) struct Facet {
    pub face: Face,
    corners: Vec<Point>,
    normal: Vector,
    /// The distance by which the true boundary may lie off the facet, because of its curvature and of rounding.
    tolerance: f64,
    /// The bounding box of the facet, enlarged by the tolerance.
    bounds: [Point; 2],
}

impl Facet {
    pub fn all(mesh: &Mesh, faces: &[Face]) -> Vec<Self> {
        let mut at_node: FxHashMap<usize, Vec<Face>> = FxHashMap::default();
        for &face in faces {
            mesh.face_corners(face).for_each(|node| at_node.entry(node).or_default().push(face));
        }
        let facet = |&face: &Face| {
            let mut facet = Self::flat(mesh, face);
            let size = mesh.face_width(face);
            // A chord of length h, which meets the next one at the angle α, lies up to α h / 8 from its arc. Twice
            // that allows for uneven chords.
            let neighbours = mesh.face_corners(face).flat_map(|node| &at_node[&node]);
            let angles = neighbours.map(|&other| angle_between(facet.normal, mesh.normal(other)));
            let of_chord = size * angles.filter(|angle| *angle < SMOOTH_ANGLE).fold(0.0, f64::max) / 4.0;
            let of_nodes = mesh.face_nodes(face).map(|node| facet.distance_to(mesh.nodes()[node])).fold(0.0, f64::max);
            facet.widen(of_chord.max(2.0 * of_nodes));
            facet
        };
        faces.iter().map(facet).collect()
    }

    /// The facet of a face, with no allowance for curvature.
    pub fn flat(mesh: &Mesh, face: Face) -> Self {
        let corners = Vec::from_iter(mesh.face_corners(face).map(|node| mesh.nodes()[node]));
        let mut facet =
            Self { face, bounds: bounds(corners.iter().copied()), corners, normal: mesh.normal(face), tolerance: 0.0 };
        facet.widen(mesh.tolerance_at(face));
        facet
    }

    fn widen(&mut self, distance: f64) {
        self.tolerance += distance;
        self.bounds =
            [plus_scaled(self.bounds[0], -distance, [1.0; 3]), plus_scaled(self.bounds[1], distance, [1.0; 3])];
    }

    pub fn centre(&self) -> Point {
        mean(self.corners.iter().copied())
    }

    /// The facet among `others` on which the centre of this facet lies.
    pub fn lies_on<'a>(&self, others: &'a [Self]) -> Option<&'a Self> {
        self.nearest(self.centre(), &self.candidates(others))
    }

    /// A point of some `facets` that lies on none of `others`.
    pub fn point_off(facets: &[Self], others: &[Self]) -> Option<Point> {
        facets.par_iter().find_map_first(|facet| {
            let candidates = facet.candidates(others);
            let mut points = [facet.centre()].into_iter().chain(facet.corners.iter().copied());
            points.find(|&point| facet.nearest(point, &candidates).is_none())
        })
    }

    /// The facets that are near this one, and face the same way.
    fn candidates<'a>(&self, others: &'a [Self]) -> Vec<&'a Self> {
        let [low, high] = self.bounds;
        let overlaps = |other: &&Self| (0..3).all(|i| other.bounds[0][i] <= high[i] && low[i] <= other.bounds[1][i]);
        others.iter().filter(overlaps).filter(|other| dot(self.normal, other.normal) > SAME_SIDE).collect()
    }

    fn nearest<'a>(&self, point: Point, candidates: &[&'a Self]) -> Option<&'a Self> {
        let distances = candidates.iter().map(|other| (other.distance_to(point), *other));
        let within = distances.filter(|(distance, other)| *distance <= self.tolerance + other.tolerance);
        within.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, other)| other)
    }

    fn distance_to(&self, point: Point) -> f64 {
        let edges = || self.corners.iter().zip(self.corners.iter().cycle().skip(1));
        let side = |(&from, &to): (&Point, &Point)| dot(cross(minus(to, from), minus(point, from)), self.normal);
        let is_above = edges().all(|edge| side(edge) >= 0.0) || edges().all(|edge| side(edge) <= 0.0);
        if self.corners.len() > 2 && is_above {
            return dot(minus(point, self.centre()), unit(self.normal)).abs();
        }
        edges().map(|(&from, &to)| distance_to_segment(point, from, to)).fold(f64::INFINITY, f64::min)
    }
}
