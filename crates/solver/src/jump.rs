//! Finds a discontinuity of a function along a segment, by bisection.

use tipfield_mesh::geometry::{Point, interpolate_linearly};

/// A function is discontinuous if it changes by this fraction of its magnitude over a vanishing distance.
const MIN_RELATIVE_JUMP: f64 = 1e-3;
const BISECTIONS: usize = 40;

/// Finds a point of a segment at which `value` is discontinuous. `change` gives the relative difference of two values.
///
/// Each bisection keeps the half with the larger change. The change of a smooth function then tends to zero, but a jump
/// remains.
pub fn find_discontinuity<T>(
    ends: [Point; 2],
    value: impl Fn(Point) -> T,
    change: impl Fn(&T, &T) -> f64,
) -> Option<Point> {
    let [mut from, mut to] = ends;
    let [mut first, mut last] = ends.map(&value);
    for _ in 0..BISECTIONS {
        if change(&first, &last) < MIN_RELATIVE_JUMP {
            return None;
        }
        let middle = interpolate_linearly(from, to, 0.5);
        let at_middle = value(middle);
        if change(&first, &at_middle) > change(&at_middle, &last) {
            (to, last) = (middle, at_middle);
        } else {
            (from, first) = (middle, at_middle);
        }
    }
    Some(from)
}
