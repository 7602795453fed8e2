//! The V-cycle, with one block Gauss–Seidel sweep on the way down and one on the way up.
//!
//! A sweep sees new values within its own chunk of rows and old ones outside it, so chunks run side by side.

use std::sync::Arc;

use crate::{Block, Factor, Matrix, Pair, Transfer, vector};

/// The levels below a mesh.
pub struct Hierarchy {
    transfer: Arc<Transfer>,
    matrix: Matrix,
    inverse: Inverse,
    rhs: Vec<Pair>,
    correction: Vec<Pair>,
}

/// How a level's equations are roughly solved.
pub(crate) enum Inverse {
    Cycle(Box<Multigrid>),
    Factor(Factor),
}

impl Hierarchy {
    pub(crate) fn new(transfer: Arc<Transfer>, matrix: Matrix, inverse: Inverse) -> Self {
        let (rhs, correction) = (vector::zeros(matrix.nodes()), vector::zeros(matrix.nodes()));
        Self { transfer, matrix, inverse, rhs, correction }
    }

    /// Adds to `x` the coarse correction for `residual`.
    fn correct(&mut self, residual: &[Pair], x: &mut [Pair]) {
        self.transfer.restrict(residual, &mut self.rhs);
        self.matrix.zero_fixed(&mut self.rhs);
        match &mut self.inverse {
            Inverse::Cycle(multigrid) => multigrid.cycle(&self.matrix, &self.rhs, &mut self.correction),
            Inverse::Factor(factor) => factor.solve(&self.rhs, &mut self.correction),
        }
        self.transfer.prolong(&self.correction, x);
    }
}

/// A preconditioner for the matrices of one mesh.
pub struct Multigrid {
    below: Hierarchy,
    inverse_diagonal: Vec<Block>,
    smoothed: Vec<Pair>,
}

impl Multigrid {
    pub fn new(below: Hierarchy) -> Self {
        Self { below, inverse_diagonal: Vec::new(), smoothed: Vec::new() }
    }

    /// Readies the smoother for `matrix`.
    pub fn prepare(&mut self, matrix: &Matrix) {
        self.smoothed.resize(matrix.nodes(), [0.0; 2]);
        self.inverse_diagonal.resize(matrix.nodes(), [[0.0; 2]; 2]);
        vector::for_chunks(&mut self.inverse_diagonal, |first, inverses| {
            for (node, inverse) in (first..).zip(inverses) {
                let [[a, c], [b, d]] = *matrix.diagonal(node);
                let scale = 1.0 / (a * d - b * c);
                *inverse = [[d * scale, -c * scale], [-b * scale, a * scale]];
            }
        });
    }

    /// x ≈ A⁻¹ b, where b vanishes at the fixed unknowns.
    pub fn cycle(&mut self, a: &Matrix, b: &[Pair], x: &mut [Pair]) {
        let (columns, inverse_diagonal) = (&a.pattern.columns, &self.inverse_diagonal);
        let lower = |row: usize| columns.start(row)..a.pattern.diagonal[row] as usize;
        let upper = |row: usize| a.pattern.diagonal[row] as usize + 1..columns.start(row + 1);
        let relax = |row: usize, coupled: Pair| {
            let (inverse, rest) = (&inverse_diagonal[row], [0, 1].map(|i| b[row][i] - coupled[i]));
            [0, 1].map(|i| inverse[0][i] * rest[0] + inverse[1][i] * rest[1])
        };
        // The blocks of a row's lower half that lie before its chunk end here.
        let seam = |row: usize, first: usize| {
            let span = lower(row);
            span.start + columns.items()[span].iter().take_while(|&&column| (column as usize) < first).count()
        };

        // From zero, the forward sweep needs only the lower half, and its residual only the rest.
        vector::for_chunks(&mut self.smoothed, |first, new| {
            for row in first..first + new.len() {
                new[row - first] =
                    relax(row, a.product(seam(row, first)..lower(row).end, |column| new[column - first]));
            }
        });
        let old = &self.smoothed;
        vector::for_chunks(x, |first, residual| {
            for (row, residual) in (first..).zip(residual) {
                let before = a.product(lower(row).start..seam(row, first), |column| old[column]);
                let after = a.product(upper(row), |column| old[column]);
                *residual = [0, 1].map(|i| -before[i] - after[i]);
            }
        });

        self.below.correct(x, &mut self.smoothed);
        a.zero_fixed(&mut self.smoothed);

        let old = &self.smoothed;
        vector::for_chunks(x, |first, new| {
            for row in (first..first + new.len()).rev() {
                let before = a.product(lower(row), |column| old[column]);
                let after = a.product(upper(row), |column| *new.get(column - first).unwrap_or_else(|| &old[column]));
                new[row - first] = relax(row, [0, 1].map(|i| before[i] + after[i]));
            }
        });
        a.zero_fixed(x);
    }
}
