//! `bench`, and the times and counts in `diff` and `expect`. No test depends on a measured time: the stored times are
//! edited instead.

use serde_json::{Value, json};

use crate::support::{PLATE, Scratch, assert_mentions, number, warning_codes};

const BENCH: &str = "bench plate.yaml --baseline base --no-report";
const BASELINE: &str = "base/plate.baseline.json";

fn edit_baseline(scratch: &Scratch, edit: impl Fn(&mut Value)) {
    let mut baseline = scratch.json(BASELINE);
    edit(&mut baseline);
    scratch.write(BASELINE, baseline.to_string());
}

#[test]
#[ignore = "slow"]
fn a_case_is_held_to_its_baseline() {
    let scratch = Scratch::with(PLATE);
    assert_mentions(&scratch.run(BENCH, 1).out, &["plate.baseline.json does not exist"]);
    scratch.run(&format!("{BENCH} --bless"), 0);

    edit_baseline(&scratch, |baseline| baseline["seconds"] = json!([1e3]));
    assert_mentions(
        &scratch.run(BENCH, 0).out,
        &["pass  bench-plate: iteration counts: the same", "pass  bench-plate: time"],
    );
    edit_baseline(&scratch, |baseline| baseline["seconds"] = json!([1e-9]));
    assert_mentions(&scratch.run(BENCH, 1).out, &["FAIL  bench-plate: time"]);

    edit_baseline(&scratch, |baseline| baseline["machine"] = json!("an abacus"));
    let results = scratch.results("bench plate.yaml --baseline base", 0);
    assert_eq!(warning_codes(&results), ["other-machine"]);
    edit_baseline(&scratch, |baseline| {
        baseline["runs"]["the run"]["newton_steps"] = json!(number(&results, "/facts/newton_steps") as u64 - 1)
    });
    assert_mentions(&scratch.run(BENCH, 1).out, &["FAIL  bench-plate: iteration counts: more steps in 1 run"]);
}

#[test]
fn a_baseline_is_never_written_over_another_file_or_for_a_failing_case() {
    let scratch = Scratch::with(format!("{PLATE}expect: [{{quantity: dofs, below: 1, source: a wish}}]"));
    scratch.run(&format!("{BENCH} --bless"), 1);
    assert!(!scratch.path(BASELINE).exists());
    scratch.write(BASELINE, "notes");
    assert_mentions(&scratch.run(&format!("{BENCH} --bless"), 2).err, &["is not a baseline"]);
    assert_eq!(scratch.read(BASELINE), "notes");
}

#[test]
fn an_expectation_bounds_the_counts_and_a_golden_file_does_not() {
    let bounded =
        |bound: f64| format!("{PLATE}expect: [{{quantity: timing.newton_steps, below: {bound}, source: a budget}}]");
    let scratch = Scratch::with(bounded(50.0));
    let steps = number(&scratch.results("run plate.yaml --golden golden --bless", 0), "/runs/0/timing/newton_steps");
    assert!(!scratch.read("golden/plate.snap").contains("steps"));
    assert_mentions(
        &Scratch::with(bounded(steps)).run("run plate.yaml --no-report", 1).out,
        &["FAIL  plate: timing.newton_steps"],
    );
}

#[test]
fn diff_reports_the_counts_of_both_folders() {
    let scratch = Scratch::with(PLATE);
    scratch.write("tight.yaml", format!("{PLATE}solver: {{tolerance: 1e-12}}"));
    let [a, b] = [("plate", "a"), ("tight", "b")].map(|(case, out)| {
        scratch.run(&format!("run {case}.yaml --out {out}"), 0);
        number(&scratch.json(&format!("{out}/{case}/results.json")), "/runs/0/timing/newton_steps")
    });
    assert!(b > a);
    assert_mentions(
        &scratch.run("diff a b --no-report", 0).out,
        &[&format!("s, {a} Newton steps"), &format!("s, {b} and")],
    );
}
