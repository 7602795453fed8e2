//! The discrete equations of steady diffusion, K θ = λ f, as an operator for Newton's method.

mod balance;
mod data;

use std::convert::Infallible;

use tipfield_algebra::{Dof, LinearSolver, Matrix, vector};
use tipfield_fem::{DiffusionForm, RegionMap};
use tipfield_mesh::element::QuadratureRules;
use tipfield_newton::{LinearisedResidual, NonlinearOperator};

use crate::equations::reject_negative_radius;
use crate::problem::Diffusion;
use crate::{Problem, ProblemError};

/// A field is uniform if neighbouring nodes differ by less than this fraction of its largest value.
const UNIFORM_TOLERANCE: f64 = 4e-13;

pub(crate) struct DiffusionOperator<'a> {
    problem: &'a Problem,
    diffusion: &'a Diffusion,
    region_map: RegionMap,
    rules: QuadratureRules,
    /// The conductivity matrix K, before its Dirichlet rows are set.
    conductivity_matrix: Matrix<1>,
    load: Vec<[f64; 1]>,
    /// The unknowns with a Dirichlet condition, sorted.
    fixed: Vec<Dof>,
    /// The prescribed value of each unknown in `fixed`.
    values: Vec<f64>,
}

impl<'a> DiffusionOperator<'a> {
    /// The equations of one of a problem's fields. The fields before it must have been solved.
    pub fn new(problem: &'a Problem, diffusion: &'a Diffusion, gauss: usize) -> Result<Self, ProblemError> {
        reject_negative_radius(problem)?;
        let mesh = &problem.mesh;
        let region_map = problem.region_map()?;
        let rules = QuadratureRules::assembly(gauss);
        let form = weak_form(problem, diffusion, &region_map, &rules);
        let reject = |cause| ProblemError::Field { name: diffusion.name.clone(), cause };
        data::check_conductivity(&form, mesh).map_err(reject)?;
        let load = data::load_vector(diffusion, &form, mesh).map_err(reject)?;
        let prescribed = data::dirichlet_values(diffusion, mesh, &region_map).map_err(reject)?;
        let fixed = Vec::from_iter(prescribed.keys().map(|&node| Dof { node, axis: 0 }));
        let conductivity_matrix = form.matrix(fixed.clone());
        let values = prescribed.into_values().collect();
        Ok(Self { problem, diffusion, region_map, rules, conductivity_matrix, load, fixed, values })
    }

    /// The right-hand side whose solution is the estimated discretisation error of a field.
    pub fn error_fluxes(&self, field: &[f64]) -> Vec<[f64; 1]> {
        let rules = QuadratureRules::assembly(self.problem.mesh.order() + 1);
        let mut fluxes = weak_form(self.problem, self.diffusion, &self.region_map, &rules).error_fluxes(field);
        Dof::zero(&self.fixed, &mut fluxes);
        fluxes
    }
}

fn weak_form<'a>(
    problem: &Problem,
    diffusion: &'a Diffusion,
    region_map: &'a RegionMap,
    rules: &'a QuadratureRules,
) -> DiffusionForm<'a> {
    DiffusionForm { region_map, rules, coordinates: problem.coordinates, conductivities: &diffusion.conductivities }
}

impl NonlinearOperator<1> for DiffusionOperator<'_> {
    type Location = Infallible;
    type States = ();
    type Jacobian = Matrix<1>;
    type LinearSolver = LinearSolver<1>;

    fn nodes(&self) -> usize {
        self.load.len()
    }

    fn fixed(&self) -> &[Dof] {
        &self.fixed
    }

    fn prescribed_values(&self) -> &[f64] {
        &self.values
    }

    /// The assembled Jacobian. It is constant, so [`Self::residual`] never changes it.
    fn new_jacobian(&self) -> Matrix<1> {
        let mut jacobian = self.conductivity_matrix.clone();
        jacobian.set_dirichlet_rows();
        jacobian
    }

    fn residual(
        &self,
        field: &[[f64; 1]],
        load_factor: f64,
        residual: &mut [[f64; 1]],
        _: Option<&mut Matrix<1>>,
    ) -> Result<Vec<f64>, Infallible> {
        // Each row of K sums to zero. Differences of θ therefore give K θ, and a large constant in θ costs no digits.
        vector::update(residual, |node, _| {
            let terms = self.conductivity_matrix.row(node).map(|(other, [[k]])| k * (field[other][0] - field[node][0]));
            [terms.sum::<f64>() - load_factor * self.load[node][0]]
        });
        Ok(self.extract_reactions(field, load_factor, residual))
    }

    fn states_near(&self, _: &[[f64; 1]], _: f64) {}

    fn linearised_residual(
        &self,
        _: &mut (),
        field: &[[f64; 1]],
        load_factor: f64,
        residual: &mut [[f64; 1]],
        _: &mut Matrix<1>,
    ) -> LinearisedResidual {
        let Ok(reactions) = self.residual(field, load_factor, residual, None);
        LinearisedResidual { reactions, stress_mismatch: 0.0 }
    }

    fn external_force_norm(&self, load_factor: f64, reactions: &[f64]) -> f64 {
        (load_factor * vector::norm(&self.load)).hypot(tipfield_algebra::dense::norm(reactions))
    }

    fn is_unloaded_rigid_motion(&self, field: &[[f64; 1]]) -> bool {
        let tolerance = UNIFORM_TOLERANCE * vector::max_norm(field);
        let is_uniform_at = |node: usize| {
            self.conductivity_matrix.row(node).all(|(other, _)| (field[other][0] - field[node][0]).abs() <= tolerance)
        };
        vector::max_norm(&self.load) == 0.0 && (0..field.len()).all(is_uniform_at)
    }
}
