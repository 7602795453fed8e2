//! A sparse matrix between two different sets of unknowns.

use crate::Rows;
use crate::block::{self, RectangularBlock};

/// A matrix of blocks with `R` rows and `C` columns, in block compressed sparse row format.
pub struct RectangularMatrix<'a, const R: usize, const C: usize> {
    columns: &'a Rows<u32>,
    blocks: Vec<RectangularBlock<R, C>>,
}

impl<'a, const R: usize, const C: usize> RectangularMatrix<'a, R, C> {
    pub fn new(columns: &'a Rows<u32>) -> Self {
        Self { columns, blocks: vec![[[0.0; R]; C]; columns.items().len()] }
    }

    /// The entries of all blocks, in the order of the columns.
    pub fn entries_mut(&mut self) -> &mut [f64] {
        self.blocks.as_flattened_mut().as_flattened_mut()
    }

    /// The product of one row of blocks with `x`.
    #[inline(always)]
    pub(super) fn row_times(&self, row: usize, x: &[[f64; C]]) -> [f64; R] {
        let mut sum = [0.0; R];
        for (&column, entries) in self.columns[row].iter().zip(&self.blocks[self.columns.range(row)]) {
            sum = block::plus(sum, block::times(entries, x[column as usize]));
        }
        sum
    }
}
