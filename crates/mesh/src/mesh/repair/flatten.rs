//! Removing the rounding errors of a file's coordinates from flat boundaries.
//!
//! Rounding rotates each small face of a flat boundary differently. Rollers there would then resist sliding, and a
//! plane of symmetry would be wrong. So the nodes of each flat boundary are projected onto one plane, and the two faces
//! of a crack are made to coincide.

use std::collections::BTreeMap;

use tipfield_results::InferenceKind;
use tipfield_results::text::number;

use crate::geometry::{
    AXES, Point, Vector, bounds, cross, distance, dot, length, perpendicular_part, plus_scaled, unit,
};
use crate::mesh::planes::{FlatPatch, Plane};
use crate::mesh::{Face, MeshData};
use crate::{Mesh, UnionFind};

/// The maximum thickness of a flat patch, as a fraction of its own extent, however small the patch is.
const MAX_THICKNESS: f64 = 1e-4;
/// A patch that is smaller than this fraction of the body may be part of a finely meshed curve. It is flattened only if
/// corners bound it.
const MIN_EXTENT: f64 = 0.01;
/// The minimum sine of the angle between two faces that meet at a corner.
const CORNER_SINE: f64 = 0.5;
/// If a normal is within this angle of being parallel or perpendicular to an earlier normal, the exactly aligned
/// direction is tried first.
const ALIGNMENT_ANGLE: f64 = 1e-3;
/// The maximum number of earlier normals with which a new normal is compared.
const MAX_KNOWN_NORMALS: usize = 32;
/// The minimum sine of the angle between a further plane at a node and the earlier planes. A plane at a smaller angle
/// is ignored, because the node would move far along the earlier planes.
const MIN_INDEPENDENT_SINE: f64 = 0.05;
/// A node movement below this fraction of the body's size is only the round-off error of double precision.
const NEGLIGIBLE_MOVE: f64 = 1e-14;
/// A node movement above this fraction of the body's size is reported in the results.
const REPORTED_MOVE: f64 = 1e-11;

impl Mesh {
    /// Makes the nearly flat boundaries exactly flat. Returns the mesh unchanged if no node needs to move, or if the
    /// movements would tangle a cell.
    pub(in crate::mesh) fn flattened(self) -> Self {
        let mut sets = UnionFind::new(self.nodes().len());
        let coincident = self.coincident_node_pairs();
        for pair in &coincident {
            sets.union(pair.map(|node| node as u32));
        }
        let representatives = Vec::from_iter((0..self.nodes().len() as u32).map(|node| sets.find(node) as usize));

        let mut nodes = self.nodes().to_vec();
        for (representative, planes) in self.planes_at(&representatives) {
            nodes[representative] = projected(nodes[representative], &planes);
        }
        for &node in coincident.as_flattened() {
            nodes[node] = nodes[representatives[node]];
        }
        for point in (0..self.cells().len()).flat_map(|cell| self.quarter_points(cell)) {
            nodes[point.node] = point.exact_position(&nodes);
        }
        let largest_move = nodes.iter().zip(self.nodes()).map(|(new, old)| distance(*new, *old)).fold(0.0, f64::max);
        if largest_move <= NEGLIGIBLE_MOVE * self.diameter() {
            return self;
        }
        let mut data = MeshData { nodes, origin: Default::default(), ..self.to_data() };
        if largest_move > REPORTED_MOVE * self.diameter() {
            data.history.inferences.push(InferenceKind::Rounding.with_text(format!(
                "the file's coordinates are assumed to be rounded, and nodes were moved by up to {} to make its flat \
                 boundaries exactly flat; `mesh.repairs: {{rounding: false}}` turns this repair off",
                number(largest_move, 2)
            )));
        }
        let flattened = Self::new(data);
        if flattened.check_cells().is_ok() { flattened } else { self }
    }

