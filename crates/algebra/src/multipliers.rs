//! Linear constraints that are enforced by Lagrange multipliers m. In a vector, the multipliers follow the nodal
//! unknowns.
//!
//! A constraint has a gap g = G u and exerts the forces c Gᵀ m. Its stiffness c gives m the units of a displacement and
//! each equation the units of a force, and does not change the solution. The equations are
//!
//! ```text
//! K u − c Gᵀ m = f,      and      c g = 0,   c m = 0   or   c (m − factor (m′ − g′)) = 0
//! ```
//!
//! according to the [`ConstraintStatus`]. A [`Matrix`] stores the augmented Lagrangian matrix K + c Gᵀ G, summed over
//! the active constraints, which multigrid and the Cholesky factorisation can invert. If c is close to the stiffness of
//! a node, one step of Uzawa's method then gives the multipliers accurately enough for GMRES, on any mesh. Constraints
//! may be redundant.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{Dof, Matrix, Preconditioner, SparsityPattern};

/// An entry of the constraint matrix G.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub dof: Dof,
    pub weight: f64,
}

/// One row of the constraint matrix G, with its Lagrange multiplier and its stiffness c.
#[derive(Clone, Debug)]
pub struct MultiplierConstraint {
    pub multiplier: Dof,
    pub terms: Vec<Term>,
    pub stiffness: f64,
}

/// The equation that a constraint satisfies in the current active set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ConstraintStatus {
    /// The gap is zero.
    Active,
    /// The multiplier is zero, so the constraint exerts no force.
    Inactive,
    /// The multiplier is `factor` times the multiplier of the active constraint with the index `by`, as in frictional
    /// slip.
    Proportional { by: usize, factor: f64 },
}

/// A set of constraints, with the status of each.
#[derive(Clone, Debug, Default)]
pub struct MultiplierConstraints {
    pub all: Arc<[MultiplierConstraint]>,
    pub statuses: Vec<ConstraintStatus>,
}

fn value<const N: usize>(x: &[[f64; N]], dof: Dof) -> f64 {
    x[dof.node][dof.axis]
}

impl MultiplierConstraint {
    pub fn gap<const N: usize>(&self, x: &[[f64; N]]) -> f64 {
        self.terms.iter().map(|term| term.weight * value(x, term.dof)).sum()
    }

    /// Adds the constraint's forces, c Gᵀ `multiplier`, to `forces`.
    fn add_forces<const N: usize>(&self, multiplier: f64, forces: &mut [[f64; N]]) {
        for Term { dof, weight } in &self.terms {
            forces[dof.node][dof.axis] += self.stiffness * weight * multiplier;
        }
    }

    /// A copy of `pattern` that also couples the nodes of each constraint with each other.
    pub fn extended_pattern(all: &[Self], pattern: &SparsityPattern) -> SparsityPattern {
        let mut added: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for Self { terms, .. } in all {
            for term in terms {
                added.entry(term.dof.node as u32).or_default().extend(terms.iter().map(|other| other.dof.node as u32));
            }
        }
        pattern.with_added_columns(&added)
    }
}

impl MultiplierConstraints {
    fn with_statuses(&self) -> impl Iterator<Item = (&MultiplierConstraint, ConstraintStatus)> {
        self.all.iter().zip(self.statuses.iter().copied())
    }

    /// Subtracts the constraint forces from `residual`, and sets the rows of the multipliers, given the gap of each
    /// constraint.
    pub fn add_residual<const N: usize>(&self, x: &[[f64; N]], gaps: &[f64], residual: &mut [[f64; N]]) {
        for ((constraint, status), gap) in self.with_statuses().zip(gaps) {
            let multiplier = value(x, constraint.multiplier);
            constraint.add_forces(-multiplier, residual);
            let violation = match status {
                ConstraintStatus::Active => *gap,
                ConstraintStatus::Inactive => multiplier,
                ConstraintStatus::Proportional { by, factor } => {
                    multiplier - factor * (value(x, self.all[by].multiplier) - gaps[by])
                }
            };
            residual[constraint.multiplier.node][constraint.multiplier.axis] = constraint.stiffness * violation;
        }
    }

