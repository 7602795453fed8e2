//! The ratio from which the certificate computes its relative errors.

/// Computes `error / scale`. The result is zero if the error is zero. If the ratio cannot be computed, the result is
/// the largest number, so that the check fails.
pub(crate) fn ratio(error: f64, scale: f64) -> f64 {
    if error == 0.0 {
        0.0
    } else if (error / scale).is_finite() && scale.is_finite() {
        error / scale
    } else {
        f64::MAX
    }
}
