//! The errors of making and querying a mesh.

use tipfield_input::limits::UNKNOWNS;

use crate::geometry::{Location, Pair, format_point, xy};

const OUTSIDE: &str = "lies outside the body";
const ON_CRACK: &str = "lies on a crack, whose faces move apart: shift it slightly to one side";

/// Why a mesh could not be made or used.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// The mesh or the request is invalid. The message gives the cause.
    #[error("{0}")]
    Invalid(String),
    /// No named boundary (side) has the requested name.
    #[error("the mesh has no side `{name}`: {choices}")]
    #[non_exhaustive]
    UnknownSide {
        /// The name that was asked for.
        name: String,
        /// The names of the sides that exist, as text for the message.
        choices: String,
    },
    /// The mesh would have this many unknowns, which exceeds the limit.
    #[error("gives {0:.3e} unknowns, past the limit of {UNKNOWNS}")]
    TooLarge(f64),
    /// No cell contains this point of the plane.
    #[error("{} {OUTSIDE}", format_point(*.0))]
    Outside(Pair),
    /// The point lies on a crack, so its displacement has two values.
    #[error("{} {ON_CRACK}", format_point(*.0))]
    OnCrack(Pair),
}

impl MeshError {
    pub(super) fn outside(at: Location) -> Self {
        if at.is_in_solid { Self::Invalid(format!("{at} {OUTSIDE}")) } else { Self::Outside(xy(at.point)) }
    }

    pub(super) fn on_crack(at: Location) -> Self {
        if at.is_in_solid { Self::Invalid(format!("{at} {ON_CRACK}")) } else { Self::OnCrack(xy(at.point)) }
    }

    pub(super) fn check_size(unknowns: f64) -> Result<(), Self> {
        if unknowns > UNKNOWNS as f64 { Err(Self::TooLarge(unknowns)) } else { Ok(()) }
    }
}

/// Returns early with a [`MeshError::Invalid`].
macro_rules! invalid {
    ($($message:tt)+) => { return Err($crate::MeshError::Invalid(format!($($message)+))) };
}

pub(super) use invalid;
