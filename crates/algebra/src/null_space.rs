//! Whether a matrix has a null vector, by inverse iteration.
//!
//! With D the diagonal of A, repeating x ← A⁻¹ D x magnifies x by the inverse of the least eigenvalue of D⁻¹A. Rounding
//! keeps that eigenvalue from being exactly zero, so a factorisation alone seldom notices.

use std::array::from_fn;

use crate::{Factor, LinearError, Matrix, vector};

/// An eigenvalue of D⁻¹A below this is zero but for rounding. Fine meshes of slender bodies reach 1e-12.
const ZERO_EIGENVALUE: f64 = 1e-14;
/// The first finds the direction, and the second measures along it.
const ITERATIONS: usize = 2;

/// Whether some motion of the unknowns that are neither fixed nor pinned meets no resistance.
#[inline(never)]
pub fn is_singular<const N: usize>(matrix: &Matrix<N>) -> Result<bool, LinearError> {
    let mut factor = match Factor::lu(matrix) {
        Ok(factor) => factor,
        Err(LinearError::Singular) => return Ok(true),
        Err(other) => return Err(other),
    };
    let mut x = vector::zeros(matrix.nodes());
    let mut b = vector::zeros(matrix.nodes());
    // Any start with no pattern will do.
    vector::update(&mut x, |node, _| from_fn(|i| ((N * node + i) as f64).powi(2).sin()));
    let mut eigenvalue = 0.0;
    for _ in 0..ITERATIONS {
        let length = vector::norm(&x);
        vector::update(&mut b, |node, _| from_fn(|i| matrix.diagonal(node)[i][i].abs() * x[node][i] / length));
        factor.solve(&b, &mut x);
        eigenvalue = 1.0 / vector::norm(&x);
    }
    Ok(eigenvalue.is_nan() || eigenvalue < ZERO_EIGENVALUE)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{Dof, Rows, SparsityPattern};

    /// A row of nodes, each tied to the next by a spring along x and one along y.
    fn chain(nodes: usize, stiffness: impl Fn(usize) -> f64, fixed: Vec<Dof>) -> Matrix<2> {
        let columns = Rows::build(nodes, |node, row| row.extend(node.max(1) as u32 - 1..(node + 2).min(nodes) as u32));
        let mut matrix = Matrix::new(Arc::new(SparsityPattern::new(columns)), fixed, Vec::new());
        for left in 0..nodes - 1 {
            let [first, second] = [left, left + 1].map(|node| matrix.pattern.diagonal[node] as usize);
            for (block, sign) in [(first, 1.0), (second, 1.0), (first + 1, -1.0), (second - 1, -1.0)] {
                for axis in 0..2 {
                    matrix.blocks[block][axis][axis] += sign * stiffness(left);
                }
            }
        }
        matrix.set_dirichlet_rows();
        matrix
    }

    #[test]
    fn a_loose_chain_is_singular_and_an_anchored_one_is_not_in_any_units() {
        let anchor = |axis| Dof { node: 0, axis };
        for unit in [1e-12, 1.0, 1e12] {
            let stiffness = |spring: usize| unit * (1.3 + (spring as f64).sin());
            assert_eq!(is_singular(&chain(500, stiffness, vec![anchor(0), anchor(1)])), Ok(false));
            assert_eq!(is_singular(&chain(500, stiffness, vec![anchor(0)])), Ok(true));
        }
    }

    #[test]
    fn an_exact_zero_is_singular_too() {
        assert_eq!(is_singular(&chain(4, |_| 1.0, Vec::new())), Ok(true));
        assert_eq!(is_singular(&chain(4, |_| 0.0, Vec::new())), Ok(true));
    }
}
