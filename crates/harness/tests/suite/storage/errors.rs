//! A case that could not be read, solved or finished never looks like a pass.

use crate::support::{PLATE, Scratch, assert_mentions, files_under, project};

const OUT: &str = "--out out --junit checks.xml";
const PASS_VERDICT: &str = "class=\"verdict pass\"";

/// A case with no Dirichlet condition. It is read without error, but cannot be solved.
fn unconstrained() -> String {
    PLATE.replace("  bottom: {ux: 0, uy: 0}\n", "")
}

fn junit_errors(scratch: &Scratch) -> usize {
    let xml = scratch.read("checks.xml");
    let junit = roxmltree::Document::parse(&xml).unwrap();
    junit.root_element().attribute("errors").unwrap().parse().unwrap()
}

/// Asserts that the pages, the results and the JUnit file all show the case in `out/FOLDER` as failed, with the reason
/// `cause`.
#[track_caller]
fn assert_shown(scratch: &Scratch, folder: &str, cause: &str, code: i32) {
    for page in ["out/index.html".to_owned(), format!("out/{folder}/index.html")] {
        assert!(!scratch.read(&page).contains(PASS_VERDICT), "{page}");
        assert_mentions(&scratch.read(&page), &[cause]);
    }
    assert!(junit_errors(scratch) > 0);
    assert_mentions(&scratch.read("checks.xml"), &[cause]);
    assert_eq!(scratch.json(&format!("out/{folder}/results.json"))["passed"], false);
    assert_mentions(&scratch.run("report out --out later --junit checks.xml", code).out, &["FAIL", cause]);
    assert!(junit_errors(scratch) > 0 && !scratch.read("later/index.html").contains(PASS_VERDICT));
}

#[test]
fn a_case_that_cannot_be_solved_shows_beside_one_that_passes() {
    let scratch = Scratch::with(PLATE);
    scratch.write("loose.yaml", unconstrained());
    let outcome = scratch.run(&format!("run plate.yaml loose.yaml --json {OUT}"), 2);
    assert_eq!(outcome.out.lines().count(), 1);
    assert_mentions(&outcome.err, &["error: loose.yaml"]);
    assert_shown(&scratch, "loose", "translation in y", 2);
    assert!(scratch.read("out/plate/index.html").contains(PASS_VERDICT));
}

#[test]
#[ignore = "slow"]
fn every_kind_of_error_withdraws_the_last_pass_and_loses_nothing() {
    // The case's name differs from the file's name, and cannot be read from a broken file.
    let valid = format!("name: named\n{PLATE}");
    let mistakes = [
        (Some(valid.replace("boundary", "boundry")), "", "boundry"),
        (Some(valid.replace("  law", "\tlaw")), "", "tab"),
        (Some(format!("name: named\n{}", unconstrained())), "", "translation in y"),
        (None, "", "cannot be read"),
        (Some(valid.clone()), " --set bta=1", "bta"),
        (Some(valid.clone()), " --set E=1 --set E=2", "given twice"),
        (Some(valid.clone()), " --set E=much", "much"),
        (Some(valid.clone()), " --golden golden", "not a golden file"),
    ];
    let scratch = Scratch::with(&valid);
    scratch.write("golden/named.snap", "my notes");
    scratch.run(&format!("run plate.yaml {OUT}"), 0);
    for (text, flags, cause) in mistakes {
        let before = scratch.json("out/named/results.json");
        match text {
            Some(text) => scratch.write("plate.yaml", text),
            None => std::fs::remove_file(scratch.path("plate.yaml")).unwrap(),
        }
        let outcome = scratch.run(&format!("run plate.yaml{flags} --json --resume {OUT}"), 2);
        assert_mentions(&outcome.err, &[cause]);
        assert_eq!(outcome.out, "");
        assert_shown(&scratch, "named", cause, 2);
        assert_eq!(scratch.json("out/named/earlier.json"), before);

        scratch.write("plate.yaml", &valid);
        scratch.run(&format!("run plate.yaml --resume {OUT}"), 0);
        assert_eq!(scratch.results("report out", 0)["runs"], before["runs"], "{cause}");
    }
}

#[test]
fn a_corrected_case_clears_the_error_that_was_stored_under_another_name() {
    let scratch = Scratch::with("name: [");
    scratch.run(&format!("run plate.yaml {OUT}"), 2);
    assert_shown(&scratch, "plate", "plate.yaml", 2);
    scratch.write("plate.yaml", format!("name: named\n{PLATE}"));
    scratch.run("run plate.yaml --out out", 0);
    assert_eq!(scratch.results("report out", 0)["case"], "named");
}

#[test]
fn a_case_that_was_not_started_keeps_its_results() {
    let scratch = Scratch::with(PLATE);
    scratch.run("run plate.yaml --out out", 0);
    scratch.write("broken.yaml", "mesh: 1");
    scratch.run(&format!("run plate.yaml broken.yaml {OUT}"), 2);
    assert_shown(&scratch, "broken", "material", 2);
    scratch.run("report out/plate --no-report", 0);
}

#[test]
fn a_law_that_cannot_be_read_withdraws_its_last_pass() {
    let scratch = Scratch::new();
    let law = std::fs::read_to_string(project("crates/laws/files/linear-elastic.yaml")).unwrap();
    scratch.write("mine.yaml", &law);
    scratch.run(&format!("check-law mine.yaml {OUT}"), 0);
    scratch.write("mine.yaml", law + "\nstres: 1");
    scratch.run(&format!("check-law ./mine.yaml {OUT}"), 2);
    assert_shown(&scratch, "law-linear-elastic", "stres", 2);
}

#[test]
fn a_report_that_cannot_read_a_shard_withdraws_what_it_merged_before() {
    let scratch = Scratch::with(PLATE);
    scratch.run("run plate.yaml --out shard", 0);
    scratch.run(&format!("report shard {OUT}"), 0);
    scratch.write("shard/plate/results.json", "{");
    scratch.run(&format!("report shard {OUT}"), 2);
    assert_shown(&scratch, "plate", "cannot be read as results", 2);
    scratch.run("report shard --out shard", 2);
    assert_eq!(scratch.read("shard/plate/results.json"), "{");
}

#[test]
fn an_unusable_output_shows_in_the_junit_file() {
    let scratch = Scratch::with(PLATE);
    scratch.write("mine/index.html", "my page");
    for out in ["plate.yaml", "mine"] {
        scratch.run("run plate.yaml --no-report --junit checks.xml", 0);
        scratch.run(&format!("run plate.yaml --out {out} --junit checks.xml"), 2);
        assert_eq!(junit_errors(&scratch), 1);
    }
    assert_eq!(files_under(&scratch.path("mine")).len(), 1);
}

/// The golden file is a pipe, so the command waits there with every run solved and stored.
#[cfg(target_os = "linux")]
#[test]
fn a_command_that_was_killed_does_not_look_like_a_pass() {
    let scratch = Scratch::with(PLATE);
    scratch.run(&format!("run plate.yaml {OUT}"), 0);
    super::shell(&scratch, "mkdir golden && mkfifo golden/plate.snap", 0);
    let mut child = scratch.command(&format!("run plate.yaml --golden golden {OUT}")).spawn().unwrap();
    let pipe = std::fs::File::options().write(true).open(scratch.path("golden/plate.snap")).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    drop(pipe);
    assert_shown(&scratch, "plate", "was stopped", 1);
    scratch.run("run plate.yaml --out out --resume", 0);
    scratch.run("report out --no-report", 0);
}
