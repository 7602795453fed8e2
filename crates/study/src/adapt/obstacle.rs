//! The reasons why adaptive refinement stops before the requested accuracy is met.

use std::fmt;

use tipfield_results::text::number;
use tipfield_solver::{Minimum, Solution};

/// Refinement stops if a quantity that the law needs to be positive falls below this fraction of its value at zero
/// strain. The strain at a tip grows with every refinement, and nearer to the pole the next solve may be slow or fail.
const MIN_MARGIN: f64 = 0.05;

pub(super) enum Obstacle {
    MaxUnknowns(usize),
    Memory,
    Pole { name: String, minimum: Minimum },
    LossOfEllipticity(Minimum),
    NoSolution { unknowns: usize, reason: String },
    Divergence(String),
    NoValue(String),
    SmallestCells,
    TooManyMeshes(usize),
}

impl Obstacle {
    pub fn is_law_limit(&self) -> bool {
        matches!(self, Self::Pole { .. } | Self::LossOfEllipticity(_))
    }

    /// The obstacle if a solution is so near the pole of its law that its mesh must not be refined further.
    pub fn pole(solution: &Solution) -> Option<Self> {
        let averages = solution.cell_averages();
        for ((name, minimum), at_zero_strain) in averages.margins.iter().zip(solution.body().margins_at_zero_strain()) {
            if minimum.value < MIN_MARGIN * at_zero_strain {
                return Some(Self::Pole { name: name.clone(), minimum: *minimum });
            }
        }
        None
    }

    /// The obstacle if a solution has lost ellipticity, so that its results cannot be used.
    pub fn loss_of_ellipticity(solution: &Solution) -> Option<Self> {
        let margin = solution.cell_averages().ellipticity;
        (margin.value <= 0.0).then_some(Self::LossOfEllipticity(margin))
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MaxUnknowns(limit) => write!(f, "a finer mesh would exceed `max_unknowns`, which is {limit}"),
            Self::Memory => write!(f, "a finer mesh would not fit in memory"),
            Self::Pole { name, minimum } => write!(
                f,
                "refinement drives the strain at {} toward the pole of the law, where {name} = 0 ({name} falls to {})",
                minimum.at,
                number(minimum.value, 2)
            ),
            Self::LossOfEllipticity(minimum) => {
                write!(
                    f,
                    "refinement drives the strain at {} to a loss of ellipticity, which makes the solution depend on the mesh",
                    minimum.at
                )
            }
            Self::NoSolution { unknowns, reason } => {
                write!(f, "the solve on a finer mesh, with {unknowns} unknowns, failed ({reason})")
            }
            Self::Divergence(quantity) => write!(
                f,
                "{quantity} does not converge: it grows with every refinement, as a stress does at a corner, and a \
                 displacement does at a point force"
            ),
            Self::NoValue(quantity) => write!(f, "{quantity} has no reliable value on any mesh"),
            Self::SmallestCells => write!(f, "smaller cells would be limited by round-off error"),
            Self::TooManyMeshes(limit) => write!(f, "the error has not fallen enough after {limit} meshes"),
        }
    }
}
