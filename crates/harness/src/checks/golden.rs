//! Golden snapshots for regression tests: stored numbers, compared with a tolerance.
//!
//! A snapshot is JSON under insta's header, so `cargo insta` and `--golden` read each other's files.

use std::fmt;

use indexmap::IndexMap;
use serde::Deserialize;
use tipfield_results::text::{count, number};
use tipfield_results::{Axis, BodyScales, CaseResults, Chart, Check, CheckKind, FORMAT, Series, Stroke};

use super::change::{Change, QUANTITY_TOLERANCE, Quantities, STORED_DIGITS, changes, quantities};

/// The maximum numbers of changes that are listed in the check's detail and in its notes.
const MAX_CHANGES_IN_DETAIL: usize = 3;
const MAX_CHANGES_IN_NOTES: usize = 50;

/// The results that a case must reproduce. Timings and iteration counts are not included.
#[derive(Debug, Deserialize)]
pub struct Snapshot {
    format: u32,
    runs: IndexMap<String, Quantities>,
    /// The body scales of each run. Only new results have them, and a golden file does not.
    #[serde(skip)]
    bodies: IndexMap<String, BodyScales>,
}

impl Snapshot {
    /// The snapshot of some results.
    pub fn of(results: &CaseResults) -> Self {
        let mut snapshot = Self { format: FORMAT, runs: IndexMap::new(), bodies: IndexMap::new() };
        for run in &results.runs {
            let label = results.plan.label(run.index);
            snapshot.bodies.extend(run.body.clone().map(|body| (label.clone(), body)));
            snapshot.runs.insert(label, quantities(run));
        }
        snapshot
    }

    /// One snapshot of several cases. If there is more than one, the label of each run begins with its case.
    pub fn of_all(cases: &[CaseResults]) -> Self {
        if let [only] = cases {
            return Self::of(only);
        }
        let mut runs = IndexMap::new();
        for (index, results) in cases.iter().enumerate() {
            let namesakes = cases[..index].iter().filter(|earlier| earlier.case == results.case).count();
            let suffix = if namesakes > 0 { format!(" ({})", namesakes + 1) } else { String::new() };
            let labelled = |(label, quantities)| (format!("{}{suffix}: {label}", results.case), quantities);
            runs.extend(Self::of(results).runs.into_iter().map(labelled));
        }
        Self { format: FORMAT, runs, bodies: IndexMap::new() }
    }

    /// Reads a snapshot, with or without insta's header.
    pub fn parse(text: &str) -> Result<Self, String> {
        let body = text.strip_prefix("---").and_then(|rest| rest.split_once("\n---")).map_or(text, |(_, body)| body);
        let snapshot: Self = serde_json::from_str(body).map_err(|error| format!("is not a golden file: {error}"))?;
        if snapshot.format > FORMAT {
            Err(format!("has format {}, from a later tipfield", snapshot.format))
        } else {
            Ok(snapshot)
        }
    }

    /// Compares new results with this stored snapshot.
    pub fn compare(&self, new: &Self) -> Check {
        let mut failures = Vec::new();
        let mut tolerance_ratios = Vec::new();
        for run in new.runs.keys().filter(|run| !self.runs.contains_key(*run)) {
            failures.push(Change::structural(format!("{run} is not in the golden file")));
        }
        for (run, stored) in &self.runs {
            let Some(found) = new.runs.get(run) else {
                failures.push(Change::structural(format!("{run} is in the golden file, and was not run")));
                continue;
            };
            for change in changes(stored, found, new.bodies.get(run), QUANTITY_TOLERANCE) {
                tolerance_ratios.push(change.tolerance_ratio);
                if change.exceeds_tolerance() {
                    failures.push(Change { description: format!("{run}: {}", change.description), ..change });
                }
            }
        }
        failures.sort_by(|a, b| b.tolerance_ratio.total_cmp(&a.tolerance_ratio));
        let worst: Vec<String> =
            failures.iter().take(MAX_CHANGES_IN_NOTES).map(|failure| failure.description.clone()).collect();
        let detail = if failures.is_empty() {
            let largest = tolerance_ratios.iter().copied().fold(0.0, f64::max);
            format!(
                "{} match; the largest change is {} of its tolerance",
                count(tolerance_ratios.len(), "quantity"),
                number(largest, 2)
            )
        } else {
            format!(
                "{} changed: {}",
                count(failures.len(), "quantity"),
                worst[..worst.len().min(MAX_CHANGES_IN_DETAIL)].join("; ")
            )
        };
        let mut check = Check::new(CheckKind::Golden, "golden snapshot", failures.is_empty(), detail)
            .with_chart(chart(&tolerance_ratios));
        check.evidence.notes = worst;
        check
    }
}

fn chart(tolerance_ratios: &[f64]) -> Chart {
    let points = tolerance_ratios.iter().zip(1..).map(|(ratio, index)| [f64::from(index), ratio.max(1e-6)]);
    let limit = Series::new("tolerance", Stroke::Guide, [[1.0, 1.0], [tolerance_ratios.len().max(2) as f64, 1.0]]);
    let axes = [Axis::linear("quantity, in the file's order"), Axis::log("change / tolerance")];
    Chart::new(
        "Change from the golden file",
        "Changes below 1e-6 of the tolerance are drawn at 1e-6.",
        axes,
        vec![Series::new("change", Stroke::Markers, points), limit],
    )
}

/// Writes one quantity per line, so that a diff is easy to read.
impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = |text: &String| serde_json::Value::from(text.as_str());
        let shown = |value: &Option<f64>| value.map_or("null".to_owned(), |value| number(value, STORED_DIGITS));
        let mut runs = Vec::new();
        for (run, quantities) in &self.runs {
            let mut lines = Vec::new();
            for (name, values) in quantities {
                let values: Vec<String> = values.iter().map(shown).collect();
                lines.push(format!("    {}: [{}]", quoted(name), values.join(", ")));
            }
            runs.push(format!("  {}: {{\n{}\n  }}", quoted(run), lines.join(",\n")));
        }
        write!(f, "{{\"format\": {}, \"runs\": {{\n{}\n}}}}", self.format, runs.join(",\n"))
    }
}
