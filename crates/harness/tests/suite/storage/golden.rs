//! Each case is compared with its own golden file.

use crate::support::{Outcome, PLATE, Scratch, assert_mentions};

/// Two cases that are both called `plate`, with golden files from one `--bless` command.
fn same_named_cases() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a/plate.yaml", PLATE);
    scratch.write("b/plate.yaml", PLATE.replace("-50", "50"));
    golden(&scratch, "a b --bless", 0);
    scratch
}

/// Two cases called `plate`, with golden files in the format of the first release, which does not record the case file.
fn cases_with_old_golden_files() -> Scratch {
    let scratch = same_named_cases();
    for file in ["golden/plate.snap", "golden/plate-2.snap"] {
        let text = scratch.read(file);
        scratch.write(file, format!("---\nsource: tipfield\n---{}", text.split_once("\n---").unwrap().1));
    }
    scratch
}

#[track_caller]
fn golden(scratch: &Scratch, arguments: &str, code: i32) -> Outcome {
    scratch.run(&format!("run {arguments} --golden golden --no-report"), code)
}

fn rename(scratch: &Scratch, from: &str, to: &str) {
    std::fs::rename(scratch.path(from), scratch.path(to)).unwrap();
}

#[test]
fn it_does_not_matter_which_cases_are_named() {
    let scratch = same_named_cases();
    for cases in ["a", "b", "b a", "./b/../b/plate.yaml"] {
        assert_eq!(golden(&scratch, cases, 0).err, "");
    }
    golden(&scratch, "b --set beta=-50", 1);
    golden(&scratch, "b --set beta=10 --bless", 0);
    golden(&scratch, "a", 0);
    golden(&scratch, "b --set beta=10", 0);

    // A third case called `plate`, or a case called `plate-2`, must not use the golden file of another case.
    for (case, text) in [("c/plate.yaml", PLATE.to_owned()), ("plate-2.yaml", PLATE.replace("-50", "10"))] {
        scratch.write(case, text);
        assert_mentions(&golden(&scratch, case, 1).out, &["does not exist"]);
    }
}

#[test]
fn a_case_that_was_moved_keeps_its_file() {
    let scratch = same_named_cases();
    scratch.write("cases/notes.txt", "");
    rename(&scratch, "a", "cases/a");
    rename(&scratch, "b", "cases/b");
    assert_mentions(&golden(&scratch, "cases/b", 0).err, &["plate-2.snap is from ../b/plate.yaml"]);
    golden(&scratch, "cases --bless", 0);
    assert_eq!(golden(&scratch, "cases", 0).err, "");
}

#[test]
fn an_orphaned_file_is_mentioned() {
    let scratch = same_named_cases();
    rename(&scratch, "b/plate.yaml", "b/plate.old");
    assert_mentions(&golden(&scratch, "a", 0).err, &["plate-2.snap is orphaned"]);
    scratch.write("a/plate.yaml", format!("name: slab\n{PLATE}"));
    assert_mentions(&golden(&scratch, "a --bless", 0).err, &["plate.snap is orphaned"]);

    let scratch = cases_with_old_golden_files();
    rename(&scratch, "golden/plate-2.snap", "golden/beam.snap");
    assert_mentions(&golden(&scratch, "a", 0).err, &["beam.snap", "may be orphaned"]);
}

#[test]
fn files_that_name_no_case_keep_working_and_are_not_lost() {
    let scratch = cases_with_old_golden_files();
    assert_eq!(golden(&scratch, "a b", 0).err, "");
    assert_mentions(&golden(&scratch, "a", 0).err, &["plate-2.snap", "either may be"]);
    assert_mentions(&golden(&scratch, "b", 1).out, &["these results match", "plate-2.snap"]);
    golden(&scratch, "b --bless", 0);
    for cases in ["a", "b", "b a"] {
        golden(&scratch, cases, 0);
    }

    let scratch = cases_with_old_golden_files();
    golden(&scratch, "b --set beta=10 --bless", 0);
    golden(&scratch, "a", 0);
    golden(&scratch, "b --set beta=10", 0);
}
