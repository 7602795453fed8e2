//! The equations of the solid and of the fields that are coupled to it, as one operator for Newton's method.

use tipfield_algebra::{
    CoupledMatrix, CoupledSolver, Dof, FieldBlocks, Matrix, Operator, RectangularMatrix, UnknownMap, dense, vector,
};
use tipfield_fem::{Assembler, Deformation, NodalField, NodalFlux, Term, TermValues};
use tipfield_mesh::FieldSpace;
use tipfield_mesh::geometry::{Location, Vector};
use tipfield_newton::{NonlinearOperator, Progress};

use super::equation::FieldEquation;
use super::{FieldGroup, FluxBalance, coupled_fields};
use crate::ProblemError;
use crate::equations::{Equations, EquilibriumOperator};

/// A uniform field is undetermined if the residual that it causes is below this fraction of its forces at single nodes.
const SINGULAR_TOLERANCE: f64 = 1e-7;

/// The coupled equations, with `U` displacements at a node and `C` components in a tensor. The loads and the Dirichlet
/// conditions must not depend on the unknown values of the fields.
pub struct CoupledOperator<'a, const U: usize, const C: usize> {
    pub solid: EquilibriumOperator<'a, U, C>,
    pub map: UnknownMap<U>,
    group: FieldGroup<'a, U, C>,
    fields: Vec<ScaledEquation<'a>>,
    /// The unknowns of the solid and of the fields that have a Dirichlet condition, and their values.
    fixed: Vec<Dof>,
    values: Vec<f64>,
}

/// The equation of a field, whose rows are scaled to forces.
struct ScaledEquation<'a> {
    equation: FieldEquation<'a>,
    row_scales: Vec<f64>,
    /// The norm of the forces of a unit field on single nodes.
    unit_force: f64,
    /// The norm of the scaled supply, and the smallest norm against which the residual is measured.
    supply_norm: f64,
    min_norm: f64,
}

impl<'a> ScaledEquation<'a> {
    /// Scales each row so that its residual is the force of the error in the field that would cause it.
    fn new(equation: FieldEquation<'a>, values: &[[f64; 1]], sums: &[NodalFlux], solid_force: f64) -> Self {
        let areas = Vec::from_iter(sums.iter().map(|sums| sums.area));
        let mean_stress = sums.iter().map(|sums| sums.force).sum::<f64>() / areas.iter().sum::<f64>();
        // A field that exerts no force is weighted as if it exerted the loads of the solid.
        let as_loads = solid_force / (equation.magnitude(values) * dense::norm(&areas));
        let stress = [mean_stress, as_loads].into_iter().find(|stress| stress.is_normal()).unwrap_or(1.0);
        let row_scale =
            |sums: &NodalFlux| Some(stress * sums.area / equation.typical(sums)).filter(|scale| scale.is_normal());
        let row_scales = Vec::from_iter(sums.iter().map(|sums| row_scale(sums).unwrap_or(1.0)));
        let supply = Vec::from_iter(equation.supply.iter().zip(&row_scales).map(|(supply, scale)| supply * scale));
        let unit_force = stress * dense::norm(&areas);
        let min_norm = equation.min_residual_scale(values) * unit_force;
        Self { equation, row_scales, unit_force, supply_norm: dense::norm(&supply), min_norm }
    }
}

impl<'a, const U: usize, const C: usize> CoupledOperator<'a, U, C> {
    /// The operator for `equations`, whose problem has values for all fields. Those values and the displacement `u` give
    /// the scales of the rows.
    pub fn new(equations: &'a Equations, u: &[Vector]) -> Result<Self, ProblemError> {
        let problem = &equations.problem;
        let solid = EquilibriumOperator(equations);
        let group = FieldGroup::new(problem, coupled_fields(problem), equations.gauss);
        let map = UnknownMap {
            solid_rows: solid.nodes(),
            fields: group.fields.len(),
            unknowns_per_field: group.space.unknowns(),
        };
        let field_equation = |field| FieldEquation::new(&group, field, &equations.body.region_map);
        let field_equations: Vec<FieldEquation> = (0..map.fields).map(field_equation).collect::<Result<_, _>>()?;
        let sums_at = |u: &[Vector]| nodal_fluxes(&group, equations, u);
        // The displacement of an earlier step may be outside the domain of a law that has changed since.
        let all_sums = sums_at(u).or_else(|_| sums_at(&vector::zeros(u.len()))).map_err(|at| group.undefined_at(at))?;

        let (mut fixed, mut values) = (solid.fixed().to_vec(), solid.prescribed_values().to_vec());
        let mut fields = Vec::new();
        for (field, (equation, sums)) in field_equations.into_iter().zip(all_sums).enumerate() {
            fixed.extend(equation.fixed.iter().map(|dof| map.dof(field, dof.node)));
            values.extend(&equation.values);
            let start = group.space.select(&problem.fields[group.fields.start + field]);
            fields.push(ScaledEquation::new(equation, start.as_chunks().0, &sums, solid.external_force_norm(1.0, &[])));
        }
        Ok(Self { solid, map, group, fields, fixed, values })
    }

