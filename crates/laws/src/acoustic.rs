//! The minimum determinant of the acoustic tensor Qᵢₖ(n) = Cᵢⱼₖₗ nⱼ nₗ over all directions n in three dimensions.
//!
//! The minimum has no closed form. Thirteen directions are sampled, and a pattern search starts from the lowest sample.

use std::array::from_fn;

use tipfield_formula::{Lanes, vectorised};

use crate::XY;
use crate::tensor::COMPONENT;

/// The sampled directions: the axes, the face diagonals and the body diagonals of a cube.
#[rustfmt::skip]
const DIRECTIONS: [[f64; 3]; 13] = [
    [1., 0., 0.], [0., 1., 0.], [0., 0., 1.],
    [1., 1., 0.], [1., -1., 0.], [1., 0., 1.], [1., 0., -1.], [0., 1., 1.], [0., 1., -1.],
    [1., 1., 1.], [1., 1., -1.], [1., -1., 1.], [1., -1., -1.],
];
/// Between the samples, the determinant is assumed to fall by at most this fraction of the range of the samples.
const MAX_UNDERSHOOT: f64 = 1.0;
/// A range of the samples below this fraction of the scale is treated as zero.
const NEGLIGIBLE: f64 = 1e-9;
/// The first step of the search along each axis, which is about half the distance between samples.
const FIRST_STEP: f64 = 0.3;
/// The factor by which the step shrinks in each iteration of the search.
const STEP_REDUCTION: f64 = 0.6;
const SEARCH_ITERATIONS: usize = 18;

/// The row and the column of each component of a tensor.
const ENTRIES: [[usize; 2]; 6] = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]];

/// The acoustic tensor Q(n), stored as the coefficient matrix of each product nⱼ nₗ.
pub(crate) struct AcousticTensor([[[Lanes; 3]; 3]; 6]);

/// The values of det Q in the sampled directions.
pub(crate) struct Samples([Lanes; DIRECTIONS.len()]);

/// The smallest determinant that a search has found, and its direction.
struct Minimum {
    determinant: Lanes,
    direction: [Lanes; 3],
}

/// The mean shear stiffness of a tangent, which is invariant under rotation.
#[inline(always)]
pub(crate) fn shear<const C: usize>(tangent: &[[Lanes; C]; C]) -> Lanes {
    let mut on_deviators = Lanes::ZERO;
    for i in 0..C {
        on_deviators += tangent[i][i];
        if i < XY {
            on_deviators += (-1.0 / 3.0) * (tangent[i][0] + tangent[i][1] + tangent[i][2]);
        }
    }
    0.2 * on_deviators
}

/// The component Cᵢⱼₖₗ of the fourth-order tangent stiffness.
#[inline(always)]
fn modulus<const C: usize>(tangent: &[[Lanes; C]; C], [i, j, k, l]: [usize; 4]) -> Lanes {
    tangent[COMPONENT[i][j]][COMPONENT[k][l]] * if k == l { 1.0 } else { 0.5 }
}

#[inline(always)]
fn determinant(q: &[[Lanes; 3]; 3]) -> Lanes {
    q[0][0] * (q[1][1] * q[2][2] - q[1][2] * q[2][1]) - q[0][1] * (q[1][0] * q[2][2] - q[1][2] * q[2][0])
        + q[0][2] * (q[1][0] * q[2][1] - q[1][1] * q[2][0])
}

impl AcousticTensor {
    #[inline(always)]
    pub fn of<const C: usize>(tangent: &[[Lanes; C]; C]) -> Self {
        let mut parts = [[[Lanes::ZERO; 3]; 3]; 6];
        for (part, [j, l]) in parts.iter_mut().zip(ENTRIES) {
            for i in 0..3 {
                for k in 0..3 {
                    let own = modulus(tangent, [i, j, k, l]);
                    part[i][k] = if j == l { own } else { own + modulus(tangent, [i, l, k, j]) };
                }
            }
        }
        Self(parts)
    }

    /// The determinant of Q in the direction `n`, which need not be a unit vector.
    #[inline(always)]
    fn determinant(&self, n: [Lanes; 3]) -> Lanes {
        let mut q = [[Lanes::ZERO; 3]; 3];
        for (part, [j, l]) in self.0.iter().zip(ENTRIES) {
            let product = n[j] * n[l];
            for i in 0..3 {
                for k in 0..3 {
                    q[i][k] += part[i][k] * product;
                }
            }
        }
        let square = n[0] * n[0] + n[1] * n[1] + n[2] * n[2];
        determinant(&q) / (square * square * square)
    }

