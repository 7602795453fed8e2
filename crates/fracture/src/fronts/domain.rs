//! The integration domain of a front segment: the tube around it within which the domain integrals are valid.
//!
//! Each point in the tube has a unique closest point on the front. The tube contains no other front, no material
//! interface, and no force at a point or along a curve. It meets the boundary only on flat faces in the plane of the
//! crack, and where the front ends.

use std::collections::BTreeMap;

use tipfield_algebra::parallel;
use tipfield_mesh::Face;
use tipfield_mesh::geometry::{Point, Vector, distance, dot, length, minus, perpendicular_part, xy};
use tipfield_solver::Solution;
use tipfield_solver::boundary_curve::STRAIGHT_ANGLE;
use tipfield_solver::boundary_surface::BoundarySurface;

use super::curve::{ClosestPoint, End, FrontSegment};
use crate::rings::{IN_CRACK_PLANE, NEGLIGIBLE_FORCE};
use crate::{interfaces, nodes_with_concentrated_loads};

/// A boundary face is an end face of the tube if the component of its normal along the front is above this value.
const END_FACE_COSINE: f64 = 0.3;
/// The usual radius of the tube, as a fraction of the front's radius of curvature. The auxiliary fields are not defined
/// at the centre of curvature.
const USUAL_CURVATURE_FRACTION: f64 = 0.5;
/// The largest fraction of the radius of curvature to which the tube may grow, to reach [`TARGET_RADIUS_IN_CELLS`].
const MAXIMUM_CURVATURE_FRACTION: f64 = 0.75;
/// The radius that the tube should have, as a multiple of the size of the cells at the front.
const TARGET_RADIUS_IN_CELLS: f64 = 2.0;

pub(super) struct IntegrationDomain {
    /// The tube's radius at each front node.
    pub radii: Vec<f64>,
    /// The largest distance from the front of a corner of the cells at each front node.
    pub cell_sizes: Vec<f64>,
    /// Whether each front node lies on a material interface in the plane of the crack.
    pub is_on_interface: Vec<bool>,
    /// The crack faces, and the faces on a plane of symmetry ahead of the crack.
    pub faces_in_plane: Vec<Face>,
    /// The boundary faces that close the tube where the front ends.
    pub end_faces: Vec<Face>,
}

impl IntegrationDomain {
    /// Builds the domain around a segment. `closest_points` has an entry for each node of the mesh, and `others` holds
    /// the nodes of all other segments.
    pub fn around(
        solution: &Solution,
        surface: &BoundarySurface,
        segment: &FrontSegment,
        closest_points: &[ClosestPoint],
        others: Vec<Point>,
    ) -> Self {
        let mesh = surface.mesh;
        let corner_distances = |cell: &u32| {
            mesh.cells()[*cell as usize].corners().iter().map(|&node| length(xy(closest_points[node as usize].offset)))
        };
        let size_at = |node: usize| mesh.cells_at_nodes()[node].iter().flat_map(corner_distances).fold(0.0, f64::max);
        let cell_sizes: Vec<f64> = segment.nodes.iter().map(|front_node| size_at(front_node.node)).collect();
        let initial_radius = |front_node: usize| {
            let curvature_radius = radius_of_curvature(segment, front_node);
            (TARGET_RADIUS_IN_CELLS * cell_sizes[front_node])
                .clamp(USUAL_CURVATURE_FRACTION * curvature_radius, MAXIMUM_CURVATURE_FRACTION * curvature_radius)
                .min(mesh.diameter())
        };
        let mut domain = Self {
            radii: (0..segment.nodes.len()).map(initial_radius).collect(),
            cell_sizes,
            is_on_interface: vec![false; segment.nodes.len()],
            faces_in_plane: Vec::new(),
            end_faces: Vec::new(),
        };
        let mut nodes = domain.classify_faces(surface, segment, closest_points);
        nodes.extend(domain.loaded_supports(solution, surface, closest_points));
        nodes.extend(nodes_with_concentrated_loads(solution));
        // Beyond an end of the segment, the auxiliary field would continue through uncracked material.
        let is_past_end = |closest: &ClosestPoint| {
            let end = [
                closest.node == 0 && closest.fraction == 0.0,
                closest.node + 2 == segment.nodes.len() && closest.fraction == 1.0,
            ];
            !segment.is_closed()
                && end.contains(&true)
                && closest.offset[2].abs()
                    > length(xy(closest.offset)) + IN_CRACK_PLANE * domain.cell_sizes[closest.node]
        };
        nodes.extend((0..closest_points.len()).filter(|&node| is_past_end(&closest_points[node])));
        nodes.sort_unstable();
        nodes.dedup();
        domain.keep_clear_of(segment, &Vec::from_iter(nodes.into_iter().map(|node| mesh.nodes()[node]).chain(others)));
        domain.keep_clear_of_interfaces(solution, segment, closest_points);
        domain
    }

