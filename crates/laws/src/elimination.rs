//! Gaussian elimination on a small system in each lane.

use tipfield_formula::Lanes;

/// Solves A X = B, with partial pivoting in each lane. A singular lane gives values that are not finite.
#[inline(always)]
pub(crate) fn solve<const C: usize, const N: usize>(mut a: [[Lanes; C]; C], mut b: [[Lanes; N]; C]) -> [[Lanes; N]; C] {
    for k in 0..C {
        for i in k + 1..C {
            // Row swaps are rare and cost more than the test, so a pivot is replaced only by an entry over twice as
            // large.
            let excess = a[i][k].abs() - 2.0 * a[k][k].abs();
            if !(-excess).all_positive() {
                swap_rows(&mut a, i, k, excess);
                swap_rows(&mut b, i, k, excess);
            }
        }
        a[k][k] = 1.0 / a[k][k];
        for i in k + 1..C {
            let factor = a[i][k] * a[k][k];
            for j in k + 1..C {
                a[i][j] = a[i][j] - factor * a[k][j];
            }
            for j in 0..N {
                b[i][j] = b[i][j] - factor * b[k][j];
            }
        }
    }
    for k in (0..C).rev() {
        for j in 0..N {
            for i in k + 1..C {
                b[k][j] = b[k][j] - a[k][i] * b[i][j];
            }
            b[k][j] = b[k][j] * a[k][k];
        }
    }
    b
}

/// Solves A x = b for one right-hand side, with partial pivoting in each lane.
#[inline(always)]
pub(crate) fn solve_one<const C: usize>(a: [[Lanes; C]; C], b: [Lanes; C]) -> [Lanes; C] {
    let mut column = [[Lanes::ZERO]; C];
    for i in 0..C {
        column[i][0] = b[i];
    }
    let solved = solve(a, column);
    let mut x = b;
    for i in 0..C {
        x[i] = solved[i][0];
    }
    x
}

#[inline(always)]
fn swap_rows<const C: usize, const N: usize>(rows: &mut [[Lanes; N]; C], i: usize, k: usize, mask: Lanes) {
    for j in 0..N {
        (rows[i][j], rows[k][j]) = (mask.select(rows[k][j], rows[i][j]), mask.select(rows[i][j], rows[k][j]));
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;

    #[test]
    fn each_lane_finds_its_own_pivots() {
        let rows = [[0.0, 2.0, 1.0, 3.0], [1e-20, 0.0, 4.0, 1.0], [5.0, 1.0, 0.0, 2.0], [1.0, 3.0, 2.0, 0.0]];
        // The products of those rows with (1, -2, 3, 4).
        let products = [11.0, 16.0, 11.0, 1.0];
        let a: [[Lanes; 4]; 4] = from_fn(|i| from_fn(|j| Lanes::from_fn(|lane| rows[(i + lane) % 4][j])));
        let b = from_fn(|i| [Lanes::from_fn(|lane| products[(i + lane) % 4])]);
        for ([found], expected) in solve(a, b).into_iter().zip([1.0, -2.0, 3.0, 4.0]) {
            assert!((1e-14 - (found - expected).abs()).all_positive(), "{found:?}");
        }
    }

    #[test]
    fn a_singular_system_has_no_finite_solution() {
        assert!(!solve([[Lanes::ONE; 4]; 4], [[Lanes::ONE]; 4])[0][0].0[0].is_finite());
    }
}
