//! Whether the tangent is the derivative of the residual: at a point, on an element, and as the solver assembles it.

mod differences;
mod newton;
mod operator;
mod point;
mod slope;
mod states;

pub use point::check_points;
pub use states::{States, strain_scale};
use tipfield_laws::Material;
use tipfield_report::results::Check;
use tipfield_solver::Solution;

use crate::study::Setup;

/// All three levels, and Newton's order. `reference` is the same law on dual numbers, if the setup's is generated.
///
/// A wrong tangent may be the reason that there is no solution, so the first two levels do without one.
pub fn check_run(setup: &Setup, reference: Option<&Material>, solution: Option<&Solution>) -> Vec<Check> {
    let material = setup.problem.material();
    let mut states = States::of(material);
    solution.into_iter().for_each(|solution| states.add_solution(material, solution));
    let mut checks = check_points(material, reference, &states);
    checks.extend(operator::check_elements(material, setup.settings.gauss));
    if let Some(solution) = solution {
        checks.extend(operator::check_assembled(solution));
        checks.push(newton::check_order(solution));
    }
    checks
}
