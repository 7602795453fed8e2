//! Linear constraints, whose multipliers m are unknowns too. They follow the nodes' own in a vector.
//!
//! A constraint has a gap g = G u and exerts the forces c Gᵀ m. Its stiffness c makes m a displacement and each equation
//! a force, and changes no solution. The equations are
//!
//! ```text
//! K u − c Gᵀ m = f,      and      c g = 0,   c m = 0   or   c (m − factor (m′ − g′)) = 0
//! ```
//!
//! by its [`ConstraintStatus`]. A [`Matrix`] stores K + c Gᵀ G, summed over the held constraints, which multigrid and Cholesky's
//! method can invert. With c about the stiffness of a node, one step of Uzawa's method then gives the multipliers
//! well enough for GMRES, on any mesh. Constraints may repeat each other.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{Dof, Matrix, Preconditioner, SparsityPattern};

/// An entry of G.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub dof: Dof,
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub struct MultiplierConstraint {
    pub multiplier: Dof,
    pub terms: Vec<Term>,
    pub stiffness: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ConstraintStatus {
    /// It has no gap.
    Active,
    /// It exerts no force.
    Inactive,
    /// Its multiplier is `factor` times that of the held constraint at the place `by`.
    Proportional { by: usize, factor: f64 },
}

/// Constraints, each in a role.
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

    /// Adds c Gᵀ `multiplier`.
    fn push<const N: usize>(&self, multiplier: f64, forces: &mut [[f64; N]]) {
        for Term { dof, weight } in &self.terms {
            forces[dof.node][dof.axis] += self.stiffness * weight * multiplier;
        }
    }

    /// The pattern that couples the nodes of each constraint too.
    pub fn extended_pattern(all: &[Self], pattern: &SparsityPattern) -> SparsityPattern {
        let mut added: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for Self { terms, .. } in all {
            for term in terms {
                added.entry(term.dof.node as u32).or_default().extend(terms.iter().map(|other| other.dof.node as u32));
            }
        }
        pattern.with(&added)
    }
}

impl MultiplierConstraints {
    fn each(&self) -> impl Iterator<Item = (&MultiplierConstraint, ConstraintStatus)> {
        self.all.iter().zip(self.statuses.iter().copied())
    }

    /// Takes their forces from `residual`, and sets the rows of the multipliers, given the gap of each.
    pub fn add_residual<const N: usize>(&self, x: &[[f64; N]], gaps: &[f64], residual: &mut [[f64; N]]) {
        for ((constraint, role), gap) in self.each().zip(gaps) {
            let own = value(x, constraint.multiplier);
            constraint.push(-own, residual);
            let miss = match role {
                ConstraintStatus::Active => *gap,
                ConstraintStatus::Inactive => own,
                ConstraintStatus::Proportional { by, factor } => {
                    own - factor * (value(x, self.all[by].multiplier) - gaps[by])
                }
            };
            residual[constraint.multiplier.node][constraint.multiplier.axis] = constraint.stiffness * miss;
        }
    }

    /// Turns `y` from the product of `x` with the stored blocks into that with the whole matrix.
    pub(crate) fn complete_product<const N: usize>(&self, x: &[[f64; N]], y: &mut [[f64; N]]) {
        let gaps: Vec<f64> = self.all.iter().map(|constraint| constraint.gap(x)).collect();
        for ((constraint, role), gap) in self.each().zip(&gaps) {
            if role == ConstraintStatus::Active {
                constraint.push(-gap, y);
            }
        }
        self.add_residual(x, &gaps, y);
    }

    /// What the rows of the multipliers in `b` ask of each: a gap if it is held, and otherwise a multiplier.
    fn demands<const N: usize>(&self, b: &[[f64; N]]) -> Vec<f64> {
        let asked = |constraint: &MultiplierConstraint| value(b, constraint.multiplier) / constraint.stiffness;
        let demand = |(constraint, role): (&MultiplierConstraint, ConstraintStatus)| match role {
            ConstraintStatus::Proportional { by, factor } => asked(constraint) - factor * asked(&self.all[by]),
            _ => asked(constraint),
        };
        self.each().map(demand).collect()
    }
}

