//! Which nodes are coupled.

use std::sync::OnceLock;

use crate::Rows;
use crate::factor::CholeskyPlan;

/// How many of `count` rows one task takes. A small problem is one task, so that a sweep can share out whole runs.
pub fn chunk_length(count: usize) -> usize {
    let chunks = if count < 24_000 { 1 } else { (2 * count.div_ceil(65_536)).min(64) };
    count.div_ceil(chunks).max(1)
}

/// The blocks that a matrix holds. The pattern is symmetric and has its whole diagonal.
pub struct Pattern {
    pub(crate) columns: Rows<u32>,
    /// Where each row's diagonal block lies among all blocks.
    pub(crate) diagonal: Vec<u32>,
    pub(crate) cholesky: OnceLock<Option<CholeskyPlan>>,
}

impl Pattern {
    /// Each row of `columns` must be sorted.
    pub fn new(columns: Rows<u32>) -> Self {
        let diagonal =
            |row: usize| columns.start(row) + columns[row].partition_point(|&column| (column as usize) < row);
        Self {
            diagonal: (0..columns.count()).map(|row| diagonal(row) as u32).collect(),
            columns,
            cholesky: OnceLock::new(),
        }
    }

    pub fn nodes(&self) -> usize {
        self.columns.count()
    }

    /// The columns of a row before its diagonal, and after it.
    #[inline(always)]
    pub(crate) fn halves(&self, row: usize) -> [&[u32]; 2] {
        let (span, diagonal) = (self.columns.span(row), self.diagonal[row] as usize);
        [&self.columns.items()[span.start..diagonal], &self.columns.items()[diagonal + 1..span.end]]
    }

    pub fn columns(&self) -> &Rows<u32> {
        &self.columns
    }
}
