//! Formatting of numbers, and escaping of text that users wrote.

use indexmap::IndexMap;

/// Formats a number with at most `digits` significant digits.
pub fn number(value: f64, digits: usize) -> String {
    exact(rounded(value, digits))
}

/// Rounds a number to `digits` significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.max(1) - 1).parse().unwrap_or(value)
}

/// The shortest text that reads back as the same number.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { format!("{}", value + 0.0) } else { format!("{value:e}") }
}

/// Formats named values as a list, such as `beta = 200, nu = 0.3`.
pub fn assignments(values: &IndexMap<String, f64>) -> String {
    let parts: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {}", exact(*value))).collect();
    parts.join(", ")
}

/// Formats a count with its noun, such as `1 run` or `3 quantities`.
pub fn count(how_many: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if how_many == 1 => format!("1 {noun}"),
        Some(stem) => format!("{how_many} {stem}ies"),
        None => format!("{how_many} {noun}s"),
    }
}

/// Replaces with spaces the characters that XML forbids, and those that the report uses as markup.
pub fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || ('\u{e000}'..='\u{e00f}').contains(&c) || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

/// Escapes text for an XML element or attribute.
pub fn xml(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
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
}
