//! Solving the equations.
//!
//! A problem is first solved roughly on its coarser meshes. Each gives the next its starting point, and leaves its
//! tangent behind as a level of the multigrid hierarchy.

mod iteration;
mod settings;
mod stepping;

use std::time::Duration;

use iteration::Newton;
pub use settings::{Method, Settings};
use stepping::Start;
use tipfield_algebra::{Hierarchy, LinearSolver, Strategy, vector};

use crate::equations::Equations;
use crate::geometry::show;
use crate::{Point, Problem, ProblemError, Solution};

/// A coarse solution is only a start, and its discretisation error is far above this.
const COARSE_TOLERANCE: f64 = 3e-3;

/// Why there is no solution to give.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The problem is badly stated.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The problem is well stated, and no solution was found under its whole load.
    #[error(transparent)]
    NoSolution(Failure),
}

/// How far the load could be raised.
#[derive(Clone, Debug, thiserror::Error)]
#[error("no solution beyond {:.1}% of the load, where the strain is largest at {}: {cause}", 100.0 * share, show(*place))]
#[non_exhaustive]
pub struct Failure {
    /// The largest share of the load that was carried.
    pub share: f64,
    /// Where the strain was largest under that load.
    pub place: Point,
    cause: String,
}

/// The work that a solve took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// Meshes, patterns and loads.
    pub setup: Duration,
    /// Everything on the coarser meshes.
    pub coarse: Duration,
    pub assembly: Duration,
    pub linear: Duration,
    pub newton_steps: usize,
    pub krylov_steps: usize,
    pub load_steps: usize,
    /// The costliest linear solver that was needed.
    pub strategy: Strategy,
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let began = std::time::Instant::now();
    let result = work();
    *total += began.elapsed();
    result
}

impl Problem {
    /// Solves the problem by damped Newton steps, none of which leaves the law's domain. If the whole load cannot be
    /// reached at once, it is raised in steps.
    pub fn solve(&self, settings: &Settings) -> Result<Solution, SolveError> {
        settings.check()?;
        let mut effort = Effort::default();
        let equations = timed(&mut effort.setup, || {
            if settings.method == Method::Auto {
                self.mesh.prepare();
            }
            Equations::new(self, settings.gauss)
        })?;
        let (linear, start) = match settings.method {
            Method::Direct => (LinearSolver::direct(), None),
            Method::Auto => {
                let (below, start) = timed(&mut effort.coarse, || solve_below(self, settings.gauss)).unzip();
                (LinearSolver::iterative(below), start)
            }
        };
        let mut newton = Newton::new(&equations, linear, settings.tolerance, effort);
        let state = newton.carry_load(start).map_err(|stalled| SolveError::NoSolution(stalled.explain(&equations)))?;
        let effort = newton.into_effort();
        Ok(Solution::new(equations, state.u, state.reactions, state.residuals, effort))
    }
}

/// The multigrid levels below a problem's mesh, and a start interpolated from the top one.
fn solve_below(problem: &Problem, gauss: usize) -> Option<(Hierarchy, Start)> {
    let coarser = problem.mesh.coarser()?;
    let coarse = problem.on(coarser.mesh.clone());
    let equations = Equations::coarse(&coarse, gauss).ok()?;
    let (below, start) = solve_below(&coarse, gauss).unzip();
    let mut newton = Newton::new(&equations, LinearSolver::iterative(below), COARSE_TOLERANCE, Effort::default());
    let reached = match newton.carry_load(start) {
        Ok(state) => Start { share: 1.0, u: state.u },
        Err(stalled) => stalled.reached,
    };
    let mut u = vector::zeros(problem.mesh.nodes().len());
    coarser.transfer.prolong(&reached.u, &mut u);
    Some((newton.into_hierarchy(&reached, coarser.transfer.clone())?, Start { u, ..reached }))
}

/// The multigrid levels below a problem's mesh.
pub fn hierarchy(problem: &Problem) -> Option<Hierarchy> {
    solve_below(problem, Settings::default().gauss).map(|(hierarchy, _)| hierarchy)
}
