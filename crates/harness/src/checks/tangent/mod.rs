//! Checks that the tangent is the derivative of the stress or the residual, at three levels: the consistent tangent at
//! a material point, the tangent matrix of an element, and the assembled Jacobian.

mod bisect;
mod coupled;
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
pub use scale::{TYPICAL_STRAIN, strain_scale};
pub use states::{MAX_STRESS, SampleStrains, format_strain, random_strain};
use tipfield_fem::Body;
use tipfield_laws::Material;
use tipfield_results::text::number;
use tipfield_results::{Check, CheckKind};
use tipfield_solver::{EquilibriumOperator, Solution, on_unknowns};
use tipfield_study::Setup;

/// Checks the tangent at all three levels, and the order of convergence of Newton's method.
///
/// A wrong tangent may be the reason that there is no solution, so the material-point and element checks need none.
pub fn check_run(setup: &Setup, solution: Option<&Solution>) -> Vec<Check> {
    on_unknowns!(setup.problem, check_levels(setup, solution))
}

/// Runs the material-point and element checks for each sample material of the body.
fn check_materials<const U: usize, const C: usize>(
    setup: &Setup,
    body: &Body,
    solution: Option<&Solution>,
) -> Vec<Check> {
    let mut checks = Vec::new();
    let samples: Vec<(usize, &Material)> = body.sample_materials().collect();
    for of_region in samples.chunk_by(|a, b| a.0 == b.0) {
        for (index, &(region, material)) in of_region.iter().enumerate() {
            let mut states = SampleStrains::of(material);
            if let Some(solution) = solution {
                states.add_solution(material, solution);
            }
            let mut material_checks = check_points(material, &states);
            let mut label =
                if region > 0 { format!(" in `{}`", setup.problem.regions()[region].name) } else { String::new() };
            if index == 0 {
                material_checks.extend(operator::check_elements::<U, C>(
                    material,
                    &setup.settings,
                    setup.problem.mesh(),
                ));
            } else {
                label += &differing_parameters(of_region[0].1, material);
            }
            checks.extend(material_checks.into_iter().map(|check| Check { name: check.name + &label, ..check }));
        }
    }
    checks
}

/// The parameters in which a material differs from the `first`, for the name of a check.
fn differing_parameters(first: &Material, material: &Material) -> String {
    let all = material.definition().parameters.iter().zip(material.parameters()).zip(first.parameters());
    let changed = all
        .filter(|((_, value), first)| value != first)
        .map(|((parameter, value), _)| format!("{} = {}", parameter.name, number(*value, 6)));
    format!(" at {}", Vec::from_iter(changed).join(", "))
}

fn check_levels<const U: usize, const C: usize>(setup: &Setup, solution: Option<&Solution>) -> Vec<Check> {
    let mut checks = match solution {
        Some(solution) => check_materials::<U, C>(setup, solution.body(), Some(solution)),
        None => setup
            .problem
            .equations(&setup.settings)
            .map_or(Vec::new(), |equations| check_materials::<U, C>(setup, equations.body(), None)),
    };
    if let Some(solution) = solution {
        let equilibrium = EquilibriumOperator::<U, C>(solution.equations());
        checks.extend(operator::check_assembled(equilibrium, solution.displacements()));
        if setup.problem.has_coupled_fields() {
            checks.extend(coupled::check::<U, C>(solution));
        }
        checks.push(newton::check_order(equilibrium, solution));
    } else {
        // These checks fail because the solve failed, so they do not indicate a wrong tangent.
        for name in verdicts::names(operator::ASSEMBLED).into_iter().chain([newton::NAME.to_owned()]) {
            checks.push(verdicts::not_computed(CheckKind::Solve, name, "the run has no solution"));
        }
    }
    checks
}
