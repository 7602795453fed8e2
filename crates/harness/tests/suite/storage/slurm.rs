//! The script `sweep.sbatch`, run with the environment variables that Slurm gives to the tasks of a job array.

use super::shell;
use crate::support::{PLATE, Scratch, assert_mentions, harness, runs};

fn submit(scratch: &Scratch, tasks: &[usize], count: usize, code: i32) {
    for task in tasks {
        let variables = format!("PATH=\"${{0%/*}}:$PATH\" SLURM_ARRAY_TASK_ID={task} SLURM_ARRAY_TASK_COUNT={count}");
        shell(scratch, &format!("{variables} bash '{}' plate.yaml", harness("slurm/sweep.sbatch").display()), code);
    }
}

fn plate(load: &str) -> String {
    PLATE.replace("1e4", load) + "sweep: {beta: [-50, 0, 50]}"
}

#[test]
#[ignore = "slow"]
fn a_smaller_array_is_reported_without_what_remains_of_a_larger_one() {
    let scratch = Scratch::with(plate("1e4"));
    submit(&scratch, &[1, 2, 3], 4, 0);
    scratch.write("plate.yaml", "mesh: 1");
    submit(&scratch, &[4], 4, 2);
    scratch.write("plate.yaml", plate("2e4"));
    submit(&scratch, &[1, 2], 2, 0);
    let merged = scratch.results("report shares", 0);
    assert_eq!(runs(&merged), runs(&scratch.results("run plate.yaml", 0)));
    assert_mentions(&merged["warnings"].to_string(), &["shares/3/plate", "shares/4/plate", "not used"]);

    // The first tasks of a larger array have not started, so the only complete set of shards is the earlier one.
    scratch.write("plate.yaml", plate("3e4"));
    submit(&scratch, &[3, 4], 4, 0);
    assert_mentions(&scratch.run("report shares --no-report", 1).out, &["missing from shard 1/4, 2/4"]);
}
