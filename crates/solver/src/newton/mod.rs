//! Newton's method, for any [`System`](crate::nonlinear_operator::System) of equations.
//!
//! [`Newton::solve`] chooses among the ways to reach the whole load, and [`Newton::polish`] goes on until each
//! node is in balance.

mod continuation;
mod convergence;
mod corrector;
mod iteration;
mod nodal_convergence;
mod path;
mod statistics;
mod strategy;
mod stress_unknowns;
#[cfg(test)]
mod tests;

pub(crate) use continuation::{IncompletePath, PathEnd};
pub(crate) use iteration::{DivergedReason, Newton};
pub(crate) use nodal_convergence::{CheckedIterate, IMBALANCE_TOLERANCE};
pub use statistics::SolverStatistics;
pub(crate) use statistics::timed;
pub(crate) use strategy::InitialGuess;
pub use strategy::Unknowns;
