//! Warnings have stable codes, which are stored beside their texts and listed in the manual.

use serde_json::json;
use tipfield_results::{Code, Run};

use crate::support::{PLATE, Scratch, assert_mentions, project, warning_codes};

#[test]
fn each_text_has_its_code_in_the_results_and_on_the_terminal() {
    let scratch = Scratch::with(format!("{}solver: {{tolerance: 1e-3}}", PLATE.replace("[0, 1e4]", "[0, -1e4]")));
    let results = scratch.results("run plate.yaml", 0);
    assert_eq!(warning_codes(&results), ["tolerance-tightened"]);
    assert_eq!(warning_codes(&results["runs"][0]), ["faces-overlap", "coarse-mesh"]);
    assert_mentions(results["runs"][0]["warnings"][0].as_str().unwrap(), &["overlap by up to"]);
    assert_mentions(&scratch.run("run plate.yaml --no-report", 0).out, &["[tolerance-tightened]", "[faces-overlap]"]);
}

#[test]
fn a_warning_that_was_stored_with_no_code_or_a_later_one_still_opens() {
    let run: Run =
        serde_json::from_value(json!({"warnings": ["a", "b", "c"], "warning_codes": ["locking", "new"]})).unwrap();
    assert_eq!(run.warnings, [Code::Locking.warning("a"), Code::Unknown.warning("b"), Code::Unknown.warning("c")]);
}

#[test]
fn the_manual_lists_every_code_and_no_other() {
    let manual = std::fs::read_to_string(project("docs/warnings.md")).unwrap();
    let mut listed = Vec::from_iter(manual.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()));
    let mut known = Vec::from_iter(Code::ALL.iter().map(|code| code.name()));
    listed.sort_unstable();
    known.sort_unstable();
    assert_eq!(listed, known);
}
