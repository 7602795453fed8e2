//! Block Gauss–Seidel sweeps.
//!
//! On a large mesh their time is that of reading the matrix. So they keep their own copy, in single precision, with
//! its two halves apart. A sweep sees new values within its own chunk of rows and old ones outside it, which lets
//! chunks run side by side.

use std::sync::Arc;

use rayon::prelude::*;

use crate::{Block, Dof, Matrix, Pair, Pattern, chunk_length};

type Rounded = [[f32; 2]; 2];

pub(crate) struct Smoother {
    pattern: Arc<Pattern>,
    fixed: Vec<Dof>,
    /// The rounded blocks are in this unit, which keeps them in range whatever the user's units are.
    unit: f64,
    slabs: Vec<Slab>,
}

/// One chunk of rows.
#[derive(Default)]
struct Slab {
    lower: Vec<Rounded>,
    upper: Vec<Rounded>,
    inverse_diagonal: Vec<Block>,
}

impl Smoother {
    /// Takes over the memory of the smoother for an earlier matrix.
    pub fn new(matrix: &Matrix, earlier: Option<Self>) -> Self {
        let (nodes, length) = (matrix.nodes(), chunk_length(matrix.nodes()));
        let sample = matrix.blocks.iter().step_by(matrix.blocks.len().div_ceil(1000));
        // A fixed row holds a 1 in any units.
        let unit = sample
            .flatten()
            .flatten()
            .map(|entry| entry.abs())
            .filter(|entry| ![0.0, 1.0].contains(entry))
            .reduce(f64::max)
            .unwrap_or(1.0);
        let mut slabs = earlier.map(|earlier| earlier.slabs).unwrap_or_default();
        slabs.resize_with(nodes.div_ceil(length), Slab::default);
        slabs
            .par_iter_mut()
            .enumerate()
            .for_each(|(chunk, slab)| slab.fill(matrix, chunk * length..nodes.min((chunk + 1) * length), unit));
        Self { pattern: matrix.pattern.clone(), fixed: matrix.fixed.clone(), unit, slabs }
    }

    pub fn zero_fixed(&self, values: &mut [Pair]) {
        Dof::zero(&self.fixed, values);
    }

    fn for_slabs(&self, values: &mut [Pair], work: impl Fn(usize, &Slab, &mut [Pair]) + Sync) {
        let length = chunk_length(values.len());
        values
            .par_chunks_mut(length)
            .zip(&self.slabs)
            .enumerate()
            .for_each(|(chunk, (values, slab))| work(chunk * length, slab, values));
    }

    #[inline(always)]
    fn relax(&self, inverse: &Block, b: Pair, coupled: Pair) -> Pair {
        let rest = [0, 1].map(|i| b[i] - self.unit * coupled[i]);
        [0, 1].map(|i| inverse[0][i] * rest[0] + inverse[1][i] * rest[1])
    }

    /// A forward sweep from zero, which needs only the lower half.
    pub fn forward(&self, b: &[Pair], x: &mut [Pair]) {
        self.for_slabs(x, |first, slab, new| {
            let mut rest = slab.lower.as_slice();
            for (row, inverse) in (first..).zip(&slab.inverse_diagonal) {
                let (columns, lower) = (self.pattern.halves(row)[0], rest);
                rest = &rest[columns.len()..];
                let coupled = product(lower.iter().zip(columns), |column| {
                    *new.get(column.wrapping_sub(first)).unwrap_or(&[0.0; 2])
                });
                new[row - first] = self.relax(inverse, b[row], coupled);
            }
        });
    }

    /// The residual after [`Self::forward`], which comes from the blocks that it did not use.
    pub fn residual(&self, x: &[Pair], residual: &mut [Pair]) {
        self.for_slabs(residual, |first, slab, residual| {
            let (mut lower, mut upper) = (slab.lower.as_slice(), slab.upper.as_slice());
            for (row, residual) in (first..).zip(residual) {
                let [before, after] = self.pattern.halves(row);
                let seam =
                    product(lower.iter().zip(before).take_while(|(_, column)| (**column as usize) < first), |column| {
                        x[column]
                    });
                let later = product(upper.iter().zip(after), |column| x[column]);
                (lower, upper) = (&lower[before.len()..], &upper[after.len()..]);
                *residual = [0, 1].map(|i| -self.unit * (seam[i] + later[i]));
            }
        });
    }

    /// A backward sweep from `old`.
    pub fn backward(&self, b: &[Pair], old: &[Pair], x: &mut [Pair]) {
        self.for_slabs(x, |first, slab, new| {
            let (mut lower, mut upper) = (slab.lower.as_slice(), slab.upper.as_slice());
            for (row, inverse) in (first..first + new.len()).zip(&slab.inverse_diagonal).rev() {
                let [before, after] = self.pattern.halves(row);
                let (own_lower, own_upper);
                (lower, own_lower) = lower.split_at(lower.len() - before.len());
                (upper, own_upper) = upper.split_at(upper.len() - after.len());
                let earlier = product(own_lower.iter().zip(before).rev(), |column| old[column]);
                let later = product(own_upper.iter().zip(after).rev(), |column| {
                    *new.get(column - first).unwrap_or_else(|| &old[column])
                });
                new[row - first] = self.relax(inverse, b[row], [0, 1].map(|i| earlier[i] + later[i]));
            }
        });
    }
}

impl Slab {
    fn fill(&mut self, matrix: &Matrix, rows: std::ops::Range<usize>, unit: f64) {
        for (half, blocks) in [&mut self.lower, &mut self.upper].into_iter().enumerate() {
            blocks.clear();
            if blocks.capacity() == 0 {
                blocks.reserve_exact(rows.clone().map(|row| matrix.pattern.halves(row)[half].len()).sum());
            }
        }
        self.inverse_diagonal.clear();
        self.inverse_diagonal.reserve_exact(rows.len());
        let scale = 1.0 / unit;
        for row in rows {
            // What rounding takes goes to the diagonal, so that a translation still meets no resistance.
            let mut diagonal = *matrix.diagonal(row);
            let mut round = |block: &Block| {
                let mut rounded = Rounded::default();
                for j in 0..2 {
                    for i in 0..2 {
                        rounded[j][i] = (scale * block[j][i]) as f32;
                        diagonal[j][i] += block[j][i] - unit * f64::from(rounded[j][i]);
                    }
                }
                rounded
            };
            let (lower, rest) =
                matrix.blocks[matrix.pattern.columns.span(row)].split_at(matrix.pattern.halves(row)[0].len());
            self.lower.extend(lower.iter().map(&mut round));
            self.upper.extend(rest[1..].iter().map(&mut round));
            let [[a, c], [b, d]] = diagonal;
            let reciprocal = 1.0 / (a * d - b * c);
            self.inverse_diagonal.push([[d * reciprocal, -c * reciprocal], [-b * reciprocal, a * reciprocal]]);
        }
    }
}

#[inline(always)]
fn product<'a>(blocks: impl Iterator<Item = (&'a Rounded, &'a u32)>, value: impl Fn(usize) -> Pair) -> Pair {
    blocks.fold([0.0; 2], |sum, (block, &column)| {
        let [x, y] = value(column as usize);
        [0, 1].map(|i| sum[i] + (f64::from(block[0][i]) * x + f64::from(block[1][i]) * y))
    })
}
