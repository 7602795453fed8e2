//! A constitutive law near zero strain: its stress, its elastic moduli, and its stability.
//!
//! On a kink, the tangent at zero strain is that of an arbitrary branch, and for a power law it is zero or infinite. So
//! that tangent is used only if the tangents at small strains tend to it from every direction.

use std::array::from_fn;

use tipfield_laws::{Hypothesis, Material, Tangent, Tensor, XX, XY, YY, is_isotropic, is_stiffer_than, largest_entry};
use tipfield_results::text::number;
use tipfield_results::{Check, CheckKind};

use super::directions::{RANDOM_DIRECTIONS, directions};
use super::{LawStudy, anisotropy};
use crate::checks::tangent::format_strain;

/// A stress at zero strain below this fraction of the stresses at the law's strain scale is round-off error.
const STRESS_ROUND_OFF: f64 = 1e-10;
/// A stiffness below this fraction of the largest stiffness is round-off error.
const STIFFNESS_ROUND_OFF: f64 = 1e-13;
/// Two small strains at which the tangents are compared, in units of the law's strain scale.
const SMALLEST: f64 = 1e-10;
const SMALL: f64 = 1e-6;
/// The strains by which a stiffness that vanishes at zero strain must appear, in units of the law's strain scale.
const STABILITY_STRAINS: [f64; 4] = [SMALL, 1e-3, 0.05, 0.3];
/// Moduli that agree to this relative tolerance are equal.
const MODULUS_TOLERANCE: f64 = 1e-6;

/// Adds the checks and the moduli, and returns whether the law is stable.
pub(super) fn study(study: &mut LawStudy, material: &Material, scale: f64) -> bool {
    study.checks.push(check_stress(material, scale));
    let small = tangents(material, SMALL * scale);
    let smallest = tangents(material, SMALLEST * scale);
    let mut unique_moduli = None;
    match (small, smallest) {
        (Some(small), Some(smallest)) if tend_to(&material.at_zero_strain().tangent, &small, &smallest) => {
            let tangent = &material.at_zero_strain().tangent;
            if is_isotropic(tangent, components(material), MODULUS_TOLERANCE) {
                unique_moduli.insert(Moduli::of(tangent)).record(study, tangent);
            } else {
                anisotropy::record_moduli(study, tangent);
            }
        }
        (Some(small), Some(smallest)) => {
            study.note(format!("The law has no unique modulus at zero strain: {}.", variation(&small, &smallest)));
        }
        _ => study.note("The law has no modulus at zero strain: it is undefined at some small strains."),
    }
    let stability = stability(material, scale, unique_moduli);
    let is_stable = stability.is_ok();
    let (Ok(detail) | Err(detail)) = stability;
    study.checks.push(Check::new(CheckKind::Other, "stable at rest", is_stable, detail));
    is_stable
}

fn components(material: &Material) -> &'static [usize] {
    &Hypothesis::Solid.gradient_components()[..material.components()]
}

fn tangents(material: &Material, size: f64) -> Option<Vec<Tangent>> {
    let strains: Vec<Tensor> = directions(material).into_iter().map(|direction| size * direction).collect();
    material.at_each(&strains).into_iter().map(|state| Some(state?.tangent)).collect()
}

fn check_stress(material: &Material, scale: f64) -> Check {
    let initial_stress = material.at_zero_strain().stress.norm();
    let strains: Vec<Tensor> = directions(material).into_iter().map(|direction| scale / 2.0 * direction).collect();
    let strained = material.stress_at_each(&strains).into_iter().flatten().map(Tensor::norm).fold(0.0, f64::max);
    let detail = format!("the norm of the stress at zero strain is {}", number(initial_stress, 3));
    Check::new(
        CheckKind::Other,
        "stress vanishes at zero strain",
        initial_stress <= STRESS_ROUND_OFF * strained,
        detail,
    )
}

/// Whether the tangents at two small strains have reached the `initial` tangent at zero strain, or converge to it.
fn tend_to(initial: &Tangent, small: &[Tangent], smallest: &[Tangent]) -> bool {
    // Measure relative to the smaller modulus, so that a kink in shear is detected in a nearly incompressible solid.
    let moduli = Moduli::of(initial);
    let unit = moduli.shear.abs().min(moduli.bulk.abs()).max(1e-9 * largest_entry(initial));
    let distance = |tangents: &[Tangent]| {
        let from_initial = |tangent: &Tangent| largest_entry(&from_fn(|i| from_fn(|j| tangent[i][j] - initial[i][j])));
        tangents.iter().map(from_initial).fold(0.0, f64::max)
    };
    let remaining = distance(smallest);
    remaining <= MODULUS_TOLERANCE * unit || remaining <= (0.5 * distance(small)).min(0.1 * unit)
}

