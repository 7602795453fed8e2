//! How far a crack's faces have moved apart.

use super::front::Front;
use crate::geometry::{cross, distance, dot, minus, unit};
use crate::{Point, Solution};

/// The jump in displacement at one node of a crack.
#[derive(Clone, Copy, Debug)]
pub struct Opening {
    pub at: Point,
    /// The distance from the tip, along the crack.
    pub distance: f64,
    /// Across the crack. Where it is negative, the faces overlap.
    pub opening: f64,
    /// Along the crack, with the sign of K_II.
    pub sliding: f64,
}

/// From the tip backward, for as long as the two faces have nodes at the same places.
pub(super) fn profile(solution: &Solution, front: &Front) -> Vec<Opening> {
    let (mesh, u) = (solution.mesh(), &solution.u);
    let left = front.sides[0].iter().flat_map(|face| mesh.face_nodes(*face).rev().skip(1));
    let right = front.sides[1].iter().flat_map(|face| mesh.face_nodes(*face).skip(1));
    let pairs: Box<dyn Iterator<Item = [Option<usize>; 2]>> = match front.sides.each_ref().map(Vec::is_empty) {
        [false, false] => Box::new(left.zip(right).map(|(left, right)| [Some(left), Some(right)])),
        [false, true] => Box::new(left.map(|left| [Some(left), None])),
        [true, _] => Box::new(right.map(|right| [None, Some(right)])),
    };
    let mut profile = vec![Opening { at: front.at, distance: 0.0, opening: 0.0, sliding: 0.0 }];
    for pair in pairs {
        let last = profile[profile.len() - 1];
        let Some(at) = pair[0].or(pair[1]).map(|node| mesh.nodes()[node]) else { break };
        let (ahead, along) = (unit(minus(last.at, at)), last.distance + distance(last.at, at));
        let [left, right] = pair.map(|node| u[node.unwrap_or(front.node)]);
        let (opening, sliding) = (cross(ahead, minus(left, right)), dot(ahead, minus(left, right)));
        profile.push(match pair {
            [Some(_), Some(other)]
                if distance(mesh.nodes()[other], at) < 0.02 * along.min(5.0 * distance(last.at, at)) =>
            {
                Opening { at, distance: along, opening, sliding }
            }
            // The mirror image moves as far the other way, and slides alike.
            [None, _] | [_, None] if dot(ahead, front.ahead) > 0.999 => {
                Opening { at, distance: along, opening: 2.0 * opening, sliding: 0.0 }
            }
            _ => break,
        });
        if pair[0] == pair[1] {
            break;
        }
    }
    profile
}
