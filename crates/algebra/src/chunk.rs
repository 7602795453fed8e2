//! The partition of rows into chunks, one for each task. It depends only on the number of rows, and never on the number
//! of threads.

use std::ops::Range;

/// A problem with fewer rows than this is one task, because a pass over the rows is too short to run in parallel.
const MIN_PARALLEL_ROWS: usize = 12_000;
/// An element loop over fewer rows than this is one task. It does much more work for each row than a pass over a vector.
const MIN_PARALLEL_ASSEMBLY_ROWS: usize = 2_000;
/// The number of rows in a pair of chunks. An even number of chunks balances the load on two cores.
const ROWS_PER_CHUNK_PAIR: usize = 65_536;
const MAX_CHUNKS: usize = 64;

/// The number of rows in each chunk, for `count` rows in total.
pub fn chunk_length(count: usize) -> usize {
    let chunks = if count < MIN_PARALLEL_ROWS { 1 } else { (2 * count.div_ceil(ROWS_PER_CHUNK_PAIR)).min(MAX_CHUNKS) };
    count.div_ceil(chunks).max(1)
}

/// The range of rows in each chunk, for `count` rows in total.
pub fn chunks(count: usize) -> Vec<Range<usize>> {
    ranges(count, chunk_length(count))
}

/// The number of rows in each chunk of an element loop. Such a chunk is one of [`chunks`], or half of the only one.
pub fn assembly_chunk_length(count: usize) -> usize {
    if (MIN_PARALLEL_ASSEMBLY_ROWS..MIN_PARALLEL_ROWS).contains(&count) {
        count.div_ceil(2)
    } else {
        chunk_length(count)
    }
}

/// The range of rows in each chunk of an element loop.
pub fn assembly_chunks(count: usize) -> Vec<Range<usize>> {
    ranges(count, assembly_chunk_length(count))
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

    #[test]
    fn an_element_loop_halves_a_single_chunk_unless_it_is_short() {
        assert_eq!(assembly_chunks(2_001), [0..1_001, 1_001..2_001]);
        for count in [1_999, 12_000, 65_537] {
            assert_eq!(assembly_chunks(count), chunks(count));
        }
    }
}
