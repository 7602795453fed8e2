//! Limit loads: the solver reports "no solution" only with evidence, and with the correct load factor.

use serde_json::Value;

use super::cracked;
use crate::support::{Scratch, assert_close, assert_mentions, number, runs};

/// An uncracked square on rollers. `top` is the boundary condition on its top.
fn uniform(cells: usize, top: &str) -> String {
    format!(
        "material: {{law: law.yaml}}\nmesh: {{rectangle: {{size: [1, 1], cells: [{cells}, {cells}]}}}}\n\
         boundary: {{bottom: {{uy: 0}}, top: {{{top}}}}}\n"
    )
}

fn failed(case: &str, law: &str) -> Value {
    let scratch = Scratch::with(case);
    scratch.write("law.yaml", law);
    runs(&scratch.results("run plate.yaml", 1)).remove(0)
}

#[track_caller]
fn assert_limit(run: &Value, load_factor: f64, evidence: &str) {
    assert_mentions(run["reason"].as_str().unwrap(), &["no solution beyond", evidence]);
    assert_eq!(run["is_limit"], true);
    assert_close(number(run, "/load_reached"), load_factor, 1e-3);
}

#[test]
fn the_limit_load_and_load_path_of_example_1a_match_the_closed_form() {
    let e = 1e8;
    let nu: f64 = 0.15;
    let beta = 200.0;
    let material = format!("density-dependent, parameters: {{E: {e}, nu: {nu}, beta: {beta}}}");
    let limit = e / (beta * (1.0 + nu) * (1.0 - 2.0 * nu));
    for (cells, load, solver) in [(128, 1e6, ""), (8, 6.22e5, ""), (8, 1e9, "solver: {method: direct}")] {
        let case = uniform(cells, &format!("traction: [0, {load}]")).replace("law.yaml", &material) + solver;
        let run = failed(&case, "");
        assert_limit(&run, limit / load, "levels off");
        let path: Vec<[f64; 2]> = serde_json::from_value(run["load_path"].clone()).unwrap();
        assert!(path.len() > 15);
        for [displacement, load_factor] in path.into_iter().skip(1) {
            // The displacement magnitude of a top corner, for Hooke's law and a unit stress.
            let linear = (1.0 + nu) / e * (1.0 - nu).hypot(nu / 2.0);
            assert_close(load_factor * load, 1.0 / (linear / displacement + 1.0 / limit), 1e-4);
        }
    }
}

#[test]
fn a_peak_stress_is_a_limit_load_and_is_plotted() {
    // T22 = ε exp(−ε) peaks at 1/e.
    let scratch = Scratch::with(uniform(40, "traction: [0, 1]"));
    scratch.write("law.yaml", "stress: eps*exp(-norm(eps))");
    scratch.run("run plate.yaml --out out", 1);
    assert_limit(&scratch.json("out/plate/results.json")["runs"][0], (-1f64).exp(), "peaks");
    assert!(scratch.read("out/plate/figures/load-against-displacement.csv").lines().count() > 10);
}

#[test]
fn a_strain_outside_the_laws_domain_is_a_limit() {
    let limited = "relation: eps - T/sqrt(1 + ddot(T, T))";
    assert_limit(&failed(&uniform(4, "uy: 1.6"), limited), 1.0 / 1.6, "stress grows without bound");
    let brittle = "let: {left: 1 - norm(eps)}\nstress: eps\npositive: [left]";
    assert_limit(&failed(&uniform(4, "traction: [0, 2.5]"), brittle), 0.4, "`left` falls to zero");
}

#[test]
fn a_failure_to_converge_claims_no_limit() {
    // The law is convex and has a solution for every load, but here the strain is within round-off error of its limit.
    let run = failed(&cracked(4, 1e3), "relation: eps - T/(1 + norm(T)^8)^(1/8)");
    let reason = run["reason"].as_str().unwrap();
    assert_mentions(reason, &["did not converge", "may still exist"]);
    assert!(run["is_limit"] == false && !reason.contains("no solution"), "{reason}");
}
