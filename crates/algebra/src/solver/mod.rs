//! The sequence of linear solvers. Each strategy costs more than the previous one, and is used only when that one
//! stagnates.

mod block_preconditioner;

use std::sync::Arc;

use crate::aggregation::{self, Position};
use crate::factor::Ordering;
use crate::gmres::Gmres;
use crate::multigrid::CoarseSolver;
use crate::patch::{Patch, factor_submatrix};
use crate::uzawa::Uzawa;
use crate::{
    Factorisation, Hierarchy, LinearError, Matrix, Multigrid, Operator, Preconditioner, Solver, Transfer, vector,
};

/// The iteration limit with multigrid. That many iterations cost about as much as a Cholesky factorisation.
const MAX_MULTIGRID_ITERATIONS: usize = 120;
/// The iteration limit with newly built algebraic multigrid in a solid. A factorisation costs much more there, and may
/// not fit in memory.
const MAX_ITERATIONS_IN_SOLID: usize = 600;
const MAX_CHOLESKY_ITERATIONS: usize = 50;
const MAX_LU_ITERATIONS: usize = 50;
/// If geometric multigrid needs more iterations than this to reduce the residual tenfold, algebraic multigrid replaces
/// it. Algebraic multigrid seldom needs half as many.
const MAX_ITERATIONS_PER_DIGIT: f64 = 10.0;
/// With Lagrange multipliers, GMRES is needed even after an LU factorisation. Each of its two passes reduces the
/// residual by this factor.
const EXACT_PASS_TOLERANCE: f64 = 1e-8;
const MAX_EXACT_PASS_ITERATIONS: usize = 300;
/// On a mesh with at most this many nodes, a factorisation is as fast as algebraic multigrid.
const MAX_NODES_TO_FACTOR: usize = 2_000;
/// On a plane mesh with fewer nodes than this, the minimum degree ordering gives less fill than nested dissection.
const MIN_NODES_TO_DISSECT_IN_PLANE: usize = 10_000;
/// A level with more nodes than this reuses its Cholesky factor as a coarse solver, if GMRES took at most
/// `MAX_ITERATIONS_TO_REUSE_FACTOR` iterations on that level.
const MIN_NODES_TO_REUSE_FACTOR: usize = 10_000;
const MAX_ITERATIONS_TO_REUSE_FACTOR: usize = 15;

/// A method of solving a linear system. The methods are ordered from the cheapest to the most robust.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strategy {
    /// GMRES with geometric multigrid: a V-cycle over coarser meshes.
    #[default]
    Multigrid,
    /// GMRES with algebraic multigrid: a V-cycle over aggregates of nodes, built from the current matrix or an earlier
    /// one.
    Aggregation,
    /// GMRES with the Cholesky factor of the symmetric part of the current matrix or an earlier one.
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
    /// The levels of the coarser meshes. They move into `geometric` when the first matrix is given.
    coarse_levels: Option<LevelsOfMatrix<N>>,
    geometric: Option<Multigrid<N>>,
    /// The positions of the nodes, from which `algebraic` is built.
    positions: Positions,
    algebraic: Option<Multigrid<N>>,
    cholesky: Option<Factorisation<N>>,
    lu: Option<Factorisation<N>>,
    /// The nodes on which multigrid solves exactly.
    patch_nodes: Vec<usize>,
    /// Whether the smoother of the last solve is kept, because the matrix has not changed.
    keeps_smoother: bool,
    /// Whether the preconditioner that was last prepared for a diagonal block came from an earlier matrix.
    is_outdated: bool,
    gmres: Gmres<N>,
    /// The number of factorisations of the whole matrix.
    factorisations: usize,
}

/// A function that gives the positions of the nodes. Geometric multigrid does not need them, so they are computed
/// on demand.
pub type Positions = Box<dyn Fn() -> Vec<Position> + Send>;

/// A function that gives the levels of the coarser meshes, for the first matrix of the finest one.
pub type LevelsOfMatrix<const N: usize> = Box<dyn FnOnce(&Matrix<N>) -> Option<Hierarchy<N>> + Send>;

impl<const N: usize> LinearSolver<N> {
    /// A solver that starts with the cheapest strategy for a mesh with this number of `nodes` and these coarse levels.
    pub fn iterative(coarse_levels: Option<Hierarchy<N>>, nodes: usize, positions: Positions) -> Self {
        let levels = coarse_levels.map(|levels| Box::new(|_: &Matrix<N>| Some(levels)) as _);
        Self::with_levels_of_matrix(levels, nodes, positions)
    }

