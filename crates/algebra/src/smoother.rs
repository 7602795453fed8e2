//! The multigrid smoother: hybrid block Gauss–Seidel sweeps.
//!
//! On a large mesh, memory bandwidth limits the speed of a sweep. So the smoother has the matrix in
//! single precision, with the lower and upper triangles stored separately. A sweep uses new values within its own chunk
//! of rows and old values outside it, so the chunks can run in parallel.
//!
//! Across the boundary between two chunks this is Jacobi's method, which diverges where thin cells lie along that
//! boundary. So a row that is strongly coupled to other chunks is under-relaxed, much as in the ℓ₁ smoothers of Baker,
//! Falgout, Kolev and Yang (2011).

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use crate::block::{self, Block};
use crate::{Dof, Matrix, SparsityPattern, chunk_length, chunks, parallel};

/// The number of blocks that are sampled to estimate the magnitude of the entries of a matrix.
const SAMPLED_BLOCKS: usize = 1000;

/// A row is not damped if the absolute values of its entries in other chunks add up to at most this fraction of its
/// diagonal.
const MAX_UNDAMPED_COUPLING: f64 = 0.5;

type SingleBlock<const N: usize> = [[f32; N]; N];

#[derive(Clone)]
pub(crate) struct Smoother<const N: usize> {
    pattern: Arc<SparsityPattern>,
    dirichlet_dofs: Vec<Dof>,
    pub matrix_chunks: Vec<MatrixChunk<N>>,
}

/// The matrix in single precision, for one chunk of rows.
#[derive(Clone, Default)]
pub(crate) struct MatrixChunk<const N: usize> {
    /// The unit of the single-precision blocks, which keeps them in range for any units that the user chooses.
    unit: f64,
    lower: Vec<SingleBlock<N>>,
    upper: Vec<SingleBlock<N>>,
    /// The inverse of each row's diagonal block, multiplied by the row's relaxation factor.
    inverse_diagonal: Vec<Block<N>>,
    /// The under-relaxed rows, in increasing order.
    damped: Vec<DampedRow<N>>,
}

/// An under-relaxed row, whose update is multiplied by a `relaxation` factor below 1.
#[derive(Clone)]
struct DampedRow<const N: usize> {
    row: usize,
    relaxation: f64,
    diagonal: Block<N>,
}

impl<const N: usize> Smoother<N> {
    /// A smoother whose chunks have not been filled.
    pub fn empty(matrix: &Matrix<N>) -> Self {
        let matrix_chunks = vec![MatrixChunk::default(); chunks(matrix.nodes()).len()];
        Self { pattern: matrix.pattern.clone(), dirichlet_dofs: matrix.dirichlet_dofs.clone(), matrix_chunks }
    }

    pub fn is_empty(&self) -> bool {
        self.matrix_chunks.iter().all(|chunk| chunk.inverse_diagonal.is_empty())
    }

    /// The smoother for `matrix`. An approximate matrix is its own smoother. Any other is copied, into the memory of the
    /// smoother for an `earlier` matrix if there is one.
    pub fn new(matrix: &Matrix<N>, earlier: Option<Arc<Self>>) -> Arc<Self> {
        if let Some(single) = &matrix.single {
            return single.clone();
        }
        let mut smoother = Self::empty(matrix);
        if let Some(earlier) = earlier.and_then(Arc::into_inner) {
            smoother.matrix_chunks = earlier.matrix_chunks;
        }
        let columns = &matrix.pattern.columns;
        parallel::map(smoother.matrix_chunks.iter_mut().zip(chunks(matrix.nodes())), |(chunk, rows)| {
            chunk.fill(&matrix.pattern, &matrix.blocks[columns.start(rows.start)..columns.start(rows.end)], rows);
        });
        Arc::new(smoother)
    }

    /// The diagonal block of a row.
    pub fn diagonal(&self, row: usize) -> Block<N> {
        let length = chunk_length(self.pattern.nodes());
        let chunk = &self.matrix_chunks[row / length];
        match chunk.damped.binary_search_by_key(&row, |damped| damped.row) {
            Ok(index) => chunk.damped[index].diagonal,
            Err(_) => block::inverse(&chunk.inverse_diagonal[row % length]),
        }
    }

    /// The blocks of all rows, in double precision.
    pub fn to_blocks(&self) -> Vec<Block<N>> {
        let mut blocks = Vec::with_capacity(self.pattern.columns.items().len());
        for (chunk, rows) in self.matrix_chunks.iter().zip(chunks(self.pattern.nodes())) {
            let to_double = |block: &SingleBlock<N>| block.map(|column| column.map(|x| chunk.unit * f64::from(x)));
            let [mut lower, mut upper] = [&chunk.lower, &chunk.upper].map(|blocks| blocks.iter().map(to_double));
            for row in rows {
                blocks.extend(lower.by_ref().take(self.pattern.lower(row).len()));
                blocks.push(self.diagonal(row));
                blocks.extend(upper.by_ref().take(self.pattern.upper(row).len()));
            }
        }
        blocks
    }

