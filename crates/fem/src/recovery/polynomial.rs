//! Weighted least-squares polynomials on many patches at once.

use std::array::from_fn;

use tipfield_formula::Lanes;

/// A monomial is omitted if the part of it that the earlier ones cannot represent has less than this fraction of its
/// squared norm. The patch then has too few quadrature points to determine its coefficient.
const MIN_PIVOT: f64 = 1e-9;

/// The monomials up to degree 1 in the plane (3 terms) or in a solid (4), or up to degree 2 (6 or 10).
#[inline(always)]
pub(super) fn monomials<const TERMS: usize>([x, y, z]: [Lanes; 3]) -> [Lanes; TERMS] {
    let mut terms = [Lanes::ONE; TERMS];
    let others: &[Lanes] = match TERMS {
        3 => &[x, y],
        4 => &[x, y, z],
        6 => &[x, y, x * x, x * y, y * y],
        _ => &[x, y, z, x * x, x * y, y * y, x * z, y * z, z * z],
    };
    terms[1..].copy_from_slice(others);
    terms
}

/// The normal equations of each patch: the mass matrix of the monomials, and one right-hand side for each component.
pub(super) struct NormalEquations<const TERMS: usize> {
    /// For each patch, the rows of the lower triangle of its mass matrix, followed by its right-hand sides.
    rows: Vec<[f64; TERMS]>,
    /// The contributions of the cells that are being integrated to the rows of their patches.
    of_cells: Vec<[Lanes; TERMS]>,
}

impl<const TERMS: usize> NormalEquations<TERMS> {
    pub fn new(patches: usize, components: usize) -> Self {
        let of_cells = vec![[Lanes::ZERO; TERMS]; TERMS + components];
        Self { rows: vec![[0.0; TERMS]; patches * of_cells.len()], of_cells }
    }

    /// Adds one quadrature point of each cell, with the `terms` of the polynomial and the `values` of the field there.
    #[inline(always)]
    pub fn add_point(&mut self, weight: Lanes, terms: &[Lanes; TERMS], values: &[Lanes]) {
        let (mass, right_sides) = self.of_cells.split_at_mut(TERMS);
        for k in 0..TERMS {
            let weighted = weight * terms[k];
            for l in 0..=k {
                mass[k][l] += weighted * terms[l];
            }
            for (right_side, value) in right_sides.iter_mut().zip(values) {
                right_side[k] += weighted * *value;
            }
        }
    }

    /// Adds the points of the cell in each lane to its patch, if it has one here.
    #[inline(always)]
    pub fn finish_cells(&mut self, patches: impl IntoIterator<Item = Option<usize>>) {
        for (lane, patch) in patches.into_iter().enumerate() {
            let Some(patch) = patch else { continue };
            for (row, of_cells) in self.rows[patch * self.of_cells.len()..].iter_mut().zip(&self.of_cells) {
                for k in 0..TERMS {
                    row[k] += of_cells[k].0[lane];
                }
            }
        }
        self.of_cells.fill([Lanes::ZERO; TERMS]);
    }

    /// Sets the coefficients of each patch, and then of each component. Each system is too small for a library call.
    #[inline(always)]
    pub fn solve(self, coefficients: &mut [[f64; TERMS]]) {
        let components = self.of_cells.len() - TERMS;
        for (rows, of_patch) in self.rows.chunks(self.of_cells.len()).zip(coefficients.chunks_mut(components)) {
            let factors = Ldl::<TERMS>::new(from_fn(|k| rows[k]));
            for (polynomial, right_side) in of_patch.iter_mut().zip(&rows[TERMS..]) {
                *polynomial = factors.solve(*right_side);
            }
        }
    }
}

/// The factors L D Lᵀ of a positive semi-definite matrix.
struct Ldl<const N: usize> {
    lower: [[f64; N]; N],
    /// The diagonal of D⁻¹, with zero for each omitted unknown.
    inverse_pivots: [f64; N],
}

impl<const N: usize> Ldl<N> {
    #[inline(always)]
    fn new(mut lower: [[f64; N]; N]) -> Self {
        let diagonal: [f64; N] = from_fn(|k| lower[k][k]);
        let mut inverse_pivots = [0.0; N];
        for k in 0..N {
            if lower[k][k] > MIN_PIVOT * diagonal[k] {
                inverse_pivots[k] = 1.0 / lower[k][k];
            }
            for i in (k + 1..N).rev() {
                let factor = lower[i][k] * inverse_pivots[k];
                for j in k + 1..=i {
                    lower[i][j] -= factor * lower[j][k];
                }
                lower[i][k] = factor;
            }
        }
        Self { lower, inverse_pivots }
    }

    #[inline(always)]
    fn solve(&self, mut x: [f64; N]) -> [f64; N] {
        for i in 0..N {
            for k in 0..i {
                x[i] -= self.lower[i][k] * x[k];
            }
        }
        for i in (0..N).rev() {
            x[i] *= self.inverse_pivots[i];
            for k in i + 1..N {
                x[i] -= self.lower[k][i] * x[k];
            }
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_on_a_line_determine_only_the_slope_along_it() {
        let mut equations = NormalEquations::<3>::new(1, 1);
        for x in [0.0, 1.0, 3.0] {
            let terms = monomials([x, 2.0 * x, 0.0].map(Lanes::splat));
            equations.add_point(Lanes::ONE, &terms, &[Lanes::splat(5.0 + 7.0 * x)]);
        }
        equations.finish_cells([Some(0)]);
        let mut coefficients = [[0.0; 3]];
        equations.solve(&mut coefficients);
        for (found, expected) in coefficients[0].into_iter().zip([5.0, 7.0, 0.0]) {
            assert!((found - expected).abs() < 1e-12);
        }
    }
}
