//! The known terms of one field's equation, and the scales of its errors.

use tipfield_algebra::{Dof, dense, vector};
use tipfield_fem::{NodalFlux, RegionMap};

use super::{FieldGroup, data};
use crate::ProblemError;
use crate::equations::reject_negative_radius;
use crate::problem::Diffusion;

/// Newton's method measures its residual against at least this fraction of the [typical terms](FieldEquation::typical).
const MIN_RESIDUAL_SCALE: f64 = 1e-3;
const NEEDS_DIRICHLET_CONDITION: &str = "the field is determined only up to a constant; give it a `value` (a Dirichlet \
     condition) on a boundary of each connected component of the body";

/// The equation m + θ K(p) = λ `load` of one field, with its Dirichlet conditions.
pub(super) struct FieldEquation<'a> {
    pub diffusion: &'a Diffusion,
    /// The sources and the Neumann conditions, times θ.
    pub supply: Vec<f64>,
    /// The supply, plus the content that the earlier steps give.
    pub load: Vec<f64>,
    /// The unknowns with a Dirichlet condition, sorted.
    pub fixed: Vec<Dof>,
    /// The prescribed value of each unknown in `fixed`.
    pub values: Vec<f64>,
    pub flux_weight: f64,
    pub min_magnitude: f64,
    /// The connected components of the body that have no Dirichlet condition.
    pub sealed_components: Vec<usize>,
    diameter: f64,
}

impl<'a> FieldEquation<'a> {
    /// The equation of the field with this index in the group. `region_map` has at least the fields before the group.
    pub fn new<const U: usize, const C: usize>(
        group: &FieldGroup<'a, U, C>,
        field: usize,
        region_map: &RegionMap,
    ) -> Result<Self, ProblemError> {
        let problem = group.problem;
        reject_negative_radius(problem)?;
        let index = group.fields.start + field;
        let diffusion = &problem.diffusions[index];
        let step = problem.step.as_ref().map(|step| &step.fields[index]);
        let reject = |cause| group.error(field, cause);
        data::check_conductivity(diffusion, group.fields.start, region_map, &group.rules).map_err(reject)?;
        let flux_weight = group.weights[field].flux;
        let mut supply = vec![0.0; group.space.unknowns()];
        if flux_weight > 0.0 {
            let sources =
                data::load_vector(diffusion, region_map, problem.coordinates, &group.rules).map_err(reject)?;
            dense::add_scaled(&mut supply, flux_weight, &group.space.restrict(sources));
        }
        let mut load = supply.clone();
        dense::add_scaled(&mut load, 1.0, step.map_or(&[], |step| &step.stored));

        let prescribed = data::dirichlet_values(diffusion, group.space, region_map).map_err(reject)?;
        let mut sealed_components = Vec::from_iter(0..problem.mesh.connected_components().count());
        sealed_components.retain(|&component| {
            let nodes = problem.mesh.connected_components()[component].iter();
            !nodes.filter_map(|&node| group.space.unknown_at(node as usize)).any(|k| prescribed.contains_key(&k))
        });
        if !(sealed_components.is_empty() || diffusion.is_transient()) {
            return Err(reject(NEEDS_DIRICHLET_CONDITION.to_owned()));
        }
        Ok(Self {
            diffusion,
            supply,
            load,
            fixed: prescribed.keys().map(|&node| Dof { node, axis: 0 }).collect(),
            values: prescribed.into_values().collect(),
            flux_weight,
            min_magnitude: step.map_or(0.0, |step| step.min_magnitude),
            sealed_components,
            diameter: problem.mesh.diameter(),
        })
    }

    /// The terms at one unknown if a unit field is stored there, and flows across the whole body.
    pub fn typical(&self, sums: &NodalFlux) -> f64 {
        sums.capacity.abs() + self.flux_weight * sums.conductance / self.diameter
    }

    /// The magnitude against which the errors of a field with these values are measured.
    pub fn magnitude(&self, values: &[[f64; 1]]) -> f64 {
        vector::max_norm(values).max(self.min_magnitude)
    }

    /// The smallest scale of the residual of a field with these values, per unit of the typical terms.
    pub fn min_residual_scale(&self, values: &[[f64; 1]]) -> f64 {
        MIN_RESIDUAL_SCALE * self.magnitude(values)
    }
}