/// Describes how the moduli vary near zero strain.
fn variation(small: &[Tangent], smallest: &[Tangent]) -> String {
    let range = |tangents: &[Tangent], modulus: fn(Moduli) -> f64| {
        let values = tangents.iter().map(Moduli::of).map(modulus);
        [values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max)]
    };
    let mut ranges = Vec::new();
    let mut trend = None;
    for (name, modulus) in [("K", (|moduli| moduli.bulk) as fn(Moduli) -> f64), ("mu", |moduli| moduli.shear)] {
        let [minimum, maximum] = range(smallest, modulus);
        let [_, before] = range(small, modulus);
        if maximum.abs() > 1.01 * before.abs() {
            return "its stiffness grows without bound as the strain falls".to_owned();
        } else if maximum.abs() < 0.99 * before.abs() {
            trend = Some("its stiffness vanishes as the strain falls");
        }
        let [minimum, maximum] = [minimum, maximum].map(|value| number(value, 4));
        ranges.push(if minimum == maximum {
            format!("{name} about {minimum}")
        } else {
            format!("{name} from {minimum} to {maximum}")
        });
    }
    trend.map_or(
        format!("its stiffness depends on the direction of strain, with {}", ranges.join(" and ")),
        String::from,
    )
}

/// The bulk and shear moduli of an isotropic tangent, or the mean moduli of an anisotropic one.
#[derive(Clone, Copy)]
struct Moduli {
    bulk: f64,
    shear: f64,
}

impl Moduli {
    fn of(tangent: &Tangent) -> Self {
        let bulk = tangent[..XY].iter().flat_map(|row| &row[..XY]).sum::<f64>() / 9.0;
        // The trace is 3K + 3 (2μ), for one change of volume and three shears.
        let shear = ((0..4).map(|i| tangent[i][i]).sum::<f64>() - 3.0 * bulk) / 6.0;
        let cleaned =
            |modulus: f64| if modulus.abs() > STIFFNESS_ROUND_OFF * largest_entry(tangent) { modulus } else { 0.0 };
        Self { bulk: cleaned(bulk), shear: cleaned(shear) }
    }

    fn record(self, study: &mut LawStudy, initial: &Tangent) {
        let Self { bulk, shear } = self;
        let lambda = initial[XX][YY];
        let young = 9.0 * bulk * (shear / (3.0 * bulk + shear));
        let poisson = lambda / (2.0 * (lambda + shear));
        let mut listed = Vec::new();
        for (name, value) in [("E", young), ("nu", poisson), ("lambda", lambda), ("mu", shear), ("K", bulk)] {
            study.fact(format!("moduli.{name}"), value);
            if value.is_finite() {
                listed.push(format!("{name} = {}", number(value, 6)));
            }
        }
        study.note(format!("Small-strain moduli: {}.", listed.join(", ")));
    }
}

/// Checks that the work of every small change of strain is positive. Both outcomes give the evidence as text.
fn stability(material: &Material, scale: f64, unique_moduli: Option<Moduli>) -> Result<String, String> {
    let Some(Moduli { bulk, shear }) = unique_moduli else { return stability_by_direction(material, scale) };
    let moduli = format!("the shear modulus is {} and the bulk modulus {}", number(shear, 6), number(bulk, 6));
    if shear > 0.0 && bulk > 0.0 {
        Ok(moduli)
    } else if shear < 0.0 || bulk < 0.0 {
        Err(format!("the law is unstable in its stress-free state: {moduli}, and both must be above 0"))
    } else {
        stability_by_direction(material, scale).map_err(|cause| format!("{cause}; at zero strain {moduli}"))
    }
}

fn stability_by_direction(material: &Material, scale: f64) -> Result<String, String> {
    for direction in directions(material) {
        stability_along(material, scale * direction)?;
    }
    Ok(format!("the tangent is positive definite at small strains in each of {RANDOM_DIRECTIONS} directions"))
}

/// Checks the stability along a ray, at the smallest strain where the tangent exceeds its round-off error.
fn stability_along(material: &Material, ray: Tensor) -> Result<(), String> {
    let mut location = String::new();
    for size in STABILITY_STRAINS {
        location = format_strain(size * ray);
        let state = material.at(size * ray).ok_or_else(|| format!("the law is undefined at {location}"))?;
        if is_stiffer_than(&state.tangent, components(material), STIFFNESS_ROUND_OFF) {
            return Ok(());
        }
        if !is_stiffer_than(&state.tangent, components(material), -STIFFNESS_ROUND_OFF) {
            return Err(format!(
                "the law is unstable in its stress-free state: at {location} the work of some change of strain \
                 is negative"
            ));
        }
    }
    Err(format!(
        "the law is not stable in its stress-free state: up to {location} some change of strain has no stiffness"
    ))
}
