//! The basis functions that represent K along a front: B-splines of degree two.

use tipfield_algebra::dense;
use tipfield_mesh::geometry::plus;

/// A basis of B-splines in the arc length along a front.
pub(super) struct Splines {
    /// The knots, with `degree` extra knots beyond each end. They repeat the end, or are periodic on a closed front.
    knots: Vec<f64>,
    degree: usize,
    pub count: usize,
}

/// The index of one basis function, and its value at a point.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub function: usize,
    pub value: f64,
}

impl Splines {
    /// Builds the basis whose knot spans end at `breaks`. A closed front needs more spans than the degree.
    pub fn new(breaks: &[f64], degree: usize, is_closed: bool) -> Self {
        let spans = breaks.len() - 1;
        let length = breaks[spans] - breaks[0];
        let before = (0..degree).map(|k| if is_closed { breaks[spans + k - degree] - length } else { breaks[0] });
        let after = (1..=degree).map(|k| if is_closed { breaks[k] + length } else { breaks[spans] });
        let knots = before.chain(breaks.iter().copied()).chain(after).collect();
        Self { knots, degree, count: if is_closed { spans } else { spans + degree } }
    }

    /// The basis functions that are not zero at the arc length `distance`, by the Cox–de Boor recurrence. Beyond an
    /// end, they keep their values at that end.
    pub fn at(&self, distance: f64) -> impl Iterator<Item = Term> + use<> {
        let Self { ref knots, degree, count } = *self;
        let last = knots.len() - 1 - degree;
        let s = distance.clamp(knots[degree], knots[last]);
        let span = knots.partition_point(|knot| *knot <= s).min(last) - 1;
        let mut values = [1.0, 0.0, 0.0];
        for order in 1..=degree {
            let mut carried = 0.0;
            for k in 0..order {
                let [from, to] = [knots[span + k + 1 - order], knots[span + k + 1]];
                let ratio = values[k] / (to - from);
                values[k] = carried + (to - s) * ratio;
                carried = (s - from) * ratio;
            }
            values[order] = carried;
        }
        (0..=degree).map(move |k| Term { function: (span + k - degree) % count, value: values[k] })
    }
}

/// The parity of a function with respect to a plane of symmetry.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parity {
    /// The function has a zero derivative at the plane, so its last two coefficients are equal.
    Even,
    /// The function is zero at the plane, and so is its last coefficient.
    Odd,
}

/// Solves A X = B for spline coefficients, with the given parity at each end that lies on a plane of symmetry.
pub(super) fn solve_with_symmetry<const N: usize>(
    matrix: &[Vec<f64>],
    columns: &[[f64; N]],
    is_on_symmetry_plane: [bool; 2],
    parity: Parity,
) -> Vec<[f64; N]> {
    let first = usize::from(is_on_symmetry_plane[0]);
    let last = matrix.len() - 1 - usize::from(is_on_symmetry_plane[1]);
    let unknown = |k: usize| match parity {
        Parity::Even => Some(k.min(last).max(first) - first),
        Parity::Odd => (first..=last).contains(&k).then(|| k - first),
    };
    let count = (0..matrix.len()).filter_map(unknown).max().map_or(0, |largest| largest + 1);
    let mut reduced = vec![vec![0.0; count]; count];
    let mut solution = vec![[0.0; N]; count];
    for (k, row) in (0..matrix.len()).filter_map(|k| Some((k, unknown(k)?))) {
        solution[row] = plus(solution[row], columns[k]);
        for (j, column) in (0..matrix.len()).filter_map(|j| Some((j, unknown(j)?))) {
            reduced[row][column] += matrix[k][j];
        }
    }
    dense::solve(&reduced, &mut solution);
    (0..matrix.len()).map(|k| unknown(k).map_or([0.0; N], |own| solution[own])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splines_sum_to_one_and_are_periodic_on_a_closed_front() {
        let breaks = [1.0, 1.5, 3.0, 3.2, 5.0];
        for is_closed in [false, true] {
            let splines = Splines::new(&breaks, 2, is_closed);
            for distance in [1.0, 1.2, 3.0, 4.9, 5.0] {
                assert!((splines.at(distance).map(|term| term.value).sum::<f64>() - 1.0).abs() < 1e-15);
            }
            let sum_at =
                |distance| splines.at(distance).map(|term| term.value * (term.function as f64).exp()).sum::<f64>();
            assert_eq!((sum_at(1.0) - sum_at(5.0)).abs() < 1e-14, is_closed);
        }
    }

    #[test]
    fn a_function_is_even_or_odd_at_a_symmetry_plane() {
        let matrix = [vec![2.0, 0.0, 0.0], vec![0.0, 2.0, 0.0], vec![0.0, 2.0, 4.0]];
        let solved = |is_on_symmetry_plane, parity| {
            solve_with_symmetry(&matrix, &[[2.0], [6.0], [8.0]], is_on_symmetry_plane, parity).concat()
        };
        assert_eq!(solved([false; 2], Parity::Even), [1.0, 3.0, 0.5]);
        assert_eq!(solved([true, false], Parity::Even), [2.0, 2.0, 1.0]);
        assert_eq!(solved([true; 2], Parity::Odd), [0.0, 3.0, 0.0]);
    }
}
