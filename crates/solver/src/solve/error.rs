//! The errors of a solve.

use tipfield_mesh::geometry::{Location, Pair};

use super::Interruption;
use crate::ProblemError;

/// The reason why a solve returned no solution.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The problem or the settings are invalid.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The problem is valid, but no equilibrium was found at the full load. [`Failure::is_limit`] says whether there is
    /// evidence that none exists.
    #[error(transparent)]
    NoSolution(Failure),
    /// No result could be certified as the solution, and the message gives the cause. For example, the result is not in
    /// equilibrium or is not unique, the constitutive law is unstable in its stress-free state, or contact cannot
    /// support a floating body.
    #[error("{0}")]
    Uncertified(String),
    /// There was not enough memory to factorise the Jacobian (tangent stiffness matrix). The problem itself may still
    /// have a solution.
    #[error("the solver ran out of memory while factorising the Jacobian (tangent stiffness matrix)")]
    OutOfMemory,
    /// A growing crack needs smaller cells. The caller refines the mesh, and solves the step again.
    #[doc(hidden)]
    #[error("the crack needs a finer mesh")]
    MeshTooCoarse(Box<Interruption>),
}

/// The report of a solve that did not reach the full load: how far it got, and whether it found a limit load.
///
/// If Newton's method fails at the full load, the solver follows the equilibrium path from the unloaded state by
/// arc-length continuation. The `Display` text of a `Failure` says why the solver stopped.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Failure {
    /// The largest load factor at which equilibrium was found, as a fraction of the full load: 0.4 means 40%. The load
    /// factor multiplies both the loads and the prescribed displacements. It is zero if no equilibrium was found at any
    /// load.
    pub share: f64,
    /// The coordinates x and y of the point with the largest strain, at the load factor [`share`](Self::share). For a
    /// three-dimensional solid, the message gives z too.
    pub place: Pair,
    pub(super) location: Location,
    /// Whether the load factor [`share`](Self::share) is a limit of the body or of its constitutive law, on this mesh
    /// and on the path from the unloaded state. If it is false, the iteration did not converge, and a solution at the
    /// full load may still exist.
    pub is_limit: bool,
    pub(super) path: Vec<[f64; 2]>,
    pub(super) message: String,
}

/// The load–displacement curve of a failed solve: the largest displacement and the load factor, at each point of the
/// equilibrium path.
pub fn load_path(failure: &Failure) -> &[[f64; 2]] {
    &failure.path
}

/// The point with the largest strain, at the largest load factor that a failed solve reached.
pub fn failure_location(failure: &Failure) -> Location {
    failure.location
}
