//! The order in which the ways to carry a load are tried.
//!
//! 1. Steps on the displacement alone, which are the cheapest, for as long as they are brisk.
//! 2. Steps with the stress as an unknown too.
//! 3. Steps on the displacement again, however they crawl.
//! 4. Following the path of equilibrium from rest, which also finds a limit load.

use tipfield_algebra::{Solver, vector};

use super::continuation::{IncompletePath, PathEnd};
use super::iteration::{Converged, DivergedReason, Iterate, Newton, Patience};
use super::path::EquilibriumPath;
use crate::nonlinear_operator::NonlinearOperator;

/// An interpolated start may lie just past a pole that the coarser mesh did not see. It shrinks by these until it fits.
const SHRINKAGE: [f64; 4] = [0.9, 0.75, 0.5, 0.25];

/// What Newton's method takes as its unknowns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unknowns {
    /// The displacement, and the stress too if the iteration crawls without it.
    #[default]
    Auto,
    /// The displacement alone, in damped steps.
    Displacement,
    /// The stress at each Gauss point too, from the first step.
    Stress,
}

/// What a coarser mesh found.
#[derive(Default)]
pub(crate) enum InitialGuess<const N: usize> {
    /// There is no such mesh.
    #[default]
    Zero,
    Solution {
        u: Vec<[f64; N]>,
        needed_stresses: bool,
    },
    /// A path that ended short of the whole load.
    Path(EquilibriumPath<N>),
}

impl<const N: usize> InitialGuess<N> {
    /// Puts another displacement in the place of each that it holds.
    pub fn map_displacements(&mut self, change: impl Fn(&mut Vec<[f64; N]>)) {
        match self {
            Self::Zero => {}
            Self::Solution { u, .. } => change(u),
            Self::Path(path) => path.points.iter_mut().for_each(|station| change(&mut station.u)),
        }
    }
}

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Solves under the whole load.
    pub fn solve(&mut self, start: InitialGuess<N>) -> Result<Converged<N>, IncompletePath<N, S::Location>> {
        let outcome = match start {
            InitialGuess::Path(guide) => return self.follow_path(guide),
            InitialGuess::Zero => self.solve_under(1.0, &vector::zeros(self.operator.nodes()), false),
            InitialGuess::Solution { u, needed_stresses } => self.solve_under(1.0, &u, needed_stresses),
        };
        match outcome {
            Ok(converged) => Ok(converged),
            Err(stall @ (DivergedReason::OutOfMemory | DivergedReason::Rounding)) => {
                Err(IncompletePath { path: EquilibriumPath::default(), end: PathEnd::Diverged(stall) })
            }
            Err(_) => self.follow_path(EquilibriumPath::default()),
        }
    }

    /// Solves under one load factor, from `start`.
    pub(super) fn solve_under(
        &mut self,
        load_factor: f64,
        start: &[[f64; N]],
        expects_to_crawl: bool,
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        match self.unknowns {
            Unknowns::Displacement => return self.attempt(load_factor, start, Patience::ToTheEnd),
            Unknowns::Stress => return self.attempt_with_stresses(load_factor, start),
            Unknowns::Auto => {}
        }
        let mut stall = DivergedReason::SlowConvergence;
        if !expects_to_crawl {
            match self.attempt(load_factor, start, Patience::WhileBrisk) {
                outcome @ (Ok(_) | Err(DivergedReason::OutOfMemory)) => return outcome,
                Err(cause) => stall = cause,
            }
        }
        match (self.attempt_with_stresses(load_factor, start), stall) {
            (outcome @ (Ok(_) | Err(DivergedReason::OutOfMemory | DivergedReason::Rounding)), _) => outcome,
            (Err(_), DivergedReason::SlowConvergence) => self.attempt(load_factor, start, Patience::ToTheEnd),
            (Err(_), stall) => Err(stall),
        }
    }

    pub(super) fn attempt(
        &mut self,
        load_factor: f64,
        start: &[[f64; N]],
        patience: Patience,
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        self.counted(|newton| {
            let first = newton.first_iterate(load_factor, start).map_err(DivergedReason::OutsideDomain)?;
            newton.converge(first, load_factor, patience)
        })
    }

    fn attempt_with_stresses(
        &mut self,
        load_factor: f64,
        start: &[[f64; N]],
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        self.counted(|newton| {
            let Converged { u, mut residuals } = newton.converge_with_stresses(start.to_vec(), load_factor)?;
            // The result must be one of the displacement alone, from which everything else is worked out.
            let near = newton.evaluate(u, load_factor, true).map_err(|_| DivergedReason::Rounding)?;
            let last = newton.converge(near, load_factor, Patience::ToTheEnd).map_err(|stall| match stall {
                DivergedReason::NoDescent | DivergedReason::OutsideDomain(_) => DivergedReason::Rounding,
                other => other,
            })?;
            residuals.extend(last.residuals);
            Ok(Converged { u: last.u, residuals })
        })
    }

    /// Counts a solve that succeeds. After one that fails, the linear solver forgets the matrices that it met.
    pub(super) fn counted<T>(
        &mut self,
        solve: impl FnOnce(&mut Self) -> Result<T, DivergedReason<S::Location>>,
    ) -> Result<T, DivergedReason<S::Location>> {
        self.linear_solver.checkpoint();
        let outcome = solve(self);
        match outcome {
            Ok(_) => self.statistics.load_steps += 1,
            Err(_) => self.linear_solver.roll_back(),
        }
        outcome
    }

    /// `start` with its set displacements or, if that lies outside the law's domain, a part of `start`.
    fn first_iterate(&mut self, load_factor: f64, start: &[[f64; N]]) -> Result<Iterate<N>, S::Location> {
        let mut u = start.to_vec();
        // At rest they would put all their strain in the cells along the boundary.
        if vector::max_norm(start) > 0.0 {
            self.impose(&mut u, load_factor);
        }
        let mut first = self.evaluate(u, load_factor, true);
        for factor in SHRINKAGE {
            if first.is_err() {
                let mut shrunk = start.to_vec();
                vector::scale(&mut shrunk, factor);
                first = self.evaluate(shrunk, load_factor, true);
            }
        }
        first
    }
}
