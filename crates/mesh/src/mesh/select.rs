//! The faces and the edges of a mesh that lie on a segment or a rectangle.

use super::error::invalid;
use super::tolerance::INPUT_TOLERANCE;
use super::{Edge, Face, Mesh, MeshError};
use crate::geometry::{
    Location, Point, are_boxes_near, bounds, distance, distance_to_box, distance_to_segment, dot, interpolate_linearly,
    minus, unit,
};

/// A node counts as on a segment or a rectangle only within this fraction of its own cell's size. This excludes the
/// next grid line of a graded mesh.
const MAX_CELL_FRACTION: f64 = 0.02;

/// The ends of a segment, or opposite corners of a rectangle whose edges lie along the axes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Selector {
    pub from: Point,
    pub to: Point,
}

impl Selector {
    /// Whether the two points differ in exactly two coordinates, and so define a rectangle.
    pub fn is_rectangle(self) -> bool {
        (0..3).filter(|&axis| self.from[axis] != self.to[axis]).count() == 2
    }

    fn bounds(self) -> [Point; 2] {
        bounds([self.from, self.to])
    }
}

impl Mesh {
    /// The faces on both sides of a segment, or in a solid of a rectangle. Fails unless they cover it. `what` names the
    /// segment or rectangle in error messages.
    pub(super) fn faces_along(&self, selector: Selector, what: &str) -> Result<Vec<Face>, MeshError> {
        let tolerance = self.tolerance_for(selector, what)?;
        if self.is_solid() {
            return self.faces_on_rectangle(selector, tolerance, what);
        }
        let faces =
            self.faces_near(selector, |point| distance_to_segment(point, selector.from, selector.to), tolerance);
        let ends = faces.iter().map(|face| self.ends(*face));
        self.check_coverage(selector, ends, tolerance, what)?;
        Ok(faces)
    }

    /// The edges of a solid along a segment, each once.
    pub(super) fn edges_along(&self, selector: Selector, what: &str) -> Result<Vec<Edge>, MeshError> {
        let tolerance = self.tolerance_for(selector, what)?;
        let node_distance = |node: usize| distance_to_segment(self.nodes()[node], selector.from, selector.to);
        let mut all_ends = Vec::new();
        for (index, cell) in self.cells().iter().enumerate() {
            for local in 0..cell.shape.edges() {
                let [a, b] = cell.ends(local).map(|node| node as usize);
                let is_near = |node| {
                    node_distance(node) <= tolerance
                        && node_distance(node) <= MAX_CELL_FRACTION * self.shortest_edge(index)
                };
                if self.edge_nodes(Edge { cell: index, local }).all(is_near) {
                    all_ends.push([a.min(b), a.max(b)]);
                }
            }
        }
        all_ends.sort_unstable();
        all_ends.dedup();
        self.check_coverage(selector, all_ends.iter().copied(), tolerance, what)?;
        Ok(all_ends.into_iter().filter_map(|[from, to]| self.edge_between(from, to)).collect())
    }

    fn tolerance_for(&self, Selector { from, to }: Selector, what: &str) -> Result<f64, MeshError> {
        let extent = distance(from, to);
        if !(extent.is_finite() && extent > 0.0) {
            invalid!("a {what} needs two different ends");
        }
        Ok(self.input_tolerance().max(INPUT_TOLERANCE * extent))
    }

    fn shortest_edge(&self, cell: usize) -> f64 {
        self.faces_of(cell).map(|face| self.face_width(face)).fold(f64::INFINITY, f64::min)
    }

    fn faces_near(&self, selector: Selector, distance_to: impl Fn(Point) -> f64 + Sync, tolerance: f64) -> Vec<Face> {
        let node_distance = |node: usize| distance_to(self.nodes()[node]);
        let is_near = |node: usize| node_distance(node) <= tolerance;
        let has_near_corner = |cell: usize| self.cells()[cell].corners().iter().any(|&node| is_near(node as usize));
        let mut faces = Vec::new();
        for index in self.search_cells(&|bounds| are_boxes_near(selector.bounds(), bounds, tolerance), has_near_corner)
        {
            for face in self.faces_of(index).filter(|face| self.face_nodes(*face).all(is_near)) {
                let (middle, normal) = (self.face_centre(face), self.normal(face));
                let depth =
                    self.element(index).corners().map(|corner| dot(minus(middle, corner), normal)).fold(0.0, f64::max);
                if self
                    .face_nodes(face)
                    .all(|node| node_distance(node) <= MAX_CELL_FRACTION * depth.min(self.face_width(face)))
                {
                    faces.push(face);
                }
            }
        }
        faces
    }

    fn faces_on_rectangle(&self, selector: Selector, tolerance: f64, what: &str) -> Result<Vec<Face>, MeshError> {
        let [from, to] = [selector.from, selector.to].map(|corner| self.location(corner));
        if !selector.is_rectangle() {
            invalid!(
                "a {what} in a solid is a rectangle parallel to the axes, so its opposite corners {from} and {to} \
                 must have exactly one coordinate in common; for any other shape, name a physical surface"
            );
        }
        let faces = self.faces_near(selector, |point| distance_to_box(point, selector.bounds()), tolerance);
        let unpaired: f64 = self.unpaired_faces(&faces).into_iter().map(|face| self.area(face)).sum();
        let covered = (unpaired + faces.iter().map(|face| self.area(*face)).sum::<f64>()) / 2.0;
        let lengths = minus(selector.to, selector.from).map(f64::abs);
        let area: f64 = lengths.iter().filter(|length| **length > 0.0).product();
        if faces.is_empty() || covered < area - 2.0 * tolerance * lengths.iter().sum::<f64>() {
            invalid!(
                "the {what} from {from} to {to} does not follow faces of the mesh, which cover {:.3}% of it; the nodes \
                 nearest its corners are {} and {}",
                100.0 * covered / area,
                self.node_nearest(selector.from),
                self.node_nearest(selector.to)
            );
        }
        Ok(faces)
    }

    /// Fails unless the edges with these end nodes cover a segment without a gap.
    fn check_coverage(
        &self,
        Selector { from, to }: Selector,
        ends: impl Iterator<Item = [usize; 2]>,
        tolerance: f64,
        what: &str,
    ) -> Result<(), MeshError> {
        let mut intervals = Vec::new();
        for ends in ends {
            let [a, b] = ends.map(|node| dot(minus(self.nodes()[node], from), unit(minus(to, from))));
            intervals.push(a.min(b)..a.max(b));
        }
        intervals.sort_by(|a, b| a.start.total_cmp(&b.start));
        let mut reached: f64 = 0.0;
        for interval in &intervals {
            if interval.start <= reached + tolerance {
                reached = reached.max(interval.end);
            }
        }
        if intervals.is_empty() || reached < distance(from, to) - tolerance {
            invalid!(
                "the {what} from {} to {} does not follow edges of the mesh beyond {}; the nodes nearest its ends are \
                 {} and {}",
                self.location(from),
                self.location(to),
                self.location(interpolate_linearly(from, to, reached / distance(from, to))),
                self.node_nearest(from),
                self.node_nearest(to)
            );
        }
        Ok(())
    }

    fn node_nearest(&self, point: Point) -> Location {
        let nodes = self.nodes().iter().copied();
        self.location(nodes.min_by(|a, b| distance(*a, point).total_cmp(&distance(*b, point))).unwrap_or(point))
    }
}
