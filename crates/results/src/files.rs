//! The file names in a results folder, on which the storage code and the report must agree.

use std::path::{Component, Path};

/// The file, in the folder of a case, that holds the case as it was solved.
pub const AS_SOLVED: &str = "solved.yaml";
/// The file, in the folder of a fit, that holds the fitted material.
pub const MATERIAL: &str = "material.yaml";
/// The LaTeX appendix. The folder of each case has one, and [`SHARED_FOLDER`] has one for the whole report.
pub const APPENDIX: &str = "appendix.tex";
pub const FIRST_PAGE: &str = "index.html";
/// The folder for files that do not belong to a single case.
pub const SHARED_FOLDER: &str = "_report";

/// Whether the report itself uses this name at its top level.
pub fn is_reserved(name: &str) -> bool {
    [FIRST_PAGE, SHARED_FOLDER].iter().any(|reserved| reserved.eq_ignore_ascii_case(name))
}

/// Converts `name` to a single file or folder name that is valid on every system. Accents and spaces are kept.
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

/// The path, within the folder of a case, of the copy of the input file that the case calls `name`.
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
