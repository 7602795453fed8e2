//! Writes a user's text as comments, so that no part of it can be read as code.

/// Formats `text` as comment lines that begin with `marker`. Each line is at most `width` bytes long.
pub(crate) fn comment(text: &str, marker: &str, width: usize) -> String {
    // Reserve space for the marker, a space, and the full stop that may follow a backslash.
    let max_length = width - marker.len() - 2;
    let mut lines = Vec::new();
    for line in text.lines() {
        for part in wrapped(&sanitised(line), max_length) {
            // A preprocessor would join the next line to one that ends in a backslash.
            let stop = if part.ends_with('\\') { "." } else { "" };
            lines.push(format!("{marker} {part}{stop}").trim_end().to_owned());
        }
    }
    lines.join("\n")
}

/// Removes from a line the comment delimiters and trigraphs that a preprocessor would interpret, and the control
/// characters that change the direction of text in an editor.
fn sanitised(line: &str) -> String {
    let is_hidden = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    line.replace(is_hidden, " ").replace("/*", "/ *").replace("*/", "* /").replace("??", "? ? ")
}

/// Wraps a line to `max_length` bytes, at spaces if possible. All parts keep the indentation of the first.
fn wrapped(line: &str, max_length: usize) -> Vec<String> {
    let mut rest = line.trim();
    let indent = " ".repeat((line.len() - line.trim_start().len()).min(max_length / 2));
    let max_length = max_length - indent.len();
    let mut parts = Vec::new();
    while rest.len() > max_length {
        let fitting = &rest[..rest.floor_char_boundary(max_length)];
        let (part, after) = rest.split_at(fitting.rfind(' ').unwrap_or(fitting.len()));
        parts.push(format!("{indent}{}", part.trim_end()));
        rest = after.trim_start();
    }
    parts.push(format!("{indent}{rest}"));
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_a_short_comment() {
        let text = format!("a /* b */ c??/\nends in \\\n\n  {} tail\rmore", "β".repeat(40));
        let written = comment(&text, "!", 30);
        assert!(written.starts_with("! a / * b * / c? ? /\n! ends in \\.\n!\n!   ββ"), "{written}");
        assert!(written.lines().all(|line| line.starts_with('!') && line.len() <= 30));
        assert_eq!(written.matches('β').count(), 40);
        assert!(written.ends_with("tail more"));
    }
}
