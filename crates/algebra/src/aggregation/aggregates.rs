//! Gathering strongly coupled nodes.
//!
//! A sweep leaves the error smooth only between nodes that are near each other and stiffly joined. So a link's weight is
//! its stiffness over the square of its length, which keeps an aggregate from reaching along stretched cells, or from a
//! stiff region into a soft one.

use super::rigid_body_modes::{Position, distance_squared, translations};
use crate::{Block, Matrix, Rows, parallel};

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
        let links = Links::new(matrix, positions, translations(M));
        let strong = links.strong();

        // A node whose strong neighbours are all still alone founds an aggregate with them.
        let mut founded = vec![None; matrix.nodes()];
        let mut count = 0;
        for node in 0..matrix.nodes() {
            let are_alone = strong[node].iter().all(|&other| founded[other as usize].is_none());
            if founded[node].is_none() && !strong[node].is_empty() && are_alone {
                founded[node] = Some(count);
                for &other in &strong[node] {
                    founded[other as usize] = Some(count);
                }
                count += 1;
            }
        }
        // Each of the rest joins the one that it is most heavily linked to.
        let mut of_node = founded.clone();
        for node in (0..matrix.nodes()).filter(|&node| links.is_free[node] && founded[node].is_none()) {
            let joined = links.of(node).filter(|link| founded[link.other].is_some());
            of_node[node] = joined.max_by(|a, b| a.weight.total_cmp(&b.weight)).and_then(|link| founded[link.other]);
            if of_node[node].is_none() {
                of_node[node] = Some(count);
                count += 1;
            }
        }
        Self { centres: centres(&of_node, count as usize, positions), of_node, strong }
    }
}

/// Those between nodes that have a free unknown.
struct Links<'a, const N: usize> {
    matrix: &'a Matrix<N>,
    positions: &'a [Position],
    translations: usize,
    is_free: Vec<bool>,
}

struct Link {
    other: usize,
    weight: f64,
}

impl<'a, const N: usize> Links<'a, N> {
    fn new(matrix: &'a Matrix<N>, positions: &'a [Position], translations: usize) -> Self {
        let is_free = matrix.is_held().iter().map(|unknowns| unknowns.contains(&false)).collect();
        Self { matrix, positions, translations, is_free }
    }

    #[inline(always)]
    fn of(&self, node: usize) -> impl Iterator<Item = Link> {
        self.matrix.row(node).filter_map(move |(other, block)| {
            let length_squared = distance_squared(self.positions[node], self.positions[other]);
            let weight = stiffness(block, self.translations) / length_squared;
            let are_free = self.is_free[node] && self.is_free[other];
            (are_free && length_squared > SAME_PLACE * SAME_PLACE && weight > 0.0).then_some(Link { other, weight })
        })
    }

    fn strong(&self) -> Rows<u32> {
        let nodes = self.matrix.nodes();
        let heaviest = |node: usize| self.of(node).map(|link| link.weight).fold(0.0, f64::max);
        let roots = parallel::tabulate(nodes, &|node| heaviest(node).sqrt());
        Rows::build(nodes, |node, row| {
            let is_strong = |link: &Link| link.weight > STRONG * roots[node] * roots[link.other];
            row.extend(self.of(node).filter(is_strong).map(|link| link.other as u32));
        })
    }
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
