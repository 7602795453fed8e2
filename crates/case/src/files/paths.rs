//! File paths for reports. Reports are sent to other people, so they name a file without revealing its location on the
//! machine.

use std::path::{Path, PathBuf, is_separator};

use tipfield_results::{CaseResults, Plan};

use super::digest::sha256;

const HASH_DIGITS: usize = 10;
/// The placeholder for the folders that are omitted from a path.
const ELSEWHERE: &str = "…";
const PARENT: &str = "..";

/// The canonical path of a file. It does not depend on the working folder, and stays the same after the file is
/// deleted.
pub fn canonical(path: &Path) -> PathBuf {
    resolved(&std::path::absolute(path).unwrap_or(path.to_owned()))
}

/// Resolves the symbolic links in the part of `path` that exists.
fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolved(parent).join(name),
        _ => path.to_owned(),
    })
}

/// The hashes of a file's canonical path and of each folder above it. The hashes distinguish files without naming a
/// folder.
pub fn ancestor_hashes(path: &Path) -> Vec<String> {
    let hash = |path: &Path| sha256(path.as_os_str().as_encoded_bytes())[..HASH_DIGITS].to_owned();
    canonical(path).ancestors().map(hash).collect()
}

/// An empty plan that records only its source file.
pub fn plan_from(path: &Path) -> Plan {
    let source = within_working_folder(&canonical(path)).unwrap_or(path.file_name().unwrap_or_default().into());
    Plan { source: portable(&source), lineage: ancestor_hashes(path), ..Plan::default() }
}

/// Writes a relative path with `/` as its separator, so that it is the same on every operating system.
pub fn portable(path: &Path) -> String {
    Vec::from_iter(path.iter().map(|name| name.to_string_lossy())).join("/")
}

/// The path relative to the working folder, if it lies inside that folder. One folder may have several paths: through a
/// link, or on Windows with `\\?\` or with short names. So if the paths differ as written, they are resolved and
/// compared again.
fn within_working_folder(path: &Path) -> Option<PathBuf> {
    let working = std::env::current_dir().ok().filter(|working| working.parent().is_some())?;
    let within = |path: &Path, folder: &Path| path.strip_prefix(folder).ok().map(Path::to_owned);
    within(path, &working).or_else(|| within(&resolved(path), &resolved(&working)))
}

/// The relative path from `folder` to `file`, which stays valid when both are moved together. If the file is on another
/// drive, the path is absolute.
pub fn relative_path(folder: &Path, file: &Path) -> String {
    let [folder, file] = [folder, file].map(canonical);
    let common = folder.iter().zip(&file).take_while(|(a, b)| a == b).count();
    if common == 0 {
        return file.display().to_string();
    }
    let up = folder.iter().skip(common).map(|_| PARENT.as_ref());
    portable(&up.chain(file.iter().skip(common)).collect::<PathBuf>())
}

/// Resolves a relative path from [`relative_path`] against `folder`.
pub fn resolve_relative(folder: &Path, relative: &str) -> PathBuf {
    // Windows accepts neither `..` nor `/` in a canonical path, so the components are applied one by one.
    relative.split('/').fold(canonical(folder), |path, name| match path.parent() {
        Some(parent) if name == PARENT => parent.to_owned(),
        _ => path.join(name),
    })
}

/// Shortens an absolute path: makes it relative to the working folder if it lies inside, or else keeps only its last
/// component.
pub fn shortened(path: &str) -> String {
    let full_path = Path::new(path);
    match within_working_folder(full_path) {
        _ if !full_path.is_absolute() => path.to_owned(),
        Some(within) if within.as_os_str().is_empty() => ".".to_owned(),
        Some(within) => portable(&within),
        None => format!("{ELSEWHERE}/{}", full_path.file_name().unwrap_or_default().display()),
    }
}

/// The name under which a report keeps its copy of a file that a case names.
pub fn input_name(name: &str) -> String {
    let path = Path::new(name);
    if path.is_absolute() {
        format!("elsewhere/{}", path.file_name().unwrap_or_default().display())
    } else {
        name.to_owned()
    }
}

/// Splits a command-line argument into its flag, including the `=`, and its value. The flag is empty if the argument
/// has none.
pub fn flag_and_value(argument: &str) -> (&str, &str) {
    argument.split_at(argument.find('=').filter(|_| argument.starts_with("--")).map_or(0, |equals| equals + 1))
}

/// Shortens, in the messages of `results`, the absolute folders that appear on the command line.
pub fn shorten_messages(results: &mut CaseResults) {
    let arguments: Vec<String> =
        std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned()).collect();
    let absolute_paths =
        arguments.iter().map(|argument| Path::new(flag_and_value(argument).1)).filter(|path| path.is_absolute());
    let mut folders: Vec<&Path> =
        absolute_paths.filter_map(Path::parent).filter(|folder| folder.parent().is_some()).collect();
    folders.sort_by_key(|folder| std::cmp::Reverse(folder.as_os_str().len()));

    let details = results.checks.iter_mut().map(|check| &mut check.detail);
    let warnings = results.warnings.iter_mut().map(|warning| &mut warning.text);
    for message in details.chain(warnings).chain(&mut results.error) {
        for folder in &folders {
            let short = within_working_folder(folder).unwrap_or(ELSEWHERE.into());
            *message = with_folder_renamed(message, &folder.to_string_lossy(), &portable(&short));
        }
    }
}

/// Replaces `folder` by `short` in a message, but only at the start of a path. Any separator may follow it.
fn with_folder_renamed(message: &str, folder: &str, short: &str) -> String {
    let mut renamed = String::new();
    let mut copied = 0;
    for (at, _) in message.match_indices(folder) {
        let end = at + folder.len();
        let is_within_a_name = message[..at].ends_with(|c: char| c.is_alphanumeric() || "._…".contains(c));
        if at >= copied && !is_within_a_name && message[end..].starts_with(is_separator) {
            renamed += &message[copied..at];
            renamed += short;
            copied = if short.is_empty() { end + 1 } else { end };
        }
    }
    renamed + &message[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_is_renamed_only_where_a_path_begins_with_it() {
        let message = "/data/a.yaml: no side `top/data/old` in /database/a.msh or `/data/b.msh`";
        let expected = "…/a.yaml: no side `top/data/old` in /database/a.msh or `…/b.msh`";
        assert_eq!(with_folder_renamed(message, "/data", ELSEWHERE), expected);
        assert_eq!(with_folder_renamed("/data/a.yaml", "/data", ""), "a.yaml");
    }

    #[cfg(unix)]
    #[test]
    fn the_working_folder_is_known_through_a_symbolic_link() {
        let scratch = tempfile::tempdir().unwrap();
        let link = scratch.path().join("link");
        std::os::unix::fs::symlink(std::env::current_dir().unwrap(), &link).unwrap();
        assert_eq!(shortened(&link.join("cases/plate.yaml").to_string_lossy()), "cases/plate.yaml");
    }
}
