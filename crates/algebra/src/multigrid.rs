//! The V-cycle, with one sweep on the way down and one on the way up.

use std::sync::Arc;

use crate::patch::Patch;
use crate::smoother::Smoother;
use crate::{AffineConstraints, Factor, Matrix, Preconditioner, Transfer, vector};

/// The levels below a mesh.
pub struct Hierarchy<const N: usize> {
    /// It holds the others.
    pub(crate) top: Box<dyn Level<N>>,
}

/// The next coarser level, whatever the count of its own unknowns at a node.
pub(crate) trait Level<const N: usize>: Send {
    /// Adds to `x` the coarse correction for `residual`.
    fn correct(&mut self, residual: &[[f64; N]], x: &mut [[f64; N]]);
}

/// A level that is a coarser mesh.
struct MeshLevel<const N: usize> {
    transfer: Arc<Transfer>,
    /// Those of the coarser mesh. The finer one's followers are fixed, so they neither give nor take a correction.
    ties: Arc<AffineConstraints>,
    inverse: Inverse<N>,
    rhs: Vec<[f64; N]>,
    correction: Vec<[f64; N]>,
}

/// How a level's equations are roughly solved.
pub(crate) enum Inverse<const N: usize> {
    Cycle(Box<Multigrid<N>>),
    Factor(Factor<N>),
}

impl<const N: usize> Inverse<N> {
    /// x ≈ A⁻¹ b. It may zero b at the fixed unknowns.
    pub fn apply(&mut self, b: &mut [[f64; N]], x: &mut [[f64; N]]) {
        match self {
            Self::Cycle(multigrid) => {
                multigrid.smoother.zero_fixed(b);
                multigrid.apply(b, x);
            }
            Self::Factor(factor) => factor.solve(b, x),
        }
    }
}

impl<const N: usize> Hierarchy<N> {
    pub(crate) fn geometric(transfer: Arc<Transfer>, matrix: &Matrix<N>, inverse: Inverse<N>) -> Self {
        let [rhs, correction] = [(); 2].map(|()| vector::zeros(matrix.nodes()));
        Self {
            top: Box::new(MeshLevel { transfer, ties: matrix.affine_constraints.clone(), inverse, rhs, correction }),
        }
    }
}

impl<const N: usize> Level<N> for MeshLevel<N> {
    fn correct(&mut self, residual: &[[f64; N]], x: &mut [[f64; N]]) {
        self.transfer.restrict(residual, &mut self.rhs);
        self.ties.condense_forces(&mut self.rhs);
        self.inverse.apply(&mut self.rhs, &mut self.correction);
        self.ties.distribute(&mut self.correction);
        self.transfer.prolong(&self.correction, x);
    }
}

/// A preconditioner for one matrix.
pub struct Multigrid<const N: usize> {
    below: Hierarchy<N>,
    smoother: Smoother<N>,
    smoothed: Vec<[f64; N]>,
    pub(crate) patch: Option<Patch<N>>,
}

impl<const N: usize> Multigrid<N> {
    pub fn new(below: Hierarchy<N>, matrix: &Matrix<N>) -> Self {
        Self { below, smoother: Smoother::new(matrix, None), smoothed: vector::zeros(matrix.nodes()), patch: None }
    }

    /// The same levels under a new matrix of the same mesh.
    pub(crate) fn renewed(self, matrix: &Matrix<N>) -> Self {
        Self { smoother: Smoother::new(matrix, Some(self.smoother)), patch: None, ..self }
    }

    fn v_cycle(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        self.smoother.forward(b, &mut self.smoothed);
        self.smoother.residual(&self.smoothed, x);
        self.below.top.correct(x, &mut self.smoothed);
        self.smoother.zero_fixed(&mut self.smoothed);
        self.smoother.backward(b, &self.smoothed, x);
        self.smoother.zero_fixed(x);
    }
}

impl<const N: usize> Preconditioner<N> for Multigrid<N> {
    fn apply(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        let Some(mut patch) = self.patch.take() else { return self.v_cycle(b, x) };
        patch.around(b, x, |b, x| self.v_cycle(b, x));
        self.smoother.zero_fixed(x);
        self.patch = Some(patch);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::Net;

    #[test]
    fn a_renewed_cycle_is_that_of_the_new_matrix() {
        let old = Net::symmetric(8);
        let new = Net { skew: 0.5, unit: 3.0, ..old };
        let cycle_for = |net: Net| Multigrid::<2>::new(old.hierarchy(), &net.matrix());
        let [renewed, fresh] = [cycle_for(old).renewed(&new.matrix()), cycle_for(new)].map(|mut multigrid| {
            let mut x = vector::zeros(new.nodes());
            multigrid.apply(&new.forces(), &mut x);
            x
        });
        assert_eq!(renewed, fresh);
    }
}
