//! The ladder of linear solvers. Each rung costs more than the last, and is taken only when that one stalls.

use std::sync::Arc;

use crate::gmres::Gmres;
use crate::multigrid::Inverse;
use crate::patch::Patch;
use crate::{Factor, Hierarchy, LinearError, Matrix, Multigrid, Transfer, vector};

/// About as many steps as cost the same as the factorisation on the next rung.
const MULTIGRID_BUDGET: usize = 120;
const CHOLESKY_BUDGET: usize = 50;
const LU_BUDGET: usize = 50;
/// Constraints leave GMRES work to do even after LU. Each of two passes lowers the residual by this factor.
const EXACT_PASS: f64 = 1e-8;
const EXACT_BUDGET: usize = 300;
/// On more nodes than this, a factor that served its own level in few steps is passed on, not made afresh.
const COSTLY_FACTOR: usize = 10_000;
const FEW_STEPS: usize = 15;

/// A rung of the ladder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strategy {
    /// GMRES with a V-cycle.
    #[default]
    Multigrid,
    /// GMRES with the Cholesky factor of the symmetric part of this matrix or an earlier one.
    Cholesky,
    /// Sparse LU, or GMRES with the LU factors of an earlier matrix.
    Lu,
}

/// Solves the successive linear systems of one mesh.
pub struct LinearSolver<const N: usize> {
    strategy: Strategy,
    /// The coarser levels, until the first matrix makes them into `multigrid`.
    below: Option<Hierarchy<N>>,
    multigrid: Option<Multigrid<N>>,
    cholesky: Option<Factor<N>>,
    lu: Option<Factor<N>>,
    /// Whether every matrix is factored.
    is_direct: bool,
    expects_stiff_spots: bool,
    gmres: Gmres<N>,
}

impl<const N: usize> LinearSolver<N> {
    /// Starts with multigrid if there are coarser levels, and otherwise with Cholesky.
    pub fn iterative(below: Option<Hierarchy<N>>) -> Self {
        let strategy = if below.is_some() { Strategy::Multigrid } else { Strategy::Cholesky };
        Self {
            strategy,
            below,
            multigrid: None,
            cholesky: None,
            lu: None,
            is_direct: false,
            expects_stiff_spots: false,
            gmres: Gmres::default(),
        }
    }

    pub fn direct() -> Self {
        Self { strategy: Strategy::Lu, is_direct: true, ..Self::iterative(None) }
    }

    /// From now on, multigrid solves exactly on any nodes that are far stiffer than the rest.
    pub fn expect_stiff_spots(&mut self) {
        self.expects_stiff_spots = true;
    }

    /// The rung that the next solve starts on.
    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// Goes back to a rung that [`Self::strategy`] gave, after the matrices that stalled it were given up.
    pub fn return_to(&mut self, strategy: Strategy) {
        self.strategy = strategy;
        // The factors of a wild iterate can be so ill-conditioned that GMRES misjudges its own residual.
        self.cholesky = None;
        self.lu = None;
    }

    pub fn krylov_steps(&self) -> usize {
        self.gmres.steps
    }

