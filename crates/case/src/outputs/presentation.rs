//! The `units:` and `report:` sections of a case file.

use indexmap::IndexMap;
use tipfield_formula::Formula;
use tipfield_input::{Diagnostic, Entry, Table, suggest};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{AXIS_NAMES, Pair};
use tipfield_results::{Curve, Cut, GrowthResults, History, Presentation, Quantity, column_of};

use super::charts::{self, Charts};
use super::quantities::AvailableQuantities;
use super::sampling::{Sampling, extent_help, polar_components, polar_fields};
use crate::Timeline;
use crate::loads::Loads;
use crate::sweep::{self, Sweep};

const KEYS: [&str; 12] = [
    "maps",
    "window",
    "cuts",
    "where",
    "curves",
    "trends",
    "charts",
    "history",
    "times",
    "quantities",
    "brief",
    "summary",
];
/// The maximum number of runs that one figure maps side by side.
const MAX_PANELS: usize = 5;
/// The fields that are mapped by default.
const DEFAULT_MAPS: [Quantity; 4] = [Quantity::T11, Quantity::T22, Quantity::T21, Quantity::ENERGY_DENSITY];
const DEFAULT_CURVES: [Quantity; 6] =
    [Quantity::UX, Quantity::UY, Quantity::T22, Quantity::T21, Quantity::SCALED_T22, Quantity::SCALED_T21];
const ANTI_PLANE_MAPS: [Quantity; 3] = [Quantity::T31, Quantity::T32, Quantity::ENERGY_DENSITY];
const ANTI_PLANE_CURVES: [Quantity; 4] = [Quantity::UZ, Quantity::T31, Quantity::T32, Quantity::SCALED_T32];
const SOLID_CURVES: [Quantity; 6] =
    [Quantity::UX, Quantity::UY, Quantity::UZ, Quantity::T22, Quantity::T21, Quantity::T32];
/// The maximum number of cutting planes of a solid that are mapped.
const MAX_CUTS: usize = 6;
const NEEDS_CENTRE: &str = "give the centre of the polar coordinates, as in `polar: [0, 0]`";
const DEFAULT_ARC_CURVES: [Quantity; 3] = Quantity::POLAR_STRESS;

pub(crate) struct ReportSettings {
    pub presentation: Presentation,
    /// The points of the sweep whose fields are mapped.
    pub mapped_points: Vec<usize>,
    pub formulas: Vec<Formula>,
}

pub(crate) fn read(
    case: &Table,
    context: charts::Context,
    mesh: &Mesh,
    loads: &Loads,
    sampling: &Sampling,
) -> Result<ReportSettings, Diagnostic> {
    let charts::Context { sweep, quantities, .. } = context;
    let fields = &quantities.fields;
    let mut presentation = Presentation { units: units(case, sweep, quantities)?, ..Presentation::default() };
    let report = case.optional("report", |entry| entry.table(&KEYS))?;
    let key = |name: &str| report.as_ref()?.get(name);
    presentation.maps = match key("maps") {
        Some(entry) => entry.each(|entry| mapped_field(entry, fields, sampling))?,
        None if loads.exact.is_some() => Vec::new(),
        None if case.get("growth").is_some() => {
            let stress = if quantities.hypothesis == Hypothesis::AntiPlane { Quantity::T32 } else { Quantity::T22 };
            quantities.scalars.fields.iter().cloned().chain([stress.key.to_owned()]).collect()
        }
        None => default_maps(quantities),
    };
    presentation.curves = match key("curves") {
        Some(entry) if sampling.lines.is_empty() => {
            return Err(entry.error("the case has no line along which to draw the curves").help("add `lines:`"));
        }
        Some(entry) => entry.each(|entry| curve(entry, quantities, sampling))?,
        None if quantities.hypothesis == Hypothesis::AntiPlane => {
            ANTI_PLANE_CURVES.map(|y| along_line(y.key.to_owned())).to_vec()
        }
        None => default_curves(sampling, if mesh.is_solid() { SOLID_CURVES } else { DEFAULT_CURVES }),
    };
    presentation.window = key("window").map(|entry| window(entry, mesh)).transpose()?;
    if let Some(entry) = key("cuts") {
        presentation.cuts = cuts(entry, mesh)?;
    }
    if let Some(entry) = key("trends") {
        presentation.trends = entry.each(|entry| quantities.read(entry))?;
    }
    presentation.time_name = sweep.timeline(0).and_then(|timeline| timeline.name.clone());
    if let Some(entry) = key("history").or(key("times")).filter(|_| sweep.timelines.is_none()) {
        return Err(entry.key_place().error("applies only to a case with `time`"));
    }
    if let Some(entry) = key("history") {
        presentation.history = entry.each(|entry| history_chart(entry, quantities))?;
    }
    if let Some(entry) = key("times") {
        presentation.times = map_times(entry, quantities)?;
    }
    let Charts { charts, formulas } = context.read(key("charts"))?;
    presentation.charts = charts;
    if let Some(entry) = key("quantities") {
        presentation.quantities = entry.each(|entry| quantities.read(entry))?;
        if presentation.quantities.is_empty() {
            return Err(entry.error("must list at least one quantity").help("omit the key to get the default tables"));
        }
    }
    if let Some(entry) = key("brief") {
        presentation.brief = entry.flag()?;
    }
    if let Some(entry) = key("summary") {
        presentation.summary = entry.flag()?;
    }
    let mut mapped_points = select_points(key("where"), sweep)?;
    // The same runs of an adaptive refinement get a chart of its course.
    if presentation.maps.is_empty() && case.get("accuracy").is_none() {
        mapped_points.clear();
    }
    Ok(ReportSettings { presentation, mapped_points, formulas })
}

