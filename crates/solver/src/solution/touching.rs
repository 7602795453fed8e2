//! What contact does along each crack.

use tipfield_results::Touch;

use super::Solution;
use crate::Point;
use crate::contact::{Crack, touch};
use crate::geometry::Pair;

/// A force below this share of those that act on the body is none.
const NO_FORCE: f64 = 1e-7;

/// One node of a crack. Slip and shear have the sign of K_II.
#[derive(Clone, Copy, Debug)]
pub struct Touching {
    pub at: Point,
    /// From the crack's beginning.
    pub distance: f64,
    pub gap: f64,
    pub slip: f64,
    pub pressure: f64,
    pub shear: f64,
    pub state: Touch,
}

#[derive(Clone, Debug)]
pub struct CrackContact {
    pub nodes: Vec<Touching>,
    /// The sums of the nodal forces across the crack and along it, with the signs of pressure and shear.
    pub force: Pair,
}

impl Solution {
    /// Nothing, if the problem has no contact.
    pub fn contact(&self) -> Vec<CrackContact> {
        let contact = &self.equations.contact;
        let jumps = contact.jumps(&self.u);
        let roles = contact.roles(&contact.multipliers(&self.contact_forces), &jumps);
        let states: Vec<Touch> = roles.chunks(2).map(touch).collect();
        contact.cracks.iter().map(|crack| self.contact_along(crack, &jumps, &states)).collect()
    }

    fn contact_along(&self, crack: &Crack, jumps: &[Pair], states: &[Touch]) -> CrackContact {
        let pairs = &self.equations.contact.pairs;
        // An open pair's force is only what the tolerance leaves.
        let force_of = |pair: usize| match states[pair] {
            Touch::Open => [0.0; 2],
            _ if pairs[pair].friction == 0.0 => [self.contact_forces[pair][0], 0.0],
            _ => [self.contact_forces[pair][0], -self.contact_forces[pair][1]],
        };
        let measured = |station: usize| crack.stations.get(station)?.pair.filter(|&pair| pairs[pair].area > 0.0);
        let mut nodes = Vec::new();
        for (index, station) in crack.stations.iter().enumerate() {
            // A tip, and a node with no area or whose force the supports share, has the traction of the nearest other.
            let around = (0..crack.stations.len()).flat_map(|steps| [index + steps, index.wrapping_sub(steps)]);
            let source = around.into_iter().find_map(measured);
            let [pressure, shear] =
                source.map_or([0.0; 2], |pair| force_of(pair).map(|force| force / pairs[pair].area));
            let [gap, slip] = station.pair.map_or([0.0; 2], |pair| jumps[pair]);
            let is_half = crack.edges[0].right.is_none();
            nodes.push(Touching {
                at: station.at,
                distance: station.distance,
                gap: if is_half { 2.0 * gap } else { gap },
                slip,
                pressure,
                shear,
                // A face and its mirror image never slide on each other.
                state: match source.map_or(Touch::Open, |pair| states[pair]) {
                    Touch::Sliding if is_half => Touch::Sticking,
                    state => state,
                },
            });
        }
        let mut own: Vec<usize> = crack.stations.iter().filter_map(|station| station.pair).collect();
        own.sort_unstable();
        own.dedup();
        CrackContact { nodes, force: [0, 1].map(|k| own.iter().map(|&pair| force_of(pair)[k]).sum()) }
    }

    /// Names a piece that has too few supports, and that too little contact presses on to fix its place.
    pub fn unpressed_piece(&self) -> Option<String> {
        let least = NO_FORCE * self.equations.acting_force(1.0, &self.reactions);
        let piece = self.equations.loose.piece(|constraint| self.contact_forces[constraint / 2][0] > least)?;
        Some(format!("nothing presses {piece} into one place, so its displacement is one of many; its stress is not"))
    }
}
