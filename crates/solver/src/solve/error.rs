//! Why there is no solution to give.

use tipfield_mesh::geometry::{Location, Pair};

use crate::ProblemError;

/// Why there is no solution to give.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The problem is badly stated.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The problem is well stated, and no solution was found under its whole load. [`Failure::is_limit`] says whether
    /// there is evidence that none exists.
    #[error(transparent)]
    NoSolution(Failure),
    /// What was found is not in equilibrium or not unique, or the law is unstable at rest, or contact cannot hold a
    /// piece, as the message says.
    #[error("{0}")]
    Uncertified(String),
    /// The machine could not hold a factorisation. That says nothing of the problem.
    #[error("out of memory while factoring the tangent")]
    OutOfMemory,
}

/// How far the load could be raised.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Failure {
    /// The largest share of the load that was carried.
    pub share: f64,
    /// Where the strain was largest under that load. In a solid these are x and y, and the message gives z too.
    pub place: Pair,
    pub(super) location: Location,
    /// Whether that share is a limit of the body or of its law. Otherwise the iteration failed, and a solution may exist.
    pub is_limit: bool,
    pub(super) path: Vec<[f64; 2]>,
    pub(super) message: String,
}

/// The largest displacement and the share of the load, at each point of the path that was followed.
pub fn load_path(failure: &Failure) -> &[[f64; 2]] {
    &failure.path
}

/// Where the strain was largest under the load that was carried.
pub fn failure_location(failure: &Failure) -> Location {
    failure.location
}