    /// An [iterative](Self::iterative) solver whose coarse levels are computed from its first matrix.
    pub fn with_levels_of_matrix(coarse_levels: Option<LevelsOfMatrix<N>>, nodes: usize, positions: Positions) -> Self {
        let strategy =
            if coarse_levels.is_some() { Strategy::Multigrid } else { strategy_without_coarser_meshes(nodes) };
        Self {
            strategy,
            first_strategy: strategy,
            checkpoint: strategy,
            coarse_levels,
            geometric: None,
            positions,
            algebraic: None,
            cholesky: None,
            lu: None,
            patch_nodes: Vec::new(),
            keeps_smoother: false,
            is_outdated: false,
            gmres: Gmres::default(),
            factorisations: 0,
        }
    }

    /// Skips the strategies that are cheaper than `strategy`, because they stagnated on a coarser mesh.
    pub fn starting_with(self, strategy: Strategy) -> Self {
        if strategy == Strategy::Multigrid {
            return self;
        }
        let strategy = strategy.max(self.strategy);
        Self { strategy, first_strategy: Strategy::Multigrid, checkpoint: strategy, ..self }
    }

    /// The cheapest strategy that is worth trying on a finer mesh, after the solves on this one with `nodes` nodes.
    pub fn strategy_for_finer_mesh(&self, nodes: usize) -> Strategy {
        // A small mesh is factored without a trial of algebraic multigrid.
        if nodes <= MAX_NODES_TO_FACTOR || self.strategy == self.first_strategy {
            Strategy::Multigrid
        } else {
            self.strategy.min(Strategy::Cholesky)
        }
    }

    /// A direct solver, which factors every matrix.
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

    /// The strategy with which the next solve starts.
    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// The strategy that was tried first, on this mesh or on a coarser one.
    pub fn first_strategy(&self) -> Strategy {
        self.first_strategy
    }

    /// The total number of GMRES iterations in all solves.
    pub fn krylov_iterations(&self) -> usize {
        self.gmres.iterations
    }

    /// Discards the preconditioners that came from earlier matrices, so that the next solve builds a new one.
    pub fn renew_preconditioner(&mut self) {
        self.algebraic = None;
        self.cholesky = None;
        self.lu = None;
    }

    /// Converts the solver into the coarse levels for a finer mesh, with `matrix` as the operator of the finest of
    /// them. If multigrid stagnated on this mesh, a factorisation becomes the coarse solver, so the finer mesh can
    /// still try a two-grid cycle.
    #[inline(never)]
    pub fn into_hierarchy(mut self, matrix: &Matrix<N>, transfer: Arc<Transfer>) -> Option<Hierarchy<N>> {
        let with_blocks = if self.accepts_approximation() { None } else { matrix.with_blocks() };
        let matrix = with_blocks.as_ref().unwrap_or(matrix);
        let coarse_solver = match self.take_multigrid(matrix) {
            Some(multigrid) => CoarseSolver::Cycle(Box::new(multigrid)),
            None => {
                let kept = self.cholesky.take().filter(|_| {
                    matrix.nodes() > MIN_NODES_TO_REUSE_FACTOR
                        && self.gmres.iterations <= MAX_ITERATIONS_TO_REUSE_FACTOR
                });
                CoarseSolver::Factor(
                    kept.or_else(|| self.factor_symmetric_part(matrix).or_else(|_| Factorisation::lu(matrix)).ok())?,
                )
            }
        };
        Some(Hierarchy::geometric(transfer, matrix, coarse_solver))
    }

    fn factor_symmetric_part(&mut self, matrix: &Matrix<N>) -> Result<Factorisation<N>, LinearError> {
        self.factorisations += 1;
        let is_large = matrix.nodes() > if N == 3 { MAX_NODES_TO_FACTOR } else { MIN_NODES_TO_DISSECT_IN_PLANE };
        let ordering = if is_large { Ordering::Dissection(&self.positions) } else { Ordering::MinimumDegree };
        Factorisation::ordered_cholesky(matrix, ordering)
    }

