//! The tube round a leg within which the integrals hold.
//!
//! Each point in it has one foot on the front. It holds no other front, no seam, and no force at a point or along a
//! curve. It meets the boundary only on flat faces in line with the crack, and where the front ends.

use std::collections::BTreeMap;

use tipfield_algebra::parallel;
use tipfield_mesh::Face;
use tipfield_mesh::geometry::{Point, Vector, distance, dot, length, minus, perpendicular_part, xy};
use tipfield_solver::Solution;
use tipfield_solver::boundary_curve::STRAIGHT_ANGLE;
use tipfield_solver::boundary_surface::BoundarySurface;

use super::curve::{ClosestPoint, End, FrontSegment};
use crate::rings::{IN_CRACK_PLANE, NEGLIGIBLE_FORCE};
use crate::{interfaces, nodes_loaded_within};

/// A face closes the tube if this share of its normal, or more, lies along the front.
const ACROSS_FRONT: f64 = 0.3;
/// The tube keeps within this share of the front's radius of curvature, since at its centre the singular fields have no
/// value, ...
const USUAL_OF_BEND: f64 = 0.5;
/// ... or within this share, if it needs that to be so many cells wide.
const MOST_OF_BEND: f64 = 0.75;
const CELLS_WIDE: f64 = 2.0;

pub(super) struct IntegrationDomain {
    /// The tube's radius at each station.
    pub radii: Vec<f64>,
    /// How far from the front the cells at each station reach.
    pub cell_sizes: Vec<f64>,
    /// Whether each station lies on a seam that runs in the plane of the crack.
    pub is_on_interface: Vec<bool>,
    /// The crack's faces, and those of a plane of symmetry ahead of it.
    pub faces_in_line: Vec<Face>,
    pub end_faces: Vec<Face>,
}

impl IntegrationDomain {
    /// `feet` are those of the mesh's nodes, and `others` the stations of all other legs.
    pub fn around(
        solution: &Solution,
        skin: &BoundarySurface,
        leg: &FrontSegment,
        feet: &[ClosestPoint],
        others: Vec<Point>,
    ) -> Self {
        let mesh = skin.mesh;
        let reach_of = |cell: &u32| {
            mesh.cells()[*cell as usize].corners().iter().map(|&node| length(xy(feet[node as usize].offset)))
        };
        let size_at = |node: usize| mesh.cells_at_nodes()[node].iter().flat_map(reach_of).fold(0.0, f64::max);
        let cell_sizes: Vec<f64> = leg.nodes.iter().map(|station| size_at(station.node)).collect();
        let within_bend = |station: usize| {
            let bend = bend_radius(leg, station);
            (CELLS_WIDE * cell_sizes[station]).clamp(USUAL_OF_BEND * bend, MOST_OF_BEND * bend).min(mesh.diameter())
        };
        let mut room = Self {
            radii: (0..leg.nodes.len()).map(within_bend).collect(),
            cell_sizes,
            is_on_interface: vec![false; leg.nodes.len()],
            faces_in_line: Vec::new(),
            end_faces: Vec::new(),
        };
        let mut nodes = room.sort_faces(skin, leg, feet);
        nodes.extend(room.loaded_supports(solution, skin, feet));
        nodes.extend(nodes_loaded_within(solution));
        // Past an end the singular field would run on through the body.
        let is_past_end = |foot: &ClosestPoint| {
            let end =
                [foot.node == 0 && foot.fraction == 0.0, foot.node + 2 == leg.nodes.len() && foot.fraction == 1.0];
            !leg.is_closed()
                && end.contains(&true)
                && foot.offset[2].abs() > length(xy(foot.offset)) + IN_CRACK_PLANE * room.cell_sizes[foot.node]
        };
        nodes.extend((0..feet.len()).filter(|&node| is_past_end(&feet[node])));
        nodes.sort_unstable();
        nodes.dedup();
        room.keep_clear_of(leg, &Vec::from_iter(nodes.into_iter().map(|node| mesh.nodes()[node]).chain(others)));
        room.keep_clear_of_seams(solution, leg, feet);
        room
    }

    fn keep_clear_of(&mut self, leg: &FrontSegment, points: &[Point]) {
        parallel::map(self.radii.iter_mut().zip(&leg.nodes), |(radius, station)| {
            *radius = points.iter().map(|point| distance(*point, station.at)).fold(*radius, f64::min);
        });
    }

