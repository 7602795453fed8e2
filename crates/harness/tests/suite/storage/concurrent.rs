//! Commands that write to one folder at the same time.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use super::shell;
use crate::support::{PLATE, Scratch, assert_mentions, runs};

fn start(scratch: &Scratch, arguments: &str) -> Child {
    scratch.command(arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

#[track_caller]
fn assert_passes(child: Child) {
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[track_caller]
fn assert_waits(child: &mut Child) {
    let mut line = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert_mentions(&line, &["waiting", "out"]);
}

/// A command that has locked the folder `out`, and is blocked until its case is written to the pipe.
struct BlockedCommand {
    child: Child,
    pipe: File,
}

impl BlockedCommand {
    fn new(scratch: &Scratch, flags: &str) -> Self {
        scratch.run("run plate.yaml --out out", 0);
        shell(scratch, "mkfifo slow.yaml", 0);
        let child = start(scratch, &format!("run slow.yaml --out out{flags}"));
        Self { child, pipe: File::options().write(true).open(scratch.path("slow.yaml")).unwrap() }
    }

    fn finish(mut self) {
        self.pipe.write_all(PLATE.replace("-50", "50").as_bytes()).unwrap();
        drop(self.pipe);
        assert_passes(self.child);
    }
}

#[test]
#[ignore = "slow"]
fn other_commands_wait_and_a_mistyped_one_touches_nothing() {
    let scratch = Scratch::with(PLATE);
    let blocked = BlockedCommand::new(&scratch, "");
    let commands = ["run plate.yaml", "run plate.yaml --shard 1/2", "report out", "check-law linear-elastic"];
    let mut others = commands.map(|command| start(&scratch, &format!("{command} --out out")));
    others.iter_mut().for_each(assert_waits);
    scratch.run("run plate.yaml --out out --no-such-flag", 2);
    assert_eq!(scratch.json("out/plate/results.json")["passed"], true);
    blocked.finish();
    others.into_iter().for_each(assert_passes);
}

#[test]
fn a_killed_command_leaves_no_lock() {
    let scratch = Scratch::with(PLATE);
    let mut blocked = BlockedCommand::new(&scratch, "");
    blocked.child.kill().unwrap();
    blocked.child.wait().unwrap();
    assert_eq!(scratch.run("run plate.yaml --out out", 0).err, "");
}

#[test]
fn shards_do_not_wait_for_each_other_and_their_report_does() {
    let scratch = Scratch::with(PLATE);
    let blocked = BlockedCommand::new(&scratch, " --shard 1/2");
    assert_eq!(scratch.run("run plate.yaml --shard 1/2 --out out", 0).err, "");
    let mut report = start(&scratch, "report out --out out");
    assert_waits(&mut report);
    blocked.finish();
    assert_passes(report);
}

#[test]
#[ignore = "slow"]
fn the_stored_case_is_the_one_that_gave_the_stored_results() {
    for flags in ["", " --shard 1/2"] {
        let scratch = Scratch::with(PLATE);
        let both = [10, 20].map(|beta| start(&scratch, &format!("run plate.yaml --set beta={beta} --out out{flags}")));
        both.into_iter().for_each(assert_passes);
        let stored = scratch.json("out/plate/results.json");
        assert_eq!(runs(&stored)[0]["probes"], runs(&scratch.results("run out/plate/solved.yaml", 0))[0]["probes"]);
        scratch.run("run plate.yaml --out out", 0);
    }
}

#[test]
fn a_folder_that_cannot_be_locked_is_used_with_a_warning() {
    let scratch = Scratch::with(PLATE);
    shell(&scratch, "mkdir out && ln -s nowhere/lock out/.tipfield-lock", 0);
    assert_mentions(&scratch.run("run plate.yaml --out out", 0).err, &["warning", "cannot be locked"]);
}
