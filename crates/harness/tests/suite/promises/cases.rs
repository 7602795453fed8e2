//! The library's module `cases`, used as a user's test would.

use tipfield::cases::{self, Error, Results, Run};

use crate::support::{PLATE, Scratch, assert_close, assert_mentions};

/// A bar of length 4 under a stress of 1/4, whose end moves by 1/E.
const BAR: &str = "material: {law: linear-elastic, parameters: {nu: 0}}
mesh: {rectangle: {size: [1, 4], cells: [1, 1]}}
boundary: {bottom: {ux: 0, uy: 0}, top: {traction: [0, 0.25]}}
sweep: {E: [8, 16]}
probes: {end: [0, 4]}";

#[test]
fn a_folder_gives_the_quantities_of_every_run() -> Result<(), Error> {
    let scratch = Scratch::with(PLATE);
    scratch.write("inner/bar.yaml", BAR);
    let results: Results = cases::run(scratch.path(""))?;
    let runs: Vec<Run> = results.runs();
    assert_eq!(
        Vec::from_iter(runs.iter().map(|run| (run.case(), run.level()))),
        [("bar", 0), ("bar", 0), ("plate", 0)]
    );
    for run in &runs[..2] {
        assert_close(run.quantity("probes.end.uy").unwrap(), 1.0 / run.parameter("E").unwrap(), 1e-12);
    }
    assert!(runs[2].quantities().any(|(name, _)| name == "tips.0.J") && runs[2].error_bar("tips.0.J") > Some(0.0));
    assert_mentions(&results.snapshot(), &["\"bar: E = 16\"", "\"plate: the run\""]);
    Ok(())
}

#[test]
fn the_golden_files_are_those_of_the_command() -> Result<(), Error> {
    let scratch = Scratch::with(PLATE);
    let check = || cases::run(scratch.path("plate.yaml"))?.check_golden(scratch.path("golden"));
    assert_mentions(&check().unwrap_err().to_string(), &["plate.snap does not exist", "TIPFIELD_BLESS=1"]);
    scratch.run("run plate.yaml --golden golden --bless --no-report", 0);
    check()?;
    scratch.write("plate.yaml", PLATE.replace("beta: -50", "beta: -51"));
    assert_mentions(&format!("{:?}", check().unwrap_err()), &["plate: golden snapshot", "changed"]);
    Ok(())
}

#[test]
fn bad_input_and_a_failed_check_are_errors() {
    let error = |case: String| cases::run(Scratch::with(case).path("plate.yaml")).unwrap_err().to_string();
    assert_mentions(&error(PLATE.replace("top", "tip")), &["no side `tip`"]);
    assert_mentions(&error(format!("{PLATE}expect: [{{quantity: dofs, below: 1, source: a wish}}]")), &["a wish"]);
}
