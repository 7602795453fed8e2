//! A list of lists in two flat arrays.

use std::ops::{Index, Range};

use rayon::prelude::*;

use crate::chunk_length;

/// Rows of varying length.
#[derive(Clone, Debug)]
pub struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default + Send + Sync> Rows<T> {
    /// `fill` appends the items of one row to an empty list.
    pub fn build(count: usize, fill: impl Fn(usize, &mut Vec<T>) + Sync) -> Self {
        let length = chunk_length(count);
        let part = |chunk: usize| {
            let (mut ends, mut items, mut row) = (Vec::with_capacity(length), Vec::new(), Vec::new());
            for index in chunk * length..count.min((chunk + 1) * length) {
                row.clear();
                fill(index, &mut row);
                items.extend_from_slice(&row);
                ends.push(items.len() as u32);
            }
            (ends, items)
        };
        let parts: Vec<_> = (0..count.div_ceil(length)).into_par_iter().map(part).collect();
        let mut rows = Self { starts: vec![0], items: Vec::with_capacity(parts.iter().map(|part| part.1.len()).sum()) };
        for (ends, items) in parts {
            let offset = rows.items.len() as u32;
            rows.starts.extend(ends.iter().map(|end| offset + end));
            rows.items.extend(items);
        }
        rows
    }

    /// Sorts (row, item) pairs into rows, and keeps their order within each.
    pub fn group(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        pairs.clone().for_each(|(row, _)| starts[row as usize + 1] += 1);
        for row in 0..count {
            starts[row + 1] += starts[row];
        }
        let (mut next, mut items) = (starts.clone(), vec![T::default(); starts[count] as usize]);
        pairs.for_each(|(row, item)| {
            items[next[row as usize] as usize] = item;
            next[row as usize] += 1;
        });
        Self { starts, items }
    }
}

impl<T> Rows<T> {
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all rows, one row after another.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Where a row begins among [`Self::items`]. The row after the last begins at their end.
    #[inline(always)]
    pub fn start(&self, row: usize) -> usize {
        self.starts[row] as usize
    }

    #[inline(always)]
    pub fn span(&self, row: usize) -> Range<usize> {
        self.start(row)..self.start(row + 1)
    }
}

impl<T> Index<usize> for Rows<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.span(row)]
    }
}
