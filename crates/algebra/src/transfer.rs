//! Interpolation from a coarse mesh to a fine one, and its transpose.

use crate::{Pair, Rows, vector};

/// The matrix P whose rows hold the weights of coarse nodes at each fine node.
pub struct Transfer {
    to_fine: Rows<(u32, f32)>,
    to_coarse: Rows<(u32, f32)>,
}

impl Transfer {
    pub fn new(to_fine: Rows<(u32, f32)>, coarse_nodes: usize) -> Self {
        let entries = |fine: usize| to_fine[fine].iter().map(move |&(coarse, weight)| (coarse, (fine as u32, weight)));
        Self { to_coarse: Rows::group(coarse_nodes, (0..to_fine.count()).flat_map(entries)), to_fine }
    }

    /// fine ← fine + P coarse.
    pub fn prolong(&self, coarse: &[Pair], fine: &mut [Pair]) {
        vector::update(fine, |node, value| weighted_sum(value, &self.to_fine[node], coarse));
    }

    /// coarse ← Pᵀ fine.
    pub(crate) fn restrict(&self, fine: &[Pair], coarse: &mut [Pair]) {
        vector::update(coarse, |node, _| weighted_sum([0.0; 2], &self.to_coarse[node], fine));
    }
}

#[inline(always)]
fn weighted_sum(start: Pair, weights: &[(u32, f32)], values: &[Pair]) -> Pair {
    weights
        .iter()
        .fold(start, |sum, &(node, weight)| [0, 1].map(|i| sum[i] + f64::from(weight) * values[node as usize][i]))
}
