//! The strain scale of a constitutive law: the strain at which its nonlinearity appears.
//!
//! Near zero strain, the stress along any ray in strain space grows as a power of the strain. The exponent is 1 for
//! most laws, even those with a kink at zero. The scale is the smallest strain at which the law deviates from that
//! power. It is computed from the stiffness along each ray, which an initial stress does not affect.

use tipfield_laws::{Material, Tensor, contract};

/// The strain scale of a law that follows one power of the strain at every strain.
pub const TYPICAL_STRAIN: f64 = 1e-3;
/// The relative deviation of the stiffness from its power law that defines the scale. The stress then deviates by about
/// 10%.
const NONLINEAR_DEVIATION: f64 = 0.2;
/// A stiffness within this relative deviation still follows its power law.
const POWER_LAW_TOLERANCE: f64 = 1e-3;
/// The number of doublings of the strain over which the power law must be followed. Far beyond a pole a law approaches
/// another power, and may appear to follow it over fewer doublings.
const POWER_LAW_DOUBLINGS: i32 = 4;
/// The exponents of two at which the search may start. It uses the first at which the law still follows its power law.
const FIRST_POWERS: [i32; 3] = [-40, -70, -100];
const LAST_POWER: i32 = 30;

/// The rays in strain space. The last ray is only for a material with six components.
const RAYS: [&[f64]; 6] = [
    &[1.0, 0.5, 0.0, 0.0],
    &[-1.0, -0.5, 0.0, 0.0],
    &[0.0, 0.0, 0.0, 1.0],
    &[0.8, -0.5, 0.3, 0.4],
    &[-0.8, 0.5, -0.3, 0.4],
    &[0.0, 0.0, 0.0, 0.0, 0.6, 0.8],
];

/// The smallest strain at which the law deviates from its small-strain behaviour, or becomes undefined.
pub fn strain_scale(material: &Material) -> f64 {
    let rays = RAYS.into_iter().filter(|ray| ray.len() <= material.components());
    let onsets = rays.filter_map(|ray| onset_of_nonlinearity(material, Tensor::from_slice(ray)));
    onsets.reduce(f64::min).unwrap_or(TYPICAL_STRAIN)
}

fn onset_of_nonlinearity(material: &Material, ray: Tensor) -> Option<f64> {
    let stiffness = |power: i32| Some(contract(&material.at(2f64.powi(power) * ray)?.tangent, ray));
    // The smallest exponent above `first` at which the stiffness deviates by more than `tolerance` from the power law
    // through the first two strains.
    let departure = |first: i32, last: i32, tolerance: f64| {
        let (Some(mut expected), Some(second)) = (stiffness(first), stiffness(first + 1)) else { return Some(first) };
        let growth = if expected.norm() > 0.0 { second.norm() / expected.norm() } else { 1.0 };
        (first + 1..=last).find(|&power| {
            expected = growth * expected;
            !stiffness(power).is_some_and(|found| (found - expected).norm() <= tolerance * expected.norm())
        })
    };
    let first = FIRST_POWERS
        .into_iter()
        .find(|&first| departure(first, first + POWER_LAW_DOUBLINGS, POWER_LAW_TOLERANCE).is_none())?;
    departure(first, LAST_POWER, NONLINEAR_DEVIATION).map(|power| 2f64.powi(power))
}

#[cfg(test)]
mod tests {
    use tipfield_laws::{Hypothesis, Law};

    use super::*;

    fn scale_of(stress: &str) -> f64 {
        let law = Law::parse("law.yaml", &format!("stress: {stress}")).unwrap();
        strain_scale(&law.material(&[], Hypothesis::PlaneStrain).unwrap())
    }

    #[test]
    fn the_scale_is_that_of_the_nonlinearity_whatever_happens_at_zero_strain() {
        let bases =
            ["eps", "eps + min(tr(eps), 0)*I", "eps + abs(tr(eps))*I/9", "norm(eps)^-0.5*eps", "norm(eps)^2*eps"];
        for base in bases {
            assert_eq!(scale_of(base), TYPICAL_STRAIN, "{base}");
            for (modulus, beta) in [(1.0, 2.0), (1e-9, 1e5), (1e11, 1e-6), (1.0, 1e14)] {
                let scale = scale_of(&format!("{modulus}*(({base})/(1 + {beta}*tr(eps)) + 1000*I)"));
                assert!((0.03..0.3).contains(&(beta * scale)), "{base}: {scale} at {beta}");
            }
        }
    }
}
