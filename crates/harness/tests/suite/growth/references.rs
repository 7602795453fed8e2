//! Growth against closed forms and against other codes.

use serde_json::Value;

use super::{assert_same, forces, peak};
use crate::support::{assert_close, harness, number, project, solved};
use crate::time::column;

type ClosedForm<T> = fn(f64) -> T;

/// A bar with E = 1000, Gc = 1 and ℓ = 0.1, which is stretched at the rate STRAIN.
const BAR: &str = "\
material: {law: linear-elastic, parameters: {E: 1000, nu: 0}}
mesh: {rectangle: {size: [0.05, 2], cells: [1, 40]}}
growth: {toughness: 1, length: 0.1, model: MODEL}
time: {at: TIMES}
boundary: {left: {ux: 0}, bottom: {uy: 0}, top: {uy: 2*STRAIN*t}}
report: {maps: []}
";

fn bar(model: &str, strain: &str, times: &str) -> String {
    BAR.replace("MODEL", model).replace("STRAIN", strain).replace("TIMES", times)
}

fn reference(name: &str) -> Value {
    let all = std::fs::read_to_string(harness("tests/data/growth.json")).unwrap();
    serde_json::from_str::<Value>(&all).unwrap()[name].take()
}

/// At its thirteenth step the plate has a symmetric state that is unstable, and at which an acceleration could stop.
fn assert_agrees_at_every_step(problem: &Value) -> Value {
    let run = solved(&problem["case"].to_string(), &problem["law"].to_string());
    assert_same(&forces(&run), &column(problem, "reaction"), 1e-5);
    assert_same(&column(&run, "crack_measure"), &column(problem, "crack_measure"), 1e-5);
    assert_eq!(column(&run, "jump"), Vec::from_iter((1..=16).map(|step| f64::from(step == 13))));
    run
}

#[test]
fn a_density_dependent_plate_agrees_with_an_independent_code() {
    let run = assert_agrees_at_every_step(&reference("growth-density"));
    assert!(run["energies"]["stored"].is_null(), "the law has no energy");
}

#[test]
#[ignore = "slow"]
fn a_law_with_its_own_split_agrees_with_an_independent_code() {
    assert_agrees_at_every_step(&reference("growth-own-law"));
}

#[test]
#[ignore = "slow"]
fn the_acceleration_halves_the_alternations_and_changes_no_answer() {
    let mut problem = reference("growth-hooke");
    let accelerated = assert_agrees_at_every_step(&problem);
    problem["case"]["growth"]["acceleration"] = false.into();
    let plain = assert_agrees_at_every_step(&problem);
    let [fewer, more] = [accelerated, plain].map(|run| number(&run, "/stepping/alternations"));
    assert!(fewer < 0.6 * more, "{fewer} and {more}");
}

#[test]
fn a_uniform_bar_has_the_strength_of_its_model_and_then_breaks_in_one_place() {
    // The strain at the peak is √(3Gc/8Eℓ) under AT1, and √(Gc/3Eℓ) under AT2.
    for (model, strain, strength) in [("AT1", "sqrt(3/800)", 3.0f64 / 8.0), ("AT2", "sqrt(1/300)", 27.0 / 256.0)] {
        let run = solved(&bar(model, strain, "[0.5, 0.99, 0.99999, 1.3, 3]"), "");
        assert_close(peak(&forces(&run)) / 0.05, (strength * 1e4).sqrt(), 1e-4);
        assert!(forces(&run)[4] < 0.05 * peak(&forces(&run)), "{model} stays uniform: {:?}", forces(&run));
    }
}

#[test]
fn a_line_of_damage_has_the_profile_and_the_toughness_of_its_model() {
    let profiles: [(&str, ClosedForm<f64>, f64); 2] =
        [("AT1", |x| (1.0 - x / 2.0).max(0.0).powi(2), 3.0 / 8.0), ("AT2", |x| (-x).exp(), 0.5)];
    for (model, profile, excess) in profiles {
        let case =
            bar(model, "0", "[1]").replace("[1, 40]", "[1, 200]") + "probes: {a: [0, 1.05], b: [0, 0.85], c: [0, 1.3]}";
        let line = solved(&case.replace("model:", "initial: step(0.001 - abs(y - 1)), model:"), "");
        for (probe, distance) in [("a", 0.5), ("b", 1.5), ("c", 3.0)] {
            assert!((number(&line, &format!("/probes/{probe}/damage")) - profile(distance)).abs() < 1e-3, "{model}");
        }
        assert_close(number(&line, "/crack_measure"), 0.05, 1e-3);
        let broken_cell = solved(&case.replace("model:", "initial: step(0.006 - abs(y - 1.005)), model:"), "");
        assert_close(number(&broken_cell, "/energies/fracture"), 0.05 * (1.0 + excess * 0.1), 1e-3);
    }
}