impl<const N: usize> Matrix<N> {
    /// Its blocks must be those of K alone, in a pattern from [`MultiplierConstraint::extended_pattern`].
    pub fn add_constraints(&mut self, constraints: MultiplierConstraints) {
        for (MultiplierConstraint { terms, stiffness, .. }, _) in
            constraints.each().filter(|(_, role)| *role == ConstraintStatus::Active)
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

    /// For each row, of a node or of multipliers, those of the unknowns that it may depend on.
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

/// One step of Uzawa's method, which preconditions a matrix together with its constraints.
pub(crate) struct Uzawa<'a, const N: usize> {
    matrix: &'a Matrix<N>,
    /// The preconditioner of the blocks that the matrix stores.
    of_blocks: &'a mut dyn Preconditioner<N>,
    /// Working space for the right-hand side at the nodes.
    loads: Vec<[f64; N]>,
}

impl<'a, const N: usize> Uzawa<'a, N> {
    pub fn new(matrix: &'a Matrix<N>, of_blocks: &'a mut dyn Preconditioner<N>) -> Self {
        Self { matrix, of_blocks, loads: Vec::new() }
    }
}

impl<const N: usize> Preconditioner<N> for Uzawa<'_, N> {
    fn apply(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        let Self { matrix, of_blocks, loads } = self;
        let constraints = &matrix.constraints;
        if constraints.all.is_empty() {
            return of_blocks.apply(b, x);
        }
        let mut multipliers = constraints.demands(b);
        loads.resize(matrix.nodes(), [0.0; N]);
        crate::vector::update(loads, |node, _| b[node]);
        for (constraint, demand) in constraints.all.iter().zip(&multipliers) {
            constraint.push(*demand, loads);
        }
        Dof::zero(&matrix.fixed, loads);
        of_blocks.apply(loads, &mut x[..matrix.nodes()]);

        for (index, (constraint, role)) in constraints.each().enumerate() {
            match role {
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
    use crate::spring_lattice::Net;
    use crate::{LinearSolver, Operator, Solver, vector};

    #[test]
    fn each_role_is_met_exactly_even_where_a_constraint_is_repeated() {
        let net = Net::symmetric(6);
        let plain = net.matrix::<2>();
        let nodes = net.nodes();
        let between = |row: usize, axis: usize, [first, second]: [usize; 2]| MultiplierConstraint {
            multiplier: Dof { node: nodes + row, axis },
            terms: vec![
                Term { dof: Dof { node: first, axis }, weight: 1.0 },
                Term { dof: Dof { node: second, axis }, weight: -1.0 },
            ],
            stiffness: 2.0 * plain.diagonal(first)[0][0],
        };
        let all = [between(0, 0, [16, 32]), between(0, 1, [16, 32]), between(1, 0, [16, 32]), between(1, 1, [17, 31])];
        let roles = vec![
            ConstraintStatus::Active,
            ConstraintStatus::Proportional { by: 0, factor: 0.5 },
            ConstraintStatus::Active,
            ConstraintStatus::Inactive,
        ];
        let mut matrix = plain.clone();
        matrix.extend_pattern(&Arc::new(MultiplierConstraint::extended_pattern(&all, &plain.pattern)));
        matrix.add_constraints(MultiplierConstraints { all: all.to_vec().into(), statuses: roles });

        let mut b = net.forces();
        b.extend([[0.0; 2]; 2]);
        let mut x = vector::zeros(b.len());
        LinearSolver::direct().solve(&matrix, &b, &mut x, 0.0).unwrap();
        assert!(all[0].gap(&x).abs() < 1e-13 && x[nodes][0].abs() > 1e-3);
        assert!((x[nodes][1] - 0.5 * x[nodes][0]).abs() < 1e-13 && x[nodes + 1][1].abs() < 1e-13);

        let mut left_over = vector::zeros(nodes);
        plain.apply(&x[..nodes], &mut left_over);
        vector::add_scaled(&mut left_over, -1.0, &b[..nodes]);
        all.iter().for_each(|constraint| constraint.push(-value(&x, constraint.multiplier), &mut left_over));
        assert!(vector::max_norm(&left_over) < 1e-12);
    }
}
