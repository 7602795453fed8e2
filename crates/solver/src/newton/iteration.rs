//! Damped, inexact Newton steps under one load factor.

use std::array::from_fn;

use tipfield_algebra::{Dof, LinearError, Operator, Solver, parallel, vector};

use super::convergence::{ConvergenceCriteria, has_stalled};
use super::{SolverStatistics, Unknowns, timed};
use crate::nonlinear_operator::NonlinearOperator;

const MAX_STEPS: usize = 50;
const MAX_HALVINGS: i32 = 10;
/// The iteration crawls if it needs more steps than this, or has to shorten more than this many.
const BRISK_STEPS: usize = 10;
const BRISK_SHORTENED: usize = 2;
/// The share of the predicted decrease that a step must deliver (Armijo's rule).
const SUFFICIENT: f64 = 1e-4;
/// The loosest relative accuracy of a linear solve.
const LOOSEST: f64 = 0.02;
/// The relative accuracy of a solve that moves set displacements. A rough one would leave the whole strain of their
/// move in the cells along the boundary.
const WHILE_MOVING_SUPPORTS: f64 = 1e-6;
/// The tightest relative accuracy that a linear solve can reach.
const TIGHTEST: f64 = 1e-14;
/// A step that is solved to within this factor of what is enough is likely to be the last, and so to need no tangent.
const LIKELY_LAST: f64 = 3.0;
/// A linear solve aims this far below what the nonlinearity will leave anyway.
const BELOW_NONLINEARITY: f64 = 0.5;
/// Even a residual that is nearly small enough must fall to this share of itself.
const LEAST_FALL: f64 = 0.5;

/// How many branches of the equations may be tried. After that every step must lower the whole residual.
const MAX_BRANCHES: usize = 100;

/// Why Newton's method stopped short.
#[derive(Clone, Copy, Debug)]
pub(crate) enum DivergedReason<Place> {
    /// Every step left the law's domain, the shortest one here.
    OutsideDomain(Place),
    NoDescent,
    /// It was still making headway, but slowly.
    SlowConvergence,
    Singular,
    /// Stresses that balance the load were found, but the last digits of the displacement cannot hold them.
    Rounding,
    OutOfMemory,
}

/// Whether to go on with an iteration that crawls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Patience {
    WhileBrisk,
    ToTheEnd,
}

/// An iterate inside the law's domain.
pub(crate) struct Iterate<const N: usize> {
    pub u: Vec<[f64; N]>,
    /// With zeros at the fixed unknowns.
    residual: Vec<[f64; N]>,
    pub norm: f64,
    /// How far each fixed unknown still has to move.
    gaps: Vec<f64>,
    pub reactions: Vec<f64>,
    has_tangent: bool,
    /// Whether the step that led to it was halved.
    is_shortened: bool,
    /// Whether it is the first on its branch of the equations.
    is_on_new_branch: bool,
}

impl<const N: usize> Iterate<N> {
    /// `residual` and `reactions` are as a [`NonlinearOperator`] gives them.
    pub fn new(u: Vec<[f64; N]>, mut residual: Vec<[f64; N]>, reactions: Vec<f64>, fixed: &[Dof]) -> Self {
        let gaps = fixed.iter().map(|dof| -residual[dof.node][dof.axis]).collect();
        Dof::zero(fixed, &mut residual);
        let norm = vector::norm(&residual);
        Self { u, residual, norm, gaps, reactions, has_tangent: true, is_shortened: false, is_on_new_branch: false }
    }

    /// What there is more of in `other`.
    pub fn shortfall_to(&self, mut other: Self) -> Self {
        vector::add_scaled(&mut other.residual, -1.0, &self.residual);
        for (gap, own) in other.gaps.iter_mut().zip(&self.gaps) {
            *gap -= own;
        }
        other
    }

    pub fn has_gap(&self) -> bool {
        self.gaps.iter().any(|gap| *gap != 0.0)
    }
}

/// A solution under some load factor.
pub(crate) struct Converged<const N: usize> {
    pub u: Vec<[f64; N]>,
    /// The relative residual of each iterate that led to it.
    pub residuals: Vec<f64>,
}

/// The solution of the linearised equations.
pub(super) struct Step<const N: usize> {
    pub change: Vec<[f64; N]>,
    /// The norm of the residual that they predict after it.
    predicted: f64,
}

pub(crate) struct Newton<'a, const N: usize, S: NonlinearOperator<N>> {
    pub(super) operator: &'a S,
    pub linear_solver: S::LinearSolver,
    pub statistics: SolverStatistics,
    /// The Jacobian of the last iterate that needed one.
    pub jacobian: S::Jacobian,
    pub(super) unknowns: Unknowns,
    tolerance: f64,
    /// Those that the iteration has been on.
    branches: Vec<u64>,
}

