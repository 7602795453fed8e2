//! Reads the top level of a case file, and then each of its sections.

use indexmap::IndexSet;
use tipfield_fem::ScalarNames;
use tipfield_formula::{Formula, Names};
use tipfield_input::limits::{RUNS, TEXT_BYTES};
use tipfield_input::{Diagnostic, Document, Entry, Table};
use tipfield_laws::Law;
use tipfield_mesh::Mesh;
use tipfield_results::{Code, FieldPlan, Key, Plan, Run, Tip, Warning};
use tipfield_solver::CellAverages;

use super::contact::Contact;
use super::fields::FieldDefinition;
use super::files::origin::has_law_keys;
use super::fracture::FractureSettings;
use super::geometry::{NameSet, Variants};
use super::loads::Loads;
use super::outputs::expect::{self, Expectation};
use super::outputs::quantities::AvailableQuantities;
use super::outputs::sampling::Sampling;
use super::outputs::{charts, derived, presentation};
use super::regions::Regions;
use super::sweep::{self, Sweep};
use super::{
    Case, InputRecorder, MeshHierarchy, Origin, ParameterOverride, WALLS, accuracy, angle_units, as_solved, fields,
    law_record, material, mesh, runs, settings, time,
};

const KEYS: [&str; 27] = [
    "name",
    "description",
    "material",
    "constants",
    "mesh",
    "time",
    "fields",
    "growth",
    "contact",
    "boundary",
    "body_force",
    "exact",
    "sweep",
    "probes",
    "lines",
    "polar",
    "readings",
    "toughness",
    "reference_length",
    "derived",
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
        let growth = fields::growth::Section::of(&table)?;
        let material = material::read(table.required("material")?, growth.is_some(), origin, &mut reader)?;
        let sweep = sweep::read(&table, &material, overrides, origin)?;
        let timelines = time::read(&table, &sweep, &names_besides_values(&table, &material.law)?)?;
        let sweep = sweep.with_timelines(timelines);
        let meshes = mesh::read(&table, &material, &sweep, origin, &mut reader)?;
        let MeshHierarchy { coarsest_mesh: ref mesh, order, levels, .. } = *meshes.first();
        let material = if mesh.is_solid() { material.into_solid()? } else { material };
        let hypothesis = material.hypothesis;
        let settings = settings::read(&table, meshes.first(), hypothesis)?;
        if sweep.points.len() * levels > RUNS {
            let cause = format!("together with `levels`, the sweep gives more than the limit of {RUNS} runs");
            return Err(table.get("sweep").unwrap_or(table.required("mesh")?).error(cause));
        }
        let names = Names { parameters: &sweep.names(), fields: &fields::names(&table)?, has_z: mesh.is_solid() };
        let mut regions = Regions::read(&material, mesh, names, origin, &mut reader)?;
        if let Some(growth) = &growth {
            regions = growth.degrade(regions, &sweep, names)?;
        }
        for point in (0..sweep.points.len()).filter(|_| !regions.is_homogeneous()) {
            regions.materials(&sweep.values_at(point)).map_err(|error| sweep.with_end_time(error, point))?;
        }
        let read_fields = |mesh: &Mesh| {
            let damage = growth.as_ref().map(|growth| growth.field(&regions, mesh, &sweep, names)).transpose()?;
            fields::read(&table, damage, &regions, mesh, names)
        };
        let mut fields = read_fields(mesh)?;
        let loads = Loads::read(&root, &table, mesh, names, hypothesis)?;
        growth.iter().try_for_each(|growth| growth.check(&fields, &regions, &loads, &settings, levels))?;
        fields::growth::mark_dependences(&mut fields, &regions, &loads, &sweep);
        fields::coupling::check(&table, &fields, &loads, &settings)?;
        regions.check_fixed_extents(sweep.fixed_count..sweep.values.len())?;

        let contact = table.optional("contact", |entry| Contact::read(entry, &sweep, hypothesis))?;

        // The quantities to measure, check and show.
        let laws = regions.laws();
        let scalars = ScalarNames::new(laws.iter().copied(), fields.iter().map(|field| field.name.clone()).collect());
        let result_fields = CellAverages::field_names(hypothesis, &scalars);
        let samplings = Variants::read(&sweep, &meshes.used, |point, numbers| {
            let mesh = &meshes.at(point).coarsest_mesh;
            Sampling::read(&table, mesh, numbers, names.without_fields(), &result_fields, hypothesis)
        })?;
        let sampling = samplings.first();
        let fracture = FractureSettings::read(&table, &sweep, mesh.is_solid())?;
        let mut quantities = AvailableQuantities::new(hypothesis, scalars, &loads, sampling, contact.is_some());
        quantities.add_fields(&fields);
        if growth.is_some() {
            quantities.replace_cracks_by_growth(&loads);
        }
        quantities.timelines = sweep.timelines.as_ref().map_or(Vec::new(), |timelines| timelines.distinct.clone());
        if fracture.has_toughness() {
            quantities.add(format!("tips.0.{}", Tip::CRITICAL_LOAD_FACTOR));
        }
        let derived = derived::read(&table, &sweep, &mut quantities)?;
        let expected = expect::read(&table, &sweep, levels, &quantities)?;
        let charts = charts::Context {
            sweep: &sweep,
            quantities: &quantities,
            derived: &derived,
            expected: &expected,
            geometry: &meshes.used,
        };
        let report = presentation::read(&table, charts, mesh, &loads, sampling)?;

        // Each further mesh of a sweep must suit the sections that were read for the first.
        meshes.check_others(&sweep, |other @ MeshHierarchy { coarsest_mesh: mesh, .. }| {
            settings::read(&table, other, hypothesis)?;
            Regions::read(&material, mesh, names, origin, &mut InputRecorder::default())?;
            read_fields(mesh)?;
            Loads::read(&root, &table, mesh, names, hypothesis)?;
            accuracy::read(&table, other, &quantities, &derived)?;
            is_compared_between_walls(&table, mesh).map(drop)
        })?;

        let mut warnings = Vec::new();
        for hierarchy in &meshes.distinct {
            let has_zones = hierarchy.file().is_some_and(|file| !file.is_abaqus);
            let zones = regions.warning(&hierarchy.coarsest_mesh).filter(|_| has_zones);
            let own = hierarchy.warnings.iter().cloned().chain(zones);
            warnings.extend(Vec::from_iter(own.filter(|warning| !warnings.contains(warning))));
        }
        warnings.extend(settings::warnings(&settings, order));
        warnings.extend(expect::warning(&expected));
        warnings.extend(sweep.timeline(0).filter(|_| table.get("time").is_some()).and_then(time::warning));
        warnings.extend(fields::growth::warnings(&regions));
        let shown = &report.presentation;
        let named: IndexSet<&String> =
            (shown.quantities.iter().chain(&shown.trends).chain(shown.charts.iter().map(|chart| &chart.y)))
                .chain(derived.iter().flat_map(|derived| &derived.inputs))
                .chain(expected.iter().flat_map(|item| &item.targets).map(|target| &target.quantity))
                .chain(shown.history.iter().flat_map(|curve| [&curve.x, &curve.y]))
                .collect();
        let is_energy = |name: &&String| match Key::parse(name) {
            Key::History { column, .. } => column == Run::STRAIN_ENERGY,
            _ => *name == Run::STRAIN_ENERGY,
        };
        let needs_strain_energy = named.iter().any(is_energy);
        let history_values =
            Vec::from_iter(named.iter().filter_map(|name| name.strip_prefix("history.")).map(str::to_owned));
        let named_results =
            format!("{}{}", if needs_strain_energy { " with energy" } else { "" }, history_values.join(" "));
        let in_plan = |field: &FieldDefinition| {
            let plan = FieldPlan {
                is_transient: field.is_transient(),
                is_coupled: field.is_coupled,
                is_damage: field.growth.is_some(),
            };
            (!field.is_plain()).then(|| (field.name.clone(), plan))
        };
        let plan = Plan {
            description: table.optional("description", Entry::text)?.unwrap_or_default().to_owned(),
            law: Some(law_record(&material.law, Some(hypothesis))),
            law_checks: material::law_checks(&laws),
            other_laws: laws[1..].iter().map(|law| law_record(law, Some(hypothesis))).collect(),
            order,
            fields: fields.iter().filter_map(in_plan).collect(),
            runs: runs::plan(&table, &reader.inputs, &sweep, &material, &meshes, &named_results)?,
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
            timelines: sweep.timelines.clone(),
            loads,
            contact,
            settings,
            accuracy: accuracy::read(&table, meshes.first(), &quantities, &derived)?,
            needs_strain_energy,
            history_values,
            checks_tangent: checks_tangent(&table)?,
            is_compared_between_walls: is_compared_between_walls(&table, mesh)?,
            mapped_runs: report.mapped_points.iter().map(|&point| runs::index(point, levels - 1, levels)).collect(),
            fracture,
            derived,
            chart_formulas: report.formulas,
            samplings,
            meshes,
        };
        let mut used = case.used_names(&sweep, &expected);
        used.extend(sweep.used_by(&Vec::from_iter(&case.regions.replaced)));
        case.plan.warnings.extend(sweep.constants_outside(&used).map(|name| unused_constant_warning(name, &sweep)));
        case.plan.warnings.extend(sweep.tables_outside(&used).map(unused_table_warning));
        case.plan.warnings.extend(case.unused_field_warnings());
        case.plan.warnings.extend(angle_units::warnings(&case, &sweep)?);
        case.add_manufactured_equations();
        let resolved = as_solved::resolved(&root, &case, &sweep, &expected, &used)?;
        case.plan.set_up = as_solved::summary::describe(&resolved);
        let text = serde_yaml::to_string(&resolved);
        case.plan.as_solved =
            Some(text.map_err(|error| root.error(format!("the case cannot be written as YAML: {error}")))?);
        Ok(case)
    }

    /// The parameters and constants that the case uses, with the given expectations.
    pub(crate) fn used_names<'a>(
        &'a self,
        sweep: &Sweep,
        expected: impl IntoIterator<Item = &'a Expectation>,
    ) -> NameSet {
        let mut used = &sweep.used_by(&self.formulas(expected)) | &self.samplings.used;
        used.extend(self.timelines.iter().flat_map(|timelines| &timelines.used));
        used
    }

    /// A warning for each field that no formula uses. A field that has a parameter's name does not set that parameter
    /// automatically.
    fn unused_field_warnings(&self) -> Vec<Warning> {
        let formulas = self.formulas([]);
        let unused = self.fields.iter().enumerate().filter(|(index, field)| {
            let uses_it = |formula: &&Formula| formula.uses_field(*index);
            formulas.iter().copied().filter(uses_it).count() == field.formulas().filter(uses_it).count()
        });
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

/// The names that a case gives to its fields, to its derived quantities and to the outputs of its law.
fn names_besides_values<'a>(case: &Table<'a>, law: &'a Law) -> Result<Vec<&'a str>, Diagnostic> {
    let mut names = fields::names(case)?;
    names.extend(case.named("derived")?.into_iter().map(|(name, _)| name));
    names.extend(law.definition().outputs.iter().map(String::as_str));
    Ok(names)
}

fn unused_constant_warning(name: &str, sweep: &Sweep) -> Warning {
    let effect = if sweep.listed.contains_key(name) { "its sweep changes no result" } else { "it has no effect" };
    Code::ConstantUnused.warning(format!("nothing uses the constant `{name}`, so {effect}"))
}

fn unused_table_warning(name: &str) -> Warning {
    Code::ConstantUnused.warning(format!("no formula uses the table `{name}`, so it has no effect on the loads"))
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
