//! `accuracy` refines the mesh until the request is met.

use std::f64::consts::PI;

use serde_json::Value;

use super::{EDGE_CRACK, HOOKE, assert_holds, edge_crack_intensity, last_run};
use crate::support::{Scratch, assert_close, assert_mentions, benchmark, harness, number, runs};

#[test]
fn an_edge_crack_reaches_a_hundredth_of_a_percent_at_the_optimal_rate() {
    let run = last_run(&format!("{EDGE_CRACK}accuracy: 0.01%"), 0);
    assert_close(number(&run, "/tips/0/K_I"), edge_crack_intensity(), 1e-4);
    assert_close(number(&run, "/tips/0/J"), edge_crack_intensity().powi(2) * 0.91 / 1000.0, 1e-4);
    assert!(number(&run, "/dofs") < 30_000.0);
    assert_eq!(run["timing"]["linear_solver"], "multigrid");
    // Quadratic elements give an error that falls as N⁻², and uniform refinement gives only N^(−1/2).
    let [coarse, .., fine, _] = &run["adaptation"]["meshes"].as_array().unwrap()[..] else { panic!("{run}") };
    let error = |mesh: &Value| (mesh["values"]["tips.0.K_I"].as_f64().unwrap() - edge_crack_intensity()).abs();
    let rate = (error(coarse) / error(fine)).ln() / (number(fine, "/dofs") / number(coarse, "/dofs")).ln();
    assert!(rate > 1.8, "{rate}");
}

#[test]
fn every_plane_element_is_a_valid_start() {
    for file in ["mixed-linear", "mixed-quad8"] {
        let mesh = crate::support::project(&format!("cases/verification/meshes/{file}.msh"));
        let case = format!(
            "{HOOKE}mesh: {{file: {}}}\nexact: [sin(x)*y^3, cos(x + y)]\nprobes: {{p: [0.4, 0.3]}}\n",
            mesh.display()
        );
        let run = last_run(&(case + "accuracy: {tolerance: 0.01%, of: [probes.p.eps22]}"), 0);
        assert_close(number(&run, "/probes/p/eps22"), -0.7f64.sin(), 1e-4);
    }
}

#[test]
fn a_curved_boundary_stays_curved() {
    // Lamé's solution for a thick ring, with rollers on three sides of a sector.
    let case = benchmark("sector-on-rollers").replace("levels: 3", "");
    let run = last_run(&(case + "accuracy: {tolerance: 0.01%, of: [probes.middle.u_r]}"), 0);
    assert_close(number(&run, "/probes/middle/u_r"), (4.0 / 1.5 - 1.5) / 4800.0, 1e-4);
}

#[test]
fn contact_heat_regions_and_axisymmetry_carry_over() {
    let coarse = |name: &str, cells: &str| {
        benchmark(name).replace(cells, "[6, 6]").replace("power: 4", "power: 2") + "accuracy: 0.1%"
    };
    // The closed forms are for infinite bodies, and these are wide enough for the tolerances.
    let penny = last_run(&coarse("penny-crack", "[28, 20]"), 0);
    assert_close(number(&penny, "/tips/0/K_I"), 2.0 / PI.sqrt(), 1e-3);
    let heated = last_run(&coarse("heated-crack", "[24, 36]"), 0);
    assert_close(number(&heated, "/tips/0/K_II").abs(), 1e-2 * PI.sqrt() / 2.8, 5e-3);
    let layers = last_run(&coarse("interface-crack", "[36, 16]"), 0);
    assert_close(number(&layers, "/tips/0/J"), 1e-6 / (2.0 * (1.0 / 1200.0 + 1.0 / 4800.0)), 1e-3);
    let shut = last_run(&(benchmark("shut-crack") + "accuracy: {tolerance: 0.3%, max_unknowns: 30000}"), 0);
    assert_eq!(number(&shut, "/tips/0/K_I"), 0.0);
    let (sine, cosine) = (PI / 9.0).sin_cos();
    assert_close(
        number(&shut, "/tips/0/K_II"),
        -100.0 * sine * (cosine - number(&shut, "/parameters/mu") * sine) * PI.sqrt(),
        3e-3,
    );
}