    /// The V-cycle for `matrix`, if the current strategy uses multigrid.
    fn take_multigrid(&mut self, matrix: &Matrix<N>) -> Option<Multigrid<N>> {
        let earlier = match self.strategy {
            Strategy::Multigrid => self.geometric.take(),
            Strategy::Aggregation => self.algebraic.take(),
            Strategy::Cholesky | Strategy::Lu => return None,
        };
        let mut multigrid = match earlier {
            Some(earlier) if self.keeps_smoother && earlier.has_smoother() => return Some(earlier),
            Some(earlier) => earlier.with_new_matrix(matrix),
            None if self.strategy == Strategy::Multigrid => Multigrid::new(self.coarse_levels.take()?(matrix)?, matrix),
            None => Multigrid::new(aggregation::coarse_levels(matrix, &(self.positions)())?, matrix),
        };
        multigrid.patch = Patch::new(matrix, &self.patch_nodes);
        Some(multigrid)
    }
}

impl<const N: usize> Solver<N> for LinearSolver<N> {
    type Operator = Matrix<N>;

    #[inline(never)]
    fn solve(&mut self, a: &Matrix<N>, b: &[[f64; N]], x: &mut [[f64; N]], target: f64) -> Result<f64, LinearError> {
        if self.strategy == Strategy::Multigrid {
            let next = strategy_without_coarser_meshes(a.nodes());
            let mut max_iterations = MAX_MULTIGRID_ITERATIONS;
            // A strong nonlinearity slows down both kinds of multigrid, so it is no reason to switch early.
            if next == Strategy::Aggregation && self.patch_nodes.is_empty() {
                max_iterations = max_iterations
                    .min((MAX_ITERATIONS_PER_DIGIT * (vector::norm(b) / target).log10()).max(1.0) as usize);
            }
            self.geometric = self.take_multigrid(a);
            if let Some(multigrid) = &mut self.geometric
                && let Some(residual) = self.gmres.solve(a, &mut Uzawa::new(a, multigrid), b, x, target, max_iterations)
            {
                multigrid.release(a);
                return Ok(residual);
            }
            self.strategy = next;
        }
        // The other strategies read the blocks.
        let with_blocks = a.with_blocks();
        let a = with_blocks.as_ref().unwrap_or(a);
        while self.strategy == Strategy::Aggregation {
            let is_reused = self.algebraic.is_some();
            let max_iterations = if N == 3 && !is_reused { MAX_ITERATIONS_IN_SOLID } else { MAX_MULTIGRID_ITERATIONS };
            self.algebraic = self.take_multigrid(a);
            if let Some(multigrid) = &mut self.algebraic
                && let Some(residual) = self.gmres.solve(a, &mut Uzawa::new(a, multigrid), b, x, target, max_iterations)
            {
                return Ok(residual);
            }
            self.algebraic = None;
            if !is_reused {
                self.strategy = Strategy::Cholesky;
            }
        }
        while self.strategy == Strategy::Cholesky {
            let is_reused = self.cholesky.is_some();
            if !is_reused {
                match self.factor_symmetric_part(a) {
                    Ok(factor) => self.cholesky = Some(factor),
                    Err(LinearError::Singular) => {}
                    // LU would need even more memory.
                    Err(LinearError::OutOfMemory) => return Err(LinearError::OutOfMemory),
                }
            }
            if let Some(factor) = &mut self.cholesky
                && let Some(residual) =
                    self.gmres.solve(a, &mut Uzawa::new(a, factor), b, x, target, MAX_CHOLESKY_ITERATIONS)
            {
                return Ok(residual);
            }
            self.cholesky = None;
            if !is_reused {
                self.strategy = Strategy::Lu;
            }
        }
        if !self.is_direct()
            && let Some(factor) = &mut self.lu
            && let Some(residual) = self.gmres.solve(a, &mut Uzawa::new(a, factor), b, x, target, MAX_LU_ITERATIONS)
        {
            return Ok(residual);
        }
        // Free the old factors before the new ones are allocated.
        self.lu = None;
        self.factorisations += 1;
        solve_exactly(&mut self.gmres, a, self.lu.insert(Factorisation::lu(a)?), b, x)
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
            _ => {
                self.keeps_smoother = true;
                let outcome = self.solve(a, b, x, target);
                self.keeps_smoother = false;
                outcome
            }
        }
    }

    fn accepts_approximation(&self) -> bool {
        self.strategy == Strategy::Multigrid && self.patch_nodes.is_empty()
    }

    fn factorisations(&self) -> usize {
        self.factorisations
    }

    fn checkpoint(&mut self) {
        self.checkpoint = self.strategy;
    }

    fn roll_back(&mut self) {
        self.strategy = self.checkpoint;
        // The factors from a diverged iterate can be so ill-conditioned that the residual estimate of GMRES is wrong.
        self.renew_preconditioner();
    }

    /// Makes multigrid solve exactly on `nodes`, before and after each V-cycle.
    fn set_difficult_nodes(&mut self, nodes: Vec<usize>) {
        self.patch_nodes = nodes;
    }

    fn solve_at_nodes(&self, a: &Matrix<N>, nodes: &[usize], b: &[[f64; N]]) -> Option<Vec<[f64; N]>> {
        let mut x = vector::zeros(nodes.len());
        factor_submatrix(a, nodes)?.solve(b, &mut x);
        Some(x)
    }

    fn free_vectors(&mut self) {
        self.gmres.free_vectors();
    }
}

