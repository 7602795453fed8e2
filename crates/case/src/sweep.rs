//! The `constants:` and `sweep:` sections and the `--set` flag, which give the parameter values of each run.

use std::mem::{replace, take};

use indexmap::IndexMap;
use tipfield_formula::{Formula, Names, Parameter};
use tipfield_input::limits::RUNS;
use tipfield_input::{Diagnostic, Entry, Place, Table, suggest};
use tipfield_laws::LawError;

use super::geometry::{NameSet, Variants};
use super::material::{self, NamedValue};
use super::{Origin, Timeline, Values, mesh};

/// The swept name that numbers a list of mesh files, unless `mesh.by` gives them another.
pub(crate) const FILE_NUMBER: &str = "mesh";

/// An override of a parameter or a constant, given with `--set`.
#[derive(Clone)]
pub struct ParameterOverride {
    /// The name of the parameter or the constant.
    pub name: String,
    /// The value that replaces the case's own value or sweep.
    pub value: f64,
}

/// The values of the parameters and constants at each point of a parameter sweep.
pub(crate) struct Sweep {
    /// The numeric parameters at the first sweep point, followed by the constants, and then by the time and its tables.
    pub values: Values,
    /// The number of `values` that do not change with time.
    pub fixed_count: usize,
    pub timelines: Option<Variants<Timeline>>,
    /// The swept values at each point. The last name varies fastest.
    pub points: Vec<Values>,
    pub constants: Vec<NamedValue>,
    /// The values of each swept name as the case file lists them, whatever `--set` gives.
    pub listed: IndexMap<String, Vec<f64>>,
    /// For each name that `--set` gives, the values that the runs would have had without it.
    replaced: IndexMap<String, Vec<f64>>,
}

impl Sweep {
    /// The names that formulas may use.
    pub fn names(&self) -> Vec<&str> {
        self.values.keys().map(String::as_str).collect()
    }

    /// The values at a point of the sweep, and at the end of its history.
    pub fn values_at(&self, point: usize) -> Values {
        let mut values = self.fixed_values_at(point);
        if let Some(timeline) = self.timeline(point) {
            timeline.set(&mut values, timeline.end());
        }
        values
    }

    /// The values at a point of the sweep that do not change with time.
    pub fn fixed_values_at(&self, point: usize) -> Values {
        let mut values = self.values.clone();
        values.truncate(self.fixed_count);
        values.extend(self.points[point].clone());
        values
    }

    /// Adds to an error in the [values](Self::values_at) of a point the time to which they belong, if there is one.
    pub fn with_end_time(&self, error: Diagnostic, point: usize) -> Diagnostic {
        match self.timeline(point) {
            Some(timeline) => error.with_context(format!("at t = {}", timeline.end())),
            None => error,
        }
    }

    pub fn timeline(&self, point: usize) -> Option<&Timeline> {
        self.timelines.as_ref().map(|timelines| timelines.at(point))
    }

    /// Adds the time and its tables to the values.
    pub fn with_timelines(mut self, timelines: Option<Variants<Timeline>>) -> Self {
        if let Some(timeline) = timelines.as_ref().map(Variants::first) {
            timeline.set(&mut self.values, timeline.end());
        }
        Self { timelines, ..self }
    }

    /// Reads a formula in the parameters and the constants alone.
    pub fn uniform_formula(&self, entry: &Entry) -> Result<Formula, Diagnostic> {
        let formula = Formula::read(entry, Names { parameters: &self.names(), ..Names::default() })?;
        if formula.varies() { Err(entry.error("cannot depend on x or y")) } else { Ok(formula) }
    }

    pub fn changes_with_time(&self, formula: &Formula) -> bool {
        (self.fixed_count..self.values.len()).any(|index| formula.uses(index))
    }

