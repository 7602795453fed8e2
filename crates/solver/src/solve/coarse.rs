//! Rough solutions on a problem's coarser meshes.
//!
//! Each gives the next its starting point, and leaves its tangent behind as a level of the multigrid hierarchy.

use tipfield_algebra::{Hierarchy, LinearSolver, vector};

use super::Settings;
use crate::equations::{Discrete, Equations};
use crate::newton::{Effort, Newton, Start, Stopped};
use crate::problem::Problem;

/// A coarse solution is only a start, and its discretisation error is far above this.
const COARSE_TOLERANCE: f64 = 3e-3;

/// What the coarser meshes leave to a finer one, if there are any.
#[derive(Default)]
pub(super) struct Below<const U: usize> {
    pub hierarchy: Option<Hierarchy<U>>,
    pub start: Start<U>,
}

pub(super) fn solve_below<const U: usize, const C: usize>(fine: &Equations, settings: &Settings) -> Option<Below<U>> {
    let coarser = fine.problem.mesh.coarser()?;
    let problem = fine.problem.on(coarser.mesh.clone()).with_solved_fields(settings).ok()?;
    let equations = Equations::coarse(&problem, settings.gauss).ok()?;
    let below = solve_below::<U, C>(&equations, settings).unwrap_or_default();
    let needed_stresses = matches!(below.start, Start::Solution { needed_stresses: true, .. });
    let system = Discrete::<U, C>(&equations);
    let linear = LinearSolver::iterative(below.hierarchy);
    let mut newton = Newton::new(&system, linear, settings.newton, COARSE_TOLERANCE, Effort::default());
    let transfer = coarser.transfer.clone();
    let mut below = match newton.carry_load(below.start) {
        Ok(converged) => Below {
            start: Start::Solution { u: converged.u, needed_stresses: needed_stresses || newton.has_needed_stresses() },
            hierarchy: newton.into_hierarchy(None, transfer),
        },
        // Multigrid serves the early part of a path, if any.
        Err(Stopped { path, .. }) => Below {
            hierarchy: newton.into_hierarchy(Some(&path.stations.get(1)?.u), transfer),
            start: Start::Path(path),
        },
    };
    below.start.change(|u| {
        let mut prolonged = vector::zeros(fine.load.len());
        equations.supports.ties.follow(u);
        coarser.transfer.prolong(u, &mut prolonged);
        fine.supports.ties.make_relative(&mut prolonged);
        *u = prolonged;
    });
    Some(below)
}

/// The multigrid levels below the mesh of a plane problem.
pub fn hierarchy(problem: &Problem) -> Option<Hierarchy<2>> {
    let settings = Settings::default();
    solve_below::<2, 4>(&problem.equations(&settings).ok()?, &settings)?.hierarchy
}
