//! Contact on curved, kinked and crossing cracks, with each element type.

use serde_json::Value;

use super::column;
use crate::support::{assert_close, number, project, solved};

fn crack_network(friction: f64, boundary: &str) -> String {
    format!(
        "material: {{law: density-dependent, parameters: {{E: 1e8, nu: 0.15, beta: 100}}}}
mesh: {{file: {}, cracks: [{{curve: cracks}}]}}
contact: {{friction: {friction}}}
boundary: {{{boundary}}}",
        project("cases/verification/meshes/tangle.msh").display()
    )
}

#[track_caller]
fn assert_uniform(run: &Value) {
    for path in ["T11/min", "T11/max", "T22/min", "T22/max"] {
        assert_close(number(run, &format!("/extrema/{path}")), -1e4, 1e-6);
    }
    for crack in run["contact"].as_array().unwrap() {
        column(crack, "pressure").into_iter().for_each(|pressure| assert_close(pressure, 1e4, 1e-5));
    }
}

#[test]
fn a_uniform_pressure_crosses_cracks_of_any_shape() {
    let run = solved(&crack_network(0.0, "bottom: {pressure: 1e4}, top: {pressure: 1e4}, walls: {pressure: 1e4}"), "");
    assert_eq!(run["contact"].as_array().unwrap().len(), 4);
    assert_uniform(&run);
}

#[test]
fn a_uniform_pressure_crosses_a_crack_on_each_element_under_each_hypothesis() {
    for hypothesis in ["plane-strain", "plane-stress", "axisymmetric"] {
        for element in ["quadrilateral", "triangle"] {
            for (order, formulation) in [(1, "displacement"), (2, "displacement"), (2, "mixed")] {
                let left = if hypothesis == "axisymmetric" { "" } else { ", left: {pressure: 1e4}" };
                let case = format!(
                    "material: {{law: density-dependent, parameters: {{E: 1e8, nu: 0.15, beta: 100}}, \
                     hypothesis: {hypothesis}}}
mesh:
  rectangle: {{size: [1, 1], cells: [8, 8], shape: {element}, grading: {{toward: [0.5, 0.5], power: 2}}}}
  cracks: [{{from: [0, 0.5], to: [0.5, 0.5]}}, {{from: [0.5, 0.5], to: [0.5, 1]}}, \
        {{from: [0.5, 0.5], to: [0.625, 0.5]}}]
  order: {order}
contact: {{friction: 0}}
boundary: {{bottom: {{pressure: 1e4}}, top: {{pressure: 1e4}}, right: {{pressure: 1e4}}{left}}}
solver: {{formulation: {formulation}}}"
                );
                assert_uniform(&solved(&case, ""));
            }
        }
    }
}

#[test]
fn under_shear_no_face_overlaps_and_no_force_leaves_the_friction_cone() {
    for friction in [0.0, 0.3, 0.8] {
        for load in ["4e3, -1e4", "-1e4, -3e3", "1e4, 2e3"] {
            let run =
                solved(&crack_network(friction, &format!("bottom: {{ux: 0, uy: 0}}, top: {{traction: [{load}]}}")), "");
            let largest = number(&run, "/largest_displacement");
            for crack in run["contact"].as_array().unwrap() {
                let [gap, pressure, shear] = ["gap", "pressure", "shear"].map(|name| column(crack, name));
                assert!(gap.iter().all(|gap| *gap > -1e-7 * largest));
                assert!(pressure.iter().zip(shear).all(|(pressure, shear)| shear.abs() <= friction * pressure + 0.1));
            }
        }
    }
}
