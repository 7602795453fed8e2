//! The coarser matrix, Pᵀ A P. It is worked out row by row, since A P whole would be larger than A.

use std::sync::Arc;

use super::prolongation::Prolongation;
use super::sparse_row::RowSum;
use crate::block::{self, widened};
use crate::{Matrix, Rows, SparsityPattern, parallel};

/// One row of Pᵀ A, and of that times P.
#[derive(Default)]
struct Sums<const N: usize, const M: usize> {
    restricted: RowSum<M, N>,
    coarse: RowSum<M, M>,
}

pub(super) fn product<const N: usize, const M: usize>(
    fine: &Matrix<N>,
    prolongation: &Prolongation<N, M>,
) -> Matrix<M> {
    let Prolongation { to_fine, to_coarse, idle } = prolongation;
    let rows = Rows::build_with(to_coarse.count(), |aggregate, row, Sums { restricted, coarse }: &mut Sums<N, M>| {
        restricted.begin(fine.nodes());
        for weight in &to_coarse[aggregate] {
            let transposed = widened(&weight.block);
            for (other, block) in fine.row(weight.column as usize) {
                restricted.add(other as u32, block::product(&transposed, block));
            }
        }
        coarse.begin(to_coarse.count());
        for entry in &restricted.entries {
            for weight in &to_fine[entry.column as usize] {
                coarse.add(weight.column, block::product(&entry.block, &widened(&weight.block)));
            }
        }
        row.extend_from_slice(&coarse.entries);
        row.sort_unstable_by_key(|entry| entry.column);
    });
    let columns =
        Rows::build(rows.count(), |aggregate, row| row.extend(rows[aggregate].iter().map(|entry| entry.column)));
    let blocks = parallel::tabulate(rows.items().len(), &|place| rows.items()[place].block);
    let mut matrix = Matrix::of_blocks(Arc::new(SparsityPattern::new(columns)), blocks, idle.clone());
    matrix.set_dirichlet_rows();
    matrix
}