    /// The planes of the boundary and of the boundary sets through each node. `representatives` maps coincident nodes
    /// to one node, which is the key of the result.
    fn planes_at(&self, representatives: &[usize]) -> BTreeMap<usize, Vec<Plane>> {
        let mut faces: Vec<Face> = self.boundary().to_vec();
        faces.extend(self.0.data.boundary_sets.iter().flat_map(|set| &set.faces));
        faces.sort_unstable();
        faces.dedup();
        let mut patches = Vec::from_iter(
            self.flat_patches(&faces, |node| representatives[node])
                .into_iter()
                .map(|patch| (self.extent_of(&patch), patch)),
        );
        patches
            .retain(|(extent, patch)| *extent >= MIN_EXTENT * self.diameter() || patch.min_angle_sine >= CORNER_SINE);
        // Large patches come first, because their normals are the most accurate. Small patches are aligned with them.
        patches.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut known = AXES.to_vec();
        let mut planes: BTreeMap<usize, Vec<Plane>> = BTreeMap::new();
        for (extent, FlatPatch { faces, min_angle_sine }) in patches {
            // A single facet of a curved boundary is flat, but must not be rotated toward an axis.
            let is_facet = faces.len() < self.dimension() && min_angle_sine < CORNER_SINE;
            let thickness = self.tolerance().min(MAX_THICKNESS * extent);
            let Some(plane) = self.plane_through(&faces, thickness, &known).filter(|_| !is_facet) else { continue };
            if known.len() < MAX_KNOWN_NORMALS && !known.contains(&plane.normal) {
                known.push(plane.normal);
            }
            for node in faces.iter().flat_map(|&face| self.face_nodes(face)) {
                planes.entry(representatives[node]).or_default().push(plane);
            }
        }
        planes
    }

    fn extent_of(&self, patch: &FlatPatch) -> f64 {
        let corners = patch.faces.iter().flat_map(|&face| self.face_corners(face));
        let [low, high] = bounds(corners.map(|node| self.nodes()[node]));
        distance(low, high)
    }

    /// A plane from which no node of some faces is further than `tolerance`.
    fn plane_through(&self, faces: &[Face], tolerance: f64, known: &[Vector]) -> Option<Plane> {
        let fitted = self.mean_normal(faces);
        [aligned(fitted, known), fitted].into_iter().find_map(|normal| {
            let [low, high] = self.range_along(faces, normal);
            (high - low <= 2.0 * tolerance).then(|| Plane { normal, offset: shortest_decimal_between(low, high) })
        })
    }
}

/// Makes a normal exactly parallel or perpendicular to each of the `known` normals to which it is nearly so.
fn aligned(normal: Vector, known: &[Vector]) -> Vector {
    if let Some(parallel) = known.iter().find(|other| length(cross(**other, normal)) < ALIGNMENT_ANGLE) {
        return *parallel;
    }
    let perpendicular = known.iter().filter(|other| dot(**other, normal).abs() < ALIGNMENT_ANGLE);
    unit(perpendicular.fold(normal, |normal, other| perpendicular_part(normal, *other)))
}

/// The number in a range that has the fewest digits. It restores a boundary that was drawn at y = 0 or at y = 1.
fn shortest_decimal_between(low: f64, high: f64) -> f64 {
    let middle = low.midpoint(high);
    let rounded = (0..f64::DIGITS as usize).filter_map(|decimals| format!("{middle:.decimals$e}").parse().ok());
    std::iter::once(0.0).chain(rounded).find(|value| (low..=high).contains(value)).unwrap_or(middle)
}

/// The nearest point that lies on all of some planes.
fn projected(mut point: Point, planes: &[Plane]) -> Point {
    let mut directions: Vec<Vector> = Vec::new();
    for plane in planes {
        // A move along this direction keeps the point on the earlier planes.
        let direction =
            directions.iter().fold(plane.normal, |remainder, earlier| perpendicular_part(remainder, *earlier));
        if length(direction) > MIN_INDEPENDENT_SINE {
            point = plus_scaled(point, -plane.signed_distance(point) / dot(direction, plane.normal), direction);
            directions.push(unit(direction));
        }
    }
    point
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_offset_is_the_shortest_decimal_within_its_rounding_error() {
        assert_eq!(shortest_decimal_between(-1e-9, 3e-9), 0.0);
        assert_eq!(shortest_decimal_between(0.25 - 1e-9, 0.25 + 5e-9), 0.25);
        assert_eq!(shortest_decimal_between(1.0 / 3.0, 1.0 / 3.0), 1.0 / 3.0);
    }

    #[test]
    fn a_corner_is_projected_onto_both_of_its_planes() {
        let planes = [Plane { normal: AXES[1], offset: 0.0 }, Plane { normal: [0.6, 0.8, 0.0], offset: 3.0 }];
        assert!(distance(projected([5.1, 0.1, 7.0], &planes), [5.0, 0.0, 7.0]) < 1e-14);
    }
}
