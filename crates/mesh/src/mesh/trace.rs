//! Finding the cells that a line or an arc crosses.

use super::locate::EDGE_TOLERANCE;
use super::{Face, Mesh, Site};
use crate::geometry::{AXES, CircularArc, Point, Vector, between, cross, distance, dot, minus, oriented, unit};

/// The sine of the angle below which a face runs along a line.
const PARALLEL_SINE: f64 = 1e-9;
/// Crossings closer than this share of a line are one.
const CROSSING_TOLERANCE: f64 = 1e-10;
/// A sample on a crack looks this share of its arc away, to see which face it is on.
const ARC_OFFSET: f64 = 1e-4;

/// The part of a line between two faces.
pub struct Stretch {
    /// As a share of the way.
    pub middle: f64,
    /// Those of its middle. Along a crack they are on [one side](Mesh::trace), and in a hole there are none.
    pub sites: Vec<Site>,
}

impl Mesh {
    /// Whether some of an arc's samples lie in the body.
    pub fn meets_arc(&self, arc: &CircularArc) -> bool {
        self.trace_arc(arc).iter().any(|cell_points| !cell_points.is_empty())
    }

    /// Along a crack, a line takes the face on its left. In a solid it takes that toward the higher coordinate.
    pub fn trace(&self, from: Point, to: Point) -> Vec<Stretch> {
        let cells = self.cells_near(from, to);
        let mut crossings = vec![0.0, 1.0];
        for face in cells.iter().flat_map(|cell_box| self.faces_of(cell_box.cell)) {
            crossings.extend(self.crossing(from, to, face));
        }
        crossings.sort_by(f64::total_cmp);
        crossings.dedup_by(|a, b| *a - *b < CROSSING_TOLERANCE);
        let mut intervals = Vec::new();
        for ends in crossings.windows(2) {
            let middle = (ends[0] + ends[1]) / 2.0;
            let at = between(from, to, middle);
            let mut cell_points = self.cell_points(at, &cells);
            if self.are_separated_by_crack(&cell_points) {
                let normal =
                    if self.is_solid() { self.normal_of_crack(&cell_points) } else { cross(AXES[2], minus(to, from)) };
                cell_points.retain(|cell_point| dot(normal, minus(self.element(cell_point.cell).centre(), at)) > 0.0);
            }
            intervals.push(Stretch { middle, sites: cell_points });
        }
        intervals
    }

    fn normal_of_crack(&self, cell_points: &[Site]) -> Vector {
        let faces = cell_points
            .iter()
            .flat_map(|cell_point| self.faces_of(cell_point.cell).map(move |face| (face, cell_point.reference)));
        let face_distance =
            |(face, at): &(Face, Point)| self.cells()[face.cell].shape.distance_outside(face.local, *at).abs();
        let nearest = faces
            .filter(|(face, _)| self.is_crack_face(*face))
            .min_by(|a, b| face_distance(a).total_cmp(&face_distance(b)));
        nearest.map_or([0.0; 3], |(face, _)| oriented(self.normal(face)))
    }

    /// The share of the way from `from` to `to` at which the line crosses a face, taken as flat.
    fn crossing(&self, from: Point, to: Point, face: Face) -> Option<f64> {
        let corners: Vec<Point> = self.face_corners(face).map(|node| self.nodes()[node]).collect();
        let last = corners.len() - 1;
        let normal = unit(match corners[..] {
            [a, b] => cross(minus(b, a), AXES[2]),
            _ => cross(minus(corners[2], corners[0]), minus(corners[last], corners[1])),
        });
        let approach = dot(minus(to, from), normal);
        if approach.abs() <= PARALLEL_SINE * distance(from, to) {
            return None;
        }
        let fraction = dot(minus(self.middle(face), from), normal) / approach;
        let at = between(from, to, fraction);
        let is_within = |k: usize| {
            let along = minus(corners[(k + 1) % corners.len()], corners[k]);
            let inward = if self.is_solid() { cross(normal, along) } else { along };
            dot(minus(at, corners[k]), inward) >= -EDGE_TOLERANCE * dot(along, along)
        };
        (0..=last).all(is_within).then_some(fraction.clamp(0.0, 1.0))
    }

    /// The sites at each of an arc's angles. On a crack they are those of the face that the arc comes from, or at its
    /// start goes on from.
    pub fn trace_arc(&self, arc: &CircularArc) -> Vec<Vec<Site>> {
        let cells = self.cells_where_box(|[low, high]| {
            (distance(between(low, high, 0.5), arc.centre) - arc.radius).abs() <= distance(low, high) / 2.0
        });
        let mut trace = Vec::new();
        for angle in arc.angles() {
            let mut cell_points = self.cell_points(arc.point(angle), &cells);
            if self.are_separated_by_crack(&cell_points) {
                let offset = ARC_OFFSET * (arc.to - arc.from) * if trace.is_empty() { 1.0 } else { -1.0 };
                let nearby = self.cell_points(arc.point(angle + offset), &cells);
                cell_points.retain(|cell_point| nearby.iter().any(|other| other.cell == cell_point.cell));
            }
            // In a solid the arc may lie in the crack.
            if self.is_solid() && self.are_separated_by_crack(&cell_points) {
                let normal = self.normal_of_crack(&cell_points);
                cell_points.retain(|cell_point| {
                    dot(normal, minus(self.element(cell_point.cell).centre(), arc.point(angle))) > 0.0
                });
            }
            trace.push(cell_points);
        }
        trace
    }
}
