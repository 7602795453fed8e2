//! What can be wrong with the statement of a problem.

use tipfield_fem::RegionError;
use tipfield_mesh::MeshError;
use tipfield_mesh::geometry::{Location, Pair, format_point, in_plane, xy};

/// Why a problem, as stated, cannot be solved.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// A condition names a side that cannot be used.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// A condition conflicts with another, or has no finite value.
    #[error("{cause}")]
    #[non_exhaustive]
    Condition {
        /// The side that it is set on.
        side: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The body force is not finite at this point of the plane.
    #[error("the body force is not finite at {}", format_point(*.0))]
    BodyForce(Pair),
    #[doc(hidden)]
    #[error("the body force is not finite at {0}")]
    BodyForceInSolid(Location),
    /// The load would set the body moving, in the way that the message names.
    #[error("{0}")]
    Unbalanced(String),
    /// Contact cannot act on this body, for the reason that the message gives.
    #[error("{0}")]
    Contact(String),
    /// A setting is out of range.
    #[error("{0}")]
    Settings(&'static str),
    #[doc(hidden)]
    #[error("{cause}")]
    #[non_exhaustive]
    Region { region: usize, parameter: Option<String>, cause: String },
    #[doc(hidden)]
    #[error("{cause}")]
    #[non_exhaustive]
    Field { name: String, cause: String },
}

impl ProblemError {
    pub(crate) fn of_body_force(at: Location) -> Self {
        if at.is_in_solid { Self::BodyForceInSolid(at) } else { Self::BodyForce(xy(at.point)) }
    }

    /// Where the body force is not finite, if that is the error.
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
