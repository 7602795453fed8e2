//! Finding the cells that a line or an arc crosses.

use super::locate::EDGE_TOLERANCE;
use super::{CellPoint, Face, Mesh};
use crate::geometry::{
    AXES, CircularArc, Point, Vector, cross, distance, dot, interpolate_linearly, minus, unit, with_canonical_sign,
};

/// A face counts as parallel to a line if the sine of the angle between them is below this value.
const PARALLEL_SINE: f64 = 1e-9;
/// Two crossings are merged if they are closer than this fraction of the line's length.
const CROSSING_TOLERANCE: f64 = 1e-10;
/// The offset, as a fraction of the arc, of the nearby point that decides which crack face a sample belongs to.
const ARC_OFFSET: f64 = 1e-4;

/// The interval of a line between two consecutive face crossings.
pub struct LineInterval {
    /// The midpoint of the interval, as a fraction of the line's length.
    pub middle: f64,
    /// The cell points at the midpoint of the interval. Along a crack they are all on [one side](Mesh::trace) of it,
    /// and in a hole there are none.
    pub points: Vec<CellPoint>,
}

impl Mesh {
    /// Whether some of an arc's samples lie in the body.
    pub fn intersects_arc(&self, arc: &CircularArc) -> bool {
        self.trace_arc(arc).iter().any(|cell_points| !cell_points.is_empty())
    }

    /// Divides a line into intervals at the faces that it crosses.
    ///
    /// A line that runs along a crack uses the crack face on its left. In a solid it uses the crack face on the side of
    /// the higher coordinate.
    pub fn trace(&self, from: Point, to: Point) -> Vec<LineInterval> {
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
            let at = interpolate_linearly(from, to, middle);
            let mut cell_points = self.cell_points(at, &cells);
            if self.are_separated_by_crack(&cell_points) {
                let normal =
                    if self.is_solid() { self.normal_of_crack(&cell_points) } else { cross(AXES[2], minus(to, from)) };
                cell_points.retain(|cell_point| dot(normal, minus(self.element(cell_point.cell).centre(), at)) > 0.0);
            }
            intervals.push(LineInterval { middle, points: cell_points });
        }
        intervals
    }

    fn normal_of_crack(&self, cell_points: &[CellPoint]) -> Vector {
        let faces = cell_points
            .iter()
            .flat_map(|cell_point| self.faces_of(cell_point.cell).map(move |face| (face, cell_point.reference)));
        let face_distance =
            |(face, at): &(Face, Point)| self.cells()[face.cell].shape.distance_outside(face.local, *at).abs();
        let nearest = faces
            .filter(|(face, _)| self.is_crack_face(*face))
            .min_by(|a, b| face_distance(a).total_cmp(&face_distance(b)));
        nearest.map_or([0.0; 3], |(face, _)| with_canonical_sign(self.normal(face)))
    }

    /// The fraction of the distance from `from` to `to` at which the line crosses a face. The face is treated as flat.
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
        let fraction = dot(minus(self.face_centre(face), from), normal) / approach;
        let at = interpolate_linearly(from, to, fraction);
        let is_within = |k: usize| {
            let along = minus(corners[(k + 1) % corners.len()], corners[k]);
            let inward = if self.is_solid() { cross(normal, along) } else { along };
            dot(minus(at, corners[k]), inward) >= -EDGE_TOLERANCE * dot(along, along)
        };
        (0..=last).all(is_within).then_some(fraction.clamp(0.0, 1.0))
    }

    /// The cell points at each sample angle of an arc. On a crack they belong to the crack face from which the arc
    /// arrives. At the start of the arc they belong to the face from which it leaves.
    pub fn trace_arc(&self, arc: &CircularArc) -> Vec<Vec<CellPoint>> {
        let cells = self.cells_where_box(|[low, high]| {
            (distance(interpolate_linearly(low, high, 0.5), arc.centre) - arc.radius).abs() <= distance(low, high) / 2.0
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
