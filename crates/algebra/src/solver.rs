//! The ladder of linear solvers. Each rung costs more than the last, and is taken only when that one stalls.

use std::sync::Arc;

use crate::aggregation::{self, Position};
use crate::gmres::Gmres;
use crate::multigrid::Inverse;
use crate::multipliers::Uzawa;
use crate::patch::Patch;
use crate::{Factor, Hierarchy, LinearError, Matrix, Multigrid, Operator, Preconditioner, Solver, Transfer, vector};

/// About as many steps as cost the same as the factorisation on the next rung.
const MULTIGRID_BUDGET: usize = 120;
/// A solid's factor costs far more, and where none fits in memory there is no other way.
const SOLID_BUDGET: usize = 600;
const CHOLESKY_BUDGET: usize = 50;
const LU_BUDGET: usize = 50;
/// Coarser meshes that need more steps than this to gain a digit give way to aggregates, which seldom need half as many.
const STEPS_A_DIGIT: f64 = 10.0;
/// Constraints leave GMRES work to do even after LU. Each of two passes lowers the residual by this factor.
const EXACT_PASS: f64 = 1e-8;
const EXACT_BUDGET: usize = 300;
/// A mesh with at most this many nodes is as quick to factor as to aggregate.
const FEW_NODES: usize = 2_000;
/// On more nodes than this, a factor that served its own level in few steps is passed on, not made afresh.
const COSTLY_FACTOR: usize = 10_000;
const FEW_STEPS: usize = 15;

/// A rung of the ladder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strategy {
    /// GMRES with a V-cycle over coarser meshes.
    #[default]
    Multigrid,
    /// GMRES with a V-cycle over aggregates of nodes, made from this matrix or an earlier one.
    Aggregation,
    /// GMRES with the Cholesky factor of the symmetric part of this matrix or an earlier one.
    Cholesky,
    /// Sparse LU, or GMRES with the LU factors of an earlier matrix.
    Lu,
}

/// Solves the successive linear systems of one mesh.
pub struct LinearSolver<const N: usize> {
    strategy: Strategy,
    first_strategy: Strategy,
    /// The strategy at the last checkpoint.
    checkpoint: Strategy,
    /// The coarser meshes, until the first matrix makes them into `geometric`.
    below: Option<Hierarchy<N>>,
    geometric: Option<Multigrid<N>>,
    /// Those of the nodes, which `algebraic` is made from.
    positions: Positions,
    algebraic: Option<Multigrid<N>>,
    cholesky: Option<Factor<N>>,
    lu: Option<Factor<N>>,
    expects_stiff_nodes: bool,
    gmres: Gmres<N>,
}

/// Gives the positions of the nodes. Only aggregation needs them, so they are not worked out beforehand.
pub type Positions = Box<dyn Fn() -> Vec<Position> + Send>;

impl<const N: usize> LinearSolver<N> {
    /// Starts on the cheapest rung that a mesh of so many `nodes` has, given its coarser ones.
    pub fn iterative(below: Option<Hierarchy<N>>, nodes: usize, positions: Positions) -> Self {
        let strategy = if below.is_some() { Strategy::Multigrid } else { without_coarser_meshes(nodes) };
        Self {
            strategy,
            first_strategy: strategy,
            checkpoint: strategy,
            below,
            geometric: None,
            positions,
            algebraic: None,
            cholesky: None,
            lu: None,
            expects_stiff_nodes: false,
            gmres: Gmres::default(),
        }
    }

    /// Factors every matrix.
    pub fn direct() -> Self {
        Self {
            strategy: Strategy::Lu,
            first_strategy: Strategy::Lu,
            checkpoint: Strategy::Lu,
            ..Self::iterative(None, 0, Box::new(Vec::new))
        }
    }

    fn is_direct(&self) -> bool {
        self.first_strategy == Strategy::Lu
    }

    /// The rung that the next solve starts on.
    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// The rung that the first solve started on.
    pub fn first_strategy(&self) -> Strategy {
        self.first_strategy
    }

    pub fn krylov_steps(&self) -> usize {
        self.gmres.steps
    }

