//! Undoing the rounding of a file's coordinates.
//!
//! Rounding tilts each small face of a flat side in its own way. Rollers there would then grip, and a plane of symmetry
//! would not be one. So the nodes of each flat side go back onto one plane, and the two faces of a crack onto each other.

use std::collections::BTreeMap;

use tipfield_results::Inferred;
use tipfield_results::text::number;

use crate::Mesh;
use crate::geometry::{AXES, Point, Vector, across, bounds, cross, distance, dot, length, moved, unit};
use crate::mesh::planes::{Patch, Plane};
use crate::mesh::{Face, Parts, join, root};

/// A flat side is no thicker than this share of its own extent, however small it is beside the body.
const THICKEST: f64 = 1e-4;
/// A patch below this share of the body may be part of a fine curve, unless corners bound it, ...
const LEAST_EXTENT: f64 = 0.01;
/// ... at which the sine of the turn is at least this.
const CORNER_SINE: f64 = 0.5;
/// A normal within this angle of being parallel or square to an earlier one is tried as exactly so.
const ALIGNED: f64 = 1e-3;
/// The most normals that later ones are compared with.
const KNOWN_NORMALS: usize = 32;
/// A node ignores a further plane that meets its earlier ones at less than this sine, since it would move far along them.
const INDEPENDENT: f64 = 0.05;
/// As shares of the body: a move that is only the rounding of double precision, and one that is worth stating.
const NO_MOVE: f64 = 1e-14;
const NOTABLE_MOVE: f64 = 1e-11;

impl Mesh {
    /// The mesh itself if nothing needs to move, or if the moves would tangle a cell.
    pub(in crate::mesh) fn flattened(self) -> Self {
        let mut links: Vec<u32> = (0..self.nodes().len() as u32).collect();
        let twins = self.twin_nodes();
        for pair in &twins {
            join(&mut links, pair.map(|node| node as u32));
        }
        let places = Vec::from_iter((0..links.len() as u32).map(|node| root(&mut links, node) as usize));

        let mut nodes = self.nodes().to_vec();
        for (place, planes) in self.planes_at(&places) {
            nodes[place] = projected(nodes[place], &planes);
        }
        for &node in twins.as_flattened() {
            nodes[node] = nodes[places[node]];
        }
        for point in (0..self.cells().len()).flat_map(|cell| self.quarter_points(cell)) {
            nodes[point.node] = point.exact_place(&nodes);
        }
        let largest_move = nodes.iter().zip(self.nodes()).map(|(new, old)| distance(*new, *old)).fold(0.0, f64::max);
        if largest_move <= NO_MOVE * self.size() {
            return self;
        }
        let mut parts = Parts { nodes, origin: Default::default(), ..self.to_parts() };
        if largest_move > NOTABLE_MOVE * self.size() {
            parts.history.inferences.push(Inferred::Rounding.stated(format!(
                "the file's coordinates are taken to be rounded, and nodes were moved by up to {} to make its flat sides \
                 flat; `mesh.repairs: {{rounding: false}}` leaves them",
                number(largest_move, 2)
            )));
        }
        let flattened = Self::new(parts);
        if flattened.check_cells().is_ok() { flattened } else { self }
    }

