//! Markup characters, which select the style of the text that follows. Text from users never contains them, because
//! `printable` removes them.

/// Begins a subscript. Styles do not nest.
pub(crate) const SUB: char = '\u{e000}';
/// Begins a superscript.
pub(crate) const SUP: char = '\u{e001}';
/// Ends a subscript, a superscript or italics.
pub(crate) const END: char = '\u{e002}';
/// Begins italics.
pub(crate) const ITALIC: char = '\u{e003}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Plain,
    Subscript,
    Superscript,
    Italic,
}

/// A run of text in one style.
#[derive(Debug, PartialEq)]
pub(crate) struct Span<'a> {
    pub style: Style,
    pub text: &'a str,
}

pub(crate) fn spans(marked: &str) -> Vec<Span<'_>> {
    let mut spans = Vec::new();
    let mut style = Style::Plain;
    for piece in marked.split_inclusive([SUB, SUP, END, ITALIC]) {
        let text = piece.trim_end_matches([SUB, SUP, END, ITALIC]);
        if !text.is_empty() {
            spans.push(Span { style, text });
        }
        style = match piece.chars().last() {
            Some(SUB) => Style::Subscript,
            Some(SUP) => Style::Superscript,
            Some(ITALIC) => Style::Italic,
            _ => Style::Plain,
        };
    }
    spans
}

/// Converts markup to plain text with `_` and `^`, as for a CSV file.
pub(crate) fn plain(marked: &str) -> String {
    marked.replace(SUB, "_").replace(SUP, "^").replace([END, ITALIC], "")
}

pub(crate) fn power_of_ten(exponent: i32) -> String {
    format!("10{SUP}{}{END}", exponent.to_string().replace('-', "−"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_splits_a_text_into_spans() {
        let marked = format!("max {ITALIC}T{END}{SUB}22{END} (Pa)");
        let found: Vec<_> = spans(&marked).into_iter().map(|span| (span.style, span.text)).collect();
        let expected =
            [(Style::Plain, "max "), (Style::Italic, "T"), (Style::Subscript, "22"), (Style::Plain, " (Pa)")];
        assert_eq!(found, expected);
        assert_eq!(plain(&marked), "max T_22 (Pa)");
    }
}
