//! Quadrature rules on a face of a cell. A triangular face is taken as a square with one side collapsed.

use tipfield_mesh::Element;
use tipfield_mesh::element::{FaceQuadraturePoint, LinePoint};
use tipfield_mesh::geometry::{Pair, Vector, scaled};

use super::adaptive::{adaptive_line_rule, adaptive_square_rule};

/// The quadrature points on a face, with the rule `line` along each of its directions.
pub fn face_rule(element: &Element, face: usize, line: &[LinePoint]) -> Vec<FaceQuadraturePoint> {
    let rows = if element.shape.is_solid() { line } else { &[LinePoint { t: 0.0, weight: 1.0 }] };
    let mut points = Vec::with_capacity(rows.len() * line.len());
    for row in rows {
        for column in line {
            points.push(face_point(element, face, [column.t, row.t], column.weight * row.weight));
        }
    }
    points
}

/// The points of an adaptive rule on a face, which resolves the discontinuities of `function`. The rule has `line` on
/// each of at least `intervals` intervals in each direction.
pub fn adaptive_face_rule(
    element: &Element,
    face: usize,
    line: &[LinePoint],
    intervals: usize,
    function: &dyn Fn(&FaceQuadraturePoint) -> Vector,
) -> Vec<FaceQuadraturePoint> {
    let point = |at: Pair, weight: f64| face_point(element, face, at, weight);
    if element.shape.is_solid() {
        let rule = adaptive_square_rule(line, intervals, &|at| function(&point(at, 1.0)));
        rule.into_iter().map(|sample| point(sample.at, sample.weight)).collect()
    } else {
        let rule = adaptive_line_rule(line, intervals, &|s| function(&point([s, 0.0], 1.0)));
        rule.into_iter().map(|sample| point([sample.t, 0.0], sample.weight)).collect()
    }
}

/// Maps a weighted point of the unit square onto a face.
fn face_point(element: &Element, face: usize, [s, t]: Pair, weight: f64) -> FaceQuadraturePoint {
    let width = if element.shape.is_simplex() { 1.0 - t } else { 1.0 };
    let point = element.point_on_face(face, [width * s, t]);
    FaceQuadraturePoint { normal: scaled(width * weight, point.normal), ..point }
}
