//! Prolongation from a coarse mesh to a fine one, and its transpose, the restriction.

use std::array::from_fn;

use crate::{Rows, vector};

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
