//! What was concluded from the runs.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Evidence, Target};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Check {
    pub name: String,
    pub passed: bool,
    #[serde(default)]
    pub kind: CheckKind,
    /// What was measured, in one line.
    #[serde(default)]
    pub detail: String,
    #[serde(default, skip_serializing_if = "Evidence::is_empty")]
    pub evidence: Evidence,
    /// The run that it is about, if it is about one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run: Option<usize>,
}

impl Check {
    pub fn new(kind: CheckKind, name: impl Into<String>, passed: bool, detail: impl Into<String>) -> Self {
        Self { name: name.into(), passed, kind, detail: detail.into(), evidence: Evidence::default(), run: None }
    }

    pub fn with_chart(mut self, chart: super::Chart) -> Self {
        self.evidence.charts.push(chart);
        self
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CheckKind {
    Solve,
    PointTangent,
    ElementTangent,
    OperatorTangent,
    NewtonOrder,
    Manufactured,
    Expectation,
    StatedPoint,
    Golden,
    Fit,
    #[default]
    #[serde(other)]
    Other,
}

/// A target, and what was found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Expectation {
    #[serde(flatten)]
    pub target: Target,
    pub found: Option<f64>,
    /// Where a reading gave what was found, the same extreme of the true means of all cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub true_mean: Option<f64>,
    pub standing: Standing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standing {
    Agrees,
    /// Marked as known to differ. That is neither a pass nor a failure.
    Differs,
    Fails,
}

/// The least-squares orders against h of a manufactured solution, over its three finest levels above rounding.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Convergence {
    pub sweep: IndexMap<String, f64>,
    pub l2_order: Option<f64>,
    pub h1_order: Option<f64>,
}

/// How one quantity behaves on the three finest levels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refinement {
    pub sweep: IndexMap<String, f64>,
    pub quantity: String,
    /// On every level.
    pub values: Vec<f64>,
    pub trend: Trend,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub order: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extrapolated: Option<f64>,
    /// The half-width of the band about the finest value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_bar: Option<f64>,
    /// The grid convergence index: the error bar as a share of the finest value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gci: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trend {
    Convergent,
    /// It no longer changes beyond the solver's tolerance.
    Settled,
    /// It grows, and its steps do not shrink.
    Divergent,
    /// Its steps change sign, or shrink too slowly to extrapolate.
    Unresolved,
}
