//! The tractions that contact puts on the faces near a tip.
//!
//! Where a shut tip slides, the nodal forces beside it mostly answer to what its cells miss of the singular field. The
//! true traction is smooth there, so its mean from further back stands in. A fitted slope would magnify the noise.

use std::collections::BTreeMap;
use std::ops::Range;

use tipfield_results::Touch;

use super::front::Front;
use super::room::Room;

use crate::geometry::{Pair, distance, xy};
use crate::mesh::Face;
use crate::{CrackContact, Solution, Touching};

/// The stretch that the mean is taken over, in sizes of the cells at the tip. It serves for all that lies nearer.
const SAMPLED: Range<f64> = 2.0..4.0;
/// Beyond this share of the room round a tip, a kink or another crack may rule the traction.
const OF_ROOM: f64 = 0.5;

/// The pressure and the shear at each node of each face that contact loads.
pub(super) fn tractions(
    solution: &Solution,
    cracks: &[CrackContact],
    front: &Front,
    room: &Room,
) -> BTreeMap<Face, Vec<Pair>> {
    let is_fine = SAMPLED.end * front.cell_size <= OF_ROOM * room.radius;
    let contact = &solution.equations.contact;
    let mut tractions = BTreeMap::new();
    for (crack, CrackContact { nodes, .. }) in contact.cracks.iter().zip(cracks) {
        let remoteness = |node: &Touching| distance(xy(node.at), front.at) / front.cell_size;
        let area = |pair: Option<usize>| pair.map_or(0.0, |pair| contact.pairs[pair].area);
        let with_areas = nodes.iter().zip(crack.stations.iter().map(|station| area(station.pair)));
        let mean = mean_if_sliding(with_areas.filter(|(node, _)| SAMPLED.contains(&remoteness(node))));
        let traction = |&station: &usize| match (&nodes[station], mean) {
            (node, Some(mean)) if is_fine && remoteness(node) < SAMPLED.start => mean,
            (node, _) => [node.pressure, node.shear],
        };
        for edge in &crack.edges {
            let along: Vec<Pair> = edge.stations.iter().map(traction).collect();
            if along.iter().any(|traction| *traction != [0.0; 2]) {
                tractions.extend(edge.right.map(|right| (right, along.iter().rev().copied().collect())));
                tractions.insert(edge.left, along);
            }
        }
    }
    tractions
}

fn mean_if_sliding<'a>(with_areas: impl Iterator<Item = (&'a Touching, f64)>) -> Option<Pair> {
    let [mut pressure, mut shear, mut total] = [0.0; 3];
    for (node, area) in with_areas {
        if node.state != Touch::Sliding {
            return None;
        }
        pressure += area * node.pressure;
        shear += area * node.shear;
        total += area;
    }
    (total > 0.0).then(|| [pressure / total, shear / total])
}