    /// The determinant of Q in one of the sampled directions, whose zero components save most of the work.
    #[inline(always)]
    fn sample(&self, n: [f64; 3]) -> Lanes {
        // Adding −0 is an exact identity, so the compiler omits the first addition.
        let mut q = [[Lanes::splat(-0.0); 3]; 3];
        for (part, [j, l]) in self.0.iter().zip(ENTRIES) {
            if n[j] * n[l] != 0.0 {
                for i in 0..3 {
                    for k in 0..3 {
                        q[i][k] = part[i][k] * (n[j] * n[l]) + q[i][k];
                    }
                }
            }
        }
        determinant(&q) * (n[0] * n[0] + n[1] * n[1] + n[2] * n[2]).powi(3).recip()
    }

    #[inline(always)]
    pub fn samples(&self) -> Samples {
        let mut determinants = [Lanes::ZERO; DIRECTIONS.len()];
        for (determinant, direction) in determinants.iter_mut().zip(DIRECTIONS) {
            *determinant += self.sample(direction);
        }
        Samples(determinants)
    }

    /// The minimum of det Q divided by `scale`. Where it is above `ceiling`, the result may instead be a lower bound
    /// that is also above `ceiling`.
    #[inline(always)]
    pub fn minimum_determinant(&self, scale: Lanes, ceiling: f64) -> Lanes {
        let samples = self.samples();
        let [minimum, maximum] = samples.extremes();
        let minimum = minimum / scale;
        let range = maximum / scale - minimum;
        if (Lanes::splat(NEGLIGIBLE) - range).all_positive() {
            return minimum;
        }
        let bound = minimum - MAX_UNDERSHOOT * range;
        if (bound - ceiling).all_positive() { bound } else { self.search_minimum(&samples) / scale }
    }

    #[inline(never)]
    fn search_minimum(&self, samples: &Samples) -> Lanes {
        vectorised(
            #[inline(always)]
            || {
                let mut found = Minimum { determinant: Lanes::splat(f64::INFINITY), direction: [Lanes::ZERO; 3] };
                for (determinant, direction) in samples.0.iter().zip(DIRECTIONS) {
                    found.update(*determinant, from_fn(|i| Lanes::splat(direction[i])));
                }
                let mut step = FIRST_STEP;
                for _ in 0..SEARCH_ITERATIONS {
                    let [x, y, z] = found.direction;
                    let length = (x * x + y * y + z * z).sqrt();
                    for (axis, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0), (2, 1.0), (2, -1.0)] {
                        let mut direction = found.direction;
                        direction[axis] += sign * step * length;
                        found.update(self.determinant(direction), direction);
                    }
                    step *= STEP_REDUCTION;
                }
                found.determinant
            },
        )
    }
}

impl Samples {
    #[inline(always)]
    pub fn mean(&self) -> Lanes {
        self.0.iter().fold(Lanes::ZERO, |mean, determinant| mean + *determinant * (1.0 / DIRECTIONS.len() as f64))
    }

    /// The minimum and the maximum of the samples that are not NaN.
    #[inline(always)]
    fn extremes(&self) -> [Lanes; 2] {
        let mut minimum = Lanes::splat(f64::INFINITY);
        let mut maximum = -minimum;
        for &determinant in &self.0 {
            minimum = (minimum - determinant).select(determinant, minimum);
            maximum = (determinant - maximum).select(determinant, maximum);
        }
        [minimum, maximum]
    }
}

impl Minimum {
    #[inline(always)]
    fn update(&mut self, determinant: Lanes, direction: [Lanes; 3]) {
        let decrease = self.determinant - determinant;
        self.determinant = decrease.select(determinant, self.determinant);
        for i in 0..3 {
            self.direction[i] = decrease.select(direction[i], self.direction[i]);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Ellipticity, Hypothesis, Law, Tensor};

    #[test]
    fn the_density_dependent_law_has_its_closed_form_about_any_axis() {
        let [young, nu, beta] = [1.0, 0.25, 40.0];
        let parameters = [("E", young), ("nu", nu), ("beta", beta)];
        let material = Law::shipped("density-dependent").unwrap().material(&parameters, Hypothesis::Solid).unwrap();
        let longitudinal = young * (1.0 - nu) / ((1.0 + nu) * (1.0 - 2.0 * nu));
        for axis @ [x, y, z] in [[1.0, 0.0, 0.0], [0.48, 0.64, 0.6], [-0.28, 0.0, 0.96]] {
            let strain = 0.01 * Tensor { xx: x * x, yy: y * y, zz: z * z, xy: x * y, xz: x * z, yz: y * z };
            let state = material.at(strain).unwrap();
            let largest: f64 = state.stress.traction(axis).iter().zip(axis).map(|(t, n)| t * n).sum();
            let margin = Ellipticity::new(&material).of(&state);
            assert!((margin - (1.0 - beta * largest / longitudinal)).abs() < 1e-8, "{margin} along {axis:?}");
        }
    }
}
