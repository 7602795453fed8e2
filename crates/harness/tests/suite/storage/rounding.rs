//! A quantity that is zero except for round-off error is measured against the scale of the other results of the run.

use crate::support::{Scratch, assert_mentions};

/// A case with self-equilibrated loads, so the reactions of its rollers are zero.
const BALANCED: &str = "\
material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}}
constants: {load: 1, extra: 0}
mesh:
  rectangle: {size: [1, 2], cells: [12, 24], grading: {toward: [0.5, 1], power: 2}}
  cracks: [{from: [1, 1], to: [0.5, 1]}]
  levels: 3
boundary:
  left: {ux: 0}
  bottom: {traction: [extra, -load]}
  top: {traction: [0, load]}
";

/// A case whose crack is parallel to the load, so K and J are zero.
const ALONG_THE_CRACK: &str = "\
material: {law: linear-elastic, parameters: {E: 2e11, nu: 0.3}}
mesh:
  rectangle: {size: [1e-3, 1e-3], cells: [12, 12]}
  cracks: [{from: [0.25e-3, 0.5e-3], to: [0.75e-3, 0.5e-3]}]
  levels: 3
boundary: {left: {ux: 0}, right: {traction: [1e8, 0]}}
";

/// Asserts that the quantities whose names start with one of `zeros` have the trend `settled` in the refinement study,
/// and match a golden file from another solver.
#[track_caller]
fn assert_only_round_off(scratch: &Scratch, zeros: &[&str]) {
    let case = scratch.read("plate.yaml");
    let results = scratch.results("run plate.yaml --golden golden --bless", 0);
    for zero in zeros {
        let bars = results["refinement"].as_array().unwrap().iter();
        let bars: Vec<_> = bars.filter(|bar| bar["quantity"].as_str().unwrap().starts_with(zero)).collect();
        assert!(!bars.is_empty() && bars.iter().all(|bar| bar["trend"] == "settled"), "{zero}: {bars:?}");
    }
    scratch.write("plate.yaml", case + "solver: {method: direct}");
    scratch.run("run plate.yaml --golden golden --no-report", 0);
}

#[test]
fn reactions_under_a_balanced_load() {
    let scratch = Scratch::with(BALANCED);
    assert_only_round_off(&scratch, &["reactions."]);
    scratch.run("run plate.yaml --golden golden --no-report --set load=1.0001", 1);

    // Only the reaction is changed, by 0.01% of the load.
    let golden = scratch.read("golden/plate.snap");
    let line = golden.lines().find(|line| line.contains("reactions.left.x")).unwrap();
    scratch.write("golden/plate.snap", golden.replacen(line, "\"reactions.left.x\": [1e-4],", 1));
    assert_mentions(&scratch.run("run plate.yaml --golden golden --no-report", 1).out, &["reactions.left.x"]);
    scratch.write("golden/plate.snap", golden);
    let results = scratch.results("run plate.yaml --golden golden --set extra=1e-4", 1);
    assert_mentions(&results["checks"][1]["evidence"]["notes"].to_string(), &["reactions.left.x"]);
}

#[test]
fn k_and_j_in_a_uniform_field() {
    assert_only_round_off(&Scratch::with(ALONG_THE_CRACK), &["tips.0.K_II", "tips.0.J"]);
}

/// Hooke's law with a thermal strain.
const HEATED: &str = "\
parameters: {G: {above: 0}, heat: {}}
let: {elastic: eps - heat*I}
stress: 2*G*elastic + G*tr(elastic)*I
outputs: {pressure: -tr(T)/3, swelling: tr(eps)}
";

fn heated(heat: f64, boundary: &str) -> Scratch {
    let scratch = Scratch::with(format!(
        "material: {{law: law.yaml, parameters: {{G: 8e10, heat: {heat}}}, hypothesis: plane-stress}}
mesh: {{rectangle: {{size: [30, 20], cells: [12, 12]}}, levels: 3}}
boundary: {boundary}
"
    ));
    scratch.write("law.yaml", HEATED);
    scratch
}

#[test]
fn stresses_in_a_heated_body_that_expands_freely() {
    let scratch = heated(1e-3, "{left: {ux: 0}, right: {ux: 30*heat}, bottom: {uy: 0}, top: {uy: 20*heat}}");
    assert_only_round_off(&scratch, &["extrema.T", "extrema.sed", "extrema.pressure", "reactions."]);
    scratch.run("run plate.yaml --golden golden --no-report --set heat=1.0001e-3", 1);
}

#[test]
fn every_field_in_a_rigid_motion() {
    let scratch = heated(0.0, "{bottom: {ux: 0.1, uy: 0.002*x}}");
    assert_only_round_off(&scratch, &["extrema.", "reactions."]);
}
