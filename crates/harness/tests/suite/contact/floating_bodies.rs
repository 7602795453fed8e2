//! Floating bodies: connected components of the mesh that only contact constrains.

use super::{column, states};
use crate::support::{Scratch, assert_close, assert_mentions, number, refused, solved};

/// A case with one block on top of another, and the traction `top` on the upper block.
fn blocks(friction: f64, top: &str) -> String {
    format!(
        "material: {{law: linear-elastic, parameters: {{E: 1000, nu: 0.25}}}}
mesh: {{rectangle: {{size: [4, 2], cells: [32, 16]}}, cracks: [{{from: [0, 1], to: [4, 1]}}]}}
contact: {{friction: {friction}}}
boundary: {{bottom: {{ux: 0, uy: 0}}, top: {{traction: [{top}]}}}}"
    )
}

#[test]
fn friction_holds_a_block_up_to_its_limit() {
    for shear in [0.1, 0.29, -0.299] {
        let run = solved(&blocks(0.3, &format!("{shear}, -1")), "");
        assert_close(number(&run, "/contact/0/shear_force"), 4.0 * shear, 1e-6);
        assert_close(number(&run, "/contact/0/normal_force"), 4.0, 1e-6);
        assert!(states(&run["contact"][0]).contains(&"sticking") && run.get("rigid_motions").is_none());
    }
}

#[test]
fn a_block_that_is_pressed_near_its_edge_lifts_at_the_other() {
    let run = solved(&blocks(0.0, "0, -x^4"), "");
    assert_eq!(states(&run["contact"][0]), ["open", "sliding"]);
    assert_close(number(&run, "/contact/0/normal_force"), 4f64.powi(5) / 5.0, 1e-6);
    assert_mentions(&run["rigid_motions"].to_string(), &["translation in x of the part"]);
}

#[test]
fn a_block_that_contact_cannot_hold_is_named() {
    for (friction, top, how) in [
        (0.3, "0.301, -1", "makes it slide"),
        (0.3, "0, 1", "pulls it off"),
        (0.0, "0, 1", "pulls it off"),
        (5.0, "2.5, -1", "overturns it"),
    ] {
        let out = Scratch::with(blocks(friction, top)).run("run plate.yaml --no-report", 1).out;
        assert_mentions(&out, &["contact cannot hold the part that contains (0.125, 1.125)", how]);
    }
    assert_mentions(&refused(&blocks(0.0, "0.1, -1")), &["translation in x of the part", "not balanced"]);
}

#[test]
fn an_unconstrained_stack_transmits_its_load() {
    let stack = blocks(0.2, "0, -1")
        .replace("{ux: 0, uy: 0}", "{pressure: 1}")
        .replace("to: [4, 1]}", "to: [4, 1]}, {from: [0, 1.5], to: [4, 1.5]}");
    let run = solved(&stack, "");
    assert_eq!(run["rigid_motions"].as_array().unwrap().len(), 3);
    for crack in run["contact"].as_array().unwrap() {
        column(crack, "pressure").into_iter().for_each(|pressure| assert_close(pressure, 1.0, 1e-6));
    }
}

#[test]
fn a_block_with_no_contact_pressure_gives_a_warning() {
    let case = blocks(0.3, "0, 0").replace("uy: 0}", "uy: -0.001*(x - 2)^2}");
    assert_mentions(&solved(&case, "")["warnings"].to_string(), &["nothing presses the part that contains"]);
}
