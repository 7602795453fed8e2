//! Results as plain data. Their serialised form is `results.json`.
//!
//! Stored files must open in every later release: add keys with a default, and never rename or remove one.
//!
//! This crate is internal to tipfield. Only the serialised form is a stable interface.

mod adaptation;
mod body;
mod check;
mod contact;
mod estimate;
mod evidence;
pub mod files;
mod fit;
mod front;
mod growth;
mod history;
mod inference;
mod key;
mod maps;
mod notch;
mod perspective;
mod plan;
mod quantity;
mod raster;
mod run;
mod scales;
mod singularity;
mod specimen;
pub mod text;
mod verdict;
mod warning;
mod zeros;

pub use adaptation::{Adaptation, MeshResults};
pub use body::BodyScales;
pub use check::{Check, CheckKind};
pub use contact::{ContactInterval, ContactState, CrackContact};
pub use estimate::{Estimate, magnitude};
pub use evidence::{Axis, Chart, Evidence, Series, Slope, Stroke, Table};
pub use fit::FittedParameter;
pub use front::{Front, FrontPoint};
pub use growth::{Energies, Frame, GrowthResults};
pub use history::{History, MapsAtTime, PartialHistory, Statistic, Stepping, WarningOverTime, nearest_step};
use indexmap::IndexMap;
pub use inference::{Inference, InferenceKind};
pub use key::Key;
pub use maps::{Cut, Maps, View};
pub use notch::Notch;
pub use perspective::{LoadGlyph, Perspective, Scene};
pub use plan::{
    Bound, Curve, FieldPlan, Input, LawRecord, Plan, PlannedRun, Presentation, ReferenceCurve, SweepChart, Target,
};
pub use quantity::{Measure, Quantity, Symbol, column_of};
pub use raster::{CompressedBytes, Raster, SmoothRaster, Window};
pub use run::{Certificate, Errors, Extremes, Line, Margin, OpeningProfile, Ring, Run, Timing, Tip};
pub use scales::Scales;
use serde::{Deserialize, Serialize};
pub use singularity::{PowerLawFit, Singularity};
pub use specimen::{BodyForce, BoundaryGlyph, Deformed, Sketch, Specimen};
pub use verdict::{Convergence, Expectation, ExpectationStatus, Refinement, Trend};
pub use warning::{Code, Warning};
pub use zeros::Zeros;

/// The version of `results.json`, of run records and of golden files.
pub const FORMAT: u32 = 1;

/// The name of the failed check that records an error.
const ERROR_CHECK: &str = "input";
/// The name of the failed check that records an unfinished command.
const UNFINISHED_CHECK: &str = "the command ended";

pub type Point = [f64; 2];

/// All results of one case, or of one study of a constitutive law.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CaseResults {
    pub format: u32,
    pub case: String,
    pub passed: bool,
    pub checks: Vec<Check>,
    pub runs: Vec<Run>,
    /// The reason why the case could not be read, solved or stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// Whether the command was stopped before it finished the case, or is still running.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unfinished: bool,
    /// The runs of the plan that are not among `runs`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<String>,
    #[serde(flatten, with = "warning::lists")]
    pub warnings: Vec<Warning>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub expectations: Vec<Expectation>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub convergence: Vec<Convergence>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub refinement: Vec<Refinement>,
    /// The parameters that were fitted to laboratory tests.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub fit: IndexMap<String, FittedParameter>,
    /// The `material:` block of a case, if the fit passed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub material: Option<String>,
    /// Numerical results of a study that are not judged by any check.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub facts: IndexMap<String, f64>,
    /// The notes, tables and charts of a study that are not judged by any check.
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
        self.expectations.iter().filter(|expectation| expectation.standing == ExpectationStatus::Differs)
    }

    /// The solved runs on the finest mesh.
    pub fn finest(&self) -> Vec<&Run> {
        let levels = self.plan.levels();
        self.runs.iter().filter(|run| run.converged && run.level + 1 >= levels).collect()
    }

    /// The converged runs of each sweep point, from the coarsest mesh to the finest.
    pub fn refinement_series(&self) -> Vec<Vec<&Run>> {
        let levels = self.plan.levels().max(1);
        let mut refinement_series = Vec::new();
        for runs in self.runs.chunk_by(|a, b| a.index / levels == b.index / levels) {
            let solved: Vec<&Run> = runs.iter().filter(|run| run.converged).collect();
            if !solved.is_empty() {
                refinement_series.push(solved);
            }
        }
        refinement_series
    }

    /// The distinct inferences of all runs.
    pub fn inferences(&self) -> Vec<&Inference> {
        let mut distinct = Vec::new();
        for inference in self.runs.iter().flat_map(|run| &run.inferences) {
            if !distinct.contains(&inference) {
                distinct.push(inference);
            }
        }
        distinct
    }

    /// The runs, each paired with its label.
    pub fn labels(&self) -> impl Iterator<Item = (String, &Run)> {
        self.runs.iter().map(|run| (self.plan.label(run.index), run))
    }

    /// Marks the case as failed with an error, unless it already has one. A failed check is added too, for programs
    /// that read only the checks.
    pub fn mark_error(&mut self, message: &str) {
        if self.error.is_none() {
            self.error = Some(message.to_owned());
            self.fail(ERROR_CHECK, message.lines().next().unwrap_or_default());
        }
    }

    /// Marks the case as failed until the command replaces these results with the final ones.
    pub fn mark_unfinished(&mut self) {
        if !self.unfinished {
            self.unfinished = true;
            self.fail(
                UNFINISHED_CHECK,
                "the command was stopped, or is still running; `--resume` reuses its finished runs",
            );
        }
    }

    /// Whether a check records an error or an unfinished command, rather than a verdict on the model.
    pub fn is_error_or_unfinished(check: &Check) -> bool {
        !check.passed && [ERROR_CHECK, UNFINISHED_CHECK].contains(&check.name.as_str())
    }

    fn fail(&mut self, name: &str, detail: &str) {
        self.passed = false;
        self.checks.push(Check::new(CheckKind::Other, name, false, detail));
    }
}

/// The program, machine and command that produced the results.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    pub version: String,
    /// A hash of the executable. Stored results that have this hash also have a `seal` key beside it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub build: Option<String>,
    pub machine: String,
    pub threads: usize,
    pub command: String,
    /// The wall-clock time of a study that has no runs with timings of their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
}
