//! `probes:`, `lines:`, `polar:` and `readings:`, which say where and how a solution is read.

use indexmap::IndexMap;
use tipfield_formula::Names;
use tipfield_input::{Diagnostic, Entry, Table};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{CircularArc, Pair};
use tipfield_mesh::{Mesh, MeshError, Point};
use tipfield_results::Quantity;

use super::readings::Reading;
use crate::mesh::point;

#[derive(Clone)]
pub struct Probe {
    pub name: String,
    pub at: Point,
}

#[derive(Clone)]
pub struct Line {
    pub name: String,
    pub course: Course,
}

#[derive(Clone, Copy)]
pub enum Course {
    Straight { from: Point, to: Point },
    Arc(CircularArc),
}

#[derive(Clone, Default)]
pub struct Sampling {
    pub probes: Vec<Probe>,
    pub lines: Vec<Line>,
    /// The centre of polar components. In a solid they are about the line through it along z.
    pub polar: Option<Pair>,
    pub readings: Vec<Reading>,
}

impl Sampling {
    /// `names` are those of the case's values, and `fields` those of its material.
    pub(crate) fn read(
        case: &Table,
        mesh: &Mesh,
        names: Names,
        fields: &[String],
        hypothesis: Hypothesis,
    ) -> Result<Self, Diagnostic> {
        if let Some(entry) = case.get("polar").filter(|_| hypothesis == Hypothesis::AntiPlane) {
            return Err(entry.key_place().error("polar components are not given in anti-plane shear"));
        }
        let mut sampling =
            Self { polar: case.optional("polar", |entry| entry.pair(Entry::number))?, ..Self::default() };
        for (name, entry) in case.named("probes")? {
            let at = point(&entry, mesh)?;
            mesh.check_point(at).map_err(|error| misplaced(&entry, &error, mesh))?;
            sampling.probes.push(Probe { name: name.to_owned(), at });
        }
        for (name, entry) in case.named("lines")? {
            sampling.lines.push(Line { name: name.to_owned(), course: Course::read(&entry, mesh)? });
        }
        for (name, entry) in case.named("readings")? {
            sampling.readings.push(Reading::read(name, &entry, names, fields)?);
        }
        Ok(sampling)
    }

    pub(crate) fn has_arc(&self) -> bool {
        self.lines.iter().any(|line| matches!(line.course, Course::Arc(_)))
    }

    /// That of each reading, by its name.
    pub(crate) fn descriptions(&self) -> IndexMap<String, String> {
        self.readings.iter().map(|reading| (reading.name.clone(), reading.description.clone())).collect()
    }
}

impl Course {
    fn read(entry: &Entry, mesh: &Mesh) -> Result<Self, Diagnostic> {
        let table = entry.table(&["from", "to", "centre", "radius"])?;
        if table.get("centre").or(table.get("radius")).is_some() {
            let arc = arc(entry, &table, mesh)?;
            if !mesh.meets_arc(&arc) {
                return Err(entry.error("the arc lies outside the body").help(extent(mesh)));
            }
            return Ok(Self::Arc(arc));
        }
        let from = point(table.required("from")?, mesh)?;
        let to = point(table.required("to")?, mesh)?;
        if from == to {
            return Err(entry.error("a line needs two different ends"));
        }
        mesh.check_line(from, to).map_err(|error| misplaced(entry, &error, mesh))?;
        Ok(Self::Straight { from, to })
    }
}

fn arc(entry: &Entry, table: &Table, mesh: &Mesh) -> Result<CircularArc, Diagnostic> {
    const TURN: f64 = 360.0;
    let centre = point(table.required("centre")?, mesh)?;
    let radius = table.required("radius")?.positive()?;
    let from = table.optional("from", Entry::number)?.unwrap_or(0.0);
    let to = table.optional("to", Entry::number)?.unwrap_or(from + TURN);
    if from == to || (to - from).abs() > TURN {
        return Err(entry.error("an arc's `from` and `to` must differ, by at most 360 degrees"));
    }
    Ok(CircularArc { centre, radius, from, to })
}

/// The keys of the polar components of the stress and the strain.
pub(crate) fn polar_fields() -> impl Iterator<Item = String> {
    Quantity::POLAR_STRESS.into_iter().chain(Quantity::POLAR_STRAIN).map(|quantity| quantity.key.to_owned())
}

/// The same, and those of the displacement.
pub(crate) fn polar_components() -> impl Iterator<Item = String> {
    polar_fields().chain(Quantity::POLAR_DISPLACEMENT.map(|quantity| quantity.key.to_owned()))
}

fn misplaced(entry: &Entry, error: &MeshError, mesh: &Mesh) -> Diagnostic {
    entry.error(error).help(extent(mesh))
}

pub(crate) fn extent(mesh: &Mesh) -> String {
    let [low, high] = mesh.bounds().map(|corner| mesh.location(corner));
    format!("choose a point of the body, which reaches from {low} to {high}")
}
