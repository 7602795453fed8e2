//! Algebraic multigrid: coarse levels that are built from the matrix and the positions of its nodes, for a mesh that
//! has no coarser meshes.
//!
//! The method is smoothed aggregation (Vaněk, Mandel and Brezina, 1996). Neighbouring nodes are grouped into
//! aggregates. The rigid-body modes of each aggregate (the near null space) are the unknowns of the next level. There
//! are `M` modes: 1 for a scalar, 3 in the plane and 6 in a solid. With the prolongation P from those modes, the matrix
//! of that level is Pᵀ A P.

mod aggregates;
mod galerkin;
mod prolongation;
mod rigid_body_modes;
mod sparse_row;

use aggregates::Aggregates;
use prolongation::Prolongation;
pub use rigid_body_modes::Position;

use crate::multigrid::{CoarseSolver, Hierarchy, Level};
use crate::{Factorisation, Matrix, Multigrid, vector};

/// A level with at most this many nodes is factored. The limit is lower in a solid, whose nodes have more neighbours.
const MAX_COARSEST_NODES: usize = 600;
const MAX_COARSEST_NODES_IN_SOLID: usize = 200;
/// A level is also factored if it is not smaller than the finer level by this ratio, as when the mesh has very many
/// connected components.
const MIN_COARSENING_RATIO: usize = 2;

/// A level whose nodes are aggregates.
struct AggregateLevel<const N: usize, const M: usize> {
    prolongation: Prolongation<N, M>,
    solver: CoarseSolver<M>,
    rhs: Vec<[f64; M]>,
    correction: Vec<[f64; M]>,
}

/// The coarse levels for `matrix`. Returns `None` if every unknown is constrained, or if the coarsest level cannot be
/// factored.
pub(crate) fn coarse_levels<const N: usize>(matrix: &Matrix<N>, positions: &[Position]) -> Option<Hierarchy<N>> {
    match N {
        1 => coarsen::<N, 1>(matrix, positions),
        2 => coarsen::<N, 3>(matrix, positions),
        _ => coarsen::<N, 6>(matrix, positions),
    }
}

fn coarsen<const N: usize, const M: usize>(fine: &Matrix<N>, positions: &[Position]) -> Option<Hierarchy<N>> {
    let aggregates = Aggregates::new::<N, M>(fine, positions);
    if aggregates.centres.is_empty() {
        return None;
    }
    let prolongation = Prolongation::<N, M>::smoothed(fine, positions, &aggregates);
    let matrix = galerkin::product(fine, &prolongation);
    let nodes = matrix.nodes();
    let solver = if nodes <= if M == 6 { MAX_COARSEST_NODES_IN_SOLID } else { MAX_COARSEST_NODES }
        || MIN_COARSENING_RATIO * nodes > fine.nodes()
    {
        CoarseSolver::Factor(Factorisation::cholesky_or_lu(&matrix).ok()?)
    } else {
        CoarseSolver::Cycle(Box::new(Multigrid::new(coarsen::<M, M>(&matrix, &aggregates.centres)?, &matrix)))
    };
    let [rhs, correction] = [(); 2].map(|()| vector::zeros(nodes));
    Some(Hierarchy { finest: Box::new(AggregateLevel { prolongation, solver, rhs, correction }) })
}

impl<const N: usize, const M: usize> Level<N> for AggregateLevel<N, M> {
    fn correct(&mut self, residual: &[[f64; N]], x: &mut [[f64; N]]) {
        self.prolongation.restrict(residual, &mut self.rhs);
        self.solver.apply(&mut self.rhs, &mut self.correction);
        self.prolongation.prolong(&self.correction, x);
    }
}
