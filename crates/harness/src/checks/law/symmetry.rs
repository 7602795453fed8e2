//! Whether a strain energy function exists. It exists if the stress is continuous and the tangent C has major symmetry:
//! A : C B = B : C A for all A and B.

use tipfield_laws::{Material, Response, asymmetry};
use tipfield_results::text::number;

use super::LawStudy;
use super::directions::directions;
use crate::checks::tangent::{MAX_STRESS, TYPICAL_STRAIN};

/// An asymmetry below this fraction of the tangent is round-off error.
const ROUND_OFF: f64 = 1e-10;
/// The sampled strains cover these multiples of the law's strain scale, and of a typical strain.
const STRAIN_RANGE: [f64; 2] = [1e-3, 1e4];
const GROWTH: f64 = 1.5;

pub(super) fn study(study: &mut LawStudy, material: &Material, scale: f64, is_continuous: bool) {
    let states = states(material, scale);
    let Some(worst) = states.iter().map(|state| asymmetry(&state.tangent)).reduce(f64::max) else {
        study.note("Whether a strain energy exists is not known: the law has no tangent in any strained state.");
        return;
    };
    study.fact("asymmetry", worst);
    if worst > ROUND_OFF {
        study.note(format!(
            "The tangent is not symmetric (by up to {} of its magnitude), so no strain energy exists and the \
             J-integral is path-dependent.",
            number(worst, 2)
        ));
    } else if is_continuous {
        let largest_strain = states.iter().map(|state| state.strain.norm()).fold(0.0, f64::max);
        study.note(format!(
            "The tangent is symmetric in all {} states tested, up to a strain of {}, so a strain energy exists there.",
            states.len(),
            number(largest_strain, 2)
        ));
    } else {
        study.note("Whether a strain energy exists is not known, because the stress is not continuous.");
    }
}

/// States along many rays. Each ray stops shortly before the boundary of the law's domain, where the tangent has a
/// large round-off error.
fn states(material: &Material, scale: f64) -> Vec<Response> {
    let minimum = STRAIN_RANGE[0] * scale.min(TYPICAL_STRAIN);
    let maximum = STRAIN_RANGE[1] * scale.max(TYPICAL_STRAIN);
    let sizes = std::iter::successors(Some(minimum), |size| Some(GROWTH * size)).take_while(|size| *size <= maximum);
    let is_usable = |state: &Response| {
        let stiffness = state.tangent.as_flattened().iter().map(|entry| entry.abs()).sum::<f64>();
        stiffness == 0.0 || (1.0 / MAX_STRESS..MAX_STRESS).contains(&stiffness)
    };
    let mut states = Vec::new();
    for direction in directions(material) {
        for size in sizes.clone() {
            match material.at_each(&[size * direction, 1.01 * size * direction])[..] {
                [Some(state), Some(_)] if is_usable(&state) => states.push(state),
                _ => break,
            }
        }
    }
    states
}
