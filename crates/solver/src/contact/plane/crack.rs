//! The pairs of nodes along one crack of a plane body.
//!
//! A pair's normal is ∫ N n ds over its edges, so a uniform pressure crosses a crack exactly. At a kink there is a pair
//! for each of the two edges, so that neither overlaps.

use tipfield_mesh::element::{EdgePoint, LinePoint, gauss_legendre};
use tipfield_mesh::geometry::{Pair, Point, angle_between, distance, in_plane, length, unit};
use tipfield_mesh::{Face, Mesh};

use super::faces::{Counterpart, Segment};
use crate::Problem;
use crate::boundary_curve::is_smooth;
use crate::contact::NodePair;

/// An area below this share of its edge's is zero, as on the axis of quadratic cells.
const NO_AREA: f64 = 1e-9;

/// A node along a crack.
#[derive(Clone, Copy, Debug)]
pub struct CrackNode {
    pub at: Point,
    pub distance: f64,
    /// Its place among all pairs. A tip has none.
    pub pair: Option<usize>,
}

pub struct Crack {
    pub nodes: Vec<CrackNode>,
    pub edges: Vec<CrackEdge>,
}

pub struct CrackEdge {
    pub left: Face,
    pub right: Option<Face>,
    /// The places of its nodes among the crack's stations, in the order of its left face.
    pub nodes: Vec<usize>,
}

impl Crack {
    /// Adds its pairs to `pairs`.
    pub(super) fn new(problem: &Problem, chain: &[Segment], friction: f64, pairs: &mut Vec<NodePair>) -> Self {
        let mesh = &problem.mesh;
        let smooth = smooth_joints(mesh, chain);
        let first_pair = pairs.len();
        let mut sums: Vec<Share> = Vec::new();
        let mut crack = Self { nodes: Vec::new(), edges: Vec::new() };
        for (index, segment) in chain.iter().enumerate() {
            let (right, mirror_shift, friction) = match segment.right {
                Counterpart::Face(face) => (Some(face), 0.0, friction),
                // Its mirror image slides alike.
                Counterpart::Mirror(shift) => (None, shift, 0.0),
            };
            let mut right_nodes = right.into_iter().flat_map(|face| mesh.face_nodes(face).rev());
            let mut edge = CrackEdge { left: segment.left, right, nodes: Vec::new() };
            let shares = shares(problem, segment.left);
            for (k, (left, share)) in mesh.face_nodes(segment.left).zip(&shares).enumerate() {
                let right = right_nodes.next();
                let is_same = |pair: &usize| (pairs[*pair].left, pairs[*pair].right) == (left, right);
                let goes_on = k == 0 && index > 0 && smooth[index];
                let closes_loop = k + 1 == shares.len() && index + 1 == chain.len() && smooth[0];
                let earlier = if goes_on { crack.nodes.last() } else { crack.nodes.first().filter(|_| closes_loop) };
                let known = earlier.and_then(|station| station.pair).filter(is_same);
                let pair = known.or_else(|| {
                    (right != Some(left)).then(|| {
                        pairs.push(NodePair {
                            left,
                            right,
                            symmetry_plane_shift: mirror_shift,
                            friction,
                            ..NodePair::default()
                        });
                        sums.push(Share::default());
                        pairs.len() - 1
                    })
                });
                if let Some(pair) = pair {
                    sums[pair - first_pair].add(share);
                }
                if !(goes_on && known.is_some()) {
                    crack.add_station(mesh.nodes()[left], pair);
                }
                edge.nodes.push(crack.nodes.len() - 1);
            }
            crack.edges.push(edge);
        }
        for (pair, Share { weighted, plain, scale }) in pairs[first_pair..].iter_mut().zip(sums) {
            pair.area = if length(weighted) > NO_AREA * scale { length(weighted) } else { 0.0 };
            pair.normal = in_plane(unit(if pair.area > 0.0 { weighted } else { plain }));
        }
        crack
    }

    fn add_station(&mut self, at: Point, pair: Option<usize>) {
        let distance = self.nodes.last().map_or(0.0, |last| last.distance + distance(last.at, at));
        self.nodes.push(CrackNode { at, distance, pair });
    }
}

/// A node's part of its edges.
#[derive(Clone, Copy, Default)]
struct Share {
    /// ∫ N n dA and ∫ n ds, where n points into the cell.
    weighted: Pair,
    plain: Pair,
    /// The area of the edges.
    scale: f64,
}

impl Share {
    fn add(&mut self, other: &Self) {
        for i in 0..2 {
            self.weighted[i] += other.weighted[i];
            self.plain[i] += other.plain[i];
        }
        self.scale += other.scale;
    }
}

fn shares(problem: &Problem, face: Face) -> Vec<Share> {
    let element = problem.mesh.element(face.cell);
    let mut shares = vec![Share::default(); problem.mesh.face_nodes(face).count()];
    for LinePoint { t, weight } in gauss_legendre(3) {
        let EdgePoint { reference, normal } = element.point_on_edge(face.local, t);
        let values = element.shape.basis(reference).values;
        let depth = problem.coordinates.thickness(element.position(reference));
        let plain = normal.map(|component| -weight * component);
        for (share, &local) in shares.iter_mut().zip(element.shape.edge_nodes(face.local)) {
            let weighted = plain.map(|component| values[local] * depth * component);
            share.add(&Share { weighted, plain, scale: depth * length(plain) });
        }
    }
    shares
}

/// Whether the crack is smooth where each edge begins. For the first, that is where a loop would close.
fn smooth_joints(mesh: &Mesh, chain: &[Segment]) -> Vec<bool> {
    let end_normals = |face: Face| mesh.element(face.cell).end_normals(face.local).map(in_plane);
    let count = chain.len();
    let turn = |index: usize| {
        let [before, after] = [index + count - 1, index].map(|index| chain[index % count].left);
        let is_joined = !index.is_multiple_of(count) || mesh.ends(before)[1] == mesh.ends(after)[0];
        if is_joined { angle_between(end_normals(before)[1], end_normals(after)[0]) } else { 0.0 }
    };
    (0..count).map(|index| is_smooth(turn(index), [turn(index + count - 1), turn(index + 1)])).collect()
}
