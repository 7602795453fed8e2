//! The boundary of a plane body as an oriented curve, with the body on its left, and the Dirichlet constraints on it.

use std::f64::consts::{PI, TAU};

use rustc_hash::FxHashMap;
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Pair, angle_between, cross_z, dot, in_plane, left_normal, minus, unit};
use tipfield_mesh::{Face, Mesh};

use crate::Problem;
use crate::dirichlet::{CORNER_ANGLE, DirichletConstraints};

/// Directions within this angle, one degree, count as the same.
pub const STRAIGHT_ANGLE: f64 = PI / 180.0;
/// A line of symmetry must continue its crack to within this angle.
pub(crate) const COLLINEAR_ANGLE: f64 = 1e-6;

/// A face is parallel to an axis if it deviates from that axis by less than this fraction of its length.
const ALONG_AXIS: f64 = 1e-9;
/// The direction in which the z displacement is stored in anti-plane shear.
pub const ALONG_Z: Pair = [1.0, 0.0];

/// Whether a crack is smooth at a node where its direction changes by `angle`. `before` and `after` are the changes of
/// direction at the two neighbouring nodes.
pub fn is_smooth(angle: f64, [before, after]: [f64; 2]) -> bool {
    /// A node is a kink if its angle is at least this many times the angle at both neighbouring nodes.
    const KINK_RATIO: f64 = 3.0;
    angle < (KINK_RATIO * before.max(after)).clamp(STRAIGHT_ANGLE, CORNER_ANGLE)
}

/// The direction in which the boundary is traversed from a node.
///
/// The boundary arrives at a tip along the crack's left face, and leaves along its right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Backward,
    Forward,
}

impl Direction {
    pub fn reversed(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }
}

pub struct BoundaryCurve<'a> {
    pub dirichlet: &'a DirichletConstraints,
    hypothesis: Hypothesis,
    pub mesh: &'a Mesh,
    arriving: FxHashMap<usize, Face>,
    leaving: FxHashMap<usize, Face>,
}

impl<'a> BoundaryCurve<'a> {
    pub fn new(problem: &'a Problem, dirichlet: &'a DirichletConstraints) -> Self {
        let (mesh, hypothesis) = (&problem.mesh, problem.hypothesis());
        let mut curve =
            Self { dirichlet, hypothesis, mesh, arriving: FxHashMap::default(), leaving: FxHashMap::default() };
        for &face in mesh.boundary() {
            let [from, to] = mesh.ends(face);
            curve.leaving.insert(from, face);
            curve.arriving.insert(to, face);
        }
        curve
    }

    /// The corner nodes of the boundary, in ascending order.
    pub fn nodes(&self) -> Vec<usize> {
        let mut nodes: Vec<usize> = self.leaving.keys().copied().collect();
        nodes.sort_unstable();
        nodes
    }

    /// The face that follows a node in the given direction.
    pub fn next(&self, node: usize, direction: Direction) -> Option<Face> {
        match direction {
            Direction::Backward => self.arriving.get(&node).copied(),
            Direction::Forward => self.leaving.get(&node).copied(),
        }
    }

    /// The first node of a face in the given direction.
    pub fn near_end(&self, face: Face, direction: Direction) -> usize {
        let [from, to] = self.mesh.ends(face);
        if direction == Direction::Forward { from } else { to }
    }

    /// The last node of a face in the given direction.
    pub fn far_end(&self, face: Face, direction: Direction) -> usize {
        let [from, to] = self.mesh.ends(face);
        if direction == Direction::Forward { to } else { from }
    }

    /// Iterates over the faces that follow a node in the given direction.
    pub fn walk(&self, node: usize, direction: Direction) -> impl Iterator<Item = Face> {
        let successor = move |face: &Face| self.next(self.far_end(*face, direction), direction);
        std::iter::successors(self.next(node, direction), successor).take(self.mesh.boundary().len())
    }

    /// The unit tangent of a face at its near end, pointing out of the face.
    pub fn tangent_at_near_end(&self, face: Face, direction: Direction) -> Pair {
        let [start, end] = self.mesh.element(face.cell).end_normals(face.local).map(|normal| unit(left_normal(normal)));
        match direction {
            Direction::Backward => end,
            Direction::Forward => start.map(|component| -component),
        }
    }

