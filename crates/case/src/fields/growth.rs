//! The `growth:` section of a case file, which adds the field `damage`. The toughness is the conductivity of that field.

use tipfield_formula::{Formula, LawDefinition, Names};
use tipfield_input::{Diagnostic, Entry, Place, Table};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_results::{Code, GrowthResults, Warning};
use tipfield_solver::{DAMAGE, DamageModel, Growth, Irreversibility, Settings};

use super::read::region_tables;
use super::{FieldBoundary, FieldDefinition};
use crate::formulas::{BoundaryValue, read_parameter};
use crate::loads::Loads;
use crate::regions::Regions;
use crate::sweep::Sweep;

const KEYS: [&str; 11] = [
    "toughness",
    "length",
    "model",
    "irreversibility",
    "residual",
    "initial",
    "boundary",
    "regions",
    "cell_size",
    "acceleration",
    "exact",
];
pub(crate) const MODELS: [(&str, DamageModel); 2] = [("AT1", DamageModel::At1), ("AT2", DamageModel::At2)];
pub(crate) const IRREVERSIBILITIES: [(&str, Irreversibility); 2] =
    [("history", Irreversibility::History), ("bounds", Irreversibility::Bounds)];
pub(crate) const DEFAULT_RESIDUAL: &str = "1e-6";

/// The model of growth, with formulas in the constants of the case.
#[derive(Clone)]
pub(crate) struct GrowthDefinition {
    pub model: DamageModel,
    pub irreversibility: Irreversibility,
    pub is_accelerated: bool,
    length: Formula,
    residual: Formula,
    cell_size: Option<Formula>,
    has_other_effects: bool,
    is_closed_system: bool,
}

impl GrowthDefinition {
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        [&self.length, &self.residual].into_iter().chain(&self.cell_size)
    }

    pub fn bind(&self, values: &[f64]) -> Growth {
        Growth {
            model: self.model,
            irreversibility: self.irreversibility,
            length: self.length.uniform_value(values),
            residual: self.residual.uniform_value(values),
            cell_size: self.cell_size.as_ref().map(|size| size.uniform_value(values)),
            is_accelerated: self.is_accelerated,
            has_other_effects: self.has_other_effects,
            is_closed_system: self.is_closed_system,
        }
    }
}

/// The `growth:` section, if the case has one.
pub(crate) struct Section<'a> {
    table: Table<'a>,
    place: Place,
}

impl<'a> Section<'a> {
    pub fn of(case: &Table<'a>) -> Result<Option<Self>, Diagnostic> {
        case.optional("growth", |entry| Ok(Self { table: entry.table(&KEYS)?, place: entry.key_place() }))
    }

    /// Gives the degradation to the law of each region.
    pub fn degrade(&self, regions: Regions, sweep: &Sweep, names: Names) -> Result<Regions, Diagnostic> {
        self.residual(sweep)?;
        let k = self.table.optional("residual", Entry::text)?.unwrap_or(DEFAULT_RESIDUAL);
        let text = format!("(1 - ({k}))*(1 - {})^2 + ({k})", GrowthResults::DAMAGE);
        let degradation = Formula::parse(&text, names).map_err(|error| self.place.error(error.cause))?;
        regions.degraded(&degradation, &self.place)
    }

    fn residual(&self, sweep: &Sweep) -> Result<Formula, Diagnostic> {
        match self.table.get("residual") {
            Some(entry) => constant(entry, sweep, "at least 0 and below 1", |value| (0.0..1.0).contains(&value)),
            None => Formula::parse(DEFAULT_RESIDUAL, Names::default()).map_err(|error| self.place.error(error.cause)),
        }
    }

    /// Reads the definition of the damage.
    pub fn field(
        &self,
        regions: &Regions,
        mesh: &Mesh,
        sweep: &Sweep,
        names: Names,
    ) -> Result<FieldDefinition, Diagnostic> {
        let table = &self.table;
        let names = names.without_fields();
        let exact = table.optional("exact", |entry| Formula::read(entry, names))?;
        let mut boundaries = Vec::new();
        for (boundary, entry) in table.named("boundary")? {
            mesh.check_boundary_set(boundary).map_err(|error| entry.key_place().error(error))?;
            let condition = entry.table(&["value"])?;
            let entry = condition.required("value")?;
            let value = BoundaryValue::read(entry, exact.is_some(), || Formula::read(entry, names))?;
            boundaries.push(FieldBoundary { name: boundary.to_owned(), is_flux: false, value });
        }
        let everywhere = table.required("toughness")?;
        let mut toughnesses = Vec::new();
        for own in region_tables(table, regions, &["toughness"])? {
            let entry = own.as_ref().and_then(|own| own.get("toughness")).unwrap_or(everywhere);
            if entry.number().is_ok() {
                entry.positive()?;
            }
            toughnesses.push(read_parameter(entry, names)?);
        }
        let zero = Formula::parse("0", names).map_err(|error| self.place.error(error.cause))?;
        Ok(FieldDefinition {
            name: GrowthResults::DAMAGE.to_owned(),
            place: self.place.clone(),
            conductivities: toughnesses,
            contents: None,
            sources: vec![zero.clone(); regions.all.len()],
            initial: table.optional("initial", |entry| read_parameter(entry, names))?.unwrap_or(zero),
            boundaries,
            exact,
            is_coupled: false,
            growth: Some(self.model(sweep)?),
        })
    }

