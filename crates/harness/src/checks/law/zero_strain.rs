//! A law near zero strain: its stress, its moduli, and whether it is stable.
//!
//! On a kink the tangent at zero is that of whichever branch a tie picks, and for a power law it is zero or infinite.
//! So it is believed only if the tangents at small strains tend to it from every direction.

use std::array::from_fn;

use tipfield_laws::{Hypothesis, Material, Tangent, Tensor, XX, XY, YY, is_isotropic, is_stiffer_than, largest_entry};
use tipfield_results::text::number;
use tipfield_results::{Check, CheckKind};

use super::directions::{RANDOM_DIRECTIONS, directions};
use super::{Study, anisotropy};
use crate::checks::tangent::show_strain;

/// A stress at rest below this share of those at the law's scale is rounding.
const ROUNDING: f64 = 1e-10;
/// A stiffness below this share of the largest is rounding.
const NO_STIFFNESS: f64 = 1e-13;
/// Two small strains, and the larger ones at which a stiffness that vanishes at rest must have appeared. All are in
/// units of the law's scale.
const SMALLEST: f64 = 1e-10;
const SMALL: f64 = 1e-6;
const GROWING: [f64; 4] = [SMALL, 1e-3, 0.05, 0.3];
/// Moduli that agree to this share are the same.
const SAME: f64 = 1e-6;

/// Adds the checks and the moduli, and returns whether the law is stable.
pub(super) fn study(study: &mut Study, material: &Material, scale: f64) -> bool {
    study.checks.push(check_stress(material, scale));
    let small = tangents(material, SMALL * scale);
    let smallest = tangents(material, SMALLEST * scale);
    let mut single = None;
    match (small, smallest) {
        (Some(small), Some(smallest)) if tend_to(&material.at_rest().tangent, &small, &smallest) => {
            let tangent = &material.at_rest().tangent;
            if is_isotropic(tangent, components(material), SAME) {
                single.insert(Moduli::of(tangent)).record(study, tangent);
            } else {
                anisotropy::record_moduli(study, tangent);
            }
        }
        (Some(small), Some(smallest)) => {
            study.note(format!("The law has no single modulus at rest: {}.", variation(&small, &smallest)));
        }
        _ => study.note("The law has no modulus at rest: it does not hold at every small strain."),
    }
    let stability = stability(material, scale, single);
    let is_stable = stability.is_ok();
    let (Ok(detail) | Err(detail)) = stability;
    study.checks.push(Check::new(CheckKind::Other, "stable at rest", is_stable, detail));
    is_stable
}

fn components(material: &Material) -> &'static [usize] {
    &Hypothesis::Solid.from_gradient()[..material.components()]
}

fn tangents(material: &Material, size: f64) -> Option<Vec<Tangent>> {
    let strains: Vec<Tensor> = directions(material).into_iter().map(|direction| size * direction).collect();
    material.at_each(&strains).into_iter().map(|state| Some(state?.tangent)).collect()
}

fn check_stress(material: &Material, scale: f64) -> Check {
    let at_rest = material.at_rest().stress.norm();
    let strains: Vec<Tensor> = directions(material).into_iter().map(|direction| scale / 2.0 * direction).collect();
    let strained = material.stress_at_each(&strains).into_iter().flatten().map(Tensor::norm).fold(0.0, f64::max);
    let detail = format!("its norm there is {}", number(at_rest, 3));
    Check::new(CheckKind::Other, "stress vanishes at zero strain", at_rest <= ROUNDING * strained, detail)
}

