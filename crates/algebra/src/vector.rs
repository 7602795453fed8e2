//! Vectors with `N` values at each node.

use std::array::from_fn;
use std::ops::Range;

use rayon::prelude::*;

use crate::{chunk_length, chunks, parallel};

/// The number of independent partial sums in a dot product, which lets the processor pipeline the additions.
const PARTIAL_SUMS: usize = 8;

/// The number of nodes in a tile. One tile of a vector stays in the L1 cache while several other vectors are read.
const TILE_NODES: usize = 256;

/// A number in which a vector may be stored: `f32` or `f64`.
pub(crate) trait Stored: Copy + Sync + Into<f64> {}

impl Stored for f32 {}
impl Stored for f64 {}

#[inline(never)]
pub fn zeros<const N: usize>(nodes: usize) -> Vec<[f64; N]> {
    parallel::indices(nodes).map(|_| [0.0; N]).collect()
}

/// Calls `work` with each chunk of `values` and the index at which the chunk begins.
fn for_chunks<T: Send>(values: &mut [T], work: impl Fn(usize, &mut [T]) + Sync) {
    let length = chunk_length(values.len());
    parallel::map(values.chunks_mut(length).enumerate(), |(chunk, values)| work(chunk * length, values));
}

/// Replaces the value at each node by `work(node, value)`, in parallel.
pub fn update<const N: usize>(values: &mut [[f64; N]], work: impl Fn(usize, [f64; N]) -> [f64; N] + Sync) {
    for_chunks(values, |first, values| {
        for (node, value) in (first..).zip(values) {
            *value = work(node, *value);
        }
    });
}

#[inline(never)]
pub fn dot<const N: usize>(a: &[[f64; N]], b: &[[f64; N]]) -> f64 {
    let length = chunk_length(a.len());
    let parts =
        parallel::map(a.chunks(length).zip(b.chunks(length)), |(a, b)| serial_dot(a.as_flattened(), b.as_flattened()));
    parts.iter().sum()
}

/// The dot product of `a` with each of `others`, in one pass over `a`.
pub(crate) fn dots<const N: usize>(a: &[[f64; N]], others: &[Vec<[impl Stored; N]>]) -> Vec<f64> {
    let of_chunk = |rows: Range<usize>| {
        let mut sums = vec![0.0; others.len()];
        for (first, tile) in rows.clone().step_by(TILE_NODES).zip(a[rows].chunks(TILE_NODES)) {
            for (sum, other) in sums.iter_mut().zip(others) {
                *sum += serial_dot(tile.as_flattened(), other[first..first + tile.len()].as_flattened());
            }
        }
        sums
    };
    let parts = parallel::map(chunks(a.len()), of_chunk);
    (0..others.len()).map(|other| parts.iter().map(|sums| sums[other]).sum()).collect()
}

#[inline(always)]
pub(crate) fn serial_dot(a: &[f64], b: &[impl Stored]) -> f64 {
    let (a, a_remainder) = a.as_chunks::<PARTIAL_SUMS>();
    let (b, b_remainder) = b.as_chunks::<PARTIAL_SUMS>();
    let mut sums = [0.0; PARTIAL_SUMS];
    for (a, b) in a.iter().zip(b) {
        for k in 0..PARTIAL_SUMS {
            sums[k] += a[k] * b[k].into();
        }
    }
    sums.iter().sum::<f64>() + a_remainder.iter().zip(b_remainder).map(|(a, &b)| a * b.into()).sum::<f64>()
}

pub fn norm<const N: usize>(a: &[[f64; N]]) -> f64 {
    dot(a, a).sqrt()
}

/// y ← y + factor · x.
#[inline(never)]
pub fn add_scaled<const N: usize>(y: &mut [[f64; N]], factor: f64, x: &[[f64; N]]) {
    for_chunks(y, |first, y| serial_add_scaled(y, factor, &x[first..]));
}

