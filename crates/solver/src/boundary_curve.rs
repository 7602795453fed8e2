//! The boundary of a plane body as a path, with the body on its left, and the supports along it.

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

/// A face lies along an axis if it leaves it by less than this share of its length.
const ALONG_AXIS: f64 = 1e-9;
/// Where the displacement along z is kept, in anti-plane shear.
pub const ALONG_Z: Pair = [1.0, 0.0];

/// Whether a crack that turns by this angle at a node is a smooth curve there, given its turns at the nodes beside it.
pub fn is_smooth(turn: f64, [before, after]: [f64; 2]) -> bool {
    /// A crack that turns by this many times as much as on either side has a kink.
    const KINK: f64 = 3.0;
    turn < (KINK * before.max(after)).clamp(STRAIGHT_ANGLE, CORNER_ANGLE)
}

/// Which way the boundary is followed from a node.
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
    pub fn new(problem: &'a Problem, supports: &'a DirichletConstraints) -> Self {
        let (mesh, hypothesis) = (&problem.mesh, problem.hypothesis());
        let mut outline = Self {
            dirichlet: supports,
            hypothesis,
            mesh,
            arriving: FxHashMap::default(),
            leaving: FxHashMap::default(),
        };
        for &face in mesh.boundary() {
            let [from, to] = mesh.ends(face);
            outline.leaving.insert(from, face);
            outline.arriving.insert(to, face);
        }
        outline
    }

    /// The corner nodes of the boundary, in order.
    pub fn nodes(&self) -> Vec<usize> {
        let mut nodes: Vec<usize> = self.leaving.keys().copied().collect();
        nodes.sort_unstable();
        nodes
    }

    /// The first face from a node.
    pub fn next(&self, node: usize, way: Direction) -> Option<Face> {
        match way {
            Direction::Backward => self.arriving.get(&node).copied(),
            Direction::Forward => self.leaving.get(&node).copied(),
        }
    }

    /// The node at which a walk comes onto a face.
    pub fn near_end(&self, face: Face, way: Direction) -> usize {
        let [from, to] = self.mesh.ends(face);
        if way == Direction::Forward { from } else { to }
    }

    /// The node at which a walk leaves a face.
    pub fn far_end(&self, face: Face, way: Direction) -> usize {
        let [from, to] = self.mesh.ends(face);
        if way == Direction::Forward { to } else { from }
    }

    /// The faces from a node onward.
    pub fn walk(&self, node: usize, way: Direction) -> impl Iterator<Item = Face> {
        let onward = move |face: &Face| self.next(self.far_end(*face, way), way);
        std::iter::successors(self.next(node, way), onward).take(self.mesh.boundary().len())
    }

    /// The unit vector along a face at its near end, pointing back to that end.
    pub fn toward_near_end(&self, face: Face, way: Direction) -> Pair {
        let [start, end] = self.mesh.element(face.cell).end_normals(face.local).map(|normal| unit(left_normal(normal)));
        match way {
            Direction::Backward => end,
            Direction::Forward => start.map(|component| -component),
        }
    }

    /// The angle by which the boundary turns at the far end of a face.
    pub fn turn_after(&self, face: Face, way: Direction) -> f64 {
        let Some(next) = self.next(self.far_end(face, way), way) else { return 0.0 };
        let [onward, backward] = [self.toward_near_end(face, way.reversed()), self.toward_near_end(next, way)];
        PI - angle_between(in_plane(onward), in_plane(backward))
    }

    /// The angle that the body fills around a node.
    pub fn angle(&self, node: usize) -> f64 {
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

    /// The ways in which a crack's faces lead from a node, if it is a tip.
    pub fn crack_face_directions(&self, node: usize) -> Option<&'static [Direction]> {
        let angle = self.angle(node);
        if (angle - TAU).abs() < STRAIGHT_ANGLE {
            return Some(&[Direction::Backward, Direction::Forward]);
        }
        if (angle - PI).abs() >= COLLINEAR_ANGLE {
            return None;
        }
        let arriving = self.next(node, Direction::Backward)?;
        let leaving = self.next(node, Direction::Forward)?;
        if !self.is_constrained(self.far_end(arriving, Direction::Backward)) && self.may_end_crack(leaving) {
            Some(&[Direction::Backward])
        } else if !self.is_constrained(self.far_end(leaving, Direction::Forward)) && self.may_end_crack(arriving) {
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

    /// Whether supports give two nodes the same displacement along a direction.
    pub fn have_equal_values(&self, first: usize, second: usize, direction: Pair) -> bool {
        self.dirichlet.have_equal_values(first, second, in_plane(direction))
    }

    pub fn is_constrained(&self, node: usize) -> bool {
        self.dirichlet.constrains(node)
    }

    /// Whether a corner node is held along a direction while neither face beside it is.
    pub fn is_pinned(&self, node: usize, direction: Pair) -> bool {
        let is_free = |node: usize| self.prescribed_value(node, direction).is_none();
        let is_face_free = |way: Direction| self.next(node, way).is_some_and(|face| is_free(self.far_end(face, way)));
        !is_free(node) && is_face_free(Direction::Backward) && is_face_free(Direction::Forward)
    }

    /// Whether a face is a line of symmetry, and not a bearing that holds the body in the same way.
    pub fn may_end_crack(&self, face: Face) -> bool {
        self.is_symmetry_line(face) && self.dirichlet.may_end_crack(face)
    }

    /// Whether rollers hold a face as a line of symmetry would: along its normal, and all at one value. In anti-plane
    /// shear the mirror image moves the other way, so it is the displacement along z that they hold.
    pub fn is_symmetry_line(&self, face: Face) -> bool {
        let [a, b] = self.mesh.end_points(face);
        let along = unit(minus(b, a));
        let is_level = |direction| {
            self.mesh.face_nodes(face).all(|node| self.have_equal_values(self.mesh.ends(face)[0], node, direction))
        };
        match self.hypothesis() {
            Hypothesis::AntiPlane => is_level(ALONG_Z),
            // A cylinder or a cone is no plane of symmetry.
            Hypothesis::Axisymmetric if along[1].abs() > ALONG_AXIS => false,
            _ => {
                is_level(left_normal(along))
                    && self.mesh.face_nodes(face).any(|node| self.prescribed_value(node, along).is_none())
            }
        }
    }
}
