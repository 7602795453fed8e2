//! A sparse matrix of N × N blocks.

use std::array::from_fn;
use std::sync::Arc;

use crate::block::{self, Block};
use crate::{AffineConstraints, MultiplierConstraints, Operator, SparsityPattern, chunks, vector};

/// One unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dof {
    pub node: usize,
    pub axis: usize,
}

impl Dof {
    pub fn zero<const N: usize>(dofs: &[Self], values: &mut [[f64; N]]) {
        for dof in dofs {
            values[dof.node][dof.axis] = 0.0;
        }
    }
}

/// The tangent of a set of equations.
#[derive(Clone)]
pub struct Matrix<const N: usize> {
    pub(crate) pattern: Arc<SparsityPattern>,
    pub(crate) blocks: Vec<Block<N>>,
    /// Unknowns whose rows are those of the identity.
    pub(crate) fixed: Vec<Dof>,
    /// One unknown for each null vector. A factorisation holds these at zero.
    pub(crate) pinned: Vec<Dof>,
    /// What its unknowns are counted from.
    pub(crate) affine_constraints: Arc<AffineConstraints>,
    /// Their multipliers have rows beyond those of the blocks.
    pub(crate) constraints: MultiplierConstraints,
}

impl<const N: usize> Matrix<N> {
    pub fn new(pattern: Arc<SparsityPattern>, fixed: Vec<Dof>, pinned: Vec<Dof>) -> Self {
        let blocks = vec![[[0.0; N]; N]; pattern.columns.items().len()];
        Self { pinned, ..Self::of_blocks(pattern, blocks, fixed) }
    }

    /// There is one for each place in the pattern.
    pub(crate) fn of_blocks(pattern: Arc<SparsityPattern>, blocks: Vec<Block<N>>, fixed: Vec<Dof>) -> Self {
        Self {
            pattern,
            blocks,
            fixed,
            pinned: Vec::new(),
            affine_constraints: Arc::default(),
            constraints: MultiplierConstraints::default(),
        }
    }

    pub fn with_affine_constraints(self, ties: Arc<AffineConstraints>) -> Self {
        Self { affine_constraints: ties, ..self }
    }

    pub fn nodes(&self) -> usize {
        self.pattern.nodes()
    }

    /// The blocks of a row, each with its column.
    #[inline(always)]
    pub fn row(&self, node: usize) -> impl Iterator<Item = (usize, &Block<N>)> {
        let columns = &self.pattern.columns;
        columns[node].iter().map(|&column| column as usize).zip(&self.blocks[columns.span(node)])
    }

    pub fn diagonal(&self, node: usize) -> &Block<N> {
        &self.blocks[self.pattern.diagonal[node] as usize]
    }

    /// The pattern must hold it.
    pub(crate) fn block_mut(&mut self, row: usize, column: usize) -> &mut Block<N> {
        let place = self.pattern.columns[row].partition_point(|&other| (other as usize) < column);
        &mut self.blocks[self.pattern.columns.start(row) + place]
    }

    /// The unknowns that a factorisation holds at zero.
    pub(crate) fn held(&self) -> Vec<Dof> {
        [self.fixed.as_slice(), &self.pinned].concat()
    }

    /// The same, as a mark on each unknown.
    pub(crate) fn is_held(&self) -> Vec<[bool; N]> {
        let mut is_held = vec![[false; N]; self.nodes()];
        for Dof { node, axis } in self.held() {
            is_held[node][axis] = true;
        }
        is_held
    }

    /// The bytes that one product reads and writes.
    pub fn bytes_per_product(&self) -> usize {
        let index = size_of::<u32>();
        self.blocks.len() * (size_of::<Block<N>>() + index) + self.nodes() * (2 * size_of::<[f64; N]>() + index)
    }

    /// The blocks of each chunk of rows, for filling in.
    pub fn chunks_mut(&mut self) -> Vec<&mut [Block<N>]> {
        let columns = &self.pattern.columns;
        let mut rest = self.blocks.as_mut_slice();
        let mut parts = Vec::new();
        for rows in chunks(columns.count()) {
            parts.extend(rest.split_off_mut(..columns.start(rows.end) - columns.start(rows.start)));
        }
        parts
    }

