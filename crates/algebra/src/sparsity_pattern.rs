//! The sparsity pattern of a block matrix: which nodes are coupled.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use faer::sparse::linalg::cholesky::SymbolicCholesky;

use crate::{Rows, parallel};

/// A symbolic Cholesky factorisation: the ordering and the structure of the factor, which depend only on the sparsity
/// pattern.
pub(crate) type SymbolicFactor = Arc<SymbolicCholesky<usize>>;

/// The positions of the blocks that a matrix stores. The pattern is symmetric and contains the whole diagonal.
pub struct SparsityPattern {
    pub(crate) columns: Rows<u32>,
    /// The index of each row's diagonal block among all blocks.
    pub(crate) diagonal: Vec<u32>,
    /// The cached symbolic Cholesky factorisations in each ordering, for one to six unknowns at a node.
    pub(crate) by_minimum_degree: [OnceLock<SymbolicFactor>; 6],
    pub(crate) by_dissection: [OnceLock<SymbolicFactor>; 6],
}

impl SparsityPattern {
    /// The pattern with the given columns in each row. Each row of `columns` must be sorted.
    pub fn new(columns: Rows<u32>) -> Self {
        let diagonal =
            |row: usize| columns.start(row) + columns[row].partition_point(|&column| (column as usize) < row);
        Self {
            diagonal: parallel::tabulate(columns.count(), &|row| diagonal(row) as u32),
            columns,
            by_minimum_degree: Default::default(),
            by_dissection: Default::default(),
        }
    }

    /// A copy of the pattern with additional columns in some rows.
    pub(crate) fn with_added_columns(&self, added: &BTreeMap<u32, Vec<u32>>) -> Self {
        Self::new(Rows::build(self.nodes(), |node, row| {
            row.extend(&self.columns[node]);
            if let Some(more) = added.get(&(node as u32)) {
                row.extend(more);
                row.sort_unstable();
                row.dedup();
            }
        }))
    }

    pub fn nodes(&self) -> usize {
        self.columns.count()
    }

    /// The columns of a row before its diagonal.
    #[inline(always)]
    pub(crate) fn lower(&self, row: usize) -> &[u32] {
        &self.columns.items()[self.columns.start(row)..self.diagonal[row] as usize]
    }

    /// The columns of a row after its diagonal.
    #[inline(always)]
    pub(crate) fn upper(&self, row: usize) -> &[u32] {
        &self.columns.items()[self.diagonal[row] as usize + 1..self.columns.start(row + 1)]
    }

    /// The index among all blocks of the one at a row and a column. The pattern must contain that entry.
    pub fn index_of(&self, row: usize, column: usize) -> usize {
        self.columns.start(row) + self.columns[row].partition_point(|&other| (other as usize) < column)
    }

    pub fn columns(&self) -> &Rows<u32> {
        &self.columns
    }
}
