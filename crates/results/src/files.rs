//! Names within a folder of results, on which storage and the report must agree.

use std::path::{Component, Path};

/// Within the folder of a case.
pub const AS_SOLVED: &str = "solved.yaml";
/// Within the folder of a fit.
pub const MATERIAL: &str = "material.yaml";
/// Within the folder of a case, and for the whole report within [`SHARED_FOLDER`].
pub const APPENDIX: &str = "appendix.tex";
pub const FIRST_PAGE: &str = "index.html";
/// The folder of what belongs to no one case.
pub const SHARED_FOLDER: &str = "_report";

/// Whether the report itself uses this name at its top level.
pub fn is_reserved(name: &str) -> bool {
    [FIRST_PAGE, SHARED_FOLDER].iter().any(|reserved| reserved.eq_ignore_ascii_case(name))
}

/// A name that is one plain file or folder on every system. Accents and spaces stay.
pub fn file_name(name: &str) -> String {
    const MAX_BYTES: usize = 120;
    let is_safe = |c: char| c.is_alphanumeric() || " -_.,+()".contains(c) || ('\u{300}'..='\u{36f}').contains(&c);
    let safe = name.replace(|c| !is_safe(c), "-");
    let safe = safe.trim_start_matches(['.', ' ', '-']);
    let safe = safe[..safe.floor_char_boundary(MAX_BYTES)].trim_end_matches(['.', ' ']);
    let stem = safe.split('.').next().unwrap_or_default().to_uppercase();
    let is_device = ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str())
        || (stem.len() == 4 && ["COM", "LPT"].contains(&stem.trim_end_matches(char::is_numeric)));
    if safe.is_empty() || is_device { format!("case{safe}") } else { safe.to_owned() }
}

/// Where the folder of a case holds its copy of the input that the case calls `name`.
pub fn input_path(name: &str) -> String {
    let mut path = "inputs".to_owned();
    for part in Path::new(name).components() {
        if let Component::Normal(part) = part {
            path += &format!("/{}", file_name(&part.to_string_lossy()));
        }
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_leaves_its_folder() {
        let names = ["../../etc", "/abs", "..", "a\\b:c", "Béton armé", "nul", "", ".hidden"].map(file_name);
        assert_eq!(names, ["etc", "abs", "case", "a-b-c", "Béton armé", "casenul", "case", "hidden"]);
        assert_eq!(file_name(&"é".repeat(500)).len(), 120);
    }
}
