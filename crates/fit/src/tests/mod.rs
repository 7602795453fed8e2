//! Tests of complete fits, on synthetic data with seeded noise.

mod coverage;
mod recovery;
mod synthetic;
