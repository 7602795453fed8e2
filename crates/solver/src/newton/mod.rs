//! Newton's method, for any [`System`](crate::system::System) of equations.
//!
//! [`Newton::solve`] chooses among the ways to reach the whole load, and [`Newton::polish`] goes on until each
//! node is in balance.

mod continuation;
mod corrector;
mod effort;
mod iteration;
mod path;
mod polish;
mod stopping;
mod strategy;
mod stresses;
#[cfg(test)]
mod tests;

pub(crate) use continuation::{IncompletePath, PathEnd};
pub use effort::SolverStatistics;
pub(crate) use effort::timed;
pub(crate) use iteration::{DivergedReason, Newton};
pub(crate) use polish::{CheckedIterate, IMBALANCE_TOLERANCE};
pub(crate) use strategy::InitialGuess;
pub use strategy::Unknowns;
