//! Writing the source code of an exported law or manufactured solution.

use std::path::Path;

use tipfield_input::Diagnostic;

use super::output::{foreign_file_error, write_atomically};

/// The text with which the exports of every release begin, in each language.
const HEADERS: [&str; 4] = [
    "// The law",
    "! The law",
    "// The manufactured solution of a case, exported",
    "# The manufactured solution of a case, exported",
];

/// Writes `source` to `path`. Fails if a file exists there that is neither empty nor an earlier export.
pub fn write(path: &Path, source: &str) -> Result<(), Diagnostic> {
    let is_export = |bytes: &[u8]| HEADERS.iter().any(|header| bytes.starts_with(header.as_bytes()));
    let is_own_file = || path.is_file() && std::fs::read(path).is_ok_and(|bytes| bytes.is_empty() || is_export(&bytes));
    if path.symlink_metadata().is_ok() && !is_own_file() {
        return Err(foreign_file_error(path));
    }
    write_atomically(path, source.as_bytes(), true)
}
