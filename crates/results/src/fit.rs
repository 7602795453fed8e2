//! The result of fitting a constitutive law to laboratory tests.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// A fitted parameter. If the data do not determine the parameter, it has only a value, which is arbitrary.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FittedParameter {
    pub value: f64,
    /// The standard error.
    pub error: Option<f64>,
    /// The 95% confidence interval.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub interval: Option<[f64; 2]>,
    /// The correlation coefficient with each of the other fitted parameters.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub correlations: IndexMap<String, f64>,
}
