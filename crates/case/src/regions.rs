//! `material.regions:`, and the parameters that are formulas: what each part of the body is made of.

use tipfield_fem::{Extent, Filling, Region, Setting, Spot};
use tipfield_formula::{Field, Formula, Names};
use tipfield_input::{Diagnostic, Entry, Place};
use tipfield_laws::{Hypothesis, Law, LawError};
use tipfield_mesh::Mesh;
use tipfield_results::{Code, Warning};

use super::formulas::{self, profile, setting};
use super::material::{self, Section};
use super::{Origin, Reader, Values};

/// The first is the rest of the body.
#[derive(Clone)]
pub struct Regions {
    pub all: Vec<Recipe>,
    pub hypothesis: Hypothesis,
    /// The formulas in whose place `--set` has put a number.
    pub(crate) replaced: Vec<Formula>,
}

#[derive(Clone)]
pub struct Recipe {
    pub name: String,
    pub law: Law,
    /// If it has no formula, it is a physical surface or volume.
    over: Option<Formula>,
    parameters: Vec<Written>,
    /// Whether the parameters that it does not give are those of the rest of the body.
    inherits: bool,
    is_rigid: bool,
    place: Place,
}

#[derive(Clone)]
struct Written {
    name: String,
    formula: Formula,
    place: Place,
}

/// A region's material in one run.
pub(crate) struct Filled {
    pub filling: Filling,
    /// The formula of each of its law's parameters that varies.
    varying: Vec<Option<Field>>,
}

impl Filled {
    /// The slope of each parameter along an axis.
    pub fn slopes(&self, spot: &Spot, axis: usize) -> Vec<f64> {
        let slope = |formula: &Field| formula.gradient_with(spot.at, &spot.fields)[axis];
        self.varying.iter().map(|formula| formula.as_ref().map_or(0.0, slope)).collect()
    }
}

impl Written {
    fn read(name: &str, entry: &Entry, names: Names) -> Result<Self, Diagnostic> {
        Ok(Self { name: name.to_owned(), formula: formulas::parameter(entry, names)?, place: entry.key_place() })
    }
}

