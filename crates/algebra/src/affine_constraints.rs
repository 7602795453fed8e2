//! Affine (multi-point) constraints, which make an unknown depend on others, as on inclined rollers or in a rigid
//! inclusion.
//!
//! A dependent unknown is measured relative to the weighted sum of its masters:
//!
//! ```text
//! u = B ũ = (I + E) ũ,          r̃ = Bᵀ r,          K̃ = Bᵀ K B
//! ```
//!
//! where row s of E has the weights of the masters of s. No master is a dependent unknown, so B⁻¹ = I − E. The
//! constraint is satisfied when ũₛ has a prescribed value, so Newton's method and multigrid treat it as one more
//! Dirichlet condition.

use std::collections::BTreeMap;

use crate::{Dof, SparsityPattern};

/// One term of an affine constraint: the `dependent` unknown moves by `weight` times the displacement of its `master`.
/// A dependent unknown may have several masters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AffineTerm {
    pub dependent: Dof,
    pub master: Dof,
    pub weight: f64,
}

/// A set of affine constraints, as the entries of the matrix E in u = (I + E) ũ.
#[derive(Clone, Debug, Default)]
pub struct AffineConstraints(pub Vec<AffineTerm>);

impl AffineConstraints {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Converts ũ to u: adds the weighted values of the masters to each dependent unknown.
    pub fn distribute<const N: usize>(&self, u: &mut [[f64; N]]) {
        self.move_dependents(u, 1.0);
    }

    /// Converts u to ũ: subtracts the weighted values of the masters from each dependent unknown.
    pub fn make_relative<const N: usize>(&self, u: &mut [[f64; N]]) {
        self.move_dependents(u, -1.0);
    }

    fn move_dependents<const N: usize>(&self, u: &mut [[f64; N]], sign: f64) {
        for &AffineTerm { dependent, master, weight } in &self.0 {
            u[dependent.node][dependent.axis] += sign * weight * u[master.node][master.axis];
        }
    }

    /// Converts r to r̃ = Bᵀ r: adds the weighted force on each dependent unknown to its masters.
    pub fn condense_forces<const N: usize>(&self, forces: &mut [[f64; N]]) {
        for &AffineTerm { dependent, master, weight } in &self.0 {
            forces[master.node][master.axis] += weight * forces[dependent.node][dependent.axis];
        }
    }

    /// The sparsity pattern of the condensed matrix Bᵀ K B, given the pattern of K.
    pub fn extended_pattern(&self, pattern: &SparsityPattern) -> SparsityPattern {
        let mut masters: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for term in &self.0 {
            masters.entry(term.dependent.node as u32).or_default().push(term.master.node as u32);
        }
        let mut added: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for (&dependent, own_masters) in &masters {
            for neighbour in &pattern.columns[dependent as usize] {
                for &other in masters.get(neighbour).into_iter().flatten().chain([neighbour]) {
                    for &master in own_masters {
                        added.entry(master).or_default().push(other);
                        added.entry(other).or_default().push(master);
                    }
                }
            }
        }
        pattern.with_added_columns(&added)
    }
}