    fn model(&self, sweep: &Sweep) -> Result<GrowthDefinition, Diagnostic> {
        let table = &self.table;
        let model = table.optional("model", |entry| entry.choice(&MODELS))?.unwrap_or(DamageModel::At2);
        let irreversibility = match (table.get("irreversibility"), model) {
            (None, DamageModel::At1) => Irreversibility::Bounds,
            (None, DamageModel::At2) => Irreversibility::History,
            (Some(entry), DamageModel::At1) if entry.choice(&IRREVERSIBILITIES)? == Irreversibility::History => {
                return Err(entry.error("AT1 cannot use a history field").help("set `irreversibility: bounds`"));
            }
            (Some(entry), _) => entry.choice(&IRREVERSIBILITIES)?,
        };
        let positive = |entry: &Entry| constant(entry, sweep, "above 0", |value| value > 0.0 && value.is_finite());
        Ok(GrowthDefinition {
            model,
            irreversibility,
            is_accelerated: table.optional("acceleration", Entry::flag)?.unwrap_or(true),
            length: positive(table.required("length")?)?,
            residual: self.residual(sweep)?,
            cell_size: table.optional("cell_size", positive)?,
            has_other_effects: true,
            is_closed_system: false,
        })
    }

    /// Rejects the parts of a case that cannot be used with growth.
    pub fn check(
        &self,
        fields: &[FieldDefinition],
        regions: &Regions,
        loads: &Loads,
        settings: &Settings,
        levels: usize,
    ) -> Result<(), Diagnostic> {
        if settings.gauss == 1 {
            return Err(self.place.error("needs at least 2 Gauss points per direction").help("raise `solver.gauss`"));
        }
        if let Some(entry) = self.table.get("cell_size") {
            let error =
                |cause: String| Err(entry.key_place().error(cause).help("refine the mesh along the path instead"));
            if regions.hypothesis == Hypothesis::Solid {
                return error("applies only to plane bodies, but this mesh is a solid".to_owned());
            } else if let Some(field) = fields.iter().find(|field| field.is_transient()) {
                return error(format!("cannot be used with the transient field `{}`", field.name));
            } else if loads.exact.is_some() {
                return Err(entry.key_place().error("cannot be used with a manufactured solution"));
            } else if levels > 1 {
                let error = entry
                    .key_place()
                    .error("cannot be used with `mesh.levels`, whose error bars would miss its effect");
                return Err(error.help("sweep a constant that sets the size instead"));
            }
        }
        let default_law = regions.laws().into_iter().find(|law| law.is_degraded());
        match (self.table.get("exact"), &loads.exact, default_law) {
            (None, Some(_), _) => Err(self.place.error("needs an `exact`, since the case has a manufactured solution")),
            (Some(entry), None, _) => {
                Err(entry.error("needs an exact displacement").help("give the case an `exact:` too"))
            }
            (Some(entry), _, Some(law)) => Err(entry
                .key_place()
                .error(format!("needs a law that gives `{}`, but `{}` does not", LawDefinition::DRIVING, law.name()))
                .help("use a law with a model of damage, such as `density-dependent-damage`")),
            _ => Ok(()),
        }
    }
}

/// Reads a formula in the constants, which must be valid in every run. It may not change with time.
fn constant(entry: &Entry, sweep: &Sweep, requirement: &str, is_valid: fn(f64) -> bool) -> Result<Formula, Diagnostic> {
    read_parameter(entry, Names { parameters: &sweep.names(), ..Names::default() })?;
    let formula = sweep.uniform_formula(entry)?;
    if sweep.changes_with_time(&formula) {
        return Err(entry.error("cannot change with time"));
    }
    for point in 0..sweep.points.len() {
        let value = formula.uniform_value(&Vec::from_iter(sweep.values_at(point).into_values()));
        if !is_valid(value) {
            return Err(entry.error(format!("must be {requirement}, but is {value}")));
        }
    }
    Ok(formula)
}

/// Records how the rest of a case depends on its damage, and on the time.
pub(crate) fn mark_dependences(fields: &mut [FieldDefinition], regions: &Regions, loads: &Loads, sweep: &Sweep) {
    let count = fields.len();
    let Some((damage @ FieldDefinition { growth: Some(_), .. }, others)) = fields.split_first_mut() else { return };
    let parameters = regions.parameter_formulas().filter(|(_, name, _)| *name != LawDefinition::DEGRADATION);
    let parameters = Vec::from_iter(parameters.map(|(.., formula)| formula));
    let of_fields = others.iter().flat_map(|field| field.formulas());
    // The variables after the fields include the degradation.
    let may_use_damage = |formula: &Formula| formula.uses_field(DAMAGE) || formula.uses_field_from(count);
    let has_other_effects = parameters.iter().copied().chain(of_fields).chain(loads.formulas()).any(may_use_damage);
    let changes = |formula: &Formula| sweep.changes_with_time(formula) || formula.uses_field(DAMAGE);
    let is_closed_system =
        others.is_empty() && loads.exact.is_none() && !parameters.into_iter().chain(damage.formulas()).any(changes);
    if let Some(growth) = &mut damage.growth {
        (growth.has_other_effects, growth.is_closed_system) = (has_other_effects, is_closed_system);
    }
}

/// A warning for each law that gives a driving force, but gets the default model.
pub(crate) fn warnings(regions: &Regions) -> Vec<Warning> {
    let laws = regions.laws().into_iter();
    let ignored = laws.filter(|law| law.is_degraded() && law.definition().index_of_driving_force().is_some());
    let warning = |name: &str| {
        Code::DrivingUnused.warning(format!(
            "the law `{name}` has no parameter `degradation`, so it gets the default model of damage, and its output \
             `driving` has no effect"
        ))
    };
    ignored.map(|law| warning(law.name())).collect()
}
