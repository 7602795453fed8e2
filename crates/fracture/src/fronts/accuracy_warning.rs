//! The reasons why the values at a point of a crack front may be inaccurate.

use tipfield_results::Code;

/// The reason why the stress intensity factors at a point of a crack front may be inaccurate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AccuracyWarning {
    /// The point is near an end of the front on a surface that is not a plane of symmetry.
    AtSurface,
    /// Even the outermost ring touches the cells at the front.
    UnderResolved,
    /// K changes from ring to ring by more than the tolerance.
    PathDependent,
    /// K differs from the value that the J-integral gives by more than the tolerance.
    DiffersFromJ,
    /// A nearby point has the warning [`Self::PathDependent`] or [`Self::DiffersFromJ`].
    NearCoarseMesh,
}

impl AccuracyWarning {
    /// All reasons, in the order in which a front reports them.
    pub(super) const ALL: [Self; 5] =
        [Self::AtSurface, Self::UnderResolved, Self::PathDependent, Self::DiffersFromJ, Self::NearCoarseMesh];

    /// The code of the warning that reports this reason.
    pub fn code(self) -> Code {
        match self {
            Self::AtSurface => Code::KAtSurface,
            Self::UnderResolved | Self::NearCoarseMesh => Code::KRough,
            Self::PathDependent => Code::KPathDependent,
            Self::DiffersFromJ => Code::KDiffersFromJ,
        }
    }

    /// The reason in words, with the remedy if there is one.
    pub fn text(self) -> &'static str {
        match self {
            Self::AtSurface => {
                "the front meets a surface there that is not a plane of symmetry, so the stress does not grow as 1/√r"
            }
            Self::UnderResolved => {
                "the integration domains (rings) touch the cells at the front; refine the mesh there"
            }
            Self::PathDependent => "K changes from one integration domain (ring) to the next; refine the mesh there",
            Self::DiffersFromJ => "K does not agree with the J-integral; refine the mesh there",
            Self::NearCoarseMesh => {
                "the integration domains (rings) overlap those of a point where the mesh is too coarse; refine the \
                 mesh there"
            }
        }
    }
}
