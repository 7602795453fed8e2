//! `units:` and `report:`

use indexmap::IndexMap;
use tipfield_input::{Diagnostic, Entry, Table, suggest};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{AXIS_NAMES, Pair};
use tipfield_results::{Curve, Cut, Presentation, Quantity, column_of};

use super::expect::Quantities;
use super::sampling::{Sampling, extent, polar_components, polar_fields};
use crate::loads::Loads;
use crate::sweep::{self, Sweep};

/// The most runs that one figure maps side by side.
const PANELS: usize = 5;
/// What is drawn unless the case says otherwise.
const USUAL_MAPS: [Quantity; 4] = [Quantity::T11, Quantity::T22, Quantity::T21, Quantity::ENERGY_DENSITY];
const USUAL_CURVES: [Quantity; 6] =
    [Quantity::UX, Quantity::UY, Quantity::T22, Quantity::T21, Quantity::SCALED_T22, Quantity::SCALED_T21];
const ANTI_PLANE_MAPS: [Quantity; 3] = [Quantity::T31, Quantity::T32, Quantity::ENERGY_DENSITY];
const ANTI_PLANE_CURVES: [Quantity; 4] = [Quantity::UZ, Quantity::T31, Quantity::T32, Quantity::SCALED_T32];
const SOLID_CURVES: [Quantity; 6] =
    [Quantity::UX, Quantity::UY, Quantity::UZ, Quantity::T22, Quantity::T21, Quantity::T32];
/// The most planes of a solid that are mapped.
const CUTS: usize = 6;
const NEEDS_CENTRE: &str = "give its centre, as in `polar: [0, 0]`";
const USUAL_ON_ARCS: [Quantity; 3] = Quantity::POLAR_STRESS;

pub(crate) struct Shown {
    pub presentation: Presentation,
    /// The points of the sweep whose fields are mapped.
    pub mapped: Vec<usize>,
}

pub(crate) fn read(
    case: &Table,
    sweep: &Sweep,
    mesh: &Mesh,
    quantities: &Quantities,
    loads: &Loads,
    sampling: &Sampling,
) -> Result<Shown, Diagnostic> {
    let fields = &quantities.fields;
    let mut presentation = Presentation { units: units(case, sweep, quantities)?, ..Presentation::default() };
    let report = case.optional("report", |entry| {
        entry.table(&["maps", "window", "cuts", "where", "curves", "trends", "brief", "summary"])
    })?;
    let key = |name: &str| report.as_ref()?.get(name);
    presentation.maps = match key("maps") {
        Some(entry) => entry.each(|entry| mapped_field(entry, fields, sampling))?,
        None if loads.exact.is_some() => Vec::new(),
        None => usual_maps(quantities),
    };
    presentation.curves = match key("curves") {
        Some(entry) if sampling.lines.is_empty() => {
            return Err(entry.error("the case has no line to draw them along").help("add `lines:`"));
        }
        Some(entry) => entry.each(|entry| curve(entry, quantities, sampling))?,
        None if quantities.hypothesis == Hypothesis::AntiPlane => {
            ANTI_PLANE_CURVES.map(|y| along_line(y.key.to_owned())).to_vec()
        }
        None => usual_curves(sampling, if mesh.is_solid() { SOLID_CURVES } else { USUAL_CURVES }),
    };
    presentation.window = key("window").map(|entry| window(entry, mesh)).transpose()?;
    if let Some(entry) = key("cuts") {
        presentation.cuts = cuts(entry, mesh)?;
    }
    if let Some(entry) = key("trends") {
        presentation.trends = entry.each(|entry| quantities.read(entry))?;
    }
    if let Some(entry) = key("brief") {
        presentation.brief = entry.flag()?;
    }
    if let Some(entry) = key("summary") {
        presentation.summary = entry.flag()?;
    }
    let mut mapped = mapped_points(key("where"), sweep)?;
    if presentation.maps.is_empty() {
        mapped.clear();
    }
    Ok(Shown { presentation, mapped })
}

fn usual_maps(quantities: &Quantities) -> Vec<String> {
    let of_solid = if quantities.hypothesis == Hypothesis::AntiPlane { &ANTI_PLANE_MAPS[..] } else { &USUAL_MAPS };
    of_solid.iter().map(|field| field.key.to_owned()).chain(quantities.scalars.fields.iter().cloned()).collect()
}

