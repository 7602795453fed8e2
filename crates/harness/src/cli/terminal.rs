//! Writing to standard output and standard error.

use std::io::{self, ErrorKind, Write};

use indicatif::{ProgressBar, ProgressStyle};
use tipfield_input::Diagnostic;

/// Writes to standard output. A closed pipe is not an error, so it does not change the results or the exit code.
pub fn print(text: &str) -> Result<(), Diagnostic> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Diagnostic::new("standard output", format!("cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error. A failure is ignored, because there is nowhere to report it.
pub fn print_stderr(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn print_error(error: &impl std::fmt::Display) {
    print_stderr(&format!("error: {error}\n"));
}

/// A progress bar that counts `unit`, such as runs. It is shown on standard error, and only if that is a terminal.
pub fn progress(unit: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{{bar:30}} {{pos}}/{{len}} {unit} {{elapsed}}\n{{wide_msg}}"));
    let bar = ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    if !bar.is_hidden() {
        bar.enable_steady_tick(std::time::Duration::from_millis(250));
    }
    bar
}
