//! The boundary of a solid, with the supports on it: its planes of symmetry, and the edges at which cracks end.
//!
//! Fronts are found from the mesh and the supports alone, so a mesh that arrives split has them too.

use std::f64::consts::PI;

use rustc_hash::FxHashSet;
use tipfield_mesh::geometry::{AXES, Vector, angle_between, dot, length, minus, perpendicular_part, unit};
use tipfield_mesh::{Edge, Face, Mesh};

use crate::boundary_curve::{COLLINEAR_ANGLE, STRAIGHT_ANGLE};
use crate::dirichlet::{DirichletConstraints, SAME_VALUE};

pub struct BoundarySurface<'a> {
    pub mesh: &'a Mesh,
    pub dirichlet: &'a DirichletConstraints,
    /// The edges at which just two faces meet.
    pub edges: Vec<SurfaceEdge>,
}

#[derive(Clone, Copy)]
pub struct SurfaceEdge {
    /// As the cell of the first face has it.
    pub edge: Edge,
    pub faces: [Face; 2],
    /// The angle by which the second face turns away from the body. It is π at a front, and negative at a ridge.
    pub turn: f64,
}

/// An edge of a front.
#[derive(Clone, Copy)]
pub struct FrontEdge {
    pub edge: Edge,
    /// The crack's face there, and that across from it. A half model has none.
    pub face: Face,
    pub opposite_face: Option<Face>,
}

/// An edge of one face of the boundary. Sorting brings together those with the same nodes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct EdgeOfFace {
    nodes: [usize; 3],
    face: Face,
    edge: Edge,
}

impl<'a> BoundarySurface<'a> {
    pub fn new(mesh: &'a Mesh, supports: &'a DirichletConstraints) -> Self {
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
        let mut folds = Vec::new();
        for shared in edges.chunk_by(|a, b| a.nodes == b.nodes) {
            if let &[EdgeOfFace { face: first, edge, .. }, EdgeOfFace { face: second, .. }] = shared {
                folds.push(SurfaceEdge { edge, faces: [first, second], turn: turn(mesh, edge, [first, second]) });
            }
        }
        Self { mesh, dirichlet: supports, edges: folds }
    }

    /// Whether supports hold each node of a face in some way.
    pub fn is_constrained(&self, face: Face) -> bool {
        self.mesh.face_nodes(face).all(|node| self.dirichlet.constrains(node))
    }

    /// If rollers hold a face as a plane of symmetry would, along its normal and all at one value, that value.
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
        let is_level = values.iter().all(|value| (value - values[0]).abs() <= SAME_VALUE * values[0].abs());
        let slides = |node: usize| AXES.iter().any(|axis| self.dirichlet.prescribed_value(node, *axis).is_none());
        (is_level && self.mesh.face_nodes(face).any(slides)).then_some(values[0])
    }

    /// Whether some node of a face is free to move along its normal.
    fn can_open(&self, face: Face) -> bool {
        let normal = self.mesh.normal(face);
        self.mesh.face_nodes(face).any(|node| self.dirichlet.prescribed_value(node, normal).is_none())
    }

    /// The edge of a front that a fold is, if it is one.
    pub fn front_edge(&self, &SurfaceEdge { edge, faces: [first, second], turn }: &SurfaceEdge) -> Option<FrontEdge> {
        if turn > PI - STRAIGHT_ANGLE {
            return Some(FrontEdge { edge, face: first, opposite_face: Some(second) });
        }
        let is_half = |[face, ahead]: &[Face; 2]| {
            turn.abs() < COLLINEAR_ANGLE
                && self.symmetry_plane_shift(*ahead).is_some()
                && self.can_open(*face)
                && self.dirichlet.may_end_crack(*ahead)
        };
        let [face, _] = [[first, second], [second, first]].into_iter().find(is_half)?;
        Some(FrontEdge { edge, face, opposite_face: None })
    }

    /// The faces of half models' cracks, each with the shift of its plane of symmetry along the outward normal.
    pub fn half_model_crack_faces(&self) -> Vec<(Face, f64)> {
        let mut found = Vec::new();
        let mut neighbours = Vec::new();
        for fold in self.edges.iter().filter(|fold| fold.turn.abs() < COLLINEAR_ANGLE) {
            let [first, second] = fold.faces;
            match self.front_edge(fold) {
                Some(FrontEdge { face, .. }) => {
                    found.extend(fold.faces.iter().find_map(|own| Some((face, self.symmetry_plane_shift(*own)?))))
                }
                None => neighbours.extend([[first, second], [second, first]]),
            }
        }
        neighbours.sort_unstable();
        found.sort_by_key(|(face, _)| *face);
        found.dedup_by_key(|(face, _)| *face);
        let mut seen: FxHashSet<Face> = found.iter().map(|(face, _)| *face).collect();
        let mut next = 0;
        while let Some(&(face, shift)) = found.get(next) {
            let beside = neighbours[neighbours.partition_point(|[own, _]| *own < face)..].iter();
            for &[_, other] in beside.take_while(|[own, _]| *own == face) {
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
pub fn into_face(mesh: &Mesh, edge: Edge, face: Face) -> Vector {
    let [from, to] = mesh.cells()[edge.cell].ends(edge.local).map(|node| mesh.nodes()[node as usize]);
    unit(perpendicular_part(minus(mesh.face_centre(face), from), unit(minus(to, from))))
}

fn turn(mesh: &Mesh, edge: Edge, [first, second]: [Face; 2]) -> f64 {
    let [own, other] = [first, second].map(|face| mesh.normal(face));
    let angle = angle_between(own, other);
    // The faces of a crack may have crossed by a rounding. A body as thin as that has both in one cell.
    let is_shut =
        length(perpendicular_part(own, other)) < STRAIGHT_ANGLE && angle > PI / 2.0 && first.cell != second.cell;
    if is_shut || dot(own, into_face(mesh, edge, second)) > 0.0 { angle } else { -angle }
}
