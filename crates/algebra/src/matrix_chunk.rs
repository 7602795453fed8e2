//! One chunk of the rows of a matrix in single precision, as the [smoother](crate::smoother) stores it.

use std::array::from_fn;
use std::ops::Range;

use crate::SparsityPattern;
use crate::block::{self, Block};

/// The number of blocks that are sampled to estimate the magnitude of the entries of a matrix.
const SAMPLED_BLOCKS: usize = 1000;

/// A row is not damped if the absolute values of its entries in other chunks add up to at most this fraction of its
/// diagonal.
const MAX_UNDAMPED_COUPLING: f64 = 0.5;

pub(crate) type SingleBlock<const N: usize> = [[f32; N]; N];

/// The matrix in single precision, for one chunk of rows.
#[derive(Clone, Default)]
pub(crate) struct MatrixChunk<const N: usize> {
    /// The unit of the single-precision blocks, which keeps them in range for any units that the user chooses.
    pub unit: f64,
    pub lower: Vec<SingleBlock<N>>,
    pub upper: Vec<SingleBlock<N>>,
    /// The inverse of each row's diagonal block, multiplied by the row's relaxation factor.
    pub inverse_diagonal: Vec<Block<N>>,
    /// The under-relaxed rows, in increasing order.
    pub damped: Vec<DampedRow<N>>,
}

/// An under-relaxed row, whose update is multiplied by a `relaxation` factor below 1.
#[derive(Clone)]
pub(crate) struct DampedRow<const N: usize> {
    pub row: usize,
    pub relaxation: f64,
    pub diagonal: Block<N>,
}

impl<const N: usize> MatrixChunk<N> {
    /// Solves one node's equations, given the sum over its neighbours.
    #[inline(always)]
    pub fn relax(&self, inverse_diagonal: &Block<N>, b: [f64; N], coupled: [f64; N]) -> [f64; N] {
        block::times(inverse_diagonal, from_fn(|i| b[i] - self.unit * coupled[i]))
    }

    /// Adds `sign` times the forces of the part of each update `x` that under-relaxation omitted. `forces` begins at the
    /// row `first`.
    pub fn add_omitted_updates(&self, sign: f64, first: usize, x: &[[f64; N]], forces: &mut [[f64; N]]) {
        for DampedRow { row, relaxation, diagonal } in &self.damped {
            let omitted_update = x[*row].map(|update| sign * update * (1.0 / relaxation - 1.0));
            forces[row - first] = block::plus(forces[row - first], block::times(diagonal, omitted_update));
        }
    }

    /// Stores some `rows` of a matrix, whose blocks are `blocks`.
    pub fn fill(&mut self, pattern: &SparsityPattern, blocks: &[Block<N>], rows: Range<usize>) {
        vectorised(
            #[inline(always)]
            || self.fill_rows(pattern, blocks, rows),
        );
    }

    #[inline(always)]
    fn fill_rows(&mut self, pattern: &SparsityPattern, mut blocks: &[Block<N>], rows: Range<usize>) {
        let unit = largest_sampled_entry(blocks);
        self.unit = unit;
        self.lower.clear();
        self.upper.clear();
        self.inverse_diagonal.clear();
        self.damped.clear();
        if self.inverse_diagonal.capacity() == 0 {
            self.lower.reserve_exact(rows.clone().map(|row| pattern.lower(row).len()).sum());
            self.upper.reserve_exact(rows.clone().map(|row| pattern.upper(row).len()).sum());
            self.inverse_diagonal.reserve_exact(rows.len());
        }
        let scale = 1.0 / unit;
        for row in rows.clone() {
            let columns = &pattern.columns[row];
            let of_row = blocks.split_off(..columns.len()).unwrap_or_default();
            let (lower, from_diagonal) = of_row.split_at(pattern.lower(row).len());
            // The rounding error of each block is added to the diagonal, so that a rigid translation still gives no
            // force.
            let mut diagonal = from_diagonal[0];
            let mut round = |block: &Block<N>| {
                let mut rounded = [[0.0; N]; N];
                for j in 0..N {
                    for i in 0..N {
                        rounded[j][i] = (scale * block[j][i]) as f32;
                        diagonal[j][i] += block[j][i] - unit * f64::from(rounded[j][i]);
                    }
                }
                rounded
            };
            for block in lower {
                self.lower.push(round(block));
            }
            for block in &from_diagonal[1..] {
                self.upper.push(round(block));
            }
            let mut inverse = block::inverse(&diagonal);
            let coupling = coupling_to_other_chunks(columns, of_row, &from_diagonal[0], &rows);
            if coupling > MAX_UNDAMPED_COUPLING {
                let relaxation = 1.0 / (1.0 + coupling - MAX_UNDAMPED_COUPLING);
                inverse = inverse.map(|column| column.map(|entry| relaxation * entry));
                self.damped.push(DampedRow { row, relaxation, diagonal });
            }
            self.inverse_diagonal.push(inverse);
        }
    }
}

/// The sum of the absolute values of a row's entries in the columns outside its `chunk`, divided by its diagonal entry.
/// Each component is compared only with the same component, because rotations and translations have different units.
#[inline(always)]
fn coupling_to_other_chunks<const N: usize>(
    columns: &[u32],
    blocks: &[Block<N>],
    diagonal: &Block<N>,
    chunk: &Range<usize>,
) -> f64 {
    if chunk.contains(&(columns[0] as usize)) && chunk.contains(&(columns[columns.len() - 1] as usize)) {
        return 0.0;
    }
    let outside = || columns.iter().zip(blocks).filter(|(column, _)| !chunk.contains(&(**column as usize)));
    let coupling = |i: usize| outside().map(|(_, block)| block[i][i].abs()).sum::<f64>() / diagonal[i][i].abs();
    (0..N).map(coupling).fold(0.0, f64::max)
}

fn largest_sampled_entry<const N: usize>(blocks: &[Block<N>]) -> f64 {
    let sample = blocks.iter().step_by(blocks.len().div_ceil(SAMPLED_BLOCKS));
    let magnitudes = sample.flatten().flatten().map(|entry| entry.abs());
    // A Dirichlet row has a diagonal entry of 1 in any units.
    magnitudes.filter(|magnitude| *magnitude != 0.0 && *magnitude != 1.0).reduce(f64::max).unwrap_or(1.0)
}

/// Runs `work` compiled for the widest vector instructions of this processor.
#[inline(always)]
pub(crate) fn vectorised(work: impl FnOnce()) {
    pulp::Arch::new().dispatch(work);
}