impl<'a, const N: usize, S: NonlinearOperator<N>> Newton<'a, N, S> {
    pub fn new(
        system: &'a S,
        linear: S::LinearSolver,
        unknowns: Unknowns,
        tolerance: f64,
        mut effort: SolverStatistics,
    ) -> Self {
        let tangent = timed(&mut effort.setup, || system.new_jacobian());
        Self {
            jacobian: tangent,
            operator: system,
            linear_solver: linear,
            statistics: effort,
            unknowns,
            tolerance,
            branches: Vec::new(),
        }
    }

    pub fn has_needed_stresses(&self) -> bool {
        self.statistics.stress_steps > 0
    }

    /// The error is a place at which the law does not hold.
    pub fn evaluate(
        &mut self,
        u: Vec<[f64; N]>,
        load_factor: f64,
        with_tangent: bool,
    ) -> Result<Iterate<N>, S::Location> {
        timed(&mut self.statistics.assembly, || {
            let mut residual = vector::zeros(u.len());
            let tangent = with_tangent.then_some(&mut self.jacobian);
            let reactions = self.operator.residual(&u, load_factor, &mut residual, tangent)?;
            Ok(Iterate { has_tangent: with_tangent, ..Iterate::new(u, residual, reactions, self.operator.fixed()) })
        })
    }

    pub(super) fn convergence_criteria(&self, iterate: &Iterate<N>, load_factor: f64) -> ConvergenceCriteria {
        ConvergenceCriteria::new(
            self.operator,
            &self.jacobian,
            &iterate.u,
            &iterate.reactions,
            load_factor,
            self.tolerance,
        )
    }

    /// Iterates from `iterate`, whose tangent must be at hand.
    pub(super) fn converge(
        &mut self,
        mut iterate: Iterate<N>,
        load_factor: f64,
        patience: Patience,
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        let mut shortened = 0;
        let mut residuals = Vec::new();
        let mut norms = Vec::new();
        let mut forcing = LOOSEST;
        self.branches = vec![self.operator.active_set_hash(&iterate.u, load_factor)];
        loop {
            let yardsticks = self.convergence_criteria(&iterate, load_factor);
            if iterate.is_on_new_branch {
                // Finding where the faces touch is headway, whatever the residual does.
                norms.clear();
            }
            if iterate.has_gap() {
                norms.push(f64::INFINITY);
            } else if self.operator.is_unloaded_rigid_motion(&iterate.u) {
                residuals.push(0.0);
                break;
            } else {
                norms.push(iterate.norm);
                residuals.push(yardsticks.relative(iterate.norm));
                if yardsticks.is_small(iterate.norm) {
                    break;
                }
            }

            shortened += usize::from(iterate.is_shortened);
            let is_crawling = norms.len() > BRISK_STEPS || shortened > BRISK_SHORTENED;
            if is_crawling && patience == Patience::WhileBrisk && !yardsticks.may_be_noise(iterate.norm) {
                return Err(DivergedReason::SlowConvergence);
            }
            let outcome = if norms.len() > MAX_STEPS || has_stalled(&norms) {
                Err(DivergedReason::NoDescent)
            } else {
                self.advance(&iterate, load_factor, &mut forcing, yardsticks.enough())
            };
            match outcome {
                Ok(next) => iterate = next,
                Err(DivergedReason::NoDescent) if !iterate.has_gap() && yardsticks.may_be_noise(iterate.norm) => break,
                Err(stall) => return Err(stall),
            }
        }
        Ok(Converged { u: iterate.u, residuals })
    }

    /// Takes one step, and sets `forcing`, the relative accuracy of a linear solve, for the next.
    fn advance(
        &mut self,
        iterate: &Iterate<N>,
        load_factor: f64,
        forcing: &mut f64,
        enough: f64,
    ) -> Result<Iterate<N>, DivergedReason<S::Location>> {
        if !iterate.has_tangent {
            self.evaluate(iterate.u.clone(), load_factor, true).map_err(DivergedReason::OutsideDomain)?;
        }
        let step = self.step(iterate, *forcing, enough)?;
        let is_last = *forcing * iterate.norm <= LIKELY_LAST * enough;
        let next = self.line_search(iterate, &step.change, load_factor, !is_last)?;
        *forcing = LOOSEST;
        if !iterate.has_gap() {
            // What the linear model missed shrinks with the square of the residual. Solving further is waste.
            let missed = (next.norm.powi(2) - step.predicted.powi(2)).max(0.0).sqrt();
            *forcing = (BELOW_NONLINEARITY * missed * next.norm / iterate.norm.powi(2)).min(LOOSEST);
        }
        Ok(next)
    }

