//! The outcome of one check, with its evidence.

use serde::{Deserialize, Serialize};

use super::{Chart, Evidence};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Check {
    pub name: String,
    pub passed: bool,
    #[serde(default)]
    pub kind: CheckKind,
    /// A one-line statement of what was measured.
    #[serde(default)]
    pub detail: String,
    #[serde(default, skip_serializing_if = "Evidence::is_empty")]
    pub evidence: Evidence,
    /// The index of the run that the check concerns, if it concerns a single run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run: Option<usize>,
}

impl Check {
    pub fn new(kind: CheckKind, name: impl Into<String>, passed: bool, detail: impl Into<String>) -> Self {
        Self { name: name.into(), passed, kind, detail: detail.into(), evidence: Evidence::default(), run: None }
    }

    pub fn with_chart(mut self, chart: Chart) -> Self {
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
    /// The equilibrium of a displacement from another code.
    Balance,
    Speed,
    Fit,
    #[default]
    #[serde(other)]
    Other,
}
