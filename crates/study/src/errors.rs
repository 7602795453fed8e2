//! The errors of a solution against a manufactured one.

use tipfield_case::ExactSolution;
use tipfield_results::{Check, CheckKind, Errors, Run};
use tipfield_solver::{ErrorNorms, Solution};

/// A relative interpolation error below this value is round-off error, so the elements represent the exact solution.
const INTERPOLATION_TOLERANCE: f64 = 1e-11;
/// The error that a solve from a good guess may keep, as a multiple of its tolerance. Such a solve stops at the
/// tolerance, but a static one usually ends far below it.
const SOLVER_ERROR_FACTOR: f64 = 10.0;

/// Adds the errors of the displacement, and of each transient or coupled field that has an exact solution.
pub(super) fn add(solution: &Solution, exact: &ExactSolution, tolerance: f64, run: &mut Run) {
    let problem = solution.equations().problem();
    let floor = (problem.step.is_some() || problem.has_coupled_fields()).then_some(SOLVER_ERROR_FACTOR * tolerance);
    run.errors = checked(&solution.error_norms(&|point| exact.at(point)), floor, &mut run.checks);
    for (index, field) in problem.diffusions().iter().enumerate().filter(|(_, field)| !field.is_plain()) {
        let Some(exact) = exact.field(index) else { continue };
        let errors = checked(&solution.field_error_norms(index, &exact), floor, &mut run.checks);
        run.field_errors.extend(errors.map(|errors| (field.name.clone(), errors)));
    }
}

/// The errors, or a failed check if they are not finite. `floor` is the relative error that the solver may explain.
fn checked(norms: &ErrorNorms, floor: Option<f64>, checks: &mut Vec<Check>) -> Option<Errors> {
    if !(norms.l2 + norms.h1 + norms.exact_l2 + norms.exact_h1).is_finite() {
        let detail =
            "the error cannot be measured, since the exact field or its gradient is not finite somewhere in the body";
        checks.push(Check::new(CheckKind::Manufactured, "error of the manufactured solution", false, detail));
        return None;
    }
    Some(Errors {
        l2: norms.l2,
        h1: norms.h1,
        exact_l2: norms.exact_l2,
        exact_h1: norms.exact_h1,
        held_exactly: norms.interpolant_h1 <= INTERPOLATION_TOLERANCE * norms.exact_h1,
        interpolant_h1: Some(norms.interpolant_h1).filter(|error| error.is_finite()),
        singular: norms.is_singular,
        l2_floor: floor.map(|floor| floor * norms.exact_l2),
        h1_floor: floor.map(|floor| floor * norms.exact_h1),
        h: Some(norms.cell_size),
        ..Errors::default()
    })
}
