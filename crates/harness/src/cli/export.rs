//! Where `tipfield export` sends its source code.

use std::io::{self, IsTerminal};
use std::path::Path;

use tipfield_input::Diagnostic;

use super::arguments::DEFAULT_OUT;
use super::terminal;
use crate::store;

/// The extensions of C and Fortran files. Any other `--out` is taken to be a folder that a script passes to every
/// command.
const SOURCE_EXTENSIONS: [&str; 8] = ["c", "h", "f", "for", "f90", "f03", "f08", "inc"];

/// Writes `source` to `out` if that names a source file, and returns what to print.
pub fn write_source(source: String, out: &Path) -> Result<String, Diagnostic> {
    let has_source_extension = out
        .extension()
        .is_some_and(|found| SOURCE_EXTENSIONS.iter().any(|extension| found.eq_ignore_ascii_case(extension)));
    if !has_source_extension || out.is_dir() {
        if out != Path::new(DEFAULT_OUT) {
            terminal::print_stderr(&format!(
                "no file is written: `--out {}` does not name a source file, such as law.c or umat.f\n",
                out.display()
            ));
        }
        return Ok(source);
    }
    store::source::write(out, &source)?;
    terminal::print_stderr(&format!("wrote {}\n", out.display()));
    // A script may read the source from standard output, whatever its `--out`.
    Ok(if io::stdout().is_terminal() { String::new() } else { source })
}
