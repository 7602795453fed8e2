//! A seal on stored JSON, which shows whether it is as tipfield wrote it.
//!
//! The seal is a hash of the content, kept in `provenance.seal`. It reveals edits and damage. It is no signature.

use serde::Serialize;
use serde_json::Value;
use tipfield_case::sha256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Seal {
    Intact,
    /// The file is from a release that named no build and set no seal.
    Absent,
    Broken,
}

/// One line of JSON, with a seal if the content names the build that it came from.
pub fn sealed_json(content: &impl Serialize) -> serde_json::Result<String> {
    let mut value = serde_json::to_value(content)?;
    if names_build(&value) {
        value["provenance"]["seal"] = digest(&value).into();
    }
    Ok(format!("{value}\n"))
}

/// Takes the seal off, and says how it was found.
pub(super) fn open(value: &mut Value) -> Seal {
    let provenance = value.get_mut("provenance").and_then(Value::as_object_mut);
    match provenance.and_then(|provenance| provenance.remove("seal")) {
        Some(seal) if seal == digest(value) => Seal::Intact,
        None if !names_build(value) => Seal::Absent,
        _ => Seal::Broken,
    }
}

fn names_build(value: &Value) -> bool {
    value["provenance"]["build"].is_string()
}

fn digest(value: &Value) -> String {
    let mut canonical = value.clone();
    canonical.sort_all_objects();
    spell_numbers_alike(&mut canonical);
    sha256(canonical.to_string().as_bytes())
}

/// A tool that only lays JSON out afresh may write `1.0` as `1`, and `-0.0` as `0`.
fn spell_numbers_alike(value: &mut Value) {
    match value {
        Value::Number(number) => *value = number.as_f64().map(|number| number + 0.0).into(),
        Value::Array(items) => items.iter_mut().for_each(spell_numbers_alike),
        Value::Object(entries) => entries.values_mut().for_each(spell_numbers_alike),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn seal_of(text: &str) -> Seal {
        open(&mut serde_json::from_str(text).unwrap())
    }

    #[test]
    fn a_seal_outlasts_a_new_layout_and_no_edit() {
        let text = sealed_json(&json!({"x": 1.0, "y": 0.1, "provenance": {"build": "b"}})).unwrap();
        assert_eq!(seal_of(&text), Seal::Intact);
        assert_eq!(seal_of(&text.replace(r#""x":1.0,"y":0.1"#, r#""y": 1e-1, "x": 1"#)), Seal::Intact);
        assert_eq!(seal_of(&text.replace("0.1", "0.10000000000000002")), Seal::Broken);
        assert_eq!(seal_of(&text.replace(r#""b""#, r#""c""#)), Seal::Broken);
        assert_eq!(seal_of(&text.replace("seal", "other")), Seal::Broken);
    }

    #[test]
    fn what_names_no_build_is_never_vouched_for() {
        assert_eq!(seal_of(&sealed_json(&json!({"x": 1, "provenance": {}})).unwrap()), Seal::Absent);
        assert_eq!(seal_of("[]"), Seal::Absent);
    }
}
