//! A request for an accuracy that cannot be met is refused, or fails, and says why.

use super::{EDGE_CRACK, HOOKE, assert_holds, edge_crack_intensity, last_run};
use crate::support::{Scratch, assert_mentions, refused, warning_codes};

#[track_caller]
fn assert_fails(case: &str, parts: &[&str]) {
    assert_mentions(&Scratch::with(case).run("run plate.yaml --no-report", 1).out, parts);
}

#[test]
fn a_request_that_makes_no_sense_is_refused_by_name() {
    for (keys, message) in [
        (
            "accuracy: {tolerance: 1%, of: [probes.tip.T22]}\nprobes: {tip: [0.5, 1]}",
            "the stress at a crack tip is singular",
        ),
        ("accuracy: {tolerance: 1%, of: [extrema.T22.max]}", "is an extremum"),
        ("accuracy: {tolerance: 1%, of: [tips.1.K_I]}", "there is no `tips.1.K_I`"),
        ("accuracy: {tolerance: 1%, of: [dofs]}", "cannot be adapted for `dofs`"),
        ("accuracy: {tolerance: 1%, of: []}", "names no quantity"),
        ("accuracy: 1", "0.001 means 0.1%"),
    ] {
        assert_mentions(&refused(&format!("{EDGE_CRACK}{keys}")), &[message]);
    }
    for (mesh, message) in [
        ("rectangle: {size: [1, 1], cells: [2, 2]}", "no crack tip"),
        ("rectangle: {size: [1, 1], cells: [2, 2]}, levels: 2", "`mesh.levels`"),
        ("box: {size: [1, 1, 1], cells: [2, 2, 2]}", "hexahedra"),
    ] {
        assert_mentions(&refused(&format!("{HOOKE}mesh: {{{mesh}}}\naccuracy: 1%")), &[message]);
    }
}

#[test]
fn too_few_unknowns_fail_with_what_was_reached() {
    for limit in [100, 3000] {
        let case = format!("{EDGE_CRACK}accuracy: {{tolerance: 0.001%, max_unknowns: {limit}}}");
        assert_fails(&case, &["0.001% is not met", "`max_unknowns`", "the largest estimated error is"]);
        let run = last_run(&case, 1);
        assert!(run["dofs"].as_u64().unwrap() <= limit);
        assert_holds(&run, "tips.0.K_I", edge_crack_intensity());
    }
}

#[test]
fn refinement_stops_short_of_the_pole_and_of_a_loss_of_ellipticity() {
    for (beta, cause) in [(-1000, "the pole of the law"), (50, "a loss of ellipticity")] {
        let plate = EDGE_CRACK
            .replace("linear-elastic, parameters: {", &format!("density-dependent, parameters: {{beta: {beta}, "));
        assert_fails(&format!("{plate}accuracy: 0.01%"), &[cause]);
        let run = last_run(&format!("{plate}accuracy: {{tolerance: 0.01%, at_law_limit: warn}}"), 0);
        assert!(warning_codes(&run).contains(&"accuracy-limited"));
        assert_eq!(run["adaptation"]["met"], false);
        assert!(run["ellipticity"]["margin"].as_f64().unwrap() > 0.0);
    }
}

#[test]
fn a_value_at_another_singularity_is_found_to_diverge() {
    let block = format!(
        "{HOOKE}mesh: {{rectangle: {{size: [1, 1], cells: [2, 2]}}, sides: {{load: {{at: [0.5, 1]}}}}}}
boundary: {{bottom: {{ux: 0, uy: 0}}, load: {{force: [0, -1]}}}}
probes: {{corner: [0, 0], load: [0.5, 1]}}\n"
    );
    for quantity in ["probes.corner.T22", "probes.load.uy"] {
        assert_fails(
            &format!("{block}accuracy: {{tolerance: 1%, of: [{quantity}]}}"),
            &[&format!("{quantity} does not converge")],
        );
    }
}
