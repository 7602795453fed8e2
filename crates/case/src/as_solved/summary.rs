//! The set-up of a case in a few words, for its page and its appendix.

use indexmap::IndexMap;
use serde_yaml::Value;
use tipfield_results::text::exact;

/// `case` is the case as it was solved.
pub(crate) fn describe(case: &Value) -> IndexMap<String, String> {
    let mut facts = IndexMap::new();
    let mut add = |name: String, value: &Value| {
        if !words(value).is_empty() {
            facts.insert(name, words(value));
        }
    };
    let mesh = &case["mesh"];
    add("rectangle".to_owned(), &mesh["rectangle"]);
    add("box".to_owned(), &mesh["box"]);
    add("mesh file".to_owned(), &mesh["file"]);
    add("repairs".to_owned(), &mesh["repairs"]);
    add("degree of the elements".to_owned(), &mesh["order"]);
    add("levels of refinement".to_owned(), &mesh["levels"]);
    for (index, crack) in mesh["cracks"].as_sequence().into_iter().flatten().enumerate() {
        add(format!("crack {}", index + 1), crack);
    }
    for (name, value) in
        case["material"]["parameters"].as_mapping().into_iter().flatten().filter(|(_, value)| value.is_string())
    {
        add(format!("parameter {}", words(name)), value);
    }
    for (kind, table) in
        [("region", &case["material"]["regions"]), ("side", &mesh["sides"]), ("field", &case["fields"])]
    {
        for (name, stated) in table.as_mapping().into_iter().flatten() {
            add(format!("{kind} {}", words(name)), stated);
        }
    }
    for (side, conditions) in case["boundary"].as_mapping().into_iter().flatten() {
        add(format!("on {}", words(side)), conditions);
    }
    if case["boundary"].as_mapping().is_none_or(|sides| sides.is_empty()) && !case["exact"].is_null() {
        add("on every side".to_owned(), &"the exact displacement".into());
    }
    for (key, name) in [
        ("contact", "contact"),
        ("body_force", "body force"),
        ("exact", "exact displacement"),
        ("constants", "constants"),
        ("sweep", "sweep"),
        ("probes", "probes"),
        ("solver", "solver"),
        ("compare", "compared with"),
    ] {
        add(name.to_owned(), &case[key]);
    }
    facts
}

fn words(value: &Value) -> String {
    /// A longer list is given by its ends.
    const LISTED: usize = 12;
    match value {
        Value::Number(number) => exact(number.as_f64().unwrap_or_default()),
        Value::String(text) => text.clone(),
        Value::Sequence(items) if items.len() > LISTED => {
            format!("{} values from {} to {}", items.len(), words(&items[0]), words(&items[items.len() - 1]))
        }
        Value::Sequence(items) => format!("({})", Vec::from_iter(items.iter().map(words)).join(", ")),
        Value::Mapping(entries) => {
            let entry = |(key, value): (&Value, &Value)| match value {
                Value::Mapping(_) => format!("{} ({})", words(key), words(value)),
                _ => format!("{} = {}", words(key), words(value)),
            };
            Vec::from_iter(entries.iter().map(entry)).join(", ")
        }
        _ => String::new(),
    }
}
