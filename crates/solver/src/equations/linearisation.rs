//! The equations linearised at their solution, for the additional linear solves of an error estimate.

use std::array::from_fn;

use tipfield_algebra::{Dof, LinearSolver, Matrix, Operator, Solver, parallel, vector};
use tipfield_mesh::geometry::Vector;
use tipfield_newton::SolverStatistics;

use super::{Equations, EquilibriumOperator};

/// The relative tolerance of a linear solve for an error estimate, which needs only its first digit.
///
/// The estimate depends on the smooth part of the solution, which the residual hardly shows. A preconditioner that needed
/// few iterations in the solve with these `statistics` finds that part early. Any other needs a smaller residual.
pub(crate) fn estimate_tolerance(statistics: &SolverStatistics) -> f64 {
    const FEW_ITERATIONS: usize = 16;
    if statistics.krylov_steps <= FEW_ITERATIONS { 0.15 } else { 0.02 }
}

/// A small change of a solution.
pub(crate) struct Increment {
    pub displacement: Vec<Vector>,
    pub contact_forces: Vec<Vector>,
}

/// A Jacobian with its linear solver, for any number of unknowns at a node.
pub(crate) trait Linearisation: Send {
    /// The response to additional nodal forces, and to `prescribed` changes of the fixed unknowns in their order. That
    /// list may be empty. `tolerance` is relative. Returns `None` if the linear solve fails.
    fn solve(
        &mut self,
        equations: &Equations,
        forces: &[Vector],
        prescribed: &[f64],
        tolerance: f64,
    ) -> Option<Increment>;
}

/// The last Jacobian of Newton's method, and the linear solver that already has a preconditioner for it.
pub(crate) struct LastJacobian<const U: usize, const C: usize> {
    pub jacobian: Matrix<U>,
    pub linear_solver: LinearSolver<U>,
}

impl<const U: usize, const C: usize> Linearisation for LastJacobian<U, C> {
    fn solve(
        &mut self,
        equations: &Equations,
        forces: &[Vector],
        prescribed: &[f64],
        tolerance: f64,
    ) -> Option<Increment> {
        let fixed = &equations.dirichlet.fixed;
        let rows = forces.len() + equations.contact.pairs.len();
        let mut rhs = parallel::tabulate(rows, &|node| from_fn(|i| forces.get(node).map_or(0.0, |force| force[i])));
        equations.dirichlet.affine_constraints.condense_forces(&mut rhs);
        let mut unknowns: Vec<[f64; U]> = vector::zeros(rows);
        let set_prescribed = |unknowns: &mut [[f64; U]]| {
            for (dof, value) in fixed.iter().zip(prescribed) {
                unknowns[dof.node][dof.axis] = *value;
            }
        };
        if !prescribed.is_empty() {
            set_prescribed(&mut unknowns);
            let mut coupled = vector::zeros(rows);
            self.jacobian.apply(&unknowns, &mut coupled);
            vector::add_scaled(&mut rhs, -1.0, &coupled);
        }
        Dof::zero(fixed, &mut rhs);

        let norm = Some(vector::norm(&rhs)).filter(|norm| norm.is_finite())?;
        if norm > 0.0 {
            self.linear_solver.solve_again(&self.jacobian, &rhs, &mut unknowns, tolerance * norm).ok()?;
        }
        set_prescribed(&mut unknowns);
        let operator = EquilibriumOperator::<U, C>(equations);
        let contact_forces = operator.contact_forces(&unknowns);
        Some(Increment { displacement: operator.displacement(unknowns), contact_forces })
    }
}
