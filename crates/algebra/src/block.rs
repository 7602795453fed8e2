//! The small dense matrices that couple two nodes.

use std::array::from_fn;

/// A square block, stored by columns: `[j][i]` couples unknown i of the row's node to unknown j of the column's node.
pub type Block<const N: usize> = [[f64; N]; N];

/// A block with `R` rows and `C` columns, stored by columns.
pub(crate) type RectangularBlock<const R: usize, const C: usize> = [[f64; R]; C];

/// The product B x, for a block B in single or double precision.
#[inline(always)]
pub(crate) fn times<T: Copy + Into<f64>, const R: usize, const C: usize>(block: &[[T; R]; C], x: [f64; C]) -> [f64; R] {
    from_fn(|i| {
        let mut sum = block[0][i].into() * x[0];
        for j in 1..C {
            sum += block[j][i].into() * x[j];
        }
        sum
    })
}

#[inline(always)]
pub(crate) fn product<const R: usize, const K: usize, const C: usize>(
    a: &RectangularBlock<R, K>,
    b: &RectangularBlock<K, C>,
) -> RectangularBlock<R, C> {
    from_fn(|j| times(a, b[j]))
}

#[inline(always)]
pub(crate) fn transposed<T: Copy, const R: usize, const C: usize>(block: &[[T; R]; C]) -> [[T; C]; R] {
    from_fn(|i| from_fn(|j| block[j][i]))
}

#[inline(always)]
pub(crate) fn to_double<const R: usize, const C: usize>(block: &[[f32; R]; C]) -> RectangularBlock<R, C> {
    from_fn(|j| from_fn(|i| f64::from(block[j][i])))
}

#[inline(always)]
pub(crate) fn plus<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    from_fn(|i| a[i] + b[i])
}

/// The inverse of a block, by Gauss–Jordan elimination. A diagonal block of a stiffness matrix needs no pivoting.
#[inline(always)]
pub(crate) fn inverse<const N: usize>(block: &Block<N>) -> Block<N> {
    let mut block = *block;
    for k in 0..N {
        let reciprocal = 1.0 / std::mem::replace(&mut block[k][k], 1.0);
        block[k] = from_fn(|i| block[k][i] * reciprocal);
        for j in 0..N {
            if j != k {
                let factor = std::mem::take(&mut block[j][k]);
                block[j] = from_fn(|i| block[j][i] - factor * block[k][i]);
            }
        }
    }
    block
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_is_stored_by_columns() {
        assert_eq!(times(&[[1.0, 2.0], [3.0, 4.0]], [10.0, 1.0]), [13.0, 24.0]);
    }

    #[test]
    fn inverses_of_each_size_match_known_values() {
        assert_eq!(inverse(&[[4.0]]), [[0.25]]);
        assert_eq!(inverse(&[[1.0, 2.0], [3.0, 4.0]]), [[-2.0, 1.0], [1.5, -0.5]]);
        let block = [[1.0, 2.0, 3.0], [0.0, 1.0, 4.0], [5.0, 6.0, 0.0]];
        assert_eq!(inverse(&block), [[-24.0, 18.0, 5.0], [20.0, -15.0, -4.0], [-5.0, 4.0, 1.0]]);
    }
}