    /// Takes a pattern with fewer blocks, whose values are then still to be set. It keeps its memory.
    pub fn shrink_pattern(&mut self, narrow: &Arc<SparsityPattern>) {
        self.blocks.truncate(narrow.columns.items().len());
        self.pattern = narrow.clone();
    }

    /// Takes a pattern that holds its own, with zeros in the new blocks.
    pub fn extend_pattern(&mut self, wide: &Arc<SparsityPattern>) {
        let narrow = std::mem::replace(&mut self.pattern, wide.clone());
        let [old, new] = [&narrow.columns, &wide.columns];
        let mut end = self.blocks.len();
        self.blocks.resize(new.items().len(), [[0.0; N]; N]);
        if end == self.blocks.len() {
            return;
        }
        // From the last row that grows to the first, each with the run of unchanged rows that follows it.
        for row in (0..self.nodes()).rev().filter(|&row| new[row].len() > old[row].len()) {
            self.blocks.copy_within(old.span(row).end..end, new.span(row).end);
            let own = self.blocks[old.span(row)].to_vec();
            self.blocks[new.span(row)].fill([[0.0; N]; N]);
            for (&column, block) in old[row].iter().zip(own) {
                *self.block_mut(row, column as usize) = block;
            }
            end = old.start(row);
        }
    }

    /// Replaces the row of each fixed unknown by that of the identity.
    pub fn set_dirichlet_rows(&mut self) {
        for &Dof { node, axis } in &self.fixed {
            for block in &mut self.blocks[self.pattern.columns.span(node)] {
                for column in block {
                    column[axis] = 0.0;
                }
            }
            self.blocks[self.pattern.diagonal[node] as usize][axis][axis] = 1.0;
        }
    }

    /// The product with the stored blocks alone.
    pub(crate) fn apply_blocks(&self, x: &[[f64; N]], y: &mut [[f64; N]]) {
        vector::update(&mut y[..self.nodes()], |row, _| {
            let mut sum = [0.0; N];
            for (column, block) in self.row(row) {
                sum = block::plus(sum, block::times(block, x[column]));
            }
            sum
        });
    }
}

impl<const N: usize> Operator<N> for Matrix<N> {
    fn nodes(&self) -> usize {
        self.pattern.nodes()
    }

    fn diagonal_entries(&self, node: usize) -> [f64; N] {
        from_fn(|i| self.diagonal(node)[i][i])
    }

    #[inline(never)]
    fn apply(&self, x: &[[f64; N]], y: &mut [[f64; N]]) {
        self.apply_blocks(x, y);
        if !self.constraints.all.is_empty() {
            self.constraints.complete_product(x, y);
            for &Dof { node, axis } in &self.fixed {
                y[node][axis] = x[node][axis];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::Net;

    #[test]
    fn a_product_gives_the_forces_of_the_springs() {
        let net = Net { skew: 0.5, ..Net::symmetric(160) };
        let mut forces = vector::zeros::<3>(net.nodes());
        net.matrix().apply(&net.motion(), &mut forces);
        vector::add_scaled(&mut forces, -1.0, &net.forces());
        assert!(vector::norm(&forces) < 1e-11);
    }

    #[test]
    fn a_fixed_unknown_has_the_row_of_the_identity() {
        let mut y = vector::zeros(4);
        Net::symmetric(1).matrix().apply(&[[1.0, 2.0], [3.0, 4.0], [5.0, 6.0], [7.0, 8.0]], &mut y);
        assert_eq!(y[..2], [[1.0, 2.0], [3.0, 4.0]]);
    }

    #[test]
    fn traffic_counts_blocks_indices_and_both_vectors() {
        // Four nodes with three blocks each.
        assert_eq!(Net::symmetric(1).matrix::<2>().bytes_per_product(), 12 * (32 + 4) + 4 * (16 + 16 + 4));
    }
}