fn units(case: &Table, sweep: &Sweep, quantities: &Quantities) -> Result<IndexMap<String, String>, Diagnostic> {
    let mut known = vec!["length", "stress"];
    known.extend(quantities.fields.iter().map(String::as_str));
    known.extend(sweep.names());
    case.optional("units", |entry| entry.table(&known))?;
    let mut units = IndexMap::new();
    // What has taken the key of a stress need not be one.
    let outputs = quantities.scalars.outputs.iter().map(String::as_str);
    for name in outputs.chain(sweep.names()).filter(|name| Quantity::yields_its_key(name)) {
        units.insert(name.to_owned(), String::new());
    }
    for (name, unit) in case.named("units")? {
        units.insert(name.to_owned(), unit.text()?.to_owned());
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

/// `{from, to}`, which are opposite corners.
fn window(entry: &Entry, mesh: &Mesh) -> Result<[Pair; 2], Diagnostic> {
    if mesh.is_solid() {
        return Err(entry
            .key_place()
            .error("is for plane bodies")
            .help("a solid is mapped whole, on the planes under `cuts`"));
    }
    let table = entry.table(&["from", "to"])?;
    let corners = [table.required("from")?.pair(Entry::number)?, table.required("to")?.pair(Entry::number)?];
    let [low, high] = tipfield_mesh::geometry::bounds(corners);
    let [body_low, body_high] = mesh.bounds();
    if !(0..2).all(|i| low[i].max(body_low[i]) < high[i].min(body_high[i]) && (high[i] - low[i]).is_finite()) {
        return Err(entry.error("the window holds no part of the body").help(extent(mesh)));
    }
    Ok([low, high])
}

/// A list of planes, each such as `{z: 0.25}`.
fn cuts(entry: &Entry, mesh: &Mesh) -> Result<Vec<Cut>, Diagnostic> {
    if !mesh.is_solid() {
        return Err(entry.key_place().error("is for solids, and this mesh is plane"));
    }
    let cut = |entry: &Entry| {
        let table = entry.table(&AXIS_NAMES)?;
        let (name, stated) = table.one_of(AXIS_NAMES)?;
        let axis = AXIS_NAMES.iter().position(|own| *own == name).unwrap_or_default();
        let [low, high] = mesh.bounds();
        match stated.number()? {
            level if (low[axis]..=high[axis]).contains(&level) => Ok(Cut { axis, level }),
            _ => Err(stated.error("the plane misses the body").help(extent(mesh))),
        }
    };
    match entry.each(cut)? {
        cuts if (1..=CUTS).contains(&cuts.len()) => Ok(cuts),
        _ => Err(entry.error(format!("must list 1 to {CUTS} planes"))),
    }
}

fn usual_curves(sampling: &Sampling, of_body: [Quantity; 6]) -> Vec<Curve> {
    let on_arcs = USUAL_ON_ARCS.into_iter().filter(|_| sampling.has_arc() || sampling.polar.is_some());
    on_arcs.chain(of_body).map(|y| along_line(y.key.to_owned())).collect()
}

fn along_line(y: String) -> Curve {
    Curve { x: Quantity::ALONG_LINE.key.to_owned(), y, log: false }
}

/// A column, or `{x, y, log}`.
fn curve(entry: &Entry, quantities: &Quantities, sampling: &Sampling) -> Result<Curve, Diagnostic> {
    let is_plane = quantities.hypothesis != Hypothesis::AntiPlane;
    let own = if is_plane { &Quantity::LINE_COLUMNS[..] } else { &Quantity::ANTI_PLANE_COLUMNS };
    let mut columns = Vec::from_iter(own.iter().map(|column| column.key.to_owned()));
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

/// Those that `where` chooses, or else the first, the middle and the last.
fn mapped_points(choice: Option<&Entry>, sweep: &Sweep) -> Result<Vec<usize>, Diagnostic> {
    if let Some(entry) = choice {
        let chosen = sweep::select(entry, sweep)?;
        if chosen.len() > PANELS {
            return Err(entry.error(format!("must choose 1 to {PANELS} runs to map, and chooses {}", chosen.len())));
        }
        if !chosen.is_empty() {
            return Ok(chosen);
        }
    }
    let last = sweep.points.len() - 1;
    let mut usual = vec![0, last / 2, last];
    usual.dedup();
    Ok(usual)
}
