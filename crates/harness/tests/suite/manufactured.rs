//! Manufactured solutions that are singular, undefined at a point, or inconsistent with the boundary conditions. Their
//! checks must never be skipped silently.

use serde_json::Value;

use crate::intensity::mode_one;
use crate::support::{Scratch, assert_close, assert_mentions, number};

const HOOKE: &str = "material: {law: linear-elastic, parameters: {E: 100, nu: 0.3}}\n";

fn failures(results: &Value) -> String {
    let checks = results["checks"].as_array().unwrap();
    checks
        .iter()
        .filter(|check| check["passed"] == false)
        .map(|check| format!("{} {}", check["name"], check["detail"]))
        .collect()
}

fn square(levels: usize, exact: &str, right: &str) -> Scratch {
    Scratch::with(format!(
        "{HOOKE}mesh: {{rectangle: {{size: [1, 1], cells: [8, 8]}}, levels: {levels}}}\nexact: ['{exact}', 0]\n\
         boundary:\n  \
         right: {right}\n  left: {{traction: exact}}\n  top: {{traction: exact}}\n  bottom: {{traction: exact}}"
    ))
}

#[test]
fn a_field_with_a_limit_but_no_value_at_a_node_is_still_checked() {
    let field = "0.01*(x^2 + y^2)^2*log(x^2 + y^2)";
    let right = square(3, field, "{ux: exact, traction: exact}").results("run plate.yaml", 0);
    assert_close(number(&right, "/convergence/0/l2_order"), 2.0, 0.05);
    for (levels, failing) in [(3, "L2 order"), (1, "H1 error")] {
        let contradicted = square(levels, field, "{ux: 5*y, traction: exact}").results("run plate.yaml", 1);
        assert_mentions(&failures(&contradicted), &[failing]);
    }
}

#[test]
fn an_error_that_cannot_be_measured_fails() {
    // The field is undefined only near the centre of the cell. The error norms have a Gauss point there, but the solver
    // has none.
    let case = "mesh: {rectangle: {size: [1, 1], cells: [1, 1]}}\nsolver: {gauss: 2}\n\
                exact: ['0.01*x + 1e-9*sqrt((x - 0.5)^2 + (y - 0.5)^2 - 0.01)', 0]";
    let results = Scratch::with(format!("{HOOKE}{case}")).results("run plate.yaml", 1);
    assert_mentions(&failures(&results), &["cannot be measured"]);
}

#[test]
fn williams_field_converges_as_fast_as_a_singular_field_can() {
    let [ux, uy] = mode_one();
    let case = format!(
        "{HOOKE}mesh:\n  rectangle: {{size: [2, 2], cells: [8, 8]}}\n  \
         cracks: [{{from: [0, 1], to: [1, 1]}}]\n  levels: 4\n\
         exact: [{ux}, {uy}]\n"
    );
    let sides = ["left", "right", "top", "bottom"].map(|side| format!("{side}: {{ux: exact, uy: exact}}")).join(", ");
    Scratch::with(&case).results("run plate.yaml", 0);
    let free_faces = Scratch::with(format!("{case}boundary: {{{sides}}}")).results("run plate.yaml", 0);
    assert_close(number(&free_faces, "/convergence/0/h1_order"), 0.5, 0.05);
    assert_close(number(&free_faces, "/runs/3/tips/0/K_I"), 1.0, 0.01);

    let wrong = sides.replacen("uy: exact", "traction: [0, 0]", 1);
    assert_mentions(
        &failures(&Scratch::with(format!("{case}boundary: {{{wrong}}}")).results("run plate.yaml", 1)),
        &["order"],
    );
}
