//! Block Gauss–Seidel sweeps.
//!
//! On a large mesh their time is that of reading the matrix. So they keep their own copy, in single precision, with
//! its two halves apart. A sweep sees new values within its own chunk of rows and old ones outside it, which lets
//! chunks run side by side.
//!
//! Across a seam between chunks that is Jacobi's method, which diverges where thin cells lie along the seam. So a row
//! that leans on other chunks takes a shorter step, much as in the ℓ₁ sweeps of Baker, Falgout, Kolev and Yang (2011).

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use crate::block::{self, Block};
use crate::{Dof, Matrix, SparsityPattern, chunk_length, chunks, parallel};

/// The blocks from which the size of a matrix's entries is judged.
const SAMPLED_BLOCKS: usize = 1000;

/// A row takes a whole step while its entries in other chunks add up to no more than this share of its diagonal.
const SAFE_LEAN: f64 = 0.5;

type Rounded<const N: usize> = [[f32; N]; N];

pub(crate) struct Smoother<const N: usize> {
    pattern: Arc<SparsityPattern>,
    fixed: Vec<Dof>,
    /// The rounded blocks are in this unit, which keeps them in range whatever the user's units are.
    unit: f64,
    slabs: Vec<Slab<N>>,
}

/// One chunk of rows.
#[derive(Default)]
struct Slab<const N: usize> {
    lower: Vec<Rounded<N>>,
    upper: Vec<Rounded<N>>,
    /// Times the share of a step that each row takes.
    inverse_diagonal: Vec<Block<N>>,
    /// In order.
    damped: Vec<Damped<N>>,
}

/// A row that takes only a `share` of its step.
struct Damped<const N: usize> {
    row: usize,
    share: f64,
    diagonal: Block<N>,
}

impl<const N: usize> Smoother<N> {
    /// Takes over the memory of the smoother for an earlier matrix.
    pub fn new(matrix: &Matrix<N>, earlier: Option<Self>) -> Self {
        let unit = largest_sampled_entry(matrix);
        let chunks = chunks(matrix.nodes());
        let mut slabs = earlier.map(|earlier| earlier.slabs).unwrap_or_default();
        slabs.resize_with(chunks.len(), Slab::default);
        parallel::map(slabs.iter_mut().zip(chunks), |(slab, rows)| slab.fill(matrix, rows, unit));
        Self { pattern: matrix.pattern.clone(), fixed: matrix.fixed.clone(), unit, slabs }
    }

    pub fn zero_fixed(&self, values: &mut [[f64; N]]) {
        Dof::zero(&self.fixed, values);
    }

    fn for_slabs(&self, values: &mut [[f64; N]], work: impl Fn(usize, &Slab<N>, &mut [[f64; N]]) + Sync) {
        let length = chunk_length(values.len());
        let tasks = values.chunks_mut(length).zip(&self.slabs).enumerate();
        parallel::map(tasks, |(chunk, (values, slab))| work(chunk * length, slab, values));
    }

    /// Solves one node's equations, given the sum over its neighbours.
    #[inline(always)]
    fn relax(&self, inverse_diagonal: &Block<N>, b: [f64; N], coupled: [f64; N]) -> [f64; N] {
        block::times(inverse_diagonal, from_fn(|i| b[i] - self.unit * coupled[i]))
    }

    /// A forward sweep from zero, which needs only the lower half.
    pub fn forward(&self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        self.for_slabs(x, |first, slab, new| {
            let mut lower = slab.lower.as_slice();
            for (row, inverse_diagonal) in (first..).zip(&slab.inverse_diagonal) {
                let columns = self.pattern.lower(row);
                let latest = |column: usize| *new.get(column.wrapping_sub(first)).unwrap_or(&[0.0; N]);
                let coupled = product(lower.iter().zip(columns), latest);
                lower = &lower[columns.len()..];
                new[row - first] = self.relax(inverse_diagonal, b[row], coupled);
            }
        });
    }

