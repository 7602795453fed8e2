//! Reads the top level of a case file, and then each of its sections.

use tipfield_fem::ScalarNames;
use tipfield_formula::{Formula, Names};
use tipfield_input::limits::{RUNS, TEXT_BYTES};
use tipfield_input::{Diagnostic, Document, Entry, Table};
use tipfield_mesh::Mesh;
use tipfield_results::{Code, Plan, Warning};
use tipfield_solver::CellAverages;

use super::contact::Contact;
use super::files::origin::has_law_keys;
use super::loads::Loads;
use super::outputs::expect::{self, AvailableQuantities};
use super::outputs::presentation;
use super::outputs::sampling::Sampling;
use super::regions::Regions;
use super::sweep::{self, Sweep};
use super::{
    Case, InputRecorder, Origin, ParameterOverride, WALLS, accuracy, angle_units, as_solved, fields, law_record,
    material, mesh, runs, settings,
};

const KEYS: [&str; 22] = [
    "name",
    "description",
    "material",
    "constants",
    "mesh",
    "fields",
    "contact",
    "boundary",
    "body_force",
    "exact",
    "sweep",
    "probes",
    "lines",
    "polar",
    "readings",
    "solver",
    "expect",
    "accuracy",
    "checks",
    "compare",
    "units",
    "report",
];

impl Case {
    /// Reads a case, with `overrides` in place of some of its parameters and constants.
    pub fn read(origin: &Origin, overrides: &[ParameterOverride]) -> Result<Self, Diagnostic> {
        Self::parse(origin, origin.read(TEXT_BYTES)?, overrides)
    }

    /// Parses a case from the bytes of its file, with `overrides` in place of some of its parameters and constants.
    pub fn parse(origin: &Origin, bytes: Vec<u8>, overrides: &[ParameterOverride]) -> Result<Self, Diagnostic> {
        let mut reader = InputRecorder::default();
        let document = document(origin, bytes, &mut reader)?;
        let root = document.root();
        let table = root.table(&KEYS)?;
        let name = table.optional("name", Entry::text)?.map_or_else(|| origin.stem(), str::to_owned);

        // The problem to solve.
        let material = material::read(table.required("material")?, origin, &mut reader)?;
        let sweep = sweep::read(&table, &material, overrides, origin)?;
        let mesh_hierarchy = mesh::read(table.required("mesh")?, material.hypothesis, origin, &mut reader)?;
        let material = if mesh_hierarchy.coarsest_mesh.is_solid() { material.into_solid()? } else { material };
        let settings = settings::read(&table, &mesh_hierarchy, material.hypothesis)?;
        if sweep.points.len() * mesh_hierarchy.levels > RUNS {
            let cause = format!("together with `levels`, the sweep gives more than the limit of {RUNS} runs");
            return Err(table.required("sweep")?.error(cause));
        }
        let mesh = &mesh_hierarchy.coarsest_mesh;
        let names = Names { parameters: &sweep.names(), fields: &fields::names(&table)?, has_z: mesh.is_solid() };
        let regions = Regions::read(&material, mesh, names, origin, &mut reader)?;
        for point in (0..sweep.points.len()).filter(|_| !regions.is_homogeneous()) {
            regions.materials(&sweep.values_at(point))?;
        }
        let fields = fields::read(&table, &regions, mesh, names)?;
        let loads = Loads::read(&root, &table, mesh, names, material.hypothesis)?;

        let contact = table.optional("contact", |entry| Contact::read(entry, &sweep, material.hypothesis))?;

        // The quantities to measure, check and show.
        let laws = regions.laws();
        let scalars = ScalarNames::new(laws.iter().copied(), fields.iter().map(|field| field.name.clone()).collect());
        let result_fields = CellAverages::field_names(material.hypothesis, &scalars);
        let sampling = Sampling::read(&table, mesh, names.without_fields(), &result_fields, material.hypothesis)?;
        let quantities = AvailableQuantities::new(material.hypothesis, scalars, &loads, &sampling, contact.is_some());
        let expected = expect::read(&table, &sweep, mesh_hierarchy.levels, &quantities)?;
        let report = presentation::read(&table, &sweep, mesh, &quantities, &loads, &sampling)?;

        let mut warnings = mesh_hierarchy.warnings.clone();
        warnings.extend(regions.warning(mesh));
        warnings.extend(settings::warnings(&settings, mesh_hierarchy.order));
        warnings.extend(expect::warning(&expected));
        let plan = Plan {
            description: table.optional("description", Entry::text)?.unwrap_or_default().to_owned(),
            law: Some(law_record(&material.law, Some(material.hypothesis))),
            law_checks: material::law_checks(&laws),
            other_laws: laws[1..].iter().map(|law| law_record(law, Some(material.hypothesis))).collect(),
            order: mesh_hierarchy.order,
            runs: runs::plan(&table, &reader.inputs, &sweep, &material, &mesh_hierarchy)?,
            inputs: reader.inputs,
            readings: sampling.descriptions(),
            targets: expected.iter().flat_map(|item| item.targets.clone()).collect(),
            presentation: report.presentation,
            warnings,
            ..origin.plan()
        };
        let mut case = Self {
            name,
            plan,
            files: reader.files,
            regions,
            fields,
            values: sweep.values.clone(),
            loads,
            contact,
            sampling,
            settings,
            accuracy: accuracy::read(&table, &mesh_hierarchy, &quantities)?,
            checks_tangent: checks_tangent(&table)?,
            is_compared_between_walls: is_compared_between_walls(&table, &mesh_hierarchy.coarsest_mesh)?,
            mapped_runs: report
                .mapped_points
                .iter()
                .map(|&point| runs::index(point, mesh_hierarchy.levels - 1, mesh_hierarchy.levels))
                .collect(),
            mesh_hierarchy,
        };
        reject_unused_constants(&sweep, &[case.formulas(&expected), case.regions.replaced.iter().collect()].concat())?;
        case.plan.warnings.extend(case.unused_field_warnings());
        case.plan.warnings.extend(angle_units::warnings(&case, &sweep)?);
        case.add_manufactured_equations();
        let resolved = as_solved::resolved(&root, &case, &sweep, &expected)?;
        case.plan.set_up = as_solved::summary::describe(&resolved);
        let text = serde_yaml::to_string(&resolved);
        case.plan.as_solved =
            Some(text.map_err(|error| root.error(format!("the case cannot be written as YAML: {error}")))?);
        Ok(case)
    }

