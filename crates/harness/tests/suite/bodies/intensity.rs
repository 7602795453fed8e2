//! The stress intensity factor K and the J-integral with graded materials, initial stress and axisymmetry.

use std::f64::consts::{PI, TAU};

use serde_json::Value;

use crate::support::{assert_close, assert_mentions, number, solved};

/// A plate between grips, with an edge crack to x = `tip`.
fn gripped(material: &str, tip: f64) -> String {
    format!(
        "material: {material}
mesh:
  rectangle: {{size: [1, 1], cells: [24, 24], grading: {{toward: [{tip}, 0.5], power: 3}}}}
  cracks: [{{from: [1, 0.5], to: [{tip}, 0.5]}}]
  order: 2
boundary: {{bottom: {{uy: 0}}, top: {{uy: 0.001}}}}
"
    )
}

fn tip(case: &str) -> Value {
    solved(case, "")["tips"][0].take()
}

/// Asserts that K is the same on all integration domains, and agrees with K from J and from the crack opening. Those
/// two estimates have no term in common with the interaction integral.
#[track_caller]
fn assert_consistent(tip: &Value) {
    let magnitude = number(tip, "/K_I").hypot(number(tip, "/K_II"));
    assert!(number(tip, "/spread/K_I").max(number(tip, "/spread/K_II")) < 1e-3 * magnitude, "{}", tip["rings"]);
    assert_close(number(tip, "/K_from_J"), magnitude, 3e-3);
    assert!((number(tip, "/K_from_opening/0") - number(tip, "/K_I")).abs() < 0.02 * magnitude);
    assert!((number(tip, "/K_from_opening/1") - number(tip, "/K_II")).abs() < 0.02 * magnitude);
}

#[test]
#[ignore = "slow"]
fn j_is_the_energy_that_a_longer_crack_releases() {
    const STEP: f64 = 0.005;
    for (material, front_length) in [
        ("{law: linear-elastic, parameters: {E: 1000*exp(2*x + y), nu: 0.1 + 0.3*x}}", 1.0),
        ("{law: linear-elastic, parameters: {E: 1000, nu: 0.3}, hypothesis: axisymmetric}", TAU * 0.5),
        ("{law: linear-elastic, parameters: {E: 1000*(2 - x), nu: 0.45}, hypothesis: axisymmetric}", TAU * 0.5),
        (
            "{law: transversely-isotropic, parameters: {E1: 4000, E2: 1000, nu12: 0.3, nu23: 0.3, G12: 600, \
             angle: 2*x}}",
            1.0,
        ),
    ] {
        let energy = |at: f64| 0.0005 * number(&solved(&gripped(material, at), ""), "/reactions/top/1");
        let found = tip(&gripped(material, 0.5));
        assert_close(
            front_length * number(&found, "/J"),
            (energy(0.5 + STEP) - energy(0.5 - STEP)) / (2.0 * STEP),
            2e-3,
        );
        assert_consistent(&found);
    }
}

#[test]
fn a_varying_initial_stress_is_included_in_the_integrals() {
    let fields = "fields: {theta: {boundary: {top: {value: -100}, bottom: {value: 0}, left: {flux: -50*y}}}}";
    for hypothesis in ["plane-strain", "plane-stress", "axisymmetric"] {
        let material = format!(
            "{{law: thermoelastic, parameters: {{E: 1000, nu: 0.3, alpha: 1e-5, temperature: theta + 80*x^2}}, \
             hypothesis: {hypothesis}}}"
        );
        assert_consistent(&tip(&(gripped(&material, 0.5) + fields)));
    }
}

#[test]
fn an_initial_stress_is_equivalent_to_a_crack_face_traction() {
    // With all sides constrained, a pore pressure p gives the total stress −0.75 p, but the crack faces are
    // traction-free.
    let constrained = |case: String| case.replace("top: {uy: 0.001}", "top: {uy: 0}, left: {ux: 0}, right: {ux: 0}");
    let wet = constrained(gripped("{law: poroelastic, parameters: {E: 1500, nu: 0.25, K_s: 4000, p: -4}}", 0.5));
    let dry = constrained(gripped("{law: linear-elastic, parameters: {E: 1500, nu: 0.25}}", 0.5));
    let pressed = dry.replace("0.5]}]", "0.5], name: crack}]").replace("left:", "crack: {pressure: 3}, left:");
    assert_close(number(&tip(&wet), "/K_I"), number(&tip(&pressed), "/K_I"), 1e-3);
}

