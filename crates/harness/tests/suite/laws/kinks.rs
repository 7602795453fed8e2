//! `check-law` on laws with kinks, jumps and powers, and on laws that are not stable.

use std::f64::consts::E;

use super::{check, checked, fact, failures, notes};
use crate::support::{assert_close, assert_mentions};

const BIMODULAR: &str = "\
parameters: {E: {default: 100}, nu: {default: 0.3}, beta: {default: 2}}
let: {mu: E/(2*(1 + nu)), lambda: E*nu/((1 + nu)*(1 - 2*nu))}
stress: (2*mu*eps + lambda*(tr(eps) + KINK)*I) * exp(-beta*tr(eps))";

#[test]
#[ignore = "slow"]
fn a_kink_at_zero_strain_hides_neither_asymmetry_nor_a_limit_in_any_units() {
    let units = [(100.0, 2.0), (2e11, 3e4), (1e-9, 1e-6)];
    let kinks = ["min(tr(eps), 0)", "min(0, tr(eps))", "(tr(eps) - abs(tr(eps)))/2", "step(-tr(eps))*tr(eps)"];
    for (index, kink) in kinks.into_iter().enumerate() {
        // The first form is tried in all units, and each other form in one.
        for &(young, beta) in if index == 0 { &units[..] } else { &units[index - 1..index] } {
            let results = checked(&BIMODULAR.replace("KINK", kink), &format!(" --set E={young} --set beta={beta}"), 0);
            // In hydrostatic tension T = 3K e exp(-3 β e), with 3K = E/(1 - 2ν).
            assert_close(fact(&results, "hydrostatic_tension.limit_load.strain"), 1.0 / (3.0 * beta), 1e-6);
            assert_close(fact(&results, "hydrostatic_tension.limit_load.stress"), young / (1.2 * beta * E), 1e-9);
            assert_mentions(&notes(&results), &["not symmetric", "no unique modulus"]);
            assert!(results["facts"]["moduli.E"].is_null() && !notes(&results).contains("Small-strain moduli"));
        }
    }
}

#[test]
fn a_law_with_no_single_modulus_is_given_none() {
    for (stress, why) in [
        ("800*dev(eps) + (200*max(tr(eps), 0) + 1000*min(tr(eps), 0))*I", "K from 200 to 1000 and mu about 400"),
        ("800*dev(eps) + (200*max(tr(eps), 0) + 1000*min(0, tr(eps)))*I", "K from 200 to 1000"),
        ("200*norm(eps)^-0.5*eps", "grows without bound"),
        ("200*norm(eps)^-0.8*eps", "grows without bound"),
        ("200*norm(eps)*eps", "vanishes"),
        ("200*norm(eps)^4*eps", "vanishes"),
        ("norm(dev(eps))^-0.5*dev(eps) + 50*tr(eps)*I", "grows without bound"),
    ] {
        let results = checked(&format!("stress: {stress}"), "", 0);
        assert_mentions(&notes(&results), &["no unique modulus", why, "a strain energy exists"]);
        assert_eq!(notes(&results).matches("no limit is reached").count(), 7, "{stress}: {}", notes(&results));
        assert!(results["facts"]["moduli.mu"].is_null());
    }
}

#[test]
fn a_kink_that_leaves_the_moduli_alone_keeps_them() {
    for factor in ["1 + abs(tr(eps))", "1 + sqrt(norm(eps))", "min(1, 1e-3/abs(tr(eps)))"] {
        let results = checked(&format!("stress: ({factor})*eps"), "", 0);
        assert_close(fact(&results, "moduli.mu"), 0.5, 1e-12);
    }
}

#[test]
fn a_nonlinearity_at_a_tiny_strain_hides_nothing_at_ordinary_strains() {
    let results = checked("stress: (eps + 0.1*(sqrt(tr(eps)^2 + 1e-22) - 1e-11)*I)*exp(-tr(eps))", "", 0);
    assert_close(fact(&results, "hydrostatic_tension.limit_load.strain"), 1.0 / 3.0, 1e-6);
    assert_mentions(&notes(&results), &["not symmetric"]);
}

#[test]
fn an_initial_stress_fails_its_own_check_only() {
    let results = checked("let: {e: eps - 0.01*I}\nstress: e*exp(-tr(e))", "", 1);
    assert_eq!(failures(&results), ["stress vanishes at zero strain"]);
    assert_close(fact(&results, "hydrostatic_tension.limit_load.strain"), 0.01 + 1.0 / 3.0, 1e-6);
}

