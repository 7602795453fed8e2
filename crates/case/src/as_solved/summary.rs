//! A short summary of the set-up of a case, for the case's page of the report and for its appendix.

use indexmap::IndexMap;
use serde_yaml::Value;
use tipfield_results::text::exact;

/// Summarises the set-up as pairs of a label and a text. `case` is the fully resolved case.
pub(crate) fn describe(case: &Value) -> IndexMap<String, String> {
    let mut rows = IndexMap::new();
    let mut add = |name: String, value: &Value| {
        if !to_text(value).is_empty() {
            rows.insert(name, to_text(value));
        }
    };
    let mesh = &case["mesh"];
    add("rectangle".to_owned(), &mesh["rectangle"]);
    add("box".to_owned(), &mesh["box"]);
    add("mesh file".to_owned(), &mesh["file"]);
    add("parameters of the geometry".to_owned(), &mesh["parameters"]);
    add("repairs".to_owned(), &mesh["repairs"]);
    add("degree of the elements".to_owned(), &mesh["order"]);
    add("levels of refinement".to_owned(), &mesh["levels"]);
    for (index, crack) in mesh["cracks"].as_sequence().into_iter().flatten().enumerate() {
        add(format!("crack {}", index + 1), crack);
    }
    for (name, value) in
        case["material"]["parameters"].as_mapping().into_iter().flatten().filter(|(_, value)| value.is_string())
    {
        add(format!("parameter {}", to_text(name)), value);
    }
    for (kind, table) in
        [("region", &case["material"]["regions"]), ("side", &mesh["sides"]), ("field", &case["fields"])]
    {
        for (name, definition) in table.as_mapping().into_iter().flatten() {
            add(format!("{kind} {}", to_text(name)), definition);
        }
    }
    for (side, conditions) in case["boundary"].as_mapping().into_iter().flatten() {
        add(format!("on {}", to_text(side)), conditions);
    }
    if case["boundary"].as_mapping().is_none_or(|sides| sides.is_empty()) && !case["exact"].is_null() {
        add("on every side".to_owned(), &"the exact displacement".into());
    }
    for (key, name) in [
        ("time", "time"),
        ("growth", "growth"),
        ("contact", "contact"),
        ("body_force", "body force"),
        ("exact", "exact displacement"),
        ("constants", "constants"),
        ("sweep", "sweep"),
        ("probes", "probes"),
        ("toughness", "toughness"),
        ("reference_length", "reference length"),
        ("derived", "derived quantities"),
        ("solver", "solver"),
        ("accuracy", "accuracy"),
        ("compare", "compared with"),
    ] {
        add(name.to_owned(), &case[key]);
    }
    rows
}

fn to_text(value: &Value) -> String {
    /// A list with more items than this is summarised by its first and last items.
    const MAX_LISTED: usize = 12;
    match value {
        Value::Number(number) => exact(number.as_f64().unwrap_or_default()),
        Value::String(text) => text.clone(),
        Value::Bool(flag) => flag.to_string(),
        Value::Sequence(items) if items.len() > MAX_LISTED => {
            format!("{} values from {} to {}", items.len(), to_text(&items[0]), to_text(&items[items.len() - 1]))
        }
        Value::Sequence(items) => format!("({})", Vec::from_iter(items.iter().map(to_text)).join(", ")),
        Value::Mapping(entries) => {
            let entry = |(key, value): (&Value, &Value)| match value {
                Value::Mapping(_) => format!("{} ({})", to_text(key), to_text(value)),
                _ => format!("{} = {}", to_text(key), to_text(value)),
            };
            Vec::from_iter(entries.iter().map(entry)).join(", ")
        }
        _ => String::new(),
    }
}
