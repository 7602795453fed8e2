//! The least determinant of a solid's acoustic tensor, Qᵢₖ(n) = Cᵢⱼₖₗ nⱼ nₗ, over all directions n.
//!
//! It has no closed form. Thirteen directions are sampled, and the search goes downhill from the least of them.

use std::array::from_fn;

use tipfield_formula::{Lanes, vectorised};

use crate::XY;
use crate::tensor::COMPONENT;

/// The axes of a cube, the diagonals of its faces, and its own.
#[rustfmt::skip]
const DIRECTIONS: [[f64; 3]; 13] = [
    [1., 0., 0.], [0., 1., 0.], [0., 0., 1.],
    [1., 1., 0.], [1., -1., 0.], [1., 0., 1.], [1., 0., -1.], [0., 1., 1.], [0., 1., -1.],
    [1., 1., 1.], [1., 1., -1.], [1., -1., 1.], [1., -1., -1.],
];
/// Between the samples the determinant is taken to dip by no more than this share of their range.
const DIP: f64 = 1.0;
/// A range below this share of the scale counts as none.
const NEGLIGIBLE: f64 = 1e-9;
/// The search takes steps along each axis, which start at about half the gap between samples and shrink by a factor.
const FIRST_STEP: f64 = 0.3;
const SHRINKING: f64 = 0.6;
const ROUNDS: usize = 18;

/// The row and the column of each component of a tensor.
const ENTRIES: [[usize; 2]; 6] = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]];

/// The matrix that each of the products nⱼ nₗ adds to Q.
pub(crate) struct Acoustic([[[Lanes; 3]; 3]; 6]);

/// det Q along each of the directions.
pub(crate) struct Sampled([Lanes; DIRECTIONS.len()]);

/// The least determinant that a search has met.
struct Lowest {
    determinant: Lanes,
    direction: [Lanes; 3],
}

/// The mean stiffness against shear, which no rotation changes.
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

/// Cᵢⱼₖₗ.
#[inline(always)]
fn modulus<const C: usize>(tangent: &[[Lanes; C]; C], [i, j, k, l]: [usize; 4]) -> Lanes {
    tangent[COMPONENT[i][j]][COMPONENT[k][l]] * if k == l { 1.0 } else { 0.5 }
}

#[inline(always)]
fn determinant(q: &[[Lanes; 3]; 3]) -> Lanes {
    q[0][0] * (q[1][1] * q[2][2] - q[1][2] * q[2][1]) - q[0][1] * (q[1][0] * q[2][2] - q[1][2] * q[2][0])
        + q[0][2] * (q[1][0] * q[2][1] - q[1][1] * q[2][0])
}

impl Acoustic {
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

    /// det Q for a direction of any length.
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

    /// The same for one of the fixed directions, whose zeros spare most of the work.
    #[inline(always)]
    fn sample(&self, n: [f64; 3]) -> Lanes {
        // Adding to −0 changes nothing at all, so the compiler leaves that sum out.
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
    pub fn sampled(&self) -> Sampled {
        let mut determinants = [Lanes::ZERO; DIRECTIONS.len()];
        for (determinant, direction) in determinants.iter_mut().zip(DIRECTIONS) {
            *determinant += self.sample(direction);
        }
        Sampled(determinants)
    }

    /// As a share of `scale`. Where it is above `ceiling`, a lower bound that is too may stand in for it.
    #[inline(always)]
    pub fn least_determinant(&self, scale: Lanes, ceiling: f64) -> Lanes {
        let sampled = self.sampled();
        let [least, largest] = sampled.extremes();
        let least = least / scale;
        let range = largest / scale - least;
        if (Lanes::splat(NEGLIGIBLE) - range).all_positive() {
            return least;
        }
        let bound = least - DIP * range;
        if (bound - ceiling).all_positive() { bound } else { self.searched(&sampled) / scale }
    }

    #[inline(never)]
    fn searched(&self, sampled: &Sampled) -> Lanes {
        vectorised(
            #[inline(always)]
            || {
                let mut found = Lowest { determinant: Lanes::splat(f64::INFINITY), direction: [Lanes::ZERO; 3] };
                for (determinant, direction) in sampled.0.iter().zip(DIRECTIONS) {
                    found.meet(*determinant, from_fn(|i| Lanes::splat(direction[i])));
                }
                let mut step = FIRST_STEP;
                for _ in 0..ROUNDS {
                    let [x, y, z] = found.direction;
                    let length = (x * x + y * y + z * z).sqrt();
                    for (axis, sense) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0), (2, 1.0), (2, -1.0)] {
                        let mut direction = found.direction;
                        direction[axis] += sense * step * length;
                        found.meet(self.determinant(direction), direction);
                    }
                    step *= SHRINKING;
                }
                found.determinant
            },
        )
    }
}

impl Sampled {
    #[inline(always)]
    pub fn mean(&self) -> Lanes {
        self.0.iter().fold(Lanes::ZERO, |mean, determinant| mean + *determinant * (1.0 / DIRECTIONS.len() as f64))
    }

    /// The least and the largest, of those that are numbers.
    #[inline(always)]
    fn extremes(&self) -> [Lanes; 2] {
        let mut least = Lanes::splat(f64::INFINITY);
        let mut largest = -least;
        for &determinant in &self.0 {
            least = (least - determinant).select(determinant, least);
            largest = (determinant - largest).select(determinant, largest);
        }
        [least, largest]
    }
}

impl Lowest {
    #[inline(always)]
    fn meet(&mut self, determinant: Lanes, direction: [Lanes; 3]) {
        let gain = self.determinant - determinant;
        self.determinant = gain.select(determinant, self.determinant);
        for i in 0..3 {
            self.direction[i] = gain.select(direction[i], self.direction[i]);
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
            let stretch = 0.01 * Tensor { xx: x * x, yy: y * y, zz: z * z, xy: x * y, xz: x * z, yz: y * z };
            let state = material.at(stretch).unwrap();
            let largest: f64 = state.stress.traction(axis).iter().zip(axis).map(|(t, n)| t * n).sum();
            let margin = Ellipticity::new(&material).of(&state);
            assert!((margin - (1.0 - beta * largest / longitudinal)).abs() < 1e-8, "{margin} along {axis:?}");
        }
    }
}