    /// The indices of the names that some of the formulas use.
    pub fn used_by(&self, formulas: &[&Formula]) -> NameSet {
        (0..self.values.len()).filter(|&index| formulas.iter().any(|formula| formula.uses(index))).collect()
    }

    /// The tables of `time` that are not among the `used` names.
    pub fn tables_outside(&self, used: &NameSet) -> impl Iterator<Item = &str> {
        let first = self.fixed_count + self.timeline(0).map_or(0, |timeline| timeline.name.iter().count());
        self.names()
            .into_iter()
            .enumerate()
            .skip(first)
            .filter(|(index, _)| !used.contains(index))
            .map(|(_, name)| name)
    }

    /// The constants that are not among the `used` names.
    pub fn constants_outside(&self, used: &NameSet) -> impl Iterator<Item = &str> {
        let names = self.constants.iter().map(|constant| constant.name.as_str());
        names.filter(|name| self.values.get_index_of(*name).is_some_and(|index| !used.contains(&index)))
    }
}

/// One entry of `sweep:`.
struct SweepAxis {
    name: String,
    values: Vec<f64>,
    place: Place,
}

/// The values of a case as its file and `--set` give them, before they are validated.
struct InputValues<'a> {
    material: &'a material::Section<'a>,
    parameters: Values,
    constants: Vec<NamedValue>,
    swept: Vec<SweepAxis>,
    replaced: IndexMap<String, Vec<f64>>,
}

pub(crate) fn read(
    case: &Table,
    material: &material::Section,
    overrides: &[ParameterOverride],
    origin: &Origin,
) -> Result<Sweep, Diagnostic> {
    let mut given = InputValues::read(case, material)?;
    let listed = given.swept.iter().map(|swept| (swept.name.clone(), swept.values.clone())).collect();
    for assignment in overrides {
        given.set(assignment, origin)?;
    }
    let count: f64 = given.swept.iter().map(|swept| swept.values.len() as f64).product();
    if count > RUNS as f64 {
        let cause = format!("gives {count} runs, past the limit of {RUNS}");
        return Err(case.required("sweep")?.error(cause).help("split the case into several cases"));
    }
    let points = cartesian_product(&given.swept);
    let mut values = given.parameters_at(&points[0])?;
    for point in &points[1..] {
        given.parameters_at(point)?;
    }
    values.extend(given.constants.iter().map(|constant| (constant.name.clone(), constant.value)));
    Ok(Sweep {
        fixed_count: values.len(),
        values,
        timelines: None,
        points,
        constants: given.constants,
        listed,
        replaced: given.replaced,
    })
}

impl<'a> InputValues<'a> {
    fn read(case: &Table, material: &'a material::Section<'a>) -> Result<Self, Diagnostic> {
        let parameters = material.numbers.iter().map(|given| (given.name.clone(), given.value)).collect();
        let mut given =
            Self { material, parameters, constants: Vec::new(), swept: Vec::new(), replaced: IndexMap::new() };
        for (name, entry) in case.named("constants")? {
            if given.parameter(name).is_some() || !Formula::allows_name(name) {
                let help = "choose a word other than x, y, pi and the names of the law's parameters";
                return Err(entry.key_place().error("cannot be the name of a constant").help(help));
            }
            given.constants.push(NamedValue::read(name, &entry)?);
        }
        for (name, entry) in case.named("sweep")? {
            let place = entry.key_place();
            if !given.names().contains(&name) {
                let error = place.error("is neither a parameter of the law nor one of `constants`");
                return Err(error.help(match name {
                    "mesh" | "file" | "mesh.file" => "to sweep mesh files, list them under `mesh.file`".to_owned(),
                    _ => suggest(name, given.names()),
                }));
            }
            if material.formulas.iter().any(|(parameter, _)| *parameter == name) {
                return Err(place
                    .error("is a formula under `material`")
                    .help("sweep a constant that the formula uses"));
            }
            given.swept.push(SweepAxis { name: name.to_owned(), values: read_values(&entry)?, place });
        }
        given.number_mesh_files(case)?;
        Ok(given)
    }

