//! The files of a history: its report, its collection for ParaView, its snapshot and its checkpoints.

use super::{COLUMN, checkpoint, kill_at_checkpoint};
use crate::support::{Scratch, assert_mentions, files_under, project, runs};

#[test]
fn a_history_has_charts_and_maps_and_a_collection_over_time() {
    let scratch =
        Scratch::with(COLUMN.replace("{maps: []}", "{maps: [p], times: [0.1, 0.5], history: [probes.base.p]}"));
    scratch.run("run plate.yaml --out out --compact", 0);
    assert_mentions(&scratch.read("out/plate/index.html"), &["History", "Fields over time", "Time steps"]);
    scratch.write("plate.yaml", COLUMN);
    scratch.run("run plate.yaml --out out --vtu", 0);
    let collection = scratch.read("out/plate/history.pvd");
    assert_mentions(&collection, &["timestep=\"0.05\"", "timestep=\"0.5\""]);
    let files = Vec::from_iter(collection.split("file=\"").skip(1).map(|rest| rest.split('"').next().unwrap()));
    assert!(files.len() == 10 && files.iter().all(|file| scratch.path("out/plate").join(file).is_file()));
}

#[test]
fn a_snapshot_covers_every_step() {
    let scratch = Scratch::new();
    scratch.write("column.yaml", COLUMN);
    let snapshot = std::fs::read_to_string(project("golden/bodies/column.snap")).unwrap();
    scratch.write("golden/column.snap", snapshot);
    scratch.run("run column.yaml --golden golden --no-report", 0);
    // This load differs only at the first step.
    scratch.write("column.yaml", COLUMN.replace("pressure: 1", "pressure: 1 + 0.001*step(0.06 - t)"));
    assert_mentions(&scratch.run("run column.yaml --golden golden --no-report", 1).out, &["history.", "[0] was"]);
}

#[test]
#[ignore = "slow"]
fn a_killed_history_resumes_from_its_checkpoint_with_the_same_answer() {
    let scratch =
        Scratch::with(COLUMN.replace("steps: 10", "steps: 400").replace("report: {", "report: {brief: true, "));
    kill_at_checkpoint(&scratch, "run plate.yaml --out out --vtu");
    let first_step = files_under(&scratch.path("out/plate/vtu")).into_iter().find(|file| file.ends_with("000001.vtu"));
    let written = || first_step.as_ref().unwrap().metadata().unwrap().modified().unwrap();
    let first_written = written();

    scratch.run("run plate.yaml --out out --vtu --resume", 0);
    let resumed = scratch.json("out/plate/results.json");
    assert_eq!(runs(&resumed), runs(&scratch.results("run plate.yaml", 0)));
    assert!(checkpoint(&scratch).is_none());
    assert_eq!(written(), first_written, "the first step was solved again");
}
