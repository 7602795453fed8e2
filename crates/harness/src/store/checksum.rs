//! A checksum for stored JSON, which shows whether the content has changed since tipfield wrote it.
//!
//! The checksum is a hash of the content, under the key `provenance.seal`. It detects edits and damage, but it is not a
//! digital signature.

use serde::Serialize;
use serde_json::Value;
use tipfield_case::sha256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ChecksumStatus {
    Valid,
    /// The file is from a release that recorded no build and no checksum.
    Absent,
    Invalid,
}

/// `content` as one line of JSON, with a checksum if the content names the build that produced it.
pub fn json_with_checksum(content: &impl Serialize) -> serde_json::Result<String> {
    let mut value = serde_json::to_value(content)?;
    if has_build_hash(&value) {
        value["provenance"]["seal"] = digest(&value).into();
    }
    Ok(format!("{value}\n"))
}

/// Removes the checksum from `value`, and returns whether it was valid.
pub(super) fn remove_and_verify(value: &mut Value) -> ChecksumStatus {
    let provenance = value.get_mut("provenance").and_then(Value::as_object_mut);
    match provenance.and_then(|provenance| provenance.remove("seal")) {
        Some(checksum) if checksum == digest(value) => ChecksumStatus::Valid,
        None if !has_build_hash(value) => ChecksumStatus::Absent,
        _ => ChecksumStatus::Invalid,
    }
}

fn has_build_hash(value: &Value) -> bool {
    value["provenance"]["build"].is_string()
}

fn digest(value: &Value) -> String {
    let mut canonical = value.clone();
    canonical.sort_all_objects();
    normalise_numbers(&mut canonical);
    sha256(canonical.to_string().as_bytes())
}

/// Gives equal numbers the same representation. A tool that only reformats JSON may write `1.0` as `1`, and `-0.0` as
/// `0`.
fn normalise_numbers(value: &mut Value) {
    match value {
        Value::Number(number) => *value = number.as_f64().map(|number| number + 0.0).into(),
        Value::Array(items) => items.iter_mut().for_each(normalise_numbers),
        Value::Object(entries) => entries.values_mut().for_each(normalise_numbers),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn status_of(text: &str) -> ChecksumStatus {
        remove_and_verify(&mut serde_json::from_str(text).unwrap())
    }

    #[test]
    fn a_checksum_survives_reformatting_and_detects_edits() {
        let text = json_with_checksum(&json!({"x": 1.0, "y": 0.1, "provenance": {"build": "b"}})).unwrap();
        assert_eq!(status_of(&text), ChecksumStatus::Valid);
        assert_eq!(status_of(&text.replace(r#""x":1.0,"y":0.1"#, r#""y": 1e-1, "x": 1"#)), ChecksumStatus::Valid);
        assert_eq!(status_of(&text.replace("0.1", "0.10000000000000002")), ChecksumStatus::Invalid);
        assert_eq!(status_of(&text.replace(r#""b""#, r#""c""#)), ChecksumStatus::Invalid);
        assert_eq!(status_of(&text.replace("seal", "other")), ChecksumStatus::Invalid);
    }

    #[test]
    fn content_without_a_build_hash_has_no_checksum() {
        assert_eq!(status_of(&json_with_checksum(&json!({"x": 1, "provenance": {}})).unwrap()), ChecksumStatus::Absent);
        assert_eq!(status_of("[]"), ChecksumStatus::Absent);
    }
}
