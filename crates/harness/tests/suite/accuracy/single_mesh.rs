//! Every run estimates the discretisation error of K and J.

use std::f64::consts::PI;

use super::{EDGE_CRACK, HOOKE, assert_holds, edge_crack_intensity, last_run};
use crate::support::{Scratch, assert_close, assert_mentions, benchmark, number, warning_codes};

#[test]
fn the_estimate_holds_the_series_and_is_not_far_above_its_error() {
    for (mesh, is_coarse) in
        [("[8, 16]}", true), ("[32, 64], shape: triangle}", true), ("[48, 96]}\n  order: 2", false)]
    {
        let run = last_run(&EDGE_CRACK.replace("[2, 10]}", mesh), 0);
        let estimate = assert_holds(&run, "tips.0.K_I", edge_crack_intensity());
        assert!(estimate < 4.0 * (edge_crack_intensity() - number(&run, "/tips/0/K_I")));
        assert_holds(&run, "tips.0.J", edge_crack_intensity().powi(2) * 0.91 / 1000.0);
        assert_eq!(warning_codes(&run).contains(&"coarse-mesh"), is_coarse, "{mesh}");
    }
}

#[test]
fn the_relative_estimate_does_not_depend_on_the_units() {
    let case = EDGE_CRACK.replace("[2, 10]", "[8, 16]");
    let scaled = case
        .replace("1000", "2e11")
        .replace("[1, 2]", "[1e-6, 2e-6]")
        .replace("[0, 1], to: [0.5, 1]", "[0, 1e-6], to: [5e-7, 1e-6]");
    let [plain, scaled] = [case, scaled].map(|case| {
        let run = last_run(&case, 0);
        run["estimates"]["tips.0.K_I"].as_f64().unwrap() / number(&run, "/tips/0/K_I")
    });
    assert_close(scaled, plain, 1e-4);
}

#[test]
fn an_error_that_comes_from_far_away_is_found_and_printed() {
    // The arms are too stiff on linear triangles. A fine mesh of quadratic cells gives K_I = 51.8.
    let case = HOOKE.to_owned()
        + "mesh:
  rectangle: {size: [10, 1], cells: [40, 8], shape: triangle}
  cracks: [{from: [0, 0.5], to: [5, 0.5]}]
  sides: {a: {at: [0, 1]}, b: {at: [0, 0]}}
boundary: {a: {force: [0, 1]}, b: {force: [0, -1]}}";
    assert_holds(&last_run(&case, 0), "tips.0.K_I", 51.8);
    assert_mentions(
        &Scratch::with(case).run("run plate.yaml --no-report", 0).out,
        &["tips.0.K_I = 35 ± ", "[coarse-mesh]"],
    );
}

#[test]
fn a_closed_crack_with_friction_is_warned_of_on_each_coarse_level() {
    // The true K_II is 0.228, and these meshes give 1.46 and 0.53.
    let case = HOOKE.to_owned()
        + "mesh:
  rectangle: {size: [1, 4], cells: [8, 8], grading: {toward: [0.75, 2], power: 2}, shape: triangle}
  cracks: [{from: [0, 2], to: [0.75, 2]}]
  levels: 2
contact: {friction: 0.3}
boundary: {bottom: {ux: 0, uy: 0}, top: {ux: 0.08, uy: -0.016}}";
    for run in Scratch::with(case).results("run plate.yaml", 0)["runs"].as_array().unwrap() {
        assert!(warning_codes(run).contains(&"coarse-mesh"));
        assert_holds(run, "tips.0.K_II", 0.228);
    }
}

#[test]
fn a_crack_that_the_load_does_not_open_draws_no_warning() {
    let case = EDGE_CRACK.replace("[2, 10]", "[16, 32]").replace(
        "bottom: {traction: [0, -1]}, top: {traction: [0, 1]}",
        "left: {traction: [-1, 0]}, right: {traction: [1, 0]}",
    );
    assert!(warning_codes(&last_run(&case, 0)).is_empty());
}

#[test]
fn each_point_of_a_front_has_an_estimate_that_holds_the_closed_form() {
    let run = last_run(&benchmark("penny-tension"), 0);
    for point in run["fronts"][0]["points"].as_array().unwrap() {
        for (key, exact) in [("K_I", 2.0 / PI.sqrt()), ("J", 4.0 / PI * 0.91 / 1000.0)] {
            assert!(
                (point[key].as_f64().unwrap() - exact).abs() < point["estimates"][key].as_f64().unwrap(),
                "{point}"
            );
        }
    }
    assert!(run["estimates"]["fronts.0.K_I.mean"].is_number());
}
