//! Tables with a row for each quantity, and a column for each point of the sweep.

use indexmap::{IndexMap, IndexSet};
use tipfield_results::{CaseResults, Estimate, Run, Zeros};

use super::selection::MAX_SERIES;
use super::{legend, row_heading, symbol, zero_note};
use crate::tables::{Cell, DIGITS, Grid, Power};

/// Builds the table of a sweep. `estimates_of` gives the values of a run on the finest mesh, by their dotted names. A
/// long sweep gets a row for each point instead of a column. Quantities that are zero are left out, unless the case
/// chooses them or all are zero.
pub(super) fn grid(results: &CaseResults, estimates_of: impl Fn(&Run) -> IndexMap<String, Estimate>) -> Grid {
    let runs = results.finest();
    let columns: Vec<IndexMap<String, Estimate>> = runs.iter().map(|run| estimates_of(run)).collect();
    let quantities: IndexSet<&String> = columns.iter().flat_map(IndexMap::keys).collect();
    let zeros = Vec::from_iter(runs.iter().map(|run| Zeros::of(run)));
    let is_zero = |quantity: &&String| {
        let mut in_runs = zeros.iter().zip(&columns);
        !results.plan.presentation.quantities.contains(quantity)
            && in_runs
                .all(|(zeros, column)| column.get(*quantity).is_none_or(|found| zeros.has_estimate(quantity, *found)))
    };
    let (mut omitted, mut quantities): (Vec<&String>, Vec<&String>) = quantities.into_iter().partition(is_zero);
    if quantities.is_empty() {
        quantities = std::mem::take(&mut omitted);
    }
    let is_across = runs.len() <= MAX_SERIES;
    let mut rows = Vec::new();
    for quantity in quantities {
        let estimates: Vec<Option<&Estimate>> = columns.iter().map(|column| column.get(quantity)).collect();
        let power = Power::of(estimates.iter().flatten().map(|estimate| estimate.value));
        let mut add_row = |head: Cell, cells: Vec<Cell>| {
            if is_across {
                rows.push([head].into_iter().chain(cells).collect());
            } else {
                let row = |(run, cell): (&&Run, Cell)| vec![head.clone(), Cell::text(legend(results, run)), cell];
                rows.extend(runs.iter().zip(cells).map(row));
            }
        };
        let cells = estimates.iter().map(|found| found.map_or(Cell::empty(), |found| power.estimate(*found, DIGITS)));
        add_row(row_heading(results, quantity, power), cells.collect());
        let spreads = Vec::from_iter(estimates.iter().map(|found| found.and_then(|found| found.spread)));
        if spreads.iter().any(Option::is_some) {
            let cells = spreads.iter().map(|spread| spread.map_or(Cell::empty(), |spread| power.number(spread, 2)));
            add_row(Cell::text("its spread between rings"), cells.collect());
        }
    }
    let mut headings = vec!["quantity".to_owned()];
    if is_across {
        headings.extend(runs.iter().map(|run| column_heading(results, run.index)));
    } else {
        headings.extend(["run", "value"].map(String::from));
    }
    let note = zero_note(&Vec::from_iter(omitted.iter().map(|quantity| symbol(results, quantity))));
    Grid { note, ..Grid::new(headings, rows) }
}

pub(super) fn column_heading(results: &CaseResults, run: usize) -> String {
    let swept = results.plan.runs.get(run).map(|planned| crate::notation::sweep(&planned.sweep));
    swept.filter(|swept| !swept.is_empty()).unwrap_or("value".to_owned())
}
