//! Quadrature that follows the jumps and the peaks of a load.
//!
//! An interval is halved until Gauss's rule of four points and Lobatto's of five agree on it. Both are of degree seven,
//! and Lobatto's has points at the ends, so no jump hides between the last point and an end.

use tipfield_mesh::element::{LinePoint, gauss_legendre};
use tipfield_mesh::geometry::{Pair, Vector, distance, length, plus_scaled};

/// The error that an interval may add, as a share of the function's size: along a line, and across the lines of a square.
const ALONG: f64 = 1e-10;
const ACROSS: f64 = 1e-7;
/// No rule has more intervals, whatever the function does.
const MOST_INTERVALS: usize = 400;
/// This share of a face is not searched at each end. A formula may be wild there, as beside the mouth of a crack.
const MARGIN: f64 = 1e-5;
/// Lobatto's ends lie this far within an interval, so a jump between two intervals lies in neither.
const INWARD: f64 = 1e-12;

/// A point of a rule on the unit square.
pub struct SquarePoint {
    pub at: Pair,
    pub weight: f64,
}

/// The rule `line` on each of some intervals of [0, 1], on which `function` is smooth. There are at least `pieces`.
pub fn adapted_line(line: &[LinePoint], pieces: usize, function: &dyn Fn(f64) -> Vector) -> Vec<LinePoint> {
    adapted(line, pieces, ALONG, function)
}

/// A rule on the unit square that follows the jumps of `function`. It is adapted line by line.
pub fn adapted_square(line: &[LinePoint], pieces: usize, function: &dyn Fn(Pair) -> Vector) -> Vec<SquarePoint> {
    let row = |t: f64| adapted_line(line, pieces, &|s| function([s, t]));
    let along_row = |t: f64| integral(&row(t), |s| function([s, t]));
    let mut points = Vec::new();
    for across in adapted(line, pieces, ACROSS, &along_row) {
        let point = |along: LinePoint| SquarePoint { at: [along.t, across.t], weight: along.weight * across.weight };
        points.extend(row(across.t).into_iter().map(point));
    }
    points
}

fn adapted(line: &[LinePoint], pieces: usize, tolerance: f64, function: &dyn Fn(f64) -> Vector) -> Vec<LinePoint> {
    let [gauss, lobatto] = [gauss_legendre(4), lobatto()];
    let mut pending = Vec::from_iter((0..pieces).rev().map(|k| [k, k + 1].map(|end| end as f64 / pieces as f64)));
    let mut rule = Vec::new();
    let mut size: f64 = 0.0;
    while let Some([from, to]) = pending.pop() {
        let [start, end] = [from, to].map(|t| t.clamp(MARGIN, 1.0 - MARGIN));
        let [first, second] = [&gauss, &lobatto].map(|own| integral(own, |t| function(start + t * (end - start))));
        size = size.max(length(first)).max(length(second));
        // A function that is not finite fails this test, and is refused where the rule is used.
        let is_rough = distance(first, second) * (to - from) > tolerance * size;
        if is_rough && rule.len() / line.len() + pending.len() < pieces + MOST_INTERVALS {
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
    let points = [(INWARD, 9.0), (inner, 49.0), (0.5, 64.0), (1.0 - inner, 49.0), (1.0 - INWARD, 9.0)];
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
            assert!((integral(&adapted_line(&line, 1, &step), step)[0] - edge).abs() < 1e-9, "{edge}");
        }
        assert_eq!(adapted_line(&line, 1, &|t| [t * t * t, 1.0, 0.0]).len(), line.len());
    }

    #[test]
    fn a_quarter_of_a_disc_has_its_area() {
        let disc = |at: Pair| [f64::from(length(at) < 0.7), 0.0, 0.0];
        let points = adapted_square(&gauss_legendre(5), 1, &disc);
        let area: f64 = points.iter().map(|point| point.weight * disc(point.at)[0]).sum();
        assert!((area - std::f64::consts::FRAC_PI_4 * 0.49).abs() < 1e-6, "{area}");
    }
}
