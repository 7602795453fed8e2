//! The boundary surface of a solid and the Dirichlet constraints on it, from which planes of symmetry and crack fronts
//! are found.
//!
//! Only the mesh and the constraints are used, so fronts are also found in a mesh file whose cracks are already split.

use std::f64::consts::PI;

use rustc_hash::FxHashSet;
use tipfield_mesh::geometry::{AXES, Vector, angle_between, dot, length, minus, perpendicular_part, unit};
use tipfield_mesh::{Edge, Face, Mesh};

use crate::boundary_curve::{COLLINEAR_ANGLE, STRAIGHT_ANGLE};
use crate::dirichlet::{DirichletConstraints, SAME_VALUE};

pub struct BoundarySurface<'a> {
    pub mesh: &'a Mesh,
    pub dirichlet: &'a DirichletConstraints,
    /// The edges at which exactly two faces meet.
    pub edges: Vec<SurfaceEdge>,
}

/// An edge at which two faces of the boundary meet.
#[derive(Clone, Copy)]
pub struct SurfaceEdge {
    /// The edge, as numbered in the cell of the first face.
    pub edge: Edge,
    pub faces: [Face; 2],
    /// The angle by which the second face bends away from the body: π at a crack front, and negative at a convex edge.
    pub bend_angle: f64,
}

/// An edge of a crack front.
#[derive(Clone, Copy)]
pub struct FrontEdge {
    pub edge: Edge,
    /// The crack face at the edge.
    pub face: Face,
    /// The opposite crack face, or `None` in a half model.
    pub opposite_face: Option<Face>,
}

/// An edge of one boundary face. Sorting makes the edges with the same nodes adjacent.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct EdgeOfFace {
    nodes: [usize; 3],
    face: Face,
    edge: Edge,
}

impl<'a> BoundarySurface<'a> {
    pub fn new(mesh: &'a Mesh, dirichlet: &'a DirichletConstraints) -> Self {
        let mut edges = Vec::new();
        for &face in mesh.boundary() {
            for edge in mesh.edges_of(face) {
                let mut nodes = [usize::MAX; 3];
                nodes.iter_mut().zip(mesh.edge_nodes(edge)).for_each(|(slot, node)| *slot = node);
                nodes.sort_unstable();
                edges.push(EdgeOfFace { nodes, face, edge });
            }
        }
        edges.sort_unstable();
        let mut surface_edges = Vec::new();
        for shared in edges.chunk_by(|a, b| a.nodes == b.nodes) {
            if let &[EdgeOfFace { face: first, edge, .. }, EdgeOfFace { face: second, .. }] = shared {
                surface_edges.push(SurfaceEdge {
                    edge,
                    faces: [first, second],
                    bend_angle: bend_angle(mesh, edge, [first, second]),
                });
            }
        }
        Self { mesh, dirichlet, edges: surface_edges }
    }

    /// Whether every node of a face is constrained in some direction.
    pub fn is_constrained(&self, face: Face) -> bool {
        self.mesh.face_nodes(face).all(|node| self.dirichlet.constrains(node))
    }

    /// The normal displacement of a face, if the face has a symmetry condition: its normal displacement is prescribed
    /// and uniform, and it can slide.
    pub fn symmetry_plane_shift(&self, face: Face) -> Option<f64> {
        if !self.is_constrained(face) {
            return None;
        }
        let normal = self.mesh.normal(face);
        let values: Vec<f64> = self
            .mesh
            .face_nodes(face)
            .map(|node| self.dirichlet.prescribed_value(node, normal))
            .collect::<Option<_>>()?;
        let is_uniform = values.iter().all(|value| (value - values[0]).abs() <= SAME_VALUE * values[0].abs());
        let slides = |node: usize| AXES.iter().any(|axis| self.dirichlet.prescribed_value(node, *axis).is_none());
        (is_uniform && self.mesh.face_nodes(face).any(slides)).then_some(values[0])
    }

    /// Whether some node of a face is free to move along its normal.
    fn can_open(&self, face: Face) -> bool {
        let normal = self.mesh.normal(face);
        self.mesh.face_nodes(face).any(|node| self.dirichlet.prescribed_value(node, normal).is_none())
    }

    /// Returns an edge of the surface as a [`FrontEdge`], if it lies on a crack front.
    pub fn front_edge(
        &self,
        &SurfaceEdge { edge, faces: [first, second], bend_angle: angle }: &SurfaceEdge,
    ) -> Option<FrontEdge> {
        if angle > PI - STRAIGHT_ANGLE {
            return Some(FrontEdge { edge, face: first, opposite_face: Some(second) });
        }
        let is_half_model_front = |[face, ahead]: &[Face; 2]| {
            angle.abs() < COLLINEAR_ANGLE
                && self.symmetry_plane_shift(*ahead).is_some()
                && self.can_open(*face)
                && self.dirichlet.may_be_ligament(*ahead)
        };
        let [face, _] = [[first, second], [second, first]].into_iter().find(is_half_model_front)?;
        Some(FrontEdge { edge, face, opposite_face: None })
    }

    /// The crack faces of half models, each with the displacement of its plane of symmetry along the outward normal.
    pub fn half_model_crack_faces(&self) -> Vec<(Face, f64)> {
        let mut found = Vec::new();
        let mut neighbours = Vec::new();
        for surface_edge in self.edges.iter().filter(|surface_edge| surface_edge.bend_angle.abs() < COLLINEAR_ANGLE) {
            let [first, second] = surface_edge.faces;
            match self.front_edge(surface_edge) {
                Some(FrontEdge { face, .. }) => found.extend(
                    surface_edge.faces.iter().find_map(|either| Some((face, self.symmetry_plane_shift(*either)?))),
                ),
                None => neighbours.extend([[first, second], [second, first]]),
            }
        }
        neighbours.sort_unstable();
        found.sort_by_key(|(face, _)| *face);
        found.dedup_by_key(|(face, _)| *face);
        let mut seen: FxHashSet<Face> = found.iter().map(|(face, _)| *face).collect();
        let mut next = 0;
        while let Some(&(face, shift)) = found.get(next) {
            let adjacent = neighbours[neighbours.partition_point(|[key, _]| *key < face)..].iter();
            for &[_, other] in adjacent.take_while(|[key, _]| *key == face) {
                if self.can_open(other) && seen.insert(other) {
                    found.push((other, shift));
                }
            }
            next += 1;
        }
        found
    }
}

/// The unit vector from an edge into a face that it bounds, at right angles to the edge.
pub fn direction_into_face(mesh: &Mesh, edge: Edge, face: Face) -> Vector {
    let [from, to] = mesh.cells()[edge.cell].ends(edge.local).map(|node| mesh.nodes()[node as usize]);
    unit(perpendicular_part(minus(mesh.face_centre(face), from), unit(minus(to, from))))
}

fn bend_angle(mesh: &Mesh, edge: Edge, [first, second]: [Face; 2]) -> f64 {
    let [normal, other] = [first, second].map(|face| mesh.normal(face));
    let angle = angle_between(normal, other);
    // The two faces of a crack may overlap by a round-off error. The two faces of an equally thin wedge of material
    // belong to one cell.
    let is_closed =
        length(perpendicular_part(normal, other)) < STRAIGHT_ANGLE && angle > PI / 2.0 && first.cell != second.cell;
    if is_closed || dot(normal, direction_into_face(mesh, edge, second)) > 0.0 { angle } else { -angle }
}
