//! Rollers that end on a flat boundary are either the symmetry condition on a half model's ligament, or a bearing.

use super::{HOOKE, count, inferred};
use crate::support::{
    Scratch, assert_close, assert_mentions, number, other_warning_codes, refused, solved, warning_codes,
};

const CONTACT: &str = "contact: {friction: 0}\n";

/// A notched beam on two bearing pads. `pads` holds further keys for the boundary conditions of both pads.
fn beam(pads: &str) -> String {
    format!(
        "{HOOKE}mesh:
  rectangle: {{size: [4.5, 1], cells: [72, 16]}}
  order: 2
  cracks: [{{from: [2.25, 0], to: [2.25, 0.5]}}]
  sides:
    a: {{from: [0, 0], to: [0.25, 0]}}
    b: {{from: [4.25, 0], to: [4.5, 0]}}
    load: {{from: [2.125, 1], to: [2.375, 1]}}
boundary: {{a: {{uy: 0{pads}}}, b: {{uy: 0{pads}}}, load: {{force: [0, -1]}}}}
"
    )
}

/// Half of an edge-cracked plate with a traction on top. The case lists the crack only if `is_declared`.
fn half_plate(is_declared: bool, traction: &str) -> String {
    let crack = if is_declared { ", cracks: [{from: [0, 0], to: [0.5, 0]}]" } else { "" };
    format!(
        "{HOOKE}mesh: {{rectangle: {{size: [1, 1], cells: [16, 16]}}, \
         sides: {{ligament: {{from: [0.5, 0], to: [1, 0]}}}}{crack}}}
boundary: {{ligament: {{uy: 0}}, top: {{traction: [0, {traction}]}}}}
"
    )
}

#[test]
fn a_beam_on_pads_has_one_tip_and_no_symmetry_plane() {
    let stated = solved(&beam(", symmetry: false"), "");
    assert!(inferred(&stated).is_empty());
    for contact in ["", CONTACT] {
        let run = solved(&(beam("") + contact), "");
        assert_eq!((count(&run["tips"]), inferred(&run), other_warning_codes(&run)), (1, vec!["bearing"], vec![]));
        assert_close(number(&run, "/reactions/a/1"), 0.5, 1e-6);
        assert_close(number(&run, "/tips/0/K_I"), number(&stated, "/tips/0/K_I"), 1e-6);
    }
    assert_eq!(count(&solved(&beam(", symmetry: true"), "")["tips"]), 3);
}

#[test]
fn a_solid_beam_on_pads_has_one_front_and_no_symmetry_plane() {
    let case = format!(
        "{HOOKE}{CONTACT}mesh:
  box: {{size: [4, 1, 0.5], cells: [16, 8, 2]}}
  cracks: [{{from: [2, 0, 0], to: [2, 0.5, 0.5]}}]
  sides: {{a: {{from: [0, 0, 0], to: [0.25, 0, 0.5]}}, b: {{from: [3.75, 0, 0], to: [4, 0, 0.5]}}}}
boundary: {{a: {{uy: 0}}, b: {{uy: 0}}, top: {{force: [0, -1, 0]}}}}"
    );
    let run = solved(&case, "");
    assert_eq!((count(&run["fronts"]), inferred(&run)), (1, vec!["bearing"]));
    assert_close(number(&run, "/reactions/b/1"), 0.5, 1e-6);
}

#[test]
fn a_footing_is_no_crack() {
    for footing in ["uy: -0.01", "uy: 0.01, rigid: true", "uy: -0.01, rigid: true", "uy: -0.01, rigid: smooth"] {
        let case = format!(
            "{HOOKE}mesh: {{rectangle: {{size: [4, 2], cells: [16, 8]}}, \
             sides: {{footing: {{from: [0, 2], to: [1, 2]}}}}}}
boundary: {{footing: {{{footing}}}, left: {{ux: 0}}, bottom: {{ux: 0, uy: 0}}}}\n"
        );
        let run = solved(&case, "");
        assert_eq!(
            (count(&run["tips"]), warning_codes(&run), run.get("singularities")),
            (0, vec![], None),
            "{footing}"
        );
        assert_mentions(&refused(&(case + CONTACT)), &["no crack whose faces could touch"]);
    }
}

#[test]
fn an_undeclared_half_model_gives_the_same_k_and_is_reported() {
    for (traction, contact, warnings) in
        [("1", "", vec![]), ("1 - 2*x", CONTACT, vec![]), ("-1", CONTACT, vec!["half-model-in-doubt"])]
    {
        let [declared, run] =
            [true, false].map(|is_declared| solved(&(half_plate(is_declared, traction) + contact), ""));
        assert_eq!(
            (inferred(&declared), inferred(&run), other_warning_codes(&run)),
            (vec![], vec!["half-model"], warnings)
        );
        assert_eq!(run["tips"], declared["tips"], "{traction}");
    }
}

#[test]
fn an_ambiguous_half_model_gives_the_same_k_with_a_warning() {
    let other = "{from: [0, 0.5], to: [0.25, 0.5]}";
    for (tip, others, boundary, contact) in [
        (0.75, "", "ligament: {uy: -0.01}, top: {uy: 0}", ""),
        (0.75, "", "ligament: {uy: 0}, top: {pressure: 1}", CONTACT),
        (0.25, other, "ligament: {uy: 0}, top: {pressure: 1}", CONTACT),
    ] {
        let [declared, run] =
            [format!("{{from: [0, 0], to: [{tip}, 0]}}, {others}"), others.to_owned()].map(|cracks| {
                let case = format!(
                    "{HOOKE}{contact}mesh:
  rectangle: {{size: [1, 1], cells: [24, 24]}}
  sides: {{ligament: {{from: [{tip}, 0], to: [1, 0]}}}}
  cracks: [{cracks}]
boundary: {{{boundary}}}"
                );
                solved(&case, "")
            });
        assert_eq!(run["tips"], declared["tips"], "{boundary}");
        assert!(warning_codes(&run).contains(&"half-model-in-doubt"), "{boundary}");
    }
}

#[test]
fn a_bent_plate_with_two_deep_notches_keeps_its_tips() {
    for contact in ["", CONTACT] {
        let [stated, run] = [", symmetry: true", ""].map(|symmetry| {
            let case = format!(
                "{HOOKE}{contact}mesh: {{rectangle: {{size: [2, 1], cells: [32, 16]}}, \
                 sides: {{ligament: {{from: [0.75, 0], to: [1.25, 0]}}}}}}
boundary: {{ligament: {{uy: 0{symmetry}}}, top: {{traction: [0, x - 1.01]}}}}"
            );
            solved(&case, "")
        });
        assert!(count(&run["tips"]) == 2 && run["tips"] == stated["tips"], "{contact}");
        assert!(warning_codes(&run).contains(&"half-model-in-doubt"), "{contact}");
    }
}

#[test]
fn a_beam_with_no_load_has_the_tips_of_a_loaded_one() {
    assert_eq!(count(&solved(&beam("").replace("[0, -1]", "[0, 0]"), "")["tips"]), 1);
}

#[test]
fn an_inference_is_on_the_terminal_and_on_the_page() {
    let scratch = Scratch::with(half_plate(false, "1") + "report: {maps: []}");
    assert_mentions(
        &scratch.run("run plate.yaml --compact --out out", 0).out,
        &["note  plate: the rollers", "[half-model]"],
    );
    assert_mentions(&scratch.read("out/plate/index.html"), &["What was inferred", "symmetry: false"]);
}
