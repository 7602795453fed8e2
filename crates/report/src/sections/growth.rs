//! The figures of growing cracks: force against displacement, the energies, and the damage over time.

use tipfield_results::text::rounded;
use tipfield_results::{Axis, CaseResults, Chart, Energies, Frame, GrowthResults, History, Key, Run, Series, Stroke};

use super::selection::{MAX_SERIES, Selection};
use super::{heading, legend, symbol};
use crate::document::Page;
use crate::figure::{FieldMap, Figure, Panel};
use crate::notation;

/// The number of steps whose damage is shown side by side, unless the case chooses its times.
const PANELS: usize = 4;

/// The runs on the finest mesh that have a history of growth. A run that failed has one too.
fn shown_runs(results: &CaseResults) -> Vec<&Run> {
    let is_shown = |run: &&Run| run.level + 1 == results.plan.levels() && run.history.steps() > 1;
    results.runs.iter().filter(|_| results.plan.has_growth()).filter(is_shown).collect()
}

pub(super) fn force_against_displacement(page: &mut Page, results: &CaseResults) {
    let selection = Selection::new(results, shown_runs(results), MAX_SERIES);
    let Some([x, y]) = selection.runs.first().and_then(|run| driven_boundary(&run.history)) else { return };
    let mut series = selection.series(|run| run.history.points(&x, &y));
    series.iter_mut().filter(|series| series.name.is_empty()).for_each(|series| series.name = "computed".to_owned());
    series.extend(jumps(&selection.runs, &x, &y));
    let axes = [&x, &y].map(|column| Axis::linear(heading(results, &symbol(results, column), column)));
    let caption = "The force is the reaction on the boundary whose displacement does the most work.";
    page.chart(Chart::new("Force against displacement", caption, axes, series));
}

/// The columns of the displacement and the reaction that have the largest product, if a support does any work.
fn driven_boundary(history: &History) -> Option<[String; 2]> {
    let columns = |name: &String| match Key::parse(name) {
        Key::Reaction { boundary, axis } => Some([format!("displacements.{boundary}.{axis}"), name.clone()]),
        _ => None,
    };
    let largest = |column: &String| history.values(column).map(f64::abs).fold(0.0, f64::max);
    let work = |columns: &[String; 2]| columns.iter().map(largest).product::<f64>();
    history
        .0
        .keys()
        .filter_map(columns)
        .filter(|columns| work(columns) > 0.0)
        .max_by(|a, b| work(a).total_cmp(&work(b)))
}

/// A marker at the end of each step in which a crack jumped.
fn jumps(runs: &[&Run], x: &str, y: &str) -> Option<Series> {
    let mut points = Vec::new();
    for run in runs {
        let steps = run.history.points(x, y)?.into_iter().zip(run.history.values(GrowthResults::JUMP));
        points.extend(steps.filter(|(_, jump)| *jump > 0.0).map(|(point, _)| point));
    }
    (!points.is_empty()).then(|| Series::new("after a jump", Stroke::Markers, points))
}

/// Adds the chart of the energies of each run that has maps.
pub(super) fn energies(page: &mut Page, results: &CaseResults) {
    let runs = shown_runs(results);
    for run in runs.iter().filter(|run| !run.frames.is_empty() || runs.len() == 1) {
        let of_column = |column: &str| {
            let points = run.history.points(History::TIME, column)?;
            Some(Series::new(symbol(results, column), Stroke::Line, points))
        };
        let [work, stored, fracture, _] = Energies::KEYS;
        let has_balance = run.history.values(stored).count() == run.history.steps();
        let columns = Energies::KEYS.into_iter().filter(|column| has_balance || [work, fracture].contains(column));
        let mut series = Vec::from_iter(columns.filter_map(of_column));
        series.extend(jumps(&[run], History::TIME, fracture));
        let caption = match has_balance {
            true => "The lost energy is the work that is neither stored nor spent on new cracks.",
            false => "The law or the problem has no stored energy, so there is no balance.",
        };
        let axes = [heading(results, &symbol(results, History::TIME), History::TIME), heading(results, "energy", work)];
        page.chart(Chart::new(with_run("Energies", results, run), caption, axes.map(Axis::linear), series));
    }
}

fn with_run(title: &str, results: &CaseResults, run: &Run) -> String {
    let label = results.plan.runs.get(run.index).map(|planned| planned.sweep_label()).unwrap_or_default();
    if label.is_empty() { title.to_owned() } else { format!("{title} at {label}") }
}

/// Adds the damage at some steps and its animation, for each run that has maps.
pub(super) fn damage_over_time<'a>(page: &mut Page<'a>, results: &'a CaseResults) {
    let presentation = &results.plan.presentation;
    let mut animations = Vec::new();
    for run in results.runs.iter().filter(|run| run.frames.len() > 1) {
        let map = |frames: Vec<&'a Frame>| {
            let panel = |frame: &'a Frame| {
                let time = [(presentation.time_name.clone().unwrap_or("time".to_owned()), rounded(frame.time, 4))];
                let title = [legend(results, run), notation::sweep(&time.into())].join(", ");
                Panel { title: title.trim_start_matches(", ").to_owned(), maps: &frame.maps, extremes: None }
            };
            let panels = frames.into_iter().map(panel).collect();
            FieldMap {
                field: GrowthResults::DAMAGE,
                units: &presentation.units,
                is_smooth: true,
                is_singular: false,
                panels,
            }
        };
        if presentation.times.is_empty() && !presentation.brief {
            let mut frames = Vec::from_iter(&run.frames);
            Frame::thin_out(&mut frames, PANELS + 1);
            page.figure(Figure::Map(map(frames.split_off(frames.len().saturating_sub(PANELS)))));
        }
        animations.push(Figure::Animation(map(run.frames.iter().collect())));
    }
    animations.into_iter().for_each(|animation| page.figure(animation));
}
