//! Restarted GMRES, preconditioned on the right (Saad and Schultz, 1986).

use std::array::from_fn;

use crate::{Operator, Preconditioner, vector};

const RESTART: usize = 25;
/// Steps taken before the rate of convergence is trusted.
const GRACE: usize = 12;
/// So many directions are kept as they come from the preconditioner, which spares a short solve one more use of it.
const KEPT: usize = 7;
/// One pass of Gram–Schmidt magnifies what the basis lacks in orthogonality by about as much as it shortens the new
/// vector. Once that has come to this factor in all, each vector takes a second pass.
const MOST_SHORTENING: f64 = 1e7;

/// The working vectors, kept from one solve to the next.
#[derive(Default)]
pub(crate) struct Gmres<const N: usize> {
    basis: Vec<Vec<[f64; N]>>,
    /// The first directions of the basis, and then the latest.
    preconditioned: Vec<Vec<[f64; N]>>,
    /// Steps taken in all solves.
    pub steps: usize,
}

impl<const N: usize> Gmres<N> {
    /// Solves A x = b until the residual's norm is at most `target`, and returns that norm. Gives up as soon as the
    /// rate so far shows that `budget` steps will not do.
    pub fn solve(
        &mut self,
        a: &dyn Operator<N>,
        preconditioner: &mut dyn Preconditioner<N>,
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
        reserve(&mut self.basis, 0, b.len());
        vector::update(x, |_, _| [0.0; N]);
        vector::update(&mut self.basis[0], |node, _| b[node].map(|value| value / start));
        let mut residual = start;
        while residual > target {
            let mut fit = LeastSquares::new(residual);
            let mut shortening = 1.0;
            for k in 0..RESTART {
                self.precondition(preconditioner, k);
                let column = self.extend_basis(a, k, &mut shortening);
                let length = column[k + 1];
                residual = fit.push(column);
                self.steps += 1;
                if residual <= target {
                    break;
                } else if !on_course(self.steps - first_step, residual) {
                    return None;
                }
                vector::scale(&mut self.basis[k + 1], 1.0 / length);
            }

            let mut weights = fit.solution();
            if weights.len() > KEPT + 1 {
                // The directions that were not kept go through the preconditioner again, as one.
                let (combined, later) = self.basis[KEPT..].split_first_mut()?;
                vector::scale(combined, weights[KEPT]);
                vector::add_combination(combined, &weights[KEPT + 1..], later);
                self.precondition(preconditioner, KEPT);
                weights.splice(KEPT.., [1.0]);
            }
            if !vector::add_combination(x, &weights, &self.preconditioned).is_finite() {
                return None;
            }
            if residual > target {
                let first = &mut self.basis[0];
                a.apply(x, first);
                vector::update(first, |node, product| from_fn(|i| b[node][i] - product[i]));
                residual = vector::norm(first);
                vector::scale(first, 1.0 / residual);
            }
        }
        Some(residual)
    }

    pub fn free_vectors(&mut self) {
        *self = Self { steps: self.steps, ..Self::default() };
    }

    /// Applies the preconditioner to direction `k` of the basis.
    fn precondition(&mut self, preconditioner: &mut dyn Preconditioner<N>, k: usize) {
        reserve(&mut self.preconditioned, k.min(KEPT), self.basis[k].len());
        preconditioner.apply(&self.basis[k], &mut self.preconditioned[k.min(KEPT)]);
    }

    /// One Arnoldi step, by classical Gram–Schmidt, which reads the least memory. Returns the new column of the
    /// Hessenberg matrix, whose last entry is the length that the new vector still has.
    fn extend_basis(&mut self, a: &dyn Operator<N>, k: usize, shortening: &mut f64) -> Vec<f64> {
        let direction = &self.preconditioned[k.min(KEPT)];
        reserve(&mut self.basis, k + 1, direction.len());
        let (known, rest) = self.basis.split_at_mut(k + 1);
        let new = &mut rest[0];
        a.apply(direction, new);

        let mut column = vec![0.0; k + 2];
        let mut orthogonalise = |column: &mut [f64]| {
            let mut projections = vector::dots(new, known);
            for (sum, projection) in column.iter_mut().zip(&mut projections) {
                *sum += *projection;
                *projection = -*projection;
            }
            column[k + 1] = vector::add_combination(new, &projections, known);
        };
        orthogonalise(&mut column);
        *shortening *= column.iter().copied().fold(0.0, f64::hypot) / column[k + 1];
        if *shortening > MOST_SHORTENING {
            orthogonalise(&mut column);
        }
        column
    }
}

