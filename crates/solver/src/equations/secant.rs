//! The strain and the stress that a load may be expected to cause, before anything is solved.

use std::array::from_fn;

use tipfield_fem::ReferenceScales;
use tipfield_laws::Tensor;
use tipfield_mesh::geometry::interpolate_linearly;

use super::Equations;

/// The shear strains that are tried are these powers of two.
const EXPONENTS: std::ops::RangeInclusive<i32> = -200..=20;

/// The least shear that both carries the load, spread over the body, and takes up the set displacements.
pub(super) fn reference(equations: &Equations, load_factor: f64) -> ReferenceScales {
    let Equations { problem, body, dirichlet: supports, .. } = equations;
    let size = problem.mesh.diameter();
    let [low, high] = problem.mesh.bounds();
    let area = size
        * if problem.mesh.is_solid() {
            size
        } else {
            problem.coordinates.thickness(interpolate_linearly(low, high, 0.5))
        };
    let load: f64 = equations.load.as_flattened().iter().map(|force| force.abs()).sum();
    let moved = supports.values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let least_strain = load_factor * moved / size;
    let least_stress = load_factor * load / area + body.largest_initial_stress();

    let material = body.first_material();
    let shear = material.components() - 1;
    let at_rest = material.at_zero_strain().stress.components()[shear];
    let sizes: Vec<f64> = EXPONENTS.map(|power| 2f64.powi(power)).collect();
    let sheared = |size: &f64| Tensor::from_components(from_fn(|i| if i == shear { *size } else { 0.0 }));
    let mut typical = ReferenceScales { strain: 0.0, stress: 0.0, hypothesis: body.hypothesis() };
    for (&strain, stress) in sizes.iter().zip(material.stress_at_each(&sizes.iter().map(sheared).collect::<Vec<_>>())) {
        // Past a limit of the law, the last state before it serves.
        let stress = stress.map(|stress| stress.components()[shear] - at_rest);
        if let Some(stress) = stress.filter(|stress| *stress > typical.stress) {
            typical = ReferenceScales { strain, stress, ..typical };
        }
        if typical.strain >= least_strain && typical.stress >= least_stress {
            break;
        }
    }
    typical
}
