//! Bisection for the point at which a condition becomes false.

/// The number of bisections, which narrow an interval to 6e-14 of its length.
const BISECTIONS: usize = 44;

/// The last point from `inside` toward `outside` at which `predicate` is true.
pub fn bisect(mut inside: f64, mut outside: f64, mut predicate: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..BISECTIONS {
        let middle = (inside + outside) / 2.0;
        if predicate(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    inside
}
