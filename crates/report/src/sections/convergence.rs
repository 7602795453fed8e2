//! The error norms and orders of convergence of a manufactured solution.

use tipfield_results::text::exact;
use tipfield_results::{Axis, CaseResults, Chart, Errors, Run, Series, Slope, Stroke, Table};

use super::selection::thinned;
use super::{legend, optional};
use crate::document::Page;
use crate::notation::{quantity, symbol, with_symbols};
use crate::tables::Column::{Count, Number, Words};
use crate::tables::{DIGITS, Grid};

/// The L2 and H1 norms are drawn in one chart if each has at most this many series.
const MAX_SERIES_IN_JOINT_CHART: usize = 3;

struct Norm {
    name: &'static str,
    error_of: fn(Errors) -> f64,
    /// The theoretical order of convergence.
    order: usize,
}

pub(super) fn add(page: &mut Page, results: &CaseResults, prefix: &str) {
    let table = table(results, prefix);
    let mut headings: Vec<String> = table.header.iter().map(|head| with_symbols(head)).collect();
    headings[3] = quantity("errors.l2", 0);
    headings[6] = quantity("errors.h1", 0);
    let [error, rate] = [Number(DIGITS), Number(3)];
    let grid = Grid::with_headings(&table, &headings, &[Words, Count, Count, error, rate, rate, error, rate]);
    page.table_as(table, grid);
    let norms = [
        Norm { name: "L2", error_of: |errors| errors.l2, order: results.plan.order + 1 },
        Norm { name: "H1", error_of: |errors| errors.h1, order: results.plan.order },
    ];
    let refinement_series = results.refinement_series();
    for shown in norms.chunks(if refinement_series.len() <= MAX_SERIES_IN_JOINT_CHART { norms.len() } else { 1 }) {
        page.chart(chart(results, &refinement_series, shown, prefix));
    }
}

fn table(results: &CaseResults, prefix: &str) -> Table {
    let mut rows = Vec::new();
    for (label, run) in results.labels() {
        let Some(errors) = run.errors else { continue };
        rows.push(vec![
            label,
            run.cells.to_string(),
            run.dofs.to_string(),
            exact(errors.l2),
            optional(errors.l2_rate),
            optional(errors.l2_rate_by_unknowns),
            exact(errors.h1),
            optional(errors.h1_rate),
        ]);
    }
    let header = ["run", "cells", "unknowns", "L2 error", "order in h", "order in √unknowns", "H1 error", "order in h"];
    let order = results.plan.order;
    let caption = format!(
        "The theoretical orders of convergence in h are {} and {order}. Against √unknowns, the boundary nodes raise \
         the order on coarse meshes.",
        order + 1
    );
    Table::new(format!("{prefix}Errors and rates"), caption, &header, rows)
}

fn chart(results: &CaseResults, refinement_series: &[Vec<&Run>], norms: &[Norm], prefix: &str) -> Chart {
    let names: Vec<&str> = norms.iter().map(|norm| norm.name).collect();
    let title = format!("{prefix}{} error", names.join(" and "));
    let axes = [
        Axis::log(format!("{} / {}", symbol("h"), symbol("h_0"))),
        Axis::log(format!("‖{} − {}‖", symbol("u"), symbol("u_h"))),
    ];
    let mut chart = Chart::new(
        title,
        "The error is plotted against the cell size, relative to the coarsest mesh. Triangles show the theoretical \
         orders of convergence.",
        axes,
        Vec::new(),
    );
    for norm in norms {
        if results.convergence.iter().any(|orders| orders.l2_order.is_some()) {
            chart.slopes.push(Slope { series: chart.series.len(), order: norm.order as f64 });
        }
        for levels in refinement_series {
            let name = format!("{} {}", with_symbols(norm.name), legend(results, levels[0]));
            let points =
                levels.iter().filter_map(|run| Some([0.5f64.powi(run.level as i32), (norm.error_of)(run.errors?)]));
            chart.series.push(Series::new(name.trim(), Stroke::Line, points));
        }
    }
    chart.series = thinned(chart.series);
    chart
}
