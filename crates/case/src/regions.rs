//! The `material.regions:` section, and the parameters that are formulas: the material of each part of the body.

use std::ops::Range;

use tipfield_fem::{EvaluationPoint, MaterialAssignment, ParameterValue, Region, RegionExtent};
use tipfield_formula::{Field, Formula, LawDefinition, Names};
use tipfield_input::{Diagnostic, Entry, Place};
use tipfield_laws::{Hypothesis, Law, LawError};
use tipfield_mesh::Mesh;
use tipfield_results::{Code, Warning};

use super::formulas::{self, parameter_value, profile};
use super::material::{self, Section};
use super::{InputRecorder, Origin, Values};

/// The material regions of a case.
#[derive(Clone)]
pub struct Regions {
    /// The definitions of the regions. The first is the default region: all cells that no other region contains.
    pub all: Vec<RegionDefinition>,
    pub hypothesis: Hypothesis,
    /// The formulas that `--set` has replaced with a number.
    pub(crate) replaced: Vec<Formula>,
}

/// One region as the case file defines it: its extent, its constitutive law and its parameters.
#[derive(Clone)]
pub struct RegionDefinition {
    pub name: String,
    pub law: Law,
    /// A formula that is positive inside the region. Without it, the region is the mesh's cell set of the same name.
    over: Option<Formula>,
    parameters: Vec<ParameterFormula>,
    /// Whether the region takes the parameters that it does not give from the default region.
    inherits: bool,
    is_rigid: bool,
    place: Place,
}

/// A parameter of a law that is given as a formula.
#[derive(Clone)]
struct ParameterFormula {
    name: String,
    formula: Formula,
    place: Place,
}

/// A region's material in one run.
pub(crate) struct RegionMaterial {
    pub assignment: MaterialAssignment,
    /// For each parameter of the region's law, its formula if the parameter varies with position.
    varying: Vec<Option<Field>>,
}

impl RegionMaterial {
    /// The derivative of each parameter with respect to the coordinate `axis`.
    pub fn parameter_derivatives(&self, point: &EvaluationPoint, axis: usize) -> Vec<f64> {
        let derivative = |formula: &Field| formula.gradient_with(point.at, &point.fields)[axis];
        self.varying.iter().map(|formula| formula.as_ref().map_or(0.0, derivative)).collect()
    }
}

impl ParameterFormula {
    fn read(name: &str, entry: &Entry, names: Names) -> Result<Self, Diagnostic> {
        Ok(Self { name: name.to_owned(), formula: formulas::read_parameter(entry, names)?, place: entry.key_place() })
    }
}

impl Regions {
    /// Reads the regions. A parameter of `material` that appears in `names` already has a number, from the case or from
    /// `--set`, so its formula is not used.
    pub(crate) fn read(
        material: &Section,
        mesh: &Mesh,
        names: Names,
        origin: &Origin,
        reader: &mut InputRecorder,
    ) -> Result<Self, Diagnostic> {
        let mut default_region = RegionDefinition {
            name: String::new(),
            law: material.law.clone(),
            over: None,
            parameters: Vec::new(),
            inherits: true,
            is_rigid: false,
            place: material.place.clone(),
        };
        let mut replaced = Vec::new();
        for (name, entry) in &material.formulas {
            let parsed = ParameterFormula::read(name, entry, names)?;
            if names.parameters.contains(name) {
                replaced.push(parsed.formula);
            } else {
                default_region.parameters.push(parsed);
            }
        }
        let mut all = vec![default_region];
        for (name, entry) in &material.regions {
            let table = entry.table(&["law", "parameters", "over", "rigid"])?;
            let over = table.optional("over", |entry| Formula::read(entry, names.without_fields()))?;
            if let (None, Err(error)) = (&over, mesh.cell_set(name)) {
                let kind = mesh.cell_set_kind();
                let help =
                    format!("name a physical {kind}, or give `over`, a formula that is above zero in the region");
                return Err(entry.key_place().error(error).help(help));
            }
            let own_law =
                table.optional("law", |entry| material::law_at(entry, material.hypothesis, origin, reader))?;
            let parameters =
                table.named("parameters")?.into_iter().map(|(name, entry)| ParameterFormula::read(name, &entry, names));
            all.push(RegionDefinition {
                name: (*name).to_owned(),
                inherits: own_law.is_none(),
                law: own_law.unwrap_or_else(|| material.law.clone()),
                over,
                parameters: parameters.collect::<Result<_, _>>()?,
                is_rigid: table.optional("rigid", Entry::flag)?.unwrap_or_default(),
                place: entry.key_place(),
            });
        }
        Ok(Self { all, hypothesis: material.hypothesis, replaced })
    }

