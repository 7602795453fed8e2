//! A sparse matrix of N × N blocks.

use std::array::from_fn;
use std::sync::Arc;

use crate::block::{self, Block};
use crate::smoother::Smoother;
use crate::{AffineConstraints, Dof, MultiplierConstraint, MultiplierConstraints, Operator, SparsityPattern, vector};

/// The tangent matrix (Jacobian) of a system of equations, in block compressed sparse row format, with its constraints.
#[derive(Clone)]
pub struct Matrix<const N: usize> {
    pub(crate) pattern: Arc<SparsityPattern>,
    /// The blocks in double precision. An [approximate](crate::approximate) matrix has none.
    pub(crate) blocks: Vec<Block<N>>,
    /// The blocks of an approximate matrix, which multigrid shares.
    pub(crate) single: Option<Arc<Smoother<N>>>,
    /// The unknowns with a Dirichlet condition. Their rows are rows of the identity matrix.
    pub(crate) dirichlet_dofs: Vec<Dof>,
    /// One unknown for each null vector. A factorisation constrains these unknowns to zero.
    pub(crate) pinned: Vec<Dof>,
    /// The affine constraints that have been condensed into the matrix.
    pub(crate) affine_constraints: Arc<AffineConstraints>,
    /// The constraints with Lagrange multipliers. The rows of the multipliers follow the rows of the blocks.
    pub(crate) constraints: MultiplierConstraints,
}

impl<const N: usize> Matrix<N> {
    pub fn new(pattern: Arc<SparsityPattern>, dirichlet_dofs: Vec<Dof>, pinned: Vec<Dof>) -> Self {
        let blocks = vec![[[0.0; N]; N]; pattern.columns.items().len()];
        Self { pinned, ..Self::from_blocks(pattern, blocks, dirichlet_dofs) }
    }

    /// A matrix with the given `blocks`, one for each entry of the pattern.
    pub(crate) fn from_blocks(pattern: Arc<SparsityPattern>, blocks: Vec<Block<N>>, dirichlet_dofs: Vec<Dof>) -> Self {
        Self {
            pattern,
            blocks,
            single: None,
            dirichlet_dofs,
            pinned: Vec::new(),
            affine_constraints: Arc::default(),
            constraints: MultiplierConstraints::default(),
        }
    }

    pub fn with_affine_constraints(self, affine_constraints: Arc<AffineConstraints>) -> Self {
        Self { affine_constraints, ..self }
    }

    pub fn nodes(&self) -> usize {
        self.pattern.nodes()
    }

    /// The blocks of a row, each with its column.
    #[inline(always)]
    pub fn row(&self, node: usize) -> impl Iterator<Item = (usize, &Block<N>)> {
        let columns = &self.pattern.columns;
        columns[node].iter().map(|&column| column as usize).zip(&self.blocks[columns.range(node)])
    }

    pub fn diagonal(&self, node: usize) -> &Block<N> {
        &self.blocks[self.pattern.diagonal[node] as usize]
    }

    /// The entries of all blocks, in the order of the pattern.
    pub fn entries_mut(&mut self) -> &mut [f64] {
        self.blocks.as_flattened_mut().as_flattened_mut()
    }

    /// The block at a row and a column. The pattern must contain that entry.
    pub(crate) fn block_mut(&mut self, row: usize, column: usize) -> &mut Block<N> {
        &mut self.blocks[self.pattern.index_of(row, column)]
    }

    /// The unknowns that a factorisation constrains to zero: the Dirichlet unknowns and the pinned ones.
    pub(crate) fn constrained_dofs(&self) -> Vec<Dof> {
        [self.dirichlet_dofs.as_slice(), &self.pinned].concat()
    }

    /// For each unknown, whether it is one of [`Self::constrained_dofs`].
    pub(crate) fn is_constrained(&self) -> Vec<[bool; N]> {
        let mut is_constrained = vec![[false; N]; self.nodes()];
        for Dof { node, axis } in self.constrained_dofs() {
            is_constrained[node][axis] = true;
        }
        is_constrained
    }

    /// The number of bytes that one matrix–vector product reads and writes.
    pub fn bytes_per_product(&self) -> usize {
        let index = size_of::<u32>();
        self.blocks.len() * (size_of::<Block<N>>() + index) + self.nodes() * (2 * size_of::<[f64; N]>() + index)
    }

    /// All blocks, in the order of the pattern.
    pub fn blocks_mut(&mut self) -> &mut [Block<N>] {
        &mut self.blocks
    }

    /// Changes to a pattern with fewer blocks, and keeps the allocated memory. The caller must then set all values.
    pub fn shrink_pattern(&mut self, narrow: &Arc<SparsityPattern>) {
        self.blocks.truncate(narrow.columns.items().len());
        self.pattern = narrow.clone();
    }