#[test]
fn a_held_bar_that_is_cooled_has_the_damage_of_its_elastic_strain() {
    let cooled = bar("AT2", "0", "[1]").replace(
        "linear-elastic, parameters: {",
        "thermoelastic, hypothesis: plane-stress, parameters: {alpha: 1e-3, temperature: -40, ",
    );
    // The damage is E ε²/(Gc/ℓ + E ε²), with ε = 0.04.
    assert_close(forces(&solved(&cooled, ""))[0] / 0.05, 40.0 * (10.0f64 / 11.6).powi(2), 1e-5);
}

#[test]
fn the_shipped_laws_drive_a_bar_by_their_closed_forms() {
    // For a stress T and a damage φ, each pair gives the carried strain and its complementary work, with E = 1000.
    let laws: [(&str, ClosedForm<[f64; 2]>); 4] = [
        ("volumetric-split, parameters: {", |t| [t / 1e3, t * t / 2e3]),
        ("spectral-split, parameters: {", |t| [t / 1e3, t * t / 2e3]),
        ("density-dependent-damage, parameters: {beta: -9, ", |t| {
            [t / (1e3 + 9.0 * t), t / 9.0 - 1e3 / 81.0 * (1.0 + 9e-3 * t).ln()]
        }),
        ("strain-limiting-damage, parameters: {a: 1, b: 0.01, ", |t| {
            [t / (1e3 + 10.0 * t), t / 10.0 - 10.0 * (1.0 + 0.01 * t).ln()]
        }),
    ];
    for (law, carried) in laws {
        let case = bar("AT2, residual: 0", "0.03", "[1]").replace("linear-elastic, parameters: {", law);
        let run = solved(&case.replace("[1, 40]", "[1, 2]"), "");
        let damage = number(&run, "/extrema/damage/max");
        let degradation = (1.0 - damage).powi(2);
        let [strain, work] = carried(forces(&run)[0] / 0.05);
        assert_close(strain, 0.03 * degradation, 1e-5);
        assert_close(2.0 * (1.0 - damage) * work / degradation.powi(2), 10.0 * damage, 1e-5);
    }
}

#[test]
fn a_crack_in_a_moving_k_field_releases_the_effective_toughness_and_loses_no_energy() {
    let run = solved(&std::fs::read_to_string(project("cases/benchmarks/moving-k-field.yaml")).unwrap(), "");
    assert!(
        peak(&column(&run, "energies.lost").iter().map(|lost| lost.abs()).collect::<Vec<_>>())
            < 1e-3 * number(&run, "/energies/work")
    );
    assert_eq!(peak(&column(&run, "jump")), 0.0);
}

#[test]
#[ignore = "slow"]
fn the_notched_square_has_the_peak_of_phasefieldx_in_tension() {
    let case = "\
material: {law: linear-elastic, parameters: {E: 210, nu: 0.3}}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  cracks: [{from: [0, 0.5], to: [0.5, 0.5]}]
growth: {toughness: 0.0027, length: 0.015, residual: 0, cell_size: 0.002}
time: {at: [0.001, 0.003, 0.005, 0.0053, 0.0054, 0.00545, 0.0055, 0.00555, 0.0056, 0.00565, 0.0057]}
boundary: {bottom: {ux: 0, uy: 0}, top: {uy: t}}
report: {maps: []}
";
    let forces = forces(&solved(case, ""));
    assert_same(&forces[..3], &[0.1378, 0.4034, 0.6375], 0.02);
    assert_close(peak(&forces), 0.6915, 0.02);
    assert!(forces[10] < 0.1);
}
