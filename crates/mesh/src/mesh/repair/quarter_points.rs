//! Quarter points: mid-edge nodes that lie at a quarter of their edge's length, as they do around a crack tip.
//!
//! The tangent of such an edge vanishes at the near end. If rounding moves the node any nearer, the tangent reverses
//! there.

use crate::Mesh;
use crate::geometry::{Point, distance, interpolate_linearly};

const QUARTER: f64 = 0.25;

pub(in crate::mesh) struct QuarterPoint {
    pub node: usize,
    near: usize,
    far: usize,
}

impl QuarterPoint {
    pub fn exact_position(&self, nodes: &[Point]) -> Point {
        interpolate_linearly(nodes[self.near], nodes[self.far], QUARTER)
    }
}

impl Mesh {
    /// The quarter points of one cell, to within rounding.
    pub(in crate::mesh) fn quarter_points(&self, cell: usize) -> Vec<QuarterPoint> {
        let (cell, nodes) = (&self.cells()[cell], self.nodes());
        let mut found = Vec::new();
        for local in cell.shape.corners()..cell.shape.nodes() {
            let &[first, second] = cell.shape.corners_of_node(local) else { continue };
            let [node, first, second] = [local, first, second].map(|index| cell.nodes[index] as usize);
            let tolerance = self.tolerance_for_width(distance(nodes[first], nodes[second]));
            let both = [[first, second], [second, first]].map(|[near, far]| QuarterPoint { node, near, far });
            found.extend(
                both.into_iter().filter(|point| distance(point.exact_position(nodes), nodes[node]) <= tolerance),
            );
        }
        found
    }
}