    pub fn space(&self) -> FieldSpace<'a> {
        self.group.space
    }

    /// The name of the field with this index among the coupled ones.
    pub fn field_name(&self, field: usize) -> &str {
        &self.fields[field].equation.diffusion.name
    }

    /// Extends the unknowns of the solid by those of the fields. `nodal` gives the values of any field of the problem.
    pub fn unknowns<'f>(&self, mut solid: Vec<[f64; U]>, nodal: impl Fn(usize) -> &'f [f64]) -> Vec<[f64; U]> {
        solid.resize(self.map.rows(), [0.0; U]);
        for (values, field) in self.map.fields_mut(&mut solid).zip(self.group.fields.clone()) {
            values.copy_from_slice(&self.group.space.select(nodal(field)));
        }
        solid
    }

    /// The nodal values of all fields of the problem.
    pub fn nodal_fields(&self, x: &[[f64; U]]) -> Vec<NodalField> {
        self.group.nodal_fields((0..self.map.fields).map(|field| self.map.field(x, field)))
    }

    pub fn displacement(&self, x: &[[f64; U]]) -> Vec<Vector> {
        self.solid.displacement(x[..self.map.solid_rows].to_vec())
    }

    /// The balance of each coupled field. `solved` are the equations with the fields of `x`, and `u` is its displacement.
    pub(crate) fn balances(
        &self,
        solved: &Equations,
        x: &[[f64; U]],
        u: &[Vector],
    ) -> Result<Vec<FluxBalance>, Location> {
        let all_sums = nodal_fluxes(&self.group, solved, u)?.into_iter().enumerate();
        let balance = |(field, sums): (usize, Vec<_>)| {
            self.fields[field].equation.balance(self.group.space, self.map.field(x, field), &sums)
        };
        Ok(all_sums.map(balance).collect())
    }

    /// A field to which a constant can be added in some part of the body, without any effect on the equations.
    pub(crate) fn undetermined_field(&self, jacobian: &CoupledMatrix<U>) -> Option<usize> {
        let space = self.group.space;
        let is_undetermined = |field: usize, component: usize| {
            let [mut uniform, mut residual] = [(); 2].map(|()| vector::zeros(self.map.rows()));
            let nodes = space.mesh().connected_components()[component].iter();
            for unknown in nodes.filter_map(|&node| space.unknown_at(node as usize)) {
                self.map.field_mut(&mut uniform, field)[unknown] = [1.0];
            }
            jacobian.apply(&uniform, &mut residual);
            vector::norm(&residual) <= SINGULAR_TOLERANCE * self.fields[field].unit_force
        };
        (0..self.map.fields).find(|&field| {
            self.fields[field].equation.sealed_components.iter().any(|&component| is_undetermined(field, component))
        })
    }

    fn with_field_blocks(&self, solid: Matrix<U>) -> CoupledMatrix<'a, U> {
        let space = self.group.space;
        let mut fields = Vec::new();
        for ScaledEquation { equation, row_scales, .. } in &self.fields {
            fields.push(FieldBlocks {
                forces: RectangularMatrix::new(space.unknowns_near_nodes()),
                by_displacement: RectangularMatrix::new(space.nodes_near_unknowns()),
                by_fields: self.fields.iter().map(|_| RectangularMatrix::new(space.pattern().columns())).collect(),
                schur_complement: Matrix::new(space.pattern().clone(), equation.fixed.clone(), Vec::new()),
                row_scales: row_scales.clone(),
            });
        }
        CoupledMatrix { map: self.map, solid, fields }
    }

    /// Subtracts the loads from the rows of the fields, scales them, and appends their reactions.
    fn complete_field_rows(
        &self,
        x: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        reactions: &mut Vec<f64>,
    ) {
        for (field, ScaledEquation { equation, row_scales, .. }) in self.fields.iter().enumerate() {
            let rows = self.map.field_mut(residual, field);
            vector::update(rows, |row, [sum]| [row_scales[row] * (sum - load_factor * equation.load[row])]);
            for (dof, value) in equation.fixed.iter().zip(&equation.values) {
                reactions.push(rows[dof.node][0]);
                rows[dof.node] = [self.map.field(x, field)[dof.node][0] - load_factor * value];
            }
        }
        self.map.clear_padding(residual);
    }
}