    /// The angle by which the direction of the boundary changes at the far end of a face.
    pub fn bend_angle_after(&self, face: Face, direction: Direction) -> f64 {
        let Some(next) = self.next(self.far_end(face, direction), direction) else { return 0.0 };
        let [forward, backward] =
            [self.tangent_at_near_end(face, direction.reversed()), self.tangent_at_near_end(next, direction)];
        PI - angle_between(in_plane(forward), in_plane(backward))
    }

    /// The interior angle of the body at a node.
    pub fn interior_angle(&self, node: usize) -> f64 {
        let mut angle = 0.0;
        for face in self.mesh.faces_starting_at(node) {
            let element = self.mesh.element(face.cell);
            let before = (face.local + element.shape.corners() - 1) % element.shape.corners();
            let out = element.end_normals(face.local)[0];
            let back = element.end_normals(before)[1].map(|component| -component);
            angle += cross_z(out, back).atan2(dot(out, back)).rem_euclid(TAU);
        }
        angle
    }

    /// The directions in which crack faces leave a node, or `None` if the node is not a crack tip.
    pub fn crack_face_directions(&self, node: usize) -> Option<&'static [Direction]> {
        let angle = self.interior_angle(node);
        if (angle - TAU).abs() < STRAIGHT_ANGLE {
            return Some(&[Direction::Backward, Direction::Forward]);
        }
        if (angle - PI).abs() >= COLLINEAR_ANGLE {
            return None;
        }
        let arriving = self.next(node, Direction::Backward)?;
        let leaving = self.next(node, Direction::Forward)?;
        if !self.is_constrained(self.far_end(arriving, Direction::Backward)) && self.may_be_ligament(leaving) {
            Some(&[Direction::Backward])
        } else if !self.is_constrained(self.far_end(leaving, Direction::Forward)) && self.may_be_ligament(arriving) {
            Some(&[Direction::Forward])
        } else {
            None
        }
    }

    pub fn hypothesis(&self) -> Hypothesis {
        self.hypothesis
    }

    pub fn prescribed_value(&self, node: usize, direction: Pair) -> Option<f64> {
        self.dirichlet.prescribed_value(node, in_plane(direction))
    }

    /// Whether the Dirichlet conditions prescribe the same displacement along a direction at two nodes.
    pub fn have_equal_values(&self, first: usize, second: usize, direction: Pair) -> bool {
        self.dirichlet.have_equal_values(first, second, in_plane(direction))
    }

    pub fn is_constrained(&self, node: usize) -> bool {
        self.dirichlet.constrains(node)
    }

    /// Whether a corner node is constrained along a direction, while its two adjacent faces are not.
    pub fn is_pinned(&self, node: usize, along: Pair) -> bool {
        let is_free = |node: usize| self.prescribed_value(node, along).is_none();
        let is_face_free = |direction: Direction| {
            self.next(node, direction).is_some_and(|face| is_free(self.far_end(face, direction)))
        };
        !is_free(node) && is_face_free(Direction::Backward) && is_face_free(Direction::Forward)
    }

    /// Whether a face lies on a line of symmetry, and not on a bearing that constrains the body in the same way.
    pub fn may_be_ligament(&self, face: Face) -> bool {
        self.is_symmetry_line(face) && self.dirichlet.may_be_ligament(face)
    }

    /// Whether a face has a symmetry condition: its normal displacement is prescribed and uniform, and it can slide. In
    /// anti-plane shear the solution is antisymmetric, so the z displacement is the one that must be prescribed.
    pub fn is_symmetry_line(&self, face: Face) -> bool {
        let [a, b] = self.mesh.end_points(face);
        let along = unit(minus(b, a));
        let has_equal_values = |direction| {
            self.mesh.face_nodes(face).all(|node| self.have_equal_values(self.mesh.ends(face)[0], node, direction))
        };
        match self.hypothesis() {
            Hypothesis::AntiPlane => has_equal_values(ALONG_Z),
            // A cylinder or a cone is not a plane of symmetry.
            Hypothesis::Axisymmetric if along[1].abs() > ALONG_AXIS => false,
            _ => {
                has_equal_values(left_normal(along))
                    && self.mesh.face_nodes(face).any(|node| self.prescribed_value(node, along).is_none())
            }
        }
    }
}
