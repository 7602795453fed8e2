//! The nested dissection ordering (George, 1973), which limits the fill of a Cholesky factor.
//!
//! A plane normal to an axis divides the nodes in half. The nodes along the cut form a separator, which is eliminated
//! after both halves, so no fill connects the halves. Each half is then ordered in the same way.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::{Position, SparsityPattern};

/// A part with at most this many nodes is not divided further.
const MAX_UNDIVIDED_NODES: usize = 8;

/// The nodes in their order of elimination.
pub(crate) fn nested_dissection(pattern: &SparsityPattern, positions: &[Position]) -> Vec<u32> {
    let is_in_separator = Vec::from_iter(positions.iter().map(|_| AtomicBool::new(false)));
    let mut order = Vec::from_iter(0..pattern.nodes() as u32);
    Graph { pattern, positions, is_in_separator }.dissect(&mut order);
    order
}

struct Graph<'a> {
    pattern: &'a SparsityPattern,
    positions: &'a [Position],
    /// A node's neighbours are in its own part, or in a separator that was found before that part was made.
    is_in_separator: Vec<AtomicBool>,
}

/// A division of some nodes by the plane at `coordinate` along `axis`.
struct Cut {
    axis: usize,
    coordinate: f64,
    separator: Vec<u32>,
}

impl Graph<'_> {
    fn dissect(&self, nodes: &mut [u32]) {
        if nodes.len() <= MAX_UNDIVIDED_NODES {
            return;
        }
        let cuts = (0..3).filter_map(|axis| self.cut_at_median(nodes, axis));
        let Some(Cut { axis, coordinate, separator }) = cuts.min_by_key(|cut| cut.separator.len()) else { return };
        for &node in &separator {
            self.is_in_separator[node as usize].store(true, Relaxed);
        }
        let others = nodes.iter().filter(|&&node| !self.is_in_separator[node as usize].load(Relaxed));
        let (low, high): (Vec<u32>, Vec<u32>) =
            others.partition(|&&node| self.positions[node as usize][axis] < coordinate);
        nodes.copy_from_slice(&[low.as_slice(), &high, &separator].concat());
        let (first, rest) = nodes.split_at_mut(low.len());
        rayon::join(|| self.dissect(first), || self.dissect(&mut rest[..high.len()]));
    }

    /// The cut that halves `nodes` along an axis, or `None` if they do not extend along it.
    fn cut_at_median(&self, nodes: &[u32], axis: usize) -> Option<Cut> {
        let mut coordinates = Vec::from_iter(nodes.iter().map(|&node| self.positions[node as usize][axis]));
        let coordinate = *coordinates.select_nth_unstable_by(nodes.len() / 2, f64::total_cmp).1;
        let is_low = |node: u32| self.positions[node as usize][axis] < coordinate;
        if !nodes.iter().any(|&node| is_low(node)) {
            return None;
        }
        let is_on_cut = |node: &&u32| {
            let is_across =
                |&other: &u32| is_low(other) != is_low(**node) && !self.is_in_separator[other as usize].load(Relaxed);
            self.pattern.columns[**node as usize].iter().any(is_across)
        };
        // The nodes on either side of the cut separate the halves. In quadratic cells one side has fewer of them.
        let (low, high): (Vec<u32>, Vec<u32>) = nodes.iter().filter(is_on_cut).partition(|&&node| is_low(node));
        Some(Cut { axis, coordinate, separator: if low.len() < high.len() { low } else { high } })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::SpringLattice;

    #[test]
    fn every_node_is_ordered_once_and_the_middle_line_comes_last() {
        let lattice = SpringLattice::symmetric(20);
        let mut order = nested_dissection(&lattice.matrix::<1>().pattern, &lattice.positions());
        assert_eq!(order[lattice.nodes() - 21..], Vec::from_iter((0..21).map(|row| 21 * row + 10)));
        order.sort_unstable();
        assert_eq!(order, Vec::from_iter(0..lattice.nodes() as u32));
    }

    #[test]
    fn coincident_nodes_keep_their_order() {
        let lattice = SpringLattice::symmetric(4);
        assert_eq!(nested_dissection(&lattice.matrix::<1>().pattern, &[[0.5; 3]; 25]), Vec::from_iter(0..25));
    }
}
