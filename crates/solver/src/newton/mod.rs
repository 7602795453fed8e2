//! Newton's method, for any [`NonlinearOperator`](crate::nonlinear_operator::NonlinearOperator).
//!
//! [`Newton::solve`] chooses a strategy to reach equilibrium at the full load. [`Newton::reduce_nodal_residuals`] then
//! continues until the residual is small at every node.

mod continuation;
mod convergence;
mod corrector;
mod iteration;
mod load_step;
mod nodal_convergence;
mod path;
mod statistics;
mod strategy;
mod stress_unknowns;
#[cfg(test)]
mod tests;
mod unknowns;

pub(crate) use continuation::{IncompletePath, PathEnd};
pub(crate) use iteration::{DivergedReason, Newton};
pub(crate) use nodal_convergence::{CheckedIterate, EQUILIBRIUM_TOLERANCE};
pub use statistics::SolverStatistics;
pub(crate) use statistics::timed;
pub(crate) use strategy::InitialGuess;
pub use unknowns::Unknowns;
