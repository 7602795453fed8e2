//! No data are lost when runs are resumed or merged, or when the output folder has files that tipfield did not write.

#[cfg(target_os = "linux")]
mod concurrent;
mod errors;
#[cfg(target_os = "linux")]
mod full_disk;
mod golden;
mod integrity;
#[cfg(target_os = "linux")]
mod memory;
mod rounding;
#[cfg(target_os = "linux")]
mod slurm;

use crate::support::{PLATE, Scratch, assert_mentions, files_under, harness, runs};

fn sweep() -> Scratch {
    Scratch::with(PLATE.replace("  cracks:", "  levels: 3\n  cracks:") + "sweep: {beta: [-50, 0, 50]}\n")
}

/// Runs a shell script in the scratch folder, with the binary as `$0`. Returns what it wrote to standard error.
#[cfg(target_os = "linux")]
#[track_caller]
fn shell(scratch: &Scratch, script: &str, code: i32) -> String {
    let mut command = std::process::Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_tipfield")]).current_dir(scratch.path(""));
    let output = command.output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(code), "{script}\n{errors}");
    errors
}

/// A copy of what a user stored with the first release.
fn format_1() -> Scratch {
    let scratch = Scratch::new();
    let stored = harness("tests/data/format-1");
    for file in files_under(&stored) {
        scratch.write(file.strip_prefix(&stored).unwrap().to_str().unwrap(), std::fs::read(&file).unwrap());
    }
    scratch
}

#[test]
fn resume_redoes_only_what_is_missing_damaged_or_changed() {
    let scratch = sweep();
    scratch.run("run plate.yaml --out out", 0);
    let before = scratch.json("out/plate/results.json");
    let record = |index: usize| {
        format!("out/plate/runs/{}.json", before["plan"]["runs"][index]["fingerprint"].as_str().unwrap())
    };
    std::fs::remove_file(scratch.path(&record(1))).unwrap();
    scratch.write(&record(2), &scratch.read(&record(2))[..100]);
    std::fs::remove_file(scratch.path("out/plate/results.json")).unwrap();
    scratch.write("plate.yaml", scratch.read("plate.yaml").replace("0, 50]", "0, 60]") + "# a remark");
    scratch.run("run plate.yaml --out out --resume", 0);
    let after = scratch.json("out/plate/results.json");
    let redone: Vec<usize> =
        (0..9).filter(|&index| before["runs"][index]["timing"] != after["runs"][index]["timing"]).collect();
    assert_eq!(redone, [1, 2, 6, 7, 8]);
    assert_eq!(runs(&after), runs(&scratch.results("run plate.yaml", 0)));
}

#[test]
fn merged_shards_equal_one_whole_run() {
    let scratch = sweep();
    for shard in 1..=3 {
        scratch.run(&format!("run plate.yaml --shard {shard}/3 --out shards/{shard}"), 0);
    }
    let merged = scratch.results("report shards/3 shards/1 shards/2", 0);
    let whole = scratch.results("run plate.yaml", 0);
    assert_eq!(runs(&merged), runs(&whole));
    for key in ["passed", "checks", "refinement"] {
        assert_eq!(merged[key], whole[key]);
    }
    assert_mentions(
        &scratch.run("report shards/1 shards/3 --out part", 1).out,
        &["missing from shard 2/3", "beta = 0, level 2"],
    );
}

#[test]
fn a_shard_counts_only_its_own_runs() {
    let case = "sweep: {beta: [-50, 0, 50]}\nexpect: [{quantity: dofs, above: 0, source: a mesh}]";
    let scratch = Scratch::with(PLATE.to_owned() + case);
    let output = |shard: &str| scratch.run(&format!("run plate.yaml --shard {shard} --no-report"), 0).out;
    assert_mentions(&output("1/1"), &["worst of 3 runs"]);
    assert_mentions(&output("1/2"), &["worst of 2 runs"]);
    assert_mentions(&output("2/2"), &["dofs: beta = 0: "]);
}

#[test]
fn a_file_that_tipfield_did_not_write_is_left_alone() {
    let scratch = Scratch::with(PLATE);
    scratch.write("mine/index.html", "my page");
    assert_mentions(&scratch.run("run plate.yaml --out mine", 2).err, &["index.html", "is not replaced"]);
    assert_eq!(scratch.read("mine/index.html"), "my page");

    scratch.run("run plate.yaml --out out", 0);
    scratch.write("out/plate/figures/mine.svg", "my figure");
    scratch.write("out/plate/tables/probes.tex", "my edit");
    scratch.write("plate.yaml", PLATE.replace("probes: {corner: [0, 1]}", ""));
    scratch.run("run plate.yaml --out out", 0);
    assert_eq!(
        [scratch.read("out/plate/figures/mine.svg"), scratch.read("out/plate/tables/probes.tex")],
        ["my figure", "my edit"]
    );
    assert!(!scratch.path("out/plate/tables/probes.csv").exists());
}

#[test]
fn two_cases_with_one_name_both_keep_their_results() {
    let scratch = Scratch::with(PLATE);
    scratch.write("other/plate.yaml", PLATE.replace("-50", "50"));
    scratch.run("run plate.yaml other --out together", 0);
    scratch.run("run plate.yaml --out apart", 0);
    scratch.run("run other --out apart", 0);
    for out in ["together", "apart"] {
        let beta = |folder: &str| {
            scratch.json(&format!("{out}/{folder}/results.json"))["runs"][0]["parameters"]["beta"].as_f64().unwrap()
        };
        assert_eq!([beta("plate"), beta("plate-2")], [-50.0, 50.0]);
    }
}