    /// The product y ← A x.
    pub fn multiply(&self, x: &[[f64; N]], y: &mut [[f64; N]]) {
        self.for_chunks(
            y,
            #[inline(always)]
            |first, chunk, y| {
                let mut lower = chunk.lower.as_slice();
                let mut upper = chunk.upper.as_slice();
                for ((row, y), inverse_diagonal) in (first..).zip(&mut *y).zip(&chunk.inverse_diagonal) {
                    let before = self.pattern.lower(row);
                    let after = self.pattern.upper(row);
                    let earlier = product(lower.iter().zip(before), |column| x[column]);
                    let later = product(upper.iter().zip(after), |column| x[column]);
                    lower = &lower[before.len()..];
                    upper = &upper[after.len()..];
                    let own = block::times(&block::inverse(inverse_diagonal), x[row]);
                    *y = from_fn(|i| own[i] + chunk.unit * (earlier[i] + later[i]));
                }
                chunk.add_omitted_updates(-1.0, first, x, y);
            },
        );
    }

    pub fn zero_dirichlet_dofs(&self, values: &mut [[f64; N]]) {
        Dof::zero(&self.dirichlet_dofs, values);
    }

    fn for_chunks(&self, values: &mut [[f64; N]], work: impl Fn(usize, &MatrixChunk<N>, &mut [[f64; N]]) + Sync) {
        let length = chunk_length(values.len());
        let tasks = values.chunks_mut(length).zip(&self.matrix_chunks).enumerate();
        parallel::map(tasks, |(index, (values, chunk))| {
            vectorised(
                #[inline(always)]
                || work(index * length, chunk, values),
            )
        });
    }

    /// A forward sweep from a zero initial guess, which needs only the lower triangle.
    pub fn forward(&self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        self.for_chunks(
            x,
            #[inline(always)]
            |first, chunk, new| {
                let mut lower = chunk.lower.as_slice();
                for (row, inverse_diagonal) in (first..).zip(&chunk.inverse_diagonal) {
                    let columns = self.pattern.lower(row);
                    let latest = |column: usize| *new.get(column.wrapping_sub(first)).unwrap_or(&[0.0; N]);
                    let coupled = product(lower.iter().zip(columns), latest);
                    lower = &lower[columns.len()..];
                    new[row - first] = chunk.relax(inverse_diagonal, b[row], coupled);
                }
            },
        );
    }

    /// The residual after [`Self::forward`]. Only the blocks that the sweep did not use, and the damped rows,
    /// contribute to it.
    pub fn residual(&self, x: &[[f64; N]], residual: &mut [[f64; N]]) {
        self.for_chunks(
            residual,
            #[inline(always)]
            |first, chunk, residual| {
                let mut lower = chunk.lower.as_slice();
                let mut upper = chunk.upper.as_slice();
                for (row, residual) in (first..).zip(&mut *residual) {
                    let before = self.pattern.lower(row);
                    let after = self.pattern.upper(row);
                    let in_other_chunks =
                        lower.iter().zip(before).take_while(|(_, column)| (**column as usize) < first);
                    let earlier = product(in_other_chunks, |column| x[column]);
                    let later = product(upper.iter().zip(after), |column| x[column]);
                    lower = &lower[before.len()..];
                    upper = &upper[after.len()..];
                    *residual = from_fn(|i| -chunk.unit * (earlier[i] + later[i]));
                }
                chunk.add_omitted_updates(1.0, first, x, residual);
            },
        );
    }

    /// A backward sweep from the initial guess `old`.
    pub fn backward(&self, b: &[[f64; N]], old: &[[f64; N]], x: &mut [[f64; N]]) {
        self.for_chunks(
            x,
            #[inline(always)]
            |first, chunk, new| {
                let mut lower = chunk.lower.as_slice();
                let mut upper = chunk.upper.as_slice();
                let mut damped = chunk.damped.as_slice();
                for (row, inverse_diagonal) in (first..first + new.len()).zip(&chunk.inverse_diagonal).rev() {
                    let before = self.pattern.lower(row);
                    let after = self.pattern.upper(row);
                    let row_lower = take_last(&mut lower, before.len());
                    let row_upper = take_last(&mut upper, after.len());
                    let latest = |column: usize| *new.get(column - first).unwrap_or_else(|| &old[column]);
                    let earlier = product(row_lower.iter().zip(before).rev(), |column| old[column]);
                    let later = product(row_upper.iter().zip(after).rev(), latest);
                    new[row - first] = chunk.relax(inverse_diagonal, b[row], block::plus(earlier, later));
                    if let [others @ .., last] = damped
                        && last.row == row
                    {
                        new[row - first] =
                            block::plus(new[row - first], old[row].map(|old| old * (1.0 - last.relaxation)));
                        damped = others;
                    }
                }
            },
        );
    }
}

