//! The Uzawa preconditioner for the saddle-point systems of [`crate::multipliers`].

use crate::{ConstraintStatus, Dof, Matrix, Preconditioner};

/// One step of Uzawa's method, as a preconditioner for a matrix with Lagrange multipliers.
pub(crate) struct Uzawa<'a, const N: usize> {
    matrix: &'a Matrix<N>,
    /// The preconditioner of the blocks that the matrix stores.
    block_preconditioner: &'a mut dyn Preconditioner<N>,
    /// Workspace for the right-hand side at the nodes.
    nodal_rhs: Vec<[f64; N]>,
}

impl<'a, const N: usize> Uzawa<'a, N> {
    pub fn new(matrix: &'a Matrix<N>, block_preconditioner: &'a mut dyn Preconditioner<N>) -> Self {
        Self { matrix, block_preconditioner, nodal_rhs: Vec::new() }
    }
}

impl<const N: usize> Preconditioner<N> for Uzawa<'_, N> {
    fn apply(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        let Self { matrix, block_preconditioner, nodal_rhs } = self;
        let constraints = &matrix.constraints;
        if constraints.all.is_empty() {
            return block_preconditioner.apply(b, x);
        }
        let mut multipliers = constraints.prescribed_values(b);
        nodal_rhs.resize(matrix.nodes(), [0.0; N]);
        crate::vector::update(nodal_rhs, |node, _| b[node]);
        for (constraint, prescribed) in constraints.all.iter().zip(&multipliers) {
            constraint.add_forces(*prescribed, nodal_rhs);
        }
        Dof::zero(&matrix.dirichlet_dofs, nodal_rhs);
        block_preconditioner.apply(nodal_rhs, &mut x[..matrix.nodes()]);

        for (index, (constraint, status)) in constraints.with_statuses().enumerate() {
            for (other, weight) in status.projection(index) {
                multipliers[index] -= weight * constraints.all[other].gap(x);
            }
            if let ConstraintStatus::Proportional { by, factor, .. } = status {
                multipliers[index] += factor * multipliers[by];
            }
            x[constraint.multiplier.node][constraint.multiplier.axis] = multipliers[index];
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::multipliers::value;
    use crate::spring_lattice::SpringLattice;
    use crate::{ConstraintTerm, LinearSolver, MultiplierConstraint, MultiplierConstraints, Operator, Solver, vector};

    #[test]
    fn each_status_is_satisfied_exactly_even_with_a_redundant_constraint() {
        let lattice = SpringLattice::symmetric(6);
        let stiffness_matrix = lattice.matrix::<2>();
        let nodes = lattice.nodes();
        let between = |row: usize, axis: usize, [first, second]: [usize; 2]| MultiplierConstraint {
            multiplier: Dof { node: nodes + row, axis },
            terms: vec![
                ConstraintTerm { dof: Dof { node: first, axis }, weight: 1.0 },
                ConstraintTerm { dof: Dof { node: second, axis }, weight: -1.0 },
            ],
            stiffness: 2.0 * stiffness_matrix.diagonal(first)[0][0],
        };
        let all = [between(0, 0, [16, 32]), between(0, 1, [16, 32]), between(1, 0, [16, 32]), between(1, 1, [17, 31])];
        let statuses = vec![
            ConstraintStatus::Active,
            ConstraintStatus::Proportional { by: 0, factor: 0.5, transverse: [0.0; 2] },
            ConstraintStatus::Active,
            ConstraintStatus::Inactive,
        ];
        let mut matrix = stiffness_matrix.clone();
        matrix.extend_pattern(&Arc::new(MultiplierConstraint::extended_pattern(&all, &stiffness_matrix.pattern)));
        matrix.add_constraints(MultiplierConstraints { all: all.to_vec().into(), statuses });

        let mut b = lattice.forces();
        b.extend([[0.0; 2]; 2]);
        let mut x = vector::zeros(b.len());
        LinearSolver::direct().solve(&matrix, &b, &mut x, 0.0).unwrap();
        assert!(all[0].gap(&x).abs() < 1e-13 && x[nodes][0].abs() > 1e-3);
        assert!((x[nodes][1] - 0.5 * x[nodes][0]).abs() < 1e-13 && x[nodes + 1][1].abs() < 1e-13);

        let mut residual = vector::zeros(nodes);
        stiffness_matrix.apply(&x[..nodes], &mut residual);
        vector::add_scaled(&mut residual, -1.0, &b[..nodes]);
        all.iter().for_each(|constraint| constraint.add_forces(-value(&x, constraint.multiplier), &mut residual));
        assert!(vector::max_norm(&residual) < 1e-12);
    }
}
