//! Commands, flags and exit codes.

use std::process::Stdio;

use crate::support::{PLATE, Scratch, assert_mentions, files_under};

#[test]
fn every_template_runs_as_written_and_is_never_overwritten() {
    let scratch = Scratch::new();
    for (template, command) in
        [("case", "run"), ("manufactured", "run"), ("law", "check-law"), ("implicit-law", "check-law")]
    {
        scratch.run(&format!("new my-{template} --template {template}"), 0);
        assert_eq!(scratch.results(&format!("{command} my-{template}.yaml"), 0)["passed"], true);
    }
    assert_mentions(&scratch.run("new my-case", 2).err, &["already exists"]);
    assert_eq!(files_under(&scratch.path("")).len(), 4, "--no-report writes nothing");
}

#[test]
fn set_replaces_a_value_or_a_sweep() {
    let scratch = Scratch::with(PLATE.to_owned() + "sweep: {beta: [1, 2], E: [1e8, 2e8]}");
    let results = scratch.results("run plate.yaml --set beta=7 --set nu=0.3", 0);
    let parameters: Vec<_> = results["runs"].as_array().unwrap().iter().map(|run| run["parameters"].clone()).collect();
    assert_eq!(parameters, [1e8, 2e8].map(|e| serde_json::json!({"E": e, "nu": 0.3, "beta": 7.0})));
    assert_mentions(&scratch.run("run plate.yaml --set bta=1", 2).err, &["did you mean `beta`"]);
}

#[test]
fn expectations_reach_the_exit_code_the_summary_and_junit() {
    let expect = "expect:
  - {quantity: reactions.bottom.y, value: -1e4, tolerance: 0.01%, source: Newton}
  - {quantity: dofs, value: 1, tolerance: 0, source: <Euler>}
  - {quantity: margins.d, above: 2, source: Cauchy, differs: a misprint}";
    let scratch = Scratch::with(PLATE.to_owned() + expect);
    let out = scratch.run("run plate.yaml --no-report --junit checks.xml", 1).out;
    assert_eq!(
        out.lines().map(|line| &line[..4]).collect::<Vec<_>>(),
        ["pass", "pass", "FAIL", "diff", "note", "warn", "2 ch"]
    );
    let xml = scratch.read("checks.xml");
    let junit = roxmltree::Document::parse(&xml).unwrap();
    assert_eq!(
        ["tests", "failures", "skipped"].map(|count| junit.root_element().attribute(count).unwrap()),
        ["4", "1", "1"]
    );
    assert_mentions(&scratch.run("run plate.yaml --junit plate.yaml", 2).err, &["is not replaced"]);
}

#[test]
fn junit_names_are_unique_and_tests_have_times() {
    let twice = "expect: [{quantity: dofs, above: 1, source: a}, {quantity: dofs, above: 2, source: b}]";
    let scratch = Scratch::with(PLATE.to_owned() + twice);
    scratch.write("other/plate.yaml", PLATE);
    let first_release = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"tipfield\" tests=\"0\" \
                         failures=\"0\" errors=\"0\" skipped=\"0\">\n</testsuites>\n";
    scratch.write("checks.xml", first_release);
    scratch.run("run plate.yaml other --no-report --junit checks.xml", 0);
    let xml = scratch.read("checks.xml");
    let junit = roxmltree::Document::parse(&xml).unwrap();
    let mut names = Vec::new();
    for test in junit.descendants().filter(|node| node.has_tag_name("testcase")) {
        names.push(format!("{}: {}", test.attribute("classname").unwrap(), test.attribute("name").unwrap()));
        assert!(test.attribute("time").unwrap().parse::<f64>().unwrap() >= 0.0);
    }
    assert_eq!(names, ["plate: solve", "plate: dofs", "plate: dofs #2", "plate #2: solve"]);
}

#[test]
fn golden_files_catch_a_hundredth_of_a_percent() {
    let scratch = Scratch::with(PLATE);
    assert_mentions(&scratch.run("run plate.yaml --no-report --golden golden", 1).out, &["--bless"]);
    scratch.run("run plate.yaml --no-report --golden golden --bless", 0);
    scratch.write("plate.yaml", PLATE.to_owned() + "solver: {method: direct}");
    scratch.run("run plate.yaml --no-report --golden golden", 0);
    scratch.write("plate.yaml", PLATE.replace("1e4", "1.0001e4"));
    assert_mentions(
        &scratch.run("run plate.yaml --no-report --golden golden", 1).out,
        &["FAIL", "extrema.", " was ", "and is now"],
    );
    scratch.write("golden/plate.snap", "my notes");
    scratch.run("run plate.yaml --no-report --golden golden --bless", 2);
    assert_eq!(scratch.read("golden/plate.snap"), "my notes");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::with(PLATE);
    for arguments in
        ["run plate.yaml --json --no-report", "run plate.yaml --no-report", "completions bash", "schema case", "--help"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert!(
            scratch.command(arguments).stdout(writer).stderr(Stdio::null()).status().unwrap().success(),
            "{arguments}"
        );
    }
}