    fn keep_clear_of(&mut self, segment: &FrontSegment, points: &[Point]) {
        parallel::map(self.radii.iter_mut().zip(&segment.nodes), |(radius, front_node)| {
            *radius = points.iter().map(|point| distance(*point, front_node.at)).fold(*radius, f64::min);
        });
    }

    /// Stores the boundary faces that the tube may meet, and returns the corner nodes of the other boundary faces.
    fn classify_faces(
        &mut self,
        surface: &BoundarySurface,
        segment: &FrontSegment,
        closest_points: &[ClosestPoint],
    ) -> Vec<usize> {
        let mesh = surface.mesh;
        let is_open = segment.ends.iter().any(|end| matches!(end, End::SymmetryPlane | End::Surface));
        let mut corners = Vec::new();
        for &face in mesh.boundary() {
            let near = mesh.face_corners(face).map(|node| closest_points[node].node).next().unwrap_or_default();
            let middle = segment.closest_point_near(mesh.face_centre(face), near);
            let [_, normal, along] = middle.frame.map(|axis| dot(axis, mesh.normal(face)).abs());
            let is_in_plane = |node: usize| {
                closest_points[node].offset[1].abs()
                    <= STRAIGHT_ANGLE * closest_points[node].distance() + IN_CRACK_PLANE * self.cell_sizes[near]
            };
            if mesh.face_corners(face).all(is_in_plane) && normal > along && (segment.is_half || middle.offset[0] < 0.0)
            {
                self.faces_in_plane.push(face);
            } else if is_open && along > END_FACE_COSINE {
                self.end_faces.push(face);
            } else {
                corners.extend(mesh.face_corners(face));
            }
        }
        corners
    }

    /// The constrained nodes whose reactions are not included in the integrals over the tube's boundary faces.
    fn loaded_supports(
        &self,
        solution: &Solution,
        surface: &BoundarySurface,
        closest_points: &[ClosestPoint],
    ) -> Vec<usize> {
        let mesh = surface.mesh;
        let mut forces: BTreeMap<usize, Vector> = solution.equations.dirichlet.constraint_forces(&solution.reactions);
        for &face in self.faces_in_plane.iter().chain(&self.end_faces) {
            let is_symmetry_plane = surface.symmetry_plane_shift(face).is_some();
            let is_constrained_end = self.end_faces.binary_search(&face).is_ok() && surface.is_constrained(face);
            for node in mesh.face_nodes(face).filter(|_| is_symmetry_plane || is_constrained_end) {
                forces.entry(node).and_modify(|force| {
                    *force = if is_symmetry_plane { perpendicular_part(*force, mesh.normal(face)) } else { [0.0; 3] }
                });
            }
        }
        let external_force = solution.equations.external_force_norm(1.0, &solution.reactions);
        // A force P at a distance d from a front adds about P/d^(3/2) to K.
        let negligible_force = |closest: &ClosestPoint| {
            NEGLIGIBLE_FORCE
                * external_force
                * (closest.distance().max(self.cell_sizes[closest.node]) / mesh.diameter()).powf(1.5)
        };
        forces
            .into_iter()
            .filter(|(node, force)| length(*force) > negligible_force(&closest_points[*node]))
            .map(|(node, _)| node)
            .collect()
    }

    /// Shrinks the tube to avoid material interfaces. An interface in the plane of the crack changes no integral.
    fn keep_clear_of_interfaces(
        &mut self,
        solution: &Solution,
        segment: &FrontSegment,
        closest_points: &[ClosestPoint],
    ) {
        let is_near = |node: usize| {
            closest_points[node].distance()
                <= self.radii[closest_points[node].node] + self.cell_sizes[closest_points[node].node]
        };
        let mut crossing = Vec::new();
        for point in interfaces::interface_points_near(solution, &|_| true, is_near) {
            let closest = segment.closest_point(point);
            let size = self.cell_sizes[closest.node];
            let rounding = solution.mesh().tolerance_for_width(size);
            if closest.offset[1].abs() > IN_CRACK_PLANE * size.max(closest.distance()) + rounding {
                crossing.push(point);
            } else if closest.distance() <= IN_CRACK_PLANE * size + rounding {
                self.is_on_interface[closest.node + usize::from(closest.fraction > 0.5)] = true;
            }
        }
        self.keep_clear_of(segment, &crossing);
    }
}

/// The radius of the largest tube at a front node that does not intersect itself (Federer's reach).
fn radius_of_curvature(segment: &FrontSegment, front_node: usize) -> f64 {
    let own = &segment.nodes[front_node];
    if !own.is_corner {
        return radius_of_curvature(segment, front_node - 1).midpoint(radius_of_curvature(segment, front_node + 1));
    }
    let circle_radius = |at: Point| {
        let chord = minus(at, own.at);
        dot(chord, chord) / (2.0 * length(perpendicular_part(chord, own.frame[2])))
    };
    let others = segment.nodes.iter().filter(|other| other.is_corner && other.node != own.node);
    others.map(|other| circle_radius(other.at)).fold(f64::INFINITY, f64::min)
}