    /// Adds the swept name [`FILE_NUMBER`] if the case lists several mesh files, and gives them no other name.
    fn number_mesh_files(&mut self, case: &Table) -> Result<(), Diagnostic> {
        let keys: IndexMap<&str, Entry> = case.named("mesh")?.into_iter().collect();
        let Some(files) = keys.get("file").filter(|files| mesh::file::is_list(files) && !keys.contains_key("by"))
        else {
            return Ok(());
        };
        let (name, place) = (FILE_NUMBER.to_owned(), files.key_place());
        if self.names().contains(&FILE_NUMBER) {
            let error =
                place.error(format!("the files cannot be numbered by `{name}`, because the case uses that name"));
            return Err(error.help("name the swept constant that selects the file under `mesh.by`"));
        }
        let values = (1..=files.list()?.len()).map(|number| number as f64).collect();
        self.constants.push(NamedValue { name: name.clone(), value: 1.0, place: place.clone() });
        self.swept.push(SweepAxis { name, values, place });
        Ok(())
    }

    /// The parameters to which the case can give values.
    fn parameters_of_law(&self) -> impl Iterator<Item = &'a Parameter> {
        let material::Section { law, degradation, .. } = self.material;
        law.definition().parameters.iter().filter(move |parameter| Some(parameter.name.as_str()) != *degradation)
    }

    fn parameter(&self, name: &str) -> Option<&'a Parameter> {
        self.parameters_of_law().find(|parameter| parameter.name == name)
    }

    fn names(&self) -> Vec<&str> {
        let parameters = self.parameters_of_law().map(|parameter| parameter.name.as_str());
        parameters.chain(self.constants.iter().map(|constant| constant.name.as_str())).collect()
    }

    fn set(
        &mut self,
        ParameterOverride { name, value }: &ParameterOverride,
        origin: &Origin,
    ) -> Result<(), Diagnostic> {
        let fixed_value = if let Some(parameter) = self.parameter(name) {
            let is_formula = self.material.formulas.iter().any(|(given, _)| given == name);
            self.parameters.insert(name.clone(), *value).or(parameter.default.filter(|_| !is_formula))
        } else if let Some(constant) = self.constants.iter_mut().find(|constant| constant.name == *name) {
            Some(replace(&mut constant.value, *value))
        } else {
            let cause = format!("`{name}` is neither a parameter nor a constant of {origin}");
            return Err(Diagnostic::new("--set", cause).help(suggest(name, self.names())));
        };
        let original_values = match self.swept.iter_mut().find(|swept| swept.name == *name) {
            Some(swept) => replace(&mut swept.values, vec![*value]),
            None => Vec::from_iter(fixed_value),
        };
        self.replaced.insert(name.clone(), original_values);
        Ok(())
    }

    /// The law's numeric parameters at one sweep point. Returns an error if the law rejects them.
    fn parameters_at(&self, point: &Values) -> Result<Values, Diagnostic> {
        let mut parameters = self.parameters.clone();
        parameters.extend(point.clone().into_iter().filter(|(name, _)| self.parameter(name).is_some()));
        let mut given = Vec::from_iter(parameters.iter().map(|(name, value)| (name.as_str(), Some(*value))));
        let formulas = self.material.formulas.iter().filter(|(name, _)| !parameters.contains_key(*name));
        given.extend(formulas.map(|(name, _)| *name).chain(self.material.degradation).map(|name| (name, None)));
        let law = &self.material.law;
        let values = law.known_values(&given).map_err(|error| self.diagnose(&error))?;
        if let Some(all) = values.iter().copied().collect::<Option<Vec<f64>>>() {
            law.material_from(&all, self.material.hypothesis).map_err(|error| self.diagnose(&error))?;
        }
        let named = law.definition().parameters.iter().zip(values);
        Ok(named.filter_map(|(parameter, value)| Some((parameter.name.clone(), value?))).collect())
    }

    /// Converts an error of the law into a diagnostic at the source of the value: `--set`, the sweep or the material.
    fn diagnose(&self, error: &LawError) -> Diagnostic {
        let LawError::Parameter { name, .. } = error else { return self.material.place.error(error) };
        if self.replaced.contains_key(name) {
            return Diagnostic::new("--set", error);
        }
        let in_sweep = self.swept.iter().find(|swept| swept.name == *name).map(|swept| &swept.place);
        let in_material = self.material.numbers.iter().find(|given| given.name == *name).map(|given| &given.place);
        let as_formula =
            self.material.formulas.iter().find(|(given, _)| given == name).map(|(_, entry)| entry.key_place());
        in_sweep.or(in_material).or(as_formula.as_ref()).unwrap_or(&self.material.place).error(error)
    }
}

