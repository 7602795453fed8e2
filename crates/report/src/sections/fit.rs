//! The parameters that were fitted to laboratory tests.

use tipfield_results::files::MATERIAL;
use tipfield_results::{CaseResults, Estimate, Table};

use super::optional;
use crate::document::{Block, Page};
use crate::notation::symbol;
use crate::tables::{Cell, Grid, Power};

const DIGITS: usize = 6;

pub(super) fn parameters(page: &mut Page, results: &CaseResults, prefix: &str) {
    let mut header = Vec::from(["parameter", "value", "error", "from", "to"].map(str::to_owned));
    let mut headings = Vec::from(["parameter", "value ± standard error"].map(str::to_owned));
    for name in results.fit.keys() {
        header.push(format!("correlation with {name}"));
        headings.push(symbol(name));
    }
    let mut data = Vec::new();
    let mut rows = Vec::new();
    for (name, fitted) in &results.fit {
        let [from, to] = [0, 1].map(|end| fitted.interval.map(|interval| interval[end]));
        let correlations = Vec::from_iter(results.fit.keys().map(|other| fitted.correlations.get(other).copied()));
        let numbers = [Some(fitted.value), fitted.error, from, to].into_iter().chain(correlations.iter().copied());
        data.push(Vec::from_iter([name.clone()].into_iter().chain(numbers.map(optional))));

        let power = Power::of([fitted.value]);
        let estimate = Estimate::new(fitted.value, fitted.error);
        let value = if fitted.error.is_some() { power.estimate(estimate, DIGITS) } else { Cell::text("undetermined") };
        let mut row = vec![Cell::text(power.head(&symbol(name), None)), value];
        row.extend(correlations.iter().map(|found| found.map_or_else(Cell::empty, |r| Cell::count(format!("{r:.3}")))));
        rows.push(row);
    }
    let caption = "The columns on the right give the correlation coefficients of the parameters.";
    let caption = if results.fit.values().all(|fitted| fitted.correlations.is_empty()) { "" } else { caption };
    page.table_as(Table::new(format!("{prefix}Fitted parameters"), caption, &header, data), Grid::new(headings, rows));
}

pub(super) fn material(page: &mut Page, results: &CaseResults) {
    if let Some(block) = &results.material {
        page.blocks.push(Block::Listing(format!("The block to paste into a case, {MATERIAL}"), block.clone()));
    }
}
