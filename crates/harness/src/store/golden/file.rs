//! Reading and writing one golden file. Its header identifies its case, under keys that insta either knows or ignores.

use std::io::ErrorKind;
use std::path::Path;

use serde::{Deserialize, Serialize};
use tipfield_input::{Diagnostic, decode};
use tipfield_results::CaseResults;

use crate::checks::golden::Snapshot;
use crate::store::output::{create_atomically, write_atomically};

/// The case that a golden file is from. Files of the first release, and those that insta writes, name none.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Owner {
    pub case: String,
    /// The path of the case file, relative to the golden folder.
    pub input_file: String,
}

pub(super) struct GoldenFile {
    pub owner: Option<Owner>,
    pub snapshot: Snapshot,
}

/// Reads a golden file. Returns `None` if the file does not exist.
pub(super) fn read(path: &Path) -> Result<Option<GoldenFile>, Diagnostic> {
    let text = match std::fs::read(path) {
        Ok(bytes) => decode(&bytes),
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(Diagnostic::new(path.display(), format!("cannot be read: {error}"))),
    };
    let snapshot = Snapshot::parse(&text).map_err(|cause| Diagnostic::new(path.display(), cause))?;
    let header = text.strip_prefix("---").and_then(|rest| rest.split_once("\n---"));
    Ok(Some(GoldenFile { owner: header.and_then(|(header, _)| serde_yaml::from_str(header).ok()), snapshot }))
}

/// Writes a golden file. If `is_new`, no file is replaced, not even one that another command has just written.
pub(super) fn write(path: &Path, owner: Option<&Owner>, results: &CaseResults, is_new: bool) -> Result<(), Diagnostic> {
    let owner = owner.map(serde_yaml::to_string).transpose().map_err(|error| Diagnostic::new(path.display(), error))?;
    let text = format!("---\nsource: tipfield\n{}---\n{}\n", owner.unwrap_or_default(), Snapshot::of(results));
    if is_new { create_atomically(path, text.as_bytes()) } else { write_atomically(path, text.as_bytes(), true) }
}
