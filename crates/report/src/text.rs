//! Numbers as text, and users' text kept as text.

/// A number to at most `digits` significant digits.
pub fn number(value: f64, digits: usize) -> String {
    exact(format!("{value:.*e}", digits.max(1) - 1).parse().unwrap_or(value))
}

/// The shortest text that reads back as the same number.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { format!("{}", value + 0.0) } else { format!("{value:e}") }
}

/// Such as `1 run` or `3 quantities`.
pub fn count(how_many: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if how_many == 1 => format!("1 {noun}"),
        Some(stem) => format!("{how_many} {stem}ies"),
        None => format!("{how_many} {noun}s"),
    }
}

/// Text without the characters that XML forbids, or that figures use for their own marks.
pub(crate) fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || ('\u{e000}'..='\u{e00f}').contains(&c) || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

/// Text for an XML element or attribute.
pub fn xml(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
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

/// A path as a relative link.
pub(crate) fn url(path: &str) -> String {
    path.bytes()
        .map(|byte| {
            if byte.is_ascii_alphanumeric() || b"-_./".contains(&byte) {
                char::from(byte).to_string()
            } else {
                format!("%{byte:02X}")
            }
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_read_back() {
        let shown = [(174703.64, 7), (2.5e-7, 3), (-0.0, 3), (0.23681, 2), (1e8, 5)]
            .map(|(value, digits)| number(value, digits));
        assert_eq!(shown, ["174703.6", "2.5e-7", "0", "0.24", "1e8"]);
    }

    #[test]
    fn no_name_leaves_its_folder() {
        let names = ["../../etc", "/abs", "..", "a\\b:c", "Béton armé", "nul", "", ".hidden"].map(file_name);
        assert_eq!(names, ["etc", "abs", "case", "a-b-c", "Béton armé", "casenul", "case", "hidden"]);
        assert_eq!(file_name(&"é".repeat(500)).len(), 120);
    }
}