/// Sees that there is a vector at `index`, given that there are all before it.
fn reserve<const N: usize>(vectors: &mut Vec<Vec<[f64; N]>>, index: usize, nodes: usize) {
    if vectors.len() <= index {
        vectors.push(vector::zeros(nodes));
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
    use crate::Multigrid;
    use crate::spring_lattice::Net;

    impl<const N: usize, F: FnMut(&[[f64; N]], &mut [[f64; N]])> Preconditioner<N> for F {
        fn apply(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
            self(b, x);
        }
    }

    fn unchanged<const N: usize>(r: &[[f64; N]], z: &mut [[f64; N]]) {
        z.copy_from_slice(r);
    }

    #[test]
    fn n_unknowns_take_at_most_n_steps() {
        let net = Net { skew: 2.0, ..Net::symmetric(1) };
        let mut gmres = Gmres::<2>::default();
        let mut x = vector::zeros(net.nodes());
        gmres.solve(&net.matrix(), &mut unchanged, &net.forces(), &mut x, 1e-12, 100).unwrap();
        assert!(gmres.steps <= 4 && net.error(&x) < 1e-12);
    }

    #[test]
    fn the_residual_that_is_returned_is_the_true_one_after_restarts() {
        let net = Net { skew: 0.5, ..Net::symmetric(12) };
        let matrix = net.matrix::<2>();
        let mut gmres = Gmres::default();
        let mut x = vec![[7.0; 2]; net.nodes()];
        let claimed = gmres.solve(&matrix, &mut unchanged, &net.forces(), &mut x, 1e-6, 5000).unwrap();
        let mut residual = vector::zeros(net.nodes());
        matrix.apply(&x, &mut residual);
        vector::add_scaled(&mut residual, -1.0, &net.forces());
        assert!(gmres.steps > 2 * RESTART && claimed <= 1e-6);
        assert!((vector::norm(&residual) / claimed - 1.0).abs() < 1e-5);
    }

    #[test]
    fn solves_of_any_length_leave_the_residual_that_they_claim() {
        let net = Net { skew: 0.5, ..Net::symmetric(32) };
        let matrix = net.matrix::<2>();
        let mut multigrid = Multigrid::new(net.hierarchy(), &matrix);
        let load = vector::norm(&net.forces::<2>());
        let mut lengths = Vec::new();
        for halvings in 1..45 {
            let mut gmres = Gmres::default();
            let mut cycles = 0;
            let mut counted = |r: &[[f64; 2]], z: &mut [[f64; 2]]| {
                cycles += 1;
                multigrid.apply(r, z);
            };
            let [mut x, mut residual] = [(); 2].map(|()| vector::zeros(net.nodes()));
            let claimed =
                gmres.solve(&matrix, &mut counted, &net.forces(), &mut x, load * 0.5f64.powi(halvings), 100).unwrap();
            matrix.apply(&x, &mut residual);
            vector::add_scaled(&mut residual, -1.0, &net.forces());
            assert!((vector::norm(&residual) - claimed).abs() < 1e-14 * load, "after {} steps", gmres.steps);
            assert_eq!(cycles, gmres.steps + usize::from(gmres.steps > KEPT + 1));
            lengths.push(gmres.steps);
        }
        assert!((1..KEPT + 4).all(|steps| lengths.contains(&steps)), "{lengths:?}");
    }

    #[test]
    fn the_basis_stays_orthogonal_while_the_residual_falls_to_rounding() {
        let net = Net::symmetric(32);
        let matrix = net.matrix::<2>();
        let mut multigrid = Multigrid::new(net.hierarchy(), &matrix);
        let mut gmres = Gmres::default();
        let target = 1e-14 * vector::norm(&net.forces::<2>());
        let mut x = vector::zeros(net.nodes());
        gmres.solve(&matrix, &mut multigrid, &net.forces(), &mut x, target, 100).unwrap();
        // This one has since held the combination of the later ones.
        gmres.basis.remove(KEPT);
        for k in 1..gmres.steps - 1 {
            let overlaps = vector::dots(&gmres.basis[k], &gmres.basis[..k]);
            assert!(overlaps.iter().all(|overlap| overlap.abs() < 1e-6), "{overlaps:?}");
        }
    }

    #[test]
    fn it_gives_up_once_its_budget_is_seen_not_to_do() {
        let net = Net::symmetric(30);
        let mut gmres = Gmres::<1>::default();
        let mut x = vector::zeros(net.nodes());
        for solves in 1..=2 {
            assert_eq!(gmres.solve(&net.matrix(), &mut unchanged, &net.forces(), &mut x, 1e-12, 30), None);
            assert_eq!(gmres.steps, solves * GRACE);
        }
        let mut broken = |_: &[[f64; 1]], z: &mut [[f64; 1]]| z.fill([f64::NAN]);
        assert_eq!(gmres.solve(&net.matrix(), &mut broken, &net.forces(), &mut x, 1e-12, 30), None);
        assert_eq!(gmres.steps, 2 * GRACE + 1);
    }
}
