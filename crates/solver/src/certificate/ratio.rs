//! The relative measures of the certificate.

/// `part / whole`. It is zero if the part is zero, and the largest number if it cannot be computed, so that it fails.
pub(crate) fn ratio(part: f64, whole: f64) -> f64 {
    if part == 0.0 {
        0.0
    } else if (part / whole).is_finite() && whole.is_finite() {
        part / whole
    } else {
        f64::MAX
    }
}
