//! Reports are made to be shared, so they name a file without saying where on the machine it lies.

use std::path::{Path, PathBuf, is_separator};

use tipfield_results::{CaseResults, Plan};

use super::digest::sha256;

const HASH_DIGITS: usize = 10;
/// Stands for the folders that are left out.
const ELSEWHERE: &str = "…";
const PARENT: &str = "..";

/// The same wherever the command is run from, and even once the file is gone.
pub fn identity(path: &Path) -> PathBuf {
    resolved(&std::path::absolute(path).unwrap_or(path.to_owned()))
}

/// A path with its links followed, as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolved(parent).join(name),
        _ => path.to_owned(),
    })
}

/// A hash of a file's identity, and then of each folder above it. They tell files apart without naming a folder.
pub fn lineage(path: &Path) -> Vec<String> {
    let hash = |path: &Path| sha256(path.as_os_str().as_encoded_bytes())[..HASH_DIGITS].to_owned();
    identity(path).ancestors().map(hash).collect()
}

/// A plan that says only which file it is from.
pub fn plan_from(path: &Path) -> Plan {
    let source = within_working_folder(&identity(path)).unwrap_or(path.file_name().unwrap_or_default().into());
    Plan { source: portable(&source), lineage: lineage(path), ..Plan::default() }
}

/// A relative path with `/` between its names, so that it reads the same on every system.
pub fn portable(path: &Path) -> String {
    Vec::from_iter(path.iter().map(|name| name.to_string_lossy())).join("/")
}

/// One folder may have several spellings: through a link, or on Windows with `\\?\` or with short names. So two paths
/// that differ as they are written are compared again once both are resolved.
fn within_working_folder(path: &Path) -> Option<PathBuf> {
    let working = std::env::current_dir().ok().filter(|working| working.parent().is_some())?;
    let within = |path: &Path, folder: &Path| path.strip_prefix(folder).ok().map(Path::to_owned);
    within(path, &working).or_else(|| within(&resolved(path), &resolved(&working)))
}

/// The way from a folder to a file, which stays true when both are moved together. On another drive it is absolute.
pub fn leading_from(folder: &Path, file: &Path) -> String {
    let [folder, file] = [folder, file].map(identity);
    let common = folder.iter().zip(&file).take_while(|(a, b)| a == b).count();
    if common == 0 {
        return file.display().to_string();
    }
    let up = folder.iter().skip(common).map(|_| PARENT.as_ref());
    portable(&up.chain(file.iter().skip(common)).collect::<PathBuf>())
}

/// Where a way from [`leading_from`] ends.
pub fn followed(folder: &Path, way: &str) -> PathBuf {
    // Windows reads neither `..` nor `/` in a resolved path, so the way is taken name by name.
    way.split('/').fold(identity(folder), |path, name| match path.parent() {
        Some(parent) if name == PARENT => parent.to_owned(),
        _ => path.join(name),
    })
}

/// An absolute path as it leads from the working folder, or else by its last name alone.
pub fn shortened(path: &str) -> String {
    let whole = Path::new(path);
    match within_working_folder(whole) {
        _ if !whole.is_absolute() => path.to_owned(),
        Some(within) if within.as_os_str().is_empty() => ".".to_owned(),
        Some(within) => portable(&within),
        None => format!("{ELSEWHERE}/{}", whole.file_name().unwrap_or_default().display()),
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

/// A word of the command line, as its flag with the `=`, if it has one, and its value.
pub fn flag_and_value(word: &str) -> (&str, &str) {
    word.split_at(word.find('=').filter(|_| word.starts_with("--")).map_or(0, |equals| equals + 1))
}

/// Takes the folders that the command line names out of the messages in some results.
pub fn shorten_messages(results: &mut CaseResults) {
    let words: Vec<String> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let named = words.iter().map(|word| Path::new(flag_and_value(word).1)).filter(|path| path.is_absolute());
    let mut folders: Vec<&Path> = named.filter_map(Path::parent).filter(|folder| folder.parent().is_some()).collect();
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

/// Renames `folder` only where a path begins with it, and whichever separator follows.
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
    fn the_working_folder_is_known_under_another_spelling() {
        let scratch = tempfile::tempdir().unwrap();
        let link = scratch.path().join("link");
        std::os::unix::fs::symlink(std::env::current_dir().unwrap(), &link).unwrap();
        assert_eq!(shortened(&link.join("cases/plate.yaml").to_string_lossy()), "cases/plate.yaml");
    }
}
