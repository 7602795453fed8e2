//! Reading of files, decoding of bytes to text, and parsing of numbers.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, Mistake};

/// Reads a file of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, Diagnostic> {
    let unreadable = |error| Diagnostic::new(path.display(), format!("cannot be read: {error}"));
    let too_large = || Diagnostic::new(path.display(), format!("is larger than the limit of {} MiB", limit >> 20));
    let file = std::fs::File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limit {
        return Err(too_large());
    }
    // A pipe has no length to check beforehand.
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// Decodes UTF-8 or UTF-16, and otherwise Windows-1252. All line endings are converted to `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let text = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding.decode_with_bom_removal(bytes).0,
        (None, [1..=255, 0, ..]) => UTF_16LE.decode_with_bom_removal(bytes).0,
        (None, [0, 1..=255, ..]) => UTF_16BE.decode_with_bom_removal(bytes).0,
        // Decode line by line, so that one line pasted in another encoding does not corrupt the others.
        _ => Cow::Owned(bytes.split_inclusive(|&byte| byte == b'\n').map(decode_line).collect()),
    };
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

fn decode_line(line: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(line) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
    }
}

/// Parses a number that may be infinite or NaN. YAML writes these values as `.inf` and `.nan`, and Python's JSON as
/// `Infinity` and `NaN`.
pub(crate) fn parse_float(text: &str) -> Option<f64> {
    match with_ascii_minus(text).as_str() {
        ".inf" | ".Inf" | ".INF" | "+.inf" | "+.Inf" | "+.INF" => Some(f64::INFINITY),
        "-.inf" | "-.Inf" | "-.INF" => Some(f64::NEG_INFINITY),
        ".nan" | ".NaN" | ".NAN" => Some(f64::NAN),
        plain => plain.parse().ok(),
    }
}

fn with_ascii_minus(text: &str) -> String {
    text.trim().replace(['−', '–'], "-")
}

/// Reads a finite number.
pub fn parse_number(text: &str) -> Result<f64, Mistake> {
    let plain = with_ascii_minus(text);
    let not_a_number = |help| Err(Mistake { cause: format!("`{text}` is not a number"), help });
    match parse_float(text) {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(Mistake { cause: format!("`{text}` is not a finite number"), help: "give a finite value" }),
        None if plain.replace([',', '.'], "").parse::<f64>().is_ok() && plain.contains(',') => {
            not_a_number("write a decimal point, not a comma, and no thousands separator")
        }
        None if has_unit(&plain) => {
            not_a_number("units are not written: give every value in one consistent set, such as 1e8 for 100 MPa")
        }
        None => not_a_number("write a number such as 0.15, -200 or 1e8"),
    }
}

fn has_unit(text: &str) -> bool {
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || "/²³".contains(c));
    let first_word = text.split_whitespace().next().unwrap_or_default();
    number.trim().parse::<f64>().is_ok()
        || (first_word.parse::<f64>().is_ok() && text[first_word.len()..].trim().starts_with(char::is_alphabetic))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_usual_encoding_and_line_ending_gives_the_same_text() {
        let text = "a: é\nb: 2\n";
        let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
        let marked = format!("\u{feff}{text}");
        let windows = b"a: \xe9\r\nb: 2\r".to_vec();
        for bytes in
            [text.into(), marked.clone().into(), little(text), big(text), little(&marked), big(&marked), windows]
        {
            assert_eq!(decode(&bytes), text, "{bytes:?}");
        }
        assert_eq!(decode(b"\xe9\n\xc3\xa9"), "é\né");
    }

    #[test]
    fn a_typeset_minus_is_a_minus() {
        for text in ["-2.5e1", " −25 ", "–25."] {
            assert_eq!(parse_number(text).unwrap(), -25.0);
        }
    }

    #[test]
    fn what_is_not_a_number_gets_the_remedy_that_fits() {
        for (text, help) in [
            ("0,15", "decimal point"),
            ("1.000,5", "decimal point"),
            ("1.2.3", "such as 0.15"),
            ("100MPa", "units"),
            ("3 N/mm²", "units"),
            ("3 kg/m^3", "units"),
            ("3 + 4", "such as 0.15"),
            ("a, b", "such as 0.15"),
            ("1e999", "finite"),
            (".NaN", "finite"),
        ] {
            assert!(parse_number(text).unwrap_err().help.contains(help), "{text}");
        }
    }

    #[test]
    fn a_file_is_read_up_to_its_limit() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("Cargo.toml");
        let whole = std::fs::read(&path).unwrap();
        let length = whole.len() as u64;
        assert_eq!(read_bytes(&path, length).unwrap(), whole);
        assert!(read_bytes(&path, length - 1).unwrap_err().to_string().ends_with("larger than the limit of 0 MiB"));
        assert!(read_bytes(&path.join("absent"), length).unwrap_err().to_string().contains("cannot be read"));
    }

    #[test]
    #[cfg(unix)]
    fn a_stream_with_no_length_is_read_up_to_its_limit() {
        let error = read_bytes(Path::new("/dev/zero"), 1 << 20).unwrap_err();
        assert_eq!(error.to_string(), "/dev/zero: is larger than the limit of 1 MiB");
    }
}
