//! The `fields:` section of a case file: scalar fields, such as a temperature or a pore pressure, that satisfy a diffusion
//! equation, ∂ζ/∂t − div(k ∇θ) = s.

pub(crate) mod coupling;
pub(crate) mod growth;
pub(crate) mod manufactured;
mod read;
mod variables;

use std::sync::Arc;

use growth::GrowthDefinition;
use manufactured::ExactField;
pub(crate) use read::{DEFAULT_CONDUCTIVITY, DEFAULT_INITIAL, DEFAULT_SOURCE, names, read};
use tipfield_fem::{EvaluationPoint, FieldCoefficients, Profile};
use tipfield_formula::Formula;
use tipfield_input::Place;
use tipfield_solver::{ConditionTarget, Density, Diffusion, ScalarCondition};

use super::formulas::{BoundaryValue, profile};

/// One scalar field and its diffusion problem, as the case file defines them.
#[derive(Clone)]
pub(crate) struct FieldDefinition {
    pub name: String,
    pub(crate) place: Place,
    /// The conductivity k in each region, as a formula in the [variables](variables) of that region.
    conductivities: Vec<Formula>,
    /// The content ζ in each region, as a formula in the variables of that region. A steady field has none.
    contents: Option<Vec<Formula>>,
    /// The source s per unit volume in each region.
    sources: Vec<Formula>,
    initial: Formula,
    boundaries: Vec<FieldBoundary>,
    /// The exact field, if the field has a manufactured solution.
    pub(crate) exact: Option<Formula>,
    /// Whether the field is solved together with the solid.
    pub is_coupled: bool,
    /// The model of growth, if the field is the damage.
    pub growth: Option<GrowthDefinition>,
}

/// The condition on one boundary set: a prescribed value (Dirichlet) or a prescribed flux (Neumann).
#[derive(Clone)]
struct FieldBoundary {
    name: String,
    is_flux: bool,
    value: BoundaryValue<Formula>,
}

impl FieldDefinition {
    pub fn is_transient(&self) -> bool {
        self.contents.is_some()
    }

    /// Whether the field is steady, and does not depend on the solid.
    pub fn is_plain(&self) -> bool {
        !(self.is_transient() || self.is_coupled || self.growth.is_some())
    }

    pub(crate) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let coefficients = self.conductivities.iter().chain(self.contents.iter().flatten());
        let of_growth = self.growth.iter().flat_map(GrowthDefinition::formulas);
        coefficients.chain(self.loads()).chain(&self.exact).chain([&self.initial]).chain(of_growth)
    }

    /// The formulas of the field's sources and boundary conditions.
    fn loads(&self) -> impl Iterator<Item = &Formula> {
        self.sources.iter().chain(self.boundaries.iter().filter_map(|boundary| boundary.value.as_formula()))
    }

    /// The formulas of the conductivity and the source that are known before the field with this `index` is solved.
    pub(crate) fn given_coefficients(&self, index: usize) -> impl Iterator<Item = &Formula> {
        self.conductivities.iter().chain(&self.sources).filter(move |formula| !formula.uses_field_from(index))
    }

    pub(crate) fn coefficients(&self, values: &[f64]) -> FieldCoefficients {
        let bind = |formulas: &Vec<Formula>| formulas.iter().map(|formula| formula.bind(values)).collect();
        FieldCoefficients { conductivities: bind(&self.conductivities), contents: self.contents.as_ref().map(bind) }
    }

    /// The field's diffusion problem. `values` are the values of the parameters and constants.
    pub(crate) fn diffusion_problem(&self, values: &[f64], exact: Option<ExactField>) -> Diffusion {
        let mut conditions = Vec::new();
        for FieldBoundary { name, is_flux, value } in &self.boundaries {
            let condition = match (value, &exact) {
                (BoundaryValue::Formula(flux), _) if *is_flux => ScalarCondition::Flux(profile(flux, values)),
                (BoundaryValue::Formula(value), _) => ScalarCondition::Value(profile(value, values)),
                (BoundaryValue::Exact, Some(exact)) if *is_flux => exact.flux(),
                (BoundaryValue::Exact, Some(exact)) => ScalarCondition::Value(exact.value()),
                (BoundaryValue::Exact, None) => continue,
            };
            conditions.push((ConditionTarget::BoundarySet(name.clone()), condition));
        }
        let mut diffusion = Diffusion {
            name: self.name.clone(),
            coefficients: self.coefficients(values),
            is_coupled: self.is_coupled,
            growth: self.growth.as_ref().map(|growth| growth.bind(values)),
            source: self.source(values),
            conditions,
            initial: profile(&self.initial, values),
            exact_content: None,
        };
        if let Some(exact) = exact {
            exact.impose(&mut diffusion, self.boundaries.is_empty());
        }
        diffusion
    }

    fn source(&self, values: &[f64]) -> Option<Density> {
        if self.sources.iter().all(|formula| formula.as_number() == Some(0.0)) {
            return None;
        }
        let sources: Vec<Profile> = self.sources.iter().map(|formula| profile(formula, values)).collect();
        Some(Arc::new(move |points: &[EvaluationPoint]| {
            points.iter().map(|point| [sources[point.region].at(point)]).collect()
        }))
    }
}
