//! Each report stores its case as it was solved, in `solved.yaml`. serde_yaml writes that file, and serde_yaml and
//! tipfield's reader must read files alike.

use std::path::PathBuf;

use serde_yaml::Value;
use tipfield::internal::{Case, Origin};
use tipfield_input::{Document, Entry, parse_number};

use crate::support::{PLATE, Scratch, assert_mentions, files_under, harness, project, runs};

const LAW: &str = "parameters: {G: {above: 0}, c: {default: 1.5}}\nstress: G*(2*eps + c*tr(eps)*I)";

const SWEPT: &str = "\
name: '007'
material: {law: ../laws/my law.yaml}
constants: {load: 1, reference: 0.25}
mesh: {file: ../square.msh, cracks: [{curve: crack}]}
boundary:
  bottom: &clamped {ux: 0, uy: 0}
  left side: {<<: *clamped}
  7: {traction: [0, load]}
sweep: {G: {from: 1, to: 3, count: 3}}
lines: {across: {from: [0.1, 0.1], to: [0.9, 0.2]}}
units: {reference: '1'}
report: {maps: [T22], where: {G: 1}}
expect:
  - {quantity: largest_displacement, where: {G: 1}, above: reference, source: By eye}
  - {quantity: ellipticity.margin, value: 1.000, tolerance: printed, source: '1957'}
";

#[test]
fn the_stored_case_runs_anywhere_and_gives_the_same_results() {
    let scratch = Scratch::new();
    scratch.write("cases/swept.yaml", SWEPT);
    scratch.write("laws/my law.yaml", LAW);
    scratch.write("square.msh", crate::gmsh::bytes("v41-ascii"));
    scratch.run("run cases/swept.yaml --set G=5 --set load=2.5 --out out", 0);
    for original in ["laws/my law.yaml", "square.msh"] {
        std::fs::remove_file(scratch.path(original)).unwrap();
    }

    let text = scratch.read("out/007/solved.yaml");
    let stored: Value = serde_yaml::from_str(&text).unwrap();
    assert_eq!([&stored["sweep"]["G"][0], &stored["constants"]["load"]], [5.0, 2.5]);
    assert_eq!(stored["material"]["parameters"]["c"], 1.5);
    assert_eq!(stored["boundary"]["left side"]["uy"], 0);
    assert_mentions(&text, &["hypothesis: plane-strain", "gauss: 3", "method: auto", "levels: 1"]);

    let mut first = scratch.json("out/007/results.json");
    // The constant `reference` was used only by an expectation that `--set` removed.
    first["runs"][0]["parameters"].as_object_mut().unwrap().shift_remove("reference").unwrap();
    let again = scratch.results("run out/007/solved.yaml", 0);
    assert_eq!(again["case"], "007");
    assert_eq!(runs(&again), runs(&first));
    assert_eq!(again["checks"], first["checks"]);
    assert_eq!(again["expectations"][0]["tolerance"], 0.0005);
}

#[test]
fn merged_shards_keep_the_stored_case() {
    let scratch = Scratch::with(format!("{PLATE}sweep: {{beta: [0, 10]}}"));
    for shard in 1..=2 {
        scratch.run(&format!("run plate.yaml --set nu=0.3 --shard {shard}/2 --out shards/{shard}"), 0);
    }
    scratch.run("report shards --out whole", 0);
    let again = scratch.results("run whole/plate/solved.yaml", 0);
    assert_eq!(runs(&again), runs(&scratch.json("whole/plate/results.json")));
}

fn shipped_files() -> Vec<PathBuf> {
    let folders = [project("cases"), project("benches"), project("crates/laws/files"), harness("templates")];
    let mut files: Vec<PathBuf> = folders.iter().flat_map(|folder| files_under(folder)).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "yaml"));
    files
}

#[test]
fn every_shipped_case_keeps_its_plan_when_it_is_written_out() {
    let scratch = Scratch::new();
    let is_case = |file: &&PathBuf| {
        file.starts_with(project("cases")) && std::fs::read_to_string(file).unwrap().contains("\nmaterial:")
    };
    for file in shipped_files().iter().filter(is_case) {
        let plan = Case::read(&Origin::Disk(file.clone()), &[]).unwrap().plan;
        for input in &plan.inputs {
            if let Ok(bytes) = std::fs::read(file.with_file_name(&input.name)) {
                scratch.write(&format!("inputs/{}", input.name), bytes);
            }
        }
        scratch.write("solved.yaml", plan.as_solved.as_ref().unwrap());
        let again = Case::read(&Origin::Disk(scratch.path("solved.yaml")), &[]).unwrap().plan;
        let [asked, asked_again] = [plan, again].map(|plan| {
            let swept: Vec<_> = plan.runs.iter().map(|run| (&run.sweep, run.level)).collect();
            serde_json::json!([swept, plan.targets, plan.presentation, plan.description, plan.law, plan.order])
        });
        assert_eq!(asked, asked_again, "{}", file.display());
    }
}

#[track_caller]
fn assert_alike(ours: &Entry, theirs: &Value) {
    let is_alike = match theirs {
        Value::Null => ours.is_empty(),
        Value::Bool(flag) => ours.flag().is_ok_and(|ours| ours == *flag),
        Value::Number(number) => ours.bound().ok() == number.as_f64(),
        Value::String(text) => ours.text().is_ok_and(|ours| ours == text.trim()),
        Value::Sequence(theirs) => {
            let ours = ours.list().unwrap();
            for (ours, theirs) in ours.iter().zip(theirs) {
                assert_alike(ours, theirs);
            }
            ours.len() == theirs.len()
        }
        Value::Mapping(theirs) => {
            let ours = ours.named().unwrap();
            for (key, entry) in &ours {
                let is_key = |theirs: &Value| theirs == key || parse_number(key).is_ok_and(|key| theirs == key);
                assert_alike(entry, theirs.iter().find(|(theirs, _)| is_key(theirs)).unwrap().1);
            }
            ours.len() == theirs.len()
        }
        Value::Tagged(_) => false,
    };
    assert!(is_alike, "{}", ours.error(format!("serde_yaml reads {theirs:?}")));
}

#[test]
fn our_reader_and_serde_yaml_read_every_shipped_file_alike() {
    let files = shipped_files();
    assert!(files.len() > 50);
    for file in files {
        let text = std::fs::read_to_string(&file).unwrap();
        let mut theirs: Value = serde_yaml::from_str(&text).unwrap();
        theirs.apply_merge().unwrap();
        assert_alike(&Document::parse(&file.to_string_lossy(), &text).unwrap().root(), &theirs);
    }
}