fn default_maps(quantities: &AvailableQuantities) -> Vec<String> {
    let mechanical = if quantities.hypothesis == Hypothesis::AntiPlane { &ANTI_PLANE_MAPS[..] } else { &DEFAULT_MAPS };
    mechanical.iter().map(|field| field.key.to_owned()).chain(quantities.scalars.fields.iter().cloned()).collect()
}

fn units(
    case: &Table,
    sweep: &Sweep,
    quantities: &AvailableQuantities,
) -> Result<IndexMap<String, String>, Diagnostic> {
    let mut known = vec!["length", "stress"];
    known.extend(quantities.fields.iter().map(String::as_str));
    known.extend(sweep.names());
    let derived = Vec::from_iter(quantities.derived_names());
    known.extend(&derived);
    case.optional("units", |entry| entry.table(&known))?;
    let mut units = IndexMap::new();
    // An output or a parameter may reuse the key of a stress without being a stress, so it has no unit by default.
    let outputs = quantities.scalars.outputs.iter().map(String::as_str);
    for name in outputs.chain(sweep.names()).filter(|name| Quantity::is_overridable(name)) {
        units.insert(name.to_owned(), String::new());
    }
    for (name, unit) in case.named("units")? {
        if derived.contains(&name) {
            units.insert(format!("derived.{name}"), unit.text()?.to_owned());
        }
        // A derived quantity that is called like a built-in one does not change the unit of that.
        if !(derived.contains(&name) && Quantity::with_key(name).is_some()) {
            units.insert(name.to_owned(), unit.text()?.to_owned());
        }
    }
    if let (Some(_), Some(length)) = (case.get("growth"), units.get("length")) {
        let is_area = matches!(quantities.hypothesis, Hypothesis::Axisymmetric | Hypothesis::Solid);
        units.insert(GrowthResults::CRACK_MEASURE.to_owned(), format!("{length}{}", if is_area { "²" } else { "" }));
    }
    if let (Hypothesis::Axisymmetric | Hypothesis::Solid, Some(per_thickness)) =
        (quantities.hypothesis, Quantity::REACTION.unit(&units))
    {
        units.insert(Quantity::REACTION.key.to_owned(), format!("{per_thickness}²"));
        let moment =
            Quantity::MOMENT.unit(&units).map(|per_thickness| per_thickness.trim_end_matches('²').to_owned() + "³");
        units.extend(moment.map(|unit| (Quantity::MOMENT.key.to_owned(), unit)));
    }
    Ok(units)
}

fn one_of(entry: &Entry, known: &[String]) -> Result<String, Diagnostic> {
    let name = entry.text()?.to_owned();
    if !known.contains(&name) {
        return Err(entry.error(format!("`{name}` is not known")).help(suggest(&name, known)));
    }
    Ok(name)
}

fn mapped_field(entry: &Entry, fields: &[String], sampling: &Sampling) -> Result<String, Diagnostic> {
    let name = one_of(entry, &Vec::from_iter(fields.iter().cloned().chain(polar_fields())))?;
    if !fields.contains(&name) && sampling.polar.is_none() {
        return Err(entry.error(format!("`{name}` is a polar component")).help(NEEDS_CENTRE));
    }
    Ok(name)
}

/// Reads the window of the maps as `{from, to}`, which are opposite corners.
fn window(entry: &Entry, mesh: &Mesh) -> Result<[Pair; 2], Diagnostic> {
    if mesh.is_solid() {
        return Err(entry
            .key_place()
            .error("applies only to plane bodies")
            .help("the maps of a solid show whole cross-sections, on the planes under `cuts`"));
    }
    let table = entry.table(&["from", "to"])?;
    let corners = [table.required("from")?.pair(Entry::number)?, table.required("to")?.pair(Entry::number)?];
    let [low, high] = tipfield_mesh::geometry::bounds(corners);
    let [body_low, body_high] = mesh.bounds();
    if !(0..2).all(|i| low[i].max(body_low[i]) < high[i].min(body_high[i]) && (high[i] - low[i]).is_finite()) {
        return Err(entry.error("the window contains no part of the body").help(extent_help(mesh)));
    }
    Ok([low, high])
}

