//! The command `tipfield diff`, which compares two sets of results.

use super::check_files;
use crate::support::{PLATE, Scratch, assert_close, assert_mentions, harness};

fn swept() -> Scratch {
    let scratch = Scratch::with(format!(
        "{PLATE}sweep: {{beta: [-50, 0]}}\nlines: {{ahead: {{from: [0, 0.5], to: [0.5, 0.5]}}}}\n"
    ));
    scratch.run("run plate.yaml --out a", 0);
    scratch
}

#[test]
#[ignore = "slow"]
fn diff_lists_what_changed_and_draws_both_curves() {
    let scratch = swept();
    scratch.run("run plate.yaml --out same --threads 1", 0);
    scratch.run("diff a same", 0);
    scratch.run("run plate.yaml --out b --set E=1.001e8", 0);
    let message = scratch.run("diff a b", 1).out;
    assert_mentions(
        &message,
        &["input: E was 1e8, and is now 1.001e8", "changed by more than 2e-6", "reports/diff/index.html"],
    );

    // With Hooke's law the displacement is proportional to 1/E, and the stress does not change.
    let table = scratch.read("reports/diff/diff-plate/tables/what-moved.csv");
    let row = table.lines().find(|row| row.starts_with("beta = 0,probes.corner.uy,")).unwrap();
    let [a, b, percent] = [2, 3, 4].map(|column| row.split(',').nth(column).unwrap().parse::<f64>().unwrap());
    assert_close(a / b, 1.001, 1e-7);
    assert_close(percent.abs(), 0.1 / 1.001, 1e-4);
    assert!(!table.contains("beta = 0,extrema.T22"));
    let curves = scratch.read("reports/diff/diff-plate/figures/uy-against-s-along-ahead.csv");
    assert_mentions(&curves, &["A, β = 0", "B, β = 0"]);
    check_files(&scratch.path("reports/diff"));
    scratch.run("diff a b --tolerance 0.01 --no-report", 0);
}

#[test]
#[ignore = "slow"]
fn anything_that_only_one_side_has_is_a_change() {
    let scratch = swept();
    let plate = scratch.read("plate.yaml");
    for (variant, code, message) in [
        (plate.replace("[-50, 0]", "[-50, 0, 50]"), 0, "beta = 50 is only in"),
        (plate.replace("probes: {", "probes: {other: [0, 0.7], "), 0, "probes.other."),
        (format!("{plate}expect: [{{quantity: dofs, below: 1, source: s}}]"), 1, "fails `"),
        (plate.replace("nu:", "mu:"), 2, "has no verdict"),
    ] {
        scratch.write("plate.yaml", variant);
        scratch.run("run plate.yaml --out b", code);
        for folders in ["a b", "b a"] {
            assert_mentions(&scratch.run(&format!("diff {folders} --no-report"), 1).out, &[message]);
        }
    }
    scratch.run("diff b b --no-report", 1);
    scratch.run("check-law linear-elastic --out b", 0);
    assert_mentions(
        &scratch.run("diff a b --no-report", 1).out,
        &["law-linear-elastic: the case: the case is only in B"],
    );
}

#[test]
fn diff_never_writes_into_what_it_compares() {
    let scratch = swept();
    let page = scratch.read("a/index.html");
    for arguments in ["a a --out a", "a/plate a/plate --out a", "a a --out a/inside", "a nowhere --no-report"] {
        scratch.run(&format!("diff {arguments}"), 2);
    }
    assert_eq!(scratch.read("a/index.html"), page);
}

#[test]
fn results_of_the_first_release_can_be_compared() {
    let scratch = Scratch::new();
    let stored = harness("tests/data/format-1");
    let output = scratch.command("diff --no-report").args([&stored, &stored]).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

#[test]
fn moments_that_an_earlier_release_did_not_store_are_no_change() {
    let scratch = Scratch::with(PLATE);
    scratch.run("run plate.yaml --out a", 0);
    let mut earlier = scratch.json("a/plate/results.json");
    earlier["runs"][0].as_object_mut().unwrap().remove("moments").unwrap();
    earlier.as_object_mut().unwrap().remove("provenance");
    scratch.write("b/plate/results.json", earlier.to_string());
    scratch.run("diff a b --no-report", 0);
    scratch.run("diff b a --no-report", 0);
}
