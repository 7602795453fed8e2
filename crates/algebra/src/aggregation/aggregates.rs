//! The aggregation of strongly connected nodes.
//!
//! After a smoothing sweep, the error is smooth only between nodes that are close together and stiffly connected. So
//! the strength of a connection is its stiffness divided by the square of its length. This prevents an aggregate from
//! extending along stretched cells, or from a stiff region into a soft one.

use super::rigid_body_modes::{Position, distance_squared, translations};
use crate::{Block, Matrix, Rows, parallel};

/// A connection is strong if its strength is above this fraction of the geometric mean of the largest strengths at its
/// two nodes.
const STRENGTH_THRESHOLD: f64 = 0.15;
/// Nodes that are closer than this lie on the two faces of a crack. Contact couples them in the normal direction but
/// lets them slide, so they do not count as connected.
const COINCIDENCE_TOLERANCE: f64 = 1e-13;

pub(super) struct Aggregates {
    /// The aggregate of each node, or `None` for a node whose unknowns are all constrained.
    pub of_node: Vec<Option<u32>>,
    pub centres: Vec<Position>,
    /// The strongly connected neighbours of each node.
    pub strong_neighbours: Rows<u32>,
}

impl Aggregates {
    pub fn new<const N: usize, const M: usize>(matrix: &Matrix<N>, positions: &[Position]) -> Self {
        let graph = ConnectionGraph::new(matrix, positions, translations(M));
        let strong_neighbours = graph.strong_neighbours();

        // First pass: a node forms a new aggregate with its strong neighbours if none of them is in an aggregate yet.
        let mut first_pass = vec![None; matrix.nodes()];
        let mut count = 0;
        for node in 0..matrix.nodes() {
            let are_unaggregated = strong_neighbours[node].iter().all(|&other| first_pass[other as usize].is_none());
            if first_pass[node].is_none() && !strong_neighbours[node].is_empty() && are_unaggregated {
                first_pass[node] = Some(count);
                for &other in &strong_neighbours[node] {
                    first_pass[other as usize] = Some(count);
                }
                count += 1;
            }
        }
        // Second pass: each remaining node joins the aggregate to which it has the strongest connection.
        let mut of_node = first_pass.clone();
        for node in (0..matrix.nodes()).filter(|&node| graph.is_free[node] && first_pass[node].is_none()) {
            let candidates = graph.connections(node).filter(|connection| first_pass[connection.other].is_some());
            of_node[node] = candidates
                .max_by(|a, b| a.strength.total_cmp(&b.strength))
                .and_then(|connection| first_pass[connection.other]);
            if of_node[node].is_none() {
                of_node[node] = Some(count);
                count += 1;
            }
        }
        Self { centres: centres(&of_node, count as usize, positions), of_node, strong_neighbours }
    }
}

/// The graph of the connections between nodes that have a free unknown.
struct ConnectionGraph<'a, const N: usize> {
    matrix: &'a Matrix<N>,
    positions: &'a [Position],
    translations: usize,
    is_free: Vec<bool>,
}

struct Connection {
    other: usize,
    strength: f64,
}

impl<'a, const N: usize> ConnectionGraph<'a, N> {
    fn new(matrix: &'a Matrix<N>, positions: &'a [Position], translations: usize) -> Self {
        let is_free = matrix.is_constrained().iter().map(|unknowns| unknowns.contains(&false)).collect();
        Self { matrix, positions, translations, is_free }
    }

    #[inline(always)]
    fn connections(&self, node: usize) -> impl Iterator<Item = Connection> {
        self.matrix.row(node).filter_map(move |(other, block)| {
            let length_squared = distance_squared(self.positions[node], self.positions[other]);
            let strength = stiffness(block, self.translations) / length_squared;
            let are_free = self.is_free[node] && self.is_free[other];
            (are_free && length_squared > COINCIDENCE_TOLERANCE * COINCIDENCE_TOLERANCE && strength > 0.0)
                .then_some(Connection { other, strength })
        })
    }

    fn strong_neighbours(&self) -> Rows<u32> {
        let nodes = self.matrix.nodes();
        let max_strength =
            |node: usize| self.connections(node).map(|connection| connection.strength).fold(0.0, f64::max);
        let roots = parallel::tabulate(nodes, &|node| max_strength(node).sqrt());
        Rows::build(nodes, |node, row| {
            let is_strong = |connection: &Connection| {
                connection.strength > STRENGTH_THRESHOLD * roots[node] * roots[connection.other]
            };
            row.extend(self.connections(node).filter(is_strong).map(|connection| connection.other as u32));
        })
    }
}

/// The sum of the absolute values of the entries of a block that couple translations. Rotations have other units.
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
