//! Restarted GMRES, preconditioned on the right (Saad and Schultz, 1986).

use std::array::from_fn;

use crate::{Matrix, vector};

const RESTART: usize = 25;
/// Steps taken before the rate of convergence is trusted.
const GRACE: usize = 12;

/// The working vectors, kept from one solve to the next.
#[derive(Default)]
pub(crate) struct Gmres<const N: usize> {
    basis: Vec<Vec<[f64; N]>>,
    preconditioned: Vec<[f64; N]>,
    loads: Vec<[f64; N]>,
    /// Steps taken in all solves.
    pub steps: usize,
}

impl<const N: usize> Gmres<N> {
    /// Solves A x = b until the residual's norm is at most `target`, and returns that norm. Gives up as soon as the
    /// rate so far shows that `budget` steps will not do. `invert` roughly solves for the blocks that `a` stores.
    pub fn solve(
        &mut self,
        a: &Matrix<N>,
        mut invert: impl FnMut(&[[f64; N]], &mut [[f64; N]]),
        b: &[[f64; N]],
        x: &mut [[f64; N]],
        target: f64,
        budget: usize,
    ) -> Option<f64> {
        let start = vector::norm(b);
        let first_step = self.steps;
        let on_course = |steps: usize, residual: f64| {
            residual.is_finite()
                && (steps < GRACE || residual <= start * (target / start).powf(steps as f64 / budget as f64))
        };
        self.preconditioned.resize(b.len(), [0.0; N]);
        self.reserve(0, b.len());
        vector::update(x, |_, _| [0.0; N]);
        vector::update(&mut self.basis[0], |node, _| b[node].map(|value| value / start));
        let mut residual = start;
        while residual > target {
            let mut fit = LeastSquares::new(residual);
            for k in 0..RESTART {
                a.precondition(&mut invert, &self.basis[k], &mut self.preconditioned, &mut self.loads);
                residual = fit.push(self.extend_basis(a, k));
                self.steps += 1;
                if residual <= target {
                    break;
                } else if !on_course(self.steps - first_step, residual) {
                    return None;
                }
            }
            let weights = fit.solution();
            let (combined, rest) = self.basis.split_first_mut()?;
            vector::scale(combined, weights[0]);
            for (weight, direction) in weights[1..].iter().zip(rest) {
                vector::add_scaled(combined, *weight, direction);
            }
            a.precondition(&mut invert, combined, &mut self.preconditioned, &mut self.loads);
            vector::add_scaled(x, 1.0, &self.preconditioned);
            if residual > target {
                a.apply(x, combined);
                vector::update(combined, |node, product| from_fn(|i| b[node][i] - product[i]));
                residual = vector::norm(combined);
                vector::scale(combined, 1.0 / residual);
            }
        }
        vector::norm(x).is_finite().then_some(residual)
    }

    fn reserve(&mut self, index: usize, nodes: usize) {
        if self.basis.len() <= index {
            self.basis.push(vector::zeros(nodes));
        }
    }

    /// One Arnoldi step, by modified Gram–Schmidt. Returns the new column of the Hessenberg matrix.
    fn extend_basis(&mut self, a: &Matrix<N>, k: usize) -> Vec<f64> {
        self.reserve(k + 1, self.preconditioned.len());
        let (known, rest) = self.basis.split_at_mut(k + 1);
        let new = &mut rest[0];
        a.apply(&self.preconditioned, new);
        let mut column = Vec::with_capacity(k + 2);
        for direction in known {
            let projection = vector::dot(new, direction);
            vector::add_scaled(new, -projection, direction);
            column.push(projection);
        }
        let length = vector::norm(new);
        vector::scale(new, 1.0 / length);
        column.push(length);
        column
    }
}

/// The Hessenberg least-squares problem, kept triangular by Givens rotations.
struct LeastSquares {
    columns: Vec<Vec<f64>>,
    rotations: Vec<Givens>,
    rhs: Vec<f64>,
}

struct Givens {
    cos: f64,
    sin: f64,
}

impl LeastSquares {
    fn new(residual: f64) -> Self {
        Self { columns: Vec::new(), rotations: Vec::new(), rhs: vec![residual] }
    }

    /// Adds a column, and returns the least residual.
    fn push(&mut self, mut column: Vec<f64>) -> f64 {
        let k = self.columns.len();
        for (i, Givens { cos, sin }) in self.rotations.iter().enumerate() {
            (column[i], column[i + 1]) = (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }
        let length = column[k].hypot(column[k + 1]);
        let cos = column[k] / length;
        let sin = column[k + 1] / length;
        column[k] = length;
        self.rhs.push(-sin * self.rhs[k]);
        self.rhs[k] *= cos;
        self.rotations.push(Givens { cos, sin });
        self.columns.push(column);
        self.rhs[k + 1].abs()
    }

    fn solution(mut self) -> Vec<f64> {
        self.rhs.pop();
        for (k, column) in self.columns.iter().enumerate().rev() {
            self.rhs[k] /= column[k];
            for i in 0..k {
                self.rhs[i] -= column[i] * self.rhs[k];
            }
        }
        self.rhs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::springs::Net;

    fn unchanged<const N: usize>(r: &[[f64; N]], z: &mut [[f64; N]]) {
        z.copy_from_slice(r);
    }

    #[test]
    fn n_unknowns_take_at_most_n_steps() {
        let net = Net { skew: 2.0, ..Net::symmetric(1) };
        let mut gmres = Gmres::<2>::default();
        let mut x = vector::zeros(net.nodes());
        gmres.solve(&net.matrix(), unchanged, &net.forces(), &mut x, 1e-12, 100).unwrap();
        assert!(gmres.steps <= 4 && net.error(&x) < 1e-12);
    }

    #[test]
    fn the_residual_that_is_returned_is_the_true_one_after_restarts() {
        let net = Net { skew: 0.5, ..Net::symmetric(12) };
        let matrix = net.matrix::<2>();
        let mut gmres = Gmres::default();
        let mut x = vec![[7.0; 2]; net.nodes()];
        let claimed = gmres.solve(&matrix, unchanged, &net.forces(), &mut x, 1e-6, 5000).unwrap();
        let mut residual = vector::zeros(net.nodes());
        matrix.apply(&x, &mut residual);
        vector::add_scaled(&mut residual, -1.0, &net.forces());
        assert!(gmres.steps > 2 * RESTART && claimed <= 1e-6);
        assert!((vector::norm(&residual) / claimed - 1.0).abs() < 1e-5);
    }

    #[test]
    fn it_gives_up_once_its_budget_is_seen_not_to_do() {
        let net = Net::symmetric(30);
        let mut gmres = Gmres::<1>::default();
        let mut x = vector::zeros(net.nodes());
        for solves in 1..=2 {
            assert_eq!(gmres.solve(&net.matrix(), unchanged, &net.forces(), &mut x, 1e-12, 30), None);
            assert_eq!(gmres.steps, solves * GRACE);
        }
        assert_eq!(gmres.solve(&net.matrix(), |_, z| z.fill([f64::NAN]), &net.forces(), &mut x, 1e-12, 30), None);
        assert_eq!(gmres.steps, 2 * GRACE + 1);
    }
}
