//! Nested iteration (grid sequencing): approximate solutions on the coarser meshes of a problem.
//!
//! The solution on each mesh is the initial guess for the next finer mesh. Its Jacobian becomes a level of the
//! multigrid hierarchy, if the mesh is suitable for that.

use tipfield_algebra::{Hierarchy, Strategy, Transfer, vector};
use tipfield_mesh::geometry::Vector;
use tipfield_newton::{DivergedReason, IncompletePath, InitialGuess, Newton, PathEnd, SolverStatistics};

use super::Settings;
use super::linear_solver::iterative_solver;
use crate::equations::{Equations, EquilibriumOperator};
use crate::problem::{Problem, SolidGuess};

/// The tolerance on a coarser mesh. The solution there is only an initial guess, and its discretisation error is much
/// larger than this.
const COARSE_TOLERANCE: f64 = 3e-3;

/// The multigrid hierarchy and the initial guess that the coarser meshes, if there are any, give to a finer mesh.
#[derive(Default)]
pub(super) struct CoarseLevels<const U: usize> {
    pub hierarchy: Option<Hierarchy<U>>,
    pub initial_guess: InitialGuess<U>,
    /// The cheapest linear solver that did not stagnate on a coarser mesh.
    pub strategy: Strategy,
}

/// Solves on every mesh that is coarser than that of `fine`, coarsest first, and prolongs the result to the mesh of
/// `fine`.
pub(super) fn solve_coarser_meshes<const U: usize, const C: usize>(
    fine: &Equations,
    settings: &Settings,
) -> Option<CoarseLevels<U>> {
    let coarser = fine.problem.mesh.coarser()?;
    let problem =
        fine.problem.on_coarser_mesh(coarser.mesh.clone(), &coarser.transfer).with_solved_fields(settings).ok()?;
    let equations = Equations::coarse(&problem, settings.gauss).ok()?;
    let coarse = solve_coarser_meshes::<U, C>(&equations, settings).unwrap_or_default();
    let used_stress_unknowns =
        matches!(coarse.initial_guess, InitialGuess::Solution { used_stress_unknowns: true, .. });
    let operator = EquilibriumOperator::<U, C>(&equations);
    let linear_solver = iterative_solver(coarse.hierarchy, &problem.mesh).starting_with(coarse.strategy);
    let mut newton =
        Newton::new(&operator, linear_solver, settings.newton, COARSE_TOLERANCE, SolverStatistics::default());
    let guess = best_guess(operator, coarse.initial_guess);
    let coarser_solution = if let InitialGuess::Solution { u, .. } = &guess { Some(u.clone()) } else { None };
    let outcome = newton.solve(guess);
    let strategy = match outcome {
        Ok(_) => newton.linear_solver.strategy_for_finer_mesh(problem.mesh.nodes().len()),
        Err(_) => coarse.strategy,
    };
    let transfer = (coarser.is_multigrid_level && strategy == Strategy::Multigrid).then(|| coarser.transfer.clone());
    let mut result = match outcome {
        Ok(converged) => CoarseLevels {
            initial_guess: InitialGuess::Solution {
                u: converged.u,
                used_stress_unknowns: used_stress_unknowns || newton.statistics.needed_stress_unknowns,
            },
            hierarchy: transfer.and_then(|transfer| newton.linear_solver.into_hierarchy(&newton.jacobian, transfer)),
            strategy,
        },
        // The instability is in the smallest cells, which are different on the next mesh.
        Err(IncompletePath { end: PathEnd::Diverged(DivergedReason::Unstable(_)), .. })
            if let Some(u) = coarser_solution =>
        {
            CoarseLevels {
                hierarchy: None,
                initial_guess: InitialGuess::Solution { u, used_stress_unknowns },
                strategy,
            }
        }
        // Multigrid is useful only on the early part of a path, so the level uses the Jacobian of an early point.
        Err(IncompletePath { path, .. }) => {
            let early = &path.points.get(1)?.u;
            let hierarchy = transfer.and_then(|transfer| {
                newton.evaluate(early.clone(), 0.0, true).ok()?;
                newton.linear_solver.into_hierarchy(&newton.jacobian, transfer)
            });
            CoarseLevels { hierarchy, initial_guess: InitialGuess::Path(path), strategy }
        }
    };
    result.initial_guess.map_displacements(|u| {
        let forces = prolonged_forces(&equations, fine, &coarser.transfer, &operator.contact_forces(u));
        let mut prolonged = vector::zeros(fine.load.len());
        coarser.transfer.prolong(&operator.displacement(std::mem::take(u)), &mut prolonged);
        *u = EquilibriumOperator::<U, C>(fine).unknowns(prolonged, &forces);
    });
    Some(result)
}

/// The guess from the earlier steps of a history, or the solution on the previous mesh of an adaptive refinement with the
/// contact forces from the coarser meshes. Without either, it is the guess from the coarser meshes.
pub(super) fn best_guess<const U: usize, const C: usize>(
    operator: EquilibriumOperator<U, C>,
    from_coarser: InitialGuess<U>,
) -> InitialGuess<U> {
    let problem = &operator.0.problem;
    if let Some(SolidGuess { u, contact_forces }) = problem.step.as_ref().and_then(|step| step.guess.as_ref()) {
        // The pairs change if a boundary is classified differently than in the last step.
        let has_same_pairs = contact_forces.len() == operator.0.contact.pairs.len();
        let u = operator.unknowns(u.clone(), if has_same_pairs { contact_forces } else { &[] });
        return InitialGuess::Solution { u, used_stress_unknowns: false };
    }
    let Some(previous) = &problem.previous_solution else { return from_coarser };
    let contact_forces = match &from_coarser {
        InitialGuess::Solution { u, .. } => operator.contact_forces(u),
        InitialGuess::Zero | InitialGuess::Path(_) => Vec::new(),
    };
    let u = operator.unknowns(previous.interpolated(&problem.mesh), &contact_forces);
    InitialGuess::Solution { u, used_stress_unknowns: previous.used_stress_unknowns }
}

/// The contact forces on the finer mesh that have the same tractions as the forces on the coarser mesh.
fn prolonged_forces(coarse: &Equations, fine: &Equations, transfer: &Transfer, forces: &[Vector]) -> Vec<Vector> {
    if fine.contact.is_empty() {
        return Vec::new();
    }
    // The local components of a pair's traction are the same on both faces, so both of its nodes get them.
    let mut tractions = vector::zeros(coarse.load.len());
    for (pair, force) in coarse.contact.pairs.iter().zip(forces).filter(|(pair, _)| pair.area > 0.0) {
        pair.signed_nodes().for_each(|(node, _)| tractions[node] = force.map(|force| force / pair.area));
    }
    let mut prolonged = vector::zeros(fine.load.len());
    transfer.prolong(&tractions, &mut prolonged);
    fine.contact.pairs.iter().map(|pair| prolonged[pair.left].map(|traction| pair.area * traction)).collect()
}

/// The coarse multigrid levels for the mesh of a plane problem.
pub fn multigrid_hierarchy(problem: &Problem) -> Option<Hierarchy<2>> {
    let settings = Settings::default();
    solve_coarser_meshes::<2, 4>(&problem.equations(&settings).ok()?, &settings)?.hierarchy
}
