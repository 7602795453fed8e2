//! Unknowns that follow others, as on inclined rollers or in a rigid inclusion.
//!
//! A tied unknown is counted from what its leaders give it:
//!
//! ```text
//! u = B ũ = (I + E) ũ,          r̃ = Bᵀ r,          K̃ = Bᵀ K B
//! ```
//!
//! where row s of E holds the weights of the leaders of s. No leader is tied itself, so B⁻¹ = I − E. The tie holds when
//! ũₛ has a set value, so Newton's method and multigrid see it as one more fixed unknown.

use std::collections::BTreeMap;

use crate::{Dof, Matrix, SparsityPattern};

/// The `follower` moves by `weight` times the move of its `leader`. It may have several.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AffineTerm {
    pub dependent: Dof,
    pub master: Dof,
    pub weight: f64,
}

/// The entries of E.
#[derive(Clone, Debug, Default)]
pub struct AffineConstraints(pub Vec<AffineTerm>);

impl AffineConstraints {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// ũ → u.
    pub fn distribute<const N: usize>(&self, u: &mut [[f64; N]]) {
        self.move_dependents(u, 1.0);
    }

    /// u → ũ.
    pub fn make_relative<const N: usize>(&self, u: &mut [[f64; N]]) {
        self.move_dependents(u, -1.0);
    }

    fn move_dependents<const N: usize>(&self, u: &mut [[f64; N]], sign: f64) {
        for &AffineTerm { dependent: follower, master: leader, weight } in &self.0 {
            u[follower.node][follower.axis] += sign * weight * u[leader.node][leader.axis];
        }
    }

    /// r → r̃: each leader bears its share of the forces on its followers.
    pub fn condense_forces<const N: usize>(&self, forces: &mut [[f64; N]]) {
        for &AffineTerm { dependent: follower, master: leader, weight } in &self.0 {
            forces[leader.node][leader.axis] += weight * forces[follower.node][follower.axis];
        }
    }

    /// The pattern of K̃, given that of K.
    pub fn extended_pattern(&self, pattern: &SparsityPattern) -> SparsityPattern {
        let mut leaders: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for tie in &self.0 {
            leaders.entry(tie.dependent.node as u32).or_default().push(tie.master.node as u32);
        }
        let mut added: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for (&follower, own) in &leaders {
            for neighbour in &pattern.columns[follower as usize] {
                for &other in leaders.get(neighbour).into_iter().flatten().chain([neighbour]) {
                    for &leader in own {
                        added.entry(leader).or_default().push(other);
                        added.entry(other).or_default().push(leader);
                    }
                }
            }
        }
        pattern.with(&added)
    }

    /// Turns K into Bᵀ K B. Its blocks lie within the `plain` pattern, and it has room for those of [`Self::extended_pattern`].
    pub fn condense_matrix<const N: usize>(&self, plain: &SparsityPattern, tied: &mut Matrix<N>) {
        for &AffineTerm { dependent: follower, master: leader, weight } in &self.0 {
            for &row in &plain.columns[follower.node] {
                let column = tied.block_mut(row as usize, follower.node)[follower.axis];
                let sum = &mut tied.block_mut(row as usize, leader.node)[leader.axis];
                for i in 0..N {
                    sum[i] += weight * column[i];
                }
            }
        }
        for &AffineTerm { dependent: follower, master: leader, weight } in &self.0 {
            for place in tied.pattern.columns.span(follower.node) {
                let row = tied.blocks[place].map(|column| column[follower.axis]);
                // A follower's node may lead others, and then has blocks that the follower's own row does not use.
                if row != [0.0; N] {
                    let sum = tied.block_mut(leader.node, tied.pattern.columns.items()[place] as usize);
                    for j in 0..N {
                        sum[j][leader.axis] += weight * row[j];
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
    use crate::spring_lattice::Net;
    use crate::{Operator, vector};

    #[test]
    fn the_tied_matrix_acts_as_the_three_factors_do() {
        let net = Net { skew: 0.3, ..Net::symmetric(6) };
        let plain = net.matrix::<2>();
        let tie = |[node, axis]: [usize; 2], [other, along]: [usize; 2], weight| AffineTerm {
            dependent: Dof { node, axis },
            master: Dof { node: other, axis: along },
            weight,
        };
        let ties = AffineConstraints(vec![
            tie([10, 0], [10, 1], 0.5),
            tie([11, 1], [10, 1], -2.0),
            tie([11, 1], [47, 0], 3.0),
            tie([30, 0], [11, 0], 1.5),
        ]);
        let mut tied = plain.clone();
        tied.extend_pattern(&Arc::new(ties.extended_pattern(&plain.pattern)));
        ties.condense_matrix(&plain.pattern, &mut tied);

        let mut u = net.motion();
        let [mut found, mut expected] = [(); 2].map(|()| vector::zeros(net.nodes()));
        tied.apply(&u, &mut found);
        ties.distribute(&mut u);
        plain.apply(&u, &mut expected);
        ties.condense_forces(&mut expected);
        vector::add_scaled(&mut found, -1.0, &expected);
        assert!(vector::max_norm(&found) < 1e-12);
        ties.make_relative(&mut u);
        assert!(net.error(&u) < 1e-15);
    }
}
