//! The interpretation of YAML scalars, by the core schema of YAML 1.2.
//!
//! Numbers and booleans stay text, because the reader of each key knows which type it needs.

use saphyr_parser::Tag;

use crate::Mistake;
use crate::tree::Value;

/// Whether a scalar is a key or a value.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// A key is always a name, even if it looks like a number or a null.
    Key,
    Value,
}

/// Interprets the scalar `text`, which is `plain` if it has no quotes.
pub(crate) fn resolve(text: &str, plain: bool, tag: Option<&Tag>, role: Role) -> Value {
    let is_resolved = match tag {
        Some(tag) => tag.is_yaml_core_schema() && ["null", "int", "float"].contains(&tag.suffix.as_str()),
        None => plain,
    };
    if !is_resolved || (role == Role::Key && !text.is_empty()) {
        return Value::Text(text.to_owned());
    }
    if ["", "~", "null", "Null", "NULL"].contains(&text) {
        return Value::Empty;
    }
    // An integer is converted to decimal, so that it can also be read as a formula.
    Value::Text(radix_integer(text).map_or_else(|| text.to_owned(), |value| value.to_string()))
}

/// Parses a hexadecimal or octal integer, such as `0x1F` or `0o17`.
fn radix_integer(text: &str) -> Option<u128> {
    let radix = match text.get(..2)? {
        "0x" => 16,
        "0o" => 8,
        _ => return None,
    };
    let digits = &text[2..];
    if digits.starts_with('+') {
        return None;
    }
    u128::from_str_radix(digits, radix).ok()
}

/// Rejects a YAML tag that gives its value an application-specific type.
pub(crate) fn check_tag(tag: &Tag) -> Result<(), Mistake> {
    let suffix = &tag.suffix;
    if tag.handle.is_empty() && suffix == "!" {
        // A bare `!` only says that the value is text.
        Ok(())
    } else if !tag.is_yaml_core_schema() {
        Err(Mistake { cause: format!("the tag `!{suffix}` has no meaning here"), help: "remove it" })
    } else if suffix.starts_with("python/object") || suffix == "binary" {
        Err(Mistake {
            cause: format!("the tag `!!{suffix}` denotes an object of another program"),
            help: "write plain numbers, lists and tables: in Python, convert with float(), tolist() or dict()",
        })
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::Document;

    /// The text of the value, or none if it is null.
    fn read(value: &str) -> Option<String> {
        let document = Document::parse("case.yaml", &format!("key: {value}")).unwrap();
        let table = document.root().table(&["key"]).unwrap();
        let entry = table.required("key").unwrap();
        if entry.is_empty() { None } else { Some(entry.text().unwrap().to_owned()) }
    }

    #[test]
    fn null_has_five_spellings() {
        for null in ["", "~", "null", "Null", "NULL", "!!null ''"] {
            assert_eq!(read(null), None, "{null}");
        }
        for word in ["'Null'", "\"Null\"", "!!str Null", "! Null"] {
            assert_eq!(read(word).unwrap(), "Null", "{word}");
        }
        assert_eq!(read("nULL").unwrap(), "nULL");
    }

    #[test]
    fn integers_may_be_hexadecimal_or_octal() {
        for (written, meant) in [("0x1F", "31"), ("0x1e3", "483"), ("0o17", "15"), ("!!int '0x10'", "16")] {
            assert_eq!(read(written).unwrap(), meant);
        }
        for text in ["0x", "0x+1", "0o8", "-0x1", "0X1", "010", "0é"] {
            assert_eq!(read(text).unwrap(), text);
        }
        assert_eq!(read("'0x10'").unwrap(), "0x10");
    }

    #[test]
    fn keys_stay_as_written() {
        let document = Document::parse("case.yaml", "{Null: 1, 0x0: 2, ' top ': 3}").unwrap();
        let entries = document.root().named().unwrap();
        let keys: Vec<&str> = entries.iter().map(|(key, _)| *key).collect();
        assert_eq!(keys, ["Null", "0x0", "top"]);
    }
}