/// y ← y + Σ factorₖ · xₖ, in one pass over y. Returns the new norm of y.
pub(crate) fn add_combination<const N: usize>(y: &mut [[f64; N]], factors: &[f64], x: &[Vec<[impl Stored; N]>]) -> f64 {
    let length = chunk_length(y.len());
    let of_chunk = |(chunk, y): (usize, &mut [[f64; N]])| {
        let mut square = 0.0;
        for (first, tile) in (chunk * length..).step_by(TILE_NODES).zip(y.chunks_mut(TILE_NODES)) {
            for (factor, x) in factors.iter().zip(x) {
                serial_add_scaled(tile, *factor, &x[first..]);
            }
            square += serial_dot(tile.as_flattened(), tile.as_flattened());
        }
        square
    };
    let squares = parallel::map(y.chunks_mut(length).enumerate(), of_chunk);
    squares.iter().sum::<f64>().sqrt()
}

fn serial_add_scaled<const N: usize>(y: &mut [[f64; N]], factor: f64, x: &[[impl Stored; N]]) {
    for (y, &x) in y.as_flattened_mut().iter_mut().zip(x.as_flattened()) {
        *y += factor * x.into();
    }
}

pub fn scale<const N: usize>(y: &mut [[f64; N]], factor: f64) {
    update(y, |_, value| from_fn(|i| factor * value[i]));
}

/// y ← factor · y, rounded to single precision. `single` gets a copy.
pub(crate) fn scale_and_round<const N: usize>(y: &mut [[f64; N]], factor: f64, single: &mut [[f32; N]]) {
    let length = chunk_length(y.len());
    parallel::map(y.chunks_mut(length).zip(single.chunks_mut(length)), |(y, single)| {
        for (y, single) in y.as_flattened_mut().iter_mut().zip(single.as_flattened_mut()) {
            *single = (factor * *y) as f32;
            *y = f64::from(*single);
        }
    });
}

/// The rounded sum a + b, and the part of the exact sum that the rounding lost (Knuth's two-sum).
#[inline(always)]
pub fn two_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let added = sum - a;
    [sum, (a - (sum - added)) + (b - added)]
}

/// The largest absolute value of any component.
pub fn max_norm<const N: usize>(a: &[[f64; N]]) -> f64 {
    a.as_flattened().iter().fold(0.0, |largest, value| value.abs().max(largest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_two_sum_keeps_the_digits_that_the_sum_loses() {
        let tiny = 2f64.powi(-70);
        assert_eq!([two_sum(1.0, tiny), two_sum(tiny, 1.0), two_sum(1.0, 0.5)], [[1.0, tiny], [1.0, tiny], [1.5, 0.0]]);
    }

    #[test]
    fn operations_cover_every_value_of_every_chunk() {
        for nodes in [1, 5, 30_001] {
            let mut x = zeros::<3>(nodes);
            update(&mut x, |node, _| [node as f64, -2.0, 0.0]);
            let mut y = vec![[1.0; 3]; nodes];
            scale(&mut y, 3.0);
            let n = nodes as f64;
            assert_eq!(dot(&x, &y), 3.0 * (n * (n - 1.0) / 2.0 - 2.0 * n));
            add_scaled(&mut y, -4.0, &x);
            assert_eq!(y[nodes - 1], [7.0 - 4.0 * n, 11.0, 3.0]);
            assert_eq!(max_norm(&y), (4.0 * n - 7.0).max(11.0));

            let others = [x.clone(), vec![[0.0, 0.0, 2.0]; nodes]];
            assert_eq!(dots(&y, &others), [dot(&y, &x), 6.0 * n]);
            assert_eq!(add_combination(&mut y, &[4.0, -2.0], &others), (19.0 * n).sqrt());
            assert_eq!(y, vec![[3.0, 3.0, -1.0]; nodes]);
        }
        assert_eq!(norm(&[[3.0], [-4.0]]), 5.0);
    }
}
