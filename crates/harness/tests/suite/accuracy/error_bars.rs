//! Error bars from three levels, on sequences whose observed order of convergence is misleading.

use serde_json::Value;

use super::{EDGE_CRACK, HOOKE};
use crate::support::{Scratch, assert_mentions, number};

/// Asserts that a quantity has an error bar that holds `exact`.
#[track_caller]
fn assert_bar_holds(case: &str, quantity: &str, exact: f64) {
    let results = Scratch::with(case).results("run plate.yaml", 0);
    let is_quantity = |study: &&Value| study["quantity"] == quantity;
    let study = results["refinement"].as_array().unwrap().iter().find(is_quantity).unwrap();
    assert!((number(study, "/values/2") - exact).abs() <= number(study, "/error_bar"), "{study}");
}

#[test]
fn a_graded_mesh_converges_only_as_h_in_the_end() {
    let case = "material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}, hypothesis: anti-plane}
mesh:
  rectangle: {size: [1, 8], cells: [12, 24], grading: {toward: [0.25, 4], power: 3}}
  cracks: [{from: [0, 4], to: [0.25, 4]}]
  order: 2
  levels: 3
boundary: {bottom: {traction: -1}, top: {traction: 1}}";
    assert_bar_holds(case, "tips.0.K_III", (2.0 * (std::f64::consts::PI / 8.0).tan()).sqrt());
}

#[test]
fn errors_that_cancel_do_not_shrink_the_bar() {
    // The observed order is 7.4. The true value is from a far finer mesh.
    let case = "material: {law: thermoelastic, parameters: {E: 1000, nu: 0.3, alpha: 0.001, temperature: theta}}
mesh:
  rectangle: {size: [1, 4], cells: [8, 8], grading: {toward: [0.75, 2], power: 2}, shape: triangle}
  cracks: [{from: [0, 2], to: [0.75, 2]}]
  levels: 3
fields: {theta: {boundary: {bottom: {value: 0}, top: {value: -10}}}}
boundary: {bottom: {uy: 0}, top: {uy: 0}}";
    assert_bar_holds(case, "tips.0.K_I", 10.5710);
}

#[test]
fn a_stress_that_hardly_changes_by_chance_keeps_the_error_of_its_cell() {
    let case = HOOKE.to_owned()
        + "mesh: {rectangle: {size: [1, 2], cells: [4, 8]}, cracks: [{from: [0, 1], to: [0.25, 1]}], levels: 3}
probes: {p: [0.83, 0.62]}
boundary: {bottom: {ux: 0, uy: 0}, top: {ux: 0, uy: 0.01}}";
    assert_bar_holds(&case, "probes.p.T_mean", 2.3696);
}

#[test]
fn the_report_marks_a_value_that_does_not_converge_and_shows_the_spread_of_an_apparent_k() {
    let case = EDGE_CRACK
        .replace("linear-elastic, parameters: {", "density-dependent, parameters: {beta: 5, ")
        .replace("[2, 10]}", "[4, 8]}\n  levels: 3");
    let scratch = Scratch::with(case + "probes: {tip: [0.5, 1]}\nreport: {maps: [], brief: true}");
    assert_mentions(&scratch.run("run plate.yaml --out out --compact", 0).out, &[", spread "]);
    assert_mentions(&scratch.read("out/plate/index.html"), &["(not converging)", "its spread between rings"]);
}
