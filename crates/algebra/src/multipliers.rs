//! Linear constraints that are enforced by Lagrange multipliers m. In a vector, the multipliers follow the nodal
//! unknowns.
//!
//! A constraint has a gap g = G u and exerts the forces c Gᵀ m. Its stiffness c gives m the units of a displacement and
//! each equation the units of a force, and does not change the solution. The equations are
//!
//! ```text
//! K u − c Gᵀ m = f,      and      c g = 0,   c m = 0   or   c (m − Σ weight (m′ − g′)) = 0
//! ```
//!
//! according to the [`ConstraintStatus`]. A [`Matrix`](crate::Matrix) stores the augmented Lagrangian matrix K + c Gᵀ P
//! G, which multigrid and the Cholesky factorisation can invert. P has a 1 on its diagonal for each active constraint,
//! and the transverse weights of the sliding ones. If c is close to the stiffness of a node, one step of Uzawa's method
//! then gives the multipliers accurately enough for GMRES, on any mesh. Constraints may be redundant.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{Dof, SparsityPattern};

/// An entry of the constraint matrix G.
#[derive(Clone, Copy, Debug)]
pub struct ConstraintTerm {
    pub dof: Dof,
    pub weight: f64,
}

/// One row of the constraint matrix G, with its Lagrange multiplier and its stiffness c.
#[derive(Clone, Debug)]
pub struct MultiplierConstraint {
    pub multiplier: Dof,
    pub terms: Vec<ConstraintTerm>,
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
    ///
    /// On a surface the direction of slip can turn. The two constraints after `by` then also contribute their trial
    /// values m − g, with the `transverse` weights. In the plane those weights are zero.
    Proportional { by: usize, factor: f64, transverse: [f64; 2] },
}

impl ConstraintStatus {
    /// The row of P for the constraint with this status and this index, as the index and the weight of each entry.
    pub(crate) fn projection(self, index: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = match self {
            Self::Active => [(index, 1.0), (index, 0.0)],
            Self::Inactive => [(index, 0.0); 2],
            Self::Proportional { by, transverse, .. } => [(by + 1, transverse[0]), (by + 2, transverse[1])],
        };
        entries.into_iter().filter(|(_, weight)| *weight != 0.0)
    }
}

/// A set of constraints, with the status of each.
#[derive(Clone, Debug, Default)]
pub struct MultiplierConstraints {
    pub all: Arc<[MultiplierConstraint]>,
    pub statuses: Vec<ConstraintStatus>,
}

pub(crate) fn value<const N: usize>(x: &[[f64; N]], dof: Dof) -> f64 {
    x[dof.node][dof.axis]
}

impl MultiplierConstraint {
    pub fn gap<const N: usize>(&self, x: &[[f64; N]]) -> f64 {
        self.terms.iter().map(|term| term.weight * value(x, term.dof)).sum()
    }

    /// Adds the constraint's forces, c Gᵀ `multiplier`, to `forces`.
    pub(crate) fn add_forces<const N: usize>(&self, multiplier: f64, forces: &mut [[f64; N]]) {
        for ConstraintTerm { dof, weight } in &self.terms {
            forces[dof.node][dof.axis] += self.stiffness * weight * multiplier;
        }
    }

    /// A copy of `pattern` that also couples the nodes of each constraint with each other. Constraints whose multipliers
    /// share a row count as one.
    pub fn extended_pattern(all: &[Self], pattern: &SparsityPattern) -> SparsityPattern {
        let mut added: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for group in all.chunk_by(|a, b| a.multiplier.node == b.multiplier.node) {
            let nodes = || group.iter().flat_map(|constraint| &constraint.terms).map(|term| term.dof.node as u32);
            for node in nodes() {
                added.entry(node).or_default().extend(nodes());
            }
        }
        pattern.with_added_columns(&added)
    }
}

impl MultiplierConstraints {
    pub(crate) fn with_statuses(&self) -> impl Iterator<Item = (&MultiplierConstraint, ConstraintStatus)> {
        self.all.iter().zip(self.statuses.iter().copied())
    }

    /// Subtracts the constraint forces from `residual`, and sets the rows of the multipliers, given the gap of each
    /// constraint.
    pub fn add_residual<const N: usize>(&self, x: &[[f64; N]], gaps: &[f64], residual: &mut [[f64; N]]) {
        let trial = |index: usize| value(x, self.all[index].multiplier) - gaps[index];
        for (index, (constraint, status)) in self.with_statuses().enumerate() {
            let multiplier = value(x, constraint.multiplier);
            constraint.add_forces(-multiplier, residual);
            let violation = match status {
                ConstraintStatus::Active => gaps[index],
                ConstraintStatus::Inactive => multiplier,
                ConstraintStatus::Proportional { by, factor, .. } => {
                    let transverse = status.projection(index).map(|(other, weight)| weight * trial(other));
                    multiplier - factor * trial(by) - transverse.sum::<f64>()
                }
            };
            residual[constraint.multiplier.node][constraint.multiplier.axis] = constraint.stiffness * violation;
        }
    }

    /// Converts `y` from the product of the stored blocks with `x` to the product of the whole saddle-point matrix with
    /// `x`.
    pub(crate) fn complete_product<const N: usize>(&self, x: &[[f64; N]], y: &mut [[f64; N]]) {
        let gaps: Vec<f64> = self.all.iter().map(|constraint| constraint.gap(x)).collect();
        for (index, (constraint, status)) in self.with_statuses().enumerate() {
            for (other, weight) in status.projection(index) {
                constraint.add_forces(-weight * gaps[other], y);
            }
        }
        self.add_residual(x, &gaps, y);
    }

    /// The value that the right-hand side `b` prescribes for each constraint: a gap if the constraint is active, and
    /// otherwise a multiplier.
    pub(crate) fn prescribed_values<const N: usize>(&self, b: &[[f64; N]]) -> Vec<f64> {
        let scaled_rhs = |constraint: &MultiplierConstraint| value(b, constraint.multiplier) / constraint.stiffness;
        let prescribed = |(constraint, status): (&MultiplierConstraint, ConstraintStatus)| match status {
            ConstraintStatus::Proportional { by, factor, .. } => {
                scaled_rhs(constraint) - factor * scaled_rhs(&self.all[by])
            }
            _ => scaled_rhs(constraint),
        };
        self.with_statuses().map(prescribed).collect()
    }
}