    /// Gives the `degradation` of growing cracks to each law. A law that does not take it gets the default model. `place`
    /// is that of the section `growth`.
    pub(crate) fn degraded(mut self, degradation: &Formula, place: &Place) -> Result<Self, Diagnostic> {
        let name = LawDefinition::DEGRADATION;
        for region in &mut self.all {
            let law = region.law.definition();
            if let Some(given) = region.parameters.iter().find(|parameter| parameter.name == name) {
                return Err(material::degradation_is_given(&given.place));
            } else if law.index_of_degradation().is_none() {
                region.law = region.law.degraded();
            } else if law.index_of_driving_force().is_none() {
                let cause =
                    format!("the law `{}` takes `{name}`, but has no output `{}`", law.name, LawDefinition::DRIVING);
                return Err(place.error(cause).help("give the energy density that drives the damage under `outputs`"));
            }
            region.parameters.push(ParameterFormula {
                name: name.to_owned(),
                formula: degradation.clone(),
                place: place.clone(),
            });
        }
        Ok(self)
    }

    /// Rejects a region whose extent uses one of the values that change with time.
    pub(crate) fn check_fixed_extents(&self, changing: Range<usize>) -> Result<(), Diagnostic> {
        let moves = |over: &Formula| changing.clone().any(|index| over.uses(index));
        match self.all.iter().find(|region| region.over.as_ref().is_some_and(moves)) {
            Some(region) => {
                Err(region.place.error("its `over` cannot change with time").help("let a parameter change instead"))
            }
            None => Ok(()),
        }
    }

    /// The constitutive law of the default region.
    pub fn law(&self) -> &Law {
        &self.all[0].law
    }

    /// The distinct laws of the regions. The default region's law comes first.
    pub fn laws(&self) -> Vec<&Law> {
        let mut laws: Vec<&Law> = Vec::new();
        for RegionDefinition { law, .. } in &self.all {
            if laws.iter().all(|known| known.definition().text != law.definition().text) {
                laws.push(law);
            }
        }
        laws
    }

    /// Whether the body is one material, whose parameters are all numbers.
    pub(crate) fn is_homogeneous(&self) -> bool {
        self.all.len() == 1 && self.all[0].parameters.is_empty()
    }