/// Whether the tangents at two small sizes of strain have reached that at `rest`, or are closing in on it.
fn tend_to(rest: &Tangent, small: &[Tangent], smallest: &[Tangent]) -> bool {
    // Against the softer modulus, so that a kink in shear shows in a nearly incompressible solid.
    let moduli = Moduli::of(rest);
    let unit = moduli.shear.abs().min(moduli.bulk.abs()).max(1e-9 * largest_entry(rest));
    let distance = |tangents: &[Tangent]| {
        let from_rest = |tangent: &Tangent| largest_entry(&from_fn(|i| from_fn(|j| tangent[i][j] - rest[i][j])));
        tangents.iter().map(from_rest).fold(0.0, f64::max)
    };
    let remaining = distance(smallest);
    remaining <= SAME * unit || remaining <= (0.5 * distance(small)).min(0.1 * unit)
}

/// How the moduli vary near rest, in words.
fn variation(small: &[Tangent], smallest: &[Tangent]) -> String {
    let span = |tangents: &[Tangent], modulus: fn(Moduli) -> f64| {
        let values = tangents.iter().map(Moduli::of).map(modulus);
        [values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max)]
    };
    let mut ranges = Vec::new();
    let mut trend = None;
    for (name, modulus) in [("K", (|moduli| moduli.bulk) as fn(Moduli) -> f64), ("mu", |moduli| moduli.shear)] {
        let [least, greatest] = span(smallest, modulus);
        let [_, before] = span(small, modulus);
        if greatest.abs() > 1.01 * before.abs() {
            return "its stiffness grows without bound as the strain falls".to_owned();
        } else if greatest.abs() < 0.99 * before.abs() {
            trend = Some("its stiffness vanishes as the strain falls");
        }
        let [least, greatest] = [least, greatest].map(|value| number(value, 4));
        ranges.push(if least == greatest {
            format!("{name} about {least}")
        } else {
            format!("{name} from {least} to {greatest}")
        });
    }
    trend.map_or(
        format!("its stiffness depends on the direction of strain, with {}", ranges.join(" and ")),
        String::from,
    )
}

/// Those of an isotropic tangent, or the mean ones of any other.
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
        let cleaned = |modulus: f64| if modulus.abs() > NO_STIFFNESS * largest_entry(tangent) { modulus } else { 0.0 };
        Self { bulk: cleaned(bulk), shear: cleaned(shear) }
    }

    fn record(self, study: &mut Study, rest: &Tangent) {
        let Self { bulk, shear } = self;
        let lambda = rest[XX][YY];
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

/// Whether every small change of strain takes work, and the evidence either way.
fn stability(material: &Material, scale: f64, single: Option<Moduli>) -> Result<String, String> {
    let Some(Moduli { bulk, shear }) = single else { return stability_by_direction(material, scale) };
    let moduli = format!("the shear modulus is {} and the bulk modulus {}", number(shear, 6), number(bulk, 6));
    if shear > 0.0 && bulk > 0.0 {
        Ok(moduli)
    } else if shear < 0.0 || bulk < 0.0 {
        Err(format!("the law is unstable at rest: {moduli}, and both must be above 0"))
    } else {
        stability_by_direction(material, scale).map_err(|cause| format!("{cause}; at rest {moduli}"))
    }
}

fn stability_by_direction(material: &Material, scale: f64) -> Result<String, String> {
    for direction in directions(material) {
        stability_along(material, scale * direction)?;
    }
    Ok(format!("the tangent is positive definite at small strains in each of {RANDOM_DIRECTIONS} directions"))
}

/// The least strain along a ray at which the tangent stands out from rounding decides.
fn stability_along(material: &Material, ray: Tensor) -> Result<(), String> {
    let mut place = String::new();
    for size in GROWING {
        place = show_strain(size * ray);
        let state = material.at(size * ray).ok_or_else(|| format!("the law does not hold at {place}"))?;
        if is_stiffer_than(&state.tangent, components(material), NO_STIFFNESS) {
            return Ok(());
        }
        if !is_stiffer_than(&state.tangent, components(material), -NO_STIFFNESS) {
            return Err(format!("the law is unstable at rest: at {place} some change of strain gives out work"));
        }
    }
    Err(format!("the law is not stable at rest: up to {place} some change of strain meets no stiffness"))
}
