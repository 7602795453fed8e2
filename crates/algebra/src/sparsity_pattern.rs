//! Which nodes are coupled.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use crate::factor::CholeskyPlan;
use crate::{Rows, parallel};

/// The blocks that a matrix holds. The pattern is symmetric and has its whole diagonal.
pub struct SparsityPattern {
    pub(crate) columns: Rows<u32>,
    /// Where each row's diagonal block lies among all blocks.
    pub(crate) diagonal: Vec<u32>,
    /// For one to six unknowns at a node.
    pub(crate) cholesky: [OnceLock<CholeskyPlan>; 6],
}

impl SparsityPattern {
    /// Each row of `columns` must be sorted.
    pub fn new(columns: Rows<u32>) -> Self {
        let diagonal =
            |row: usize| columns.start(row) + columns[row].partition_point(|&column| (column as usize) < row);
        Self {
            diagonal: parallel::tabulate(columns.count(), &|row| diagonal(row) as u32),
            columns,
            cholesky: Default::default(),
        }
    }

    /// The same with further columns in some rows.
    pub(crate) fn with(&self, added: &BTreeMap<u32, Vec<u32>>) -> Self {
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

    /// Those after it.
    #[inline(always)]
    pub(crate) fn upper(&self, row: usize) -> &[u32] {
        &self.columns.items()[self.diagonal[row] as usize + 1..self.columns.start(row + 1)]
    }

    pub fn columns(&self) -> &Rows<u32> {
        &self.columns
    }
}
