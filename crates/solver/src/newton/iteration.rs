//! Damped, inexact Newton steps under one share of the load.

use std::sync::Arc;

use tipfield_algebra::{Dof, Hierarchy, LinearSolver, Matrix, Pair, Transfer, vector};

use super::stepping::Start;
use super::{Effort, timed};
use crate::Point;
use crate::equations::Equations;

const MAX_STEPS: usize = 50;
const MAX_HALVINGS: usize = 10;
/// The share of the predicted decrease that a step must deliver (Armijo's rule).
const SUFFICIENT: f64 = 1e-4;
/// The loosest relative accuracy of a linear solve.
const LOOSEST: f64 = 0.02;
/// Rounding the displacements leaves a residual of about ε‖diag(K) u‖. This many times that cannot be improved on.
const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// Why Newton's method stopped short.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stall {
    /// Every step left the law's domain, the shortest one here.
    Outside(Point),
    NoDescent,
    Singular,
}

/// An iterate inside the law's domain.
pub(super) struct State {
    pub u: Vec<Pair>,
    /// With zeros at the fixed unknowns.
    residual: Vec<Pair>,
    norm: f64,
    /// How far each fixed unknown still has to move.
    gaps: Vec<f64>,
    pub reactions: Vec<f64>,
    has_tangent: bool,
    /// The relative residual of each iterate up to this one.
    pub residuals: Vec<f64>,
}

impl State {
    fn has_gap(&self) -> bool {
        self.gaps.iter().any(|gap| *gap != 0.0)
    }
}

pub(super) struct Newton<'a> {
    pub equations: &'a Equations,
    pub linear: LinearSolver,
    pub effort: Effort,
    tangent: Matrix,
    tolerance: f64,
}

impl<'a> Newton<'a> {
    pub fn new(equations: &'a Equations, linear: LinearSolver, tolerance: f64, mut effort: Effort) -> Self {
        Self { tangent: timed(&mut effort.setup, || equations.matrix()), equations, linear, effort, tolerance }
    }

    pub fn into_effort(self) -> Effort {
        Effort { krylov_steps: self.linear.krylov_steps(), strategy: self.linear.strategy(), ..self.effort }
    }

    /// After a solve under the whole load its last tangent is still at hand. After a failure, that is of no use.
    pub fn into_hierarchy(mut self, reached: &Start, transfer: Arc<Transfer>) -> Option<Hierarchy> {
        if reached.share < 1.0 {
            self.evaluate(reached.u.clone(), reached.share, true).ok()?;
        }
        self.linear.into_hierarchy(&self.tangent, transfer)
    }

    /// The error is a place at which the law does not hold.
    pub fn evaluate(&mut self, u: Vec<Pair>, share: f64, with_tangent: bool) -> Result<State, Point> {
        timed(&mut self.effort.assembly, || {
            let mut residual = vector::zeros(u.len());
            let reactions =
                self.equations.residual(&u, share, &mut residual, with_tangent.then_some(&mut self.tangent))?;
            let gaps =
                self.equations.fixed().iter().map(|dof| -std::mem::take(&mut residual[dof.node][dof.axis])).collect();
            let norm = vector::norm(&residual);
            Ok(State { u, residual, norm, gaps, reactions, has_tangent: with_tangent, residuals: Vec::new() })
        })
    }

    /// Iterates from `state`, whose tangent must be at hand.
    pub fn converge(&mut self, mut state: State, share: f64) -> Result<State, Stall> {
        let load = share * vector::norm(&self.equations.load);
        let (mut residuals, mut norms, mut forcing) = (Vec::new(), Vec::new(), LOOSEST);
        let mut floor = self.rounding_floor(&state.u);
        for _ in 0..=MAX_STEPS {
            let scale = self.scale(&state, load, floor);
            if !state.has_gap() {
                residuals.push(if state.norm == 0.0 { 0.0 } else { state.norm / scale });
                if state.norm <= floor.max(self.tolerance * scale) && scale.is_finite() {
                    return Ok(State { residuals, ..state });
                }
            }
            norms.push(if state.has_gap() { f64::INFINITY } else { state.norm });
            if norms.len() > 8 && state.norm > 0.8 * norms[norms.len() - 9] {
                break;
            }
            if !state.has_tangent {
                state = self.evaluate(state.u, share, true).map_err(Stall::Outside)?;
            }
            // Aiming a little past the tolerance is cheaper than one more step.
            let enough = (0.3 * self.tolerance * scale).max(0.1 * floor);
            let (step, predicted) = self.step(&state, forcing, enough)?;
            let is_last = forcing * state.norm <= 3.0 * enough;
            let next = self.search(&state, &step, share, !is_last)?;
            // What the linear model missed shrinks with the square of the residual. Solving further than that is waste.
            let missed = (next.norm.powi(2) - predicted.powi(2)).max(0.0).sqrt();
            forcing =
                if state.has_gap() { LOOSEST } else { (0.5 * missed * next.norm / state.norm.powi(2)).min(LOOSEST) };
            (floor, state) = (self.rounding_floor(&next.u), next);
        }
        Err(Stall::NoDescent)
    }

