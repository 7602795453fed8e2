//! Joins segments into cracks. A crack continues through a kink, and straight ahead through a crossing.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use tipfield_mesh::geometry::dot;
use tipfield_mesh::{Face, Mesh, UnionFind};

use super::faces::{Counterpart, Segment};

/// At a junction a crack continues only if the cosine of its change of direction is above this value.
const MIN_CONTINUATION_COSINE: f64 = 0.85;

/// Joins segments into chains, one for each crack, sorted by their start points. A chain that can be reversed runs from
/// left to right, or upward if it is vertical.
pub(super) fn chains(mesh: &Mesh, segments: &[Segment]) -> Vec<Vec<Segment>> {
    let graph = CrackGraph::new(mesh, segments);
    let beginning = |chain: &[Segment]| mesh.sort_key(mesh.end_points(chain[0].left)[0]);
    let mut used = BTreeSet::new();
    let mut chains = Vec::new();
    for &seed in segments {
        if !used.insert(segment_key(seed)) {
            continue;
        }
        let mut chain = VecDeque::from([seed]);
        while let Some(next) =
            graph.continuation(chain[chain.len() - 1], END).filter(|next| used.insert(segment_key(*next)))
        {
            chain.push_back(next);
        }
        while let Some(next) = graph.continuation(chain[0], BEGINNING).filter(|next| used.insert(segment_key(*next))) {
            chain.push_front(next);
        }
        let chain = Vec::from(chain);
        let reversed: Option<Vec<Segment>> = chain.iter().rev().map(|segment| segment.reversed()).collect();
        chains.push(reversed.filter(|reversed| beginning(reversed) < beginning(&chain)).unwrap_or(chain));
    }
    chains.sort_by_key(|chain| beginning(chain));
    chains
}

const BEGINNING: usize = 0;
const END: usize = 1;

/// A face that identifies a segment independently of its orientation.
fn segment_key(segment: Segment) -> Face {
    segment.reversed().map_or(segment.left, |reversed| reversed.left.min(segment.left))
}

struct CrackGraph<'a> {
    mesh: &'a Mesh,
    /// The vertex of the graph for each corner node of a crack. Coincident nodes have the same vertex.
    vertex_of_node: BTreeMap<usize, u32>,
    /// The segments that begin, and the segments that end, at each vertex. Both orientations are listed.
    incident: [BTreeMap<u32, Vec<Segment>>; 2],
}

impl<'a> CrackGraph<'a> {
    fn new(mesh: &'a Mesh, segments: &[Segment]) -> Self {
        let mut sets = UnionFind::new(mesh.nodes().len());
        for segment in segments {
            let Counterpart::Face(right) = segment.right else { continue };
            for (left, right) in mesh.ends(segment.left).into_iter().zip(mesh.ends(right).into_iter().rev()) {
                sets.union([left, right].map(|node| node as u32));
            }
        }
        let mut graph = Self { mesh, vertex_of_node: BTreeMap::new(), incident: Default::default() };
        for segment in segments.iter().flat_map(|segment| [Some(*segment), segment.reversed()]).flatten() {
            for (end, node) in mesh.ends(segment.left).into_iter().enumerate() {
                let vertex = sets.find(node as u32);
                graph.vertex_of_node.insert(node, vertex);
                graph.incident[end].entry(vertex).or_default().push(segment);
            }
        }
        graph
    }

    /// The segment that continues `segment` past one of its ends, with the same orientation.
    fn continuation(&self, segment: Segment, end: usize) -> Option<Segment> {
        let vertex = self.vertex_of_node[&self.mesh.ends(segment.left)[end]];
        let mut others = self.incident[1 - end].get(&vertex)?.clone();
        others.retain(|other| segment_key(*other) != segment_key(segment));
        let straightness =
            |other: &Segment| dot(self.mesh.face_direction(other.left), self.mesh.face_direction(segment.left));
        let straightest = *others.iter().max_by(|a, b| straightness(a).total_cmp(&straightness(b)))?;
        (others.len() == 1 || straightness(&straightest) > MIN_CONTINUATION_COSINE).then_some(straightest)
    }
}
