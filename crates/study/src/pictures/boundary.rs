//! The boundary curves and the cracks of a plane body, and the part of the body that needs a close-up view.

use std::collections::{BTreeMap, HashSet};

use tipfield_fem::RegionMap;
use tipfield_fracture::Tip;
use tipfield_mesh::geometry::{
    Pair, bounds, cross_z, distance, distance_to_segment, interpolate_linearly, minus, plus_scaled, unit, xy,
};
use tipfield_mesh::{Face, Mesh};

/// A point is collinear with a segment if its distance from the segment is below this fraction of the length.
const COLLINEAR_TOLERANCE: f64 = 1e-9;
/// The sine of the smallest change of direction at which the boundary counts as concave.
const MIN_CONCAVE_SINE: f64 = 1e-3;
/// A close-up shows each flank of a concave corner up to this multiple of the shorter one.
const MAX_FLANK_RATIO: f64 = 2.0;
/// The half-width of the close-up window, divided by the size of the features that it shows.
const CLOSE_UP_HALF_WIDTH: f64 = 1.25;
/// A close-up window is used only if it is smaller than this fraction of the body.
const MAX_CLOSE_UP_FRACTION: f64 = 0.5;

/// The boundary of a plane body as closed loops of nodes, and its cracks as polylines.
pub(super) struct BoundaryLoops {
    /// The nodes of each closed loop, in the order that keeps the body on the left. The first node is repeated at the
    /// end.
    pub loops: Vec<Vec<usize>>,
    pub cracks: Vec<Vec<Pair>>,
}

impl BoundaryLoops {
    /// Traces the boundary of a mesh. The cracks of a half model are known only from `tips`.
    pub fn new(mesh: &Mesh, tips: &[Tip]) -> Self {
        let mut next_node = BTreeMap::new();
        for &face in mesh.boundary() {
            next_node.extend(mesh.face_nodes(face).zip(mesh.face_nodes(face).skip(1)));
        }
        let mut loops = Vec::new();
        while let Some((&first, _)) = next_node.first_key_value() {
            loops.push(std::iter::successors(Some(first), |node| next_node.remove(node)).collect());
        }
        let mut cracks = crack_polylines(mesh);
        for tip in tips.iter().filter(|tip| tip.half_model) {
            cracks.push(tip.opening.iter().map(|point| point.at).collect());
        }
        Self { loops, cracks: cracks.into_iter().map(simplified).collect() }
    }

    /// The loops as polylines. `position` gives the coordinates of each node.
    pub fn polylines(&self, position: impl Fn(usize) -> Pair) -> Vec<Vec<Pair>> {
        self.loops.iter().map(|nodes| simplified(nodes.iter().map(|&node| position(node)).collect())).collect()
    }

    /// A box around the cracks, holes, notches and fillets, if they are too small to see in a view of the whole body.
    pub fn feature_bounds(&self, mesh: &Mesh) -> Option<[Pair; 2]> {
        let mut points = self.cracks.concat();
        for corners in self.polylines(|node| mesh.xy(node)) {
            for &[before, at, after] in corners.array_windows() {
                let [back, ahead] = [before, after].map(|end| unit(minus(end, at)));
                if cross_z(back, ahead) > MIN_CONCAVE_SINE {
                    // A notch is as large as its flanks, however small the cells at its root are. But a long straight
                    // edge that ends at a fillet is not part of it.
                    let reach = MAX_FLANK_RATIO * distance(before, at).min(distance(at, after));
                    let within_reach = |end: Pair| {
                        if distance(at, end) <= reach { end } else { plus_scaled(at, reach, unit(minus(end, at))) }
                    };
                    points.extend([within_reach(before), at, within_reach(after)]);
                }
            }
        }
        let [low, high] = bounds(points);
        let [body_low, body_high] = mesh.bounds().map(xy);
        let centre = interpolate_linearly(low, high, 0.5);
        let half_width = CLOSE_UP_HALF_WIDTH * longer_side([low, high]);
        // A feature on the boundary keeps a window of the full size.
        let first = [0, 1].map(|i| (centre[i] - half_width).min(body_high[i] - 2.0 * half_width).max(body_low[i]));
        let last = [0, 1].map(|i| (first[i] + 2.0 * half_width).min(body_high[i]));
        (half_width > 0.0 && 2.0 * half_width < MAX_CLOSE_UP_FRACTION * longer_side(mesh.bounds().map(xy)))
            .then_some([first, last])
    }
}

pub(super) fn longer_side([low, high]: [Pair; 2]) -> f64 {
    (high[0] - low[0]).max(high[1] - low[1])
}

/// The cracks of a mesh as polylines. One face is taken from each pair of coincident boundary faces, and consecutive
/// faces are joined.
fn crack_polylines(mesh: &Mesh) -> Vec<Vec<Pair>> {
    let points = |face: Face| -> Vec<Pair> { mesh.face_nodes(face).map(|node| mesh.xy(node)).collect() };
    let mut seen = HashSet::new();
    let mut cracks: Vec<Vec<Pair>> = Vec::new();
    for face in mesh.boundary().iter().copied().map(points) {
        let [from, to] = [face[0], face[face.len() - 1]].map(|point| point.map(|x| (x + 0.0).to_bits()));
        seen.insert([from, to]);
        if !seen.contains(&[to, from]) {
            continue;
        }
        join(&mut cracks, face);
    }
    cracks
}

/// The material interfaces as polylines. Each edge appears once.
pub(super) fn interfaces(mesh: &Mesh, region_map: &RegionMap) -> Vec<Vec<Pair>> {
    let mut lines = Vec::new();
    for face in region_map.interfaces() {
        let nodes: Vec<usize> = mesh.face_nodes(face).collect();
        if nodes.first() < nodes.last() {
            join(&mut lines, nodes.into_iter().map(|node| mesh.xy(node)).collect());
        }
    }
    lines.into_iter().map(simplified).collect()
}

/// Appends `segment` to the last polyline if it continues that polyline at either end. Otherwise starts a new polyline.
pub(super) fn join(lines: &mut Vec<Vec<Pair>>, segment: Vec<Pair>) {
    match lines.last_mut() {
        Some(line) if line.last() == segment.first() => line.extend(&segment[1..]),
        Some(line) if line.first() == segment.last() => _ = line.splice(..1, segment),
        _ => lines.push(segment),
    }
}

/// Drops the points that lie on the line between their neighbours.
pub(super) fn simplified(points: Vec<Pair>) -> Vec<Pair> {
    let is_corner = |k: usize| {
        let Some(&[before, at, after]) = k.checked_sub(1).and_then(|first| points.get(first..first + 3)) else {
            return true;
        };
        before == after || distance_to_segment(at, before, after) > COLLINEAR_TOLERANCE * distance(before, after)
    };
    (0..points.len()).filter(|&k| is_corner(k)).map(|k| points[k]).collect()
}