    /// A warning for each field that no formula uses. A field that has a parameter's name does not set that parameter
    /// automatically.
    fn unused_field_warnings(&self) -> Vec<Warning> {
        let formulas = self.formulas([]);
        let unused = self
            .fields
            .iter()
            .enumerate()
            .filter(|(index, _)| !formulas.iter().any(|formula| formula.uses_field(*index)));
        unused
            .map(|(_, field)| {
                Code::FieldUnused.warning(format!(
                    "no parameter or load uses the field `{}`, so it has no effect on the solid",
                    field.name
                ))
            })
            .collect()
    }
}

fn document(origin: &Origin, bytes: Vec<u8>, reader: &mut InputRecorder) -> Result<Document, Diagnostic> {
    let file_name = origin.path().file_name().unwrap_or_default().to_string_lossy();
    let document = Document::parse(&origin.to_string(), &reader.text(&file_name, bytes))?;
    if has_law_keys(&document) {
        return Err(Diagnostic::new(origin, "is a law, not a case")
            .help("check it with `tipfield check-law`, or name it under `material.law`"));
    }
    Ok(document)
}

fn reject_unused_constants(sweep: &Sweep, formulas: &[&Formula]) -> Result<(), Diagnostic> {
    match sweep.constants.iter().find(|constant| !sweep.is_used(&constant.name, formulas)) {
        Some(unused) => {
            Err(unused.place.error("no formula uses this constant").help("use it in a condition, or remove it"))
        }
        None => Ok(()),
    }
}

fn checks_tangent(case: &Table) -> Result<bool, Diagnostic> {
    let checks = case.list("checks")?;
    for check in &checks {
        check.choice(&[("tangent", ())])?;
    }
    Ok(!checks.is_empty())
}

fn is_compared_between_walls(case: &Table, mesh: &Mesh) -> Result<bool, Diagnostic> {
    let Some(entry) = case.get("compare") else { return Ok(false) };
    entry.choice(&[("smooth-walls", ())])?;
    if !mesh.is_solid() || WALLS.iter().any(|wall| mesh.check_boundary_set(wall).is_err()) {
        return Err(entry.error("needs a solid with the sides `back` and `front`, where the walls prescribe uz = 0"));
    }
    Ok(true)
}
