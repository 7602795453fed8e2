//! Correct laws whose formulas lose digits by cancellation, or have an infinite intermediate value.

use tipfield_laws::{Hypothesis, Law, Tensor};

use super::{check, checked, fact};
use crate::support::{Scratch, assert_close, assert_mentions};

const CANCELLING: &str = "\
parameters: {al: {default: 0.01}, be: {default: 1e-9}, ga: {default: 1e-9}, io: {default: 1e-14}}
relation: eps - al*((1 - 1/(1 + be*tr(T)))*I + ga/sqrt(1 + io*ddot(T, T))*T)";

const PLATE: &str = "\
material: {law: law.yaml, hypothesis: plane-stress}
mesh: {rectangle: {size: [1, 1], cells: [6, 6]}}
boundary: {bottom: {uy: 0}, left: {ux: 0}, top: {traction: [0, LOAD]}}
probes: {corner: [1, 1]}
checks: [tangent]
report: {maps: []}
";

#[test]
fn a_law_that_cancels_passes_and_has_its_limiting_strain() {
    let results = checked(CANCELLING, "", 0);
    // Shear strain tends to al ga / √(2 io).
    assert_close(fact(&results, "shear.pole.strain"), 1e-11 / 2e-14f64.sqrt(), 1e-6);
}

#[test]
#[ignore = "slow"]
fn a_law_that_cancels_passes_with_other_parameters_and_in_other_forms() {
    checked(CANCELLING, " --set be=1e-12 --set ga=1e-12", 0);
    checked(CANCELLING, " --set io=0", 0);
    checked("stress: eps + 1e4*(1 - 1/(1 + 1e-4*tr(eps)))*I", "", 0);
    checked("relation: eps - T/1e3 - (exp(tr(T)/1e4) - 1)*I - (sqrt(1 + norm(T)/1e5) - 1)*T", "", 0);
}

#[test]
#[ignore = "slow"]
fn a_law_that_cancels_solves_a_case_and_passes_its_tangent_checks() {
    let scratch = Scratch::new();
    scratch.write("law.yaml", CANCELLING);
    for load in [3e4, 3e6] {
        scratch.write("plate.yaml", PLATE.replace("LOAD", &load.to_string()));
        let strain = 0.01 * (1e-9 * load / (1.0 + 1e-9 * load) + 1e-9 * load / f64::sqrt(1.0 + 1e-14 * load * load));
        let results = scratch.results("run plate.yaml", 0);
        assert_close(results["runs"][0]["probes"]["corner"]["uy"].as_f64().unwrap(), strain, 1e-7);
    }
}

#[test]
fn newtons_order_is_measured_on_a_body_that_does_not_move() {
    let scratch = Scratch::with(PLATE.replace("LOAD", "0"));
    scratch.write("law.yaml", "stress: eps*exp(-50*tr(eps))");
    assert_mentions(&check(&scratch.results("run plate.yaml", 0), "Newton order"), &["the order is "]);
}

#[test]
fn with_no_solution_the_checks_that_need_one_fail_and_say_so() {
    let scratch = Scratch::with(PLATE.replace("LOAD", "2"));
    scratch.write("law.yaml", "stress: eps/sqrt(1 + ddot(eps, eps))");
    let results = scratch.results("run plate.yaml", 1);
    for name in ["assembled tangent: differences", "assembled tangent: Taylor remainder", "Newton order"] {
        assert_mentions(&check(&results, name), &["cannot be computed: the run has no solution"]);
    }
}

#[test]
fn the_minimum_of_one_and_infinity_is_one_with_zero_derivative() {
    let law = Law::parse("law.yaml", "stress: min(1, 1e-3/abs(tr(eps)))*eps").unwrap();
    let state = law.material(&[], Hypothesis::PlaneStrain).unwrap().at(Tensor::new(0.5, -0.5, 0.0, 0.25)).unwrap();
    assert_eq!(state.stress, state.strain);
    assert_eq!(state.tangent, std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j && i < 4))));
}
