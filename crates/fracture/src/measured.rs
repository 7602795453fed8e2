//! A result of the domain integrals, with the measures of its accuracy.

use tipfield_algebra::dense::mean;

#[derive(Clone, Copy, Debug, Default)]
pub struct Measured {
    pub value: f64,
    /// The maximum over the rings minus the minimum.
    pub spread: f64,
    /// The estimated size of the discretisation error.
    pub estimate: Option<f64>,
}

impl Measured {
    /// The mean of the values on some rings.
    pub(crate) fn over_rings(values: &[f64]) -> Self {
        Self { value: mean(values), spread: spread(values), estimate: None }
    }
}

pub(crate) fn spread(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
}
