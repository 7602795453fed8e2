//! Joining edges into cracks, which run on through kinks and straight through crossings.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use tipfield_mesh::geometry::dot;
use tipfield_mesh::{Face, Mesh, UnionFind};

use super::faces::{Counterpart, Segment};

/// At a junction a crack goes on only if the cosine of its turn is above this.
const ONWARD: f64 = 0.85;

/// The cracks in order of their beginnings. Each runs from left to right, or else upward, if it can be turned so.
pub(super) fn chains(mesh: &Mesh, segments: &[Segment]) -> Vec<Vec<Segment>> {
    let network = Network::new(mesh, segments);
    let beginning = |chain: &[Segment]| mesh.sort_key(mesh.end_points(chain[0].left)[0]);
    let mut used = BTreeSet::new();
    let mut chains = Vec::new();
    for &seed in segments {
        if !used.insert(identity(seed)) {
            continue;
        }
        let mut chain = VecDeque::from([seed]);
        while let Some(next) = network.beyond(chain[chain.len() - 1], END).filter(|next| used.insert(identity(*next))) {
            chain.push_back(next);
        }
        while let Some(next) = network.beyond(chain[0], BEGINNING).filter(|next| used.insert(identity(*next))) {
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

/// The same whichever way it runs.
fn identity(segment: Segment) -> Face {
    segment.reversed().map_or(segment.left, |reversed| reversed.left.min(segment.left))
}

struct Network<'a> {
    mesh: &'a Mesh,
    /// For each corner of a crack, one that stands for all at its place.
    places: BTreeMap<usize, u32>,
    /// The edges that begin and that end at each place, run both ways.
    meeting: [BTreeMap<u32, Vec<Segment>>; 2],
}

impl<'a> Network<'a> {
    fn new(mesh: &'a Mesh, segments: &[Segment]) -> Self {
        let mut sets = UnionFind::new(mesh.nodes().len());
        for segment in segments {
            let Counterpart::Face(right) = segment.right else { continue };
            for (left, right) in mesh.ends(segment.left).into_iter().zip(mesh.ends(right).into_iter().rev()) {
                sets.union([left, right].map(|node| node as u32));
            }
        }
        let mut network = Self { mesh, places: BTreeMap::new(), meeting: Default::default() };
        for segment in segments.iter().flat_map(|segment| [Some(*segment), segment.reversed()]).flatten() {
            for (end, node) in mesh.ends(segment.left).into_iter().enumerate() {
                let place = sets.find(node as u32);
                network.places.insert(node, place);
                network.meeting[end].entry(place).or_default().push(segment);
            }
        }
        network
    }

    /// The edge that continues `segment` past one of its ends, and runs the same way.
    fn beyond(&self, segment: Segment, end: usize) -> Option<Segment> {
        let place = self.places[&self.mesh.ends(segment.left)[end]];
        let mut others = self.meeting[1 - end].get(&place)?.clone();
        others.retain(|other| identity(*other) != identity(segment));
        let straightness =
            |other: &Segment| dot(self.mesh.face_direction(other.left), self.mesh.face_direction(segment.left));
        let straightest = *others.iter().max_by(|a, b| straightness(a).total_cmp(&straightness(b)))?;
        (others.len() == 1 || straightness(&straightest) > ONWARD).then_some(straightest)
    }
}
