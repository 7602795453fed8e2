//! What gives a scale to results that are zero but for rounding.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The size and the stiffness of the body in one run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Body {
    /// The diagonal of the box around it.
    pub size: f64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_solid: bool,
    /// Twice the shear modulus at rest, if the law has one.
    pub modulus: Option<f64>,
    /// How large each of the law's outputs gets at strains of the size that the run has, in any direction.
    pub outputs: IndexMap<String, f64>,
}
