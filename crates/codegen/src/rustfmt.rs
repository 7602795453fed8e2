//! Formats generated code.

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// A rustfmt process that has started, and waits for its input.
///
/// Start it before Symbolica is first used. A new process is at first a copy of its parent, so a process started later
/// would briefly be a second instance of Symbolica. Symbolica's terms forbid that, and it aborts.
pub struct Rustfmt(Child);

impl Rustfmt {
    /// Starts rustfmt in `folder`, so that it finds the project's settings.
    pub fn start(folder: &Path) -> Result<Self, String> {
        let mut command = Command::new("rustfmt");
        command.args(["--edition", "2024"]).current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped());
        command.spawn().map(Self).map_err(|error| format!("cannot run rustfmt: {error}"))
    }

    /// Formats `source`, and returns the result.
    pub fn format(mut self, source: &str) -> Result<String, String> {
        let failed = |error| format!("rustfmt failed: {error}");
        self.0.stdin.take().ok_or("rustfmt takes no input")?.write_all(source.as_bytes()).map_err(failed)?;
        let output = self.0.wait_with_output().map_err(failed)?;
        if !output.status.success() {
            return Err("rustfmt rejected the generated code".to_owned());
        }
        String::from_utf8(output.stdout).map_err(|_| "the output of rustfmt is not valid UTF-8".to_owned())
    }
}
