//! `fields:`

use std::sync::Arc;

use tipfield_fem::{EvaluationPoint, Profile};
use tipfield_formula::{Field, Formula, Names};
use tipfield_input::{Diagnostic, Entry, Place, Table, suggest};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::dot;
use tipfield_results::Quantity;
use tipfield_solver::{Diffusion, ScalarCondition};

use super::formulas::{self, BoundaryValue, profile};
use super::regions::Regions;

pub(crate) const USUAL_CONDUCTIVITY: &str = "1";
pub(crate) const USUAL_SOURCE: &str = "0";

/// A field that diffuses.
#[derive(Clone)]
pub(crate) struct Diffusing {
    pub name: String,
    pub(crate) place: Place,
    /// In each region.
    conductivities: Vec<Formula>,
    sources: Vec<Formula>,
    sides: Vec<Side>,
    /// The field of a manufactured solution.
    pub(crate) exact: Option<Formula>,
}

#[derive(Clone)]
struct Side {
    name: String,
    is_flux: bool,
    given: BoundaryValue<Formula>,
}

/// Their names, which formulas may use.
pub(crate) fn names<'a>(case: &Table<'a>) -> Result<Vec<&'a str>, Diagnostic> {
    Ok(case.named("fields")?.into_iter().map(|(name, _)| name).collect())
}

pub(crate) fn read(case: &Table, regions: &Regions, mesh: &Mesh, names: Names) -> Result<Vec<Diffusing>, Diagnostic> {
    let mut fields = Vec::new();
    for (name, entry) in case.named("fields")? {
        let is_constant = case.named("constants")?.iter().any(|(constant, _)| *constant == name);
        let is_output = regions.laws().iter().any(|law| law.definition().outputs.iter().any(|output| output == name));
        if !Formula::allows_name(name)
            || Quantity::with_key(name).is_some_and(|known| known != Quantity::Z || names.has_z)
            || is_constant
            || is_output
            || name == "exact"
        {
            let help = "a field's name is a word that no constant and no result has, such as theta or p";
            return Err(entry.key_place().error("cannot be the name of a field").help(help));
        }
        let earlier = Names { fields: &names.fields[..fields.len()], ..names };
        fields.push(Diffusing::read(name, &entry, regions, mesh, earlier, case.get("exact").is_some())?);
    }
    Ok(fields)
}

impl Diffusing {
    fn read(
        name: &str,
        entry: &Entry,
        regions: &Regions,
        mesh: &Mesh,
        names: Names,
        has_exact: bool,
    ) -> Result<Self, Diagnostic> {
        let table = entry.table(&["conductivity", "source", "boundary", "regions", "exact"])?;
        let exact = table.optional("exact", |entry| Formula::read(entry, names.without_fields()))?;
        if exact.is_some() && !has_exact {
            return Err(table
                .required("exact")?
                .error("is checked through the displacement")
                .help("give the case an `exact:` too"));
        }
        let known: Vec<&str> = regions.all[1..].iter().map(|region| region.name.as_str()).collect();
        let mut tables: Vec<Option<Table>> = regions.all.iter().map(|_| None).collect();
        for (region, entry) in table.named("regions")? {
            let Some(place) = known.iter().position(|name| *name == region) else {
                let help = if known.is_empty() { "name it there first".to_owned() } else { suggest(region, &known) };
                return Err(entry.key_place().error("is not among `material.regions`").help(help));
            };
            tables[place + 1] = Some(entry.table(&["conductivity", "source"])?);
        }
        let in_regions = |key: &str, usual: &str| -> Result<Vec<Formula>, Diagnostic> {
            let of_region = |own: &Option<Table>| match own.as_ref().and_then(|own| own.get(key)).or(table.get(key)) {
                Some(entry) if key == "source" && exact.is_some() => {
                    Err(entry.error("conflicts with `exact`, from which it follows"))
                }
                Some(entry) => formulas::read_parameter(entry, names),
                None => Formula::parse(usual, names).map_err(|error| entry.error(error.cause)),
            };
            tables.iter().map(of_region).collect()
        };

        let mut sides = Vec::new();
        for (side, entry) in table.named("boundary")? {
            mesh.check_boundary_set(side).map_err(|error| entry.key_place().error(error))?;
            let conditions = entry.table(&["value", "flux"])?;
            let (key, value) = conditions.one_of(["value", "flux"])?;
            let given = BoundaryValue::read(value, exact.is_some(), || Formula::read(value, names))?;
            sides.push(Side { name: side.to_owned(), is_flux: key == "flux", given });
        }
        Ok(Self {
            name: name.to_owned(),
            place: entry.key_place(),
            conductivities: in_regions("conductivity", USUAL_CONDUCTIVITY)?,
            sources: in_regions("source", USUAL_SOURCE)?,
            sides,
            exact,
        })
    }

