//! From the rigid motions of aggregates to the nodes.
//!
//! The tentative prolongation T moves each node with its own aggregate, and so has a jump between two of them. One step
//! of Jacobi's method smooths it:
//!
//! ```text
//! P = (I − ω D⁻¹ A) T,          ω = 4/(3 ρ(D⁻¹ A))
//! ```
//!
//! A weak link would widen P, and so fill the coarser matrices, to no gain. Its far node is therefore taken to move with
//! the near one's aggregate. That changes nothing for a rigid motion of the whole, which P thus still holds exactly.

use std::array::from_fn;

use super::aggregates::Aggregates;
use super::rigid_body_modes::{Position, carried};
use super::sparse_row::{Entry, RowSum, add_product};
use crate::block::{self, Oblong};
use crate::{Block, Dof, Matrix, Rows, parallel, vector};

const POWER_STEPS: usize = 6;
/// A motion of an aggregate adds nothing to its earlier ones if less than this share of its square is new.
const DEPENDENT: f64 = 1e-8;

pub(super) struct Prolongation<const N: usize, const M: usize> {
    pub to_fine: Rows<Entry<f32, N, M>>,
    /// Its transpose.
    pub to_coarse: Rows<Entry<f32, M, N>>,
    /// The motions that move nothing new, as the rotation of a single node does. Their columns are zero.
    pub idle: Vec<Dof>,
}

impl<const N: usize, const M: usize> Prolongation<N, M> {
    pub fn smoothed(matrix: &Matrix<N>, positions: &[Position], aggregates: &Aggregates) -> Self {
        let is_held = matrix.is_held();
        let tentative = |node: usize, aggregate: u32| {
            let moved: Oblong<N, M> = carried(aggregates.centres[aggregate as usize], positions[node]);
            moved.map(|column| from_fn(|i| if is_held[node][i] { 0.0 } else { column[i] }))
        };
        let is_idle = idle_motions(aggregates, tentative);
        let inverse_diagonal = parallel::tabulate(matrix.nodes(), &|node| block::inverse(matrix.diagonal(node)));
        let omega = 4.0 / 3.0 / spectral_radius(matrix, &inverse_diagonal);

        let to_fine = Rows::build_with(matrix.nodes(), |node, row, forces: &mut RowSum<N, M>| {
            let Some(own) = aggregates.of_node[node] else { return };
            let is_near = |aggregate: u32| {
                aggregates.strong[node].iter().any(|&other| aggregates.of_node[other as usize] == Some(aggregate))
            };
            forces.begin(is_idle.len());
            for (other, block) in matrix.row(node) {
                let Some(theirs) = aggregates.of_node[other] else { continue };
                let aggregate = if theirs == own || is_near(theirs) { theirs } else { own };
                forces.add(aggregate, block::product(block, &tentative(other, aggregate)));
            }
            for Entry { column, block: force } in &forces.entries {
                let start = if *column == own { tentative(node, own) } else { [[0.0; N]; M] };
                let relaxed = block::product(&inverse_diagonal[node], force);
                let is_zero = |i: usize, j: usize| is_held[node][i] || is_idle[*column as usize][j];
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
        let to_coarse = Rows::group(is_idle.len(), (0..to_fine.count()).flat_map(transposed));
        let motions = (0..is_idle.len()).flat_map(|node| (0..M).map(move |axis| Dof { node, axis }));
        Self { idle: motions.filter(|dof| is_idle[dof.node][dof.axis]).collect(), to_fine, to_coarse }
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

/// For each aggregate, the motions that elimination on Tᵀ T finds to depend on the earlier ones.
fn idle_motions<const N: usize, const M: usize>(
    aggregates: &Aggregates,
    tentative: impl Fn(usize, u32) -> Oblong<N, M>,
) -> Vec<[bool; M]> {
    let mut grams = vec![[[0.0; M]; M]; aggregates.centres.len()];
    for (node, aggregate) in aggregates.of_node.iter().enumerate() {
        let Some(aggregate) = *aggregate else { continue };
        let moved = tentative(node, aggregate);
        let own = block::product(&block::transposed(&moved), &moved);
        grams[aggregate as usize] = from_fn(|j| block::plus(grams[aggregate as usize][j], own[j]));
    }
    let idle_of = |gram: &Block<M>| {
        let mut rest = *gram;
        let mut is_idle = [true; M];
        for k in 0..M {
            if rest[k][k] > DEPENDENT * gram[k][k] {
                is_idle[k] = false;
                let pivot = rest[k];
                for j in k + 1..M {
                    rest[j] = from_fn(|i| rest[j][i] - pivot[j] / pivot[k] * pivot[i]);
                }
            }
        }
        is_idle
    };
    grams.iter().map(idle_of).collect()
}

/// That of D⁻¹ A, by the power method, and so a little too small.
fn spectral_radius<const N: usize>(matrix: &Matrix<N>, inverse_diagonal: &[Block<N>]) -> f64 {
    let mut x = vector::zeros(matrix.nodes());
    let mut forces = vector::zeros(matrix.nodes());
    // Any start with no pattern will do. In these units each unknown holds about the same energy.
    vector::update(&mut x, |node, _| {
        from_fn(|i| (((N * node + i) as f64 * 0.618).powi(2).fract() - 0.5) * inverse_diagonal[node][i][i].abs().sqrt())
    });
    Dof::zero(&matrix.fixed, &mut x);
    let mut radius = 1.0;
    for _ in 0..POWER_STEPS {
        matrix.apply_blocks(&x, &mut forces);
        let energy = vector::dot(&x, &forces);
        vector::update(&mut x, |node, _| block::times(&inverse_diagonal[node], forces[node]));
        radius = vector::dot(&x, &forces) / energy;
    }

    radius
}