#[test]
fn a_reaction_is_refined_for_although_a_point_force_has_infinite_energy() {
    // By symmetry, each clamped end takes half of the force.
    let case = HOOKE.to_owned()
        + "mesh: {rectangle: {size: [4, 1], cells: [4, 1]}, sides: {load: {at: [2, 1]}}}
boundary: {left: {ux: 0, uy: 0}, right: {ux: 0, uy: 0}, load: {force: [0, -1]}}
accuracy: {tolerance: 0.01%, of: [reactions.left.y]}";
    assert_close(number(&last_run(&case, 0), "/reactions/left/1"), 0.5, 1e-4);
}

#[test]
#[ignore = "slow"]
fn the_report_shows_the_mesh_its_error_and_uniform_refinement_and_a_run_resumes() {
    let scratch =
        Scratch::with(format!("{EDGE_CRACK}accuracy: 1%\nchecks: [tangent]\nreport: {{maps: [T22], brief: true}}"));
    scratch.run("run plate.yaml --out out", 0);
    assert_mentions(
        &scratch.read("out/plate/index.html"),
        &["map-of-log10-cell-size", "map-of-log10-estimated-error", "error-against-the-unknowns"],
    );
    let stored = scratch.json("out/plate/results.json");
    assert!(stored["runs"][0]["adaptation"]["uniform"].as_array().unwrap().len() > 1);
    scratch.run("run plate.yaml --out out --resume", 0);
    assert_eq!(scratch.json("out/plate/results.json")["runs"], stored["runs"]);
    let again = scratch.results("run out/plate/solved.yaml", 0);
    assert_eq!(runs(&again)[0]["tips"], runs(&stored)[0]["tips"]);
}

/// One eighth of a penny-shaped crack, whose front has five edges.
fn penny(file: &str, accuracy: &str) -> Value {
    let mesh = harness(&format!("tests/data/specimens/{file}.msh"));
    let supports = "boundary: {left: {ux: 0}, back: {uz: 0}, bottom: {uy: 0}, top: {traction: [0, 1, 0]}}";
    last_run(
        &format!(
            "{HOOKE}mesh: {{file: {}, cracks: [{{surface: crack}}]}}\n{supports}\naccuracy: {accuracy}",
            mesh.display()
        ),
        0,
    )
}

#[test]
#[ignore = "slow"]
fn a_polygonal_front_is_refined_as_the_curve_through_its_corners() {
    let run = penny("penny-eighth", "10%");
    assert!(run["inferences"].as_array().unwrap().iter().any(|inference| inference["code"] == "curved-front"));
    let points = run["fronts"][0]["points"].as_array().unwrap();
    assert!(points.len() > 6);
    for point in points {
        // The middle of a straight edge lies at a radius of 0.988.
        assert_close(number(point, "/at/0").hypot(number(point, "/at/2")), 1.0, 1e-4);
    }
}

#[test]
#[ignore = "slow"]
fn a_penny_shaped_crack_meets_the_closed_form_along_its_whole_front() {
    let run = penny("penny-eighth-quadratic", "0.5%");
    for point in run["fronts"][0]["points"].as_array().unwrap() {
        assert_close(number(point, "/K_I"), 2.0 / PI.sqrt(), 2e-3);
        assert_close(number(point, "/J"), 4.0 / PI * 0.91 / 1000.0, 5e-3);
    }
}

#[test]
fn anti_plane_shear_reaches_its_closed_form() {
    let case =
        benchmark("tearing-strip").replace("[1, 4], cells: [20, 32]", "[1, 8], cells: [2, 4]").replace(", 2]", ", 4]");
    let estimate = assert_holds(&last_run(&(case + "accuracy: 1e-5"), 0), "tips.0.K_III", 2f64.sqrt());
    assert!(estimate <= 1e-5 * 2f64.sqrt());
}
