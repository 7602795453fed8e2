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
use std::sync::Arc;

use crate::block::{self, Block};
use crate::matrix_chunk::{MatrixChunk, SingleBlock, vectorised};
use crate::{Dof, Matrix, SparsityPattern, chunk_length, chunks, parallel};

#[derive(Clone)]
pub(crate) struct Smoother<const N: usize> {
    pattern: Arc<SparsityPattern>,
    dirichlet_dofs: Vec<Dof>,
    pub matrix_chunks: Vec<MatrixChunk<N>>,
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
