//! The `fields:` section of a case file: scalar fields, such as a temperature, that satisfy a steady diffusion
//! equation, −div(k ∇θ) = s.

use std::sync::Arc;

use tipfield_fem::{EvaluationPoint, Profile};
use tipfield_formula::{Field, Formula, Names};
use tipfield_input::{Diagnostic, Entry, Place, Table, suggest};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::dot;
use tipfield_results::Quantity;
use tipfield_solver::{ConditionTarget, Diffusion, ScalarCondition};

use super::formulas::{self, BoundaryValue, profile};
use super::regions::Regions;

pub(crate) const DEFAULT_CONDUCTIVITY: &str = "1";
pub(crate) const DEFAULT_SOURCE: &str = "0";

/// One scalar field and its diffusion problem, as the case file defines them.
#[derive(Clone)]
pub(crate) struct FieldDefinition {
    pub name: String,
    pub(crate) place: Place,
    /// The conductivity k in each region.
    conductivities: Vec<Formula>,
    /// The source s per unit volume in each region.
    sources: Vec<Formula>,
    boundaries: Vec<FieldBoundary>,
    /// The exact field, if the field has a manufactured solution.
    pub(crate) exact: Option<Formula>,
}

/// The condition on one boundary set: a prescribed value (Dirichlet) or a prescribed flux (Neumann).
#[derive(Clone)]
struct FieldBoundary {
    name: String,
    is_flux: bool,
    value: BoundaryValue<Formula>,
}

/// The names of the case's fields, which formulas may use as variables.
pub(crate) fn names<'a>(case: &Table<'a>) -> Result<Vec<&'a str>, Diagnostic> {
    Ok(case.named("fields")?.into_iter().map(|(name, _)| name).collect())
}

/// Reads the fields in their order in the file. The formulas of a field may use only the fields before it.
pub(crate) fn read(
    case: &Table,
    regions: &Regions,
    mesh: &Mesh,
    names: Names,
) -> Result<Vec<FieldDefinition>, Diagnostic> {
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
            let help = "choose a word that is not the name of a constant or of a result, such as theta or p";
            return Err(entry.key_place().error("cannot be the name of a field").help(help));
        }
        let earlier_names = Names { fields: &names.fields[..fields.len()], ..names };
        fields.push(FieldDefinition::read(name, &entry, regions, mesh, earlier_names, case.get("exact").is_some())?);
    }
    Ok(fields)
}

