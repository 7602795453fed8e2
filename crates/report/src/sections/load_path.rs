//! The load factor that was reached in runs that did not reach equilibrium at the full load.

use tipfield_results::text::exact;
use tipfield_results::{Axis, CaseResults, Chart, Quantity, Run, Table};

use super::point;
use super::selection::{MAX_SERIES, Selection};
use crate::document::Page;
use crate::notation::label;
use crate::tables::Column::{Number, Words};
use crate::tables::DIGITS;

/// A path whose last displacement is this many times its first is drawn on a logarithmic axis.
const LONG_PATH: f64 = 300.0;

pub(super) fn add(page: &mut Page, results: &CaseResults) {
    page.table(load_factors(results), &[Words, Number(DIGITS), Words, Words]);
    let mut runs: Vec<&Run> = results.runs.iter().filter(|run| run.load_path.len() > 1).collect();
    runs.retain(|run| run.level + 1 == results.plan.levels());
    page.chart(chart(results, &Selection::new(results, runs, MAX_SERIES)));
}

fn load_factors(results: &CaseResults) -> Table {
    let mut rows = Vec::new();
    for run in &results.runs {
        let (Some(load_factor), Some(location)) = (run.load_reached, run.place.as_ref()) else { continue };
        let finding = if run.is_limit == Some(true) { "a limit load" } else { "not converged; a solution may exist" };
        rows.push(vec![results.plan.label(run.index), exact(100.0 * load_factor), finding.to_owned(), point(location)]);
    }
    let header = ["run", "load factor in %", "finding", "largest strain at"];
    Table::new(
        "Loads carried",
        "The load factor scales the loads and the prescribed displacements together.",
        &header,
        rows,
    )
}

fn chart(results: &CaseResults, selection: &Selection) -> Chart {
    let is_long = |run: &&Run| run.load_path[run.load_path.len() - 1][0] > LONG_PATH * run.load_path[1][0];
    let displacement = Axis {
        label: label(Quantity::LARGEST_DISPLACEMENT.key, &results.plan.presentation.units),
        log: selection.runs.iter().any(is_long),
        ..Axis::default()
    };
    let series = selection.series(|run| Some(run.load_path.clone()));
    let caption = "The equilibrium path from the unloaded state, on the finest mesh.";
    Chart::new("Load against displacement", caption, [displacement, Axis::linear("load factor")], series)
}
