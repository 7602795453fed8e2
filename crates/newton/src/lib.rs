//! Newton's method, for any [`NonlinearOperator`].
//!
//! [`Newton::solve`] chooses a strategy to reach equilibrium at the full load. [`Newton::reduce_nodal_residuals`] then
//! continues until the residual is small at every node.
//!
//! This crate is internal to tipfield. Only the items that the package `tipfield` exports are a stable interface.

mod continuation;
mod convergence;
mod corrector;
mod iterate;
mod iteration;
mod line_search;
mod load_step;
mod nodal_convergence;
mod nonlinear_zone;
mod operator;
mod path;
mod progress;
mod relaxation;
mod statistics;
mod strategy;
mod stress_unknowns;
#[cfg(test)]
mod tests;
mod unknowns;

pub use continuation::{IncompletePath, PathEnd};
pub use iteration::{Converged, DivergedReason, Newton};
pub use nodal_convergence::{CheckedIterate, EQUILIBRIUM_TOLERANCE};
pub use operator::{LinearisedResidual, NonlinearOperator, Zone};
pub use progress::Progress;
pub use statistics::{SolverStatistics, timed};
pub use strategy::InitialGuess;
pub use unknowns::Unknowns;
