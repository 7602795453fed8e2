//! Writes a case back to YAML as it is solved, with `--set`, defaults and YAML anchors resolved.
//!
//! The written case refers to the copies of its law and its mesh that are stored beside it, so it runs without changes.

pub(crate) mod summary;

use indexmap::{IndexMap, IndexSet};
use serde_yaml::{Mapping, Value};
use tipfield_formula::{LawDefinition, Parameter};
use tipfield_input::{Diagnostic, Entry, parse_number, word_for};
use tipfield_results::files::input_path;

use crate::Case;
use crate::fields::growth::{DEFAULT_RESIDUAL, GrowthDefinition, IRREVERSIBILITIES, MODELS};
use crate::fields::{DEFAULT_CONDUCTIVITY, DEFAULT_INITIAL, DEFAULT_SOURCE};
use crate::geometry::NameSet;
use crate::material::hypothesis_keyword;
use crate::outputs::expect::Expectation;
use crate::paths::input_name;
use crate::settings::{FORMULATIONS, METHODS, UNKNOWNS};
use crate::sweep::{self, FILE_NUMBER, Sweep};

/// The keys whose values are text, even if they look like numbers.
const TEXT_KEYS: [&str; 9] = ["name", "description", "law", "file", "curve", "surface", "source", "differs", "units"];

/// The fully resolved case as a YAML value. `root` is the case file from which the other arguments were read, and
/// `used` are the names that it uses.
pub(crate) fn resolved(
    root: &Entry,
    case: &Case,
    sweep: &Sweep,
    expected: &[Expectation],
    used: &NameSet,
) -> Result<Value, Diagnostic> {
    let mut yaml = to_yaml(root, false);
    yaml["name"] = case.name.as_str().into();
    resolve_material(&mut yaml["material"], case, sweep);
    resolve_mesh(&mut yaml["mesh"], case, sweep);
    for field in &case.fields {
        if let Some(growth) = &field.growth {
            resolve_growth(&mut yaml["growth"], growth);
            continue;
        }
        let table = &mut yaml["fields"][&field.name];
        or_default(&mut table["conductivity"], DEFAULT_CONDUCTIVITY);
        if field.exact.is_none() {
            or_default(&mut table["source"], DEFAULT_SOURCE);
            if field.is_transient() {
                or_default(&mut table["initial"], DEFAULT_INITIAL);
            }
        }
    }
    resolve_values(&mut yaml, case, sweep, expected, used);
    resolve_expectations(&mut yaml, root, case, expected);
    resolve_report(&mut yaml["report"], root, case, sweep)?;
    for reading in &case.samplings.first().readings {
        or_default(&mut yaml["readings"][&reading.name]["mean"], "weighted");
    }
    if let Some(accuracy) = &case.accuracy {
        if !yaml["accuracy"].is_mapping() {
            yaml["accuracy"] = Value::Mapping(Mapping::from_iter([("tolerance".into(), yaml["accuracy"].clone())]));
        }
        yaml["accuracy"]["max_unknowns"] = accuracy.max_unknowns.into();
    }
    yaml["solver"]["tolerance"] = case.settings.tolerance.into();
    yaml["solver"]["gauss"] = case.settings.gauss.into();
    yaml["solver"]["method"] = word_for(case.settings.method, &METHODS).into();
    yaml["solver"]["newton"] = word_for(case.settings.newton, &UNKNOWNS).into();
    yaml["solver"]["formulation"] = word_for(case.settings.formulation, &FORMULATIONS).into();
    Ok(yaml)
}

fn to_yaml(entry: &Entry, is_text: bool) -> Value {
    if let Ok(entries) = entry.named() {
        let pair = |(key, entry): (&str, Entry)| (key.into(), to_yaml(&entry, is_text || TEXT_KEYS.contains(&key)));
        return Value::Mapping(entries.into_iter().map(pair).collect());
    }
    if let Ok(items) = entry.list() {
        return items.iter().map(|item| to_yaml(item, is_text)).collect();
    }
    let Ok(text) = entry.text() else { return Value::Null };
    match (text.parse::<i64>(), parse_number(text)) {
        _ if is_text => text.into(),
        (Ok(integer), _) => integer.into(),
        (_, Ok(number)) => number.into(),
        _ => text.into(),
    }
}

fn or_default(value: &mut Value, default: impl Into<Value>) {
    if value.is_null() {
        *value = default.into();
    }
}

fn remove(table: &mut Value, key: &str) {
    if let Some(table) = table.as_mapping_mut() {
        table.shift_remove(key);
    }
}

fn child<'a>(entry: &Entry<'a>, key: &str) -> Option<Entry<'a>> {
    entry.named().ok()?.into_iter().find(|(name, _)| *name == key).map(|(_, child)| child)
}

fn redirect_to_stored_copy(path: &mut Value) {
    *path = input_path(&input_name(path.as_str().unwrap_or_default())).into();
}

