//! The singularity exponents of the stress and the strain at each crack tip and notch.

use tipfield_results::text::exact;
use tipfield_results::{Axis, CaseResults, Chart, PowerLawFit, Quantity, Series, Singularity, Stroke, Table};

use super::selection::Selection;
use super::{legend, optional, point};
use crate::document::Page;
use crate::notation::label;
use crate::tables::Column::{ErrorBar, Number, Words};

/// The maximum number of tips and notches that get charts.
const MAX_CHARTED: usize = 2;
/// The number of runs whose stress and strain a chart draws.
const MAX_RUNS: usize = 3;

pub(super) fn table(page: &mut Page, results: &CaseResults) {
    let columns = [Words, Words, Number(3), Number(3), ErrorBar, Number(3), ErrorBar, Number(2), Number(2), Words];
    page.table(exponents(results), &columns);
}

pub(super) fn charts(page: &mut Page, results: &CaseResults) {
    let selection = Selection::new(results, results.finest(), MAX_RUNS);
    let Some(first) = selection.runs.first() else { return };
    let angle = || Axis::linear("θ from straight ahead (°)");
    for (index, singularity) in first.singularities.iter().enumerate().take(MAX_CHARTED) {
        let at = point(singularity.at);
        let series = |curve| by_run(results, &selection, index, curve);
        let distance = Axis::log(label(Quantity::FROM_TIP.key, &results.plan.presentation.units));
        page.chart(Chart::new(
            format!("Growth toward {at}"),
            "The RMS deviation of each field from its mean on an arc, relative to the outermost arc. The slope tends \
             to the singularity exponent.",
            [distance, Axis::log("relative deviation")],
            series(by_distance),
        ));
        page.chart(Chart::new(
            format!("Exponents by angle at {at}"),
            "The log-log slope of each norm along each ray. Higher-order terms show where the leading term is small.",
            [angle(), Axis::linear("exponent")],
            series(|singularity, power_law| pairs(&singularity.theta, &power_law.exponent_by_theta)),
        ));
        page.chart(Chart::new(
            format!("Norms by angle at {at}"),
            "Each norm is relative to its root mean square, on the innermost arcs.",
            [angle(), Axis::linear("relative norm")],
            series(|singularity, power_law| pairs(&singularity.theta, &power_law.share_by_theta)),
        ));
    }
}

fn pairs(x: &[f64], y: &[f64]) -> Vec<[f64; 2]> {
    x.iter().zip(y).map(|(x, y)| [*x, *y]).collect()
}

fn by_distance(singularity: &Singularity, power_law: &PowerLawFit) -> Vec<[f64; 2]> {
    let outermost = power_law.by_r.last().copied().unwrap_or(1.0);
    pairs(&singularity.r, &power_law.by_r).into_iter().map(|[r, deviation]| [r, deviation / outermost]).collect()
}

/// A stress curve and a strain curve at the singularity `index`, for each run that has them.
fn by_run(
    results: &CaseResults,
    selection: &Selection,
    index: usize,
    curve: fn(&Singularity, &PowerLawFit) -> Vec<[f64; 2]>,
) -> Vec<Series> {
    let mut series = Vec::new();
    for run in &selection.runs {
        let Some(singularity) = run.singularities.get(index) else { continue };
        for (field, power_law) in Singularity::FIELDS.into_iter().zip(singularity.power_laws()) {
            let swept = legend(results, run);
            let name = if swept.is_empty() { field.to_owned() } else { format!("{field}, {swept}") };
            let Some(power_law) = power_law else { continue };
            let line = Series::new(name, Stroke::Line, curve(singularity, power_law));
            series.push(Series { is_hidden: !selection.is_drawn(run), ..line });
        }
    }
    series
}

fn exponents(results: &CaseResults) -> Table {
    let mut rows = Vec::new();
    for (label, run) in results.labels() {
        for singularity in &run.singularities {
            let mut row = vec![label.clone(), point(singularity.at), exact(singularity.angle)];
            for power_law in singularity.power_laws() {
                row.push(optional(power_law.map(|power_law| power_law.exponent)));
                row.push(optional(power_law.map(|power_law| power_law.error_bar)));
            }
            row.extend([singularity.r.first(), singularity.r.last()].map(|radius| optional(radius.copied())));
            row.push(singularity.withheld.clone().unwrap_or_default());
            rows.push(row);
        }
    }
    let header = ["run", "at", "angle", "stress", "error bar", "strain", "error bar", "from r", "to r", "note"];
    let caption = "Between the two radii, the norm of each field varies as r to this power. Zero means a bounded \
                   field. The angle is the body's interior angle in degrees.";
    Table::new("Exponents of the singularities", caption, &header, rows)
}
