//! A list of lists in two flat arrays, as in the compressed sparse row (CSR) format.

use std::ops::{Index, Range};

use rayon::prelude::*;

use crate::parallel;

/// The minimum number of rows in a task, so that its work outweighs its overhead. The result does not depend on the
/// tasks.
const MIN_ROWS_PER_TASK: usize = 512;
const MAX_TASKS: usize = 16;
/// The minimum number of items that one thread copies when the rows of the tasks are concatenated.
const MIN_ITEMS_PER_COPY: usize = 32_768;
/// The number of rows from which a task estimates the capacity that it needs.
const SAMPLED_ROWS: usize = 1024;

/// Rows of varying length.
#[derive(Clone, Debug)]
pub struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default + Send + Sync> Rows<T> {
    /// Builds `count` rows in parallel. `fill` appends the items of one row to an empty list.
    pub fn build(count: usize, fill: impl Fn(usize, &mut Vec<T>) + Sync) -> Self {
        Self::build_with(count, |index, row, (): &mut ()| fill(index, row))
    }

    /// Builds `count` rows in parallel. `fill` appends the items of one row to an empty list, and has a workspace that
    /// is reused from row to row.
    pub fn build_with<S: Default>(count: usize, fill: impl Fn(usize, &mut Vec<T>, &mut S) + Sync) -> Self {
        let length = count.div_ceil(MAX_TASKS).max(MIN_ROWS_PER_TASK).min(count).max(1);
        let build_part = |rows: Range<usize>| {
            let mut part = Self { starts: Vec::with_capacity(rows.len() + 1), items: Vec::new() };
            part.starts.push(0);
            let mut row = Vec::new();
            let mut workspace = S::default();
            for index in rows {
                row.clear();
                fill(index, &mut row, &mut workspace);
                part.items.extend_from_slice(&row);
                part.starts.push(part.items.len() as u32);
                if part.count() == SAMPLED_ROWS {
                    part.items.reserve(part.items.len() * length / SAMPLED_ROWS);
                }
            }
            part
        };

        Self::concatenate(count, parallel::map(parallel::ranges(count, length), build_part))
    }

    /// Concatenates parts that have `count` rows in total.
    #[inline(never)]
    fn concatenate(count: usize, parts: Vec<Self>) -> Self {
        let items = Vec::with_capacity(parts.iter().map(|part| part.items.len()).sum());
        let mut whole = Self { starts: Vec::with_capacity(count + 1), items };
        whole.starts.push(0);
        for part in parts {
            let offset = whole.items.len() as u32;
            whole.starts.extend(part.starts[1..].iter().map(|start| offset + start));
            whole.items.par_extend(part.items.par_iter().with_min_len(MIN_ITEMS_PER_COPY));
        }
        whole
    }

    /// Sorts (row, item) pairs into rows, and keeps their order within each.
    pub fn group(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // Callers pass flattened iterators, for which `for_each` is much faster than a `for` loop.
        let mut starts = vec![0; count + 1];
        pairs.clone().for_each(|(row, _)| starts[row as usize + 1] += 1);
        for row in 0..count {
            starts[row + 1] += starts[row];
        }
        let mut next = starts.clone();
        let mut items = vec![T::default(); starts[count] as usize];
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

    /// The index in [`Self::items`] at which a row starts. For the row after the last, this is the number of items.
    #[inline(always)]
    pub fn start(&self, row: usize) -> usize {
        self.starts[row] as usize
    }

    /// The range of a row's indices in [`Self::items`].
    #[inline(always)]
    pub fn range(&self, row: usize) -> Range<usize> {
        self.start(row)..self.start(row + 1)
    }
}

impl<T> Index<usize> for Rows<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.range(row)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_built_in_several_tasks_are_concatenated_in_order() {
        let rows = Rows::build(30_000, |row, items| items.extend(row..row + row % 3));
        assert_eq!(rows.count(), 30_000);
        for row in 0..30_000 {
            assert_eq!(rows[row], Vec::from_iter(row..row + row % 3));
        }
    }

    #[test]
    fn grouping_keeps_the_order_within_a_row() {
        let rows = Rows::group(3, [(2, 'c'), (0, 'b'), (2, 'a')].into_iter());
        assert_eq!(rows.items(), ['b', 'c', 'a']);
        assert_eq!([0, 1, 2].map(|row| rows.range(row)), [0..1, 1..1, 1..3]);
    }
}
