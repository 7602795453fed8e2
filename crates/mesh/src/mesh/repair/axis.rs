//! Moving nodes that are slightly off the axis of an axisymmetric body onto the axis.
//!
//! The hoop strain is u/x. A node just off the axis is not constrained, and a tiny error in its u gives a huge stress.

use tipfield_results::text::number;
use tipfield_results::{Code, InferenceKind};

use super::Repairs;
use crate::Mesh;
use crate::geometry::bounds;
use crate::mesh::{Face, MeshData, Origin};

/// A face is moved onto the axis only if its distance from the axis is within this fraction of the body's radius.
const MAX_BODY_FRACTION: f64 = 1e-4;
/// A face is near the axis if its distance is within this fraction of its cell's width. The mesh does not resolve a
/// hole that is so narrow.
const MAX_CELL_FRACTION: f64 = 0.1;

impl Mesh {
    /// Prepares the mesh for an axisymmetric body: moves nodes that are very near the axis onto it, and records a
    /// warning if a hole along the axis is not resolved.
    pub fn into_axisymmetric(self, repairs: Repairs) -> Self {
        let limit = self.tolerance().max(MAX_BODY_FRACTION * self.bounds()[1][0]);
        let mut near = Vec::new();
        let mut in_hole = None;
        for &face in self.boundary().iter().filter(|face| self.is_near_axis(**face)) {
            for node in self.face_nodes(face).filter(|&node| !self.is_on_axis(node)) {
                let radius = self.nodes()[node][0];
                if repairs.axis && radius.abs() <= limit {
                    near.push(node);
                } else if radius > 0.0 {
                    in_hole.get_or_insert(node);
                }
            }
        }
        if near.is_empty() && in_hole.is_none() {
            return self;
        }
        let mut data = MeshData { origin: Origin::Unknown, ..self.to_data() };
        near.iter().for_each(|&node| data.nodes[node][0] = 0.0);
        let furthest = near.iter().map(|&node| self.nodes()[node][0].abs()).reduce(f64::max);
        data.history.inferences.extend(furthest.map(|furthest| {
            InferenceKind::Axis.with_text(format!(
                "nodes up to {} from the axis were moved onto it; `mesh.repairs: {{axis: false}}` leaves a hole there",
                number(furthest, 2)
            ))
        }));
        data.history.warnings.extend(in_hole.map(|node| {
            Code::HoleUnresolved.warning(format!(
                "the hole along the axis at {} is much narrower than the cells next to it, so the stress there is \
                 unreliable; grade the mesh toward the hole, or put its nodes at x = 0",
                self.location_of(node)
            ))
        }));
        Self::new(data)
    }

    fn is_near_axis(&self, face: Face) -> bool {
        let [low, high] = bounds(self.element(face.cell).corners());
        self.face_nodes(face).all(|node| self.nodes()[node][0].abs() <= MAX_CELL_FRACTION * (high[0] - low[0]))
    }
}
