//! How rows are shared out among tasks. It depends on their number alone, and never on that of the threads.

use std::ops::Range;

use crate::parallel;

/// A problem with fewer rows is one task, since a pass over them is too short to share.
const LEAST_TO_SPLIT: usize = 12_000;
/// Chunks come in pairs, which keeps two cores evenly busy.
const ROWS_A_PAIR: usize = 65_536;
const MAX_CHUNKS: usize = 64;

/// How many of `count` rows one task takes.
pub fn chunk_length(count: usize) -> usize {
    let chunks = if count < LEAST_TO_SPLIT { 1 } else { (2 * count.div_ceil(ROWS_A_PAIR)).min(MAX_CHUNKS) };
    count.div_ceil(chunks).max(1)
}

/// The rows of each task.
pub fn chunks(count: usize) -> Vec<Range<usize>> {
    parallel::ranges(count, chunk_length(count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_cover_every_row_once_and_come_in_pairs() {
        for (count, expected) in [(0, 0), (1, 1), (11_999, 1), (12_000, 2), (65_537, 4), (10_000_000, MAX_CHUNKS)] {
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