    /// Solves for the step, to within `forcing` of the residual or to `enough`.
    pub(super) fn step(
        &mut self,
        iterate: &Iterate<N>,
        forcing: f64,
        enough: f64,
    ) -> Result<Step<N>, DivergedReason<S::Location>> {
        self.statistics.newton_steps += 1;
        self.solve_for(iterate, forcing, enough, Solver::solve)
    }

    /// A second step with the tangent of the last.
    pub(super) fn step_again(
        &mut self,
        iterate: &Iterate<N>,
        forcing: f64,
    ) -> Result<Step<N>, DivergedReason<S::Location>> {
        self.solve_for(iterate, forcing, 0.0, Solver::solve_again)
    }

    fn solve_for(
        &mut self,
        iterate: &Iterate<N>,
        forcing: f64,
        enough: f64,
        solve: impl FnOnce(
            &mut S::LinearSolver,
            &S::Jacobian,
            &[[f64; N]],
            &mut [[f64; N]],
            f64,
        ) -> Result<f64, LinearError>,
    ) -> Result<Step<N>, DivergedReason<S::Location>> {
        timed(&mut self.statistics.linear, || {
            let fixed = self.operator.fixed();
            let close_gaps = |change: &mut [[f64; N]]| {
                for (dof, gap) in fixed.iter().zip(&iterate.gaps) {
                    change[dof.node][dof.axis] = *gap;
                }
            };
            let mut change = vector::zeros(iterate.u.len());
            let mut rhs = vector::zeros(iterate.u.len());
            if iterate.has_gap() {
                close_gaps(&mut change);
                self.jacobian.apply(&change, &mut rhs);
            }
            vector::update(&mut rhs, |node, coupled| from_fn(|i| -iterate.residual[node][i] - coupled[i]));
            Dof::zero(fixed, &mut rhs);

            let forcing = if iterate.has_gap() { WHILE_MOVING_SUPPORTS } else { forcing.max(TIGHTEST) };
            let size = vector::norm(&rhs);
            let target = (forcing * size).max(enough.min(LEAST_FALL * size));
            let predicted = match solve(&mut self.linear_solver, &self.jacobian, &rhs, &mut change, target) {
                Ok(predicted) => predicted,
                Err(LinearError::Singular) => return Err(DivergedReason::Singular),
                Err(LinearError::OutOfMemory) => return Err(DivergedReason::OutOfMemory),
            };
            close_gaps(&mut change);
            Ok(Step { change, predicted })
        })
    }

    /// Halves the step until it stays in the law's domain and lowers the residual. While set displacements are still to
    /// be reached the residual is no guide, and the domain alone decides. On a new branch the rows of the multipliers are
    /// no guide either. On one that has been tried they count, which keeps the iteration from going round in circles.
    fn line_search(
        &mut self,
        iterate: &Iterate<N>,
        step: &[[f64; N]],
        load_factor: f64,
        with_tangent: bool,
    ) -> Result<Iterate<N>, DivergedReason<S::Location>> {
        let mut stall = DivergedReason::NoDescent;
        for halvings in 0..=MAX_HALVINGS {
            let length = 0.5f64.powi(halvings);
            let mut u =
                parallel::tabulate(step.len(), &|node| from_fn(|i| iterate.u[node][i] + length * step[node][i]));
            if halvings == 0 {
                self.impose(&mut u, load_factor);
            }
            let branch = self.operator.active_set_hash(&u, load_factor);
            let is_new = self.branches.len() < MAX_BRANCHES && !self.branches.contains(&branch);
            let nodes = self.jacobian.nodes();
            let descends = |next: &Iterate<N>| {
                let norm = if is_new { vector::norm(&next.residual[..nodes]) } else { next.norm };
                norm <= (1.0 - SUFFICIENT * length) * iterate.norm
            };
            match self.evaluate(u, load_factor, with_tangent) {
                Ok(next) if next.norm.is_finite() && (iterate.has_gap() || descends(&next)) => {
                    self.branches.extend(is_new.then_some(branch));
                    return Ok(Iterate { is_shortened: halvings > 0, is_on_new_branch: is_new, ..next });
                }
                Ok(_) => stall = DivergedReason::NoDescent,
                Err(place) => stall = DivergedReason::OutsideDomain(place),
            }
        }
        Err(stall)
    }

    /// Gives the fixed unknowns their set values.
    pub(super) fn impose(&self, u: &mut [[f64; N]], load_factor: f64) {
        for (dof, value) in self.operator.fixed().iter().zip(self.operator.prescribed_values()) {
            u[dof.node][dof.axis] = load_factor * value;
        }
    }
}
