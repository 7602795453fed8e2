//! Boundary conditions: rollers, point forces, loads on interior curves, and rigid parts.

use std::f64::consts::PI;

use serde_json::Value;

use crate::support::{PLATE, Scratch, assert_close, assert_mentions, benchmark, number, refused, solved};

fn sector(boundary: &str) -> String {
    let case = benchmark("sector-on-rollers").replace("levels: 3", "levels: 1");
    format!("{}boundary: {boundary}\nprobes: {{p: [1.2, 0.9]}}", case.split("boundary:").next().unwrap())
}

fn rigid_body_modes(run: &Value) -> String {
    run["rigid_motions"].to_string()
}

#[test]
fn rollers_carry_a_uniform_pressure_on_any_slope() {
    let run = solved(&sector("{lower: {un: 0}, upper: {un: 0}, inner: {pressure: 1}, outer: {pressure: 1}}"), "");
    assert_close(number(&run, "/extrema/T11/max"), -1.0, 1e-8);
    assert_close(number(&run, "/extrema/T22/min"), -1.0, 1e-8);
    assert_close(number(&run, "/reactions/lower/0"), -(PI / 9.0).sin(), 1e-8);
    assert_close(number(&run, "/reactions/upper/1"), -(7.0 * PI / 18.0).cos(), 1e-8);
}

#[test]
fn rollers_may_prescribe_a_displacement_and_leave_a_rigid_body_mode() {
    // A sleeve that contracts by 0.002 strains the sector uniformly. The meshed arcs are parabolas, with an error of a
    // few parts in a million.
    let pressed = solved(&sector("{lower: {un: 0}, upper: {un: 0}, outer: {un: -0.002}, inner: {un: 0.001}}"), "");
    assert_close(number(&pressed, "/probes/p/eps11"), -0.001, 1e-5);

    let in_sleeve = solved(&sector("{outer: {un: 0}, inner: {pressure: 1}}"), "");
    assert_mentions(&rigid_body_modes(&in_sleeve), &["rotation about"]);
    let on_slope = solved(&sector("{lower: {un: 0}, upper: {traction: [sin(pi/9), -cos(pi/9)]}}"), "");
    assert_mentions(&rigid_body_modes(&on_slope), &["translation along (0.939693, 0.34202)"]);
    assert_mentions(
        &refused(&sector("{lower: {un: 0}, upper: {traction: [0, -1]}}")),
        &["translation along", "not balanced"],
    );
}

#[test]
fn rollers_along_an_axis_equal_a_prescribed_component_and_imply_symmetry() {
    let case = benchmark("edge-crack-half-model");
    let [by_axis, by_normal] = [case.clone(), case.replace("{uy: 0}", "{un: 0}")].map(|case| solved(&case, ""));
    assert!(case.contains("{uy: 0}"));
    assert_close(number(&by_normal, "/tips/0/K_I"), number(&by_axis, "/tips/0/K_I"), 1e-8);
}

const BEAM: &str = "\
material: {law: linear-elastic, parameters: {E: 1000, nu: 0}}
mesh:
  rectangle: {size: [4, 1], cells: [8, 2]}
  order: 2
  sides: {upper: {at: [4, 1]}, lower: {at: [4, 0]}, middle: {from: [2, 0], to: [2, 1]}}
boundary:
  left: {ux: 0, uy: 0}
  right: {rigid: true}
  upper: {force: [-1, 0]}
  lower: {force: [1, 0]}
probes: {end: [4, 0.5], edge: [4, 0]}
";

#[test]
fn a_rigid_end_turns_two_forces_into_pure_bending() {
    // The curvature is M/EI = 0.012.
    let run = solved(BEAM, "");
    assert_close(number(&run, "/probes/end/uy"), 0.012 * 8.0, 1e-7);
    assert_close(number(&run, "/probes/edge/ux"), 0.012 * 4.0 * 0.5, 1e-7);
    let as_region = BEAM
        .replace("  right: {rigid: true}\n", "")
        .replace("nu: 0}", "nu: 0}, regions: {grip: {over: x - 3, rigid: true}}");
    let run = solved(&as_region, "");
    assert_close(number(&run, "/probes/end/uy"), 0.012 * (4.5 + 3.0), 1e-7);
    assert!(run["probes"]["end"]["T11"].is_null());
}

#[test]
fn a_constraint_at_one_point_of_a_rigid_part_constrains_all_of_it() {
    let case = BEAM
        .replace("upper: {force: [-1, 0]}", "upper: {ux: 0.004}")
        .replace("lower: {force: [1, 0]}", "lower: {ux: 0.004}");
    let run = solved(&case, "");
    assert_close(number(&run, "/extrema/T11/min"), 1.0, 1e-7);
    assert_close(number(&run, "/reactions/upper/0"), 0.5, 1e-7);
}

#[test]
fn an_inner_curve_takes_its_load_once_and_a_force_is_spread_over_a_curve() {
    for load in ["traction: [3, 0]", "force: [3, 0]"] {
        let case =
            BEAM.replace("  upper: {force: [-1, 0]}\n  lower: {force: [1, 0]}", &format!("  middle: {{{load}}}"));
        assert_close(number(&solved(&case, ""), "/probes/end/ux"), 0.006, 1e-7);
    }
    let bar = "material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}, hypothesis: axisymmetric}
mesh: {rectangle: {size: [2, 1], cells: [3, 3]}}
boundary: {bottom: {uy: 0}, top: {force: [0, 4*pi]}}";
    assert_close(number(&solved(bar, ""), "/extrema/T22/min"), 1.0, 1e-8);
}

#[test]
fn a_named_point_stays_a_node_of_each_coarser_grid() {
    let case = PLATE.replace("[8, 8]", "[100, 100]").replace("  cracks:", "  sides: {pin: {at: [0.37, 1]}}\n  cracks:");
    let run =
        Scratch::with(case.replace("top: {traction: [0, 1e4]}", "pin: {force: [0, 1e2]}")).results("run plate.yaml", 0);
    assert_eq!(run["runs"][0]["timing"]["linear_solver"], "multigrid");
}

#[test]
fn a_mistake_is_named() {
    for (before, after, cause) in [
        ("at: [4, 1]", "at: [3.9, 1]", "not a corner of a cell; the nearest is (4, 1)"),
        ("at: [4, 1]", "at: [5, 1]", "outside the body"),
        ("to: [2, 1]", "to: [2.1, 1]", "does not follow edges"),
        ("upper: {at", "top: {at", "already has a side `top`"),
        ("force: [-1, 0]", "force: [-x, 0]", "cannot vary"),
        ("force: [-1, 0]", "force: [-1, 0], ux: 0", "sets ux and also has a load"),
        ("force: [-1, 0]", "traction: [-1, 0]", "give it a `force`"),
        ("force: [-1, 0]", "un: 0", "no outward normal"),
        ("force: [-1, 0]", "rigid: true", "needs a curve"),
        ("upper: {force: [-1, 0]}", "middle: {pressure: 1}", "no face on which a pressure can act"),
        ("upper: {force: [-1, 0]}", "top: {un: 0, pressure: 1}", "load along its normal"),
        ("rigid: true", "rigid: true, ux: y^2", "no motion of the rigid part there satisfies"),
        ("ux: 0, uy: 0", "ux: 0, un: 1", "conflicting conditions"),
    ] {
        assert_mentions(&refused(&BEAM.replacen(before, after, 1)), &[cause]);
    }
}
