//! Adaptive quadrature, which resolves the discontinuities and the peaks of a load.
//!
//! An interval is bisected until the four-point Gauss rule and the five-point Gauss–Lobatto rule agree on it. Both have
//! degree seven. The Lobatto rule has points at the ends, so it detects a discontinuity between the last Gauss point
//! and an end.

use tipfield_mesh::element::{LinePoint, gauss_legendre};
use tipfield_mesh::geometry::{Pair, Vector, distance, length, plus_scaled};

/// The error that one interval of a line may add, as a fraction of the magnitude of the function.
const LINE_TOLERANCE: f64 = 1e-10;
/// The error that one interval of the outer integral over a square may add, as a fraction of the magnitude of the
/// function.
const OUTER_TOLERANCE: f64 = 1e-7;
/// The maximum number of intervals that bisection may add to a rule.
const MAX_BISECTIONS: usize = 400;
/// The fraction of a face, at each end, in which the error is not estimated. A formula may be singular there, as beside
/// the mouth of a crack.
const END_MARGIN: f64 = 1e-5;
/// The end points of the Lobatto rule lie this far inside an interval, so that a discontinuity exactly between two
/// intervals refines neither.
const END_POINT_OFFSET: f64 = 1e-12;

/// A point of a rule on the unit square.
pub struct SquarePoint {
    pub at: Pair,
    pub weight: f64,
}

/// A composite rule on [0, 1], with the rule `line` on each of at least `min_intervals` intervals on which `function`
/// is smooth.
pub fn adaptive_line_rule(
    line: &[LinePoint],
    min_intervals: usize,
    function: &dyn Fn(f64) -> Vector,
) -> Vec<LinePoint> {
    adaptive_rule(line, min_intervals, LINE_TOLERANCE, function)
}

/// A rule on the unit square that resolves the discontinuities of `function`. It is adapted line by line.
pub fn adaptive_square_rule(
    line: &[LinePoint],
    min_intervals: usize,
    function: &dyn Fn(Pair) -> Vector,
) -> Vec<SquarePoint> {
    let row = |t: f64| adaptive_line_rule(line, min_intervals, &|s| function([s, t]));
    let along_row = |t: f64| integral(&row(t), |s| function([s, t]));
    let mut points = Vec::new();
    for outer in adaptive_rule(line, min_intervals, OUTER_TOLERANCE, &along_row) {
        let point = |inner: LinePoint| SquarePoint { at: [inner.t, outer.t], weight: inner.weight * outer.weight };
        points.extend(row(outer.t).into_iter().map(point));
    }
    points
}

fn adaptive_rule(
    line: &[LinePoint],
    min_intervals: usize,
    tolerance: f64,
    function: &dyn Fn(f64) -> Vector,
) -> Vec<LinePoint> {
    let [gauss, lobatto] = [gauss_legendre(4), lobatto()];
    let mut pending =
        Vec::from_iter((0..min_intervals).rev().map(|k| [k, k + 1].map(|end| end as f64 / min_intervals as f64)));
    let mut rule = Vec::new();
    let mut magnitude: f64 = 0.0;
    while let Some([from, to]) = pending.pop() {
        let [start, end] = [from, to].map(|t| t.clamp(END_MARGIN, 1.0 - END_MARGIN));
        let [first, second] =
            [&gauss, &lobatto].map(|points| integral(points, |t| function(start + t * (end - start))));
        magnitude = magnitude.max(length(first)).max(length(second));
        // A function that is not finite fails this test, and is rejected where the rule is used.
        let needs_bisection = distance(first, second) * (to - from) > tolerance * magnitude;
        if needs_bisection && rule.len() / line.len() + pending.len() < min_intervals + MAX_BISECTIONS {
            pending.extend([[from.midpoint(to), to], [from, from.midpoint(to)]]);
        } else {
            let within =
                |point: &LinePoint| LinePoint { t: from + point.t * (to - from), weight: point.weight * (to - from) };
            rule.extend(line.iter().map(within));
        }
    }
    rule
}

fn lobatto() -> Vec<LinePoint> {
    let inner = (1.0 - (3.0f64 / 7.0).sqrt()) / 2.0;
    let points =
        [(END_POINT_OFFSET, 9.0), (inner, 49.0), (0.5, 64.0), (1.0 - inner, 49.0), (1.0 - END_POINT_OFFSET, 9.0)];
    points.map(|(t, weight)| LinePoint { t, weight: weight / 180.0 }).to_vec()
}

fn integral(rule: &[LinePoint], function: impl Fn(f64) -> Vector) -> Vector {
    rule.iter().fold([0.0; 3], |sum, point| plus_scaled(sum, point.weight, function(point.t)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_integrated_wherever_it_lies_and_a_smooth_function_is_not_split() {
        let line = gauss_legendre(5);
        for edge in [1e-4, 0.3, 0.5, 0.999] {
            let step = |t: f64| [f64::from(t < edge), 0.0, 0.0];
            assert!((integral(&adaptive_line_rule(&line, 1, &step), step)[0] - edge).abs() < 1e-9, "{edge}");
        }
        assert_eq!(adaptive_line_rule(&line, 1, &|t| [t * t * t, 1.0, 0.0]).len(), line.len());
    }

    #[test]
    fn a_quarter_of_a_disc_has_its_area() {
        let disc = |at: Pair| [f64::from(length(at) < 0.7), 0.0, 0.0];
        let points = adaptive_square_rule(&gauss_legendre(5), 1, &disc);
        let area: f64 = points.iter().map(|point| point.weight * disc(point.at)[0]).sum();
        assert!((area - std::f64::consts::FRAC_PI_4 * 0.49).abs() < 1e-6, "{area}");
    }
}
