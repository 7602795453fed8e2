//! Loads, supports and parameters that change with time.

use super::column;
use crate::support::{PLATE, Scratch, assert_close, assert_mentions, number, project, solved, warning_codes};

#[test]
fn each_step_of_an_elastic_history_is_the_static_solution() {
    let history = PLATE.replace("[0, 1e4]", "[0, load]").replace("E: 1e8", "E: 1e8*(1 + t)")
        + "time: {to: 2, steps: 1, tables: {load: [[0, 0], [0.5, 3e3], [2, 1e4]]}}";
    let run = solved(&history, "");
    assert_eq!(column(&run, "t"), [0.5, 2.0]);
    for (step, (modulus, load)) in [("1.5e8", "3e3"), ("3e8", "1e4")].into_iter().enumerate() {
        let once = solved(&PLATE.replace("1e8", modulus).replace("1e4", load), "");
        assert_close(column(&run, "tips.0.K_I")[step], number(&once, "/tips/0/K_I"), 1e-6);
        assert_close(column(&run, "probes.corner.uy")[step], number(&once, "/probes/corner/uy"), 1e-6);
    }
    assert_eq!(column(&run, "tips.0.K_I")[1], number(&run, "/tips/0/K_I"));
}

#[test]
fn a_constant_that_is_called_t_stays_a_constant() {
    let case = PLATE.replace("[0, 1e4]", "[0, t]") + "constants: {t: 1e4}\ntime: {to: 1, steps: 2}";
    let results = Scratch::with(case).results("run plate.yaml", 0);
    assert_eq!(warning_codes(&results), ["time-hidden"]);
    column(&results["runs"][0], "reactions.bottom.y").into_iter().for_each(|force| assert_close(force, -1e4, 1e-6));
}

#[test]
fn a_step_past_the_limit_load_is_cut_and_the_history_before_it_is_kept() {
    // In plane strain, the strain is unbounded where β σ (1 + ν)(1 − 2ν)/E reaches 1, which is at t = 2.5.
    let case = "material: {law: density-dependent, parameters: {E: 1000, nu: 0, beta: 10}}
mesh: {rectangle: {size: [1, 1], cells: [1, 1]}}
time: {to: 4, steps: 4}
boundary: {left: {ux: 0}, bottom: {uy: 0}, top: {traction: [0, 40*t]}}";
    let run = &Scratch::with(case).results("run plate.yaml", 1)["runs"][0];
    assert_eq!(column(run, "t"), [1.0, 2.0]);
    assert_close(number(run, "/stepping/time_reached"), 2.5, 2e-3);
    assert!(run["converged"] == false && run["probes"].is_null() && number(run, "/stepping/cuts") >= 10.0);
    assert_mentions(run["reason"].as_str().unwrap(), &["at t = 2."]);
}

#[test]
fn friction_traces_the_loop_of_a_closed_form() {
    let results =
        Scratch::new().command("run --json --no-report").arg(project("cases/benchmarks/friction-loop.yaml")).output();
    let results: serde_json::Value = serde_json::from_slice(&results.unwrap().stdout).unwrap();
    let run = &results["runs"][0];
    let (sine, cosine) = 20f64.to_radians().sin_cos();
    // The part of the shear stress that friction does not carry. It changes only while the faces slide.
    let mut excess: f64 = 0.0;
    for (step, load) in column(run, "derived.load").into_iter().enumerate() {
        let (shear, limit) = (load * sine * cosine, 0.4 * (1.0 + load * sine * sine));
        excess = excess.clamp(shear - limit, shear + limit);
        for tip in ["tips.0.K_II", "tips.1.K_II"] {
            let error = column(run, tip)[step] + excess * std::f64::consts::PI.sqrt();
            assert!(error.abs() < 0.006, "{tip} is off by {error} at step {step}");
        }
    }
    assert!(results["passed"] == true && warning_codes(run).is_empty(), "{}", run["warnings"]);
}
