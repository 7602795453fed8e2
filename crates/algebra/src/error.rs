//! The errors of the linear solvers.

/// Why a linear system was not solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinearError {
    /// The matrix could not be factored, or its equations have no finite solution.
    #[error("the Jacobian (tangent stiffness matrix) is singular")]
    Singular,
    /// The factorisation needs more than the available memory. The matrix may be nonsingular.
    #[error("there is not enough memory to factorise the Jacobian (tangent stiffness matrix)")]
    OutOfMemory,
}
