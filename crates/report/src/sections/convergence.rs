//! The error norms and orders of convergence of a manufactured solution: the log-log plot, and the table of rates.

use tipfield_results::text::exact;
use tipfield_results::{Axis, CaseResults, Chart, Errors, Plan, Quantity, Run, Series, Slope, Stroke, Table};

use super::selection::thinned;
use super::{heading, legend, optional};
use crate::document::Page;
use crate::notation::{error_norm, quantity, symbol, with_symbols};
use crate::tables::{Cell, Grid, Power};

/// The L2 and H1 norms are drawn in one chart if each has at most this many series.
const MAX_SERIES_IN_JOINT_CHART: usize = 3;
/// The number of significant digits of an error and of a cell size.
const DIGITS: usize = 3;

struct Norm {
    name: &'static str,
    error_of: fn(Errors) -> f64,
    /// The theoretical order of convergence.
    order: usize,
}

pub(super) fn add(page: &mut Page, results: &CaseResults, prefix: &str) {
    charts(page, results, None, prefix);
    table(page, results, prefix);
    for field in results.plan.fields.keys() {
        let prefix = format!("{prefix}Field {field}: ");
        charts(page, results, Some(field), &prefix);
        table_of(page, results, Some(field), &prefix);
    }
}

/// The theoretical orders in the L2 and H1 norms, for a field or with `None` for the displacement.
fn theoretical_orders(plan: &Plan, field: Option<&str>) -> [usize; 2] {
    [1, 0].map(|gain| (plan.degree_of(field) + gain).min(plan.max_order().unwrap_or(usize::MAX)))
}

/// Whether some error is above round-off on two levels, so that it has an order of convergence.
pub(super) fn has_orders(results: &CaseResults) -> bool {
    results.convergence.iter().any(|orders| orders.l2_order.or(orders.h1_order).is_some())
}

fn charts(page: &mut Page, results: &CaseResults, field: Option<&str>, prefix: &str) {
    if !has_orders(results) || results.runs.iter().all(|run| run.errors_of(field).is_none()) {
        return;
    }
    let [l2_order, h1_order] = theoretical_orders(&results.plan, field);
    let norms = [
        Norm { name: "L2", error_of: |errors| errors.l2, order: l2_order },
        Norm { name: "H1", error_of: |errors| errors.h1, order: h1_order },
    ];
    let refinement_series = results.refinement_series();
    for shown in norms.chunks(if refinement_series.len() <= MAX_SERIES_IN_JOINT_CHART { norms.len() } else { 1 }) {
        page.chart(chart(results, &refinement_series, shown, field, prefix));
    }
}

pub(super) fn table(page: &mut Page, results: &CaseResults, prefix: &str) {
    table_of(page, results, None, prefix);
}

fn table_of(page: &mut Page, results: &CaseResults, field: Option<&str>, prefix: &str) {
    let rate = |rate: Option<f64>| rate.map_or(Cell::empty(), |rate| Cell::count(format!("{rate:.2}")));
    let mut rows = Vec::new();
    let mut cells = Vec::new();
    for (label, run) in results.labels() {
        let Some(errors) = run.errors_of(field) else { continue };
        rows.push(vec![
            label,
            run.cells.to_string(),
            run.dofs.to_string(),
            exact(errors.l2),
            optional(errors.l2_rate),
            optional(errors.l2_rate_by_unknowns),
            exact(errors.h1),
            optional(errors.h1_rate),
            optional(errors.h),
        ]);
        cells.push(vec![
            Cell::text(legend(results, run)),
            errors.h.map_or(Cell::empty(), cell_size),
            Cell::count(run.dofs),
            Cell::scientific(errors.l2, DIGITS),
            rate(errors.l2_rate),
            Cell::scientific(errors.h1, DIGITS),
            rate(errors.h1_rate),
        ]);
    }
    let header =
        ["run", "cells", "unknowns", "L2 error", "order in h", "order in √unknowns", "H1 error", "order in h", "h"];
    let [l2, h1] = ["l2", "h1"].map(|norm| quantity(&format!("errors.{}.{norm}", field.unwrap_or("u")), 0));
    let headings = ["run", &cell_size_label(results), "unknowns", &l2, "rate", &h1, "rate"];
    let [l2_order, h1_order] = theoretical_orders(&results.plan, field);
    let at_least = if results.plan.max_order().is_some() { "at least " } else { "" };
    let steps = if results.plan.has_transient_field() { " The time steps are halved with it." } else { "" };
    let caption = if has_orders(results) {
        format!(
            "The rates are in the mean cell size h.{steps} Theory gives {at_least}{l2_order} in L2 and {h1_order} in H1."
        )
    } else {
        "A rate needs two levels with errors above round-off.".to_owned()
    };
    let grid = Grid::new(headings.map(String::from).to_vec(), cells);
    page.table_as(Table::new(format!("{prefix}Errors and rates"), caption, &header, rows), grid);
}

fn cell_size_label(results: &CaseResults) -> String {
    heading(results, &symbol("h"), Quantity::X.key)
}

/// A cell size, as a fraction such as 1/64 if it is one.
fn cell_size(h: f64) -> Cell {
    /// Coordinates in single precision change the reciprocal of h by less than this.
    const ROUNDING: f64 = 1e-4;
    let reciprocal = 1.0 / h;
    if (2.0..1e4).contains(&reciprocal.round()) && (reciprocal - reciprocal.round()).abs() < ROUNDING {
        Cell::count(format!("1/{reciprocal:.0}"))
    } else {
        Power::Individual.number(h, DIGITS)
    }
}

fn chart(
    results: &CaseResults,
    refinement_series: &[Vec<&Run>],
    norms: &[Norm],
    field: Option<&str>,
    prefix: &str,
) -> Chart {
    // Results of an earlier release have no cell sizes, but each level halves the size.
    let has_sizes = results.runs.iter().filter_map(|run| run.errors).all(|errors| errors.h.is_some());
    let size_label = if has_sizes { cell_size_label(results) } else { format!("{} / {}", symbol("h"), symbol("h_0")) };
    let mut series = Vec::new();
    let mut slopes = Vec::new();
    for norm in norms {
        slopes.push(Slope { series: series.len(), order: norm.order as f64 });
        let point = |run: &&Run| {
            let errors = run.errors_of(field)?;
            Some([errors.h.filter(|_| has_sizes).unwrap_or(0.5f64.powi(run.level as i32)), (norm.error_of)(errors)])
        };
        for levels in refinement_series {
            let name = format!("{} {}", with_symbols(norm.name), legend(results, levels[0]));
            series.push(Series::new(name.trim(), Stroke::Line, levels.iter().filter_map(point)));
        }
    }
    let title = format!("{prefix}{} error", Vec::from_iter(norms.iter().map(|norm| norm.name)).join(" and "));
    let caption = "The error is plotted against the cell size. Triangles show the theoretical orders of convergence.";
    let axes = [Axis::log(size_label), Axis::log(error_norm(field.unwrap_or("u")))];
    Chart { slopes, ..Chart::new(title, caption, axes, thinned(series)) }
}
