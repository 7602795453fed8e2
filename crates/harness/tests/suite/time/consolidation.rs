//! Transient and coupled fields.

use tipfield::internal::{Case, Origin, solve_case};

use super::{COLUMN, column};
use crate::support::{Scratch, assert_close, number, project, solved, warning_codes};

/// The pressure at the base of Terzaghi's column at t = 0.5, from the series.
const LAST_PRESSURE: f64 = 0.764331 * 0.370777;

/// A saturated plate with an edge crack, whose faces are sealed.
const CRACKED: &str = "\
material: {law: poroelastic, parameters: {E: 1e8, nu: 0.15, beta: 0, K_s: 5e8, p: p}}
mesh: {rectangle: {size: [1, 1], cells: [8, 8]}, cracks: [{from: [1, 0.5], to: [0.5, 0.5], name: faces}]}
time: {at: [10, 20, 40, 80]}
fields:
  p: {conductivity: 1e-8, content: biot*tr_eps + 2e-10*p, boundary: {}}
boundary: {bottom: {uy: 0}, top: {traction: [0, 1e4]}}
report: {maps: []}
";

#[test]
fn terzaghi_and_mandel_agree_with_their_series() {
    for name in ["terzaghi", "mandel"] {
        let case = Case::read(&Origin::Disk(project(&format!("cases/benchmarks/{name}.yaml"))), &[]).unwrap();
        let results = solve_case(&case).unwrap();
        assert!(results.passed && results.runs[0].warnings.is_empty(), "{name}: {:#?}", results.checks);
    }
}

#[test]
fn the_error_bar_of_three_levels_covers_the_mesh_and_the_steps() {
    let case = COLUMN.replace("[1, 10]}", "[1, 10]}, levels: 3");
    let results = Scratch::with(case).results("run plate.yaml", 0);
    let studies = results["refinement"].as_array().unwrap();
    let study = studies.iter().find(|study| study["quantity"] == "probes.base.p").unwrap();
    let error_bar = number(study, "/error_bar");
    assert!((number(study, "/values/2") - LAST_PRESSURE).abs() < error_bar && error_bar < 1e-3, "{study}");
}

#[test]
fn a_solid_and_other_units_give_the_same_history() {
    let plane = column(&solved(COLUMN, ""), "probes.base.p");
    assert_close(plane[9], LAST_PRESSURE, 0.01);
    let solid = COLUMN
        .replace("rectangle: {size: [0.1, 1], cells: [1, 10]}", "box: {size: [0.1, 1, 0.1], cells: [1, 10, 1]}")
        .replace("left:", "front: {uz: 0}, back: {uz: 0}, left:")
        .replace("[0, 0]}", "[0, 0, 0]}");
    // The stresses are 1e9 times as large, the lengths 1e-3 times, and the times 1e6 times.
    let scaled = COLUMN
        .replace("E: 1.8, nu: 0.2, K_s: 2.5", "E: 1.8e9, nu: 0.2, K_s: 2.5e9")
        .replace("[0.1, 1]", "[1e-4, 1e-3]")
        .replace("to: 0.5", "to: 0.5e6")
        .replace("0.3925", "0.3925e-21")
        .replace("0.2125", "0.2125e-9")
        .replace("pressure: 1", "pressure: 1e9");
    for (case, unit) in [(solid, 1.0), (scaled, 1e9)] {
        for (found, expected) in column(&solved(&case, ""), "probes.base.p").into_iter().zip(&plane) {
            assert_close(found / unit, *expected, 1e-6);
        }
    }
}

#[test]
fn incompressible_constituents_do_not_oscillate_after_a_tiny_step() {
    for mesh in ["[1, 10]}", "[1, 10]}, order: 2", "[2, 10], shape: triangle}"] {
        let case = COLUMN
            .replace("[1, 10]}", mesh)
            .replace("{to: 0.5, steps: 10}", "{at: [0, 1e-12]}")
            .replace("K_s: 2.5", "K_s: 1e30")
            .replace("0.6*tr_eps + 0.2125*p", "tr_eps");
        let run = solved(&case, "");
        for (largest, base) in column(&run, "extrema.p.max").into_iter().zip(column(&run, "probes.base.p")) {
            assert!(largest < 1.02 && (base - 1.0).abs() < 1e-3, "{mesh}: {largest}, {base}");
        }
        assert_eq!(warning_codes(&run), ["steep-field"]);
    }
}

#[test]
fn long_steps_draw_a_warning() {
    let with_steps = |steps: &str| solved(&COLUMN.replace("steps: 10", steps), "");
    assert_eq!(warning_codes(&with_steps("steps: 2")), ["coarse-steps"]);
    assert!(warning_codes(&with_steps("steps: 20")).is_empty());
}

#[test]
fn a_crack_is_sealed_or_drained_or_held_at_a_pressure_that_loads_it() {
    let sealed = solved(CRACKED, "");
    assert!(column(&sealed, "content.p").iter().all(|content| content.abs() < 1e-11));
    assert!(number(&sealed, "/extrema/p/max") < -1e3);
    let dry = CRACKED
        .replace("p: p}", "p: 0}")
        .replace("content: biot*tr_eps + 2e-10*p, boundary: {}", "boundary: {top: {value: 0}}");
    let dry = number(&solved(&dry, ""), "/tips/0/K_I");
    // Once the pressure is uniform, only the difference between the loads and that pressure opens the crack.
    for (pressure, factor) in [("0", 1.0), ("1e4", 2.0)] {
        let case = CRACKED
            .replace("boundary: {}", &format!("boundary: {{faces: {{value: {pressure}}}}}"))
            .replace("bottom:", "faces: {pressure: p}, bottom:");
        assert_close(number(&solved(&case, ""), "/tips/0/K_I"), factor * dry, 0.01);
    }
}

#[test]
#[ignore = "slow"]
fn the_iterations_hardly_change_with_the_mesh_or_the_conductivity() {
    for (cells, conductivity) in [(32, "1e-16"), (32, "1e-10"), (32, "1e-4"), (128, "1e-16"), (128, "1e-10")] {
        let case = CRACKED.replace("[8, 8]", &format!("[{cells}, {cells}]")).replace("1e-8", conductivity);
        let timing = &solved(&case.replace("boundary: {}", "boundary: {faces: {value: 0}}"), "")["timing"];
        assert_eq!(timing["linear_solver"], "multigrid");
        assert!(number(timing, "/krylov_steps") <= 10.0 * number(timing, "/newton_steps"), "{conductivity}: {timing}");
    }
}