    /// Makes this level, with `matrix` for its operator, the top of the hierarchy below a finer one. A level on which
    /// multigrid stalled passes on its factor, so the finer one still has a two-level cycle to try.
    #[inline(never)]
    pub fn into_hierarchy(mut self, matrix: &Matrix<N>, transfer: Arc<Transfer>) -> Option<Hierarchy<N>> {
        let inverse = match self.take_multigrid(matrix) {
            Some(multigrid) => Inverse::Cycle(Box::new(multigrid)),
            None => {
                let kept = self.cholesky.filter(|_| matrix.nodes() > COSTLY_FACTOR && self.gmres.steps <= FEW_STEPS);
                Inverse::Factor(kept.or_else(|| Factor::cheapest(matrix).ok())?)
            }
        };
        Some(Hierarchy::geometric(transfer, matrix, inverse))
    }

    /// The cycle for `matrix`, while the rung in use has one.
    fn take_multigrid(&mut self, matrix: &Matrix<N>) -> Option<Multigrid<N>> {
        let earlier = match self.strategy {
            Strategy::Multigrid => self.geometric.take(),
            Strategy::Aggregation => self.algebraic.take(),
            Strategy::Cholesky | Strategy::Lu => return None,
        };
        let mut multigrid = match earlier {
            Some(earlier) => earlier.renewed(matrix),
            None if self.strategy == Strategy::Multigrid => Multigrid::new(self.below.take()?, matrix),
            None => Multigrid::new(aggregation::levels_below(matrix, &(self.positions)())?, matrix),
        };
        if self.expects_stiff_nodes {
            multigrid.patch = Patch::of(matrix);
        }
        Some(multigrid)
    }
}

impl<const N: usize> Solver<N> for LinearSolver<N> {
    type Operator = Matrix<N>;

    #[inline(never)]
    fn solve(&mut self, a: &Matrix<N>, b: &[[f64; N]], x: &mut [[f64; N]], target: f64) -> Result<f64, LinearError> {
        if self.strategy == Strategy::Multigrid {
            let next = without_coarser_meshes(a.nodes());
            let mut budget = MULTIGRID_BUDGET;
            // Stiff spots slow any cycle down.
            if next == Strategy::Aggregation && !self.expects_stiff_nodes {
                budget = budget.min((STEPS_A_DIGIT * (vector::norm(b) / target).log10()).max(1.0) as usize);
            }
            self.geometric = self.take_multigrid(a);
            if let Some(multigrid) = &mut self.geometric
                && let Some(residual) = self.gmres.solve(a, &mut Uzawa::new(a, multigrid), b, x, target, budget)
            {
                return Ok(residual);
            }
            self.strategy = next;
        }
        while self.strategy == Strategy::Aggregation {
            let stale = self.algebraic.is_some();
            let budget = if N == 3 && !stale { SOLID_BUDGET } else { MULTIGRID_BUDGET };
            self.algebraic = self.take_multigrid(a);
            if let Some(multigrid) = &mut self.algebraic
                && let Some(residual) = self.gmres.solve(a, &mut Uzawa::new(a, multigrid), b, x, target, budget)
            {
                return Ok(residual);
            }
            self.algebraic = None;
            if !stale {
                self.strategy = Strategy::Cholesky;
            }
        }
        while self.strategy == Strategy::Cholesky {
            let stale = self.cholesky.is_some();
            if !stale {
                match Factor::cholesky(a) {
                    Ok(factor) => self.cholesky = Some(factor),
                    Err(LinearError::Singular) => {}
                    // LU needs more still.
                    Err(LinearError::OutOfMemory) => return Err(LinearError::OutOfMemory),
                }
            }
            if let Some(factor) = &mut self.cholesky
                && let Some(residual) = self.gmres.solve(a, &mut Uzawa::new(a, factor), b, x, target, CHOLESKY_BUDGET)
            {
                return Ok(residual);
            }
            self.cholesky = None;
            if !stale {
                self.strategy = Strategy::Lu;
            }
        }
        if !self.is_direct()
            && let Some(factor) = &mut self.lu
            && let Some(residual) = self.gmres.solve(a, &mut Uzawa::new(a, factor), b, x, target, LU_BUDGET)
        {
            return Ok(residual);
        }
        // The old factors make room for the new.
        self.lu = None;
        solve_exactly(&mut self.gmres, a, self.lu.insert(Factor::lu(a)?), b, x)
    }

