//! The boundary of a body, its cracks, and the part of it that is worth a close look.

use std::collections::{BTreeMap, HashSet};

use tipfield_fem::Atlas;
use tipfield_fracture::Tip;
use tipfield_mesh::geometry::{Pair, between, bounds, cross_z, distance, distance_to_segment, minus, unit, xy};
use tipfield_mesh::{Face, Mesh};

/// A point this share of a segment away from it is no corner.
const STRAIGHT: f64 = 1e-9;
/// The sine of the least turn that makes the boundary hollow.
const HOLLOW: f64 = 1e-3;
/// The half-width of the window on the features, over their size.
const AROUND_FEATURES: f64 = 1.25;
/// That window is of no use unless it is below this share of the body.
const SMALL: f64 = 0.5;

pub(super) struct Outline {
    /// The nodes of each closed loop, with the body on their left. The first is also the last.
    pub loops: Vec<Vec<usize>>,
    pub cracks: Vec<Vec<Pair>>,
}

impl Outline {
    /// Only `tips` know the cracks of a half model.
    pub fn new(mesh: &Mesh, tips: &[Tip]) -> Self {
        let mut next_node = BTreeMap::new();
        for &face in mesh.boundary() {
            next_node.extend(mesh.face_nodes(face).zip(mesh.face_nodes(face).skip(1)));
        }
        let mut loops = Vec::new();
        while let Some((&first, _)) = next_node.first_key_value() {
            loops.push(std::iter::successors(Some(first), |node| next_node.remove(node)).collect());
        }
        let mut cracks = slits(mesh);
        for tip in tips.iter().filter(|tip| tip.half_model) {
            cracks.push(tip.opening.iter().map(|point| point.at).collect());
        }
        Self { loops, cracks: cracks.into_iter().map(simplified).collect() }
    }

    /// The loops, with each node where `place` puts it.
    pub fn drawn(&self, place: impl Fn(usize) -> Pair) -> Vec<Vec<Pair>> {
        self.loops.iter().map(|nodes| simplified(nodes.iter().map(|&node| place(node)).collect())).collect()
    }

    /// A box around the cracks, holes and fillets, if they would be lost in a view of the whole body.
    pub fn features(&self, mesh: &Mesh) -> Option<[Pair; 2]> {
        let mut points = self.cracks.concat();
        for nodes in &self.loops {
            for three in nodes.array_windows() {
                let [before, at, after] = three.map(|node| mesh.xy(node));
                if cross_z(unit(minus(at, before)), unit(minus(after, at))) < -HOLLOW {
                    points.extend([before, at, after]);
                }
            }
        }
        let [low, high] = bounds(points);
        let [body_low, body_high] = mesh.bounds().map(xy);
        let centre = between(low, high, 0.5);
        let reach = AROUND_FEATURES * longer_side([low, high]);
        // A feature on the boundary keeps a window of the full size.
        let first = [0, 1].map(|i| (centre[i] - reach).min(body_high[i] - 2.0 * reach).max(body_low[i]));
        let last = [0, 1].map(|i| (first[i] + 2.0 * reach).min(body_high[i]));
        (reach > 0.0 && 2.0 * reach < SMALL * longer_side(mesh.bounds().map(xy))).then_some([first, last])
    }
}

pub(super) fn longer_side([low, high]: [Pair; 2]) -> f64 {
    (high[0] - low[0]).max(high[1] - low[1])
}

/// One of each two faces that lie on one another, joined where one follows another.
fn slits(mesh: &Mesh) -> Vec<Vec<Pair>> {
    let points = |face: Face| -> Vec<Pair> { mesh.face_nodes(face).map(|node| mesh.xy(node)).collect() };
    let mut seen = HashSet::new();
    let mut slits: Vec<Vec<Pair>> = Vec::new();
    for face in mesh.boundary().iter().copied().map(points) {
        let [from, to] = [face[0], face[face.len() - 1]].map(|point| point.map(|x| (x + 0.0).to_bits()));
        seen.insert([from, to]);
        if !seen.contains(&[to, from]) {
            continue;
        }
        join(&mut slits, face);
    }
    slits
}

/// The edges between regions, each once.
pub(super) fn interfaces(mesh: &Mesh, atlas: &Atlas) -> Vec<Vec<Pair>> {
    let mut lines = Vec::new();
    for face in atlas.interfaces() {
        let nodes: Vec<usize> = mesh.face_nodes(face).collect();
        if nodes.first() < nodes.last() {
            join(&mut lines, nodes.into_iter().map(|node| mesh.xy(node)).collect());
        }
    }
    lines.into_iter().map(simplified).collect()
}

/// Adds a piece to the last of some lines if it goes on from either end, and else as a line of its own.
pub(super) fn join(lines: &mut Vec<Vec<Pair>>, piece: Vec<Pair>) {
    match lines.last_mut() {
        Some(line) if line.last() == piece.first() => line.extend(&piece[1..]),
        Some(line) if line.first() == piece.last() => _ = line.splice(..1, piece),
        _ => lines.push(piece),
    }
}

/// Drops the points that lie on the line between their neighbours.
pub(super) fn simplified(points: Vec<Pair>) -> Vec<Pair> {
    let is_corner = |k: usize| {
        let Some(&[before, at, after]) = k.checked_sub(1).and_then(|first| points.get(first..first + 3)) else {
            return true;
        };
        before == after || distance_to_segment(at, before, after) > STRAIGHT * distance(before, after)
    };
    (0..points.len()).filter(|&k| is_corner(k)).map(|k| points[k]).collect()
}
