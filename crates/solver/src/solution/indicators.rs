//! Goal-oriented error indicators, which say where a mesh should be refined.
//!
//! The error in a result is the work of the solution's stress error on the strain error of the result's adjoint
//! solution. The indicator of a cell is the product of the two error norms on it. Indicators only rank cells, so the
//! adjoint problem may be approximate: its load resembles the result's derivative, and the Jacobian is not transposed.

use tipfield_algebra::{dense, vector};
use tipfield_fem::{Assembler, TensorField};
use tipfield_laws::{Hypothesis, Tensor};
use tipfield_mesh::CellPoint;
use tipfield_mesh::geometry::{AXES, Vector, cross, mean, minus, plus_scaled};

use super::Solution;
use crate::diffusion::FieldGroup;
use crate::equations::{Equations, on_components};
use crate::on_unknowns;

/// The error of the linear solve must be below the discretisation error of the adjoint solution, which is measured.
const ADJOINT_TOLERANCE: f64 = 1e-5;
/// A field counts as exact if its flux error is below this fraction of the flux, which allows for the solver's error.
const EXACT_FIELD: f64 = 1e-6;

/// The kind of result whose error is to be reduced.
pub enum Goal<'a> {
    /// A weighted mean of the strain. Each corner node has a tensor of weights, which is linear between the corners.
    MeanStrain(Vec<Tensor>),
    Displacement(CellPoint),
    /// The reaction on a named boundary, along one axis or, with `None`, its moment.
    Reaction(&'a str, Option<usize>),
}

impl Solution {
    /// For each cell, the L² norm of the estimated error of the stress.
    pub fn stress_errors(&self) -> Vec<f64> {
        on_components!(self.equations, recovery_errors(self, &self.u, TensorField::Stress))
    }

    /// For each cell, the L² norm of the estimated strain error of a goal's adjoint solution. Returns `None` if the
    /// solution has no Jacobian, or if the linear solve fails.
    pub fn adjoint_errors(&self, goal: &Goal) -> Option<Vec<f64>> {
        let mut forces = vector::zeros(self.u.len());
        let mut prescribed = Vec::new();
        match goal {
            Goal::MeanStrain(weights) => forces = self.forces_of_mean_strain(weights),
            Goal::Displacement(CellPoint { cell, reference }) => {
                let element = self.mesh().element(*cell);
                for (&node, value) in element.nodes.iter().zip(element.shape.basis(*reference).values) {
                    forces[node as usize] = [value, value, if self.mesh().is_solid() { value } else { 0.0 }];
                }
            }
            Goal::Reaction(boundary, axis) => prescribed = self.motion_of_boundary(boundary, *axis)?,
        }
        self.equations.rigid_body_modes.balance(self.mesh(), &mut forces);
        let adjoint = self.linear_response(&forces, &prescribed, ADJOINT_TOLERANCE)?.displacement;
        Some(on_components!(self.equations, recovery_errors(self, &adjoint, TensorField::Strain)))
    }

    /// For each field that the mesh does not represent exactly, the square of the estimated flux error in each cell.
    pub fn field_errors(&self) -> Vec<Option<Vec<f64>>> {
        let fields = 0..self.equations.problem.fields.len();
        fields.map(|field| on_unknowns!(self.equations.problem, flux_errors(self, field))).collect()
    }

    /// The nodal forces whose work is the mean ∫ W:ε dx / ∫ |W| dx, for the tensor of weights W.
    fn forces_of_mean_strain(&self, weights: &[Tensor]) -> Vec<Vector> {
        let is_weighted =
            |cell: usize| self.mesh().cells()[cell].corners().iter().any(|&node| weights[node as usize].norm() > 0.0);
        let mut forces = vec![[0.0; 3]; self.u.len()];
        let mut total_weight = 0.0;
        for cell in self.mesh().cells_where(is_weighted) {
            let values = self.equations.problem.cell_values(cell, &self.equations.rules);
            let shape = values.element.shape;
            for point in values.points() {
                let at_corners = values.element.nodes.iter().zip(shape.linear().basis(point.reference).values);
                let terms = at_corners.take(shape.corners()).map(|(&node, value)| value * weights[node as usize]);
                let weight = terms.fold(Tensor::default(), |sum, term| sum + term);
                total_weight += weight.norm() * point.dx;
                for (a, &node) in values.element.nodes.iter().enumerate() {
                    let force = match (self.hypothesis(), weight.traction(point.shape_gradient(a))) {
                        (Hypothesis::AntiPlane, [_, _, z]) => [z, 0.0, 0.0],
                        (Hypothesis::Solid, force) => force,
                        (_, [x, y, _]) => [x, y, 0.0],
                    };
                    forces[node as usize] = plus_scaled(forces[node as usize], point.dx, force);
                }
            }
        }
        vector::scale(&mut forces, 1.0 / total_weight);
        forces
    }

    /// The change of each fixed unknown when a boundary translates along an axis or, with `None`, rotates.
    fn motion_of_boundary(&self, boundary: &str, axis: Option<usize>) -> Option<Vec<f64>> {
        let mesh = self.mesh();
        let mut is_moved = vec![false; self.u.len()];
        for (cell, local) in mesh.boundary_set(boundary).ok()?.local_nodes(mesh) {
            is_moved[mesh.cells()[cell].nodes()[local] as usize] = true;
        }
        let moved = Vec::from_iter((0..self.u.len()).filter(|&node| is_moved[node]));
        let centre = mean(moved.iter().map(|&node| mesh.nodes()[node]));
        let motion = |node: usize| match axis {
            Some(_) if self.hypothesis() == Hypothesis::AntiPlane => AXES[0],
            Some(axis) => AXES[axis],
            None => cross([1.0; 3], minus(mesh.nodes()[node], centre)),
        };
        let mut motions =
            Vec::from_iter((0..self.u.len()).map(|node| if is_moved[node] { motion(node) } else { [0.0; 3] }));
        self.equations.dirichlet.affine_constraints.make_relative(&mut motions);
        Some(self.equations.dirichlet.fixed.iter().map(|dof| motions[dof.node][dof.axis]).collect())
    }
}

fn recovery_errors<const C: usize>(solution: &Solution, u: &[Vector], field: TensorField) -> Vec<f64> {
    let assembler = solution.equations.assembler::<C>();
    let errors = Assembler { rules: &solution.recovery_rules(), ..assembler }.error_indicators(u, field);
    if errors.iter().all(|error| error.is_finite()) { errors } else { assembler.error_indicators(u, field) }
}

fn flux_errors<const U: usize, const C: usize>(solution: &Solution, field: usize) -> Option<Vec<f64>> {
    let Equations { problem, gauss, .. } = solution.equations();
    let group = FieldGroup::<U, C>::new(problem, field..field + 1, *gauss);
    let form = group.form(&solution.body().region_map, None);
    let errors = form.error_indicators();
    let is_exact = dense::norm(&errors) <= EXACT_FIELD * form.flux_norm();
    (!is_exact).then(|| errors.iter().map(|error| error * error).collect())
}