/// Reads a list of cutting planes, each of the form `{z: 0.25}`.
fn cuts(entry: &Entry, mesh: &Mesh) -> Result<Vec<Cut>, Diagnostic> {
    if !mesh.is_solid() {
        return Err(entry.key_place().error("applies only to solids, but this mesh is plane"));
    }
    let cut = |entry: &Entry| {
        let table = entry.table(&AXIS_NAMES)?;
        let (name, coordinate) = table.one_of(AXIS_NAMES)?;
        let axis = AXIS_NAMES.iter().position(|axis_name| *axis_name == name).unwrap_or_default();
        let [low, high] = mesh.bounds();
        match coordinate.number()? {
            level if (low[axis]..=high[axis]).contains(&level) => Ok(Cut { axis, level }),
            _ => Err(coordinate.error("the plane misses the body").help(extent_help(mesh))),
        }
    };
    match entry.each(cut)? {
        cuts if (1..=MAX_CUTS).contains(&cuts.len()) => Ok(cuts),
        _ => Err(entry.error(format!("must list 1 to {MAX_CUTS} planes"))),
    }
}

fn default_curves(sampling: &Sampling, cartesian: [Quantity; 6]) -> Vec<Curve> {
    let on_arcs = DEFAULT_ARC_CURVES.into_iter().filter(|_| sampling.has_arc() || sampling.polar.is_some());
    on_arcs.chain(cartesian).map(|y| along_line(y.key.to_owned())).collect()
}

fn along_line(y: String) -> Curve {
    Curve { x: Quantity::ALONG_LINE.key.to_owned(), y, log: false }
}

/// Reads a curve: the name of a column, or `{x, y, log}`.
fn curve(entry: &Entry, quantities: &AvailableQuantities, sampling: &Sampling) -> Result<Curve, Diagnostic> {
    let is_plane = quantities.hypothesis != Hypothesis::AntiPlane;
    let basic = if is_plane { &Quantity::LINE_COLUMNS[..] } else { &Quantity::ANTI_PLANE_COLUMNS };
    let mut columns = Vec::from_iter(basic.iter().map(|column| column.key.to_owned()));
    if quantities.hypothesis == Hypothesis::Solid {
        columns.extend([Quantity::Z, Quantity::UZ, Quantity::SCALED_T32].map(|column| column.key.to_owned()));
    }
    columns.extend(quantities.fields.iter().map(|field| column_of(field)));
    columns.extend(polar_components().filter(|_| is_plane && (sampling.has_arc() || sampling.polar.is_some())));
    columns.extend(sampling.has_arc().then(|| Quantity::ANGLE.key.to_owned()));
    if entry.is_text() {
        return Ok(along_line(one_of(entry, &columns)?));
    }
    let table = entry.table(&["x", "y", "log"])?;
    let mut curve = along_line(one_of(table.required("y")?, &columns)?);
    if let Some(x) = table.get("x") {
        curve.x = one_of(x, &columns)?;
    }
    if let Some(log) = table.get("log") {
        curve.log = log.flag()?;
    }
    Ok(curve)
}

/// Reads a chart of the history: a quantity against the time, or `{x, y}` for one quantity against another.
fn history_chart(entry: &Entry, quantities: &AvailableQuantities) -> Result<Curve, Diagnostic> {
    let column = |entry: &Entry| {
        let name = quantities.read(entry)?;
        quantities.resolve_column(&name).ok_or_else(|| entry.error(format!("the history has no column `{name}`")))
    };
    if entry.is_text() {
        return Ok(Curve { x: History::TIME.to_owned(), y: column(entry)?, log: false });
    }
    let table = entry.table(&["x", "y"])?;
    Ok(Curve { x: column(table.required("x")?)?, y: column(table.required("y")?)?, log: false })
}

fn map_times(entry: &Entry, quantities: &AvailableQuantities) -> Result<Vec<f64>, Diagnostic> {
    let end = quantities.timelines.iter().map(Timeline::end).fold(0.0, f64::max);
    let time = |entry: &Entry| match entry.number()? {
        time if (0.0..=end).contains(&time) => Ok(time),
        _ => Err(entry.error(format!("must lie in the history, from 0 to {end}"))),
    };
    match entry.each(time)? {
        times if (1..=MAX_PANELS).contains(&times.len()) => Ok(times),
        _ => Err(entry.error(format!("must list 1 to {MAX_PANELS} times"))),
    }
}

/// The sweep points whose fields are mapped: the points that `where` selects, or else the first, the middle and the
/// last.
fn select_points(choice: Option<&Entry>, sweep: &Sweep) -> Result<Vec<usize>, Diagnostic> {
    if let Some(entry) = choice {
        let chosen = sweep::select(entry, sweep)?;
        if chosen.len() > MAX_PANELS {
            return Err(entry.error(format!("must select 1 to {MAX_PANELS} runs to map, but selects {}", chosen.len())));
        }
        if !chosen.is_empty() {
            return Ok(chosen);
        }
    }
    let last = sweep.points.len() - 1;
    let mut default_points = vec![0, last / 2, last];
    default_points.dedup();
    Ok(default_points)
}
