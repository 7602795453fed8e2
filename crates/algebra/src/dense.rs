//! Small dense linear algebra: Gram–Schmidt orthogonalisation, and solves by faer.

use faer::Mat;
use faer::linalg::solvers::{Solve, SolveLstsq};

/// An array or a list of components.
pub trait Components: AsRef<[f64]> + AsMut<[f64]> + Clone {}

impl<V: AsRef<[f64]> + AsMut<[f64]> + Clone> Components for V {}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The mean of some values, or zero if there are none.
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// y ← y + factor · x.
#[inline]
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += factor * x;
    }
}

/// The unit vector in the direction of `vector`. A zero vector stays zero.
pub fn normalised<V: Components>(mut vector: V) -> V {
    let length = norm(vector.as_ref()).max(f64::MIN_POSITIVE);
    vector.as_mut().iter_mut().for_each(|component| *component /= length);
    vector
}

/// The part of `vector` that is orthogonal to the vectors of `basis`, by the modified Gram–Schmidt method. Those
/// vectors must be orthogonal to each other in the given inner product.
pub fn orthogonal_part<V: Components>(mut vector: V, basis: &[V], inner_product: impl Fn(&V, &V) -> f64) -> V {
    for direction in basis {
        let projection = inner_product(&vector, direction) / inner_product(direction, direction);
        add_scaled(vector.as_mut(), -projection, direction.as_ref());
    }
    vector
}

/// An orthonormal basis of a subspace, which grows as vectors are added.
#[derive(Clone)]
pub struct OrthonormalBasis<V> {
    vectors: Vec<V>,
    /// A vector lies in the subspace if its part outside the subspace is no longer than this.
    tolerance: f64,
}

impl<V: Components> OrthonormalBasis<V> {
    pub fn empty(tolerance: f64) -> Self {
        Self { vectors: Vec::new(), tolerance }
    }

    pub fn vectors(&self) -> &[V] {
        &self.vectors
    }

    pub fn dimension(&self) -> usize {
        self.vectors.len()
    }

    /// The part of `vector` that is orthogonal to the subspace.
    pub fn remainder(&self, vector: &V) -> V {
        let pass = |vector: V| orthogonal_part(vector, &self.vectors, |a, b| dot(a.as_ref(), b.as_ref()));
        // The second pass removes the rounding error of the first.
        pass(pass(vector.clone()))
    }

    pub fn contains(&self, vector: &V) -> bool {
        norm(self.remainder(vector).as_ref()) <= self.tolerance
    }

    /// Adds `vector` to the subspace, and returns the new basis vector. There is none if the subspace contained it.
    pub fn add(&mut self, vector: &V) -> Option<V> {
        let remainder = self.remainder(vector);
        (norm(remainder.as_ref()) > self.tolerance).then(|| self.vectors.push_mut(normalised(remainder)).clone())
    }

    /// Adds the first of the `candidates` that lie furthest from the subspace, and returns its index. There is none if
    /// the subspace contains them all.
    pub fn add_furthest(&mut self, candidates: &[V]) -> Option<usize> {
        let mut furthest = None;
        let mut largest_distance = self.tolerance;
        for (index, candidate) in candidates.iter().enumerate() {
            let distance = norm(self.remainder(candidate).as_ref());
            if distance > largest_distance {
                largest_distance = distance;
                furthest = Some(index);
            }
        }
        self.add(&candidates[furthest?]);
        furthest
    }

    /// Adds all the `candidates`, and returns the new basis vectors.
    pub fn add_all(&mut self, candidates: &[V]) -> Vec<V> {
        let before = self.dimension();
        while self.add_furthest(candidates).is_some() {}
        self.vectors[before..].to_vec()
    }
}

/// The coefficients of the linear combination of `columns` that is nearest to `target`. The columns must be linearly
/// independent.
pub fn least_squares<V: Components>(columns: &[V], target: &[f64]) -> Vec<f64> {
    solve_by_qr(&Mat::from_fn(target.len(), columns.len(), |i, j| columns[j].as_ref()[i]), target)
}

fn solve_by_qr(matrix: &Mat<f64>, target: &[f64]) -> Vec<f64> {
    if matrix.ncols() == 0 || matrix.ncols() > matrix.nrows() {
        return vec![f64::NAN; matrix.ncols()];
    }
    let weights = matrix.qr().solve_lstsq(Mat::from_fn(target.len(), 1, |i, _| target[i]));
    weights.col_as_slice(0).to_vec()
}

/// Solves A X = B in place, given the rows of A and of B. A singular matrix gives values that are not finite.
pub fn solve<const N: usize>(matrix: &[Vec<f64>], rhs: &mut [[f64; N]]) {
    solve_by_lu(matrix, rhs.as_flattened_mut(), N);
}

fn solve_by_lu(matrix: &[Vec<f64>], rhs: &mut [f64], columns: usize) {
    let size = matrix.len();
    let factors = Mat::from_fn(size, size, |i, j| matrix[i][j]).partial_piv_lu();
    let solution = factors.solve(Mat::from_fn(size, columns, |i, j| rhs[i * columns + j]));
    for (index, value) in rhs.iter_mut().enumerate() {
        *value = solution[(index / columns, index % columns)];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_basis_takes_the_most_independent_vector_until_it_contains_all() {
        let candidates = [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 2.0, 0.0]];
        let mut basis = OrthonormalBasis::empty(1e-9);
        assert_eq!([(); 3].map(|()| basis.add_furthest(&candidates)), [Some(2), Some(0), None]);
        assert!(basis.contains(&[3.0, 4.0, 0.0]) && !basis.contains(&[0.0, 0.0, 1.0]));
    }

    #[test]
    fn the_orthogonal_part_depends_on_the_inner_product() {
        let weighted = |a: &[f64; 2], b: &[f64; 2]| 3.0 * a[0] * b[0] + a[1] * b[1];
        assert_eq!(orthogonal_part([4.0, 0.0], &[[1.0, 1.0]], weighted), [1.0, -3.0]);
    }

    #[test]
    fn least_squares_ignore_the_part_outside_the_column_space() {
        let weights = least_squares(&[[1.0, 0.0, 0.0], [1.0, 1.0, 0.0]], &[5.0, 3.0, 7.0]);
        assert!(norm(&[weights[0] - 2.0, weights[1] - 3.0]) < 1e-14);
    }

    #[test]
    fn a_solve_pivots_and_is_not_finite_for_a_singular_matrix() {
        let mut rhs = [[2.0, 4.0], [3.0, 6.0]];
        solve(&[vec![0.0, 2.0], vec![1.0, 1.0]], &mut rhs);
        assert_eq!(rhs, [[2.0, 4.0], [1.0, 2.0]]);
        solve(&[vec![1.0, 2.0], vec![0.0, 0.0]], &mut rhs);
        assert!(!rhs[1][0].is_finite());
    }
}
