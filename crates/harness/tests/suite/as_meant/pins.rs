//! Rigid boundaries that rotate (loading pins), frictionless platens, and applied moments.

use super::{HOOKE, inferred};
use crate::support::{assert_close, assert_mentions, harness, number, refused, solved, warning_codes};

/// K/P of a compact tension specimen with a/W = 0.5 and W = B = 1, by the formula of ASTM E399.
const COMPACT_TENSION: f64 = 9.659;

fn compact_specimen(upper: &str, lower: &str) -> serde_json::Value {
    let mesh = harness("tests/data/specimens/compact-tension.msh");
    let case = format!(
        "{HOOKE}mesh: {{file: {}, cracks: [{{curve: c}}], order: 2}}\nboundary: {{up: {{{upper}}}, lo: {{{lower}}}}}",
        mesh.display()
    );
    solved(&case, "")
}

fn block(boundary: &str) -> String {
    format!(
        "{HOOKE}mesh: {{rectangle: {{size: [2, 1], cells: [4, 3]}}, order: 2}}\nboundary: {{{boundary}}}\n\
         probes: {{corner: [2, 1]}}"
    )
}

#[test]
fn a_compact_specimen_matches_astm_e399_under_force_or_displacement_control() {
    let by_force = compact_specimen("rigid: true, force: [0, 1]", "rigid: true, force: [0, -1]");
    assert_close(number(&by_force, "/tips/0/K_I"), COMPACT_TENSION, 0.01);
    let by_displacement =
        compact_specimen("rigid: true, uy: 0.01, rotation: free", "rigid: true, uy: -0.01, rotation: free");
    let per_force = number(&by_displacement, "/tips/0/K_I") / number(&by_displacement, "/reactions/up/1");
    assert_close(per_force, number(&by_force, "/tips/0/K_I"), 1e-6);
    assert!(number(&by_displacement, "/moments/up/2").abs() < 1e-9 && warning_codes(&by_displacement).is_empty());
}

#[test]
fn a_pin_that_cannot_rotate_gives_a_warning_unless_the_case_says_so() {
    let pulled = |keys: &str| compact_specimen(&format!("uy: 0.01, {keys}"), &format!("uy: -0.01, {keys}"));
    let [released, held, plain] = ["rigid: true", "rigid: true, rotation: held", "rigid: false"].map(pulled);
    assert_eq!((warning_codes(&released), inferred(&released)), (vec!["pin-held"; 2], vec!["rotation-held"; 2]));
    assert_eq!((warning_codes(&held), warning_codes(&plain)), (vec![], vec!["pin-held"; 2]));
    for path in ["/tips/0/K_I", "/moments/up/2", "/reactions/up/1"] {
        assert_close(number(&released, path), number(&held, path), 1e-6);
    }
}

#[test]
fn smooth_platens_leave_a_uniform_stress() {
    let run = solved(
        &block(
            "bottom: {uy: 0}, left: {ux: 0}, top: {rigid: smooth, force: [0, -2]}, \
             right: {rigid: smooth, force: [-3, 0]}",
        ),
        "",
    );
    for (path, stress) in [("T11/min", -3.0), ("T11/max", -3.0), ("T22/min", -1.0), ("T22/max", -1.0)] {
        assert_close(number(&run, &format!("/extrema/{path}")), stress, 1e-7);
    }
    assert_close(number(&run, "/reactions/left/0"), 3.0, 1e-7);
}

#[test]
fn a_smooth_platen_bends_a_beam_as_the_closed_form_does() {
    // Under a moment M, the end of a beam rotates by M L / (E′ I).
    let angle = 0.5 * 2.0 / (1000.0 / 0.91 / 12.0);
    let loaded = solved(&block("left: {ux: 0}, right: {rigid: smooth, moment: 0.5}"), "");
    assert_close(number(&loaded, "/probes/corner/ux"), -angle / 2.0, 1e-7);
    assert_close(number(&loaded, "/moments/left/2"), -0.5, 1e-7);
    let rotated = solved(&block(&format!("left: {{ux: 0}}, right: {{rigid: smooth, rotation: {angle}}}")), "");
    assert_close(number(&rotated, "/moments/right/2"), 0.5, 1e-7);
}

