//! Newton's method, for any [`System`](crate::system::System) of equations.
//!
//! [`Newton::carry_load`] chooses among the ways to reach the whole load, and [`Newton::polish`] goes on until each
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

pub(crate) use continuation::{Ending, Stopped};
pub use effort::Effort;
pub(crate) use effort::timed;
pub(crate) use iteration::{Newton, Stall};
pub(crate) use polish::{AIM, Audited};
pub(crate) use strategy::Start;
pub use strategy::Unknowns;