    /// Keeps the faces of the boundary that the tube may meet, and returns the corners of the others.
    fn sort_faces(&mut self, skin: &BoundarySurface, leg: &FrontSegment, feet: &[ClosestPoint]) -> Vec<usize> {
        let mesh = skin.mesh;
        let is_open = leg.ends.iter().any(|end| matches!(end, End::Mirror | End::Surface));
        let mut corners = Vec::new();
        for &face in mesh.boundary() {
            let near = mesh.face_corners(face).map(|node| feet[node].node).next().unwrap_or_default();
            let middle = leg.closest_point_near(mesh.face_centre(face), near);
            let [_, normal, along] = middle.frame.map(|axis| dot(axis, mesh.normal(face)).abs());
            let is_in_plane = |node: usize| {
                feet[node].offset[1].abs()
                    <= STRAIGHT_ANGLE * feet[node].distance() + IN_CRACK_PLANE * self.cell_sizes[near]
            };
            if mesh.face_corners(face).all(is_in_plane) && normal > along && (leg.is_half || middle.offset[0] < 0.0) {
                self.faces_in_line.push(face);
            } else if is_open && along > ACROSS_FRONT {
                self.end_faces.push(face);
            } else {
                corners.extend(mesh.face_corners(face));
            }
        }
        corners
    }

    /// The nodes whose supports exert a force that the integrals over those faces do not take in.
    fn loaded_supports(&self, solution: &Solution, skin: &BoundarySurface, feet: &[ClosestPoint]) -> Vec<usize> {
        let mesh = skin.mesh;
        let mut forces: BTreeMap<usize, Vector> = solution.equations.dirichlet.forces(&solution.reactions);
        for &face in self.faces_in_line.iter().chain(&self.end_faces) {
            let is_mirror = skin.symmetry_plane_shift(face).is_some();
            let is_held_end = self.end_faces.binary_search(&face).is_ok() && skin.is_constrained(face);
            for node in mesh.face_nodes(face).filter(|_| is_mirror || is_held_end) {
                forces.entry(node).and_modify(|force| {
                    *force = if is_mirror { perpendicular_part(*force, mesh.normal(face)) } else { [0.0; 3] }
                });
            }
        }
        let acting = solution.equations.external_force_norm(1.0, &solution.reactions);
        // A force P at a distance d from a front adds about P/d^(3/2) to K.
        let idle = |foot: &ClosestPoint| {
            NEGLIGIBLE_FORCE * acting * (foot.distance().max(self.cell_sizes[foot.node]) / mesh.diameter()).powf(1.5)
        };
        forces.into_iter().filter(|(node, force)| length(*force) > idle(&feet[*node])).map(|(node, _)| node).collect()
    }

    /// A seam in the plane of the crack changes no integral.
    fn keep_clear_of_seams(&mut self, solution: &Solution, leg: &FrontSegment, feet: &[ClosestPoint]) {
        let is_near =
            |node: usize| feet[node].distance() <= self.radii[feet[node].node] + self.cell_sizes[feet[node].node];
        let mut crossing = Vec::new();
        for point in interfaces::points_near(solution, is_near) {
            let foot = leg.closest_point(point);
            let size = self.cell_sizes[foot.node];
            let rounding = solution.mesh().tolerance_for_width(size);
            if foot.offset[1].abs() > IN_CRACK_PLANE * size.max(foot.distance()) + rounding {
                crossing.push(point);
            } else if foot.distance() <= IN_CRACK_PLANE * size + rounding {
                self.is_on_interface[foot.node + usize::from(foot.fraction > 0.5)] = true;
            }
        }
        self.keep_clear_of(leg, &crossing);
    }
}

/// The radius of the largest tube at a station that does not run into itself (Federer's reach).
fn bend_radius(leg: &FrontSegment, station: usize) -> f64 {
    let own = &leg.nodes[station];
    if !own.is_corner {
        return bend_radius(leg, station - 1).midpoint(bend_radius(leg, station + 1));
    }
    let through = |at: Point| {
        let chord = minus(at, own.at);
        dot(chord, chord) / (2.0 * length(perpendicular_part(chord, own.frame[2])))
    };
    let others = leg.nodes.iter().filter(|other| other.is_corner && other.node != own.node);
    others.map(|other| through(other.at)).fold(f64::INFINITY, f64::min)
}
