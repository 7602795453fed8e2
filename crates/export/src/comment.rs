//! Users' text as comments that stay comments.

/// The lines of `text` after `marker`, each at most `width` bytes long.
pub(crate) fn comment(text: &str, marker: &str, width: usize) -> String {
    // Room for the marker, a space, and the stop that may follow a backslash.
    let room = width - marker.len() - 2;
    let mut lines = Vec::new();
    for line in text.lines() {
        for part in wrapped(&inert(line), room) {
            // A preprocessor would join the next line to one that ends in a backslash.
            let stop = if part.ends_with('\\') { "." } else { "" };
            lines.push(format!("{marker} {part}{stop}").trim_end().to_owned());
        }
    }
    lines.join("\n")
}

/// Without what a preprocessor takes for a comment of its own or a trigraph, or an editor for a change of direction.
fn inert(line: &str) -> String {
    let is_hidden = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    line.replace(is_hidden, " ").replace("/*", "/ *").replace("*/", "* /").replace("??", "? ? ")
}

/// Broken at spaces where there are any. The later parts keep the indent of the first.
fn wrapped(line: &str, room: usize) -> Vec<String> {
    let mut rest = line.trim();
    let indent = " ".repeat((line.len() - line.trim_start().len()).min(room / 2));
    let room = room - indent.len();
    let mut parts = Vec::new();
    while rest.len() > room {
        let fitting = &rest[..rest.floor_char_boundary(room)];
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
