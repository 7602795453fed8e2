//! All geometric tolerances: the distances within which two points of a mesh count as coincident.

use std::collections::BTreeSet;

use super::{Cell, Face, Mesh};
use crate::geometry::{Point, bounds, distance};

/// The tolerance of computed coordinates, as a fraction of the body's size.
const COMPUTED_TOLERANCE: f64 = 1e-9;
/// The tolerance of a distance from the axis, where the coordinates are small, as a fraction of the body's size.
const AXIS_TOLERANCE: f64 = 1e-10;
/// The minimum and the maximum tolerance of a file's coordinates, as fractions of the body's size. The minimum covers
/// the rounding to seven digits.
const MIN_FILE_TOLERANCE: f64 = 2e-6;
const MAX_FILE_TOLERANCE: f64 = 1e-3;
/// The tolerance of a point that a case file gives, as a fraction of the body's size. Six digits are then enough.
pub(super) const INPUT_TOLERANCE: f64 = 2e-6;
/// A tolerance is at most this fraction of a cell's width, so that the smallest cells of a graded mesh keep their
/// shape.
const MAX_CELL_FRACTION: f64 = 0.02;
/// The range of significant digits to which files are rounded. Coordinates with fewer digits count as exact numbers.
const MIN_DIGITS: usize = 6;
const MAX_DIGITS: usize = 9;
const SINGLE_PRECISION_DIGITS: usize = 7;
/// If the unit of the last decimal place exceeds this fraction of the body's size, the coordinates count as exact.
const COARSEST_DECIMAL: f64 = 1e-4;
/// If the last decimal digit has fewer distinct values than this, the coordinates count as exact.
const MIN_DISTINCT_LAST_DIGITS: usize = 8;
/// The approximate number of cells on whose nodes the digits are counted.
const SAMPLED_CELLS: usize = 100;

impl Mesh {
    /// The distance within which two points of the mesh coincide.
    pub fn tolerance(&self) -> f64 {
        self.0.data.history.rounding.max(COMPUTED_TOLERANCE * self.diameter())
    }

    /// The maximum distance between a point that a case file gives and the node that it refers to.
    pub fn input_tolerance(&self) -> f64 {
        self.tolerance().max(INPUT_TOLERANCE * self.diameter())
    }

    /// The tolerance for the nodes of one face.
    pub fn tolerance_at(&self, face: Face) -> f64 {
        self.tolerance_for_width(self.face_width(face))
    }

    /// The tolerance for cells of the given width.
    pub fn tolerance_for_width(&self, width: f64) -> f64 {
        self.tolerance().min(MAX_CELL_FRACTION * width)
    }

    /// Whether a node lies on the axis x = 0. A node that was only near the axis in the file has either been
    /// [moved onto it](Self::into_axisymmetric), or is meant to be off the axis.
    pub fn is_on_axis(&self, node: usize) -> bool {
        self.nodes()[node][0].abs() <= AXIS_TOLERANCE * self.diameter()
    }

    /// The angle by which rounding may have rotated a face.
    pub(crate) fn angle_tolerance(&self, face: Face) -> f64 {
        self.tolerance_at(face) / self.face_width(face)
    }

    /// The relative error that rounding may have caused in a length, or in a load that acts on a length. It is zero for
    /// a grid.
    pub fn relative_rounding(&self) -> f64 {
        self.0.data.history.rounding / self.diameter()
    }
}

/// Estimates the distance that the rounding of a file may have left between two nodes that should coincide.
pub(super) fn estimate_rounding_error(nodes: &[Point], cells: &[Cell]) -> f64 {
    let [low, high] = bounds(cells.iter().flat_map(Cell::corners).map(|&node| nodes[node as usize]));
    let sampled = cells.iter().step_by(cells.len() / SAMPLED_CELLS + 1).flat_map(Cell::nodes);
    let sample = Vec::from_iter(sampled.flat_map(|&node| nodes[node as usize]));
    let size = distance(low, high);
    (2.0 * unit_in_last_place(&sample, size)).max(MIN_FILE_TOLERANCE * size).min(MAX_FILE_TOLERANCE * size)
}

/// The largest unit in the last place with which some coordinates were saved. It is zero if they are exact.
fn unit_in_last_place(coordinates: &[f64], size: f64) -> f64 {
    let largest = coordinates.iter().fold(0.0, |largest, x| x.abs().max(largest));
    // Far from the origin, the same number of digits gives a less accurate position.
    let of_digits = saved_digits(coordinates).map_or(0.0, |digits| largest / 10f64.powi(digits as i32 - 1));
    let of_decimals = saved_decimals(coordinates).map(|decimals| 0.1f64.powi(decimals as i32));
    of_digits.max(of_decimals.filter(|ulp| *ulp <= COARSEST_DECIMAL * size).unwrap_or_default())
}

/// The number of significant digits that some coordinates were rounded to, if they were.
fn saved_digits(coordinates: &[f64]) -> Option<usize> {
    let rounded = |x: f64, digits: usize| format!("{x:.*e}", digits - 1).parse();
    let have_digits = |digits: usize| coordinates.iter().all(|&x| rounded(x, digits) == Ok(x));
    if have_digits(MIN_DIGITS - 1) {
        return None;
    }
    // Single-precision numbers are usually printed with more digits than they have.
    let is_single = |x: f64| {
        let single = x as f32;
        rounded(f64::from(single), MAX_DIGITS) == rounded(x, MAX_DIGITS) || single.to_string().parse() == Ok(x)
    };
    let in_text = (MIN_DIGITS..=MAX_DIGITS).find(|&digits| have_digits(digits));
    let of_single = coordinates.iter().all(|&x| is_single(x)).then_some(SINGLE_PRECISION_DIGITS);
    in_text.into_iter().chain(of_single).min()
}

/// The number of fixed decimals that some coordinates were rounded to, as `%f` does, if they were.
fn saved_decimals(coordinates: &[f64]) -> Option<usize> {
    let have_decimals = |decimals: usize| coordinates.iter().all(|x| format!("{x:.decimals$}").parse() == Ok(*x));
    let decimals = (0..f64::DIGITS as usize).find(|&decimals| have_decimals(decimals))?;
    let last_digits = BTreeSet::from_iter(coordinates.iter().map(|x| format!("{x:.decimals$}").pop()));
    (last_digits.len() >= MIN_DISTINCT_LAST_DIGITS).then_some(decimals)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_rounded_coordinates_lose_accuracy_far_from_the_origin() {
        let ulp = |x: f64| unit_in_last_place(&[100.0, x, 101.0], 1.0);
        assert_eq!([100.0 + 1.0 / 3.0, 100.25].map(ulp), [0.0; 2]);
        // Seven digits, and single precision as it is and as it is printed.
        for x in [100.3333, f64::from(100.3333_f32), 100.333298, 100.33334] {
            assert_eq!(ulp(x), 101.0 / 1e6, "{x}");
        }
    }

    #[test]
    fn fixed_decimals_are_distinguished_from_round_numbers() {
        let printed = |step: f64| Vec::from_iter((0..40).map(|k| (f64::from(k) * step * 1e6).round() / 1e6));
        assert_eq!(saved_decimals(&printed(0.001 / 2f64.sqrt())), Some(6));
        assert_eq!(saved_decimals(&printed(0.000625)), None);
    }
}
