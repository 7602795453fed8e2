//! The numbers, notes, table and charts that describe the load paths.

use indexmap::IndexMap;
use tipfield_laws::{LawError, Material, XY};
use tipfield_results::text::number;
use tipfield_results::{Axis, Chart, Series, Stroke, Table};

use super::LawStudy;
use super::limits::{EllipticityTest, LimitKind, TracedPath, follow};
use super::paths::{LOADINGS, LoadPath, PathPoint};

/// A curve is drawn up to this multiple of the law's strain scale.
const MAX_DRAWN_STRAIN: f64 = 80.0;
/// A curve is drawn while its secant modulus is at most this multiple of the secant modulus at the strain scale.
const MAX_DRAWN_STIFFENING: f64 = 5.0;

pub(super) fn study_paths(
    study: &mut LawStudy,
    material: &Material,
    scale: f64,
    is_continuous: bool,
) -> Result<(), LawError> {
    let ellipticity = EllipticityTest::new()?;
    let mut rows = Vec::new();
    for loading in &LOADINGS {
        let mut series = Vec::new();
        let mut markers: IndexMap<LimitKind, Vec<[f64; 2]>> = IndexMap::new();
        for path in loading.paths(material) {
            let traced = follow(&path, scale, &ellipticity);
            rows.extend(record(study, &path, &traced, is_continuous));
            let drawn = drawn(&traced.points, scale);
            for limit in &traced.limits {
                if limit.load.is_finite() && drawn.last().is_some_and(|end| limit.strain <= end.strain) {
                    markers.entry(limit.kind).or_default().push([path.sign * limit.strain, path.sign * limit.load]);
                }
            }
            let curve = drawn.iter().map(|point| [path.sign * point.strain, path.sign * point.load]);
            series.push(Series::new(path.name, Stroke::Line, curve));
        }
        series.extend(markers.into_iter().map(|(kind, points)| Series::new(kind.name(), Stroke::Markers, points)));
        let component = if loading.component() == XY { "₂₁" } else { "₁₁" };
        let axes = [Axis::linear(format!("ε{component}")), Axis::linear(format!("T{component}"))];
        study.findings.charts.push(Chart::new(loading.title, "", axes, series));
    }
    let caption = "The strain increases along each path, and the stresses of the free components stay zero.";
    let header = ["path", "limit", "strain", "stress"];
    study.findings.tables.push(Table::new("Limits along load paths", caption, &header, rows));
    Ok(())
}

/// Adds a path's facts and notes, and returns its rows of the table.
fn record(study: &mut LawStudy, path: &LoadPath, traced: &TracedPath, is_continuous: bool) -> Vec<Vec<String>> {
    let show = |size: f64| if size.is_finite() { number(path.sign * size, 6) } else { "unbounded".to_owned() };
    let mut rows = Vec::new();
    for limit in &traced.limits {
        let kind = limit.kind.name();
        let key = format!("{}.{kind}", path.name).replace([' ', '-'], "_");
        study.fact(format!("{key}.strain"), path.sign * limit.strain);
        study.fact(format!("{key}.stress"), path.sign * limit.load);
        study.note(format!("In {}: {kind} at strain {}, stress {}.", path.name, show(limit.strain), show(limit.load)));
        rows.push(vec![path.name.to_owned(), kind.to_owned(), show(limit.strain), show(limit.load)]);
    }
    let last_strain = number(path.sign * traced.points.last().map_or(0.0, |last| last.strain), 3);
    let outcome = if traced.has_failed {
        format!("the path cannot be followed beyond strain {last_strain}")
    } else if !traced.limits.is_empty() {
        return rows;
    } else if is_continuous {
        format!("no limit is reached up to strain {last_strain}")
    } else {
        "a limit may lie at a jump in stress".to_owned()
    };
    study.note(format!("In {}: {outcome}.", path.name));
    rows.push(vec![path.name.to_owned(), outcome, String::new(), String::new()]);
    rows
}

/// The part of a path that shows its shape. It stops before very large strains and before a pole.
fn drawn(points: &[PathPoint], scale: f64) -> &[PathPoint] {
    let secant = |point: &PathPoint| point.load.abs() / point.strain;
    let Some(reference) = points.iter().rfind(|point| point.strain <= scale).map(secant) else { return &[] };
    let is_drawn = |point: &&PathPoint| {
        point.strain <= scale
            || (point.strain <= MAX_DRAWN_STRAIN * scale && secant(point) <= MAX_DRAWN_STIFFENING * reference)
    };
    &points[..points.iter().take_while(is_drawn).count()]
}
