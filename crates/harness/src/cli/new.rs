//! `tipfield new`: writing a case file or a law file from a template.

use std::io::{ErrorKind, Write};
use std::path::Path;

use clap::ValueEnum;
use tipfield_input::Diagnostic;

use super::arguments::Template;

/// Writes a template, and returns a message that says how to use it.
pub fn new(name: &Path, template: Option<Template>) -> Result<String, Diagnostic> {
    let mut path = name.to_owned();
    if !path.extension().is_some_and(|extension| extension == "yaml" || extension == "yml") {
        path.as_mut_os_string().push(".yaml");
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let (text, command) = match template.or_else(|| Template::from_str(&stem, true).ok()).unwrap_or(Template::Case) {
        Template::Case => (include_str!("../../templates/case.yaml"), "run"),
        Template::Manufactured => (include_str!("../../templates/manufactured.yaml"), "run"),
        Template::Law => (include_str!("../../templates/law.yaml"), "check-law"),
        Template::ImplicitLaw => (include_str!("../../templates/implicit-law.yaml"), "check-law"),
    };
    let write = || {
        if let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder)?;
        }
        let written = std::fs::File::create_new(&path)?.write_all(text.as_bytes());
        // A partly written file would block the next attempt.
        written.inspect_err(|_| drop(std::fs::remove_file(&path)))
    };
    write().map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => {
            Diagnostic::new(path.display(), "already exists, so it is not replaced").help("choose another name")
        }
        _ => Diagnostic::new(path.display(), format!("cannot be written: {error}")),
    })?;
    Ok(format!("wrote {0}; to use it, run `tipfield {command} {0}`\n", path.display()))
}
