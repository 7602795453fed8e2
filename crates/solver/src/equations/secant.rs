//! Estimates the strain and the stress that a load will cause, before the problem is solved.

use std::array::from_fn;

use tipfield_fem::ReferenceScales;
use tipfield_laws::Tensor;
use tipfield_mesh::geometry::interpolate_linearly;

use super::Equations;

/// The exponents of the powers of two that are tried as shear strains.
const EXPONENTS: std::ops::RangeInclusive<i32> = -200..=20;

/// The smallest shear strain, with its stress, that is large enough for both the load, averaged over the body, and the
/// prescribed displacements.
pub(super) fn reference_scales(equations: &Equations, load_factor: f64) -> ReferenceScales {
    let Equations { problem, body, dirichlet, .. } = equations;
    let diameter = problem.mesh.diameter();
    let [low, high] = problem.mesh.bounds();
    let area = diameter
        * if problem.mesh.is_solid() {
            diameter
        } else {
            problem.coordinates.thickness(interpolate_linearly(low, high, 0.5))
        };
    let load: f64 = equations.load.as_flattened().iter().map(|force| force.abs()).sum();
    let max_displacement = dirichlet.values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let min_strain = load_factor * max_displacement / diameter;
    let min_stress = load_factor * load / area + body.largest_initial_stress();

    let material = body.first_material();
    let shear = material.components() - 1;
    let initial_stress = material.at_zero_strain().stress.components()[shear];
    let strains: Vec<f64> = EXPONENTS.map(|power| 2f64.powi(power)).collect();
    let sheared = |strain: &f64| Tensor::from_components(from_fn(|i| if i == shear { *strain } else { 0.0 }));
    let mut scales = ReferenceScales { strain: 0.0, stress: 0.0, hypothesis: body.hypothesis() };
    for (&strain, stress) in
        strains.iter().zip(material.stress_at_each(&strains.iter().map(sheared).collect::<Vec<_>>()))
    {
        // Beyond a limit of the constitutive law, the last valid state is used.
        let stress = stress.map(|stress| stress.components()[shear] - initial_stress);
        if let Some(stress) = stress.filter(|stress| *stress > scales.stress) {
            scales = ReferenceScales { strain, stress, ..scales };
        }
        if scales.strain >= min_strain && scales.stress >= min_stress {
            break;
        }
    }
    scales
}