#[test]
fn a_pole_is_found_whether_or_not_the_law_names_it() {
    for law in ["stress: eps/d\npositive: [d]", "stress: eps/d", "stress: eps/d^2", "relation: d*T - eps"] {
        let results = checked(&format!("let: {{d: 1 + 70*tr(eps)}}\n{law}"), "", 0);
        assert_close(fact(&results, "hydrostatic_compression.pole.strain"), -1.0 / 210.0, 1e-6);
    }
    let results = checked("let: {d: 1 - norm(eps)}\nstress: eps*(1 + 1e4*ddot(eps, eps))\npositive: [d]", "", 0);
    assert_close(fact(&results, "shear.edge_of_the_domain.strain"), 0.5f64.sqrt(), 1e-9);
}

#[test]
fn a_jump_in_stress_is_found_and_located() {
    for (law, place) in [
        ("stress: eps + 1e-4*step(tr(eps) - 0.002)*I", "tr(eps) = 0.002,"),
        ("stress: 1e11*eps*(1 - 0.3*step(-tr(eps) - 1e-7))", "tr(eps) = -1e-7,"),
        ("stress: eps*(1 + 1e-4*step(norm(eps) - 2000))", "norm(eps) = 2000 "),
        ("stress: eps*exp(-tr(eps))*(1 + 1e-4*sign(norm(dev(eps)) - 0.4)*step(norm(eps) - 0.1))", "= 0."),
        ("stress: eps + step(tr(eps))*dev(eps)", "tr(eps) = 0,"),
        ("stress: eps + 0.1*tr(eps)*dev(eps)/norm(dev(eps))", "norm(dev(eps)) = 0"),
        ("stress: eps*(2 + atan(1/(tr(eps) - 0.05)))", "tr(eps) = 0.05,"),
        ("stress: eps + 1e-6*sign(tr(eps))*I", "by 1.73e-6 at zero strain"),
        ("stress: eps + 3*eps/norm(eps)", "by 3 at zero strain"),
        ("relation: T*(1 + step(tr(eps) - 0.01)) - eps", "tr(eps) = 0.01,"),
    ] {
        let results = checked(law, "", 1);
        assert_mentions(&check(&results, "stress is continuous"), &["the stress jumps by", place]);
        assert!(failures(&results).contains(&"stress is continuous".to_owned()), "{law}");
        assert!(!notes(&results).contains("no limit is reached") && !notes(&results).contains("so a strain energy"));
    }
    assert_close(fact(&checked("stress: eps + step(tr(eps) - 1)*I", "", 1), "jump.stress"), 3f64.sqrt(), 1e-9);
}

#[test]
fn a_steep_rise_or_a_kink_is_no_jump() {
    for extra in ["1e-3*(1 + tanh((tr(eps) - 0.01)/1e-7))", "step(tr(eps) - 0.01)*(tr(eps) - 0.01)"] {
        let results = checked(&format!("stress: eps + {extra}*I"), "", 0);
        assert_mentions(&check(&results, "stress is continuous"), &["no jump"]);
    }
}

#[test]
fn a_law_that_is_unstable_in_its_stress_free_state_fails_and_says_why() {
    for (law, why) in [
        ("stress: 2*eps - 3*tr(eps)*I", "the bulk modulus -2.33333"),
        ("stress: 2*eps - 2*tr(eps)*I", "the bulk modulus -1.33333"),
        ("stress: 2e9*dev(eps) - tr(eps)*I", "unstable"),
        ("stress: -eps", "the shear modulus is -0.5"),
        ("stress: 5*tr(eps)*I - dev(eps)", "the shear modulus is -0.5"),
        ("relation: eps + T", "unstable"),
        ("stress: 7*tr(eps)*I", "has no stiffness; at zero strain the shear modulus is 0"),
        ("stress: 1e-12*dev(eps)", "the bulk modulus 0"),
        ("stress: dev(eps) + (min(tr(eps), 0) - 0.1*max(tr(eps), 0))*I", "some change of strain is negative"),
        ("stress: dev(eps) + min(tr(eps), 0)*I", "has no stiffness"),
        ("stress: -norm(eps)*eps", "some change of strain is negative"),
    ] {
        let results = checked(law, "", 1);
        assert!(failures(&results).contains(&"stable at rest".to_owned()), "{law}");
        assert_mentions(&check(&results, "stable at rest"), &[why]);
        assert!(!notes(&results).contains("no limit is reached"));
    }
    checked("stress: dev(eps) + 1e6*tr(eps)*I", "", 0);
    // In plane stress this law loses nine digits of the stress to round-off, so its tangent cannot be verified.
    let results = checked("stress: 1e-3*dev(eps) + 1e6*tr(eps)*I", "", 1);
    assert_eq!(failures(&results), ["point tangent: Taylor remainder (plane stress)"]);
}
