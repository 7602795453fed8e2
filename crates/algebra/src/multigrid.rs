//! The multigrid V-cycle, with one pre-smoothing sweep and one post-smoothing sweep.

use std::sync::Arc;

use crate::patch::Patch;
use crate::smoother::Smoother;
use crate::{AffineConstraints, Factorisation, Matrix, Preconditioner, Transfer, vector};

/// The coarse levels of multigrid for a mesh.
pub struct Hierarchy<const N: usize> {
    /// The finest of the coarse levels, which owns the coarser ones.
    pub(crate) finest: Box<dyn Level<N>>,
}

/// A coarse level, with any number of unknowns at its nodes. `N` is the number at a node of the next finer level.
pub(crate) trait Level<const N: usize>: Send {
    /// Adds the coarse-grid correction for `residual` to `x`.
    fn correct(&mut self, residual: &[[f64; N]], x: &mut [[f64; N]]);
}

/// A level that is a coarser mesh.
struct MeshLevel<const N: usize> {
    transfer: Arc<Transfer>,
    /// The affine constraints of the coarser mesh. The dependent unknowns of the finer mesh have Dirichlet rows, so
    /// they have no residual and receive no correction.
    affine_constraints: Arc<AffineConstraints>,
    solver: CoarseSolver<N>,
    rhs: Vec<[f64; N]>,
    correction: Vec<[f64; N]>,
}

/// The approximate solver on a coarse level: another V-cycle, or a factorisation.
pub(crate) enum CoarseSolver<const N: usize> {
    Cycle(Box<Multigrid<N>>),
    Factor(Factorisation<N>),
}

impl<const N: usize> CoarseSolver<N> {
    /// Computes x ≈ A⁻¹ b. It may set b to zero at the Dirichlet unknowns.
    pub fn apply(&mut self, b: &mut [[f64; N]], x: &mut [[f64; N]]) {
        match self {
            Self::Cycle(multigrid) => {
                multigrid.smoother.zero_dirichlet_dofs(b);
                multigrid.apply(b, x);
            }
            Self::Factor(factor) => factor.solve(b, x),
        }
    }
}

impl<const N: usize> Hierarchy<N> {
    pub(crate) fn geometric(transfer: Arc<Transfer>, matrix: &Matrix<N>, solver: CoarseSolver<N>) -> Self {
        let [rhs, correction] = [(); 2].map(|()| vector::zeros(matrix.nodes()));
        Self {
            finest: Box::new(MeshLevel {
                transfer,
                affine_constraints: matrix.affine_constraints.clone(),
                solver,
                rhs,
                correction,
            }),
        }
    }
}

impl<const N: usize> Level<N> for MeshLevel<N> {
    fn correct(&mut self, residual: &[[f64; N]], x: &mut [[f64; N]]) {
        self.transfer.restrict(residual, &mut self.rhs);
        self.affine_constraints.condense_forces(&mut self.rhs);
        self.solver.apply(&mut self.rhs, &mut self.correction);
        self.affine_constraints.distribute(&mut self.correction);
        self.transfer.prolong(&self.correction, x);
    }
}

/// A V-cycle, as a preconditioner for one matrix.
pub struct Multigrid<const N: usize> {
    coarse_levels: Hierarchy<N>,
    smoother: Arc<Smoother<N>>,
    smoothed: Vec<[f64; N]>,
    pub(crate) patch: Option<Patch<N>>,
}

impl<const N: usize> Multigrid<N> {
    pub fn new(coarse_levels: Hierarchy<N>, matrix: &Matrix<N>) -> Self {
        Self {
            coarse_levels,
            smoother: Smoother::new(matrix, None),
            smoothed: vector::zeros(matrix.nodes()),
            patch: None,
        }
    }

    /// The V-cycle for a new matrix on the same mesh. The smoother is rebuilt, and the coarse levels are kept.
    pub(crate) fn with_new_matrix(self, matrix: &Matrix<N>) -> Self {
        Self { smoother: Smoother::new(matrix, Some(self.smoother)), patch: None, ..self }
    }

    /// Whether the smoother has not been [released](Self::release).
    pub(crate) fn has_smoother(&self) -> bool {
        !self.smoother.is_empty()
    }

    /// Stops sharing the blocks of an approximate matrix, so that its next assembly need not copy them.
    pub(crate) fn release(&mut self, matrix: &Matrix<N>) {
        if matrix.single.is_some() {
            self.smoother = Arc::new(Smoother::empty(matrix));
        }
    }

    fn v_cycle(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        self.smoother.forward(b, &mut self.smoothed);
        self.smoother.residual(&self.smoothed, x);
        self.coarse_levels.finest.correct(x, &mut self.smoothed);
        self.smoother.zero_dirichlet_dofs(&mut self.smoothed);
        self.smoother.backward(b, &self.smoothed, x);
        self.smoother.zero_dirichlet_dofs(x);
    }
}

impl<const N: usize> Preconditioner<N> for Multigrid<N> {
    fn apply(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        let Some(mut patch) = self.patch.take() else { return self.v_cycle(b, x) };
        patch.apply_around(b, x, |b, x| self.v_cycle(b, x));
        self.smoother.zero_dirichlet_dofs(x);
        self.patch = Some(patch);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::SpringLattice;

    #[test]
    fn an_updated_cycle_equals_a_new_cycle_for_the_new_matrix() {
        let old = SpringLattice::symmetric(8);
        let new = SpringLattice { skew: 0.5, unit: 3.0, ..old };
        let cycle_for = |lattice: SpringLattice| Multigrid::<2>::new(old.hierarchy(), &lattice.matrix());
        let [updated, fresh] = [cycle_for(old).with_new_matrix(&new.matrix()), cycle_for(new)].map(|mut multigrid| {
            let mut x = vector::zeros(new.nodes());
            multigrid.apply(&new.forces(), &mut x);
            x
        });
        assert_eq!(updated, fresh);
    }
}