    /// The residual after [`Self::forward`], which comes from the blocks that it did not use.
    pub fn residual(&self, x: &[[f64; N]], residual: &mut [[f64; N]]) {
        self.for_slabs(residual, |first, slab, residual| {
            let mut lower = slab.lower.as_slice();
            let mut upper = slab.upper.as_slice();
            for (row, residual) in (first..).zip(&mut *residual) {
                let before = self.pattern.lower(row);
                let after = self.pattern.upper(row);
                let in_other_chunks = lower.iter().zip(before).take_while(|(_, column)| (**column as usize) < first);
                let earlier = product(in_other_chunks, |column| x[column]);
                let later = product(upper.iter().zip(after), |column| x[column]);
                lower = &lower[before.len()..];
                upper = &upper[after.len()..];
                *residual = from_fn(|i| -self.unit * (earlier[i] + later[i]));
            }
            for Damped { row, share, diagonal } in &slab.damped {
                let rest_of_step = x[*row].map(|moved| moved * (1.0 / share - 1.0));
                residual[row - first] = block::plus(residual[row - first], block::times(diagonal, rest_of_step));
            }
        });
    }

    /// A backward sweep from `old`.
    pub fn backward(&self, b: &[[f64; N]], old: &[[f64; N]], x: &mut [[f64; N]]) {
        self.for_slabs(x, |first, slab, new| {
            let mut lower = slab.lower.as_slice();
            let mut upper = slab.upper.as_slice();
            let mut damped = slab.damped.as_slice();
            for (row, inverse_diagonal) in (first..first + new.len()).zip(&slab.inverse_diagonal).rev() {
                let before = self.pattern.lower(row);
                let after = self.pattern.upper(row);
                let own_lower = take_last(&mut lower, before.len());
                let own_upper = take_last(&mut upper, after.len());
                let latest = |column: usize| *new.get(column - first).unwrap_or_else(|| &old[column]);
                let earlier = product(own_lower.iter().zip(before).rev(), |column| old[column]);
                let later = product(own_upper.iter().zip(after).rev(), latest);
                new[row - first] = self.relax(inverse_diagonal, b[row], block::plus(earlier, later));
                if let [others @ .., last] = damped
                    && last.row == row
                {
                    new[row - first] = block::plus(new[row - first], old[row].map(|old| old * (1.0 - last.share)));
                    damped = others;
                }
            }
        });
    }
}

impl<const N: usize> Slab<N> {
    fn fill(&mut self, matrix: &Matrix<N>, rows: Range<usize>, unit: f64) {
        let pattern = &matrix.pattern;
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
            // What rounding takes goes to the diagonal, so that a translation still meets no resistance.
            let mut diagonal = *matrix.diagonal(row);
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
            let (lower, from_diagonal) = matrix.blocks[pattern.columns.span(row)].split_at(pattern.lower(row).len());
            self.lower.extend(lower.iter().map(&mut round));
            self.upper.extend(from_diagonal[1..].iter().map(&mut round));
            let mut inverse = block::inverse(&diagonal);
            let lean = lean_on_others(matrix, row, &rows);
            if lean > SAFE_LEAN {
                let share = 1.0 / (1.0 + lean - SAFE_LEAN);
                inverse = inverse.map(|column| column.map(|entry| share * entry));
                self.damped.push(Damped { row, share, diagonal });
            }
            self.inverse_diagonal.push(inverse);
        }
    }
}

/// The sizes of a row's entries in the columns beyond its `chunk`, against its diagonal. Each unknown is compared with
/// its like, since a rotation has other units than a translation.
#[inline(always)]
fn lean_on_others<const N: usize>(matrix: &Matrix<N>, row: usize, chunk: &Range<usize>) -> f64 {
    let columns = &matrix.pattern.columns[row];
    if chunk.contains(&(columns[0] as usize)) && chunk.contains(&(columns[columns.len() - 1] as usize)) {
        return 0.0;
    }
    let beyond = || matrix.row(row).filter(|(column, _)| !chunk.contains(column));
    let lean = |i: usize| beyond().map(|(_, block)| block[i][i].abs()).sum::<f64>() / matrix.diagonal(row)[i][i].abs();
    (0..N).map(lean).fold(0.0, f64::max)
}

