//! Stress intensity factors K and the J-integral along the crack fronts of a solid.

use indexmap::IndexSet;
use tipfield_results::text::exact;
use tipfield_results::{Axis, CaseResults, Chart, Front, FrontPoint, Key, Quantity, Run, Series, Stroke, Table, Zeros};

use super::selection::Selection;
use super::{heading, legend, optional, point, row_heading};
use crate::document::Page;
use crate::notation::label;
use crate::tables::Column::{ErrorBar, Number, Words};
use crate::tables::{Cell, DIGITS, Grid, Power};

/// The maximum number of fronts that get charts.
const MAX_CHARTED: usize = 3;
/// A mode whose K stays below this fraction of the largest K gets no chart.
const NEGLIGIBLE: f64 = 2e-3;

pub(super) fn charts(page: &mut Page, results: &CaseResults) {
    let selection = Selection::finest(results);
    let count = selection.drawn().map(|run| run.fronts().len()).max().unwrap_or(0);
    for index in 0..count.min(MAX_CHARTED) {
        let fronts: Vec<(&Run, &Front)> =
            selection.drawn().filter_map(|run| Some((run, run.fronts().get(index)?))).collect();
        let trusted = || fronts.iter().flat_map(|(_, front)| &front.points).filter(|point| point.trusted);
        let magnitude = |component: usize| {
            trusted().filter_map(|point| point.values()[component]).fold(0.0, |largest, value| value.abs().max(largest))
        };
        let largest = (0..3).map(magnitude).fold(0.0, f64::max);
        for (component, quantity) in Quantity::AT_TIP.into_iter().enumerate() {
            if quantity == Quantity::J || magnitude(component) >= NEGLIGIBLE * largest {
                let name = if count == 1 { "the front".to_owned() } else { format!("front {}", index + 1) };
                let series = selection.series(|run| Some(trusted_curve(run.fronts().get(index)?, component)));
                page.chart(chart(results, series, &fronts, index, component, &name));
            }
        }
    }
}

/// The trusted values of one quantity along a front. `component` is an index into [`Quantity::AT_TIP`].
fn trusted_curve(front: &Front, component: usize) -> Vec<[f64; 2]> {
    let mut points = Vec::new();
    for (k, point) in front.points.iter().enumerate() {
        // A line breaks where the front has no points.
        if k > 0 && point.s - front.points[k - 1].s > 1.01 * (point.ds + front.points[k - 1].ds) {
            points.push([f64::NAN; 2]);
        }
        points.push([point.s, point.values()[component].filter(|_| point.trusted).unwrap_or(f64::NAN)]);
    }
    points
}

/// The chart of one quantity along the front `index`: the `series` of the runs, with the errors and the unreliable
/// points of the `fronts` that are drawn.
fn chart(
    results: &CaseResults,
    mut series: Vec<Series>,
    fronts: &[(&Run, &Front)],
    index: usize,
    component: usize,
    name: &str,
) -> Chart {
    let key = Quantity::AT_TIP[component].key;
    let at = |point: &FrontPoint, is_shown: bool| {
        [point.s, point.values()[component].filter(|_| is_shown).unwrap_or(f64::NAN)]
    };
    let mut unreliable = Vec::new();
    let mut between_walls = Vec::new();
    for (run, front) in fronts {
        unreliable.extend(front.points.iter().filter(|point| !point.trusted).map(|point| at(point, true)));
        if let Some(&level) = run.between_walls.get(&format!("fronts.{index}.{key}.mean")) {
            between_walls.extend([[0.0, level], [front.length, level], [f64::NAN; 2]]);
        }
    }
    if let [(_, front)] = fronts {
        let edge = |sign: f64| {
            let at_edge = move |point: &FrontPoint| {
                let [s, value] = at(point, point.trusted);
                [s, value + sign * point.estimates.get(key).copied().unwrap_or(f64::NAN)]
            };
            front.points.iter().map(at_edge).chain([[f64::NAN; 2]])
        };
        let band = Series::new("estimated error", Stroke::Guide, edge(1.0).chain(edge(-1.0)));
        series.extend(band.points.iter().any(Option::is_some).then_some(band));
    }
    series.extend((!unreliable.is_empty()).then(|| Series::new("unreliable", Stroke::Markers, unreliable)));
    series
        .extend((!between_walls.is_empty()).then(|| Series::new("between smooth walls", Stroke::Guide, between_walls)));
    let start = fronts.iter().find_map(|(_, front)| front.points.first());
    let mut caption = start.map_or(String::new(), |start| format!("The first point lies at {}.", point(start.at)));
    if fronts.iter().any(|(_, front)| front.apparent) {
        caption += " Where the law is nonlinear, the values are apparent: they depend on the integration domain.";
    }
    if fronts.len() > 1 && fronts.iter().any(|(run, _)| !run.between_walls.is_empty()) {
        caption += " Each run has a grey line, whose value is in the table “Beside plane strain”.";
    }
    let along = Axis::linear(heading(results, "distance along the front", Quantity::ALONG_LINE.key));
    Chart::new(
        format!("{key} along {name}"),
        caption,
        [along, Axis::linear(label(key, &results.plan.presentation.units))],
        series,
    )
}

