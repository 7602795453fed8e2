//! Estimates the round-off error in a function's values. The derivative is under test, so it is not used.

/// Relative sample spacings, small enough that the third differences of a smooth function vanish. They are
/// incommensurate, so that the staircase that cancellation produces cannot align with both.
const SPACINGS: [f64; 2] = [3.1e-8, 1.7e-7];
const SAMPLES: u32 = 6;

/// The Euclidean norm. It does not overflow or underflow in any units, and is not finite if a value is not.
pub(super) fn norm(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::hypot)
}

/// The norm of the round-off error in `function` near a relative step of 0, from its third differences.
///
/// The result is zero if the function is undefined there, so that no error is then attributed to round-off.
pub(super) fn measure(mut function: impl FnMut(f64) -> Option<Vec<f64>>) -> f64 {
    let mut round_off: f64 = 0.0;
    for spacing in SPACINGS {
        // All samples are on one side, because the state itself may lie on a kink.
        let samples: Option<Vec<Vec<f64>>> = (1..=SAMPLES).map(|k| function(f64::from(k) * spacing)).collect();
        for window in samples.unwrap_or_default().windows(4) {
            let third = |row: usize| (window[3][row] - window[0][row]) - 3.0 * (window[2][row] - window[1][row]);
            round_off = round_off.max(norm((0..window[0].len()).map(third)) / 2.0);
        }
    }
    round_off
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_staircase_counts_as_round_off_and_curvature_does_not() {
        let staircase = measure(|step| Some(vec![((1.0 + step) / 1.3e-10).round() * 1.3e-10]));
        assert!((0.5e-10..3e-10).contains(&staircase), "{staircase}");
        assert!(measure(|step| Some(vec![(30.0 * step).exp()])) < 2e-15);
    }
}
