//! Three-dimensional solids.

mod files;
mod friction;
mod fronts;
mod mistakes;
mod walls;

use serde_json::{Value, json};

use crate::support::{Scratch, assert_agrees, assert_close, independently_solved, number, project, runs, solved};

/// The problems whose values come from an independent code.
const REFERENCE_PROBLEMS: [&str; 2] = ["solid-through", "solid-corner"];

/// A small slab with a crack through it. Tests make their variants by replacing parts of it.
const SLAB: &str = "\
material: {law: density-dependent, parameters: {E: 1e8, nu: 0.15, beta: 50}}
mesh:
  box: {size: [1, 1, 0.5], cells: [4, 4, 2]}
  cracks: [{from: [1, 0.5, 0], to: [0.5, 0.5, 0.5]}]
boundary:
  bottom: {ux: 0, uy: 0, uz: 0}
  top: {traction: [2e3, 1e4, 1e3]}
";

/// The points of a run's first front.
fn front(run: &Value) -> &[Value] {
    run["fronts"][0]["points"].as_array().unwrap()
}

#[test]
fn each_solid_agrees_with_an_independent_code() {
    for name in REFERENCE_PROBLEMS {
        assert_agrees(&independently_solved(name));
    }
}

#[test]
fn a_corner_crack_keeps_its_golden_snapshot() {
    let scratch = Scratch::new();
    scratch.write("solid-corner.yaml", independently_solved("solid-corner")["case"].to_string());
    scratch.write("golden/solid-corner.snap", std::fs::read(project("golden/bodies/solid-corner.snap")).unwrap());
    let results = scratch.results("run solid-corner.yaml --golden golden", 0);
    assert!(results["checks"].as_array().unwrap().iter().any(|check| check["kind"] == "golden"));
    scratch.run("run solid-corner.yaml --golden golden --no-report --set nu=0.1501", 1);
}

#[test]
fn the_six_rigid_body_modes_of_a_free_body_are_removed() {
    let case = "material: {law: linear-elastic, parameters: {E: 100, nu: 0.25}}
mesh: {box: {size: [2, 1, 1], cells: [3, 2, 2]}}
boundary: {left: {traction: [-1, 0, 0]}, right: {traction: [1, 0, 0]}}
probes: {corner: [2, 1, 1]}";
    let run = solved(case, "");
    // The bar stretches about its centre.
    for (component, value) in [("ux", 0.01), ("uy", -0.00125), ("uz", -0.00125)] {
        assert_close(number(&run, &format!("/probes/corner/{component}")), value, 1e-7);
    }
    let output = Scratch::with(case).run("run plate.yaml --no-report", 0);
    let output = output.out + &output.err;
    assert_eq!(
        (output.matches("translation in").count(), output.matches("rotation about").count()),
        (3, 3),
        "{output}"
    );
}

#[test]
fn reactions_balance_the_loads_on_points_curves_and_patches() {
    let sides = "  sides:
    point: {at: [0, 1, 0]}
    curve: {from: [1, 1, 0], to: [1, 1, 0.5]}
    patch: {from: [0, 1, 0], to: [0.5, 1, 0.25]}
boundary:";
    let loads = "point: {force: [1, 2, 3]}\n  curve: {force: [0, 100, 0]}\n  patch: {pressure: 1000}";
    let case = SLAB.replace("boundary:", sides).replace("top: {traction: [2e3, 1e4, 1e3]}", loads);
    let run = solved(&(case + "body_force: [0, 0, 16*z]"), "");
    for (axis, force) in [-1.0, 1000.0 * 0.125 - 102.0, -3.0 - 2.0].into_iter().enumerate() {
        assert_close(number(&run, &format!("/reactions/bottom/{axis}")), force, 1e-6);
    }
}

