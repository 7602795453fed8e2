//! Errors in the definition of a problem.

use tipfield_fem::RegionError;
use tipfield_mesh::MeshError;
use tipfield_mesh::geometry::{Location, Pair, format_point, in_plane, xy};

/// An error in the definition of a problem: in its mesh, boundary conditions, loads or solver settings.
///
/// The input must be corrected before the problem can be solved. A failure of Newton's method on a valid problem is not
/// a `ProblemError`. The `Display` text of each variant gives the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// The mesh cannot be used for this problem. For example, a boundary condition names a boundary that the mesh does
    /// not have, or an axisymmetric mesh has a node at a negative radius.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// A boundary condition is invalid. For example, two Dirichlet conditions prescribe different displacements at one
    /// node, a traction acts on a component whose displacement is prescribed, or a value is infinite or NaN.
    #[error("{cause}")]
    #[non_exhaustive]
    Condition {
        /// The name of the boundary on which the invalid condition is set.
        side: String,
        /// The message, which says why the condition is invalid.
        cause: String,
    },
    /// The body force is infinite or NaN at a point of a plane body. The value is that point, `[x, y]`.
    #[error("the body force is not finite at {}", format_point(*.0))]
    BodyForce(Pair),
    /// The body force is infinite or NaN at a point of a three-dimensional solid.
    #[doc(hidden)]
    #[error("the body force is not finite at {0}")]
    BodyForceInSolid(Location),
    /// No static equilibrium exists: the Dirichlet conditions leave a rigid-body mode free, and the load has a net
    /// force or moment in that mode. The value is the message, which names the mode. Add a support that prevents the
    /// motion, or balance the load.
    #[error("{0}")]
    Unbalanced(String),
    /// Contact between crack faces cannot be applied to this body. For example, the mesh has no crack, or the nodes of
    /// the two crack faces do not coincide. The value is the message, which gives the cause.
    #[error("{0}")]
    Contact(String),
    /// A solver setting is out of range, or the formulation or the plane hypothesis cannot be used with this mesh. The
    /// value is the message, which names the setting.
    #[error("{0}")]
    Settings(&'static str),
    /// A material region, or the named parameter of its material, is invalid.
    #[doc(hidden)]
    #[error("{cause}")]
    #[non_exhaustive]
    Region { region: usize, parameter: Option<String>, cause: String },
    /// The diffusion problem of the field `name` is invalid.
    #[doc(hidden)]
    #[error("{cause}")]
    #[non_exhaustive]
    Field { name: String, cause: String },
}

impl ProblemError {
    pub(crate) fn of_body_force(at: Location) -> Self {
        if at.is_in_solid { Self::BodyForceInSolid(at) } else { Self::BodyForce(xy(at.point)) }
    }

    /// The point at which the body force is not finite, or `None` for any other error.
    #[doc(hidden)]
    pub fn place_of_body_force(&self) -> Option<Location> {
        match *self {
            Self::BodyForce(point) => Some(Location { point: in_plane(point), is_in_solid: false }),
            Self::BodyForceInSolid(at) => Some(at),
            _ => None,
        }
    }

    pub(crate) fn on_side(side: &str, cause: String) -> Self {
        Self::Condition { side: side.to_owned(), cause }
    }
}

impl From<RegionError> for ProblemError {
    fn from(RegionError { region, parameter, cause }: RegionError) -> Self {
        Self::Region { region, parameter, cause }
    }
}
