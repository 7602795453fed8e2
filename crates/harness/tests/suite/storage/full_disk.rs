//! If no file can be written, an earlier pass is withdrawn, or the error message says that the old result remains.

use super::shell;
use crate::support::{PLATE, Scratch, assert_mentions, files_under};

/// Runs tipfield with a limit on the file size, in blocks of 512 bytes. The command must exit with code 2.
fn with_file_size_limit(scratch: &Scratch, blocks: usize, arguments: &str) -> String {
    shell(scratch, &format!("ulimit -f {blocks} && exec \"$0\" {arguments}"), 2)
}

#[test]
#[ignore = "slow"]
fn a_limit_on_the_size_of_files_withdraws_the_last_pass_and_loses_nothing() {
    let scratch = Scratch::with(PLATE);
    for (command, folder) in [("run plate.yaml", "plate"), ("check-law linear-elastic", "law-linear-elastic")] {
        let command = format!("{command} --out {folder} --junit checks.xml");
        scratch.run(&command, 0);
        for blocks in [0, 2] {
            let before = scratch.read(&format!("{folder}/{folder}/results.json"));
            assert_mentions(&with_file_size_limit(&scratch, blocks, &command), &["cannot be written", "ulimit -f"]);
            for file in [format!("{folder}/results.json"), format!("{folder}/index.html"), "index.html".to_owned()] {
                assert!(!scratch.path(folder).join(&file).exists(), "{file}");
            }
            assert_eq!(scratch.read(&format!("{folder}/{folder}/earlier.json")), before);
            assert_mentions(&scratch.run(&format!("report {folder} --no-report"), 2).err, &["withdrawn"]);
            scratch.run(&command, 0);
        }
        scratch.run(&command, 0);
    }
}

#[test]
fn a_pass_that_is_not_withdrawn_is_named() {
    let scratch = Scratch::with(PLATE);
    scratch.run("run plate.yaml --out shard", 0);
    // The command `report` stops before it knows which cases it covers.
    scratch.run("report shard --out whole", 0);
    assert_mentions(
        &with_file_size_limit(&scratch, 2, "report shard --out whole"),
        &["whole/plate/results.json", "has not been replaced"],
    );

    // A file cannot be renamed to the path of a folder.
    scratch.write("shard/plate/earlier.json/notes.txt", "mine");
    assert_mentions(
        &scratch.run("run plate.yaml --out shard", 2).err,
        &["shard/plate/results.json", "has not been replaced"],
    );
}

#[test]
fn half_a_template_is_not_left_behind() {
    let scratch = Scratch::new();
    assert_mentions(&with_file_size_limit(&scratch, 1, "new plate"), &["cannot be written"]);
    assert!(files_under(&scratch.path("")).is_empty());
}