pub(super) fn table(page: &mut Page, results: &CaseResults) {
    let mut rows = Vec::new();
    for run in results.finest() {
        for (index, front) in run.fronts().iter().enumerate() {
            for front_point in &front.points {
                let mut row = vec![
                    results.plan.label(run.index),
                    (index + 1).to_string(),
                    point(front_point.at),
                    exact(front_point.s),
                ];
                for (quantity, value) in Quantity::AT_TIP.into_iter().zip(front_point.values()) {
                    row.extend([value, front_point.estimates.get(quantity.key).copied()].map(optional));
                }
                row.push(front_point.doubt.clone().unwrap_or_default());
                rows.push(row);
            }
        }
    }
    let mut header = vec!["run".to_owned(), "front".to_owned(), "point".to_owned()];
    header.push(heading(results, Quantity::ALONG_LINE.key, Quantity::ALONG_LINE.key));
    for Quantity { key, .. } in Quantity::AT_TIP {
        header.extend([heading(results, key, key), "estimated error".to_owned()]);
    }
    header.push("why it is unreliable".to_owned());
    let columns = [&[Words; 3][..], &[Number(DIGITS)], &[Number(DIGITS), ErrorBar].repeat(4), &[Words]].concat();
    let caption = "The stress intensity factors and the J-integral on the finest mesh, averaged over the integration \
                   domains around the front, with their estimated errors.";
    page.table(Table::new("K and J along the fronts", caption, &header, rows), &columns);
}

/// Adds a table that compares the main results with those of the same solid between frictionless walls.
pub(super) fn plane_strain_comparison(page: &mut Page, results: &CaseResults) {
    let chosen = &results.plan.presentation.quantities;
    let is_shown = |name: &String| match Key::parse(name) {
        _ if !chosen.is_empty() => chosen.contains(name),
        Key::Front { quantity, summary, .. } => {
            ["K_I", "J"].contains(&quantity) && ["middle", "mean"].contains(&summary)
        }
        Key::Extreme { reading: None, field, end } => {
            [Quantity::T22.key, Quantity::T33.key].contains(&field) && end == "max"
        }
        Key::Probe { field, .. } => [Quantity::UX.key, Quantity::UY.key].contains(&field),
        _ => false,
    };
    let runs = results.finest();
    let names: IndexSet<&String> =
        runs.iter().flat_map(|run| run.between_walls.keys()).filter(|name| is_shown(name)).collect();
    let mut rows = Vec::new();
    let mut cells = Vec::new();
    for name in names {
        for run in &runs {
            let (Some(&free), Some(&constrained)) = (run.quantities().get(name), run.between_walls.get(name)) else {
                continue;
            };
            let ratio = Some(free / constrained).filter(|ratio| ratio.is_finite());
            let label = results.plan.label(run.index);
            rows.push(vec![name.clone(), label, exact(free), exact(constrained), optional(ratio)]);
            if !Zeros::of(run).has_values(name, [free, constrained]) {
                let power = Power::of([free, constrained]);
                cells.push(vec![
                    row_heading(results, name, power),
                    Cell::text(legend(results, run)),
                    power.number(free, DIGITS),
                    power.number(constrained, DIGITS),
                    ratio.map_or(Cell::empty(), |ratio| Power::Individual.number(ratio, DIGITS)),
                ]);
            }
        }
    }
    let caption =
        "Smooth walls constrain uz on the back and front faces. This gives plane strain if nothing varies along z.";
    let header = ["quantity", "run", "as stated", "between smooth walls", "ratio"];
    let grid = Grid::new(header.map(String::from).to_vec(), cells);
    page.table_as(Table::new("Beside plane strain", caption, &header, rows), grid);
}