    /// Converts `y` from the product of the stored blocks with `x` to the product of the whole saddle-point matrix with
    /// `x`.
    pub(crate) fn complete_product<const N: usize>(&self, x: &[[f64; N]], y: &mut [[f64; N]]) {
        let gaps: Vec<f64> = self.all.iter().map(|constraint| constraint.gap(x)).collect();
        for ((constraint, status), gap) in self.with_statuses().zip(&gaps) {
            if status == ConstraintStatus::Active {
                constraint.add_forces(-gap, y);
            }
        }
        self.add_residual(x, &gaps, y);
    }

    /// The value that the right-hand side `b` prescribes for each constraint: a gap if the constraint is active, and
    /// otherwise a multiplier.
    fn prescribed_values<const N: usize>(&self, b: &[[f64; N]]) -> Vec<f64> {
        let scaled_rhs = |constraint: &MultiplierConstraint| value(b, constraint.multiplier) / constraint.stiffness;
        let prescribed = |(constraint, status): (&MultiplierConstraint, ConstraintStatus)| match status {
            ConstraintStatus::Proportional { by, factor } => {
                scaled_rhs(constraint) - factor * scaled_rhs(&self.all[by])
            }
            _ => scaled_rhs(constraint),
        };
        self.with_statuses().map(prescribed).collect()
    }
}

impl<const N: usize> Matrix<N> {
    /// Adds c Gᵀ G for each active constraint, and stores the constraints. The matrix must contain only K, in a pattern
    /// from [`MultiplierConstraint::extended_pattern`].
    pub fn add_constraints(&mut self, constraints: MultiplierConstraints) {
        for (MultiplierConstraint { terms, stiffness, .. }, _) in
            constraints.with_statuses().filter(|(_, status)| *status == ConstraintStatus::Active)
        {
            for row in terms {
                for column in terms {
                    let block = self.block_mut(row.dof.node, column.dof.node);
                    block[column.dof.axis][row.dof.axis] += stiffness * row.weight * column.weight;
                }
            }
        }
        self.constraints = constraints;
    }

    /// For each row of the matrix, including the rows of multipliers, the columns that may be nonzero.
    pub fn couplings(&self) -> Vec<Vec<usize>> {
        let mut rows: Vec<Vec<usize>> =
            (0..self.nodes()).map(|node| self.row(node).map(|(column, _)| column).collect()).collect();
        for MultiplierConstraint { multiplier, terms, .. } in self.constraints.all.iter() {
            rows.resize(rows.len().max(multiplier.node + 1), vec![multiplier.node]);
            for term in terms {
                rows[multiplier.node].push(term.dof.node);
                rows[term.dof.node].push(multiplier.node);
            }
        }
        rows
    }
}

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
            match status {
                ConstraintStatus::Active => multipliers[index] -= constraint.gap(x),
                ConstraintStatus::Inactive => {}
                ConstraintStatus::Proportional { by, factor } => multipliers[index] += factor * multipliers[by],
            }
            x[constraint.multiplier.node][constraint.multiplier.axis] = multipliers[index];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::SpringLattice;
    use crate::{LinearSolver, Operator, Solver, vector};

    #[test]
    fn each_status_is_satisfied_exactly_even_with_a_redundant_constraint() {
        let lattice = SpringLattice::symmetric(6);
        let stiffness_matrix = lattice.matrix::<2>();
        let nodes = lattice.nodes();
        let between = |row: usize, axis: usize, [first, second]: [usize; 2]| MultiplierConstraint {
            multiplier: Dof { node: nodes + row, axis },
            terms: vec![
                Term { dof: Dof { node: first, axis }, weight: 1.0 },
                Term { dof: Dof { node: second, axis }, weight: -1.0 },
            ],
            stiffness: 2.0 * stiffness_matrix.diagonal(first)[0][0],
        };
        let all = [between(0, 0, [16, 32]), between(0, 1, [16, 32]), between(1, 0, [16, 32]), between(1, 1, [17, 31])];
        let statuses = vec![
            ConstraintStatus::Active,
            ConstraintStatus::Proportional { by: 0, factor: 0.5 },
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
