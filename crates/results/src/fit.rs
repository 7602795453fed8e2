//! What a fit to laboratory tests found.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// One parameter. If the data do not determine it, it has a value alone, and that is arbitrary.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fitted {
    pub value: f64,
    /// The standard error.
    pub error: Option<f64>,
    /// It holds the truth 95 times in 100.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub interval: Option<[f64; 2]>,
    /// With each of the other fitted parameters.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub correlations: IndexMap<String, f64>,
}