#[test]
fn a_twisted_bar_has_saint_venants_torque() {
    let bar = |end: &str| {
        let case = format!(
            "{HOOKE}mesh: {{box: {{size: [1, 1, 12], cells: [3, 3, 10]}}, order: 2}}
boundary: {{back: {{ux: 0, uy: 0, uz: 0}}, front: {{rigid: true, {end}}}}}\nprobes: {{edge: [1, 0.5, 12]}}"
        );
        solved(&case, "")
    };
    let torque = number(&bar("rotation: [free, free, 0.01]"), "/moments/front/2");
    // A square of unit side has the torsion constant 0.1406. Ends that cannot warp add a little.
    assert_close(torque, 0.1406 * 1000.0 / 2.6 * 0.01 / 12.0, 0.03);
    assert_close(number(&bar("ux: -0.01*(y - 0.5), uy: 0.01*(x - 0.5)"), "/moments/front/2"), torque, 1e-6);
    assert_close(number(&bar(&format!("moment: [0, 0, {torque}]")), "/probes/edge/uy"), 0.005, 1e-6);
}

#[test]
fn a_smooth_platen_works_on_a_solid_and_an_axisymmetric_bar() {
    for (material, mesh, force) in [
        (HOOKE.to_owned(), "box: {size: [1, 2, 1], cells: [2, 2, 2], shape: tetrahedron}", "[0, -1, 0]"),
        (HOOKE.replace("}}", "}, hypothesis: axisymmetric}"), "rectangle: {size: [1, 2], cells: [3, 3]}", "[0, -pi]"),
    ] {
        let case = format!(
            "{material}mesh: {{{mesh}, order: 2}}\n\
             boundary: {{bottom: {{uy: 0}}, top: {{rigid: smooth, force: {force}}}}}"
        );
        let run = solved(&case, "");
        for end in ["min", "max"] {
            assert_close(number(&run, &format!("/extrema/eps22/{end}")), -1e-3, 1e-6);
        }
    }
}

#[test]
fn what_a_rigid_side_cannot_do_is_refused() {
    for (top, cause) in [
        ("rotation: free", "applies only to a rigid boundary"),
        ("rigid: true, rotation: held, moment: 1", "conflicts with `rotation`"),
        ("rigid: true, rotation: free, uy: 0.01*x", "cannot vary"),
        ("rigid: smooth, force: [1, -1]", "must lie along its normal"),
        ("rigid: smooth, ux: 0", "only along its normal"),
        ("rigid: rough", "`smooth`"),
    ] {
        assert_mentions(&refused(&block(&format!("bottom: {{ux: 0, uy: 0}}, top: {{{top}}}"))), &[cause]);
    }
    assert_mentions(
        &refused(&block("left: {ux: 0, uy: 0}, top: {rigid: smooth, force: [0, -1]}")),
        &["also constrains its node at (0, 1)"],
    );
}

#[test]
fn a_half_platen_that_rotates_gives_a_warning() {
    for (block, ends, force) in [
        ("rectangle: {size: [2, 1], cells: [8, 4]}", "[0, 1], to: [0.5, 1]", "[0, -1]"),
        ("box: {size: [2, 1, 1], cells: [8, 4, 2]}", "[0, 1, 0], to: [0.5, 1, 1]", "[0, -1, 0]"),
    ] {
        for (platen, warnings) in [
            ("rigid: true", vec!["platen-tilts"]),
            ("rigid: smooth", vec!["platen-tilts"]),
            ("rigid: true, rotation: held", vec![]),
            ("rigid: smooth, rotation: free", vec![]),
        ] {
            let case = format!(
                "{HOOKE}mesh: {{{block}, sides: {{footing: {{from: {ends}}}}}}}
boundary: {{left: {{ux: 0}}, bottom: {{uy: 0}}, footing: {{{platen}, force: {force}}}}}"
            );
            assert_eq!(warning_codes(&solved(&case, "")), warnings, "{block}, {platen}");
        }
    }
}

#[test]
fn a_constrained_rotation_is_reported_only_if_a_displacement_constrains_it() {
    for (grip, inferences) in [("ux: 0.01", vec!["rotation-held"]), ("uy: 0.01", vec![])] {
        let case = format!(
            "{HOOKE}mesh: {{rectangle: {{size: [2, 1], cells: [4, 2]}}}}
boundary: {{left: {{ux: 0, uy: 0}}, right: {{rigid: true, {grip}}}}}"
        );
        assert_eq!(inferred(&solved(&case, "")), inferences);
    }
}