impl<const N: usize> MatrixChunk<N> {
    /// Solves one node's equations, given the sum over its neighbours.
    #[inline(always)]
    fn relax(&self, inverse_diagonal: &Block<N>, b: [f64; N], coupled: [f64; N]) -> [f64; N] {
        block::times(inverse_diagonal, from_fn(|i| b[i] - self.unit * coupled[i]))
    }

    /// Adds `sign` times the forces of the part of each update `x` that under-relaxation omitted. `forces` begins at the
    /// row `first`.
    fn add_omitted_updates(&self, sign: f64, first: usize, x: &[[f64; N]], forces: &mut [[f64; N]]) {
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
fn vectorised(work: impl FnOnce()) {
    pulp::Arch::new().dispatch(work);
}

#[inline(always)]
fn take_last<'a, T>(items: &mut &'a [T], count: usize) -> &'a [T] {
    let (remaining, last) = items.split_at(items.len() - count);
    *items = remaining;
    last
}

/// The sum of each block times the value at its column.
#[inline(always)]
fn product<'a, const N: usize>(
    blocks: impl Iterator<Item = (&'a SingleBlock<N>, &'a u32)>,
    value: impl Fn(usize) -> [f64; N],
) -> [f64; N] {
    let mut sum = [0.0; N];
    for (block, &column) in blocks {
        sum = block::plus(sum, block::times(block, value(column as usize)));
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::SpringLattice;
    use crate::{Operator, vector};

    /// A lattice with two chunks, and with a stiffness outside the range of single precision.
    const LATTICE: SpringLattice = SpringLattice { cells: 160, unit: 1e60, skew: 0.5 };

    #[test]
    fn the_residual_after_a_forward_sweep_is_the_true_one() {
        let matrix = LATTICE.matrix::<2>();
        let smoother = Smoother::new(&matrix, None);
        let [mut x, mut residual, mut product] = from_fn(|_| vector::zeros(LATTICE.nodes()));
        smoother.forward(&LATTICE.forces(), &mut x);
        smoother.residual(&x, &mut residual);
        matrix.apply(&x, &mut product);
        vector::add_scaled(&mut residual, 1.0, &product);
        vector::add_scaled(&mut residual, -1.0, &LATTICE.forces());
        assert!(vector::norm(&residual) < 1e-6 * vector::norm(&product));
    }

    #[test]
    fn the_solution_is_a_fixed_point_of_a_backward_sweep() {
        let earlier = Smoother::new(&SpringLattice { unit: 1.0, ..LATTICE }.matrix::<3>(), None);
        let mut x = vector::zeros(LATTICE.nodes());
        Smoother::new(&LATTICE.matrix(), Some(earlier)).backward(&LATTICE.forces(), &LATTICE.exact_solution(), &mut x);
        assert!(LATTICE.error(&x) < 1e-6);
    }

    #[test]
    fn rows_coupled_to_another_chunk_are_damped_and_stay_consistent() {
        // The springs between the two chunks are ten times as stiff.
        let mut matrix = LATTICE.matrix::<2>();
        let chunk_boundary = chunk_length(LATTICE.nodes());
        for lower in chunk_boundary - LATTICE.cells - 1..chunk_boundary {
            let upper = lower + LATTICE.cells + 1;
            let spring = *matrix.block_mut(lower, upper);
            for (row, column) in [(lower, lower), (lower, upper), (upper, lower), (upper, upper)] {
                let sign = if row == column { -9.0 } else { 9.0 };
                let block = matrix.block_mut(row, column);
                *block = from_fn(|j| from_fn(|i| block[j][i] + sign * spring[j][i]));
            }
        }
        let smoother = Smoother::new(&matrix, None);
        assert!(smoother.matrix_chunks.iter().all(|chunk| chunk.damped.len() == LATTICE.cells + 1));

        let [mut b, mut x, mut residual, mut product] = from_fn(|_| vector::zeros(LATTICE.nodes()));
        matrix.apply(&LATTICE.exact_solution(), &mut b);
        smoother.backward(&b, &LATTICE.exact_solution(), &mut x);
        assert!(LATTICE.error(&x) < 1e-6);
        smoother.forward(&b, &mut x);
        smoother.residual(&x, &mut residual);
        matrix.apply(&x, &mut product);
        vector::add_combination(&mut residual, &[1.0, -1.0], &[product, b.clone()]);
        assert!(vector::norm(&residual) < 1e-6 * vector::norm(&b));
    }

    #[test]
    fn a_translation_gives_no_force_in_single_precision() {
        let smoother = Smoother::new(&LATTICE.matrix::<2>(), None);
        let mut x = vector::zeros(LATTICE.nodes());
        smoother.backward(&vector::zeros(LATTICE.nodes()), &vec![[1.0, 2.0]; LATTICE.nodes()], &mut x);
        let [u, v] = x[LATTICE.nodes() / 3];
        assert!((u - 1.0).abs() < 1e-13 && (v - 2.0).abs() < 1e-13);
    }
}
