//! The coarser matrix, Pᵀ A P.

use std::sync::Arc;

use super::prolongation::{Entry, Prolongation, accumulate};
use crate::block;
use crate::{Matrix, Pattern, Rows};

pub(super) fn product<const N: usize, const M: usize>(
    fine: &Matrix<N>,
    prolongation: &Prolongation<N, M>,
) -> Matrix<M> {
    let Prolongation { to_fine, to_coarse, idle } = prolongation;
    let forces: Rows<Entry<f64, N, M>> = Rows::build(fine.nodes(), |node, row| {
        for (other, block) in fine.row(node) {
            for entry in &to_fine[other] {
                accumulate(row, entry.column, block::product(block, &block::widened(&entry.block)));
            }
        }
    });
    let coarse: Rows<Entry<f64, M, M>> = Rows::build(to_coarse.count(), |aggregate, row| {
        for weight in &to_coarse[aggregate] {
            let block = block::widened(&weight.block);
            for force in &forces[weight.column as usize] {
                accumulate(row, force.column, block::product(&block, &force.block));
            }
        }
        row.sort_unstable_by_key(|entry| entry.column);
    });
    let columns =
        Rows::build(coarse.count(), |aggregate, row| row.extend(coarse[aggregate].iter().map(|entry| entry.column)));
    let mut matrix = Matrix::new(Arc::new(Pattern::new(columns)), idle.clone(), Vec::new());
    for (block, entry) in matrix.blocks.iter_mut().zip(coarse.items()) {
        *block = entry.block;
    }
    matrix.constrain();
    matrix
}