#[test]
fn k_iii_of_a_half_model_is_right_with_face_loads_grading_and_body_force() {
    let strip = |material: &str, rest: &str| {
        format!(
            "material: {{law: linear-elastic, parameters: {{{material}}}, hypothesis: anti-plane}}\nmesh:\n  order: 2\n\
             {rest}"
        )
    };
    let half = "  rectangle: {size: [1, 3], cells: [20, 16], grading: {toward: [0.5, 0], power: 3}}
  cracks: [{from: [0, 0], to: [0.5, 0], name: face}]
boundary: {bottom: {uz: 0}, top: {traction: 1}}";
    let exact = (2.0 * (PI / 4.0).tan()).sqrt();
    assert_close(number(&tip(&strip("E: 5, nu: 0.2", half)), "/K_III"), exact, 1e-3);
    assert_close(number(&tip(&strip("E: 5, nu: 0.2", &half.replace("top: {", "face: {"))), "/K_III"), exact, 1e-3);

    let graded = tip(&strip("E: exp(3*x), nu: 0.2", &(half.to_owned() + "\nbody_force: -y/9")));
    assert!(number(&graded, "/spread/K_III") < 1e-3 && graded["K_I"].is_null());
    assert_close(number(&graded, "/K_from_J"), number(&graded, "/K_III"), 1e-3);
    assert_close(number(&graded, "/K_III_from_opening"), number(&graded, "/K_III"), 0.01);
}

#[test]
fn integration_domains_exclude_an_interface_however_it_is_defined() {
    let by_region = tip(&gripped(
        "{law: linear-elastic, parameters: {E: 1000, nu: 0.3}, \
         regions: {a: {over: 0.2107 - x, parameters: {E: 9000}}}}",
        0.5,
    ));
    let by_formula =
        tip(&gripped("{law: linear-elastic, parameters: {E: 1000 + 8000*step(0.21064815 - x), nu: 0.3}}", 0.5));
    for found in [&by_region, &by_formula] {
        assert_consistent(found);
        assert!(number(found, "/rings/3/radius") < 0.29);
    }
    assert_close(number(&by_formula, "/K_I"), number(&by_region, "/K_I"), 1e-6);
}

#[test]
fn a_tip_on_a_graded_or_a_crossing_interface_gets_j_alone() {
    for (parameters, reason) in [
        ("E: 1000, nu: 0.3}, regions: {a: {over: y - 0.5, parameters: {E: 9000 + x}}", "two uniform isotropic"),
        ("E: 1000 + 8000*step(y - 0.5), nu: 0.3", "lies on a material interface"),
        ("E: 1000, nu: 0.3}, regions: {a: {over: 0.5 - x, parameters: {E: 9000}}", "depends on the ring"),
        ("E: 1000 + 8000*step(x + y - 1), nu: 0.3", "depends on the ring"),
    ] {
        let found = tip(&gripped(&format!("{{law: linear-elastic, parameters: {{{parameters}}}}}"), 0.5));
        assert!(found["K_I"].is_null() && number(&found, "/J") > 0.0, "{parameters}");
        assert_mentions(found["withheld"].as_str().unwrap(), &[reason]);
    }
}

#[test]
fn integration_domains_exclude_a_point_force() {
    let case = gripped("{law: linear-elastic, parameters: {E: 1000, nu: 0.3}}", 0.5)
        .replace("  order", "  sides: {pin: {at: [0.3518519, 0.5]}}\n  order")
        .replace("bottom: {uy: 0}", "bottom: {uy: 0}, pin: {force: [0, 0.3]}");
    let found = tip(&case);
    assert_consistent(&found);
    assert!(number(&found, "/rings/3/radius") < 0.148);
}
