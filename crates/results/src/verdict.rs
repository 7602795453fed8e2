//! The conclusions from the runs: expected values, and convergence under mesh refinement.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::Target;

/// An expected value, together with the computed value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Expectation {
    #[serde(flatten)]
    pub target: Target,
    pub found: Option<f64>,
    /// If `found` comes from a reading: the same extremum of the true cell averages over all cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub true_mean: Option<f64>,
    pub standing: ExpectationStatus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ExpectationStatus {
    Agrees,
    /// The result is marked as known to differ. This is neither a pass nor a failure.
    Differs,
    Fails,
}

/// The orders of convergence in h of a manufactured solution. They are fitted by least squares to the three finest
/// levels whose error is above round-off.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Convergence {
    pub sweep: IndexMap<String, f64>,
    pub l2_order: Option<f64>,
    pub h1_order: Option<f64>,
}

/// The convergence of one quantity over the three finest mesh levels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refinement {
    pub sweep: IndexMap<String, f64>,
    pub quantity: String,
    /// The value of the quantity on every level.
    pub values: Vec<f64>,
    pub trend: Trend,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub order: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extrapolated: Option<f64>,
    /// The half-width of the error band around the value on the finest mesh.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_bar: Option<f64>,
    /// The grid convergence index: the error bar relative to the value on the finest mesh.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gci: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trend {
    Convergent,
    /// The value no longer changes by more than the solver's tolerance.
    Settled,
    /// The value grows, and its increments do not decrease.
    Divergent,
    /// The increments change sign, or decrease too slowly for extrapolation.
    Unresolved,
}