impl Regions {
    /// A parameter of the `material` that is among `names` has been given a number, by the case or by `--set`.
    pub(crate) fn read(
        material: &Section,
        mesh: &Mesh,
        names: Names,
        origin: &Origin,
        reader: &mut Reader,
    ) -> Result<Self, Diagnostic> {
        let mut rest = Recipe {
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
            let written = Written::read(name, entry, names)?;
            if names.parameters.contains(name) {
                replaced.push(written.formula);
            } else {
                rest.parameters.push(written);
            }
        }
        let mut all = vec![rest];
        for (name, entry) in &material.regions {
            let table = entry.table(&["law", "parameters", "over", "rigid"])?;
            let over = table.optional("over", |entry| Formula::read(entry, names.without_fields()))?;
            if let (None, Err(error)) = (&over, mesh.zone(name)) {
                let kind = mesh.kind_of_zone();
                let help =
                    format!("name a physical {kind}, or give `over`, a formula that is above zero in the region");
                return Err(entry.key_place().error(error).help(help));
            }
            let own_law =
                table.optional("law", |entry| material::law_at(entry, material.hypothesis, origin, reader))?;
            let parameters =
                table.named("parameters")?.into_iter().map(|(name, entry)| Written::read(name, &entry, names));
            all.push(Recipe {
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

    pub fn law(&self) -> &Law {
        &self.all[0].law
    }

    /// Each once, and that of the rest of the body first.
    pub fn laws(&self) -> Vec<&Law> {
        let mut laws: Vec<&Law> = Vec::new();
        for Recipe { law, .. } in &self.all {
            if laws.iter().all(|known| known.definition().text != law.definition().text) {
                laws.push(law);
            }
        }
        laws
    }

    /// Whether the body is one material, whose parameters are all numbers.
    pub(crate) fn is_plain(&self) -> bool {
        self.all.len() == 1 && self.all[0].parameters.is_empty()
    }

    pub(crate) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.all.iter().flat_map(|recipe| recipe.over.iter().chain(recipe.parameters.iter().map(|own| &own.formula)))
    }

    /// The parameters that are formulas, each with its name and its region's place.
    pub(crate) fn written(&self) -> impl Iterator<Item = (usize, &str, &Formula)> {
        let regions = self.all.iter().enumerate();
        regions.flat_map(|(index, recipe)| {
            self.written_in(recipe).map(move |own| (index, own.name.as_str(), &own.formula))
        })
    }

    /// The same with each law changed.
    pub fn with_laws(&self, change: impl Fn(&Law) -> Law) -> Self {
        Self {
            all: self.all.iter().map(|recipe| Recipe { law: change(&recipe.law), ..recipe.clone() }).collect(),
            ..self.clone()
        }
    }

    /// The formulas that hold in a region: its own, and those that it inherits.
    fn written_in<'a>(&'a self, recipe: &'a Recipe) -> impl Iterator<Item = &'a Written> {
        let is_inherited =
            |of_rest: &&Written| recipe.inherits && recipe.parameters.iter().all(|own| own.name != of_rest.name);
        recipe.parameters.iter().chain(self.all[0].parameters.iter().filter(is_inherited))
    }

    /// Points an error at the formula of a parameter, if it has one, or else at its region.
    pub(crate) fn blame(&self, region: usize, parameter: Option<&str>, error: impl std::fmt::Display) -> Diagnostic {
        let recipe = &self.all[region];
        let written = self.written_in(recipe).find(|written| Some(written.name.as_str()) == parameter);
        written.map_or(&recipe.place, |written| &written.place).error(error)
    }

    pub(crate) fn filled(&self, values: &Values) -> Result<Vec<Filled>, Diagnostic> {
        let fill = |(index, recipe)| {
            self.fill(recipe, values).map_err(|error| match &error {
                LawError::Parameter { name, .. } => self.blame(index, Some(name), &error),
                _ => self.blame(index, None, error),
            })
        };
        self.all.iter().enumerate().map(fill).collect()
    }

    fn fill(&self, recipe: &Recipe, values: &Values) -> Result<Filled, LawError> {
        let Recipe { law, inherits, .. } = recipe;
        let numbers: Vec<f64> = values.values().copied().collect();
        let formula_of =
            |name: &str| self.written_in(recipe).find(|written| written.name == name).map(|written| &written.formula);
        let number = |formula: &Formula| (!formula.varies()).then(|| formula.uniform_value(&numbers));
        let mut given =
            Vec::from_iter(self.written_in(recipe).map(|written| (written.name.as_str(), number(&written.formula))));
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
        let filling = match known.iter().copied().collect::<Option<Vec<f64>>>() {
            Some(fixed) => Filling::Uniform(law.material_from(&fixed, self.hypothesis)?),
            None => {
                let own = |(formula, value): (Option<&Formula>, &Option<f64>)| {
                    formula.map_or(Setting::Fixed(value.unwrap_or_default()), |formula| setting(formula, &numbers))
                };
                let parameters = formulas.clone().zip(&known).map(own).collect();
                Filling::Varying { law: law.clone(), hypothesis: self.hypothesis, parameters }
            }
        };
        Ok(Filled { filling, varying: formulas.map(|formula| formula.map(|formula| formula.bind(&numbers))).collect() })
    }

    /// The regions of the problem in one run.
    pub fn stated(&self, values: &Values) -> Result<Vec<Region>, Diagnostic> {
        let numbers: Vec<f64> = values.values().copied().collect();
        let mut regions = Vec::new();
        for (recipe, Filled { filling, .. }) in self.all.iter().zip(self.filled(values)?) {
            let extent = match &recipe.over {
                _ if regions.is_empty() => Extent::Rest,
                Some(formula) => Extent::Over(profile(formula, &numbers)),
                None => Extent::Zone(recipe.name.clone()),
            };
            regions.push(Region { name: recipe.name.clone(), extent, filling, is_rigid: recipe.is_rigid });
        }
        Ok(regions)
    }

    /// A mesh with several zones was probably meant to have several materials.
    pub(crate) fn warning(&self, mesh: &Mesh) -> Option<Warning> {
        const LISTED: usize = 6;
        let names = mesh.zone_names();
        let is_part = |name: &&str| mesh.zone(name).is_ok_and(|cells| cells.len() < mesh.cells().len());
        (self.all.len() == 1 && names.len() > 1 && names.iter().any(is_part)).then(|| {
            let listed = Vec::from_iter(names.iter().take(LISTED).map(|name| format!("`{name}`"))).join(", ");
            Code::ZonesUnused.warning(format!(
                "the mesh has {} physical {}s ({listed}{}), and all are of one material; to give one its own, name \
                 it under `material.regions`",
                names.len(),
                mesh.kind_of_zone(),
                if names.len() > LISTED { ", …" } else { "" }
            ))
        })
    }
}