#[test]
fn a_closed_crack_transmits_a_uniform_compression() {
    let case = "material: {law: linear-elastic, parameters: {E: 100, nu: 0.25}}
mesh:
  box: {size: [1, 1, 1], cells: [4, 4, 4], shape: SHAPE}
  cracks: [{from: [0.25, 0.5, 0.25], to: [0.75, 0.5, 0.75]}]
  order: ORDER
contact: {friction: 0}
boundary: {bottom: {uy: 0}, top: {traction: [0, -1, 0]}}";
    for (shape, order) in [("hexahedron", "1"), ("hexahedron", "2"), ("tetrahedron", "1"), ("tetrahedron", "2")] {
        let case = case.replace("SHAPE", shape).replace("ORDER", order);
        let closed = solved(&case, "");
        for end in ["min", "max"] {
            assert_close(number(&closed, &format!("/extrema/T22/{end}")), -1.0, 1e-6);
        }
        // In tension, the crack opens as it does without contact.
        let pulled = case.replace("[0, -1, 0]", "[0, 1, 0]");
        let [with, without] =
            [pulled.clone(), pulled.replace("contact: {friction: 0}", "")].map(|case| solved(&case, ""));
        assert_close(number(&with, "/extrema/T22/max"), number(&without, "/extrema/T22/max"), 1e-6);
    }
}

#[test]
#[ignore = "slow"]
fn multigrid_needs_few_iterations_per_newton_step() {
    let linear = SLAB.replace("beta: 50", "beta: 0");
    let meshed = |mesh: &str| linear.replace("cells: [4, 4, 2]}", mesh);
    let stiff = "beta: 0}, regions: {stiff: {over: y - 0.7, parameters: {E: 1e11}}}";
    for (case, max_steps) in [
        (meshed("cells: [20, 20, 10]}"), 8.0),
        (meshed("cells: [14, 14, 7], shape: tetrahedron}"), 16.0),
        (meshed("cells: [8, 8, 4]}\n  order: 2"), 12.0),
        (meshed("cells: [8, 8, 4], shape: tetrahedron}\n  order: 2"), 12.0),
        (meshed("cells: [20, 20, 6], grading: {toward: [0.5, 0.5, 0], power: [2, 2, 1]}}"), 16.0),
        (meshed("cells: [20, 20, 10]}").replace("beta: 0}", stiff), 16.0),
    ] {
        let timing = &solved(&case, "")["timing"];
        assert_eq!(timing["linear_solver"], "multigrid", "{case}{timing}");
        assert!(number(timing, "/krylov_steps") <= max_steps * number(timing, "/newton_steps"), "{case}{timing}");
    }
}

/// The number of Krylov iterations for an uncracked solid. With any distortion, the solver treats the mesh as
/// unstructured, like a mesh from a file.
fn krylov_steps(material: &str, block: &str, reason: &str) -> f64 {
    let case = format!(
        "material: {{law: linear-elastic, parameters: {{E: 1e8, nu: 0.15}}, {material}}}
mesh: {{box: {{size: [1, 1, 1], {block}}}}}
boundary: {{bottom: {{ux: 0, uy: 0, uz: 0}}, top: {{traction: [1e4, 1e4, 0]}}}}"
    );
    let timing = &solved(&case, "")["timing"];
    assert!(timing["linear_solver_reason"].as_str().unwrap().starts_with(reason), "{case}\n{timing}");
    number(timing, "/krylov_steps")
}

#[test]
#[ignore = "slow"]
fn algebraic_multigrid_handles_graded_and_stretched_cells_and_stiff_grains() {
    let grains =
        |modulus| format!("regions: {{g: {{over: sin(9*x)*sin(9*y)*sin(9*z) - 0.2, parameters: {{E: {modulus}}}}}}}");
    for shape in ["hexahedron", "tetrahedron"] {
        for (material, cells) in [
            (String::new(), "[13, 13, 13], grading: {toward: [0.5, 0.5, 0.5], power: 3}"),
            (String::new(), "[4, 90, 4]"),
            (String::new(), "[2, 28, 28]"),
            (grains("1e11"), "[13, 13, 13]"),
            (grains("1e5"), "[13, 13, 13]"),
        ] {
            let steps =
                krylov_steps(&material, &format!("shape: {shape}, distortion: 0.1, cells: {cells}"), "algebraic");
            assert!(steps <= 32.0, "{steps} for {shape}, {cells} {material}");
        }
    }
}

