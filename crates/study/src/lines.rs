//! A solution along a line or an arc, as columns.

use std::f64::consts::TAU;

use tipfield_case::{Case, Course};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Point;
use tipfield_mesh::geometry::{between, distance, xy};
use tipfield_results::{Line, Quantity, column_of};
use tipfield_solver::{Sample, Solution};

use super::polar::Frame;

struct Station {
    at: Point,
    /// The distance from the start.
    along: f64,
    /// On an arc.
    angle: Option<f64>,
    sample: Option<Sample>,
}

/// An arc has polar components about its own centre, and a line about the case's, if it has one. `to_crack` gives
/// the distance to the nearest tip or front.
pub(super) fn sample(
    Case { plan, sampling, .. }: &Case,
    solution: &Solution,
    course: &Course,
    to_crack: impl Fn(Point) -> Option<f64>,
) -> Line {
    let stations = stations(solution, course);
    let centre = if let Course::Arc(arc) = course { Some(xy(arc.centre)) } else { sampling.polar };
    let is_anti_plane = solution.hypothesis() == Hypothesis::AntiPlane;
    let centre = centre.filter(|_| !is_anti_plane);
    let scaled = [
        (Quantity::T22, Quantity::SCALED_T22),
        (Quantity::T21, Quantity::SCALED_T21),
        (Quantity::T32, Quantity::SCALED_T32),
    ];
    let scaled_stresses = &scaled[if is_anti_plane { 2..3 } else { 0..solution.mesh().dimension() }];
    let is_free = |key: &str| solution.survey().position(key).is_none();
    let mut line = Line::new();
    for (row, Station { at, along, angle, sample }) in stations.iter().enumerate() {
        let mut set = |column: &str, value: f64| {
            line.entry(column.to_owned()).or_insert_with(|| vec![None; stations.len()])[row] = Some(value);
        };
        set(Quantity::ALONG_LINE.key, *along);
        for (coordinate, value) in Quantity::POSITION.iter().zip(solution.mesh().location(*at).coordinates()) {
            set(coordinate.key, *value);
        }
        if let Some(angle) = angle.filter(|_| is_free(Quantity::ANGLE.key)) {
            set(Quantity::ANGLE.key, angle);
        }
        if let Some(Sample { displacement, fields, .. }) = sample {
            for (component, value) in plan.displacement().iter().zip(displacement) {
                set(component.key, *value);
            }
            for (field, value) in fields {
                set(&column_of(field), *value);
            }
            let polar = centre.map(|centre| Frame::new(centre, *at).components(*displacement, fields));
            for (key, value) in polar.into_iter().flatten().filter(|(key, _)| is_free(key)) {
                set(key, value);
            }
        }
        if let Some(r) = to_crack(*at) {
            set(Quantity::FROM_TIP.key, r);
            for (field, scaled) in scaled_stresses {
                if let Some(stress) = sample.as_ref().and_then(|sample| sample.field(field.key)) {
                    set(scaled.key, (TAU * r).sqrt() * stress);
                }
            }
        }
    }
    line
}

fn stations(solution: &Solution, course: &Course) -> Vec<Station> {
    let mut stations = Vec::new();
    match *course {
        Course::Straight { from, to } => {
            for (share, sample) in solution.along(from, to) {
                let at = between(from, to, share);
                stations.push(Station { at, along: distance(from, at), angle: None, sample });
            }
        }
        Course::Arc(arc) => {
            for (angle, sample) in arc.angles().into_iter().zip(solution.around(&arc)) {
                let along = arc.radius * (angle - arc.from).abs().to_radians();
                stations.push(Station { at: arc.point(angle), along, angle: Some(angle), sample });
            }
        }
    }
    stations
}