    /// Solves A x = b, where b vanishes at the fixed unknowns, until the residual's norm is at most `target`. Returns
    /// that norm, which is taken as zero after LU.
    pub fn solve(
        &mut self,
        a: &Matrix<N>,
        b: &[[f64; N]],
        x: &mut [[f64; N]],
        target: f64,
    ) -> Result<f64, LinearError> {
        if let Some(multigrid) = self.take_multigrid(a) {
            let multigrid = self.multigrid.insert(multigrid);
            match self.gmres.solve(a, |r, z| multigrid.cycle(r, z), b, x, target, MULTIGRID_BUDGET) {
                Some(residual) => return Ok(residual),
                None => self.strategy = Strategy::Cholesky,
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
                && let Some(residual) = self.gmres.solve(a, |r, z| factor.solve(r, z), b, x, target, CHOLESKY_BUDGET)
            {
                return Ok(residual);
            }
            self.cholesky = None;
            if !stale {
                self.strategy = Strategy::Lu;
            }
        }
        if !self.is_direct
            && let Some(factor) = &mut self.lu
            && let Some(residual) = self.gmres.solve(a, |r, z| factor.solve(r, z), b, x, target, LU_BUDGET)
        {
            return Ok(residual);
        }
        // The old factors make room for the new.
        self.lu = None;
        solve_exactly(&mut self.gmres, a, self.lu.insert(Factor::lu(a)?), b, x)
    }

    /// As [`Self::solve`], where `a` is the matrix that was last solved with.
    pub fn solve_again(
        &mut self,
        a: &Matrix<N>,
        b: &[[f64; N]],
        x: &mut [[f64; N]],
        target: f64,
    ) -> Result<f64, LinearError> {
        match &mut self.lu {
            Some(factor) if self.is_direct => solve_exactly(&mut self.gmres, a, factor, b, x),
            _ => self.solve(a, b, x, target),
        }
    }

    /// Makes this level, with `matrix` for its operator, the top of the hierarchy below a finer one. A level on which
    /// multigrid stalled passes on its factor, so the finer one still has a two-level cycle to try.
    pub fn into_hierarchy(mut self, matrix: &Matrix<N>, transfer: Arc<Transfer>) -> Option<Hierarchy<N>> {
        let inverse = match self.take_multigrid(matrix) {
            Some(multigrid) => Inverse::Cycle(Box::new(multigrid)),
            None => {
                let kept = self.cholesky.filter(|_| matrix.nodes() > COSTLY_FACTOR && self.gmres.steps <= FEW_STEPS);
                Inverse::Factor(kept.or_else(|| Factor::cholesky(matrix).or_else(|_| Factor::lu(matrix)).ok())?)
            }
        };
        Some(Hierarchy::new(transfer, matrix, inverse))
    }

    /// The cycle for `matrix`, while multigrid is the rung in use.
    fn take_multigrid(&mut self, matrix: &Matrix<N>) -> Option<Multigrid<N>> {
        if self.strategy != Strategy::Multigrid {
            return None;
        }
        let renewed = self.multigrid.take().map(|multigrid| multigrid.renewed(matrix));
        let mut multigrid = renewed.or_else(|| Some(Multigrid::new(self.below.take()?, matrix)))?;
        if self.expects_stiff_spots {
            multigrid.patch = Patch::of(matrix);
        }
        Some(multigrid)
    }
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
            gmres.solve(a, |r, z| lu.solve(r, z), b, x, EXACT_PASS * vector::norm(b), EXACT_BUDGET)
        };
        if pass(b, x).is_none() {
            // Where cracks cross, friction can leave the multipliers with no single solution. One rough step moves on.
            a.precondition(&mut |r, z| lu.solve(r, z), b, x, &mut Vec::new());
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
    use crate::springs::Net;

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
        let mut solver = LinearSolver::<N>::iterative(net.below());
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
        let mut solver = LinearSolver::<2>::iterative(None);
        assert_eq!(steps_to_solve(&mut solver, net), 1);
        // A factor of this matrix would be refused.
        assert_eq!(steps_to_solve(&mut solver, Net { unit: -2.0, ..net }), 1);
        assert_eq!(solver.strategy(), Strategy::Cholesky);
    }

    #[test]
    fn an_indefinite_matrix_goes_to_lu() {
        let mut solver = LinearSolver::<2>::iterative(None);
        assert_eq!(steps_to_solve(&mut solver, Net { unit: -1.0, ..Net::symmetric(12) }), 0);
        assert_eq!(solver.strategy(), Strategy::Lu);
        assert_eq!(steps_to_solve(&mut solver, Net { unit: -2.0, ..Net::symmetric(12) }), 1);
        solver.return_to(Strategy::Cholesky);
        assert_eq!(steps_to_solve(&mut solver, Net::symmetric(12)), 1);
    }

    #[test]
    fn multigrid_that_stalls_gives_way_to_cholesky() {
        let net = Net::symmetric(64);
        let mut solver = LinearSolver::<1>::iterative(Net { unit: 1e9, ..net }.below());
        steps_to_solve(&mut solver, net);
        assert_eq!(solver.strategy(), Strategy::Cholesky);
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
