//! A law's parameters from laboratory tests.
//!
//! Each row of a [`Test`] is one uniform state, whose stress is known and some of whose strains were measured. The law
//! is solved for the strain under that stress, and the sum of squares of its misses is made least.
//!
//! Internal to tipfield: nothing here is a stable interface.

mod data;
mod fit;
mod least_squares;
mod model;
mod spectrum;
mod starts;
mod stress_noise;
mod table;
#[cfg(test)]
mod tests;
mod trend;
mod uncertainty;

pub use data::{Channel, Gauge, Row, Test};
pub use fit::{Fit, FitError, Unknown, fit};
pub use least_squares::Ending;
pub use table::{Conventions, DecimalMark, Mapping, StrainUnit, Tables};

pub use uncertainty::{Method, Uncertainty};
