//! Cases with growth that are refused, that fail, or that draw a warning.

use super::{PLATE, forces, peak};
use crate::support::{Scratch, assert_mentions, refused, solved, warning_codes};

#[test]
fn a_mistake_in_the_growth_is_refused_by_name() {
    let with = |keys: &str| PLATE.replace("length: 0.2", &format!("length: 0.2, {keys}"));
    let heat = "fields: {theta: {content: theta}}";
    for (case, cause) in [
        (with("model: AT1, irreversibility: history"), "AT1 cannot use a history field"),
        (with("residual: 1"), "at least 0 and below 1"),
        (with("initial: 2*x"), "the initial damage must lie from 0 to 1"),
        (with("cell_size: 0.1") + heat, "the transient field `theta`"),
        (with("cell_size: 0.1").replace("  cracks", "  levels: 3\n  cracks"), "`mesh.levels`"),
        (PLATE.replace("length: 0.2", "length: 0.2 + t"), "cannot change with time"),
        (PLATE.replace("2.7", "x - 0.5"), "`toughness` must be finite and above 0"),
        (
            PLATE.replace("linear-elastic, parameters: {", "spectral-split, parameters: {degradation: 1, "),
            "from the damage",
        ),
        (PLATE.to_owned() + "constants: {damage: 1}", "already uses that name"),
        (PLATE.to_owned() + "accuracy: 1%", "growth.cell_size"),
        (PLATE.to_owned() + "derived: {K: tips.0.K_I}", "no sharp tip"),
    ] {
        assert_mentions(&refused(&case), &[cause]);
    }
}

#[test]
fn an_initial_damage_between_the_nodes_and_a_length_in_another_unit_are_noticed() {
    let between_nodes = PLATE.replace("0.2}", "0.2, initial: step(0.02 - abs(y - 0.55))}");
    assert!(warning_codes(&solved(&between_nodes, "")).contains(&"initial-missed"));
    assert_mentions(
        &refused(&between_nodes.replace("initial:", "cell_size: 0.03, initial:")),
        &["not there at the start"],
    );
    assert!(warning_codes(&solved(&PLATE.replace("0.2}", "200}"), "")).contains(&"length-too-large"));
}

#[test]
fn a_law_needs_both_the_degradation_and_the_driving_force() {
    let case = PLATE.replace("linear-elastic", "law.yaml").replace("steps: 8", "steps: 1").replace("0.01*t", "1e-4");
    let scratch = Scratch::with(&case);
    scratch.write("law.yaml", "parameters: {E: {}, nu: {}, degradation: {}}\nstress: degradation*E*eps");
    assert_mentions(&scratch.run("run plate.yaml --no-report", 2).err, &["has no output `driving`"]);
    scratch.write("law.yaml", "parameters: {E: {}, nu: {}}\nstress: E*eps\noutputs: {driving: T22}");
    assert_mentions(&scratch.run("run plate.yaml --no-report", 0).out, &["[driving-unused]"]);
}

#[test]
fn a_band_at_the_pole_is_named_and_the_remedy_opens_it() {
    let case = PLATE
        .replace("linear-elastic, parameters: {", "density-dependent, parameters: {beta: -50, ")
        .replace("0.01*t", "0.014*t");
    let held = solved(&case, "");
    assert!(warning_codes(&held).contains(&"band-at-limit"));
    assert_mentions(&held["warnings"].to_string(), &["`density-dependent-damage`"]);
    let opened = solved(&case.replace("dependent", "dependent-damage"), "");
    assert!(warning_codes(&opened).is_empty() && forces(&opened)[7] < 0.1 * peak(&forces(&opened)));
}

#[test]
fn a_load_above_the_peak_fails() {
    let case = PLATE.replace("{ux: 0, uy: 0.01*t}", "{traction: [0, 500*t]}").replace("[10, 10]", "[4, 4]");
    for case in [case.replace("linear-elastic", "spectral-split"), case] {
        assert_mentions(&Scratch::with(case).run("run plate.yaml --no-report", 1).out, &["prescribe a displacement"]);
    }
}

#[test]
fn a_prescribed_damage_that_falls_fails_as_healing() {
    let case = PLATE.replace("0.2}", "0.2, irreversibility: bounds, boundary: {top: {value: 0.5*(1 - t)}}}");
    assert_mentions(&Scratch::with(case).run("run plate.yaml --no-report", 1).out, &["the crack heals"]);
}

#[test]
fn a_file_that_has_the_name_of_a_later_shipped_law_keeps_its_meaning() {
    let scratch = Scratch::with(PLATE.replace("linear-elastic", "spectral-split").replace("steps: 8", "steps: 1"));
    scratch.write("spectral-split", "name: mine\nparameters: {E: {}, nu: {}}\nstress: E*eps");
    assert_eq!(scratch.results("run plate.yaml", 0)["plan"]["law"]["name"], "mine");
}
