//! Prolongation from a coarse mesh to a fine one, and its transpose, the restriction.

use std::array::from_fn;

use crate::{Rows, vector};

/// How much the value at a node counts.
#[derive(Clone, Copy, Default)]
pub struct Weight {
    pub node: u32,
    pub value: f32,
}

/// The matrix P whose rows hold the weights of coarse nodes at each fine node.
pub struct Transfer {
    to_fine: Rows<Weight>,
    to_coarse: Rows<Weight>,
}

impl Transfer {
    pub fn new(to_fine: Rows<Weight>, coarse_nodes: usize) -> Self {
        let transposed = |fine: usize| {
            to_fine[fine].iter().map(move |coarse| (coarse.node, Weight { node: fine as u32, ..*coarse }))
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
fn weighted_sum<const N: usize>(mut sum: [f64; N], weights: &[Weight], values: &[[f64; N]]) -> [f64; N] {
    for weight in weights {
        let value = values[weight.node as usize];
        sum = from_fn(|i| sum[i] + f64::from(weight.value) * value[i]);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::Net;

    #[test]
    fn prolongation_adds_the_interpolated_values() {
        let mut fine = [[100.0]; 9];
        Net::symmetric(2).transfer().prolong(&[[0.0], [2.0], [6.0], [8.0]], &mut fine);
        assert_eq!(fine, from_fn(|node| [100.0 + node as f64]));
    }

    #[test]
    fn restriction_is_its_transpose() {
        let [fine, coarse] = [8, 4].map(Net::symmetric);
        let mut prolonged = vector::zeros::<2>(fine.nodes());
        let mut restricted = vec![[7.0; 2]; coarse.nodes()];
        fine.transfer().prolong(&coarse.motion(), &mut prolonged);
        fine.transfer().restrict(&fine.motion(), &mut restricted);
        assert!((vector::dot(&prolonged, &fine.motion()) - vector::dot(&restricted, &coarse.motion())).abs() < 1e-13);
    }
}