    /// The planes of the boundary and of the named sides, at each of the `places` that they pass through.
    fn planes_at(&self, places: &[usize]) -> BTreeMap<usize, Vec<Plane>> {
        let mut faces: Vec<Face> = self.boundary().to_vec();
        faces.extend(self.0.parts.sides.iter().flat_map(|side| &side.faces));
        faces.sort_unstable();
        faces.dedup();
        let mut patches = Vec::from_iter(
            self.patches(&faces, |node| places[node]).into_iter().map(|patch| (self.extent_of(&patch), patch)),
        );
        patches.retain(|(extent, patch)| *extent >= LEAST_EXTENT * self.size() || patch.least_turn >= CORNER_SINE);
        // Large patches know their direction best, and lend it to the small ones.
        patches.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut known = AXES.to_vec();
        let mut planes: BTreeMap<usize, Vec<Plane>> = BTreeMap::new();
        for (extent, Patch { faces, least_turn }) in patches {
            // One facet of a curved side is flat by itself, and must not be turned toward an axis.
            let is_facet = faces.len() < self.dimension() && least_turn < CORNER_SINE;
            let thickness = self.tolerance().min(THICKEST * extent);
            let Some(plane) = self.plane_through(&faces, thickness, &known).filter(|_| !is_facet) else { continue };
            if known.len() < KNOWN_NORMALS && !known.contains(&plane.normal) {
                known.push(plane.normal);
            }
            for node in faces.iter().flat_map(|&face| self.face_nodes(face)) {
                planes.entry(places[node]).or_default().push(plane);
            }
        }
        planes
    }

    fn extent_of(&self, patch: &Patch) -> f64 {
        let corners = patch.faces.iter().flat_map(|&face| self.face_corners(face));
        let [low, high] = bounds(corners.map(|node| self.nodes()[node]));
        distance(low, high)
    }

    /// A plane from which no node of some faces is further than `tolerance`.
    fn plane_through(&self, faces: &[Face], tolerance: f64, known: &[Vector]) -> Option<Plane> {
        let fitted = self.mean_normal(faces);
        [aligned(fitted, known), fitted].into_iter().find_map(|normal| {
            let [low, high] = self.range_along(faces, normal);
            (high - low <= 2.0 * tolerance).then(|| Plane { normal, offset: roundest_between(low, high) })
        })
    }
}

/// A normal that is exactly parallel or square to those of `known` to which it is nearly so.
fn aligned(normal: Vector, known: &[Vector]) -> Vector {
    if let Some(parallel) = known.iter().find(|other| length(cross(**other, normal)) < ALIGNED) {
        return *parallel;
    }
    let square = known.iter().filter(|other| dot(**other, normal).abs() < ALIGNED);
    unit(square.fold(normal, |normal, other| across(normal, *other)))
}

/// The number in a range that has the fewest digits. A side that was drawn at y = 0 or at y = 1 goes back there.
fn roundest_between(low: f64, high: f64) -> f64 {
    let middle = low.midpoint(high);
    let rounded = (0..f64::DIGITS as usize).filter_map(|decimals| format!("{middle:.decimals$e}").parse().ok());
    std::iter::once(0.0).chain(rounded).find(|value| (low..=high).contains(value)).unwrap_or(middle)
}

/// The nearest point that lies on all of some planes.
fn projected(mut point: Point, planes: &[Plane]) -> Point {
    let mut taken: Vec<Vector> = Vec::new();
    for plane in planes {
        // A move along this direction keeps the point on the earlier planes.
        let direction = taken.iter().fold(plane.normal, |rest, earlier| across(rest, *earlier));
        if length(direction) > INDEPENDENT {
            point = moved(point, -plane.height_of(point) / dot(direction, plane.normal), direction);
            taken.push(unit(direction));
        }
    }
    point
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_side_goes_back_to_the_roundest_place_within_its_noise() {
        assert_eq!(roundest_between(-1e-9, 3e-9), 0.0);
        assert_eq!(roundest_between(0.25 - 1e-9, 0.25 + 5e-9), 0.25);
        assert_eq!(roundest_between(1.0 / 3.0, 1.0 / 3.0), 1.0 / 3.0);
    }

    #[test]
    fn a_corner_goes_onto_both_of_its_sides() {
        let planes = [Plane { normal: AXES[1], offset: 0.0 }, Plane { normal: [0.6, 0.8, 0.0], offset: 3.0 }];
        assert!(distance(projected([5.1, 0.1, 7.0], &planes), [5.0, 0.0, 7.0]) < 1e-14);
    }
}
