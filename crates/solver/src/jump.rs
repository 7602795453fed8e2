//! Finding where a function jumps.

use tipfield_mesh::geometry::{Point, interpolate_linearly};

/// A function jumps if it changes by this share of its size within no distance.
const JUMP: f64 = 1e-3;
const HALVINGS: usize = 40;

/// A point of a segment at which `value` jumps. `change` gives the difference of two values, as a share of their size.
///
/// It halves the segment, and follows the half with more change. What is smooth fades, and a jump does not.
pub fn jump_between<T>(ends: [Point; 2], value: impl Fn(Point) -> T, change: impl Fn(&T, &T) -> f64) -> Option<Point> {
    let [mut from, mut to] = ends;
    let [mut first, mut last] = ends.map(&value);
    for _ in 0..HALVINGS {
        if change(&first, &last) < JUMP {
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
