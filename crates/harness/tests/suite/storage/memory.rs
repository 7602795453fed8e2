//! A run that cannot fit in the available memory is rejected, and a run that can fit is solved.

use super::shell;
use crate::support::{PLATE, Scratch, assert_mentions};

fn plate(cells: usize) -> String {
    PLATE.replace("[8, 8]", &format!("[{cells}, {cells}]"))
}

#[test]
fn a_run_that_cannot_fit_is_refused_with_the_needed_and_available_memory() {
    let scratch = Scratch::new();
    for case in [plate(3000), PLATE.replace("  cracks:", "  levels: 9\n  cracks:")] {
        scratch.write("plate.yaml", case);
        for flag in ["-v", "-d"] {
            let errors = shell(&scratch, &format!("ulimit {flag} 3145728 && \"$0\" run plate.yaml --no-report"), 2);
            assert_mentions(&errors, &["plate.yaml:", "memory", "needs at least", "3 GiB is available", flag]);
        }
    }
}

#[test]
fn a_refused_run_is_solved_on_resuming() {
    let scratch = Scratch::with(plate(128).replace("-50", "0") + "solver: {method: direct}");
    assert_mentions(&shell(&scratch, "ulimit -v 400000 && \"$0\" run plate.yaml --out out", 2), &["memory"]);
    assert_mentions(&scratch.run("report out --no-report", 2).out, &["FAIL", "memory"]);
    scratch.run("run plate.yaml --out out --resume", 0);
}

/// The last limit is just above 1 GiB, which the allocator reserves in one block.
#[test]
fn what_fits_is_solved() {
    let scratch = Scratch::with(plate(128) + "sweep: {beta: [0, 10, 20, 30]}");
    for limit in [600_000, 1_130_000] {
        shell(&scratch, &format!("ulimit -v {limit} && \"$0\" run plate.yaml --no-report --threads 2"), 0);
    }
}

#[test]
fn the_nodes_that_the_mixed_formulation_adds_are_counted() {
    let scratch = Scratch::with(
        "material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}}
mesh: {box: {size: [1, 1, 1], cells: [24, 24, 24], shape: tetrahedron}, order: 2}
solver: {formulation: mixed}
boundary: {bottom: {uy: 0}, top: {pressure: 1}}",
    );
    assert_mentions(&shell(&scratch, "ulimit -v 2000000 && \"$0\" run plate.yaml --no-report", 2), &["needs at least"]);
}

#[test]
fn anti_plane_shear_is_solved_where_plane_strain_is_refused() {
    let case = |hypothesis: &str, boundary: &str| {
        Scratch::with(format!(
            "material: {{law: linear-elastic, parameters: {{E: 1, nu: 0}}, hypothesis: {hypothesis}}}
mesh: {{rectangle: {{size: [1, 1], cells: [512, 512]}}}}
boundary: {boundary}"
        ))
    };
    let script = "ulimit -v 400000 && \"$0\" run plate.yaml --no-report --threads 1";
    shell(&case("anti-plane", "{bottom: {uz: 0}, top: {traction: 1}}"), script, 0);
    assert_mentions(
        &shell(&case("plane-strain", "{bottom: {uy: 0}, top: {pressure: 1}}"), script, 2),
        &["needs at least"],
    );
}

#[test]
fn without_the_memory_check_a_failed_allocation_does_not_abort() {
    let scratch = Scratch::with(plate(1500));
    let script = "ulimit -v 300000 && RUST_BACKTRACE=0 \"$0\" run plate.yaml --no-report --threads 1";
    assert_mentions(&shell(&scratch, script, 2), &["needs at least", "--no-memory-check"]);
    assert_mentions(&shell(&scratch, &format!("{script} --no-memory-check"), 2), &["memory allocation", "failed"]);
}
