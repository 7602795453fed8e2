//! The partition of rows into chunks, one for each task. It depends only on the number of rows, and never on the number
//! of threads.

use std::ops::Range;

/// A problem with fewer rows than this is one chunk, because even its assembly is too short to run in parallel.
const MIN_DIVIDED_ROWS: usize = 2_000;
/// A pass over a vector with fewer rows than this takes less time than handing a chunk to another thread.
pub(crate) const MIN_PARALLEL_ROWS: usize = 12_000;
/// The number of rows in a pair of chunks. An even number of chunks balances the load on two cores.
const ROWS_PER_CHUNK_PAIR: usize = 65_536;
const MAX_CHUNKS: usize = 64;

/// The number of rows in each chunk, for `count` rows in total.
pub fn chunk_length(count: usize) -> usize {
    let chunks = if count < MIN_DIVIDED_ROWS { 1 } else { (2 * count.div_ceil(ROWS_PER_CHUNK_PAIR)).min(MAX_CHUNKS) };
    count.div_ceil(chunks).max(1)
}

/// The range of rows in each chunk, for `count` rows in total.
pub fn chunks(count: usize) -> Vec<Range<usize>> {
    ranges(count, chunk_length(count))
}

/// The indices below `count`, in consecutive ranges of at most `length`.
pub fn ranges(count: usize, length: usize) -> Vec<Range<usize>> {
    (0..count).step_by(length).map(|first| first..count.min(first + length)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_cover_every_row_once_and_come_in_pairs() {
        for (count, expected) in [(0, 0), (1, 1), (1_999, 1), (2_000, 2), (65_537, 4), (10_000_000, MAX_CHUNKS)] {
            let chunks = chunks(count);
            assert_eq!(chunks.len(), expected, "{count}");
            let mut next = 0;
            for chunk in chunks {
                assert_eq!(chunk.start, next);
                next = chunk.end;
            }
            assert_eq!(next, count);
        }
    }
}
