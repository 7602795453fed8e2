//! A test for a singular matrix, by inverse iteration.
//!
//! Let D be the diagonal of A. Each iteration x ← A⁻¹ D x multiplies the norm of x by the inverse of the smallest
//! eigenvalue of D⁻¹A. Because of round-off error that eigenvalue is never exactly zero, so a factorisation alone
//! seldom detects it.

use std::array::from_fn;

use crate::{Factorisation, LinearError, Matrix, vector};

/// An eigenvalue of D⁻¹A below this is zero to within round-off error. Fine meshes of slender bodies reach 1e-12.
const ZERO_EIGENVALUE: f64 = 1e-14;
/// The number of inverse iterations. The first finds the eigenvector, and the second measures its eigenvalue.
const ITERATIONS: usize = 2;

/// Whether the matrix has a null vector among the unknowns that have no Dirichlet condition and are not pinned.
#[inline(never)]
pub fn is_singular<const N: usize>(matrix: &Matrix<N>) -> Result<bool, LinearError> {
    let mut factor = match Factorisation::lu(matrix) {
        Ok(factor) => factor,
        Err(LinearError::Singular) => return Ok(true),
        Err(other) => return Err(other),
    };
    let mut x = vector::zeros(matrix.nodes());
    let mut b = vector::zeros(matrix.nodes());
    // The start is pseudo-random.
    vector::update(&mut x, |node, _| from_fn(|i| ((N * node + i) as f64).powi(2).sin()));
    let mut eigenvalue = 0.0;
    for _ in 0..ITERATIONS {
        let norm_of_x = vector::norm(&x);
        vector::update(&mut b, |node, _| from_fn(|i| matrix.diagonal(node)[i][i].abs() * x[node][i] / norm_of_x));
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

    /// A row of nodes, each connected to the next by a spring along x and one along y.
    fn chain(nodes: usize, stiffness: impl Fn(usize) -> f64, dirichlet_dofs: Vec<Dof>) -> Matrix<2> {
        let columns = Rows::build(nodes, |node, row| row.extend(node.max(1) as u32 - 1..(node + 2).min(nodes) as u32));
        let mut matrix = Matrix::new(Arc::new(SparsityPattern::new(columns)), dirichlet_dofs, Vec::new());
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
    fn a_floating_chain_is_singular_and_a_constrained_one_is_not_in_any_units() {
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
