//! Converts the singularity exponents at crack tips and notches into results.

use tipfield_fracture::{Exponent, Exponents};
use tipfield_results::{PowerLawFit, Singularity};
use tipfield_solver::Solution;

pub(super) fn results(solution: &Solution) -> Vec<Singularity> {
    let mut results = Vec::new();
    for singularity in tipfield_fracture::singularities(solution) {
        let mut result =
            Singularity { at: singularity.at, angle: singularity.angle.to_degrees(), ..Singularity::default() };
        match singularity.fit {
            Ok(Exponents { radii, angles, stress, strain }) => {
                result.r = radii;
                result.theta = angles.into_iter().map(f64::to_degrees).collect();
                result.stress = Some(power_law_fit(stress));
                result.strain = Some(power_law_fit(strain));
            }
            Err(reason) => result.withheld = Some(reason.to_owned()),
        }
        results.push(result);
    }
    results
}

fn power_law_fit(Exponent { value, error, on_arcs, on_rays, profile }: Exponent) -> PowerLawFit {
    PowerLawFit {
        exponent: value,
        error_bar: error,
        by_r: on_arcs,
        exponent_by_theta: on_rays,
        share_by_theta: profile,
    }
}
