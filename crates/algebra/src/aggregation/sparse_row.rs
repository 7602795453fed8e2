//! Rows of sparse matrices whose blocks are not square.

use std::array::from_fn;

use crate::block::{self, Oblong};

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

/// A row that is being summed. It serves one row after another.
#[derive(Default)]
pub(super) struct RowSum<const R: usize, const C: usize> {
    pub entries: Vec<Entry<f64, R, C>>,
    /// Where each column last stood among them. A place that an earlier row left holds another column, or none.
    places: Vec<u32>,
}

impl<const R: usize, const C: usize> RowSum<R, C> {
    /// Begins an empty row of so many columns.
    pub fn begin(&mut self, columns: usize) {
        self.entries.clear();
        self.places.resize(columns, 0);
    }

    #[inline(always)]
    pub fn add(&mut self, column: u32, block: Oblong<R, C>) {
        let place = &mut self.places[column as usize];
        match self.entries.get_mut(*place as usize) {
            Some(entry) if entry.column == column => entry.block = from_fn(|j| block::plus(entry.block[j], block[j])),
            _ => {
                *place = self.entries.len() as u32;
                self.entries.push(Entry { column, block });
            }
        }
    }
}

/// `sum` plus a row times `x`.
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
