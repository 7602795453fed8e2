//! The nonlinear zone: the few nodes at which the Jacobian differs most from the Jacobian at zero strain.
//!
//! At a crack tip, a few cells may be near a pole of the law or a limiting strain, while the rest of the body is almost
//! linear. Multigrid solves exactly on the nodes of those cells, and [relaxation](crate::relaxation) moves only them.

use tipfield_algebra::{Dof, Operator, vector};

use crate::iteration::Newton;
use crate::operator::NonlinearOperator;

/// A node is in the zone only if its stiffness has grown or shrunk by more than this factor.
const STIFFNESS_RATIO: f64 = 2.0;

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Records the stiffness of each node at zero strain, once. This overwrites the Jacobian.
    pub(crate) fn record_initial_stiffnesses(&mut self) {
        if self.initial_stiffnesses.is_empty() {
            self.use_exact_jacobian();
            // A power law has no tangent at zero strain. Its nodes are then only compared with each other.
            let has_tangent = self.evaluate(vector::zeros(self.operator.nodes()), 0.0, true).is_ok();
            let usable = |stiffness: f64| if has_tangent && stiffness.is_normal() { stiffness } else { 1.0 };
            self.initial_stiffnesses = self.stiffnesses().into_iter().map(usable).collect();
        }
    }

    /// The largest diagonal entry of the Jacobian at each node. The rows of fixed unknowns do not count.
    fn stiffnesses(&self) -> Vec<f64> {
        let mut diagonals = Vec::from_iter((0..self.jacobian.nodes()).map(|node| self.jacobian.diagonal_entries(node)));
        Dof::zero(self.operator.fixed(), &mut diagonals);
        diagonals.into_iter().map(|diagonal| vector::max_norm(&[diagonal])).collect()
    }

    /// The nodes of the nonlinear zone of the stored Jacobian, in increasing order. There are at most `max_nodes`.
    pub(crate) fn nonlinear_zone(&self, max_nodes: usize) -> Vec<usize> {
        let stiffnesses = self.stiffnesses();
        let ratios = stiffnesses.iter().zip(&self.initial_stiffnesses).map(|(now, initial)| now / initial);
        zone_of(&Vec::from_iter(ratios), max_nodes)
    }
}

/// The nodes of the zone, from the ratio of each node's stiffness to its stiffness at zero strain.
fn zone_of(ratios: &[f64], max_nodes: usize) -> Vec<usize> {
    let ranked_at =
        |values: &[f64], rank: usize| *values.to_vec().select_nth_unstable_by(rank, |a, b| b.total_cmp(a)).1;
    let median = ranked_at(ratios, ratios.len() / 2);
    // A node whose unknowns are all fixed has a ratio of zero.
    let change = |&ratio: &f64| if ratio > 0.0 { (ratio / median).max(median.min(1.0) / ratio) } else { 0.0 };
    let changes = Vec::from_iter(ratios.iter().map(change));
    let threshold = STIFFNESS_RATIO.max(ranked_at(&changes, max_nodes.min(ratios.len() - 1)));
    (0..ratios.len()).filter(|&node| changes[node] > threshold).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_zone_has_the_nodes_that_have_stiffened_or_softened_most() {
        let mut ratios = [1.1; 7];
        assert!(zone_of(&ratios, 3).is_empty());
        ratios[..5].copy_from_slice(&[0.0, 50.0, 3.0, 0.01, 0.2]);
        assert_eq!(zone_of(&ratios, 3), [1, 3, 4]);
    }
}
