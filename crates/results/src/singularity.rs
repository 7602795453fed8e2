//! The singularity exponents of the stress and the strain at a crack tip or a notch.

use serde::{Deserialize, Serialize};

use super::Point;

/// The singular fields around one crack tip or notch. Angles are in degrees.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Singularity {
    pub at: Point,
    /// The interior angle of the body: 360 at a crack tip.
    pub angle: f64,
    /// The reason why no exponents are reported.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub withheld: Option<String>,
    /// The radii of the arcs that were sampled.
    pub r: Vec<f64>,
    /// The angles of the rays that were sampled, measured from the direction straight ahead of the tip.
    pub theta: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stress: Option<PowerLawFit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strain: Option<PowerLawFit>,
}

impl Singularity {
    pub const FIELDS: [&str; 2] = ["stress", "strain"];

    /// The power laws of the stress and the strain, in the order of [`Self::FIELDS`].
    pub fn power_laws(&self) -> [Option<&PowerLawFit>; 2] {
        [self.stress.as_ref(), self.strain.as_ref()]
    }
}

/// A power law that is fitted to a field: its norm is proportional to r to the power `exponent`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct PowerLawFit {
    pub exponent: f64,
    pub error_bar: f64,
    /// For each arc, the root-mean-square deviation of the field from its mean on that arc.
    pub by_r: Vec<f64>,
    /// The exponent along each ray.
    pub exponent_by_theta: Vec<f64>,
    /// The norm of the field on each ray, relative to its root mean square.
    pub share_by_theta: Vec<f64>,
}
