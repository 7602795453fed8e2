//! The content of each page of the report.

mod adaptation;
mod case;
mod checks;
mod contact;
mod convergence;
mod curves;
mod expectations;
mod fields;
mod first;
mod fit;
mod fronts;
mod growth;
mod history;
mod load_path;
mod notches;
mod numbers;
mod overview;
mod performance;
mod pictures;
mod refinement;
mod runs;
mod selection;
mod singularities;
mod sweep_charts;
mod sweep_table;
mod tips;

pub(crate) use case::{case_page, verdict};
pub(crate) use first::first_page;
pub(crate) use performance::performance_page;
use tipfield_results::text::{exact, number};
use tipfield_results::{CaseResults, Run};

use crate::notation;
use crate::tables::{Cell, Power};

/// The results of a case, and the folder for its files.
pub struct Entry<'a> {
    pub results: &'a CaseResults,
    pub folder: &'a str,
}

impl Entry<'_> {
    /// The path of the case's page. An entry for an error of the whole command has no folder, and so no page.
    fn page(&self) -> Option<String> {
        (!self.folder.is_empty()).then(|| format!("{}/index.html", self.folder))
    }
}

/// The sentence that names the results that are left out because they are zero. The names have markup.
fn zero_note(names: &[String]) -> String {
    if names.is_empty() {
        return String::new();
    }
    format!("Zero within the numerical error, and not shown: {}.", names.join("; "))
}

fn optional(value: Option<f64>) -> String {
    value.map(exact).unwrap_or_default()
}

fn point(coordinates: impl AsRef<[f64]>) -> String {
    format!("({})", Vec::from_iter(coordinates.as_ref().iter().map(|x| number(*x, 5))).join(", "))
}

/// A run's swept values, for a legend.
fn legend(results: &CaseResults, run: &Run) -> String {
    results.plan.runs.get(run.index).map(|planned| notation::sweep(&planned.sweep)).unwrap_or_default()
}

/// Appends the unit of the quantity `key` to `text`.
fn heading(results: &CaseResults, text: &str, key: &str) -> String {
    notation::with_unit(text, key, &results.plan.presentation.units)
}

/// The symbol of a result with a dotted name.
fn symbol(results: &CaseResults, quantity: &str) -> String {
    notation::quantity(
        quantity,
        results
            .runs
            .iter()
            .map(|run| run.tips().len().max(run.singularities.len()).max(run.fronts().len()))
            .max()
            .unwrap_or(0),
    )
}

/// The heading of a table row: the symbol of a result, its unit, and the common power of ten of the row.
fn row_heading(results: &CaseResults, quantity: &str, power: Power) -> Cell {
    let unit = notation::unit(quantity, &results.plan.presentation.units);
    Cell::text(power.head(&symbol(results, quantity), unit.as_deref()))
}

/// A run's swept values, and its level if there are several.
fn run_name(results: &CaseResults, index: usize) -> String {
    let Some(run) = results.plan.runs.get(index) else { return String::new() };
    let mut parts = vec![notation::sweep(&run.sweep)];
    parts.extend((results.plan.levels() > 1).then(|| format!("level {}", run.level)));
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}
