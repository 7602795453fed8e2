//! Whether a remainder falls with the square of a step.

/// The least slope that counts as 2.
pub const LEAST: f64 = 1.9;
/// A remainder below this share of the terms that it is the difference of is rounding.
pub const FLOOR: f64 = 1e-12;

/// The slope on log axes of (step, remainder) pairs, largest step first, just before they sink into rounding. There is
/// none if they all lie in it, as those of a linear law do.
///
/// A step that crosses a kink of the law leaves a remainder of first order. Smaller steps do not, so the best of the
/// last slopes counts. A wrong tangent has slope 1 in all of them.
pub fn final_slope(points: &[[f64; 2]]) -> Option<f64> {
    let above = points.iter().take_while(|[_, remainder]| *remainder > FLOOR).count();
    let slope = |pair: &[[f64; 2]]| (pair[0][1] / pair[1][1].max(FLOOR / 100.0)).ln() / (pair[0][0] / pair[1][0]).ln();
    let last = |end: usize| points.get(end.checked_sub(2)?..end).map(slope);
    match [above, above.saturating_sub(1), above + 1].map(last) {
        _ if above == 0 => None,
        [Some(slope), ..] if slope >= LEAST => Some(slope),
        slopes => slopes.into_iter().flatten().reduce(f64::max).or(Some(0.0)),
    }
}

pub fn describe(slope: Option<f64>) -> (bool, String) {
    match slope {
        Some(slope) => (slope >= LEAST, format!("slope {slope:.2}")),
        None => (true, "only rounding remains, as for a linear law".to_owned()),
    }
}
