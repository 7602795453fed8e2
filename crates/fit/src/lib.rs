//! Fits the parameters of a constitutive law to laboratory tests.
//!
//! Each row of a [`Test`] is one homogeneous state, in which the stress is known and some strains were measured. The
//! law is solved for the strain under that stress, and the sum of squared strain residuals is minimised.
//!
//! This crate is internal to tipfield, and has no stable interface.

mod autocorrelation;
mod data;
mod fit;
mod initial_guesses;
mod least_squares;
mod model;
mod stress_noise;
mod svd;
mod table;
#[cfg(test)]
mod tests;
mod uncertainty;

pub use data::{Channel, Gauge, Row, Test};
pub use fit::{Fit, FitError, Unknown, fit};
pub use least_squares::TerminationReason;
pub use table::{Conventions, DecimalMark, Mapping, StrainUnit, Tables};
pub use uncertainty::{CovarianceMethod, Uncertainty};