#[test]
#[ignore = "slow"]
fn multigrid_handles_thin_cells_on_the_border_between_two_chunks_of_rows() {
    let graded = "cells: [16, 16, 44], grading: {toward: [0.5, 0.5, 0.5], power: [1, 1, 3]}";
    assert!(krylov_steps("", graded, "geometric") <= 64.0);
    assert!(krylov_steps("", &format!("{graded}, distortion: 1e-6"), "algebraic") <= 64.0);
}

#[test]
fn the_error_bar_of_a_probe_holds_the_closed_form() {
    // A graded bar under a unit stress extends by ∫ dz/E.
    let case = "material: {law: linear-elastic, parameters: {E: 100*exp(z), nu: 0}}
mesh: {box: {size: [1, 1, 1], cells: [1, 1, 2]}, levels: 3}
boundary: {back: {ux: 0, uy: 0, uz: 0}, front: {traction: [0, 0, 1]}}
probes: {end: [0, 0, 1]}";
    let results = Scratch::with(case).results("run plate.yaml", 0);
    let study = results["refinement"].as_array().unwrap().iter().find(|study| study["quantity"] == "probes.end.uz");
    let study = study.unwrap();
    let exact = (1.0 - (-1.0f64).exp()) / 100.0;
    assert!((number(study, "/values/2") - exact).abs() < number(study, "/error_bar"), "{study}");
    assert_close(number(study, "/extrapolated"), exact, 1e-4);
}

#[test]
fn shards_and_a_second_run_give_what_one_run_does() {
    let scratch = Scratch::with(SLAB.to_owned() + "sweep: {beta: [-50, 0, 50]}\nreport: {maps: [], brief: true}");
    let whole = scratch.results("run plate.yaml", 0);
    scratch.run("run plate.yaml --shard 1/2 --out out", 0);
    scratch.run("run plate.yaml --shard 2/2 --out out", 0);
    scratch.run("run plate.yaml --resume --out out", 0);
    let merged = scratch.json("out/plate/results.json");
    assert_eq!(runs(&merged)[2]["fronts"], runs(&whole)[2]["fronts"]);
    scratch.write("again.yaml", merged["plan"]["as_solved"].as_str().unwrap());
    assert_eq!(runs(&scratch.results("run again.yaml", 0))[2]["extrema"], runs(&whole)[2]["extrema"]);
}

#[test]
fn the_report_has_the_specimen_the_cuts_and_the_front() {
    let case = SLAB.replace("[4, 4, 2]", "[8, 8, 4]") + "report: {maps: [T32], cuts: [{z: 0.25}, {x: 0.4}]}";
    let scratch = Scratch::with(case);
    scratch.run("run plate.yaml --out out --compact", 0);
    for figure in ["the-specimen", "map-of-t32-at-z-0-25", "map-of-t32-at-x-0-4", "k-iii-along-the-front"] {
        roxmltree::Document::parse(&scratch.read(&format!("out/plate/figures/{figure}.svg"))).unwrap();
    }
}

#[test]
fn units_change_nothing_but_the_units() {
    let in_units = |length: f64, stress: f64| {
        let case = json!({
            "material": {"law": "density-dependent", "parameters": {"E": 1e4 * stress, "nu": 0.15, "beta": 50}},
            "mesh": {
                "box": {"size": [length, length, length / 2.0], "cells": [8, 8, 6], "shape": "tetrahedron"},
                "cracks": [{"from": [length, length / 2.0, 0], "to": [length / 2.0, length / 2.0, length / 2.0]}]
            },
            "boundary": {"bottom": {"ux": 0, "uy": 0, "uz": 0}, "top": {"traction": [0, stress, stress / 10.0]}}
        });
        number(&front(&solved(&case.to_string(), ""))[3], "/K_I") / (stress * length.sqrt())
    };
    assert_close(in_units(1e-6, 1e9), in_units(1.0, 1.0), 1e-6);
    assert_close(in_units(1e4, 1e-6), in_units(1.0, 1.0), 1e-6);
}
