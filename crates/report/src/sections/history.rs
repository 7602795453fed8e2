//! Charts of the history of each run, and the table of its steps.

use indexmap::IndexSet;
use tipfield_results::text::exact;
use tipfield_results::{
    Axis, Bound, CaseResults, Chart, Curve, History, Key, Run, Series, Statistic, Stroke, Table, Zeros,
};

use super::selection::{MAX_SERIES, Selection};
use super::{curves, heading, optional, symbol, zero_note};
use crate::document::Page;
use crate::notation::with_symbols;
use crate::tables::Column::{Count, Number, Words};
use crate::tables::DIGITS;

/// The largest number of charts of a case that chooses none.
const MAX_DEFAULT_CHARTS: usize = 6;
/// The time axis is logarithmic if half of the steps end before this fraction of the history.
const EARLY_FRACTION: f64 = 0.1;

pub(super) fn charts(page: &mut Page, results: &CaseResults) {
    // A run that failed has a history too, up to its last step that converged.
    let is_shown = |run: &&Run| run.level + 1 == results.plan.levels() && run.history.steps() > 1;
    let selection = Selection::new(results, results.runs.iter().filter(is_shown).collect(), MAX_SERIES);
    let is_zero =
        |column: &str| selection.runs.iter().all(|run| Zeros::of(run).has_values(column, run.history.values(column)));
    let mut chosen = results.plan.presentation.history.clone();
    if chosen.is_empty() && !results.plan.presentation.brief {
        let columns = default_columns(results, &selection).into_iter().filter(|column| !is_zero(column));
        chosen.extend(columns.take(MAX_DEFAULT_CHARTS).map(|y| Curve { x: History::TIME.to_owned(), y, log: false }));
    }
    let mut omitted = Vec::new();
    for curve in chosen.iter().filter(|_| !selection.runs.is_empty()) {
        if selection.runs.iter().any(|run| run.history.0.contains_key(&curve.y)) && is_zero(&curve.y) {
            omitted.push(symbol(results, &curve.y));
        } else {
            curves::with_difference(page, results, &selection.runs, chart(results, &selection, curve));
        }
    }
    page.marked_paragraph(zero_note(&omitted));
}

/// The columns that belong to the main results.
fn default_columns(results: &CaseResults, selection: &Selection) -> IndexSet<String> {
    let mut columns = IndexSet::new();
    for run in &selection.runs {
        let column = |name: &String| match Key::parse(name) {
            Key::History { column, .. } => column.to_owned(),
            _ => name.clone(),
        };
        let all = run.history.0.keys().chain(&results.plan.presentation.quantities);
        let main = results.plan.main_quantities(run, all.cloned());
        columns.extend(main.iter().map(column).filter(|column| run.history.0.contains_key(column)));
    }
    columns
}

fn chart(results: &CaseResults, selection: &Selection, Curve { x, y, .. }: &Curve) -> Chart {
    let mut series = selection.series(|run| run.history.points(x, y));
    let mut axes = [x, y].map(|column| Axis::linear(heading(results, &symbol(results, column), column)));
    if x == History::TIME {
        axes[0].log = selection.runs.iter().all(|run| has_mostly_early_steps(&run.history.times()));
        if let [run] = selection.runs[..] {
            series[..].iter_mut().for_each(|series| series.name = "computed".to_owned());
            series.extend(expected_values(results, run, y));
        }
    }
    let title = format!("{y} against {x}");
    Chart::new(title, "The values are those of the listed steps, on the finest mesh.", axes, series)
}

fn has_mostly_early_steps(times: &[f64]) -> bool {
    times[0] > 0.0 && times[times.len() / 2] < EARLY_FRACTION * times[times.len() - 1]
}

/// The values that the case expects of a column at single times, as markers.
fn expected_values(results: &CaseResults, run: &Run, column: &str) -> Vec<Series> {
    let mut series: Vec<Series> = Vec::new();
    for target in results.plan.targets.iter().filter(|target| target.run == run.index) {
        if let Key::History { column: own, statistic } = Key::parse(&target.quantity)
            && let (Some(Statistic::At(time)), Bound::Near { value, .. }) = (Statistic::parse(statistic), target.bound)
            && own == column
        {
            let name = if target.source.is_empty() { "expected".to_owned() } else { with_symbols(&target.source) };
            match series.iter_mut().find(|known| known.name == name) {
                Some(known) => known.points.push(Some([time, value])),
                None => series.push(Series::new(name, Stroke::Markers, [[time, value]])),
            }
        }
    }
    series
}

pub(super) fn table(page: &mut Page, results: &CaseResults) {
    let mut rows = Vec::new();
    for (label, run) in results.labels() {
        let Some(stepping) = run.stepping else { continue };
        let mut row = vec![label, exact(stepping.time_reached), stepping.steps.to_string(), stepping.cuts.to_string()];
        row.extend(run.largest_certificate_errors().map(optional));
        row.extend(stepping.alternations.map(|count| count.to_string()));
        rows.push(row);
    }
    let mut header = vec!["run", "time reached", "steps", "cuts", "residual force", "balance of the fields"];
    let mut columns = vec![Words, Number(DIGITS), Count, Count, Number(2), Number(2)];
    if results.plan.has_growth() {
        header.push("alternations");
        columns.push(Count);
        rows.iter_mut().for_each(|row| row.resize(header.len(), String::new()));
    }
    let caption =
        "Each step is certified, and the errors are the largest of all steps. A cut halves a step that failed.";
    page.table(Table::new("Time steps", caption, &header, rows), &columns);
}
