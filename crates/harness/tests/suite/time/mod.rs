//! Load histories, transient fields and consolidation.

mod consolidation;
mod loads;
mod mistakes;
mod storage;

use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use crate::support::{Scratch, files_under};

/// Terzaghi's column on a coarse mesh. Its consolidation coefficient is 1.
const COLUMN: &str = "\
material: {law: poroelastic, parameters: {E: 1.8, nu: 0.2, K_s: 2.5, p: p}}
mesh: {rectangle: {size: [0.1, 1], cells: [1, 10]}}
time: {to: 0.5, steps: 10}
fields:
  p: {conductivity: 0.3925, content: 0.6*tr_eps + 0.2125*p, boundary: {top: {value: 0}}}
boundary: {left: {ux: 0}, right: {ux: 0}, bottom: {uy: 0}, top: {pressure: 1}}
probes: {base: [0, 0]}
report: {maps: []}
";

/// One column of the history of a run.
#[track_caller]
pub fn column(run: &Value, name: &str) -> Vec<f64> {
    let values = run["history"][name].as_array().unwrap_or_else(|| panic!("the history has no `{name}`"));
    values.iter().map(|value| value.as_f64().unwrap()).collect()
}

/// The checkpoint of the case `plate` in the folder `out`, if it has one.
fn checkpoint(scratch: &Scratch) -> Option<PathBuf> {
    let folder = Some(scratch.path("out/plate/runs")).filter(|folder| folder.is_dir())?;
    files_under(&folder).into_iter().find(|file| file.to_string_lossy().ends_with("checkpoint.json"))
}

/// Starts a command, and kills it as soon as it has stored a checkpoint.
pub fn kill_at_checkpoint(scratch: &Scratch, arguments: &str) {
    let mut child = scratch.command(arguments).stdout(Stdio::null()).spawn().unwrap();
    while checkpoint(scratch).is_none() {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before it stored a checkpoint");
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
}
