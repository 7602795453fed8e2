//! The Galerkin coarse-grid operator, Pᵀ A P. It is computed row by row, because the whole of A P would be larger than
//! A.

use std::sync::Arc;

use super::prolongation::Prolongation;
use super::sparse_row::SparseAccumulator;
use crate::block::{self, to_double};
use crate::{Matrix, Rows, SparsityPattern, parallel};

/// Accumulators for one row of Pᵀ A and one row of Pᵀ A P.
#[derive(Default)]
struct Workspace<const N: usize, const M: usize> {
    restricted: SparseAccumulator<M, N>,
    coarse: SparseAccumulator<M, M>,
}

pub(super) fn product<const N: usize, const M: usize>(
    fine: &Matrix<N>,
    prolongation: &Prolongation<N, M>,
) -> Matrix<M> {
    let Prolongation { to_fine, to_coarse, dependent_modes } = prolongation;
    let rows = Rows::build_with(
        to_coarse.count(),
        |aggregate, row, Workspace { restricted, coarse }: &mut Workspace<N, M>| {
            restricted.begin(fine.nodes());
            for weight in &to_coarse[aggregate] {
                let transposed = to_double(&weight.block);
                for (other, block) in fine.row(weight.column as usize) {
                    restricted.add(other as u32, block::product(&transposed, block));
                }
            }
            coarse.begin(to_coarse.count());
            for entry in &restricted.entries {
                for weight in &to_fine[entry.column as usize] {
                    coarse.add(weight.column, block::product(&entry.block, &to_double(&weight.block)));
                }
            }
            row.extend_from_slice(&coarse.entries);
            row.sort_unstable_by_key(|entry| entry.column);
        },
    );
    let columns =
        Rows::build(rows.count(), |aggregate, row| row.extend(rows[aggregate].iter().map(|entry| entry.column)));
    let blocks = parallel::tabulate(rows.items().len(), &|index| rows.items()[index].block);
    let mut matrix = Matrix::from_blocks(Arc::new(SparsityPattern::new(columns)), blocks, dependent_modes.clone());
    matrix.set_dirichlet_rows();
    matrix
}
