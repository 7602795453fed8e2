//! The size of strain at which a law shows what it does.
//!
//! Near rest the stress along any ray of strain grows as a power of the strain: the first for most laws, even those
//! with a kink at zero. The scale is where that first stops. It is read from the stiffness along each ray, which a
//! stress at rest does not disturb.

use tipfield_laws::{Material, Tensor, contract};

/// The scale of a law that keeps to one power at every strain.
pub const ORDINARY_STRAIN: f64 = 1e-3;
/// A stiffness this far off its power of the strain leaves the stress about a tenth off.
const BENT: f64 = 0.2;
/// One this near to it has not begun to bend.
const STRAIGHT: f64 = 1e-3;
/// Far beyond a pole a law nears another power, and may look straight over fewer doublings than this.
const STRAIGHT_DOUBLINGS: i32 = 4;
/// Strains are powers of two. The search starts at the first of these where the law is still straight.
const FIRST_POWERS: [i32; 3] = [-40, -70, -100];
const LAST_POWER: i32 = 30;

/// The last is for a material that works on six components.
const RAYS: [&[f64]; 6] = [
    &[1.0, 0.5, 0.0, 0.0],
    &[-1.0, -0.5, 0.0, 0.0],
    &[0.0, 0.0, 0.0, 1.0],
    &[0.8, -0.5, 0.3, 0.4],
    &[-0.8, 0.5, -0.3, 0.4],
    &[0.0, 0.0, 0.0, 0.0, 0.6, 0.8],
];

/// The least strain at which the law leaves its behaviour near rest, or stops holding.
pub fn strain_scale(material: &Material) -> f64 {
    let rays = RAYS.into_iter().filter(|ray| ray.len() <= material.components());
    let bends = rays.filter_map(|ray| bend_along(material, Tensor::from_slice(ray)));
    bends.reduce(f64::min).unwrap_or(ORDINARY_STRAIN)
}

fn bend_along(material: &Material, ray: Tensor) -> Option<f64> {
    let stiffness = |power: i32| Some(contract(&material.at(2f64.powi(power) * ray)?.tangent, ray));
    // The least power, from `first` up, at which the stiffness is more than `share` off what the first two lead to.
    let departure = |first: i32, last: i32, share: f64| {
        let (Some(mut expected), Some(second)) = (stiffness(first), stiffness(first + 1)) else { return Some(first) };
        let growth = if expected.norm() > 0.0 { second.norm() / expected.norm() } else { 1.0 };
        (first + 1..=last).find(|&power| {
            expected = growth * expected;
            !stiffness(power).is_some_and(|found| (found - expected).norm() <= share * expected.norm())
        })
    };
    let first =
        FIRST_POWERS.into_iter().find(|&first| departure(first, first + STRAIGHT_DOUBLINGS, STRAIGHT).is_none())?;
    departure(first, LAST_POWER, BENT).map(|power| 2f64.powi(power))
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
    fn the_scale_is_that_of_the_nonlinearity_whatever_happens_at_rest() {
        let bases =
            ["eps", "eps + min(tr(eps), 0)*I", "eps + abs(tr(eps))*I/9", "norm(eps)^-0.5*eps", "norm(eps)^2*eps"];
        for base in bases {
            assert_eq!(scale_of(base), ORDINARY_STRAIN, "{base}");
            for (modulus, beta) in [(1.0, 2.0), (1e-9, 1e5), (1e11, 1e-6), (1.0, 1e14)] {
                let scale = scale_of(&format!("{modulus}*(({base})/(1 + {beta}*tr(eps)) + 1000*I)"));
                assert!((0.03..0.3).contains(&(beta * scale)), "{base}: {scale} at {beta}");
            }
        }
    }
}
