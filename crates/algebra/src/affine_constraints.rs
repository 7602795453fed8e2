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

use crate::{Dof, Matrix, SparsityPattern};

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

    /// Converts `matrix` from K to Bᵀ K B. The nonzero blocks of K lie in the `original` pattern, and the matrix must
    /// already have the pattern from [`Self::extended_pattern`].
    pub fn condense_matrix<const N: usize>(&self, original: &SparsityPattern, matrix: &mut Matrix<N>) {
        for &AffineTerm { dependent, master, weight } in &self.0 {
            for &row in &original.columns[dependent.node] {
                let column = matrix.block_mut(row as usize, dependent.node)[dependent.axis];
                let sum = &mut matrix.block_mut(row as usize, master.node)[master.axis];
                for i in 0..N {
                    sum[i] += weight * column[i];
                }
            }
        }
        for &AffineTerm { dependent, master, weight } in &self.0 {
            for index in matrix.pattern.columns.span(dependent.node) {
                let row = matrix.blocks[index].map(|column| column[dependent.axis]);
                // The node of a dependent unknown may also have a master unknown. It then has blocks that the row of
                // the dependent unknown does not use.
                if row != [0.0; N] {
                    let sum = matrix.block_mut(master.node, matrix.pattern.columns.items()[index] as usize);
                    for j in 0..N {
                        sum[j][master.axis] += weight * row[j];
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::spring_lattice::SpringLattice;
    use crate::{Operator, vector};

    #[test]
    fn the_condensed_matrix_equals_the_product_of_its_three_factors() {
        let lattice = SpringLattice { skew: 0.3, ..SpringLattice::symmetric(6) };
        let original = lattice.matrix::<2>();
        let term = |[node, axis]: [usize; 2], [other, other_axis]: [usize; 2], weight| AffineTerm {
            dependent: Dof { node, axis },
            master: Dof { node: other, axis: other_axis },
            weight,
        };
        let constraints = AffineConstraints(vec![
            term([10, 0], [10, 1], 0.5),
            term([11, 1], [10, 1], -2.0),
            term([11, 1], [47, 0], 3.0),
            term([30, 0], [11, 0], 1.5),
        ]);
        let mut matrix = original.clone();
        matrix.extend_pattern(&Arc::new(constraints.extended_pattern(&original.pattern)));
        constraints.condense_matrix(&original.pattern, &mut matrix);

        let mut u = lattice.exact_solution();
        let [mut found, mut expected] = [(); 2].map(|()| vector::zeros(lattice.nodes()));
        matrix.apply(&u, &mut found);
        constraints.distribute(&mut u);
        original.apply(&u, &mut expected);
        constraints.condense_forces(&mut expected);
        vector::add_scaled(&mut found, -1.0, &expected);
        assert!(vector::max_norm(&found) < 1e-12);
        constraints.make_relative(&mut u);
        assert!(lattice.error(&u) < 1e-15);
    }
}
