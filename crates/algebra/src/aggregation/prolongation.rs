//! The smoothed prolongation, from the rigid-body modes of the aggregates to the nodes.
//!
//! The tentative prolongation T moves each node with its own aggregate, so it is discontinuous between two aggregates.
//! One step of the damped Jacobi method smooths it:
//!
//! ```text
//! P = (I − ω D⁻¹ A) T,          ω = 4/(3 ρ(D⁻¹ A))
//! ```
//!
//! A weak connection would add entries to P, and so add fill to the coarser matrices, with no benefit. So the neighbour
//! across a weak connection is treated as a member of the aggregate of the current node. This changes nothing for a
//! rigid-body mode of the whole mesh, so P still reproduces such modes exactly.

use std::array::from_fn;

use super::aggregates::Aggregates;
use super::rigid_body_modes::{Position, rigid_body_modes};
use super::sparse_row::{Entry, SparseAccumulator, add_product};
use crate::block::{self, RectangularBlock};
use crate::{Block, Dof, Matrix, Rows, parallel, vector};

const POWER_ITERATIONS: usize = 6;
/// A mode of an aggregate is linearly dependent on the earlier modes if less than this fraction of its squared norm is
/// orthogonal to them.
const DEPENDENCE_TOLERANCE: f64 = 1e-8;

pub(super) struct Prolongation<const N: usize, const M: usize> {
    /// The prolongation matrix P.
    pub to_fine: Rows<Entry<f32, N, M>>,
    /// The restriction matrix Pᵀ.
    pub to_coarse: Rows<Entry<f32, M, N>>,
    /// The linearly dependent modes, such as the rotation of an aggregate with one node. Their columns of P are zero.
    pub dependent_modes: Vec<Dof>,
}

impl<const N: usize, const M: usize> Prolongation<N, M> {
    pub fn smoothed(matrix: &Matrix<N>, positions: &[Position], aggregates: &Aggregates) -> Self {
        let is_constrained = matrix.is_constrained();
        let tentative = |node: usize, aggregate: u32| {
            let modes: RectangularBlock<N, M> =
                rigid_body_modes(aggregates.centres[aggregate as usize], positions[node]);
            modes.map(|column| from_fn(|i| if is_constrained[node][i] { 0.0 } else { column[i] }))
        };
        let is_dependent = find_dependent_modes(aggregates, tentative);
        let inverse_diagonal = parallel::tabulate(matrix.nodes(), &|node| block::inverse(matrix.diagonal(node)));
        let omega = 4.0 / 3.0 / spectral_radius(matrix, &inverse_diagonal);

        let to_fine = Rows::build_with(matrix.nodes(), |node, row, forces: &mut SparseAccumulator<N, M>| {
            let Some(own_aggregate) = aggregates.of_node[node] else { return };
            let is_strongly_connected = |aggregate: u32| {
                aggregates.strong_neighbours[node]
                    .iter()
                    .any(|&other| aggregates.of_node[other as usize] == Some(aggregate))
            };
            forces.begin(is_dependent.len());
            for (other, block) in matrix.row(node) {
                let Some(other_aggregate) = aggregates.of_node[other] else { continue };
                let aggregate = if other_aggregate == own_aggregate || is_strongly_connected(other_aggregate) {
                    other_aggregate
                } else {
                    own_aggregate
                };
                forces.add(aggregate, block::product(block, &tentative(other, aggregate)));
            }
            for Entry { column, block: force } in &forces.entries {
                let start = if *column == own_aggregate { tentative(node, own_aggregate) } else { [[0.0; N]; M] };
                let relaxed = block::product(&inverse_diagonal[node], force);
                let is_zero = |i: usize, j: usize| is_constrained[node][i] || is_dependent[*column as usize][j];
                let entry =
                    |i: usize, j: usize| if is_zero(i, j) { 0.0 } else { (start[j][i] - omega * relaxed[j][i]) as f32 };
                row.push(Entry { column: *column, block: from_fn(|j| from_fn(|i| entry(i, j))) });
            }
        });

        let transposed = |node: usize| {
            to_fine[node]
                .iter()
                .map(move |entry| (entry.column, Entry { column: node as u32, block: block::transposed(&entry.block) }))
        };
        let to_coarse = Rows::group(is_dependent.len(), (0..to_fine.count()).flat_map(transposed));
        let modes = (0..is_dependent.len()).flat_map(|node| (0..M).map(move |axis| Dof { node, axis }));
        Self { dependent_modes: modes.filter(|dof| is_dependent[dof.node][dof.axis]).collect(), to_fine, to_coarse }
    }

    /// fine ← fine + P coarse.
    pub fn prolong(&self, coarse: &[[f64; M]], fine: &mut [[f64; N]]) {
        vector::update(fine, |node, value| add_product(value, &self.to_fine[node], coarse));
    }

    /// coarse ← Pᵀ fine.
    pub fn restrict(&self, fine: &[[f64; N]], coarse: &mut [[f64; M]]) {
        vector::update(coarse, |node, _| add_product([0.0; M], &self.to_coarse[node], fine));
    }
}

/// For each aggregate, whether each mode is linearly dependent on the earlier modes, by Gaussian elimination on the
/// Gram matrix Tᵀ T.
fn find_dependent_modes<const N: usize, const M: usize>(
    aggregates: &Aggregates,
    tentative: impl Fn(usize, u32) -> RectangularBlock<N, M>,
) -> Vec<[bool; M]> {
    let mut grams = vec![[[0.0; M]; M]; aggregates.centres.len()];
    for (node, aggregate) in aggregates.of_node.iter().enumerate() {
        let Some(aggregate) = *aggregate else { continue };
        let modes = tentative(node, aggregate);
        let contribution = block::product(&block::transposed(&modes), &modes);
        grams[aggregate as usize] = from_fn(|j| block::plus(grams[aggregate as usize][j], contribution[j]));
    }
    let eliminate = |gram: &Block<M>| {
        let mut reduced = *gram;
        let mut is_dependent = [true; M];
        for k in 0..M {
            if reduced[k][k] > DEPENDENCE_TOLERANCE * gram[k][k] {
                is_dependent[k] = false;
                let pivot = reduced[k];
                for j in k + 1..M {
                    reduced[j] = from_fn(|i| reduced[j][i] - pivot[j] / pivot[k] * pivot[i]);
                }
            }
        }
        is_dependent
    };
    grams.iter().map(eliminate).collect()
}

/// The spectral radius of D⁻¹ A, by the power method, which underestimates it slightly.
fn spectral_radius<const N: usize>(matrix: &Matrix<N>, inverse_diagonal: &[Block<N>]) -> f64 {
    let mut x = vector::zeros(matrix.nodes());
    let mut forces = vector::zeros(matrix.nodes());
    // The start is pseudo-random, and is scaled so that each unknown has about the same energy.
    vector::update(&mut x, |node, _| {
        from_fn(|i| (((N * node + i) as f64 * 0.618).powi(2).fract() - 0.5) * inverse_diagonal[node][i][i].abs().sqrt())
    });
    Dof::zero(&matrix.dirichlet_dofs, &mut x);
    let mut radius = 1.0;
    for _ in 0..POWER_ITERATIONS {
        matrix.apply_blocks(&x, &mut forces);
        let energy = vector::dot(&x, &forces);
        vector::update(&mut x, |node, _| block::times(&inverse_diagonal[node], forces[node]));
        radius = vector::dot(&x, &forces) / energy;
    }

    radius
}
