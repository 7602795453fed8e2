//! Steady scalar fields: temperature and pore pressure.

use crate::support::{Scratch, assert_close, assert_mentions, number, refused, solved};

const WALL: &str = "\
material:
  law: thermoelastic
  parameters: {E: 1000, nu: 0.25, alpha: 1e-5, temperature: theta}
  hypothesis: plane-stress
mesh: {rectangle: {size: [1, 2], cells: [3, 4]}, order: 2}
fields:
  theta: {conductivity: 2, boundary: {bottom: {value: 10}, top: {flux: 6}}}
probes: {top: [0.5, 2]}
";

#[test]
fn a_linear_temperature_bends_a_free_wall_without_stress() {
    let run = solved(WALL, "");
    assert_close(number(&run, "/probes/top/theta"), 16.0, 1e-8);
    assert_close(number(&run, "/probes/top/eps11"), 16e-5, 1e-6);
    assert!(number(&run, "/extrema/mises/max") < 1e-7);
}

#[test]
fn sources_and_conductivities_may_differ_between_regions() {
    let case = WALL
        .replace("  hypothesis", "  regions: {skin: {over: y - 1}}\n  hypothesis")
        .replace("conductivity: 2,", "conductivity: 2, source: 4, regions: {skin: {conductivity: 3, source: 0}},");
    // The flux is 6 in the region `skin`, and 6 + 4 (1 − y) below that region.
    assert_close(number(&solved(&case, ""), "/probes/top/theta"), 10.0 + 4.0 + 2.0, 1e-8);
}

#[test]
fn a_field_may_be_uniform_in_any_units_and_may_feed_the_next_and_the_loads() {
    for value in [1e-9, 293.0, 1e9] {
        let case = format!(
            "material: {{law: linear-elastic, parameters: {{E: 1000, nu: 0}}}}
mesh: {{rectangle: {{size: [1, 1], cells: [40, 40]}}}}
fields:
  a: {{boundary: {{left: {{value: {value}}}}}}}
  b: {{conductivity: a, boundary: {{left: {{value: 0}}, right: {{flux: 2*a}}}}}}
boundary: {{left: {{ux: 0}}, right: {{pressure: b}}}}
probes: {{end: [1, 1]}}"
        );
        assert_close(number(&solved(&case, ""), "/probes/end/ux"), -0.002, 1e-6);
    }
}

#[test]
fn one_pressure_in_the_pores_the_crack_and_outside_strains_the_grains_alone() {
    let case = "material:
  law: poroelastic
  parameters: {E: 1500, nu: 0.25, beta: 100, K_s: 4000, p: p}
  hypothesis: axisymmetric
mesh: {rectangle: {size: [1, 1], cells: [12, 12]}, cracks: [{from: [0, 0.5], to: [0.5, 0.5], name: crack}]}
fields: {p: {boundary: {crack: {value: 8}}}}
boundary: {crack: {pressure: p}, top: {pressure: p}, bottom: {pressure: p}, right: {pressure: p}}
probes: {corner: [1, 1]}";
    let run = solved(case, "");
    assert_close(number(&run, "/probes/corner/tr_eps"), -8.0 / 4000.0, 1e-6);
    assert_close(number(&run, "/probes/corner/biot"), 1.0 - 1000.0 / 0.8 / 4000.0, 1e-6);
    assert!(number(&run, "/tips/0/J").abs() < 1e-9);
    assert_mentions(&run["warnings"].to_string(), &["only nominal"]);

    let linear = solved(&case.replace("beta: 100", "beta: 0"), "");
    assert!(number(&linear, "/tips/0/K_I").abs() < 1e-4 * 8.0, "{}", linear["tips"][0]["K_I"]);
}

#[test]
fn an_unused_field_gives_a_warning() {
    let results = Scratch::with(WALL.replace("temperature: theta", "temperature: 5")).results("run plate.yaml", 0);
    assert_mentions(&results["warnings"].to_string(), &["no parameter or load uses the field `theta`"]);
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (before, after, causes) in [
        ("value: 10", "flux: -6", &["plate.yaml:7:", "determined only up to a constant"][..]),
        ("value: 10", "flux: 1", &["determined only up to a constant"]),
        ("value: 10", "value: 10, flux: 1", &["value", "flux"]),
        ("top: {flux: 6}", "left: {value: 6}", &["conflicting conditions at (0, 0)", "theta = 10"]),
        ("top: {flux", "tpo: {flux", &["no side `tpo`"]),
        ("conductivity: 2", "conductivity: 1 - y", &["`conductivity` must be above 0", " at ("]),
        ("conductivity: 2", "conductivity: 0", &["`conductivity` must be above 0"]),
        ("conductivity: 2", "source: theta", &["`theta`"]),
        ("conductivity: 2", "source: log(y - 1)", &["source is not finite"]),
        ("conductivity: 2", "regions: {skin: {source: 1}}", &["material.regions"]),
        ("conductivity: 2", "exact: x", &["give the case an `exact:` too"]),
        ("fields:", "fields:\n  T11: {}", &["cannot be the name of a field"]),
    ] {
        assert_mentions(&refused(&WALL.replacen(before, after, 1)), causes);
    }
}

#[test]
fn a_message_on_a_field_keeps_the_names_that_the_user_gave() {
    let case = |side: &str, condition: &str| {
        format!(
            "material: {{law: thermoelastic, parameters: {{E: 1, nu: 0, alpha: 1, temperature: payload}}}}
mesh: {{rectangle: {{size: [1, 1], cells: [2, 2]}}, sides: {{{side}: {{from: [0, 0], to: [0, 1]}}}}}}
fields: {{payload: {{boundary: {{bottom: {{value: 1}}, {side}: {{{condition}}}}}}}}}
boundary: {{bottom: {{ux: 0, uy: 0}}}}"
        )
    };
    for side in ["loaded", "nuzzle", "load", "uz", "a `load` here"] {
        let message = refused(&case(side, "value: 2"));
        let (_, cause) = message.lines().find_map(|line| line.split_once("conflicting conditions")).unwrap();
        assert_mentions(cause, &[&format!("`{side}`"), "payload = "]);
    }
    assert_mentions(&refused(&case("loaded", "flux: log(y - 2)")), &["the flux is not finite"]);
}
