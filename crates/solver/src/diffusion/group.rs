//! The fields that are solved together: one field alone, or all fields that are coupled to the solid.

use std::ops::Range;

use tipfield_fem::{Deformation, DiffusionForm, FieldLaws, NodalField, RegionMap, TimeWeights};
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::{FieldSpace, Location};

use crate::{Problem, ProblemError};

/// The weak form of some consecutive fields of a problem.
pub(crate) struct FieldGroup<'a, const U: usize, const C: usize> {
    pub problem: &'a Problem,
    /// The indices of the fields among all fields of the problem.
    pub fields: Range<usize>,
    pub space: FieldSpace<'a>,
    pub rules: QuadratureRules,
    pub laws: FieldLaws<C>,
    pub weights: Vec<TimeWeights<'a>>,
}

/// The indices of the fields that are solved together with the solid.
pub(crate) fn coupled_fields(problem: &Problem) -> Range<usize> {
    problem.diffusions.iter().take_while(|diffusion| !diffusion.is_coupled).count()..problem.diffusions.len()
}

impl<'a, const U: usize, const C: usize> FieldGroup<'a, U, C> {
    pub fn new(problem: &'a Problem, fields: Range<usize>, gauss: usize) -> Self {
        let coefficients = Vec::from_iter(problem.diffusions.iter().map(|diffusion| &diffusion.coefficients));
        let is_coupled = problem.diffusions[fields.start].is_coupled;
        let weights = |field: usize| match &problem.step {
            Some(step) => TimeWeights { flux: step.fields[field].flux_weight, lumping: &step.fields[field].lumping },
            None => TimeWeights::STEADY,
        };
        Self {
            problem,
            space: problem.space_of(fields.start),
            rules: QuadratureRules::assembly(gauss),
            laws: FieldLaws::new(&problem.regions, &coefficients, fields.clone(), is_coupled),
            weights: fields.clone().map(weights).collect(),
            fields,
        }
    }

    pub fn form<'f>(
        &'f self,
        region_map: &'f RegionMap,
        deformation: Option<Deformation<'f, C>>,
    ) -> DiffusionForm<'f, U, C> {
        let Self { problem, space, rules, laws, weights, .. } = self;
        DiffusionForm { region_map, space: *space, rules, coordinates: problem.coordinates, laws, weights, deformation }
    }

    /// The fields of the problem up to the last of this group, given the unknowns of each field of the group.
    pub fn nodal_fields<'v>(&self, unknowns: impl Iterator<Item = &'v [[f64; 1]]>) -> Vec<NodalField> {
        let earlier = self.problem.fields[..self.fields.start].iter().cloned();
        earlier.chain(unknowns.map(|values| self.space.interpolate(values.as_flattened()).into())).collect()
    }

    /// An error in the definition of the field with this index in the group.
    pub fn error(&self, field: usize, cause: String) -> ProblemError {
        ProblemError::Field { name: self.problem.diffusions[self.fields.start + field].name.clone(), cause }
    }

    /// The error for a point at which the weak form cannot be evaluated before any solve.
    pub fn undefined_at(&self, at: Location) -> ProblemError {
        let law =
            if self.problem.diffusions[self.fields.start].is_coupled { ", and the law must be defined" } else { "" };
        self.error(0, format!("`conductivity` must be above 0, `content` must be finite{law}, but this fails at {at}"))
    }
}
