//! Whether a strain energy exists. It does if the stress is continuous and A : C B = B : C A for all A and B.

use tipfield_laws::{Material, Response, asymmetry};
use tipfield_results::text::number;

use super::Study;
use super::directions::directions;
use crate::checks::tangent::{LARGEST_STRESS, ORDINARY_STRAIN};

/// An asymmetry below this share of the tangent is rounding.
const ROUNDING: f64 = 1e-10;
/// Strains run from this share of the law's scale, or of an ordinary strain, to this multiple of it.
const RANGE: [f64; 2] = [1e-3, 1e4];
const GROWTH: f64 = 1.5;

pub(super) fn study(study: &mut Study, material: &Material, scale: f64, is_continuous: bool) {
    let states = states(material, scale);
    let Some(worst) = states.iter().map(|state| asymmetry(&state.tangent)).reduce(f64::max) else {
        study.note("Whether a strain energy exists is not known: the law has a tangent in no strained state.");
        return;
    };
    study.fact("asymmetry", worst);
    if worst > ROUNDING {
        study.note(format!(
            "The tangent is not symmetric (by up to {} of its size), so no strain energy exists and J depends on the \
             path.",
            number(worst, 2)
        ));
    } else if is_continuous {
        let reach = states.iter().map(|state| state.strain.norm()).fold(0.0, f64::max);
        study.note(format!(
            "The tangent is symmetric in all {} states tried, up to a strain of {}, so a strain energy exists there.",
            states.len(),
            number(reach, 2)
        ));
    } else {
        study.note("Whether a strain energy exists is not known, since the stress is not continuous.");
    }
}

/// States along many rays, each as far as the law holds with room to spare. Beside its edge, rounding spoils a tangent.
fn states(material: &Material, scale: f64) -> Vec<Response> {
    let least = RANGE[0] * scale.min(ORDINARY_STRAIN);
    let greatest = RANGE[1] * scale.max(ORDINARY_STRAIN);
    let sizes = std::iter::successors(Some(least), |size| Some(GROWTH * size)).take_while(|size| *size <= greatest);
    let is_usable = |state: &Response| {
        let stiffness = state.tangent.as_flattened().iter().map(|entry| entry.abs()).sum::<f64>();
        stiffness == 0.0 || (1.0 / LARGEST_STRESS..LARGEST_STRESS).contains(&stiffness)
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
