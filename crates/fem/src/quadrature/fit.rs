//! The constant or linear function that best fits some values at a cell's Gauss points.

use tipfield_formula::Number;

/// An orthogonal basis of those functions, by Gram and Schmidt's method, over reals or over lanes.
///
/// They are linear in the position, not in the reference coordinates, which keeps their order on distorted cells.
pub struct LinearFit<N> {
    /// How many coordinates the functions vary with.
    axes: usize,
    /// Function k + 1 is coordinate k less `overlaps[k][j]` times each earlier function j. The first is 1.
    overlaps: [Coefficients<N>; 3],
    /// The integral of the square of each.
    moments: Coefficients<N>,
}

/// A function's coefficients in that basis.
pub type Coefficients<N> = [N; 4];

impl<N: Number> LinearFit<N> {
    /// Takes the position of each point, from any origin, and the volume that it stands for. With no `axes` the fit is a
    /// constant.
    #[inline(always)]
    pub fn new(positions: &[[N; 3]], measures: &[N], axes: usize) -> Self {
        let zero = N::constant(0.0);
        let mut fit = Self { axes: 0, overlaps: [[zero; 4]; 3], moments: [N::constant(1.0); 4] };
        for k in 0..=axes {
            let square = |(at, dx): (&[N; 3], &N)| fit.functions(*at)[k] * fit.functions(*at)[k] * *dx;
            fit.moments[k] = positions.iter().zip(measures).map(square).fold(zero, |sum, term| sum + term);
            if k < axes {
                fit.overlaps[k] = fit.coefficients(positions, measures, |q| positions[q][k]);
                fit.axes += 1;
            }
        }
        fit
    }

    #[inline(always)]
    fn functions(&self, at: [N; 3]) -> Coefficients<N> {
        let mut functions = [N::constant(1.0); 4];
        for k in 0..self.axes {
            functions[k + 1] = (0..=k).fold(at[k], |rest, j| rest - self.overlaps[k][j] * functions[j]);
        }
        functions
    }

    /// `value` gives that at each point, by its number.
    #[inline(always)]
    pub fn coefficients(&self, positions: &[[N; 3]], measures: &[N], value: impl Fn(usize) -> N) -> Coefficients<N> {
        let mut sums = [N::constant(0.0); 4];
        for (q, (at, dx)) in positions.iter().zip(measures).enumerate() {
            let weighted = value(q) * *dx;
            for (sum, function) in sums.iter_mut().zip(self.functions(*at)).take(self.axes + 1) {
                *sum = *sum + weighted * function;
            }
        }
        std::array::from_fn(|k| sums[k] / self.moments[k])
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
    const MEASURES: [f64; 4] = [1.0, 2.0, 3.0, 4.0];

    fn fitted(axes: usize, value: fn([f64; 3]) -> f64, at: [f64; 3]) -> f64 {
        let fit = LinearFit::new(&POSITIONS, &MEASURES, axes);
        fit.value(&fit.coefficients(&POSITIONS, &MEASURES, |q| value(POSITIONS[q])), at)
    }

    #[test]
    fn a_constant_is_the_mean_and_a_linear_function_is_met_exactly() {
        assert_eq!(fitted(0, |[x, _, _]| x, [9.0; 3]), 1.9);
        assert!((fitted(2, |[x, y, _]| 5.0 + 2.0 * x - 3.0 * y, [10.0, 1.0, 4.0]) - 22.0).abs() < 1e-13);
        assert!((fitted(3, |[x, y, z]| 5.0 + 2.0 * x - 3.0 * y + z, [10.0, 1.0, 4.0]) - 26.0).abs() < 1e-13);
    }
}
