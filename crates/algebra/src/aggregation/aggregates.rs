//! Gathering strongly coupled nodes.
//!
//! A sweep leaves the error smooth only between nodes that are near each other and stiffly joined. So a link's weight is
//! its stiffness over the square of its length, which keeps an aggregate from reaching along stretched cells, or from a
//! stiff region into a soft one.

use rayon::prelude::*;

use super::rigid::{Position, distance_squared, translations};
use crate::{Block, Matrix, Rows};

/// A link is strong if its weight is above this share of the heaviest at its two ends, in their geometric mean.
const STRONG: f64 = 0.15;
/// Nodes nearer than this are on the two faces of a crack. Contact joins them across it, and leaves them free to slide.
const SAME_PLACE: f64 = 1e-13;

pub(super) struct Aggregates {
    /// `None` for a node whose unknowns are all held.
    pub of_node: Vec<Option<u32>>,
    pub centres: Vec<Position>,
    /// The nodes that each is strongly linked to.
    pub strong: Rows<u32>,
}

impl Aggregates {
    pub fn of<const N: usize, const M: usize>(matrix: &Matrix<N>, positions: &[Position]) -> Self {
        let mut held = vec![0; matrix.nodes()];
        for dof in matrix.held() {
            held[dof.node] += 1;
        }
        let is_free = Vec::from_iter(held.into_iter().map(|held| held < N));
        let links = |node: usize| {
            let is_free = &is_free;
            matrix.row(node).filter(move |(other, _)| is_free[node] && is_free[*other]).filter_map(
                move |(other, block)| {
                    let length_squared = distance_squared(positions[node], positions[other]);
                    let weight = stiffness(block, translations(M)) / length_squared;
                    (length_squared > SAME_PLACE * SAME_PLACE && weight > 0.0).then_some(Link { other, weight })
                },
            )
        };
        let heaviest = |node: usize| links(node).map(|link| link.weight).fold(0.0, f64::max);
        let roots = Vec::from_par_iter((0..matrix.nodes()).into_par_iter().map(|node| heaviest(node).sqrt()));

        let strong = Rows::build(matrix.nodes(), |node, row| {
            let is_strong = |link: &Link| link.weight > STRONG * roots[node] * roots[link.other];
            row.extend(links(node).filter(is_strong).map(|link| link.other as u32));
        });

        // A node whose strong neighbours are all still alone founds an aggregate with them.
        let mut founded = vec![None; matrix.nodes()];
        let mut count = 0;
        for node in 0..matrix.nodes() {
            let own = &strong[node];
            if founded[node].is_none() && !own.is_empty() && own.iter().all(|&other| founded[other as usize].is_none())
            {
                founded[node] = Some(count);
                for &other in own {
                    founded[other as usize] = Some(count);
                }
                count += 1;
            }
        }
        // Each of the rest joins the one that it is most heavily linked to.
        let mut of_node = founded.clone();
        for node in (0..matrix.nodes()).filter(|&node| is_free[node] && founded[node].is_none()) {
            let joined = links(node).filter(|link| founded[link.other].is_some());
            of_node[node] = joined.max_by(|a, b| a.weight.total_cmp(&b.weight)).and_then(|link| founded[link.other]);
            if of_node[node].is_none() {
                of_node[node] = Some(count);
                count += 1;
            }
        }
        Self { centres: centres(&of_node, count as usize, positions), of_node, strong }
    }
}

struct Link {
    other: usize,
    weight: f64,
}

/// The size of a block's part between translations. Rotations have other units.
#[inline(always)]
fn stiffness<const N: usize>(block: &Block<N>, translations: usize) -> f64 {
    block.iter().take(translations).flat_map(|column| column.iter().take(translations)).map(|entry| entry.abs()).sum()
}

fn centres(of_node: &[Option<u32>], count: usize, positions: &[Position]) -> Vec<Position> {
    let mut centres = vec![[0.0; 3]; count];
    let mut members = vec![0.0; count];
    for (aggregate, position) in of_node.iter().zip(positions) {
        let Some(aggregate) = aggregate.map(|aggregate| aggregate as usize) else { continue };
        members[aggregate] += 1.0;
        for axis in 0..3 {
            centres[aggregate][axis] += (position[axis] - centres[aggregate][axis]) / members[aggregate];
        }
    }
    centres
}
