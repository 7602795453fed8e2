//! Anisotropy, regions, scalar fields, anti-plane shear, axisymmetry and special boundary conditions.

mod fields;
mod intensity;
mod laws;
mod regions;
mod supports;

use serde_json::json;

use crate::support::{
    Scratch, assert_agrees, assert_close, assert_mentions, benchmark, independently_solved, number, project, refused,
    solved,
};

const REFERENCE_PROBLEMS: [&str; 5] = ["graded", "fibres", "heated", "anti-plane", "axisymmetric"];

#[test]
fn each_kind_of_body_agrees_with_an_independent_code() {
    for name in REFERENCE_PROBLEMS {
        assert_agrees(&independently_solved(name));
    }
}

#[test]
fn each_kind_of_body_matches_its_golden_snapshot() {
    for name in REFERENCE_PROBLEMS {
        let problem = independently_solved(name);
        let scratch = Scratch::new();
        scratch.write(&format!("{name}.yaml"), problem["case"].to_string());
        scratch.write("law.yaml", problem["law"].to_string());
        scratch.write(
            &format!("golden/{name}.snap"),
            std::fs::read(project(&format!("golden/bodies/{name}.snap"))).unwrap(),
        );
        let results = scratch.results(&format!("run {name}.yaml --golden golden"), 0);
        assert!(results["checks"].as_array().unwrap().iter().any(|check| check["kind"] == "golden"), "{name}");
    }
}

#[test]
#[ignore = "slow"]
fn multigrid_needs_few_iterations_per_newton_step() {
    let mut cases = Vec::new();
    for name in REFERENCE_PROBLEMS {
        let mut problem = independently_solved(name);
        problem["case"]["mesh"]["rectangle"]["cells"] = json!([96, 96]);
        cases.push((name, problem["case"].to_string(), problem["law"].to_string()));
    }
    for name in ["sector-on-rollers", "rigid-inclusion", "elastic-inclusion", "brazilian-disc"] {
        cases.push((name, benchmark(name), String::new()));
    }
    for (name, case, law) in cases {
        let scratch = Scratch::with(case);
        scratch.write("law.yaml", law);
        let results = scratch.results("run plate.yaml", 0);
        let timing = &results["runs"].as_array().unwrap().last().unwrap()["timing"];
        assert_eq!(timing["linear_solver"], "multigrid", "{name}");
        assert!(number(timing, "/krylov_steps") <= 12.0 * number(timing, "/newton_steps"), "{name}: {timing}");
    }
}

#[test]
#[ignore = "slow"]
fn each_kind_of_body_has_a_report_and_runs_again_from_its_stored_case() {
    for name in REFERENCE_PROBLEMS {
        let mut problem = independently_solved(name);
        problem["case"]["mesh"]["rectangle"]["cells"] = json!([8, 8]);
        problem["case"]["lines"] = json!({"ahead": {"from": [0, 0.5], "to": [0.5, 0.5]}});
        let scratch = Scratch::with(problem["case"].to_string());
        scratch.write("law.yaml", problem["law"].to_string());
        scratch.run("run plate.yaml --out with-maps --compact", 0);
        // Rasterising the maps would take most of the time, and does not depend on the kind of body.
        problem["case"]["report"] = json!({"maps": []});
        scratch.write("plate.yaml", problem["case"].to_string());
        scratch.run("run plate.yaml --out first --vtu", 0);
        let first = scratch.json("first/plate/results.json");
        scratch.write("first/plate/again.yaml", first["plan"]["as_solved"].as_str().unwrap());
        let again = scratch.results("run first/plate/again.yaml", 0);
        assert_eq!(again["runs"][0]["extrema"], first["runs"][0]["extrema"], "{name}");
    }
}

#[test]
fn a_nearly_incompressible_tube_does_not_lock_in_the_mixed_formulation() {
    // In Lamé's tube of radii 1 and 2, with μ = 1 and no axial strain, the inner radius grows by 2p/3 as ν approaches
    // 1/2.
    let tube = "material:
  law: linear-elastic
  parameters: {E: 2.99998, nu: 0.49999}
  hypothesis: axisymmetric
  regions: {bore: {over: 1 - x, parameters: {E: 1e-6, nu: 0}}}
mesh: {rectangle: {size: [2, 1], cells: [32, 2]}, sides: {wall: {from: [1, 0], to: [1, 1]}}}
boundary: {bottom: {uy: 0}, top: {uy: 0}, wall: {traction: [0.003, 0]}}
solver: {formulation: mixed}
probes: {p: [1, 0]}";
    assert_close(number(&solved(tube, ""), "/probes/p/ux"), 0.002, 1e-3);
    assert!(number(&solved(&tube.replace("mixed", "displacement"), ""), "/probes/p/ux") < 0.001);
}

#[test]
fn what_a_hypothesis_cannot_have_is_refused_by_name() {
    let tearing = benchmark("tearing-strip");
    for (case, cause) in [
        (tearing.replace("traction: 1", "traction: [0, 1]"), "component along z"),
        (tearing.replace("traction: 1", "ux: 0"), "uz"),
        (tearing.replace("traction: 1", "traction: 2"), "translation in z"),
        (tearing.clone() + "solver: {formulation: mixed}", "no mixed formulation"),
        (tearing + "polar: [0, 0]", "anti-plane"),
        (benchmark("penny-crack").replace("top: {", "left: {ux: 1}\n  top: {"), "the axis sets ux = 0"),
        (benchmark("penny-crack").replace("bottom: {uy: 0}", "bottom: {ux: 0}"), "translation in y"),
        (
            benchmark("slanted-crack")
                .replace("law: linear-elastic", "law: linear-elastic\n  hypothesis: axisymmetric"),
            "across the axis",
        ),
    ] {
        assert_mentions(&refused(&case), &[cause]);
    }
}
