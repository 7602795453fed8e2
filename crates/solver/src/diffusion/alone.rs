//! The equation of one field that does not depend on the solid, as an operator for Newton's method.

use tipfield_algebra::{Dof, LinearError, LinearSolver, Matrix, dense, is_singular, vector};
use tipfield_fem::{RegionMap, Term, TermValues};
use tipfield_mesh::{FieldSpace, Location};
use tipfield_newton::NonlinearOperator;

use super::equation::FieldEquation;
use super::{FieldGroup, FluxBalance};
use crate::certificate::may_have_hourglass_modes;
use crate::{Problem, ProblemError};

const NO_STORAGE: &str = "the field is determined only up to a constant, because its `content` does not change with it; \
     give it a `value` (a Dirichlet condition) on a boundary of each connected component of the body";

pub(crate) struct DiffusionOperator<'a, const U: usize, const C: usize> {
    group: FieldGroup<'a, U, C>,
    equation: FieldEquation<'a>,
    /// The mesh with the fields before this one.
    region_map: RegionMap,
    /// The initial guess for Newton's method.
    pub guess: Vec<[f64; 1]>,
    /// The smallest norm against which the residual is measured.
    min_norm: f64,
}

impl<'a, const U: usize, const C: usize> DiffusionOperator<'a, U, C> {
    /// The equation of the first field that a problem has not yet solved.
    pub fn new(problem: &'a Problem, gauss: usize) -> Result<Self, ProblemError> {
        let index = problem.fields.len();
        let group = FieldGroup::new(problem, index..index + 1, gauss);
        let region_map = problem.region_map()?;
        let equation = FieldEquation::new(&group, 0, &region_map)?;
        let guess = match &problem.step {
            Some(step) => step.fields[index].guess.as_chunks().0.to_vec(),
            // A conductivity such as 1/θ has no value at zero.
            None if group.laws.has_nonlinear_flux() => vec![[dense::mean(&equation.values)]; group.space.unknowns()],
            None => vector::zeros(group.space.unknowns()),
        };
        let mut operator = Self { group, equation, region_map, guess, min_norm: 0.0 };
        if operator.equation.diffusion.is_transient() || operator.group.laws.has_nonlinear_flux() {
            operator.inspect_start()?;
        }
        Ok(operator)
    }

    /// Checks the coefficients at the start of the step, and takes the smallest scale of the residual from them.
    fn inspect_start(&mut self) -> Result<(), ProblemError> {
        let Self { group, equation, .. } = &*self;
        let earlier = group.problem.step.as_ref().map(|step| &step.fields[group.fields.start].earlier);
        let start = earlier.map_or(self.guess.as_slice(), |earlier| earlier.as_chunks().0);
        let sums =
            group.form(&self.with_field(start), None).nodal_fluxes().map_err(|at| group.undefined_at(at))?.remove(0);
        let components = group.problem.mesh.connected_components();
        let stores_nothing =
            |&component: &usize| components[component].iter().all(|&node| sums[node as usize].capacity == 0.0);
        if equation.sealed_components.iter().any(stores_nothing) {
            return Err(group.error(0, NO_STORAGE.to_owned()));
        }
        let typical = Vec::from_iter(sums.iter().map(|sums| equation.typical(sums)));
        self.min_norm = equation.min_residual_scale(start) * dense::norm(&typical);
        Ok(())
    }

    pub fn space(&self) -> FieldSpace<'a> {
        self.group.space
    }

    fn with_field(&self, field: &[[f64; 1]]) -> RegionMap {
        self.region_map.with_fields(&self.group.nodal_fields([field].into_iter()))
    }

    pub fn balance(&self, field: &[[f64; 1]]) -> Result<FluxBalance, Location> {
        let sums = self.group.form(&self.with_field(field), None).nodal_fluxes()?;
        Ok(self.equation.balance(self.group.space, field, &sums[0]))
    }

    /// The right-hand side whose solution is the estimated discretisation error of a steady field.
    pub fn error_fluxes(&self, field: &[[f64; 1]]) -> Vec<[f64; 1]> {
        let FieldGroup { problem, fields, .. } = &self.group;
        let group = FieldGroup::<U, C>::new(problem, fields.clone(), problem.mesh.order() + 1);
        let mut fluxes = group.form(&self.with_field(field), None).error_fluxes();
        Dof::zero(&self.equation.fixed, &mut fluxes);
        fluxes
    }

    /// Whether the equations have a unique solution. With a positive conductivity, only too few Gauss points can make
    /// the matrix singular.
    pub fn has_unique_solution(&self, gauss: usize) -> Result<bool, LinearError> {
        if !may_have_hourglass_modes(&self.group.problem.mesh, gauss) {
            return Ok(true);
        }
        let mut jacobian = self.new_jacobian();
        let outcome = self.residual(&self.guess, 1.0, &mut vector::zeros(self.nodes()), Some(&mut jacobian));
        Ok(outcome.is_err() || !is_singular(&jacobian)?)
    }
}

impl<const U: usize, const C: usize> NonlinearOperator<1> for DiffusionOperator<'_, U, C> {
    type Location = Location;
    type States = ();
    type Jacobian = Matrix<1>;
    type LinearSolver = LinearSolver<1>;

    fn nodes(&self) -> usize {
        self.group.space.unknowns()
    }

    fn fixed(&self) -> &[Dof] {
        &self.equation.fixed
    }

    fn prescribed_values(&self) -> &[f64] {
        &self.equation.values
    }

    fn new_jacobian(&self) -> Matrix<1> {
        Matrix::new(self.group.space.pattern().clone(), self.equation.fixed.clone(), Vec::new())
    }

    fn residual(
        &self,
        field: &[[f64; 1]],
        load_factor: f64,
        residual: &mut [[f64; 1]],
        mut jacobian: Option<&mut Matrix<1>>,
    ) -> Result<Vec<f64>, Location> {
        let mut terms = vec![TermValues::new(Term::Residual(0), residual.as_flattened_mut())];
        terms.extend(
            jacobian.as_deref_mut().map(|matrix| TermValues::new(Term::FieldByField(0, 0), matrix.entries_mut())),
        );
        self.group.form(&self.with_field(field), None).assemble(terms)?;
        vector::add_scaled(residual, -load_factor, self.equation.load.as_chunks().0);
        if let Some(jacobian) = jacobian {
            jacobian.set_dirichlet_rows();
        }
        Ok(self.extract_reactions(field, load_factor, residual))
    }

    fn states_near(&self, _: &[[f64; 1]], _: f64) {}

    fn external_force_norm(&self, load_factor: f64, reactions: &[f64]) -> f64 {
        (load_factor * dense::norm(&self.equation.load)).hypot(dense::norm(reactions)).max(self.min_norm)
    }

    fn is_unloaded_rigid_motion(&self, field: &[[f64; 1]]) -> bool {
        self.equation.is_at_rest(self.group.space, field)
    }
}
