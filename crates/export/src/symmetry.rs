//! Tests whether a law's tangent is symmetric. An export does not know the parameters, so several sets are sampled.

use tipfield_formula::{LawDefinition, Parameter};
use tipfield_laws::{Hypothesis, Law, Tensor, asymmetry};

/// A relative asymmetry below this value is rounding error, or is too small to slow Newton's method.
const NEGLIGIBLE: f64 = 1e-8;
const PARAMETER_SETS: usize = 12;
const DIRECTIONS: usize = 8;
/// The powers of ten over which the strain magnitude is sampled. They cover a law in any units.
const DECADES: std::ops::RangeInclusive<i32> = -12..=1;

#[derive(Debug, PartialEq)]
pub(crate) enum Symmetry {
    Symmetric,
    /// The tangent is not symmetric. It becomes symmetric if any one of the parameters in `unless_zero` is zero.
    Unsymmetric {
        unless_zero: Vec<String>,
    },
    /// None of the sampled states was in the law's domain.
    Unknown,
}

impl Symmetry {
    pub fn of(law: &Law) -> Self {
        let definition = law.definition();
        let sets = parameter_sets(definition);
        match is_symmetric(law, &sets) {
            None => return Self::Unknown,
            Some(true) => return Self::Symmetric,
            Some(false) => {}
        }
        let mut unless_zero = Vec::new();
        for (index, parameter) in definition.parameters.iter().enumerate() {
            let mut sets = sets.clone();
            for set in &mut sets {
                set[index] = 0.0;
            }
            if parameter.check(0.0).is_ok() && is_symmetric(law, &sets) == Some(true) {
                unless_zero.push(parameter.name.clone());
            }
        }
        Self::Unsymmetric { unless_zero }
    }

    /// Describes the symmetry in a sentence. `solver` names what the other code needs for an unsymmetric tangent.
    pub fn in_words(&self, solver: &str) -> String {
        match self {
            Self::Symmetric => {
                "The tangent is symmetric in every state that was sampled, so a symmetric solver can be used."
                    .to_owned()
            }
            Self::Unsymmetric { unless_zero } if unless_zero.is_empty() => {
                format!("The tangent is not symmetric in general: use {solver}.")
            }
            Self::Unsymmetric { unless_zero } => {
                format!("The tangent is not symmetric unless {} = 0: use {solver}.", unless_zero.join(" = 0 or "))
            }
            Self::Unknown => format!("Whether the tangent is symmetric is not known: use {solver}."),
        }
    }
}

fn is_symmetric(law: &Law, parameter_sets: &[Vec<f64>]) -> Option<bool> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut worst: Option<f64> = None;
    for material in parameter_sets.iter().filter_map(|set| law.material_from(set, Hypothesis::Solid).ok()) {
        for _ in 0..DIRECTIONS {
            let direction = Tensor::from_components([(); 6].map(|()| 2.0 * random.f64() - 1.0));
            // Near the boundary of the law's domain the tangent has large rounding errors, so a state is used only if a
            // slightly larger strain is in the domain too.
            for magnitude in DECADES.map(|decade| 10f64.powi(decade)) {
                let [Some(state), Some(_)] =
                    material.at_each(&[magnitude * direction, 1.1 * magnitude * direction])[..]
                else {
                    break;
                };
                worst = Some(asymmetry(&state.tangent).max(worst.unwrap_or(0.0)));
            }
        }
    }
    worst.map(|worst| worst <= NEGLIGIBLE)
}

/// Random sets of parameters near the values in the law file. They avoid special values such as zero.
fn parameter_sets(law: &LawDefinition) -> Vec<Vec<f64>> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut sets = Vec::new();
    for _ in 0..PARAMETER_SETS {
        let mut set = Vec::new();
        for (index, parameter) in law.parameters.iter().enumerate() {
            let stated = law.points.iter().map(|point| point.parameters[index]);
            let mut mentioned = parameter.example.into_iter().chain(parameter.default).chain(stated);
            let typical = mentioned.find(|value| *value != 0.0).unwrap_or(1.0);
            set.push(sample_near(typical, parameter, random.f64()));
        }
        sets.push(set);
    }
    sets
}

/// A value in the parameter's range, near `typical` if possible. `fraction` is from 0 to 1.
fn sample_near(typical: f64, parameter: &Parameter, fraction: f64) -> f64 {
    let value = typical * (0.7 + 0.6 * fraction);
    match (parameter.lower(), parameter.upper()) {
        _ if parameter.check(value).is_ok() => value,
        (Some(lower), Some(upper)) => lower.value + (0.1 + 0.8 * fraction) * (upper.value - lower.value),
        (Some(lower), None) => lower.value + (1.0 + lower.value.abs()) * fraction,
        (None, Some(upper)) => upper.value - (1.0 + upper.value.abs()) * fraction,
        (None, None) => typical,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unless(names: &[&str]) -> Symmetry {
        Symmetry::Unsymmetric { unless_zero: names.iter().map(|name| (*name).to_owned()).collect() }
    }

    #[test]
    fn laws_with_a_strain_energy_are_distinguished_from_those_without() {
        let of = |name| Symmetry::of(&Law::shipped(name).unwrap());
        for name in ["linear-elastic", "ramberg-osgood", "strain-limiting-energy", "bimodular"] {
            assert_eq!(of(name), Symmetry::Symmetric, "{name}");
        }
        for name in ["density-dependent", "transversely-isotropic", "thermoelastic", "poroelastic"] {
            assert_eq!(of(name), unless(&["beta"]), "{name}");
        }
        assert_eq!(of("three-parameter"), unless(&[]));
        assert_eq!(of("strain-limiting"), unless(&["nu", "b"]));
    }

    #[test]
    fn a_default_of_zero_hides_nothing_and_a_law_that_never_holds_is_unknown() {
        let of = |text| Symmetry::of(&Law::parse("law.yaml", text).unwrap());
        assert_eq!(of("parameters: {c: {default: 0}}\nstress: eps*exp(c*tr(eps))"), unless(&["c"]));
        assert_eq!(of("parameters: {c: }\nlet: {d: c - 50}\nstress: c*eps\npositive: [d]"), Symmetry::Unknown);
    }
}