fn resolve_material(material: &mut Value, case: &Case, sweep: &Sweep) {
    for (index, region) in case.regions.all.iter().enumerate().filter(|(_, region)| !region.law.is_generated()) {
        let table = if index == 0 { &mut *material } else { &mut material["regions"][&region.name] };
        if let Some(path) = table.get_mut("law") {
            redirect_to_stored_copy(path);
        }
    }
    let mut parameters = Mapping::new();
    for Parameter { name, .. } in &case.regions.law().definition().parameters {
        let is_set_by_growth = case.plan.has_growth() && name == LawDefinition::DEGRADATION;
        if !(sweep.points[0].contains_key(name) || is_set_by_growth) {
            let formula = || material["parameters"][name].clone();
            parameters.insert(name.as_str().into(), sweep.values.get(name).map_or_else(formula, |&value| value.into()));
        }
    }
    material["parameters"] = parameters.into();
    if !case.meshes.first().coarsest_mesh.is_solid() {
        material["hypothesis"] = hypothesis_keyword(case.regions.hypothesis).into();
    }
}

fn resolve_growth(table: &mut Value, growth: &GrowthDefinition) {
    table["model"] = word_for(growth.model, &MODELS).into();
    table["irreversibility"] = word_for(growth.irreversibility, &IRREVERSIBILITIES).into();
    or_default(&mut table["residual"], DEFAULT_RESIDUAL);
    table["acceleration"] = growth.is_accelerated.into();
}

fn resolve_mesh(mesh: &mut Value, case: &Case, sweep: &Sweep) {
    if mesh["file"].is_sequence() {
        or_default(&mut mesh["by"], FILE_NUMBER);
        // `--set` may have removed some of the files from the sweep.
        let mut files = IndexMap::new();
        for (point, swept) in sweep.points.iter().enumerate() {
            let value = mesh["by"].as_str().and_then(|name| swept.get(name)).map(|value| value.to_bits());
            files.extend(case.meshes.at(point).file().map(|file| (value, Value::from(file.name.as_str()))));
        }
        files.values_mut().for_each(redirect_to_stored_copy);
        mesh["file"] = files.into_values().collect();
    } else if let Some(file) = mesh.get_mut("file") {
        redirect_to_stored_copy(file);
    }
    for (key, shape) in [("rectangle", "quadrilateral"), ("box", "hexahedron")] {
        if let Some(block) = mesh.get_mut(key) {
            or_default(&mut block["shape"], shape);
            or_default(&mut block["distortion"], 0);
        }
    }
    mesh["order"] = case.meshes.first().order.into();
    mesh["levels"] = case.meshes.first().levels.into();
}

fn resolve_values(yaml: &mut Value, case: &Case, sweep: &Sweep, expected: &[Expectation], used: &NameSet) {
    for name in sweep.points[0].keys() {
        let distinct: IndexSet<u64> = sweep.points.iter().map(|point| point[name].to_bits()).collect();
        yaml["sweep"][name] = distinct.into_iter().map(f64::from_bits).collect();
    }
    for constant in &sweep.constants {
        yaml["constants"][&constant.name] = constant.value.into();
    }
    let still_used = case.used_names(sweep, expected.iter().filter(|item| !item.targets.is_empty()));
    let never_used = Vec::from_iter(sweep.constants_outside(used));
    for name in sweep.constants_outside(&still_used).filter(|name| !never_used.contains(name)) {
        // The constant was used only by formulas that `--set` removed.
        for key in ["constants", "sweep", "units"] {
            if let Some(table) = yaml.get_mut(key) {
                remove(table, name);
            }
        }
    }
}

/// Resolves the expectations, and removes the ones that apply only to runs that `--set` removed.
fn resolve_expectations(yaml: &mut Value, root: &Entry, case: &Case, expected: &[Expectation]) {
    let Some(Ok(entries)) = child(root, "expect").map(|list| list.list()) else { return };
    let mut kept = Vec::new();
    for (entry, _) in entries.iter().zip(expected).filter(|(_, item)| !item.targets.is_empty()) {
        let mut item = to_yaml(entry, false);
        or_default(&mut item["level"], case.meshes.first().levels - 1);
        if let (true, Some(value)) = (item["tolerance"] == "printed", child(entry, "value")) {
            // The value stays text, because its printed digits determine the tolerance.
            item["value"] = to_yaml(&value, true);
        }
        kept.push(item);
    }
    yaml["expect"] = kept.into();
}

fn resolve_report(report: &mut Value, root: &Entry, case: &Case, sweep: &Sweep) -> Result<(), Diagnostic> {
    let presentation = &case.plan.presentation;
    report["maps"] = presentation.maps.clone().into();
    report["trends"] = presentation.trends.clone().into();
    report["summary"] = presentation.summary.into();
    if !case.samplings.first().lines.is_empty() {
        report["curves"] = serde_yaml::to_value(&presentation.curves).map_err(|error| root.error(error))?;
    }
    if let Some(choice) = child(root, "report").and_then(|report| child(&report, "where"))
        && sweep::select(&choice, sweep)?.is_empty()
    {
        remove(report, "where");
    }
    Ok(())
}
