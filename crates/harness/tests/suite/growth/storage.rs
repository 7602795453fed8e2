//! The files of a growing crack: its report, its snapshot, the case as solved, and its checkpoints.

use super::PLATE;
use crate::support::{Scratch, assert_mentions, project, runs};
use crate::time::kill_at_checkpoint;

#[test]
fn the_report_has_the_charts_and_an_animation_and_the_case_runs_as_solved() {
    let scratch = Scratch::with(
        PLATE
            .replace("maps: []", "maps: [damage], times: [0.5], history: [jump]")
            .replace("linear-elastic", "spectral-split"),
    );
    scratch.run("run plate.yaml --out out", 0);
    // The report is drawn again, from the stored results.
    scratch.run("report out --out again --compact", 0);
    let page = scratch.read("again/plate/index.html");
    assert_mentions(&page, &["Force against displacement", "Energies", "Fields over time", "Animation of damage"]);
    assert_eq!(scratch.read("again/plate/figures/animation-of-damage.svg").matches("<animate ").count(), 8);
    let history = |results| runs(&results)[0]["history"].clone();
    assert_eq!(
        history(scratch.results("run out/plate/solved.yaml", 0)),
        history(scratch.json("out/plate/results.json"))
    );
}

#[test]
fn a_growing_crack_matches_its_snapshot_with_and_without_the_acceleration() {
    let scratch = Scratch::new();
    scratch.write("golden/growth.snap", std::fs::read(project("golden/bodies/growth.snap")).unwrap());
    // At the default tolerance, the error of the alternation is larger than the change that a snapshot allows.
    let case = format!("{PLATE}solver: {{tolerance: 1e-12}}");
    for case in [case.replace("0.2}", "0.2, acceleration: false}"), case] {
        scratch.write("growth.yaml", case);
        scratch.run("run growth.yaml --golden golden --no-report", 0);
    }
}

#[test]
#[ignore = "slow"]
fn a_killed_run_resumes_on_its_refined_mesh_with_the_same_answer() {
    let scratch = Scratch::with(PLATE.replace("0.2}", "0.1, cell_size: 0.03}").replace("steps: 8", "steps: 80"));
    kill_at_checkpoint(&scratch, "run plate.yaml --out out");
    scratch.run("run plate.yaml --out out --resume", 0);
    let history = |results| runs(&results)[0]["history"].clone();
    assert_eq!(history(scratch.json("out/plate/results.json")), history(scratch.results("run plate.yaml", 0)));
}
