//! Charts that overlay the curves of A and of B.

use indexmap::IndexSet;
use tipfield_results::{Axis, CaseResults, Chart, Curve, Key, Point, Quantity, Run, Series, Stroke};

use super::{ChangedQuantity, RunPair};

/// The maximum number of runs whose two curves are drawn in one chart.
const MAX_RUNS_PER_CHART: usize = 3;
const MAX_TREND_CHARTS: usize = 4;

/// The overlay charts of the runs that changed most. The plan of `a` selects the curves.
pub(super) fn charts(a: &CaseResults, pairs: &[RunPair], changed: &[ChangedQuantity]) -> Vec<Chart> {
    let finest_level = pairs.iter().map(|pair| pair.runs[0].level).max();
    let finest: Vec<&RunPair> = pairs.iter().filter(|pair| Some(pair.runs[0].level) == finest_level).collect();
    let most_changed: IndexSet<usize> = changed.iter().map(|changed| changed.pair.runs[0].index).collect();
    let mut shown: Vec<&RunPair> =
        finest.iter().copied().filter(|pair| most_changed.contains(&pair.runs[0].index)).collect();
    shown.sort_by_key(|pair| most_changed.get_index_of(&pair.runs[0].index));
    shown.truncate(MAX_RUNS_PER_CHART);
    let Some(first) = shown.first() else { return Vec::new() };

    let mut charts = Vec::new();
    for line in first.runs[0].lines.keys() {
        for Curve { x, y, .. } in &a.plan.presentation.curves {
            let series = overlay(a, &shown, |run| {
                let [xs, ys] = [x, y].map(|name| run.lines.get(line).and_then(|columns| columns.get(name)));
                Some(xs?.iter().zip(ys?).map(|(x, y)| [x, y].map(|value| value.unwrap_or(f64::NAN))).collect())
            });
            charts.push(Chart::new(
                format!("{y} against {x} along {line}"),
                "",
                [axis(a, x, x), axis(a, y, y)],
                series,
            ));
        }
    }
    let openings = overlay(a, &shown, |run| {
        let profile = &run.tips().first()?.profile;
        Some(profile.r.iter().zip(profile.main_jump()).map(|(r, opening)| [*r, *opening]).collect())
    });
    let length = |name| axis(a, name, Quantity::FROM_TIP.key);
    charts.push(Chart::new(
        "Crack opening at the first tip",
        "",
        [length("distance behind the tip"), length("opening")],
        openings,
    ));

    let main_estimates = a.main_estimates(first.runs[0]);
    let has_changed = |name: &&String| changed.iter().any(|changed| changed.quantity == **name);
    charts.extend(
        main_estimates.keys().filter(has_changed).take(MAX_TREND_CHARTS).filter_map(|name| trend(a, &finest, name)),
    );
    charts.retain(|chart| !chart.series.is_empty());
    charts
}

fn axis(a: &CaseResults, name: &str, quantity: &str) -> Axis {
    let units = &a.plan.presentation.units;
    let unit = units.get(quantity).cloned().or_else(|| Quantity::with_key(quantity)?.unit(units));
    Axis::linear(unit.filter(|unit| !unit.is_empty()).map_or(name.to_owned(), |unit| format!("{name} ({unit})")))
}

fn overlay(a: &CaseResults, pairs: &[&RunPair], curve: impl Fn(&Run) -> Option<Vec<Point>>) -> Vec<Series> {
    let mut series = Vec::new();
    for pair in pairs {
        let swept = a.plan.runs[pair.runs[0].index].sweep_label();
        for (folder, run) in ["A", "B"].into_iter().zip(pair.runs) {
            let name = if swept.is_empty() { folder.to_owned() } else { format!("{folder}, {swept}") };
            series.extend(curve(run).map(|points| Series::new(name, Stroke::Line, points)));
        }
    }
    series
}

/// A chart of a quantity against the swept parameter, if exactly one parameter is swept over several values.
fn trend(a: &CaseResults, pairs: &[&RunPair], quantity: &str) -> Option<Chart> {
    let sweep = |pair: &RunPair| &a.plan.runs[pair.runs[0].index].sweep;
    let (name, _) = sweep(pairs.get(1)?).first().filter(|_| sweep(pairs[0]).len() == 1)?;
    let mut series = Vec::new();
    for (index, folder) in ["A", "B"].into_iter().enumerate() {
        let point = |pair: &&RunPair| Some([*sweep(pair).get(name)?, *pair.runs[index].quantities().get(quantity)?]);
        series.push(Series::new(folder, Stroke::Line, pairs.iter().filter_map(point)));
    }
    let key = Key::parse(quantity).quantity();
    Some(Chart::new(quantity, "", [axis(a, name, name), axis(a, key, key)], series))
}