    #[inline(never)]
    fn solve_again(
        &mut self,
        a: &Matrix<N>,
        b: &[[f64; N]],
        x: &mut [[f64; N]],
        target: f64,
    ) -> Result<f64, LinearError> {
        let is_direct = self.is_direct();
        match &mut self.lu {
            Some(factor) if is_direct => solve_exactly(&mut self.gmres, a, factor, b, x),
            _ => self.solve(a, b, x, target),
        }
    }

    fn checkpoint(&mut self) {
        self.checkpoint = self.strategy;
    }

    fn roll_back(&mut self) {
        self.strategy = self.checkpoint;
        // The factors of a diverged iterate can be so ill-conditioned that GMRES misjudges its own residual.
        self.algebraic = None;
        self.cholesky = None;
        self.lu = None;
    }

    /// Multigrid then solves exactly on those nodes.
    fn expect_stiff_nodes(&mut self) {
        self.expects_stiff_nodes = true;
    }

    fn free_vectors(&mut self) {
        self.gmres.free_vectors();
    }
}

fn without_coarser_meshes(nodes: usize) -> Strategy {
    if nodes > FEW_NODES { Strategy::Aggregation } else { Strategy::Cholesky }
}

fn solve_exactly<const N: usize>(
    gmres: &mut Gmres<N>,
    a: &Matrix<N>,
    lu: &mut Factor<N>,
    b: &[[f64; N]],
    x: &mut [[f64; N]],
) -> Result<f64, LinearError> {
    if a.constraints.all.is_empty() {
        lu.solve(b, x);
    } else {
        let mut pass = |b: &[[f64; N]], x: &mut [[f64; N]]| {
            gmres.solve(a, &mut Uzawa::new(a, lu), b, x, EXACT_PASS * vector::norm(b), EXACT_BUDGET)
        };
        if pass(b, x).is_none() {
            // Where cracks cross, friction can leave the multipliers with no single solution. One rough step moves on.
            Uzawa::new(a, lu).apply(b, x);
            return Some(vector::norm(b)).filter(|_| vector::norm(x).is_finite()).ok_or(LinearError::Singular);
        }
        let [mut excess, mut correction] = [(); 2].map(|()| vector::zeros(b.len()));
        a.apply(x, &mut excess);
        vector::add_scaled(&mut excess, -1.0, b);
        // What is left may be rounding, which constraints that repeat each other cannot all meet.
        if pass(&excess, &mut correction).is_some() {
            vector::add_scaled(x, -1.0, &correction);
        }
    }
    if vector::norm(x).is_finite() { Ok(0.0) } else { Err(LinearError::Singular) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::Net;

    /// Solves for the net's motion, and returns the steps that it took.
    #[track_caller]
    fn steps_to_solve<const N: usize>(solver: &mut LinearSolver<N>, net: Net) -> usize {
        let before = solver.krylov_steps();
        let forces = net.forces();
        let target = 1e-11 * vector::norm(&forces);
        let mut x = vector::zeros(net.nodes());
        let claimed = solver.solve(&net.matrix(), &forces, &mut x, target).unwrap();
        let mut residual = vector::zeros(net.nodes());
        net.matrix().apply(&x, &mut residual);
        vector::add_scaled(&mut residual, -1.0, &forces);
        assert!(claimed <= target && vector::norm(&residual) <= target);
        solver.krylov_steps() - before
    }

    fn multigrid_steps<const N: usize>(cells: usize) -> usize {
        let net = Net { skew: 0.5, ..Net::symmetric(cells) };
        let mut solver = net.solver::<N>(Some(net.hierarchy()));
        let steps = steps_to_solve(&mut solver, net);
        assert_eq!(solver.strategy(), Strategy::Multigrid);
        steps
    }

    #[test]
    fn multigrid_takes_few_steps_whatever_the_size_and_the_unknowns_at_a_node() {
        for steps in [multigrid_steps::<1>, multigrid_steps::<2>, multigrid_steps::<3>] {
            for cells in [16, 128] {
                assert!((5..=16).contains(&steps(cells)), "{} steps on {cells} cells", steps(cells));
            }
        }
    }

    #[test]
    fn a_cholesky_factor_serves_later_matrices_until_it_stalls() {
        let net = Net::symmetric(12);
        let mut solver = net.solver::<2>(None);
        assert_eq!(steps_to_solve(&mut solver, net), 1);
        // A factor of this matrix would be refused.
        assert_eq!(steps_to_solve(&mut solver, Net { unit: -2.0, ..net }), 1);
        assert_eq!(solver.strategy(), Strategy::Cholesky);
    }

    #[test]
    fn an_indefinite_matrix_goes_to_lu() {
        let mut solver = Net::symmetric(12).solver::<2>(None);
        assert_eq!(steps_to_solve(&mut solver, Net { unit: -1.0, ..Net::symmetric(12) }), 0);
        assert_eq!(solver.strategy(), Strategy::Lu);
        assert_eq!(steps_to_solve(&mut solver, Net { unit: -2.0, ..Net::symmetric(12) }), 1);
        solver.roll_back();
        assert_eq!(steps_to_solve(&mut solver, Net::symmetric(12)), 1);
    }

    #[test]
    fn coarser_meshes_that_stall_give_way_to_aggregates_or_on_few_nodes_to_cholesky() {
        for (cells, next) in [(64, Strategy::Aggregation), (32, Strategy::Cholesky)] {
            let net = Net::symmetric(cells);
            let mut solver = net.solver::<1>(Some(Net { unit: 1e9, ..net }.hierarchy()));
            steps_to_solve(&mut solver, net);
            assert_eq!([solver.first_strategy(), solver.strategy()], [Strategy::Multigrid, next]);
        }
    }

    fn aggregation_steps<const N: usize>(net: Net) -> usize {
        let mut solver = net.solver::<N>(None);
        let steps = steps_to_solve(&mut solver, net);
        assert_eq!(solver.strategy(), Strategy::Aggregation);
        steps
    }

    #[test]
    fn aggregates_take_few_steps_whatever_the_size_the_units_and_the_unknowns_at_a_node() {
        for steps in [aggregation_steps::<1>, aggregation_steps::<2>, aggregation_steps::<3>] {
            for (cells, unit) in [(50, 1e-25), (50, 1e25), (200, 1.0)] {
                let steps = steps(Net { cells, unit, skew: 0.5 });
                assert!((5..=30).contains(&steps), "{steps} steps on {cells} cells in {unit}");
            }
        }
    }

    #[test]
    fn a_mesh_that_is_held_everywhere_has_no_aggregates() {
        let net = Net::symmetric(50);
        let mut held = net.matrix::<1>();
        held.fixed = (0..net.nodes()).map(|node| crate::Dof { node, axis: 0 }).collect();
        held.set_dirichlet_rows();
        let mut x = net.motion();
        assert_eq!(net.solver(None).solve(&held, &vector::zeros(net.nodes()), &mut x, 0.0), Ok(0.0));
        assert_eq!(vector::norm(&x), 0.0);
    }

    #[test]
    fn aggregates_of_an_earlier_matrix_are_made_afresh_if_they_stall() {
        let net = Net::symmetric(64);
        let mut solver = net.solver::<2>(None);
        steps_to_solve(&mut solver, Net { unit: 1e9, ..net });
        steps_to_solve(&mut solver, net);
        assert_eq!(solver.strategy(), Strategy::Aggregation);
    }

    #[test]
    fn the_direct_solver_takes_no_steps_and_refuses_a_singular_matrix() {
        let net = Net::symmetric(4);
        let mut solver = LinearSolver::<2>::direct();
        assert_eq!(steps_to_solve(&mut solver, net), 0);
        let slack = Net { unit: 0.0, ..net }.matrix();
        assert_eq!(solver.solve(&slack, &net.forces(), &mut net.motion(), 0.0), Err(LinearError::Singular));
    }
}
