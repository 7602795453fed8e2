//! The V-cycle, with one sweep on the way down and one on the way up.

use std::sync::Arc;

use crate::smoother::Smoother;
use crate::{Factor, Matrix, Pair, Transfer, vector};

/// The levels below a mesh.
pub struct Hierarchy {
    transfer: Arc<Transfer>,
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
    pub(crate) fn new(transfer: Arc<Transfer>, nodes: usize, inverse: Inverse) -> Self {
        Self { transfer, inverse, rhs: vector::zeros(nodes), correction: vector::zeros(nodes) }
    }

    /// Adds to `x` the coarse correction for `residual`.
    fn correct(&mut self, residual: &[Pair], x: &mut [Pair]) {
        self.transfer.restrict(residual, &mut self.rhs);
        match &mut self.inverse {
            Inverse::Cycle(multigrid) => {
                multigrid.smoother.zero_fixed(&mut self.rhs);
                multigrid.cycle(&self.rhs, &mut self.correction);
            }
            Inverse::Factor(factor) => factor.solve(&self.rhs, &mut self.correction),
        }
        self.transfer.prolong(&self.correction, x);
    }
}

/// A preconditioner for one matrix.
pub struct Multigrid {
    below: Hierarchy,
    smoother: Smoother,
    smoothed: Vec<Pair>,
}

impl Multigrid {
    pub fn new(below: Hierarchy, matrix: &Matrix) -> Self {
        Self { below, smoother: Smoother::new(matrix, None), smoothed: vector::zeros(matrix.nodes()) }
    }

    /// The same levels under a new matrix of the same mesh.
    pub(crate) fn renewed(self, matrix: &Matrix) -> Self {
        Self { smoother: Smoother::new(matrix, Some(self.smoother)), ..self }
    }

    /// x ≈ A⁻¹ b, where b vanishes at the fixed unknowns.
    pub fn cycle(&mut self, b: &[Pair], x: &mut [Pair]) {
        self.smoother.forward(b, &mut self.smoothed);
        self.smoother.residual(&self.smoothed, x);
        self.below.correct(x, &mut self.smoothed);
        self.smoother.zero_fixed(&mut self.smoothed);
        self.smoother.backward(b, &self.smoothed, x);
        self.smoother.zero_fixed(x);
    }
}
