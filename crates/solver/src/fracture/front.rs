//! Finding tips from the mesh and the supports alone, so that a mesh which arrives split has them too.

use std::f64::consts::{PI, TAU};

use rustc_hash::FxHashMap;

use crate::equations::Equations;
use crate::geometry::{cross, distance, distance_to_segment, dot, left_of, minus, unit};
use crate::mesh::Face;
use crate::{Mesh, Point};

/// Directions within this angle, one degree, count as the same.
const STRAIGHT: f64 = PI / 180.0;

/// A tip and its surroundings.
pub(super) struct Front {
    pub node: usize,
    pub at: Point,
    pub ahead: Point,
    /// The boundary's faces from the tip backward, on its left and on its right. A half model lacks one side.
    pub sides: [Vec<Face>; 2],
    /// Those of them that lie straight behind the tip.
    pub faces: Vec<Face>,
    /// The distance to the nearest other boundary or support.
    pub room: f64,
}

/// The boundary's faces, by the nodes at which they end and begin.
struct Outline<'a> {
    equations: &'a Equations,
    mesh: &'a Mesh,
    by_end: [FxHashMap<usize, Face>; 2],
}

impl<'a> Outline<'a> {
    fn new(equations: &'a Equations) -> Self {
        let mesh = &equations.problem.mesh;
        let by_end = [1, 0].map(|end| mesh.boundary().iter().map(|face| (mesh.ends(*face)[end], *face)).collect());
        Self { equations, mesh, by_end }
    }

    /// The faces from a node onward: against the boundary's sense for `way` 0, and with it for 1.
    fn walk(&self, node: usize, way: usize) -> impl Iterator<Item = Face> {
        let next = move |face: &Face| self.by_end[way].get(&self.mesh.ends(*face)[way]).copied();
        std::iter::successors(self.by_end[way].get(&node).copied(), next).take(self.mesh.boundary().len())
    }

    /// The angle that the body fills around a node.
    fn angle(&self, node: usize) -> f64 {
        let corner = |face: Face| {
            let element = self.mesh.element(face.cell);
            let before = (face.edge + element.shape.corners() - 1) % element.shape.corners();
            // Just off the corner, where even a quarter-point edge has a direction.
            let (out, back) = (element.on_edge(face.edge, 1e-6).1, element.on_edge(before, 1.0 - 1e-6).1.map(|n| -n));
            cross(out, back).atan2(dot(out, back)).rem_euclid(TAU)
        };
        self.mesh.faces_from(node).map(corner).sum()
    }

    fn is_held(&self, node: usize) -> bool {
        (0..2).any(|axis| self.equations.constraints.value(node, axis).is_some())
    }

    /// Whether rollers hold a face as a line of symmetry would: along its normal, and all at one value.
    fn is_mirror(&self, face: Face) -> bool {
        let [a, b] = self.mesh.end_points(face);
        let value = |node, axis| self.equations.constraints.value(node, axis);
        (0..2).any(|axis| {
            let set = value(self.mesh.ends(face)[0], axis);
            (a[axis] - b[axis]).abs() < 1e-9 * distance(a, b)
                && self.mesh.face_nodes(face).all(|node| set.is_some() && value(node, axis) == set)
                && self.mesh.face_nodes(face).any(|node| value(node, 1 - axis).is_none())
        })
    }

    fn front(&self, node: usize) -> Option<Front> {
        let (mesh, at) = (self.mesh, self.mesh.nodes()[node]);
        let first = [*self.by_end[0].get(&node)?, *self.by_end[1].get(&node)?];
        let is_free = [0, 1].map(|way| !self.is_held(mesh.ends(first[way])[way]));
        let cracked = match (self.angle(node), is_free) {
            (angle, _) if (angle - TAU).abs() < STRAIGHT => [true, true],
            (angle, [true, false]) if (angle - PI).abs() < 1e-6 && self.is_mirror(first[1]) => [true, false],
            (angle, [false, true]) if (angle - PI).abs() < 1e-6 && self.is_mirror(first[0]) => [false, true],
            _ => return None,
        };
        // The body lies on the left of the boundary, so the face that arrives at the tip is the crack's left one.
        let toward_tip = |way: usize| {
            let normal = mesh.element(first[way].cell).on_edge(first[way].edge, [1.0 - 1e-6, 1e-6][way]).1;
            unit(left_of(normal)).map(|t| if cracked[way] { [t, -t][way] } else { 0.0 })
        };
        let ahead = unit([0, 1].map(|i| toward_tip(0)[i] + toward_tip(1)[i] + 0.0));

        let sides = [0, 1].map(|way| if cracked[way] { self.walk(node, way).collect() } else { Vec::new() });
        let straight = |way: usize| {
            let onward = move |face: &Face| {
                let [near, far] = [1 - way, way].map(|end| minus(mesh.end_points(*face)[end], at));
                let is_clear = if cracked[way] { !self.is_held(mesh.ends(*face)[way]) } else { self.is_mirror(*face) };
                is_clear
                    && dot(far, ahead).abs() > dot(near, ahead).abs()
                    && cross(ahead, far).abs() <= STRAIGHT * dot(far, ahead).abs()
            };
            self.walk(node, way).take_while(onward)
        };
        let faces = (0..2).filter(|&way| cracked[way]).flat_map(straight).collect();
        let mut own: Vec<Face> = (0..2).flat_map(straight).collect();
        own.sort_unstable();
        let others =
            mesh.boundary().iter().filter(|face| own.binary_search(face).is_err()).map(|face| mesh.end_points(*face));
        // Rollers on the line of symmetry do no work in mode I. Any other support bounds the rings.
        let on_mirror = |dof: &&tipfield_algebra::Dof| {
            cracked != [true; 2] && cross(ahead, minus(mesh.nodes()[dof.node], at)).abs() < 1e-9 * mesh.size()
        };
        let supports =
            self.equations.fixed().iter().filter(|dof| !on_mirror(dof)).map(|dof| distance(mesh.nodes()[dof.node], at));
        // The straight part may end at another tip, where no other face begins.
        let ends = (0..2).filter_map(|way| straight(way).last().map(|face| distance(mesh.end_points(face)[way], at)));
        let room =
            others.map(|[a, b]| distance_to_segment(at, a, b)).chain(supports).chain(ends).fold(mesh.size(), f64::min);
        Some(Front { node, at, ahead, sides, faces, room })
    }
}

impl Front {
    pub fn find(equations: &Equations) -> Vec<Self> {
        let outline = Outline::new(equations);
        let mut fronts: Vec<Self> = outline.by_end[0].keys().filter_map(|&node| outline.front(node)).collect();
        fronts.sort_by_key(|front| front.at.map(|value| (value / (1e-9 * outline.mesh.size())).round() as i64));
        fronts
    }

    pub fn is_half(&self) -> bool {
        self.sides.iter().any(Vec::is_empty)
    }

    /// The components of a vector in the tip's frame.
    #[inline(always)]
    pub fn in_frame(&self, vector: Point) -> Point {
        [dot(self.ahead, vector), cross(self.ahead, vector)]
    }
}

pub(super) fn unsupported(equations: &Equations) -> Vec<Point> {
    let (outline, mesh) = (Outline::new(equations), &equations.problem.mesh);
    let is_end = |node: &usize| mesh.boundary_crack_ends().contains(&mesh.nodes()[*node]);
    let ends = mesh.boundary().iter().map(|face| mesh.ends(*face)[0]).filter(is_end);
    ends.filter(|&node| (outline.angle(node) - PI).abs() < STRAIGHT && outline.front(node).is_none())
        .map(|node| mesh.nodes()[node])
        .collect()
}
