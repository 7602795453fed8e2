//! The L² projection of values at a cell's Gauss points onto the constant or linear functions.

use tipfield_formula::Number;

/// An orthogonal basis of the constant or linear functions on a cell, by the Gram–Schmidt method. `N` is a real number
/// or a set of SIMD lanes.
///
/// The functions are linear in the physical coordinates, not in the reference coordinates. This keeps their order of
/// approximation on distorted cells.
pub struct LinearFit<N> {
    /// The number of coordinates on which the functions depend.
    axes: usize,
    /// The Gram–Schmidt coefficients. Basis function k + 1 is coordinate k minus `projections[k][j]` times each earlier
    /// function j. Function 0 is the constant 1.
    projections: [Coefficients<N>; 3],
    /// The integral of the square of each basis function.
    squared_norms: Coefficients<N>,
}

/// The coefficients of a function in the basis of a [`LinearFit`].
pub type Coefficients<N> = [N; 4];

impl<N: Number> LinearFit<N> {
    /// Builds the basis from the position of each Gauss point, relative to any origin, and its volume element. If
    /// `axes` is zero, the fit is a constant.
    #[inline(always)]
    pub fn new(positions: &[[N; 3]], volumes: &[N], axes: usize) -> Self {
        let zero = N::constant(0.0);
        let mut fit = Self { axes: 0, projections: [[zero; 4]; 3], squared_norms: [N::constant(1.0); 4] };
        for k in 0..=axes {
            let square = |(at, dx): (&[N; 3], &N)| fit.functions(*at)[k] * fit.functions(*at)[k] * *dx;
            fit.squared_norms[k] = positions.iter().zip(volumes).map(square).fold(zero, |sum, term| sum + term);
            if k < axes {
                fit.projections[k] = fit.coefficients(positions, volumes, |q| positions[q][k]);
                fit.axes += 1;
            }
        }
        fit
    }

    #[inline(always)]
    fn functions(&self, at: [N; 3]) -> Coefficients<N> {
        let mut functions = [N::constant(1.0); 4];
        for k in 0..self.axes {
            functions[k + 1] = (0..=k).fold(at[k], |remainder, j| remainder - self.projections[k][j] * functions[j]);
        }
        functions
    }

    /// The coefficients of the projection of a function. `value(q)` is the value of the function at Gauss point q.
    #[inline(always)]
    pub fn coefficients(&self, positions: &[[N; 3]], volumes: &[N], value: impl Fn(usize) -> N) -> Coefficients<N> {
        let mut sums = [N::constant(0.0); 4];
        for (q, (at, dx)) in positions.iter().zip(volumes).enumerate() {
            let weighted = value(q) * *dx;
            for (sum, function) in sums.iter_mut().zip(self.functions(*at)).take(self.axes + 1) {
                *sum = *sum + weighted * function;
            }
        }
        std::array::from_fn(|k| sums[k] / self.squared_norms[k])
    }

    #[inline(always)]
    pub fn value(&self, coefficients: &Coefficients<N>, at: [N; 3]) -> N {
        let functions = self.functions(at);
        (1..=self.axes).fold(coefficients[0], |sum, k| sum + coefficients[k] * functions[k])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POSITIONS: [[f64; 3]; 4] = [[1.0, 1.0, 0.0], [3.0, 2.0, 5.0], [4.0, 7.0, 1.0], [0.0, 2.0, 2.0]];
    const VOLUMES: [f64; 4] = [1.0, 2.0, 3.0, 4.0];

    fn fitted(axes: usize, value: fn([f64; 3]) -> f64, at: [f64; 3]) -> f64 {
        let fit = LinearFit::new(&POSITIONS, &VOLUMES, axes);
        fit.value(&fit.coefficients(&POSITIONS, &VOLUMES, |q| value(POSITIONS[q])), at)
    }

    #[test]
    fn a_constant_is_the_mean_and_a_linear_function_is_reproduced_exactly() {
        assert_eq!(fitted(0, |[x, _, _]| x, [9.0; 3]), 1.9);
        assert!((fitted(2, |[x, y, _]| 5.0 + 2.0 * x - 3.0 * y, [10.0, 1.0, 4.0]) - 22.0).abs() < 1e-13);
        assert!((fitted(3, |[x, y, z]| 5.0 + 2.0 * x - 3.0 * y + z, [10.0, 1.0, 4.0]) - 26.0).abs() < 1e-13);
    }
}
