//! Finding the cases that an argument names.

use std::path::Path;

use tipfield_case::{Origin, is_law_file, is_yaml};
use tipfield_input::limits::TEXT_BYTES;
use tipfield_input::{Diagnostic, read_bytes};

use super::output::is_output_folder;

/// The case file `path`, or the case files in the folder `path` and its subfolders. Law files and output folders are
/// skipped.
pub fn find_cases(path: &Path) -> Result<Vec<Origin>, Diagnostic> {
    if !path.is_dir() {
        return Ok(vec![Origin::Disk(path.to_owned())]);
    }
    let mut cases = Vec::new();
    search(path, &mut cases).map_err(|error| Diagnostic::new(path.display(), format!("cannot be read: {error}")))?;
    if cases.is_empty() {
        return Err(Diagnostic::new(path.display(), "contains no case file")
            .help("a case is a .yaml file, which you can create with `tipfield new NAME`"));
    }
    Ok(cases)
}

fn search(folder: &Path, cases: &mut Vec<Origin>) -> std::io::Result<()> {
    let mut entries = folder.read_dir()?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(|entry| entry.path().with_extension(""));
    for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
        let path = entry.path();
        if entry.file_type()?.is_dir() && !is_output_folder(&path) {
            search(&path, cases)?;
        } else if is_yaml(&path) && path.is_file() && !is_law(&path) {
            cases.push(Origin::Disk(path));
        }
    }
    Ok(())
}

fn is_law(path: &Path) -> bool {
    read_bytes(path, TEXT_BYTES).is_ok_and(|bytes| is_law_file(&bytes))
}