impl FieldDefinition {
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
                .error("can be checked only through the error in the displacement")
                .help("give the case an `exact:` too"));
        }
        let known: Vec<&str> = regions.all[1..].iter().map(|region| region.name.as_str()).collect();
        let mut tables: Vec<Option<Table>> = regions.all.iter().map(|_| None).collect();
        for (region, entry) in table.named("regions")? {
            let Some(index) = known.iter().position(|name| *name == region) else {
                let help =
                    if known.is_empty() { "define the region there first".to_owned() } else { suggest(region, &known) };
                return Err(entry.key_place().error("is not among `material.regions`").help(help));
            };
            tables[index + 1] = Some(entry.table(&["conductivity", "source"])?);
        }
        let read_per_region = |key: &str, default: &str| -> Result<Vec<Formula>, Diagnostic> {
            let in_region = |own: &Option<Table>| match own.as_ref().and_then(|own| own.get(key)).or(table.get(key)) {
                Some(entry) if key == "source" && exact.is_some() => {
                    Err(entry.error("conflicts with `exact`, from which the source is computed"))
                }
                Some(entry) => formulas::read_parameter(entry, names),
                None => Formula::parse(default, names).map_err(|error| entry.error(error.cause)),
            };
            tables.iter().map(in_region).collect()
        };

        let mut boundaries = Vec::new();
        for (boundary, entry) in table.named("boundary")? {
            mesh.check_boundary_set(boundary).map_err(|error| entry.key_place().error(error))?;
            let conditions = entry.table(&["value", "flux"])?;
            let (key, entry) = conditions.one_of(["value", "flux"])?;
            let value = BoundaryValue::read(entry, exact.is_some(), || Formula::read(entry, names))?;
            boundaries.push(FieldBoundary { name: boundary.to_owned(), is_flux: key == "flux", value });
        }
        Ok(Self {
            name: name.to_owned(),
            place: entry.key_place(),
            conductivities: read_per_region("conductivity", DEFAULT_CONDUCTIVITY)?,
            sources: read_per_region("source", DEFAULT_SOURCE)?,
            boundaries,
            exact,
        })
    }

    pub(crate) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let on_boundaries = self.boundaries.iter().filter_map(|boundary| boundary.value.as_formula());
        self.coefficients().chain(&self.exact).chain(on_boundaries)
    }

    /// The formulas of the field's conductivity and source in each region.
    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &Formula> {
        self.conductivities.iter().chain(&self.sources)
    }

    /// The field's diffusion problem for one run. `values` are the values of that run's parameters and constants.
    pub(crate) fn diffusion_problem(&self, values: &[f64], hypothesis: Hypothesis) -> Diffusion {
        let exact = self.exact.as_ref().map(|formula| ExactField {
            field: Arc::new(formula.bind(values)),
            conductivities: self.conductivities.iter().map(|formula| formula.bind(values)).collect(),
        });
        let mut conditions = Vec::new();
        for FieldBoundary { name, is_flux, value } in &self.boundaries {
            let condition = match (value, &exact) {
                (BoundaryValue::Formula(flux), _) if *is_flux => ScalarCondition::Flux(profile(flux, values)),
                (BoundaryValue::Formula(value), _) => ScalarCondition::Value(profile(value, values)),
                (BoundaryValue::Exact, Some(exact)) if *is_flux => exact.flux(),
                (BoundaryValue::Exact, Some(exact)) => exact.value(),
                (BoundaryValue::Exact, None) => continue,
            };
            conditions.push((ConditionTarget::BoundarySet(name.clone()), condition));
        }
        let sources: Vec<Profile> = self.sources.iter().map(|formula| profile(formula, values)).collect();
        let mut source = if sources.len() == 1 {
            sources[0].clone()
        } else {
            Profile::new(move |point| sources[point.region].at(point))
        };
        if let Some(exact) = exact {
            conditions.extend(self.boundaries.is_empty().then(|| (ConditionTarget::Boundary, exact.value())));
            conditions.push((ConditionTarget::Interfaces, exact.flux()));
            source = Profile::new(move |point| exact.source(point, hypothesis));
        }
        let conductivities = self.conductivities.iter().map(|formula| profile(formula, values)).collect();
        Diffusion { name: self.name.clone(), conductivities, source, conditions }
    }
}

/// A manufactured solution θ, from which the source and the boundary conditions are computed.
#[derive(Clone)]
struct ExactField {
    field: Arc<Field>,
    conductivities: Arc<[Field]>,
}

impl ExactField {
    /// The Dirichlet condition with the exact value θ.
    fn value(&self) -> ScalarCondition {
        let field = self.field.clone();
        ScalarCondition::Value(Profile::new(move |point| field.at(point.at)))
    }

    /// The Neumann condition with the exact flux, k ∇θ·n.
    fn flux(&self) -> ScalarCondition {
        let Self { field, conductivities } = self.clone();
        ScalarCondition::ExactFlux(Arc::new(move |point, normal| {
            conductivities[point.region].at_with(point.at, &point.fields) * dot(field.gradient(point.at), normal)
        }))
    }

    /// The source for which θ is the exact solution, −div(k ∇θ).
    fn source(&self, EvaluationPoint { at, region, fields }: &EvaluationPoint, hypothesis: Hypothesis) -> f64 {
        let conductivity = &self.conductivities[*region];
        let gradient = self.field.gradient(*at);
        let [[xx, ..], [_, yy, _], [.., zz]] = self.field.hessian(*at);
        let axisymmetric_term = if hypothesis == Hypothesis::Axisymmetric { gradient[0] / at[0] } else { 0.0 };
        -conductivity.at_with(*at, fields) * (xx + yy + zz + axisymmetric_term)
            - dot(conductivity.gradient_with(*at, fields), gradient)
    }
}
