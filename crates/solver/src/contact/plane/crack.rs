//! The node pairs along one crack of a plane body.
//!
//! The normal of a pair is ∫ N n ds over its edges, so a uniform pressure is transmitted exactly (the contact patch
//! test). A node at a kink has one pair for each of its two edges, so that neither edge can penetrate.

use tipfield_mesh::element::{EdgePoint, LinePoint, gauss_legendre};
use tipfield_mesh::geometry::{Pair, Point, angle_between, distance, in_plane, length, unit};
use tipfield_mesh::{Face, Mesh};

use super::faces::{Counterpart, Segment};
use crate::Problem;
use crate::boundary_curve::is_smooth;
use crate::contact::NodePair;

/// A tributary area below this fraction of its edges' area is zero, as for a node of a quadratic cell on the axis.
const ZERO_AREA: f64 = 1e-9;

/// A node along a crack.
#[derive(Clone, Copy, Debug)]
pub struct CrackNode {
    pub at: Point,
    pub distance: f64,
    /// The index of the node's pair among all pairs. A crack tip has no pair.
    pub pair: Option<usize>,
}

pub struct Crack {
    pub nodes: Vec<CrackNode>,
    pub edges: Vec<CrackEdge>,
}

pub struct CrackEdge {
    pub left: Face,
    pub right: Option<Face>,
    /// The indices of the edge's nodes in [`Crack::nodes`], in the order of the left face.
    pub nodes: Vec<usize>,
}

impl Crack {
    /// Builds a crack from a chain of segments, and appends its node pairs to `pairs`.
    pub(super) fn new(problem: &Problem, chain: &[Segment], friction: f64, pairs: &mut Vec<NodePair>) -> Self {
        let mesh = &problem.mesh;
        let smooth = smooth_joints(mesh, chain);
        let first_pair = pairs.len();
        let mut sums: Vec<NormalIntegrals> = Vec::new();
        let mut crack = Self { nodes: Vec::new(), edges: Vec::new() };
        for (index, segment) in chain.iter().enumerate() {
            let (right, symmetry_plane_shift, friction) = match segment.right {
                Counterpart::Face(face) => (Some(face), 0.0, friction),
                // The mirror image of the face slides equally, so there is no slip and no friction.
                Counterpart::SymmetryLine(shift) => (None, shift, 0.0),
            };
            let mut right_nodes = right.into_iter().flat_map(|face| mesh.face_nodes(face).rev());
            let mut edge = CrackEdge { left: segment.left, right, nodes: Vec::new() };
            let integrals = normal_integrals(problem, segment.left);
            for (k, (left, integral)) in mesh.face_nodes(segment.left).zip(&integrals).enumerate() {
                let right = right_nodes.next();
                let is_same = |pair: &usize| (pairs[*pair].left, pairs[*pair].right) == (left, right);
                let continues = k == 0 && index > 0 && smooth[index];
                let closes_loop = k + 1 == integrals.len() && index + 1 == chain.len() && smooth[0];
                let earlier = if continues { crack.nodes.last() } else { crack.nodes.first().filter(|_| closes_loop) };
                let known = earlier.and_then(|node| node.pair).filter(is_same);
                let pair = known.or_else(|| {
                    (right != Some(left)).then(|| {
                        pairs.push(NodePair { left, right, symmetry_plane_shift, friction, ..NodePair::default() });
                        sums.push(NormalIntegrals::default());
                        pairs.len() - 1
                    })
                });
                if let Some(pair) = pair {
                    sums[pair - first_pair].add(integral);
                }
                if !(continues && known.is_some()) {
                    crack.add_node(mesh.nodes()[left], pair);
                }
                edge.nodes.push(crack.nodes.len() - 1);
            }
            crack.edges.push(edge);
        }
        for (pair, NormalIntegrals { weighted, unweighted, scale }) in pairs[first_pair..].iter_mut().zip(sums) {
            pair.area = if length(weighted) > ZERO_AREA * scale { length(weighted) } else { 0.0 };
            pair.normal = in_plane(unit(if pair.area > 0.0 { weighted } else { unweighted }));
        }
        crack
    }

    fn add_node(&mut self, at: Point, pair: Option<usize>) {
        let distance = self.nodes.last().map_or(0.0, |last| last.distance + distance(last.at, at));
        self.nodes.push(CrackNode { at, distance, pair });
    }
}

/// The integrals of the normal over the edges of one node.
#[derive(Clone, Copy, Default)]
struct NormalIntegrals {
    /// The integral ∫ N n dA, where n points into the cell.
    weighted: Pair,
    /// The integral ∫ n ds, which gives the normal where `weighted` vanishes.
    unweighted: Pair,
    /// The area of the edges.
    scale: f64,
}

impl NormalIntegrals {
    fn add(&mut self, other: &Self) {
        for i in 0..2 {
            self.weighted[i] += other.weighted[i];
            self.unweighted[i] += other.unweighted[i];
        }
        self.scale += other.scale;
    }
}

fn normal_integrals(problem: &Problem, face: Face) -> Vec<NormalIntegrals> {
    let element = problem.mesh.element(face.cell);
    let mut integrals = vec![NormalIntegrals::default(); problem.mesh.face_nodes(face).count()];
    for LinePoint { t, weight } in gauss_legendre(3) {
        let EdgePoint { reference, normal } = element.point_on_edge(face.local, t);
        let values = element.shape.basis(reference).values;
        let thickness = problem.coordinates.thickness(element.position(reference));
        let unweighted = normal.map(|component| -weight * component);
        for (integral, &local) in integrals.iter_mut().zip(element.shape.edge_nodes(face.local)) {
            let weighted = unweighted.map(|component| values[local] * thickness * component);
            integral.add(&NormalIntegrals { weighted, unweighted, scale: thickness * length(unweighted) });
        }
    }
    integrals
}

/// Whether the crack is smooth at the start of each edge. For the first edge, that is where a loop would close.
fn smooth_joints(mesh: &Mesh, chain: &[Segment]) -> Vec<bool> {
    let end_normals = |face: Face| mesh.element(face.cell).end_normals(face.local).map(in_plane);
    let count = chain.len();
    let angle = |index: usize| {
        let [before, after] = [index + count - 1, index].map(|index| chain[index % count].left);
        let is_joined = !index.is_multiple_of(count) || mesh.ends(before)[1] == mesh.ends(after)[0];
        if is_joined { angle_between(end_normals(before)[1], end_normals(after)[0]) } else { 0.0 }
    };
    (0..count).map(|index| is_smooth(angle(index), [angle(index + count - 1), angle(index + 1)])).collect()
}