/// On a case-insensitive file system, a second spelling would find the files that are listed under the first spelling.
#[test]
fn a_folder_keeps_its_spelling() {
    let scratch = Scratch::new();
    for name in ["Plate", "plate"] {
        scratch.write("plate.yaml", format!("name: {name}\n{PLATE}"));
        scratch.run("run plate.yaml --out out", 0);
    }
    assert_eq!(scratch.json("out/Plate/results.json")["case"], "plate");
}

#[test]
fn paraview_files_cover_the_sweep() {
    let scratch = sweep();
    scratch.run("run plate.yaml --out out --vtu", 0);
    let collection = scratch.read("out/plate/sweep.pvd");
    let collection = roxmltree::Document::parse(&collection).unwrap();
    let sets: Vec<_> = collection.descendants().filter(|node| node.has_tag_name("DataSet")).collect();
    assert_eq!(sets.iter().map(|set| set.attribute("timestep").unwrap()).collect::<Vec<_>>(), ["-50", "0", "50"]);
    let grid = scratch.read(&format!("out/plate/{}", sets[0].attribute("file").unwrap()));
    roxmltree::Document::parse(&grid).unwrap();
    assert_mentions(&grid, &["NumberOfCells=\"1024\"", "Name=\"displacement\"", "Name=\"K_dr\""]);
}

#[test]
#[ignore = "slow"]
fn merged_shards_keep_their_inputs_records_and_paraview_files() {
    let scratch = sweep();
    scratch.run("run plate.yaml --vtu --out direct", 0);
    scratch.run("run plate.yaml --vtu --shard 1/2 --out shards/1", 0);
    scratch.run("run plate.yaml --shard 2/2 --out shards/2", 0);
    assert_mentions(&scratch.run("report shards --out whole", 0).out, &["ParaView lack 4 runs"]);
    scratch.run("run plate.yaml --vtu --shard 2/2 --out shards/2 --resume", 0);
    assert!(!scratch.run("report shards --out whole", 0).out.contains("ParaView"));

    for file in ["inputs/plate.yaml", "sweep.pvd", "sweep-level-0.pvd"] {
        assert_eq!(scratch.read(&format!("whole/plate/{file}")), scratch.read(&format!("direct/plate/{file}")));
    }
    let grids = files_under(&scratch.path("direct/plate/vtu"));
    assert_eq!(grids.len(), 9);
    for grid in grids {
        let merged = scratch.read(&format!("whole/plate/vtu/{}", grid.file_name().unwrap().display()));
        assert!(merged == std::fs::read_to_string(grid).unwrap());
    }
    let merged = scratch.json("whole/plate/results.json");
    scratch.run("run plate.yaml --vtu --out whole --resume", 0);
    assert_eq!(scratch.json("whole/plate/results.json")["runs"], merged["runs"]);
}

#[test]
fn shards_may_write_to_one_folder() {
    let scratch = sweep();
    scratch.run("run plate.yaml --shard 1/2 --out out", 0);
    scratch.run("run plate.yaml --shard 2/2 --out out", 0);
    scratch.run("report out --out out", 0);
    assert_eq!(runs(&scratch.results("report out", 0)), runs(&scratch.results("run plate.yaml", 0)));
}

#[test]
fn a_run_with_other_values_keeps_the_earlier_records() {
    let scratch = sweep();
    scratch.run("run plate.yaml --out out", 0);
    let first = scratch.json("out/plate/results.json");
    scratch.run("run plate.yaml --out out --resume --set beta=25", 0);
    assert_eq!(scratch.json("out/plate/earlier.json"), first);
    scratch.run("run plate.yaml --out out --set E=2e8 --set beta=0", 0);
    assert_eq!(files_under(&scratch.path("out/plate/runs")).len(), 9 + 3 + 3);
    scratch.run("run plate.yaml --out out --resume", 0);
    // The timings are the same only if nothing was solved again.
    assert_eq!(scratch.json("out/plate/results.json")["runs"], first["runs"]);
}

/// `data/format-1` holds a case, its law, its results and its golden file as a user stored them. They never change.
#[test]
fn what_was_stored_in_format_1_opens_whole() {
    let scratch = format_1();
    scratch.run("run plate.yaml --golden golden --no-report", 0);
    scratch.run("report results --out again", 0);
    assert_kept(&scratch.json("results/plate/results.json"), &scratch.json("again/plate/results.json"));
    assert!(scratch.path("again/plate/figures/map-of-t22.png").exists());
}

/// Asserts that `new` has every value of `old`. Later releases may add keys, but may not remove any.
fn assert_kept(old: &serde_json::Value, new: &serde_json::Value) {
    match old {
        serde_json::Value::Object(entries) => entries.iter().for_each(|(key, old)| assert_kept(old, &new[key])),
        serde_json::Value::Array(items) => {
            items.iter().enumerate().for_each(|(index, old)| assert_kept(old, &new[index]))
        }
        _ => assert_eq!(old, new),
    }
}