    pub(crate) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.all.iter().flat_map(|definition| {
            definition.over.iter().chain(definition.parameters.iter().map(|parameter| &parameter.formula))
        })
    }

    /// The parameters that are formulas, each as the index of its region, its name and its formula.
    pub(crate) fn parameter_formulas(&self) -> impl Iterator<Item = (usize, &str, &Formula)> {
        let regions = self.all.iter().enumerate();
        regions.flat_map(|(index, definition)| {
            self.parameter_formulas_in(definition)
                .map(move |parameter| (index, parameter.name.as_str(), &parameter.formula))
        })
    }

    /// A copy of the regions in which `change` is applied to each law.
    pub fn with_laws(&self, change: impl Fn(&Law) -> Law) -> Self {
        Self {
            all: self
                .all
                .iter()
                .map(|definition| RegionDefinition { law: change(&definition.law), ..definition.clone() })
                .collect(),
            ..self.clone()
        }
    }

    /// The parameter formulas that apply in a region: the region's own formulas, and the inherited ones.
    fn parameter_formulas_in<'a>(
        &'a self,
        definition: &'a RegionDefinition,
    ) -> impl Iterator<Item = &'a ParameterFormula> {
        let is_inherited = |inherited: &&ParameterFormula| {
            definition.inherits && definition.parameters.iter().all(|own| own.name != inherited.name)
        };
        definition.parameters.iter().chain(self.all[0].parameters.iter().filter(is_inherited))
    }

    /// Creates a diagnostic at the formula of a parameter, or at its region if the parameter has no formula.
    pub(crate) fn error_at(&self, region: usize, parameter: Option<&str>, error: impl std::fmt::Display) -> Diagnostic {
        let definition = &self.all[region];
        let candidate =
            self.parameter_formulas_in(definition).find(|candidate| Some(candidate.name.as_str()) == parameter);
        candidate.map_or(&definition.place, |candidate| &candidate.place).error(error)
    }

    /// The material of each region in one run.
    pub(crate) fn materials(&self, values: &Values) -> Result<Vec<RegionMaterial>, Diagnostic> {
        let material_of = |(index, definition)| {
            self.material_of(definition, values).map_err(|error| match &error {
                LawError::Parameter { name, .. } => self.error_at(index, Some(name), &error),
                _ => self.error_at(index, None, error),
            })
        };
        self.all.iter().enumerate().map(material_of).collect()
    }

    fn material_of(&self, definition: &RegionDefinition, values: &Values) -> Result<RegionMaterial, LawError> {
        let RegionDefinition { law, inherits, .. } = definition;
        let numbers: Vec<f64> = values.values().copied().collect();
        let formula_of = |name: &str| {
            self.parameter_formulas_in(definition)
                .find(|candidate| candidate.name == name)
                .map(|candidate| &candidate.formula)
        };
        let number = |formula: &Formula| (!formula.varies()).then(|| formula.uniform_value(&numbers));
        let mut given = Vec::from_iter(
            self.parameter_formulas_in(definition)
                .map(|candidate| (candidate.name.as_str(), number(&candidate.formula))),
        );
        for parameter in
            law.definition().parameters.iter().filter(|parameter| *inherits && formula_of(&parameter.name).is_none())
        {
            given.extend(values.get(&parameter.name).map(|value| (parameter.name.as_str(), Some(*value))));
        }

        let known = law.known_values(&given)?;
        let formulas = law
            .definition()
            .parameters
            .iter()
            .map(|parameter| formula_of(&parameter.name).filter(|formula| formula.varies()));
        let assignment = match known.iter().copied().collect::<Option<Vec<f64>>>() {
            Some(fixed) => MaterialAssignment::Uniform(law.material_from(&fixed, self.hypothesis)?),
            None => {
                let parameter_value = |(formula, value): (Option<&Formula>, &Option<f64>)| {
                    formula.map_or(ParameterValue::Fixed(value.unwrap_or_default()), |formula| {
                        parameter_value(formula, &numbers)
                    })
                };
                let parameters = formulas.clone().zip(&known).map(parameter_value).collect();
                MaterialAssignment::Varying { law: law.clone(), hypothesis: self.hypothesis, parameters }
            }
        };
        Ok(RegionMaterial {
            assignment,
            varying: formulas.map(|formula| formula.map(|formula| formula.bind(&numbers))).collect(),
        })
    }

    /// The regions of the problem in one run.
    pub fn problem_regions(&self, values: &Values) -> Result<Vec<Region>, Diagnostic> {
        let numbers: Vec<f64> = values.values().copied().collect();
        let mut regions = Vec::new();
        for (definition, RegionMaterial { assignment, .. }) in self.all.iter().zip(self.materials(values)?) {
            let extent = match &definition.over {
                _ if regions.is_empty() => RegionExtent::Remainder,
                Some(formula) => RegionExtent::Over(profile(formula, &numbers)),
                None => RegionExtent::CellSet(definition.name.clone()),
            };
            regions.push(Region { name: definition.name.clone(), extent, assignment, is_rigid: definition.is_rigid });
        }
        Ok(regions)
    }

    /// Warns if the mesh has several cell sets but the case has one material, since several materials were probably
    /// intended.
    pub(crate) fn warning(&self, mesh: &Mesh) -> Option<Warning> {
        const LISTED: usize = 6;
        let names = mesh.cell_set_names();
        let is_part = |name: &&str| mesh.cell_set(name).is_ok_and(|cells| cells.len() < mesh.cells().len());
        (self.all.len() == 1 && names.len() > 1 && names.iter().any(is_part)).then(|| {
            let listed = Vec::from_iter(names.iter().take(LISTED).map(|name| format!("`{name}`"))).join(", ");
            Code::ZonesUnused.warning(format!(
                "the mesh has {} physical {}s ({listed}{}), but they all have the same material; to give one of \
                 them its own material, name it under `material.regions`",
                names.len(),
                mesh.cell_set_kind(),
                if names.len() > LISTED { ", …" } else { "" }
            ))
        })
    }
}
