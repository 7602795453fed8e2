//! Stored results are reused only if they are intact and come from the same build.

use serde_json::Value;

use super::format_1;
use crate::support::{PLATE, Scratch, assert_mentions, runs};

fn two_runs() -> Scratch {
    Scratch::with(PLATE.to_owned() + "sweep: {beta: [0, 50]}")
}

fn edit(scratch: &Scratch, file: &str, change: impl FnOnce(&mut Value)) {
    let mut value = scratch.json(file);
    change(&mut value);
    scratch.write(file, serde_json::to_string_pretty(&value).unwrap());
}

fn record(results: &Value, index: usize) -> String {
    format!("out/plate/runs/{}.json", results["plan"]["runs"][index]["fingerprint"].as_str().unwrap())
}

/// The indices of the runs that were solved again, found from their changed timings.
fn redone(before: &Value, after: &Value) -> Vec<usize> {
    let indices = 0..before["runs"].as_array().unwrap().len();
    indices.filter(|&index| before["runs"][index]["timing"] != after["runs"][index]["timing"]).collect()
}

#[test]
fn resume_solves_again_what_was_edited_unsealed_or_swapped() {
    let scratch = two_runs();
    scratch.run("run plate.yaml --out out", 0);
    let changes: [fn(&mut Value, Value); 3] = [
        |record, _| record["run"]["extrema"]["T22"]["max"] = 1.0.into(),
        |record, _| drop(record.as_object_mut().unwrap().remove("provenance")),
        |record, other| *record = other,
    ];
    for change in changes {
        let before = scratch.json("out/plate/results.json");
        edit(&scratch, &record(&before, 1), |value| change(value, scratch.json(&record(&before, 0))));
        assert_mentions(&scratch.run("report out --no-report", 0).out, &["damaged or edited"]);
        scratch.run("run plate.yaml --out out --resume", 0);
        let after = scratch.json("out/plate/results.json");
        assert_eq!(redone(&before, &after), [1]);
        assert_eq!(runs(&after), runs(&before));
    }
}

#[test]
fn resume_solves_again_what_the_first_release_stored() {
    let scratch = format_1();
    scratch.run("report results --out out", 0);
    let before = scratch.json("out/plate/results.json");
    scratch.run("run plate.yaml --out out --resume", 0);
    assert_eq!(redone(&before, &scratch.json("out/plate/results.json")), [0, 1, 2]);
}

#[cfg(target_os = "linux")]
#[test]
fn another_build_is_neither_resumed_nor_merged_silently() {
    let scratch = two_runs();
    scratch.run("run plate.yaml --out out", 0);
    let before = scratch.json("out/plate/results.json");
    super::shell(&scratch, "cp \"$0\" copy && ./copy run plate.yaml --out out --resume", 0);
    assert!(redone(&before, &scratch.json("out/plate/results.json")).is_empty());
    super::shell(&scratch, "echo >> copy && ./copy run plate.yaml --out out --resume", 0);
    assert_eq!(redone(&before, &scratch.json("out/plate/results.json")), [0, 1]);

    scratch.run("run plate.yaml --shard 1/2 --out shards/1", 0);
    super::shell(&scratch, "./copy run plate.yaml --shard 2/2 --out shards/2", 0);
    assert_mentions(&scratch.run("report shards --no-report", 1).out, &["FAIL", "different builds"]);
}

#[test]
fn edited_results_fail_and_still_fail_after_a_report() {
    let scratch = Scratch::with(PLATE.to_owned() + "expect: [{quantity: dofs, below: 1, source: me}]");
    scratch.run("run plate.yaml --out out", 1);
    edit(&scratch, "out/plate/results.json", |_| ());
    assert!(!scratch.run("report out --no-report", 1).out.contains("edited"));
    edit(&scratch, "out/plate/results.json", |results| {
        results["passed"] = true.into();
        results["checks"][1]["passed"] = true.into();
    });
    for command in ["report out --out again", "report again --out again", "report again --no-report"] {
        assert_mentions(&scratch.run(command, 1).out, &["FAIL", "has been edited"]);
    }
}

#[test]
fn unsealed_results_that_disagree_are_not_merged_silently() {
    let scratch = format_1();
    let stored = scratch.read("results/plate/results.json");
    let scale_k = |factor: f64| {
        scratch.write("other/plate/results.json", &stored);
        edit(&scratch, "other/plate/results.json", |results| {
            let k = &mut results["runs"][2]["tips"][0]["K_I"];
            *k = (k.as_f64().unwrap() * factor).into();
        });
    };
    scale_k(1.0 + 1e-9);
    scratch.run("report results other --no-report", 0);
    scale_k(1.0001);
    for folders in ["results other", "other results"] {
        assert_mentions(&scratch.run(&format!("report {folders} --no-report"), 1).out, &["level 2", "tips.0.K_I"]);
    }
    scratch.write("results/plate/results.json", scratch.read("other/plate/results.json"));
    assert_mentions(&scratch.run("report results --no-report", 1).out, &["runs", "tips.0.K_I"]);
}

#[test]
fn a_pass_does_not_hide_a_failure_of_the_same_case() {
    let scratch = Scratch::with(PLATE);
    scratch.run("run plate.yaml --out passed", 0);
    scratch.run("run plate.yaml --out failed --golden absent", 1);
    assert_mentions(&scratch.run("report passed failed --no-report", 1).out, &["golden snapshot"]);
}
