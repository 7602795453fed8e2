//! Formulas that jump between the nodes, and other inputs that are easily misread.

use std::f64::consts::PI;

use super::HOOKE;
use crate::support::{Scratch, assert_close, assert_mentions, number, solved, warning_codes};

#[test]
fn a_patch_of_pressure_has_its_whole_force_wherever_its_edges_lie() {
    let square = "rectangle: {size: [1, 1], cells: [16, 16]}";
    let cube = |shape: &str| format!("box: {{size: [1, 1, 1], cells: [4, 1, 4], shape: {shape}}}");
    for (mesh, pressure, force) in [
        (square.to_owned(), "step(0.05 - abs(x - 0.5))", 0.1),
        (square.to_owned(), "step(0.002 - abs(x - 0.51))", 0.004),
        (square.to_owned(), "exp(-((x - 0.51)/0.003)^2)", 0.003 * PI.sqrt()),
        (cube("hexahedron"), "step(0.2 - abs(x - 0.5))*step(0.1 - abs(z - 0.5))", 0.08),
        (cube("tetrahedron"), "step(0.01 - (x - 0.5)^2 - (z - 0.5)^2)", 0.01 * PI),
    ] {
        let run = solved(
            &format!("{HOOKE}mesh: {{{mesh}}}\nboundary: {{bottom: {{uy: 0}}, top: {{pressure: '{pressure}'}}}}"),
            "",
        );
        assert_close(number(&run, "/reactions/bottom/1"), force, 1e-5);
    }
}

#[test]
fn a_jump_within_cells_gives_a_warning_with_its_integration_error() {
    let layered = |material: &str, rest: &str, edge: f64| {
        let case = format!(
            "material: {{law: linear-elastic, {material}}}\nmesh: {{rectangle: {{size: [1, 1], cells: [8, 8]}}}}
boundary: {{bottom: {{uy: 0}}, top: {{traction: [0, 1]}}}}\n{rest}"
        );
        solved(&case.replace("EDGE", &edge.to_string()), "")
    };
    let region = "parameters: {E: 1000, nu: 0}, regions: {soft: {over: EDGE - y, parameters: {E: 10}}}";
    for (material, rest, code) in [
        (region, "", "region-edge"),
        ("parameters: {E: 10 + 990*step(y - EDGE), nu: 0}", "", "jump-within-cells"),
        ("parameters: {E: 1000, nu: 0}", "body_force: [0, step(EDGE - y)]", "jump-within-cells"),
    ] {
        assert!(warning_codes(&layered(material, rest, 0.25)).is_empty(), "{material} {rest}");
        assert_eq!(warning_codes(&layered(material, rest, 0.3)), [code]);
    }
    // These thin layers contain neither the centre nor a corner of any cell.
    for (material, rest) in [
        ("parameters: {E: 1000 - 990*step(0.01 - abs(y - EDGE)), nu: 0}", ""),
        ("parameters: {E: 1000 - 990*step(0.0018 - abs(y - EDGE)), nu: 0}", ""),
        ("parameters: {E: 1000, nu: 0}", "body_force: [0, step(0.01 - abs(y - EDGE))]"),
    ] {
        assert_eq!(warning_codes(&layered(material, rest, 0.29)), ["jump-within-cells"]);
    }
    let warning = layered(region, "", 0.3)["warnings"].to_string();
    assert_mentions(&warning, &["8 cells", "0.3)"]);
    // The meshed region is 0.25 thick, which is 0.05 too thin. Forty Gauss points locate its edge to 2% of a cell.
    let (_, from_percent) = warning.split_once("about ").unwrap();
    let (percent, _) = from_percent.split_once('%').unwrap();
    assert!((percent.parse::<f64>().unwrap() - 20.0).abs() <= 1.0, "{warning}");
}

#[test]
fn an_angle_that_looks_like_degrees_gives_a_warning() {
    let warned = |angle: &str, slope: &str| {
        let case = format!(
            "material: {{law: transversely-isotropic, parameters: {{E1: 1e4, E2: 1e3, nu12: 0.3, nu23: 0.4, G12: 500, \
             angle: {angle}}}}}
constants: {{slope: {slope}}}\nmesh: {{rectangle: {{size: [1, 1], cells: [2, 2]}}}}
boundary: {{left: {{ux: 0, uy: 0}}, right: {{traction: [cos(slope), sin(slope)]}}}}"
        );
        warning_codes(&Scratch::with(case).results("run plate.yaml", 0)) == ["angle-in-degrees"]
    };
    assert!(warned("45", "0.5") && warned("0.5", "-30") && !warned("45*pi/180", "3.1416"));
}

#[test]
fn a_checkerboard_pressure_mode_gives_a_warning() {
    let square = |boundary: &str, order: usize| {
        let case = format!(
            "{}mesh: {{rectangle: {{size: [1, 1], cells: [16, 16]}}, order: {order}, \
             sides: {{lid: {{from: [0.0625, 1], to: [0.9375, 1]}}}}}}
solver: {{formulation: mixed}}\nboundary: {{bottom: {{ux: 0, uy: 0}}, {boundary}}}",
            HOOKE.replace("0.3", "0.4999")
        );
        solved(&case, "")
    };
    let cavity = "left: {ux: 0, uy: 0}, right: {ux: 0, uy: 0}, top: {uy: 0}, lid: {ux: 0.001}";
    assert_eq!(warning_codes(&square(cavity, 1)), ["checkerboard"]);
    assert!(warning_codes(&square(cavity, 2)).is_empty());
    // Traction-free sides suppress the checkerboard mode.
    assert!(warning_codes(&square("top: {traction: [1, 0]}", 1)).is_empty());
}