fn largest_sampled_entry<const N: usize>(matrix: &Matrix<N>) -> f64 {
    let sample = matrix.blocks.iter().step_by(matrix.blocks.len().div_ceil(SAMPLED_BLOCKS));
    let sizes = sample.flatten().flatten().map(|entry| entry.abs());
    // A fixed row holds a 1 in any units.
    sizes.filter(|size| *size != 0.0 && *size != 1.0).reduce(f64::max).unwrap_or(1.0)
}

#[inline(always)]
fn take_last<'a, T>(items: &mut &'a [T], count: usize) -> &'a [T] {
    let (rest, last) = items.split_at(items.len() - count);
    *items = rest;
    last
}

/// The sum of each block times the value at its column.
#[inline(always)]
fn product<'a, const N: usize>(
    blocks: impl Iterator<Item = (&'a Rounded<N>, &'a u32)>,
    value: impl Fn(usize) -> [f64; N],
) -> [f64; N] {
    blocks.fold([0.0; N], |sum, (block, &column)| block::plus(sum, block::times(block, value(column as usize))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::Net;
    use crate::{Operator, vector};

    /// In two chunks, and in units that single precision cannot hold.
    const NET: Net = Net { cells: 160, unit: 1e60, skew: 0.5 };

    #[test]
    fn the_residual_after_a_forward_sweep_is_the_true_one() {
        let matrix = NET.matrix::<2>();
        let smoother = Smoother::new(&matrix, None);
        let [mut x, mut residual, mut product] = from_fn(|_| vector::zeros(NET.nodes()));
        smoother.forward(&NET.forces(), &mut x);
        smoother.residual(&x, &mut residual);
        matrix.apply(&x, &mut product);
        vector::add_scaled(&mut residual, 1.0, &product);
        vector::add_scaled(&mut residual, -1.0, &NET.forces());
        assert!(vector::norm(&residual) < 1e-6 * vector::norm(&product));
    }

    #[test]
    fn a_backward_sweep_leaves_the_solution_where_it_is() {
        let earlier = Smoother::new(&Net { unit: 1.0, ..NET }.matrix::<3>(), None);
        let mut x = vector::zeros(NET.nodes());
        Smoother::new(&NET.matrix(), Some(earlier)).backward(&NET.forces(), &NET.motion(), &mut x);
        assert!(NET.error(&x) < 1e-6);
    }

    #[test]
    fn rows_that_lean_on_another_chunk_are_damped_and_stay_consistent() {
        // The springs across the seam are ten times as stiff.
        let mut matrix = NET.matrix::<2>();
        let seam = chunk_length(NET.nodes());
        for lower in seam - NET.cells - 1..seam {
            let upper = lower + NET.cells + 1;
            let spring = *matrix.block_mut(lower, upper);
            for (row, column) in [(lower, lower), (lower, upper), (upper, lower), (upper, upper)] {
                let sign = if row == column { -9.0 } else { 9.0 };
                let block = matrix.block_mut(row, column);
                *block = from_fn(|j| from_fn(|i| block[j][i] + sign * spring[j][i]));
            }
        }
        let smoother = Smoother::new(&matrix, None);
        assert!(smoother.slabs.iter().all(|slab| slab.damped.len() == NET.cells + 1));

        let [mut b, mut x, mut residual, mut product] = from_fn(|_| vector::zeros(NET.nodes()));
        matrix.apply(&NET.motion(), &mut b);
        smoother.backward(&b, &NET.motion(), &mut x);
        assert!(NET.error(&x) < 1e-6);
        smoother.forward(&b, &mut x);
        smoother.residual(&x, &mut residual);
        matrix.apply(&x, &mut product);
        vector::add_combination(&mut residual, &[1.0, -1.0], &[product, b.clone()]);
        assert!(vector::norm(&residual) < 1e-6 * vector::norm(&b));
    }

    #[test]
    fn rounding_gives_a_translation_no_resistance() {
        let smoother = Smoother::new(&NET.matrix::<2>(), None);
        let mut x = vector::zeros(NET.nodes());
        smoother.backward(&vector::zeros(NET.nodes()), &vec![[1.0, 2.0]; NET.nodes()], &mut x);
        let [u, v] = x[NET.nodes() / 3];
        assert!((u - 1.0).abs() < 1e-13 && (v - 2.0).abs() < 1e-13);
    }
}