fn nodal_fluxes<const U: usize, const C: usize>(
    group: &FieldGroup<U, C>,
    equations: &Equations,
    u: &[Vector],
) -> Result<Vec<Vec<NodalFlux>>, Location> {
    let deformation = Deformation { assembler: equations.assembler(), u, has_initial_thickness: false };
    group.form(&equations.body.region_map, Some(deformation)).nodal_fluxes()
}

/// The places for all blocks that belong to the fields.
fn field_terms<'m, const U: usize>(fields: &'m mut [FieldBlocks<U>]) -> Vec<TermValues<'m>> {
    let mut terms = Vec::new();
    for (field, blocks) in fields.iter_mut().enumerate() {
        terms.push(TermValues::new(Term::ForceByField(field), blocks.forces.entries_mut()));
        terms.push(TermValues::new(Term::FieldByDisplacement(field), blocks.by_displacement.entries_mut()));
        terms.push(TermValues::new(Term::SchurComplement(field), blocks.schur_complement.entries_mut()));
        for (by, block) in blocks.by_fields.iter_mut().enumerate() {
            terms.push(TermValues::new(Term::FieldByField(field, by), block.entries_mut()));
        }
    }
    terms
}

impl<'a, const U: usize, const C: usize> NonlinearOperator<U> for CoupledOperator<'a, U, C> {
    type Location = Location;
    type States = ();
    type Jacobian = CoupledMatrix<'a, U>;
    type LinearSolver = CoupledSolver<'a, U>;

    fn nodes(&self) -> usize {
        self.map.rows()
    }

    fn active_set_hash(&self, x: &[[f64; U]], load_factor: f64) -> u64 {
        self.solid.active_set_hash(&x[..self.map.solid_rows], load_factor)
    }

    fn fixed(&self) -> &[Dof] {
        &self.fixed
    }

    fn prescribed_values(&self) -> &[f64] {
        &self.values
    }

    fn new_jacobian(&self) -> Self::Jacobian {
        self.with_field_blocks(self.solid.new_jacobian())
    }

    fn new_approximate_jacobian(&self) -> Self::Jacobian {
        self.with_field_blocks(self.solid.new_approximate_jacobian())
    }

    fn residual(
        &self,
        x: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        jacobian: Option<&mut Self::Jacobian>,
    ) -> Result<Vec<f64>, Location> {
        let (equations, rows) = (self.solid.0, self.map.solid_rows);
        let (solid_block, field_blocks) = match jacobian {
            Some(CoupledMatrix { solid, fields, .. }) => (Some(solid), fields.as_mut_slice()),
            None => (None, &mut [][..]),
        };
        let body = equations.body.with_fields(&self.nodal_fields(x), &equations.rules)?;
        let assembler = Assembler { body: &body, ..equations.assembler() };
        let mut reactions =
            self.solid.residual_by(assembler, &x[..rows], load_factor, &mut residual[..rows], solid_block)?;

        let mut terms = field_terms(field_blocks);
        let residuals = self.map.fields_mut(residual).enumerate();
        terms.extend(residuals.map(|(field, rows)| TermValues::new(Term::Residual(field), rows)));
        let deformation = Deformation { assembler, u: &self.displacement(x), has_initial_thickness: false };
        self.group.form(&body.region_map, Some(deformation)).assemble(terms)?;
        field_blocks.iter_mut().for_each(|blocks| blocks.schur_complement.set_dirichlet_rows());
        self.complete_field_rows(x, load_factor, residual, &mut reactions);
        Ok(reactions)
    }

    fn states_near(&self, _: &[[f64; U]], _: f64) {}

    fn external_force_norm(&self, load_factor: f64, reactions: &[f64]) -> f64 {
        let of_fields = self.fields.iter().map(|field| (load_factor * field.supply_norm).max(field.min_norm));
        of_fields.fold(self.solid.external_force_norm(load_factor, reactions), f64::hypot)
    }

    fn stiffness_contrast(&self) -> f64 {
        self.solid.stiffness_contrast()
    }

    fn report(&self, progress: Progress) {
        self.solid.report(progress);
    }

    /// A coupled problem is always measured against a scale, which its fields give if the solid has none.
    fn is_unloaded_rigid_motion(&self, _: &[[f64; U]]) -> bool {
        false
    }
}