fn strategy_without_coarser_meshes(nodes: usize) -> Strategy {
    if nodes > MAX_NODES_TO_FACTOR { Strategy::Aggregation } else { Strategy::Cholesky }
}

fn solve_exactly<const N: usize>(
    gmres: &mut Gmres<N>,
    a: &Matrix<N>,
    lu: &mut Factorisation<N>,
    b: &[[f64; N]],
    x: &mut [[f64; N]],
) -> Result<f64, LinearError> {
    if a.constraints.all.is_empty() {
        lu.solve(b, x);
    } else {
        let mut pass = |b: &[[f64; N]], x: &mut [[f64; N]]| {
            gmres.solve(
                a,
                &mut Uzawa::new(a, lu),
                b,
                x,
                EXACT_PASS_TOLERANCE * vector::norm(b),
                MAX_EXACT_PASS_ITERATIONS,
            )
        };
        if pass(b, x).is_none() {
            // Where cracks cross, friction can leave the multipliers without a unique solution. One Uzawa step then
            // gives an approximate solution, so that Newton's method can continue.
            Uzawa::new(a, lu).apply(b, x);
            return Some(vector::norm(b)).filter(|_| vector::norm(x).is_finite()).ok_or(LinearError::Singular);
        }
        let [mut residual, mut correction] = [(); 2].map(|()| vector::zeros(b.len()));
        a.apply(x, &mut residual);
        vector::add_scaled(&mut residual, -1.0, b);
        // The residual may be only round-off error, for which redundant constraints have no solution. So this pass may
        // fail.
        if pass(&residual, &mut correction).is_some() {
            vector::add_scaled(x, -1.0, &correction);
        }
    }
    if vector::norm(x).is_finite() { Ok(0.0) } else { Err(LinearError::Singular) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::SpringLattice;

    /// Solves the model problem, and returns the number of GMRES iterations.
    #[track_caller]
    fn iterations_to_solve<const N: usize>(solver: &mut LinearSolver<N>, lattice: SpringLattice) -> usize {
        let before = solver.krylov_iterations();
        let forces = lattice.forces();
        let target = 1e-11 * vector::norm(&forces);
        let mut x = vector::zeros(lattice.nodes());
        let reported = solver.solve(&lattice.matrix(), &forces, &mut x, target).unwrap();
        let mut residual = vector::zeros(lattice.nodes());
        lattice.matrix().apply(&x, &mut residual);
        vector::add_scaled(&mut residual, -1.0, &forces);
        assert!(reported <= target && vector::norm(&residual) <= target);
        solver.krylov_iterations() - before
    }

    fn multigrid_iterations<const N: usize>(cells: usize) -> usize {
        let lattice = SpringLattice { skew: 0.5, ..SpringLattice::symmetric(cells) };
        let mut solver = lattice.solver::<N>(Some(lattice.hierarchy()));
        let iterations = iterations_to_solve(&mut solver, lattice);
        assert_eq!(solver.strategy(), Strategy::Multigrid);
        iterations
    }

    #[test]
    fn multigrid_takes_few_iterations_for_any_mesh_size_and_block_size() {
        for iterations in [multigrid_iterations::<1>, multigrid_iterations::<2>, multigrid_iterations::<3>] {
            for cells in [16, 128] {
                assert!((5..=16).contains(&iterations(cells)), "{} iterations on {cells} cells", iterations(cells));
            }
        }
    }

    #[test]
    fn a_cholesky_factor_is_reused_for_later_matrices_until_gmres_stagnates() {
        let lattice = SpringLattice::symmetric(12);
        let mut solver = lattice.solver::<2>(None);
        assert_eq!(iterations_to_solve(&mut solver, lattice), 1);
        // The Cholesky factorisation of this matrix would fail.
        assert_eq!(iterations_to_solve(&mut solver, SpringLattice { unit: -2.0, ..lattice }), 1);
        assert_eq!(solver.strategy(), Strategy::Cholesky);
    }

    #[test]
    fn an_indefinite_matrix_goes_to_lu() {
        let mut solver = SpringLattice::symmetric(12).solver::<2>(None);
        assert_eq!(iterations_to_solve(&mut solver, SpringLattice { unit: -1.0, ..SpringLattice::symmetric(12) }), 0);
        assert_eq!(solver.strategy(), Strategy::Lu);
        assert_eq!(iterations_to_solve(&mut solver, SpringLattice { unit: -2.0, ..SpringLattice::symmetric(12) }), 1);
        solver.roll_back();
        assert_eq!(iterations_to_solve(&mut solver, SpringLattice::symmetric(12)), 1);
    }

    #[test]
    fn stagnating_multigrid_falls_back_to_aggregation_or_on_few_nodes_to_cholesky() {
        for (cells, next) in [(64, Strategy::Aggregation), (32, Strategy::Cholesky)] {
            let lattice = SpringLattice::symmetric(cells);
            let mut solver = lattice.solver::<1>(Some(SpringLattice { unit: 1e9, ..lattice }.hierarchy()));
            iterations_to_solve(&mut solver, lattice);
            assert_eq!([solver.first_strategy(), solver.strategy()], [Strategy::Multigrid, next]);
        }
    }

    fn aggregation_iterations<const N: usize>(lattice: SpringLattice) -> usize {
        let mut solver = lattice.solver::<N>(None);
        let iterations = iterations_to_solve(&mut solver, lattice);
        assert_eq!(solver.strategy(), Strategy::Aggregation);
        iterations
    }

    #[test]
    fn aggregation_takes_few_iterations_for_any_mesh_size_units_and_block_size() {
        for iterations in [aggregation_iterations::<1>, aggregation_iterations::<2>, aggregation_iterations::<3>] {
            for (cells, unit) in [(50, 1e-25), (50, 1e25), (200, 1.0)] {
                let iterations = iterations(SpringLattice { cells, unit, skew: 0.5 });
                assert!((5..=30).contains(&iterations), "{iterations} iterations on {cells} cells in {unit}");
            }
        }
    }

    #[test]
    fn a_fully_constrained_mesh_has_no_aggregates() {
        let lattice = SpringLattice::symmetric(50);
        let mut constrained = lattice.matrix::<1>();
        constrained.dirichlet_dofs = (0..lattice.nodes()).map(|node| crate::Dof { node, axis: 0 }).collect();
        constrained.set_dirichlet_rows();
        let mut x = lattice.exact_solution();
        assert_eq!(lattice.solver(None).solve(&constrained, &vector::zeros(lattice.nodes()), &mut x, 0.0), Ok(0.0));
        assert_eq!(vector::norm(&x), 0.0);
    }

    #[test]
    fn aggregates_of_an_earlier_matrix_are_rebuilt_if_gmres_stagnates() {
        let lattice = SpringLattice::symmetric(64);
        let mut solver = lattice.solver::<2>(None);
        iterations_to_solve(&mut solver, SpringLattice { unit: 1e9, ..lattice });
        iterations_to_solve(&mut solver, lattice);
        assert_eq!(solver.strategy(), Strategy::Aggregation);
    }

    #[test]
    fn the_direct_solver_takes_no_iterations_and_rejects_a_singular_matrix() {
        let lattice = SpringLattice::symmetric(4);
        let mut solver = LinearSolver::<2>::direct();
        assert_eq!(iterations_to_solve(&mut solver, lattice), 0);
        let singular = SpringLattice { unit: 0.0, ..lattice }.matrix();
        assert_eq!(
            solver.solve(&singular, &lattice.forces(), &mut lattice.exact_solution(), 0.0),
            Err(LinearError::Singular)
        );
    }
}
