//! Prolongation from a coarse mesh to a fine one, and its transpose, the restriction.

use std::array::from_fn;
use std::sync::Arc;

use crate::{Dof, Matrix, Rows, SparsityPattern, vector};

/// The weight of one node in an interpolated value.
#[derive(Clone, Copy, Default)]
pub struct InterpolationWeight {
    pub node: u32,
    pub value: f32,
}

/// The prolongation matrix P and its transpose. A row of P has the weights of the coarse nodes at one fine node.
pub struct Transfer {
    to_fine: Rows<InterpolationWeight>,
    to_coarse: Rows<InterpolationWeight>,
}

impl Transfer {
    pub fn new(to_fine: Rows<InterpolationWeight>, coarse_nodes: usize) -> Self {
        let transposed = |fine: usize| {
            to_fine[fine].iter().map(move |coarse| (coarse.node, InterpolationWeight { node: fine as u32, ..*coarse }))
        };
        Self { to_coarse: Rows::group(coarse_nodes, (0..to_fine.count()).flat_map(transposed)), to_fine }
    }

    /// fine ← fine + P coarse.
    pub fn prolong<const N: usize>(&self, coarse: &[[f64; N]], fine: &mut [[f64; N]]) {
        vector::update(fine, |node, value| weighted_sum(value, &self.to_fine[node], coarse));
    }

    /// For each coarse node, the value at the fine node in which it has the largest weight. That is the fine node at the
    /// same place.
    pub fn inject(&self, fine: &[f64]) -> Vec<f64> {
        let nearest = |node: usize| self.to_coarse[node].iter().max_by(|a, b| a.value.total_cmp(&b.value));
        (0..self.to_coarse.count()).map(|node| nearest(node).map_or(0.0, |weight| fine[weight.node as usize])).collect()
    }

    /// The Galerkin product Pᵀ A P of a scalar matrix. A coarse node has a Dirichlet condition if the fine node at its
    /// place has one.
    pub fn coarse_matrix(&self, fine: &Matrix<1>) -> Matrix<1> {
        #[derive(Clone, Copy, Default)]
        struct Entry {
            column: u32,
            value: f64,
        }
        let is_fixed = fine.is_constrained().into_flattened();
        let is_coarse_fixed = self.inject(&Vec::from_iter(is_fixed.iter().map(|&is_fixed| f64::from(is_fixed))));
        let count = self.to_coarse.count();
        // `places` holds the index of each column in the row that last had it.
        let rows = Rows::build_with(count, |node, row: &mut Vec<Entry>, places: &mut Vec<usize>| {
            places.resize(count, 0);
            for test in &self.to_coarse[node] {
                for (other, [[entry]]) in fine.row(test.node as usize) {
                    let entry = if is_fixed[test.node as usize] || is_fixed[other] { 0.0 } else { *entry };
                    for trial in &self.to_fine[other] {
                        let place = &mut places[trial.node as usize];
                        if row.get(*place).is_none_or(|known| known.column != trial.node) {
                            *place = row.len();
                            row.push(Entry { column: trial.node, value: 0.0 });
                        }
                        row[*place].value += f64::from(test.value) * entry * f64::from(trial.value);
                    }
                }
            }
            row.sort_unstable_by_key(|entry| entry.column);
        });
        let columns = Rows::build(count, |node, row| row.extend(rows[node].iter().map(|entry| entry.column)));
        let blocks = rows.items().iter().map(|entry| [[entry.value]]).collect();
        let fixed = (0..count).filter(|&node| is_coarse_fixed[node] > 0.0).map(|node| Dof { node, axis: 0 }).collect();
        let mut coarse = Matrix::from_blocks(Arc::new(SparsityPattern::new(columns)), blocks, fixed);
        coarse.set_dirichlet_rows();
        coarse
    }

    /// coarse ← Pᵀ fine.
    pub(crate) fn restrict<const N: usize>(&self, fine: &[[f64; N]], coarse: &mut [[f64; N]]) {
        vector::update(coarse, |node, _| weighted_sum([0.0; N], &self.to_coarse[node], fine));
    }
}

#[inline(always)]
fn weighted_sum<const N: usize>(mut sum: [f64; N], weights: &[InterpolationWeight], values: &[[f64; N]]) -> [f64; N] {
    for weight in weights {
        let value = values[weight.node as usize];
        sum = from_fn(|i| sum[i] + f64::from(weight.value) * value[i]);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::SpringLattice;

    #[test]
    fn prolongation_adds_the_interpolated_values() {
        let mut fine = [[100.0]; 9];
        SpringLattice::symmetric(2).transfer().prolong(&[[0.0], [2.0], [6.0], [8.0]], &mut fine);
        assert_eq!(fine, from_fn(|node| [100.0 + node as f64]));
    }

    #[test]
    fn restriction_is_the_transpose_of_prolongation() {
        let [fine, coarse] = [8, 4].map(SpringLattice::symmetric);
        let mut prolonged = vector::zeros::<2>(fine.nodes());
        let mut restricted = vec![[7.0; 2]; coarse.nodes()];
        fine.transfer().prolong(&coarse.exact_solution(), &mut prolonged);
        fine.transfer().restrict(&fine.exact_solution(), &mut restricted);
        assert!(
            (vector::dot(&prolonged, &fine.exact_solution()) - vector::dot(&restricted, &coarse.exact_solution()))
                .abs()
                < 1e-13
        );
    }
}
