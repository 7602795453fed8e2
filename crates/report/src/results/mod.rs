//! Results as plain data. Their serialised form is `results.json`.
//!
//! Stored files must open in every later release: add keys with a default, and never rename or remove one.

mod evidence;
mod maps;
mod plan;
mod run;
mod verdict;

pub use evidence::{Axis, Chart, Evidence, Series, Slope, Stroke, Table};
use indexmap::IndexMap;
pub use maps::{Maps, Raster, View};
pub use plan::{Bound, Curve, Input, LawRecord, Plan, PlannedRun, Presentation, Target};
pub use run::{Errors, Extremes, Line, Margin, OpeningProfile, Ring, Run, Timing, Tip};
use serde::{Deserialize, Serialize};
pub use verdict::{Check, CheckKind, Convergence, Expectation, Refinement, Standing, Trend};

/// The version of `results.json`, of run records and of golden files.
pub const FORMAT: u32 = 1;

pub type Point = [f64; 2];

/// Everything that is known about one case, or one study of a law.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CaseResults {
    pub format: u32,
    pub case: String,
    pub passed: bool,
    pub checks: Vec<Check>,
    pub runs: Vec<Run>,
    /// The runs of the plan that are not among `runs`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub expectations: Vec<Expectation>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub convergence: Vec<Convergence>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub refinement: Vec<Refinement>,
    /// Numbers that a study found, with no verdict on them.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub facts: IndexMap<String, f64>,
    /// The same in words, tables and charts.
    #[serde(default, skip_serializing_if = "Evidence::is_empty")]
    pub findings: Evidence,
    #[serde(default)]
    pub plan: Plan,
    #[serde(default)]
    pub provenance: Provenance,
}

impl CaseResults {
    /// The expectations that are marked as known to differ.
    pub fn differences(&self) -> impl Iterator<Item = &Expectation> {
        self.expectations.iter().filter(|expectation| expectation.standing == Standing::Differs)
    }
}

/// What produced the results.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    pub version: String,
    pub machine: String,
    pub threads: usize,
    pub command: String,
}
