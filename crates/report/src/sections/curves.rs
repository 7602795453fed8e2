//! Curves along lines and arcs.

use tipfield_results::text::printable;
use tipfield_results::{Axis, CaseResults, Chart, Curve, Line, Measure, Quantity, Run, Series, Zeros};

use super::selection::Selection;
use super::zero_note;
use crate::document::Page;
use crate::figure::extent;
use crate::notation::{label, symbol, with_unit};

/// Curves overlap at a point if they differ by less than this fraction of the chart's height.
const OVERLAP_TOLERANCE: f64 = 0.03;
/// Curves are indistinguishable if they overlap at this fraction of their points or more.
const OVERLAPPING_FRACTION: f64 = 0.8;
/// A difference below this fraction of the values is round-off error.
const ROUND_OFF: f64 = 1e-6;
/// A curve is rough if its total variation is more than this multiple of its range.
const ROUGH: f64 = 8.0;

pub(super) fn add(page: &mut Page, results: &CaseResults) {
    let selection = Selection::finest(results);
    let Some(first) = selection.runs.first() else { return };
    let zeros = Vec::from_iter(selection.runs.iter().map(|run| Zeros::of(run)));
    let mut omitted = Vec::new();
    for (name, line) in &first.lines {
        for curve in &results.plan.presentation.curves {
            if zeros.iter().all(|zeros| zeros.has_curve(name, &curve.y)) {
                omitted.push(format!("{} along {}", symbol(&curve.y), printable(name)));
                continue;
            }
            let curve = Curve { x: abscissa(results, line, &curve.x).to_owned(), ..curve.clone() };
            with_difference(page, results, &selection.runs, chart(results, &selection, name, &curve));
        }
    }
    page.marked_paragraph(zero_note(&omitted));
}

/// The column for the x axis. On an arc, the angle replaces the arc length.
fn abscissa<'a>(results: &CaseResults, line: &Line, x: &'a str) -> &'a str {
    let angle = Quantity::ANGLE.key;
    let is_arc = line.contains_key(angle) && !results.runs.iter().any(|run| run.extrema.contains_key(angle));
    if is_arc && x == Quantity::ALONG_LINE.key { angle } else { x }
}

fn chart(results: &CaseResults, selection: &Selection, line: &str, Curve { x, y, log }: &Curve) -> Chart {
    let series = selection.series(|run| {
        let columns = run.lines.get(line)?;
        let mut points = Vec::new();
        for (x, y) in columns.get(x)?.iter().zip(columns.get(y)?) {
            let y = y.unwrap_or(f64::NAN);
            points.push([x.unwrap_or(f64::NAN), if *log { y.abs() } else { y }]);
        }
        Some(points)
    });

    let measure = |key: &str| Quantity::with_key(key).map(|quantity| quantity.measure);
    let as_drawn = |text: String| if *log { format!("|{text}|") } else { text };
    let is_scaled = measure(y) == Some(Measure::Intensity) && y.starts_with("sqrt");
    let name = as_drawn(if is_scaled { y.replace("sqrt_2pi_r_", "√(2πr) ") } else { y.clone() });
    let title = match measure(x) {
        Some(Measure::Position | Measure::Angle) => format!("{name} along {line}"),
        _ => format!("{name} against {x} along {line}"),
    };
    let caption =
        if is_scaled || x == Quantity::FROM_TIP.key { "r is the distance to the nearest crack tip." } else { "" };
    let units = &results.plan.presentation.units;
    let axes = [
        Axis::linear(label(x, units)),
        Axis { label: with_unit(&as_drawn(symbol(y)), y, units), log: *log, ..Axis::default() },
    ];
    Chart::new(title, caption, axes, series)
}

/// Adds a chart that has a series for each of `runs`. If the curves overlap, a chart of their differences follows.
pub(super) fn with_difference(page: &mut Page, results: &CaseResults, runs: &[&Run], chart: Chart) {
    let base = runs.iter().position(|run| run.linear).unwrap_or(0);
    let series = differences(&chart, base).filter(|_| chart.series.len() == runs.len());
    // A chart of the differences would magnify their noise.
    let difference = series.filter(|series| !series.iter().all(is_rough)).map(|series| {
        let name = if runs[base].linear { "the linear run" } else { "the first run" };
        let caption = format!(
            "The curves overlap, so the curve for {} is subtracted from each.",
            results.plan.label(runs[base].index)
        );
        let axes = [chart.x.clone(), Axis::linear(format!("Δ {}", chart.y.label))];
        Chart::new(format!("{}, less {name}", chart.title), caption, axes, series)
    });
    page.chart(chart);
    if let Some(difference) = difference {
        page.chart(difference);
    }
}

/// Whether a curve is zero, or goes up and down as noise does.
fn is_rough(series: &Series) -> bool {
    let values = Vec::from_iter(series.points.iter().flatten().map(|[_, y]| *y));
    let [low, high] = extent(values.iter().copied());
    let total_variation: f64 = values.array_windows().map(|[before, after]| (after - before).abs()).sum();
    values.iter().all(|value| *value == 0.0) || total_variation > ROUGH * (high - low)
}

/// Subtracts the series at index `base` from each series. Returns `None` unless the series have the same abscissae, and
/// differ by more than round-off error but too little to be seen.
fn differences(chart: &Chart, base: usize) -> Option<Vec<Series>> {
    let base = &chart.series.get(base)?.points;
    let mut all = Vec::new();
    let mut gaps = vec![0.0; base.len()];
    for series in &chart.series {
        let mut points = Vec::new();
        for ((sample, base_sample), gap) in series.points.iter().zip(base).zip(&mut gaps) {
            let point = match (sample, base_sample) {
                (Some([x, y]), Some([base_x, base_y])) if x == base_x => [*x, y - base_y],
                (Some(_), Some(_)) => return None,
                _ => [f64::NAN; 2],
            };
            *gap = point[1].abs().max(*gap);
            points.push(point);
        }
        all.push(Series { is_hidden: series.is_hidden, ..Series::new(&series.name, series.stroke, points) });
    }
    let [low, high] =
        extent(chart.series.iter().flat_map(|series| series.points.iter().flatten()).map(|point| point[1]));
    let overlapping = gaps.iter().filter(|gap| **gap < OVERLAP_TOLERANCE * (high - low)).count();
    let differ = gaps.iter().any(|gap| *gap > ROUND_OFF * low.abs().max(high.abs()));
    (differ && !chart.y.log && overlapping as f64 >= OVERLAPPING_FRACTION * gaps.len() as f64).then_some(all)
}

#[cfg(test)]
mod tests {
    use tipfield_results::Stroke;

    use super::*;

    #[test]
    fn only_overlapping_curves_get_a_chart_of_differences() {
        let of = |offset: f64| {
            let line = |offset| Series::new("", Stroke::Line, [0.0, 1.0, 2.0].map(|x| [x, 8.0 * x + offset]));
            differences(&Chart::new("", "", Default::default(), vec![line(offset), line(0.0)]), 1)
        };
        assert_eq!(of(0.125).unwrap()[0].points, [0.0, 1.0, 2.0].map(|x| Some([x, 0.125])));
        assert!(of(4.0).is_none() && of(1e-9).is_none());
    }
}
