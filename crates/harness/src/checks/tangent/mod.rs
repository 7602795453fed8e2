//! Whether the tangent is the derivative of the residual: at a point, on an element, and as the solver assembles it.

mod bisect;
mod finite_differences;
mod newton;
mod operator;
mod order;
mod point;
mod round_off;
mod scale;
mod states;
mod verdicts;

pub use bisect::bisect;
pub use point::check_points;
pub use scale::{ORDINARY_STRAIN, strain_scale};
pub use states::{LARGEST_STRESS, States, random_strain, show_strain};
use tipfield_fem::Body;
use tipfield_laws::Material;
use tipfield_results::text::number;
use tipfield_results::{Check, CheckKind};
use tipfield_solver::{Discrete, Solution, on_unknowns};
use tipfield_study::Setup;

/// All three levels, and Newton's order.
///
/// A wrong tangent may be the reason that there is no solution, so the first two levels do without one.
pub fn check_run(setup: &Setup, solution: Option<&Solution>) -> Vec<Check> {
    on_unknowns!(setup.problem, check_levels(setup, solution))
}

/// The first two levels, for each material that stands for a part of the body.
fn check_materials<const U: usize, const C: usize>(
    setup: &Setup,
    body: &Body,
    solution: Option<&Solution>,
) -> Vec<Check> {
    let mut checks = Vec::new();
    let samples: Vec<(usize, &Material)> = body.samples().collect();
    for of_region in samples.chunk_by(|a, b| a.0 == b.0) {
        for (index, &(region, material)) in of_region.iter().enumerate() {
            let mut states = States::of(material);
            if let Some(solution) = solution {
                states.add_solution(material, solution);
            }
            let mut own = check_points(material, &states);
            let mut label =
                if region > 0 { format!(" in `{}`", setup.problem.regions()[region].name) } else { String::new() };
            if index == 0 {
                own.extend(operator::check_elements::<U, C>(material, &setup.settings, setup.problem.mesh()));
            } else {
                label += &differences_from(of_region[0].1, material);
            }
            checks.extend(own.into_iter().map(|check| Check { name: check.name + &label, ..check }));
        }
    }
    checks
}

/// The parameters in which a material differs from the `first`, for the name of a check.
fn differences_from(first: &Material, material: &Material) -> String {
    let all = material.definition().parameters.iter().zip(material.parameters()).zip(first.parameters());
    let changed = all
        .filter(|((_, own), first)| own != first)
        .map(|((parameter, own), _)| format!("{} = {}", parameter.name, number(*own, 6)));
    format!(" at {}", Vec::from_iter(changed).join(", "))
}

fn check_levels<const U: usize, const C: usize>(setup: &Setup, solution: Option<&Solution>) -> Vec<Check> {
    let mut checks = match solution {
        Some(solution) => check_materials::<U, C>(setup, solution.body(), Some(solution)),
        None => setup
            .problem
            .equations(&setup.settings)
            .map_or(Vec::new(), |stated| check_materials::<U, C>(setup, stated.body(), None)),
    };
    if let Some(solution) = solution {
        let system = Discrete::<U, C>(solution.equations());
        checks.extend(operator::check_assembled(system, solution.displacements()));
        checks.push(newton::check_order(system, solution));
    } else {
        // These fail with the solve, and are no sign that the tangent is wrong.
        for name in verdicts::names(operator::ASSEMBLED).into_iter().chain([newton::NAME.to_owned()]) {
            checks.push(verdicts::not_computed(CheckKind::Solve, name, "the run has no solution"));
        }
    }
    checks
}