    /// What the residual is measured against. With no load to speak of, as in a rigid shift, the displacement serves.
    fn scale(&self, state: &State, load: f64, floor: f64) -> f64 {
        let reactions =
            if self.equations.constraints.drive() { state.reactions.iter().map(|r| r * r).sum() } else { 0.0 };
        let scale = (load * load + reactions).sqrt();
        if load == 0.0 && scale < 1e3 * floor { floor / ROUNDING } else { scale }
    }

    /// Estimated from a sample of the nodes. It is capped, so that runaway displacements cannot pass as converged.
    fn rounding_floor(&self, u: &[Pair]) -> f64 {
        let stride = u.len().div_ceil(4096);
        let terms = (0..u.len()).step_by(stride).map(|node| {
            let diagonal = self.tangent.diagonal(node);
            (diagonal[0][0].abs().max(diagonal[1][1].abs()) * crate::geometry::length(u[node])).powi(2)
        });
        let floor = ROUNDING * (stride as f64 * terms.sum::<f64>()).sqrt();
        let load = vector::norm(&self.equations.load);
        if load > 0.0 && !self.equations.constraints.drive() { floor.min(1e-4 * load) } else { floor }
    }

    /// Solves for the step, to within `forcing` of the residual or to `enough`. Returns it with the residual it predicts.
    fn step(&mut self, state: &State, forcing: f64, enough: f64) -> Result<(Vec<Pair>, f64), Stall> {
        self.effort.newton_steps += 1;
        timed(&mut self.effort.linear, || {
            let (fixed, nodes) = (self.equations.fixed(), state.u.len());
            let (mut step, mut rhs) = (vector::zeros(nodes), vector::zeros(nodes));
            if state.has_gap() {
                fixed.iter().zip(&state.gaps).for_each(|(dof, gap)| step[dof.node][dof.axis] = *gap);
                self.tangent.apply(&step, &mut rhs);
            }
            vector::update(&mut rhs, |node, coupled| [0, 1].map(|i| -state.residual[node][i] - coupled[i]));
            Dof::zero(fixed, &mut rhs);
            // A rough solve would leave the whole gap's strain in the cells along the boundary.
            let forcing = if state.has_gap() { 1e-6 } else { forcing };
            let size = vector::norm(&rhs);
            let target = (forcing * size).max(enough.min(0.5 * size)).max(1e-14 * size);
            let predicted = self.linear.solve(&self.tangent, &rhs, &mut step, target).map_err(|_| Stall::Singular)?;
            fixed.iter().zip(&state.gaps).for_each(|(dof, gap)| step[dof.node][dof.axis] = *gap);
            Ok((step, predicted))
        })
    }

    /// Halves the step until it stays in the law's domain and lowers the residual. While set displacements are still to
    /// be reached the residual is no guide, and the domain alone decides.
    fn search(&mut self, state: &State, step: &[Pair], share: f64, with_tangent: bool) -> Result<State, Stall> {
        let mut stall = Stall::NoDescent;
        for length in (0..=MAX_HALVINGS).map(|halvings| 0.5f64.powi(halvings as i32)) {
            let mut u = vector::zeros(step.len());
            vector::update(&mut u, |node, _| [0, 1].map(|i| state.u[node][i] + length * step[node][i]));
            if length == 1.0 {
                self.impose(&mut u, share);
            }
            match self.evaluate(u, share, with_tangent) {
                Ok(next)
                    if next.norm.is_finite()
                        && (state.has_gap() || next.norm <= (1.0 - SUFFICIENT * length) * state.norm) =>
                {
                    return Ok(next);
                }
                Ok(_) => stall = Stall::NoDescent,
                Err(place) => stall = Stall::Outside(place),
            }
        }
        Err(stall)
    }

    pub fn impose(&self, u: &mut [Pair], share: f64) {
        let constraints = &self.equations.constraints;
        constraints.dofs.iter().zip(&constraints.values).for_each(|(dof, value)| u[dof.node][dof.axis] = share * value);
    }
}
