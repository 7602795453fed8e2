//! Rows of sparse matrices whose blocks are not square.

use std::array::from_fn;

use crate::block::{self, RectangularBlock};

/// A block, with its column.
#[derive(Clone, Copy)]
pub(super) struct Entry<T, const R: usize, const C: usize> {
    pub column: u32,
    pub block: [[T; R]; C],
}

impl<T: Copy + Default, const R: usize, const C: usize> Default for Entry<T, R, C> {
    fn default() -> Self {
        Self { column: 0, block: [[T::default(); R]; C] }
    }
}

/// A sparse accumulator for one row of a matrix product. It is reused for one row after another.
#[derive(Default)]
pub(super) struct SparseAccumulator<const R: usize, const C: usize> {
    pub entries: Vec<Entry<f64, R, C>>,
    /// The last index of each column in `entries`. An index that remains from an earlier row points to another column,
    /// or past the end.
    indices: Vec<u32>,
}

impl<const R: usize, const C: usize> SparseAccumulator<R, C> {
    /// Starts an empty row with the given number of columns.
    pub fn begin(&mut self, columns: usize) {
        self.entries.clear();
        self.indices.resize(columns, 0);
    }

    #[inline(always)]
    pub fn add(&mut self, column: u32, block: RectangularBlock<R, C>) {
        let index = &mut self.indices[column as usize];
        match self.entries.get_mut(*index as usize) {
            Some(entry) if entry.column == column => entry.block = from_fn(|j| block::plus(entry.block[j], block[j])),
            _ => {
                *index = self.entries.len() as u32;
                self.entries.push(Entry { column, block });
            }
        }
    }
}

/// Returns `sum` plus the product of a sparse row with `x`.
#[inline(always)]
pub(super) fn add_product<const R: usize, const C: usize>(
    mut sum: [f64; R],
    row: &[Entry<f32, R, C>],
    x: &[[f64; C]],
) -> [f64; R] {
    for entry in row {
        sum = block::plus(sum, block::times(&entry.block, x[entry.column as usize]));
    }
    sum
}
