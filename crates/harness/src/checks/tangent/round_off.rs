//! How much rounding a function's values hold, measured without its derivative, which is what is under test.

/// Relative spacings, small enough that a smooth function's third differences vanish. They are unrelated, so that the
/// stairs that cancellation leaves cannot keep step with both.
const SPACINGS: [f64; 2] = [3.1e-8, 1.7e-7];
const SAMPLES: u32 = 6;

/// The Euclidean norm. It does not overflow or underflow in any units, and is not finite if a value is not.
pub(super) fn norm(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::hypot)
}

/// The norm of the rounding in `function` near a relative step of 0, from its third differences.
///
/// It is zero if the function has no values there, so that nothing is then put down to rounding.
pub(super) fn measure(mut function: impl FnMut(f64) -> Option<Vec<f64>>) -> f64 {
    let mut noise: f64 = 0.0;
    for spacing in SPACINGS {
        // All on one side, since the state itself may lie on a kink.
        let samples: Option<Vec<Vec<f64>>> = (1..=SAMPLES).map(|k| function(f64::from(k) * spacing)).collect();
        for run in samples.unwrap_or_default().windows(4) {
            let third = |row: usize| (run[3][row] - run[0][row]) - 3.0 * (run[2][row] - run[1][row]);
            noise = noise.max(norm((0..run[0].len()).map(third)) / 2.0);
        }
    }
    noise
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stairs_count_as_noise_and_curvature_does_not() {
        let stairs = measure(|step| Some(vec![((1.0 + step) / 1.3e-10).round() * 1.3e-10]));
        assert!((0.5e-10..3e-10).contains(&stairs), "{stairs}");
        assert!(measure(|step| Some(vec![(30.0 * step).exp()])) < 2e-15);
    }
}