    /// Changes to a pattern that contains the current one. The new blocks are zero.
    pub fn extend_pattern(&mut self, wide: &Arc<SparsityPattern>) {
        let narrow = std::mem::replace(&mut self.pattern, wide.clone());
        let [old, new] = [&narrow.columns, &wide.columns];
        let mut end = self.blocks.len();
        self.blocks.resize(new.items().len(), [[0.0; N]; N]);
        if end == self.blocks.len() {
            return;
        }
        // Move the rows that grow, from the last to the first, each with the unchanged rows that follow it.
        for row in (0..self.nodes()).rev().filter(|&row| new[row].len() > old[row].len()) {
            self.blocks.copy_within(old.range(row).end..end, new.range(row).end);
            let old_blocks = self.blocks[old.range(row)].to_vec();
            self.blocks[new.range(row)].fill([[0.0; N]; N]);
            for (&column, block) in old[row].iter().zip(old_blocks) {
                *self.block_mut(row, column as usize) = block;
            }
            end = old.start(row);
        }
    }

    /// Replaces the row of each Dirichlet unknown by the row of the identity matrix.
    pub fn set_dirichlet_rows(&mut self) {
        for &dof in &self.dirichlet_dofs {
            set_identity_row(&self.pattern, dof, &mut self.blocks[self.pattern.columns.start(dof.node)..]);
        }
    }

    /// Adds c Gᵀ P G, and stores the constraints. The matrix must contain only K, in a pattern from
    /// [`MultiplierConstraint::extended_pattern`].
    pub fn add_constraints(&mut self, constraints: MultiplierConstraints) {
        for (index, (MultiplierConstraint { terms, stiffness, .. }, status)) in constraints.with_statuses().enumerate()
        {
            for (other, weight) in status.projection(index) {
                for row in terms {
                    for column in &constraints.all[other].terms {
                        let block = self.block_mut(row.dof.node, column.dof.node);
                        block[column.dof.axis][row.dof.axis] += weight * stiffness * row.weight * column.weight;
                    }
                }
            }
        }
        self.constraints = constraints;
    }

    /// For each row of the matrix, including the rows of multipliers, the columns that may be nonzero.
    pub fn couplings(&self) -> Vec<Vec<usize>> {
        let mut rows: Vec<Vec<usize>> =
            (0..self.nodes()).map(|node| self.row(node).map(|(column, _)| column).collect()).collect();
        for MultiplierConstraint { multiplier, terms, .. } in self.constraints.all.iter() {
            rows.resize(rows.len().max(multiplier.node + 1), vec![multiplier.node]);
            for term in terms {
                rows[multiplier.node].push(term.dof.node);
                rows[term.dof.node].push(multiplier.node);
            }
        }
        rows
    }

    /// Computes y ← A x with only the stored blocks, without the rows and columns of the multipliers.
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

/// Makes the row of an unknown a row of the identity matrix. `blocks` begins with the blocks of its node.
pub(crate) fn set_identity_row<const N: usize>(
    pattern: &SparsityPattern,
    Dof { node, axis }: Dof,
    blocks: &mut [Block<N>],
) {
    for column in blocks[..pattern.columns[node].len()].as_flattened_mut() {
        column[axis] = 0.0;
    }
    blocks[pattern.lower(node).len()][axis][axis] = 1.0;
}

impl<const N: usize> Operator<N> for Matrix<N> {
    fn nodes(&self) -> usize {
        self.pattern.nodes()
    }

    fn diagonal_entries(&self, node: usize) -> [f64; N] {
        let diagonal = self.single.as_ref().map_or_else(|| *self.diagonal(node), |single| single.diagonal(node));
        from_fn(|i| diagonal[i][i])
    }

    fn is_approximate(&self) -> bool {
        self.single.is_some()
    }

    #[inline(never)]
    fn apply(&self, x: &[[f64; N]], y: &mut [[f64; N]]) {
        if let Some(single) = &self.single {
            return single.multiply(x, y);
        }
        self.apply_blocks(x, y);
        if !self.constraints.all.is_empty() {
            self.constraints.complete_product(x, y);
            for &Dof { node, axis } in &self.dirichlet_dofs {
                y[node][axis] = x[node][axis];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::SpringLattice;

    #[test]
    fn a_product_gives_the_forces_of_the_springs() {
        let lattice = SpringLattice { skew: 0.5, ..SpringLattice::symmetric(160) };
        let mut forces = vector::zeros::<3>(lattice.nodes());
        lattice.matrix().apply(&lattice.exact_solution(), &mut forces);
        vector::add_scaled(&mut forces, -1.0, &lattice.forces());
        assert!(vector::norm(&forces) < 1e-11);
    }

    #[test]
    fn a_dirichlet_unknown_has_the_row_of_the_identity() {
        let mut y = vector::zeros(4);
        SpringLattice::symmetric(1).matrix().apply(&[[1.0, 2.0], [3.0, 4.0], [5.0, 6.0], [7.0, 8.0]], &mut y);
        assert_eq!(y[..2], [[1.0, 2.0], [3.0, 4.0]]);
    }

    #[test]
    fn the_bytes_per_product_count_blocks_indices_and_both_vectors() {
        // Four nodes with three blocks each.
        assert_eq!(SpringLattice::symmetric(1).matrix::<2>().bytes_per_product(), 12 * (32 + 4) + 4 * (16 + 16 + 4));
    }
}
