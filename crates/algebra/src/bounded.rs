//! Minimises ½ xᵀA x − bᵀx between a lower and an upper bound on each unknown, for a symmetric positive definite A.
//!
//! The method is conjugate gradients on the unknowns that are not at a bound, with Jacobi's preconditioner. The iteration
//! starts again whenever an unknown reaches a bound or is released from one (Dostál and Schöberl, 2005).

use crate::{Matrix, Operator, dense, vector};

/// The limit on the iterations, for each unknown. Without bounds and round-off error, one would be enough.
const MAX_ITERATIONS_PER_UNKNOWN: usize = 4;

/// A quadratic programme with simple bounds.
pub struct BoundedProblem<'a> {
    pub matrix: &'a Matrix<1>,
    pub rhs: &'a [f64],
    /// The lower and the upper bound of each unknown. They are equal where the value is prescribed.
    pub bounds: &'a [[f64; 2]],
}

/// A point within the bounds, with the gradient A x − b there.
struct Iterate {
    x: Vec<f64>,
    gradient: Vec<f64>,
}

impl BoundedProblem<'_> {
    /// Iterates from `start` until the projected gradient has fallen by the factor `reduction`.
    pub fn minimise(&self, start: &[f64], reduction: f64) -> Vec<f64> {
        let count = start.len();
        let inverse_diagonal = Vec::from_iter((0..count).map(|row| 1.0 / self.matrix.diagonal(row)[0][0]));
        let mut iterate = self.projected(|i| start[i]);
        let [mut free, mut direction, mut product] = [(); 3].map(|()| vec![0.0; count]);
        let mut active = Vec::new();
        let (mut target, mut last_free_norm) = (None, f64::INFINITY);
        for _ in 0..MAX_ITERATIONS_PER_UNKNOWN * count {
            let Iterate { x, gradient } = &iterate;
            if last_free_norm.is_infinite() {
                active = Vec::from_iter((0..count).filter(|&i| self.bounds[i].contains(&x[i])));
            }
            // The preconditioned gradient, at the free unknowns and at those that it draws away from their bound.
            for ((free, inverse), gradient) in free.iter_mut().zip(&inverse_diagonal).zip(gradient) {
                *free = inverse * gradient;
            }
            let mut released = Vec::new();
            for &i in &active {
                let step = std::mem::take(&mut free[i]);
                released.extend((x[i] != self.bound_ahead(i, step) && step != 0.0).then_some((i, step)));
            }
            let free_norm = dot(&free, gradient);
            let released_norm: f64 = released.iter().map(|&(i, step)| step * gradient[i]).sum();
            let norm = free_norm + released_norm;
            if norm <= *target.get_or_insert(reduction * reduction * norm) || !norm.is_finite() {
                break;
            }
            let is_releasing = released_norm > free_norm;
            if is_releasing {
                direction.fill(0.0);
                released.into_iter().for_each(|(i, step)| direction[i] = step);
            } else {
                let conjugacy = free_norm / last_free_norm;
                direction
                    .iter_mut()
                    .zip(&free)
                    .for_each(|(direction, free)| *direction = free + conjugacy * *direction);
            }
            self.multiply(&direction, &mut product);
            let is_blocked = self.descend(&mut iterate, &direction, &product);
            last_free_norm = if is_releasing || is_blocked { f64::INFINITY } else { free_norm };
        }
        iterate.x
    }

    /// The bound that an unknown meets if it moves against `direction`.
    fn bound_ahead(&self, unknown: usize, direction: f64) -> f64 {
        self.bounds[unknown][usize::from(direction < 0.0)]
    }

    /// Moves against `direction`, whose `product` with the matrix is given. Returns whether a bound was in the way.
    fn descend(&self, iterate: &mut Iterate, direction: &[f64], product: &[f64]) -> bool {
        let best = dot(&iterate.gradient, direction) / dot(direction, product);
        let moved = iterate.x.iter().zip(direction).map(|(x, direction)| x - best * direction);
        if moved.zip(self.bounds).all(|(x, [lower, upper])| *lower <= x && x <= *upper) {
            dense::add_scaled(&mut iterate.x, -best, direction);
            dense::add_scaled(&mut iterate.gradient, -best, product);
            return false;
        }
        // The projection of the whole step can bring many unknowns to their bounds at once.
        let trial = self.projected(|i| iterate.x[i] - best * direction[i]);
        let change = |i: usize| (trial.x[i] - iterate.x[i]) * (trial.gradient[i] + iterate.gradient[i]);
        if (0..direction.len()).map(change).sum::<f64>() < 0.0 {
            *iterate = trial;
            return true;
        }
        let room = |i: usize| ((iterate.x[i] - self.bound_ahead(i, direction[i])) / direction[i]).abs();
        let length = (0..direction.len()).map(room).fold(best, f64::min);
        let moved = |i| {
            if room(i) <= length { self.bound_ahead(i, direction[i]) } else { iterate.x[i] - length * direction[i] }
        };
        *iterate = self.projected(moved);
        true
    }

    /// The point within the bounds that is nearest to the given values.
    fn projected(&self, value: impl Fn(usize) -> f64) -> Iterate {
        let x =
            Vec::from_iter(self.bounds.iter().enumerate().map(|(i, [lower, upper])| value(i).max(*lower).min(*upper)));
        let mut gradient = vec![0.0; x.len()];
        self.multiply(&x, &mut gradient);
        dense::add_scaled(&mut gradient, -1.0, self.rhs);
        Iterate { x, gradient }
    }

    fn multiply(&self, x: &[f64], product: &mut [f64]) {
        self.matrix.apply(x.as_chunks().0, product.as_chunks_mut().0);
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    vector::dot::<1>(a.as_chunks().0, b.as_chunks().0)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{Rows, SparsityPattern};

    #[test]
    fn a_loaded_string_touches_an_obstacle_along_its_closed_form() {
        // −x″ = −2 with x = 1 at both ends of [0, 4], and x ≥ 0. The string is (1 − s)² until it touches at s = 1.
        const CELLS: usize = 80;
        let h = 4.0 / CELLS as f64;
        let columns = Rows::build(CELLS + 1, |i, row| row.extend((i.max(1) - 1..=CELLS.min(i + 1)).map(|j| j as u32)));
        let mut matrix = Matrix::new(Arc::new(SparsityPattern::new(columns)), Vec::new(), Vec::new());
        for (i, j) in (0..CELLS).map(|i| (i, i + 1)) {
            for (row, column, sign) in [(i, i, 1.0), (j, j, 1.0), (i, j, -1.0), (j, i, -1.0)] {
                matrix.block_mut(row, column)[0][0] += sign / h;
            }
        }
        let bounds = Vec::from_iter((0..=CELLS).map(|i| if i % CELLS == 0 { [1.0; 2] } else { [0.0, f64::INFINITY] }));
        let problem = BoundedProblem { matrix: &matrix, rhs: &[-2.0 * h; CELLS + 1], bounds: &bounds };
        for start in [0.0, 3.0] {
            for (i, x) in problem.minimise(&[start; CELLS + 1], 1e-12).into_iter().enumerate() {
                let from_end = h * i.min(CELLS - i) as f64;
                assert!((x - (1.0 - from_end).max(0.0).powi(2)).abs() < 1e-9, "{x} at {i}");
            }
        }
    }
}