    pub(crate) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let on_sides = self.sides.iter().filter_map(|side| side.given.as_formula());
        self.within_body().chain(&self.exact).chain(on_sides)
    }

    /// Its conductivity and its source in each region.
    pub(crate) fn within_body(&self) -> impl Iterator<Item = &Formula> {
        self.conductivities.iter().chain(&self.sources)
    }

    pub(crate) fn stated(&self, values: &[f64], hypothesis: Hypothesis) -> Diffusion {
        let exact = self.exact.as_ref().map(|formula| ExactField {
            field: Arc::new(formula.bind(values)),
            conductivities: self.conductivities.iter().map(|formula| formula.bind(values)).collect(),
        });
        let mut conditions = Vec::new();
        for Side { name, is_flux, given } in &self.sides {
            let condition = match (given, &exact) {
                (BoundaryValue::Formula(flux), _) if *is_flux => ScalarCondition::Flux(profile(flux, values)),
                (BoundaryValue::Formula(value), _) => ScalarCondition::Value(profile(value, values)),
                (BoundaryValue::Exact, Some(exact)) if *is_flux => exact.flux(),
                (BoundaryValue::Exact, Some(exact)) => exact.value(),
                (BoundaryValue::Exact, None) => continue,
            };
            conditions.push((tipfield_solver::ConditionTarget::BoundarySet(name.clone()), condition));
        }
        let sources: Vec<Profile> = self.sources.iter().map(|formula| profile(formula, values)).collect();
        let mut source = if sources.len() == 1 {
            sources[0].clone()
        } else {
            Profile::new(move |spot| sources[spot.region].at(spot))
        };
        if let Some(exact) = exact {
            conditions
                .extend(self.sides.is_empty().then(|| (tipfield_solver::ConditionTarget::Boundary, exact.value())));
            conditions.push((tipfield_solver::ConditionTarget::Interfaces, exact.flux()));
            source = Profile::new(move |spot| exact.source(spot, hypothesis));
        }
        let conductivities = self.conductivities.iter().map(|formula| profile(formula, values)).collect();
        Diffusion { name: self.name.clone(), conductivities, source, conditions }
    }
}

/// A given field θ, and what makes it the solution.
#[derive(Clone)]
struct ExactField {
    field: Arc<Field>,
    conductivities: Arc<[Field]>,
}

impl ExactField {
    fn value(&self) -> ScalarCondition {
        let field = self.field.clone();
        ScalarCondition::Value(Profile::new(move |spot| field.at(spot.at)))
    }

    /// k ∇θ·n.
    fn flux(&self) -> ScalarCondition {
        let Self { field, conductivities } = self.clone();
        ScalarCondition::ExactFlux(Arc::new(move |spot, normal| {
            conductivities[spot.region].at_with(spot.at, &spot.fields) * dot(field.gradient(spot.at), normal)
        }))
    }

    /// −div(k ∇θ).
    fn source(&self, EvaluationPoint { at, region, fields }: &EvaluationPoint, hypothesis: Hypothesis) -> f64 {
        let conductivity = &self.conductivities[*region];
        let gradient = self.field.gradient(*at);
        let [[xx, ..], [_, yy, _], [.., zz]] = self.field.hessian(*at);
        let of_turning = if hypothesis == Hypothesis::Axisymmetric { gradient[0] / at[0] } else { 0.0 };
        -conductivity.at_with(*at, fields) * (xx + yy + zz + of_turning)
            - dot(conductivity.gradient_with(*at, fields), gradient)
    }
}
