//! The condensation of [affine constraints](crate::affine_constraints) into a matrix.

use crate::{AffineConstraints, AffineTerm, Matrix, SparsityPattern};

impl AffineConstraints {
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
            for index in matrix.pattern.columns.range(dependent.node) {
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
    use crate::{Dof, Operator, vector};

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
