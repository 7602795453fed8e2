//! Whole fits, to synthetic data with seeded noise.

mod coverage;
mod recovery;
mod synthetic;
