//! Rough solutions on a problem's coarser meshes.
//!
//! Each gives the next its starting point, and leaves its tangent behind as a level of the multigrid hierarchy if it can
//! serve as one.

use tipfield_algebra::{Hierarchy, LinearSolver, Transfer, vector};
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{Vector, minus};

use super::Settings;
use crate::equations::{Equations, EquilibriumOperator};
use crate::newton::{IncompletePath, InitialGuess, Newton, SolverStatistics};
use crate::problem::Problem;

/// A coarse solution is only a start, and its discretisation error is far above this.
const COARSE_TOLERANCE: f64 = 3e-3;

/// What the coarser meshes leave to a finer one, if there are any.
#[derive(Default)]
pub(super) struct Below<const U: usize> {
    pub hierarchy: Option<Hierarchy<U>>,
    pub start: InitialGuess<U>,
}

/// Multigrid on the coarser meshes if there are any, and otherwise on aggregates of the nodes of `mesh`.
pub(super) fn linear_solver<const U: usize>(hierarchy: Option<Hierarchy<U>>, mesh: &Mesh) -> LinearSolver<U> {
    let nodes = mesh.nodes().len();
    let mesh = mesh.clone();
    let positions = move || {
        let [corner, _] = mesh.bounds();
        let size = mesh.diameter();
        mesh.nodes().iter().map(|node| minus(*node, corner).map(|offset| offset / size)).collect()
    };
    LinearSolver::iterative(hierarchy, nodes, Box::new(positions))
}

pub(super) fn solve_below<const U: usize, const C: usize>(fine: &Equations, settings: &Settings) -> Option<Below<U>> {
    let coarser = fine.problem.mesh.coarser()?;
    let problem = fine.problem.on_mesh(coarser.mesh.clone()).with_solved_fields(settings).ok()?;
    let equations = Equations::coarse(&problem, settings.gauss).ok()?;
    let below = solve_below::<U, C>(&equations, settings).unwrap_or_default();
    let needed_stresses = matches!(below.start, InitialGuess::Solution { needed_stresses: true, .. });
    let system = EquilibriumOperator::<U, C>(&equations);
    let linear = linear_solver(below.hierarchy, &problem.mesh);
    let mut newton = Newton::new(&system, linear, settings.newton, COARSE_TOLERANCE, SolverStatistics::default());
    let transfer = coarser.is_multigrid_level.then(|| coarser.transfer.clone());
    let mut below = match newton.solve(below.start) {
        Ok(converged) => Below {
            start: InitialGuess::Solution {
                u: converged.u,
                needed_stresses: needed_stresses || newton.has_needed_stresses(),
            },
            hierarchy: transfer.and_then(|transfer| newton.linear_solver.into_hierarchy(&newton.jacobian, transfer)),
        },
        // Multigrid serves the early part of a path, if any.
        Err(IncompletePath { path, .. }) => {
            let early = &path.points.get(1)?.u;
            let hierarchy = transfer.and_then(|transfer| {
                newton.evaluate(early.clone(), 0.0, true).ok()?;
                newton.linear_solver.into_hierarchy(&newton.jacobian, transfer)
            });
            Below { hierarchy, start: InitialGuess::Path(path) }
        }
    };
    below.start.map_displacements(|u| {
        let forces = prolonged_forces(&equations, fine, &coarser.transfer, &system.contact_forces(u));
        let mut prolonged = vector::zeros(fine.load.len());
        coarser.transfer.prolong(&system.displacement(std::mem::take(u)), &mut prolonged);
        *u = EquilibriumOperator::<U, C>(fine).unknowns(prolonged, &forces);
    });
    Some(below)
}

/// The forces of contact on the finer mesh that have the tractions of those on the coarser one.
fn prolonged_forces(coarse: &Equations, fine: &Equations, transfer: &Transfer, forces: &[Vector]) -> Vec<Vector> {
    if fine.contact.is_empty() {
        return Vec::new();
    }
    // A pair's own components are the same from either face, so both its nodes hold them.
    let mut tractions = vector::zeros(coarse.load.len());
    for (pair, force) in coarse.contact.pairs.iter().zip(forces).filter(|(pair, _)| pair.area > 0.0) {
        pair.signed_nodes().for_each(|(node, _)| tractions[node] = force.map(|force| force / pair.area));
    }
    let mut prolonged = vector::zeros(fine.load.len());
    transfer.prolong(&tractions, &mut prolonged);
    fine.contact.pairs.iter().map(|pair| prolonged[pair.left].map(|traction| pair.area * traction)).collect()
}

/// The multigrid levels below the mesh of a plane problem.
pub fn hierarchy(problem: &Problem) -> Option<Hierarchy<2>> {
    let settings = Settings::default();
    solve_below::<2, 4>(&problem.equations(&settings).ok()?, &settings)?.hierarchy
}
