//! The drawing of the specimen, maps of the fields, and trends over a sweep or a refinement.

use indexmap::IndexMap;
use tipfield_results::text::rounded;
use tipfield_results::{Axis, Bound, CaseResults, Chart, MapsAtTime, Run, Series, Stroke, Target, View, Zeros};

use super::selection::thinned;
use super::{legend, symbol, zero_note};
use crate::document::Page;
use crate::figure::{Drawing, FieldMap, Figure, Panel, SolidDrawing};
use crate::notation::{self, label, with_symbols, with_unit};

/// The maximum number of runs that one figure maps side by side.
const MAX_PANELS: usize = 5;

pub(super) fn specimen<'a>(page: &mut Page<'a>, results: &'a CaseResults) {
    // Of another code's meshes the finest is drawn, and the others are not its refinements.
    let levels = if results.plan.is_from_other_code { 1 } else { results.plan.levels() };
    if let Some((run, perspective)) = results.runs.iter().rev().find_map(|run| Some((run, run.perspective.as_ref()?))) {
        return page.figure(Figure::Solid(SolidDrawing {
            perspective,
            set_up: &results.plan.set_up,
            levels,
            run: legend(results, run),
        }));
    }
    let Some((run, specimen)) = results.runs.iter().rev().find_map(|run| Some((run, run.specimen.as_ref()?))) else {
        return;
    };
    let units = &results.plan.presentation.units;
    page.figure(Figure::Specimen(Drawing { specimen, units, levels, run: legend(results, run) }));
}

pub(super) fn maps<'a>(page: &mut Page<'a>, results: &'a CaseResults, is_smooth: bool) {
    let mapped = results.runs.iter().filter(|run| run.all_maps().next().is_some());
    let zeros = Vec::from_iter(mapped.map(Zeros::of));
    let mut omitted = Vec::new();
    for field in &results.plan.presentation.maps {
        if !zeros.is_empty() && zeros.iter().all(|zeros| zeros.has_field(field)) {
            omitted.push(notation::symbol(field));
        } else {
            map(page, results, field, is_smooth);
        }
    }
    page.marked_paragraph(zero_note(&omitted));
}

/// Adds the map of one field, or in a solid one for each cutting plane.
pub(super) fn map<'a>(page: &mut Page<'a>, results: &'a CaseResults, field: &'a str, is_smooth: bool) {
    let presentation = &results.plan.presentation;
    let planes = results.runs.iter().map(|run| run.all_maps().count()).max().unwrap_or(0);
    for plane in 0..planes {
        let has_field =
            |view: &View| if is_smooth { view.smooth.contains_key(field) } else { view.fields.contains_key(field) };
        let panel = |run: &'a Run| {
            let maps = run.all_maps().nth(plane).filter(|maps| maps.views.first().is_some_and(has_field))?;
            Some(Panel { title: legend(results, run), maps, extremes: run.extrema.get(field).copied() })
        };
        let panels = results.runs.iter().filter_map(panel).take(MAX_PANELS).collect();
        let is_singular = results.runs.iter().any(|run| !run.singularities.is_empty());
        page.figure(Figure::Map(FieldMap { field, units: &presentation.units, is_smooth, is_singular, panels }));
    }
}

/// Adds the map of each field at the chosen times, for each mapped run.
pub(super) fn maps_over_time<'a>(page: &mut Page<'a>, results: &'a CaseResults) {
    let presentation = &results.plan.presentation;
    for field in &presentation.maps {
        for run in results.runs.iter().filter(|run| !Zeros::of(run).has_field_at_all_times(field)) {
            for plane in 0..run.maps_over_time.first().map_or(0, |first| first.maps.len()) {
                let panel = |at_time: &'a MapsAtTime| {
                    let maps = at_time.maps.get(plane).filter(|maps| maps.views[0].smooth.contains_key(field))?;
                    let mut values = results.plan.runs.get(run.index)?.sweep.clone();
                    values
                        .insert(presentation.time_name.clone().unwrap_or("time".to_owned()), rounded(at_time.time, 4));
                    Some(Panel { title: notation::sweep(&values), maps, extremes: at_time.extrema.get(field).copied() })
                };
                let panels = run.maps_over_time.iter().filter_map(panel).collect();
                let is_singular = !run.singularities.is_empty();
                let units = &presentation.units;
                page.figure(Figure::Map(FieldMap { field, units, is_smooth: true, is_singular, panels }));
            }
        }
    }
}

pub(super) fn trends(page: &mut Page, results: &CaseResults) {
    for quantity in &results.plan.presentation.trends {
        page.chart(trend(results, quantity));
    }
}

/// A chart of a quantity against the number of unknowns or, with one level, against the last swept parameter.
fn trend(results: &CaseResults, quantity: &str) -> Chart {
    let plan = &results.plan;
    let units = &plan.presentation.units;
    let mut x = Axis::log("unknowns");
    let mut curves = IndexMap::<String, Vec<[f64; 2]>>::new();
    for run in &results.runs {
        let Some(planned) = plan.runs.get(run.index) else { continue };
        let mut others = planned.sweep.clone();
        let mut position = run.dofs as f64;
        if plan.levels() == 1
            && let Some((name, value)) = others.pop()
        {
            x = Axis::linear(label(&name, units));
            position = value;
        }
        let value = run.quantities_and_counts().get(quantity).copied().unwrap_or(f64::NAN);
        let value = if Zeros::of(run).has_values(quantity, [value]) { 0.0 } else { value };
        curves.entry(notation::sweep(&others)).or_default().push([position, value]);
    }
    let mut series =
        thinned(curves.into_iter().map(|(name, points)| Series::new(name, Stroke::Line, points)).collect());
    if let [only] = series.as_slice() {
        let mut targets = plan.targets.iter().filter(|target| target.quantity == quantity);
        let guide = targets.find_map(|target| guide(target, only));
        series.extend(guide);
    }
    Chart::new(quantity, "", [x, Axis::linear(with_unit(&symbol(results, quantity), quantity, units))], series)
}

/// A horizontal line at the upper or lower bound that `target` sets for the series.
fn guide(target: &Target, series: &Series) -> Option<Series> {
    let (Bound::Below { below: bound } | Bound::Above { above: bound }) = target.bound else { return None };
    Some(Series::new(
        with_symbols(&target.source),
        Stroke::Guide,
        series.points.iter().flatten().map(|[x, _]| [*x, bound]),
    ))
}