/// The Cartesian product of the swept values. Without a sweep, the product has one point, which is empty.
fn cartesian_product(swept: &[SweepAxis]) -> Vec<Values> {
    let mut points = vec![Values::new()];
    for SweepAxis { name, values, .. } in swept {
        for point in take(&mut points) {
            for &value in values {
                points.push_mut(point.clone()).insert(name.clone(), value);
            }
        }
    }
    points
}

/// Reads the values of one swept name: a list, or a range `{from, to, count}`.
fn read_values(entry: &Entry) -> Result<Vec<f64>, Diagnostic> {
    let values = if entry.named().is_ok() {
        let range = entry.table(&["from", "to", "count"])?;
        let from = range.required("from")?.number()?;
        let to = range.required("to")?.number()?;
        let steps = range.required("count")?.count(2..=RUNS)? - 1;
        // Rounding to twelve digits turns 0.30000000000000004 into 0.3, so that `where` can select it.
        let value = |k: usize| (from * (steps - k) as f64 + to * k as f64) / steps as f64;
        (0..=steps).map(|k| format!("{:.11e}", value(k)).parse().unwrap_or(value(k))).collect()
    } else {
        entry.each(Entry::number)?
    };
    if values.is_empty() {
        return Err(entry.error("has no values").help("list at least one value, or remove the key"));
    }
    if values.iter().any(|value| !value.is_finite()) {
        return Err(entry.error("has values that are not finite"));
    }
    let mut sorted = values.clone();
    sorted.sort_by(f64::total_cmp);
    if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        let help = "write a decimal point, not a comma, and list each value once";
        return Err(entry.error(format!("contains {} twice", pair[0])).help(help));
    }
    Ok(values)
}

/// The sweep points that `where:` selects, in order. A name that is not swept must have the stated value throughout.
///
/// An empty selection is an error, unless the case file has such runs and `--set` removed them.
pub(crate) fn select(entry: &Entry, sweep: &Sweep) -> Result<Vec<usize>, Diagnostic> {
    let mut selected: Vec<usize> = (0..sweep.points.len()).collect();
    for (name, requested) in entry.named()? {
        let Some(fixed) = sweep.values.get(name) else {
            return Err(requested.key_place().error("is not known").help(suggest(name, sweep.values.keys())));
        };
        let wanted = if requested.is_text() { vec![requested.number()?] } else { requested.each(Entry::number)? };
        let matches = |point: &Values| wanted.contains(point.get(name).unwrap_or(fixed));
        let is_removed_by_set =
            sweep.replaced.get(name).is_some_and(|original| original.iter().any(|value| wanted.contains(value)));
        // The points form a Cartesian product, so if each name is matched by some point, one point matches all names.
        if !sweep.points.iter().any(matches) && !is_removed_by_set {
            return Err(requested.error("matches no run").help("give values that the case or its sweep has"));
        }
        selected.retain(|&point| matches(&sweep.points[point]));
    }
    Ok(selected)
}
