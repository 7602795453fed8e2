//! Rewrites the escapes that JSON allows but the YAML parser rejects.
//!
//! Each string keeps its length, so that errors still point at the right column.

use saphyr_parser::{Event, Parser, ScalarStyle};

/// The length of an escape such as `\ud835`.
const ESCAPE_LENGTH: usize = 6;

/// Rewrites JSON's surrogate pairs as YAML escapes.
///
/// JSON escapes a character above U+FFFF as two surrogates, `\ud835\udf0e`, where YAML writes `\U0001D70E`.
pub(crate) fn as_yaml(text: &str) -> String {
    // Only the parser can find where double quotes begin, so it first reads a copy that has no surrogate.
    let masked = text.replace("\\ud", "\\u0").replace("\\uD", "\\u0");
    if masked == text {
        return masked;
    }
    let mut characters: Vec<char> = text.chars().collect();
    let mut read_up_to = 0;
    for event in Parser::new_from_str(&masked) {
        match event {
            Ok((Event::Scalar(_, ScalarStyle::DoubleQuoted, ..), span)) => {
                read_up_to = join_surrogates(&mut characters, span.start.index());
            }
            Ok(_) => {}
            // The remaining text stays masked, so that the real parse reports this error and not a later surrogate.
            Err(_) => return characters[..read_up_to].iter().copied().chain(masked.chars().skip(read_up_to)).collect(),
        }
    }
    characters.into_iter().collect()
}

/// Rewrites the string whose opening quote is at `start`, and pads it with spaces to its original length. Returns the
/// position of its end.
fn join_surrogates(characters: &mut [char], start: usize) -> usize {
    let mut string = vec!['"'];
    let mut at = start + 1;
    loop {
        if let Some(joined) = surrogate_pair(characters.get(at..).unwrap_or_default()) {
            string.extend(format!("\\U{:08X}", u32::from(joined)).chars());
            at += 2 * ESCAPE_LENGTH;
            continue;
        }
        let piece = match characters.get(at..) {
            Some(['\\', escaped, ..]) => vec!['\\', *escaped],
            Some([character, ..]) => vec![*character],
            _ => return characters.len(),
        };
        at += piece.len();
        string.extend(&piece);
        if piece == ['"'] {
            string.resize(at - start, ' ');
            characters[start..at].copy_from_slice(&string);
            return at;
        }
    }
}

/// The character that `text` begins with, if it is escaped as two surrogates.
fn surrogate_pair(text: &[char]) -> Option<char> {
    let unit = |at: usize| match text.get(at..at + ESCAPE_LENGTH)? {
        ['\\', 'u', digits @ ..] => u16::from_str_radix(&String::from_iter(digits), 16).ok(),
        _ => None,
    };
    let character = char::decode_utf16([unit(0)?, unit(ESCAPE_LENGTH)?]).next()?.ok()?;
    (character.len_utf16() == 2).then_some(character)
}

#[cfg(test)]
mod tests {
    use crate::Document;

    fn texts(yaml: &str) -> Vec<String> {
        let document = Document::parse("case.json", yaml).unwrap();
        document.root().each(|item| item.text().map(str::to_owned)).unwrap()
    }

    #[test]
    fn surrogates_are_joined_in_double_quotes_only() {
        let json = r#"["é\ud835\udf0e\"\uD83D\uDE00", "\\ud835", "\ud55c\u03b2", '\ud835\udf0e', \ud835\udf0e]"#;
        assert_eq!(texts(json), ["é𝜎\"😀", r"\ud835", "한β", r"\ud835\udf0e", r"\ud835\udf0e"]);
        assert_eq!(texts("# é \"\n- |\n  é \"\n- é # é\n- \"\\ud835\\udf0e\""), ["é \"", "é", "𝜎"]);
    }

    #[test]
    fn errors_keep_their_place() {
        let document = Document::parse("case.json", r#"{"\ud835\udf0e":1, "b": 2}"#).unwrap();
        let error = document.root().table(&["𝜎"]).err().unwrap().to_string();
        assert!(error.starts_with("case.json:1:20: `b`"), "{error}");

        let error = |json: &str| Document::parse("case.json", json).unwrap_err().to_string();
        assert!(error(r#"["\ud835 alone"]"#).contains("Unicode"));
        assert!(!error(r#"["\ud835\udf0e", "\ud835\udf0e"}"#).contains("Unicode"));
    }
}
