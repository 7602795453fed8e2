//! Multigrid levels from the matrix and the positions of its nodes, for a mesh that has no coarser ones.
//!
//! This is smoothed aggregation (Vaněk, Mandel and Brezina, 1996). Neighbouring nodes are gathered into aggregates, each
//! of which moves as a rigid body. Those motions are the unknowns of the next level: `M` of them, which is 1 for a
//! scalar, 3 in the plane and 6 in a solid. With the prolongation P from them, that level's matrix is Pᵀ A P.

mod aggregates;
mod galerkin;
mod prolongation;
mod rigid_body_modes;
mod sparse_row;

use aggregates::Aggregates;
use prolongation::Prolongation;
pub use rigid_body_modes::Position;

use crate::multigrid::{Hierarchy, Inverse, Level};
use crate::{Factor, Matrix, Multigrid, vector};

/// A level with no more nodes than this is factored. A solid's are more closely coupled.
const COARSEST: usize = 600;
const COARSEST_IN_SOLID: usize = 200;
/// So is one that has not shrunk by this factor, as when the body is in very many pieces.
const LEAST_COARSENING: usize = 2;

/// A level whose nodes are aggregates.
struct RigidLevel<const N: usize, const M: usize> {
    prolongation: Prolongation<N, M>,
    inverse: Inverse<M>,
    rhs: Vec<[f64; M]>,
    correction: Vec<[f64; M]>,
}

/// The levels below `matrix`. It is `None` if every unknown is held, or the coarsest level cannot be factored.
pub(crate) fn levels_below<const N: usize>(matrix: &Matrix<N>, positions: &[Position]) -> Option<Hierarchy<N>> {
    match N {
        1 => below::<N, 1>(matrix, positions),
        2 => below::<N, 3>(matrix, positions),
        _ => below::<N, 6>(matrix, positions),
    }
}

fn below<const N: usize, const M: usize>(fine: &Matrix<N>, positions: &[Position]) -> Option<Hierarchy<N>> {
    let aggregates = Aggregates::of::<N, M>(fine, positions);
    if aggregates.centres.is_empty() {
        return None;
    }
    let prolongation = Prolongation::<N, M>::smoothed(fine, positions, &aggregates);
    let matrix = galerkin::product(fine, &prolongation);
    let nodes = matrix.nodes();
    let inverse =
        if nodes <= if M == 6 { COARSEST_IN_SOLID } else { COARSEST } || LEAST_COARSENING * nodes > fine.nodes() {
            Inverse::Factor(Factor::cheapest(&matrix).ok()?)
        } else {
            Inverse::Cycle(Box::new(Multigrid::new(below::<M, M>(&matrix, &aggregates.centres)?, &matrix)))
        };
    let [rhs, correction] = [(); 2].map(|()| vector::zeros(nodes));
    Some(Hierarchy { top: Box::new(RigidLevel { prolongation, inverse, rhs, correction }) })
}

impl<const N: usize, const M: usize> Level<N> for RigidLevel<N, M> {
    fn correct(&mut self, residual: &[[f64; N]], x: &mut [[f64; N]]) {
        self.prolongation.restrict(residual, &mut self.rhs);
        self.inverse.apply(&mut self.rhs, &mut self.correction);
        self.prolongation.prolong(&self.correction, x);
    }
}
