//! Suggestions for a name that is not known.

/// The maximum number of names that a suggestion lists.
const MAX_LISTED: usize = 40;
/// The minimum similarity at which a name is suggested.
const MIN_SIMILARITY: f64 = 0.5;
/// The similarity of a name and its abbreviation.
const ABBREVIATION_SIMILARITY: f64 = 0.6;
const SHORTEST_ABBREVIATION: usize = 3;
/// The number of leading characters that are compared. The cost grows with the square of this number.
const MAX_COMPARED_LENGTH: usize = 100;

/// A help text that lists the `known` names, and suggests the most similar one if it is close to `name`.
pub fn suggest(name: &str, known: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let known: Vec<String> = known.into_iter().map(|candidate| candidate.as_ref().to_owned()).collect();
    if known.is_empty() {
        return "there are none to choose from".to_owned();
    }
    let mut list = known.iter().take(MAX_LISTED).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    if known.len() > MAX_LISTED {
        list += ", ...";
    }
    let closest =
        known.iter().map(|candidate| (similarity(name, candidate), candidate)).max_by(|a, b| a.0.total_cmp(&b.0));
    match closest {
        Some((similarity, candidate)) if similarity >= MIN_SIMILARITY => {
            format!("did you mean `{candidate}`? Choose from {list}")
        }
        _ => format!("choose from {list}"),
    }
}

/// The similarity of two names: 1 if they differ only in case, and 0 if they have nothing in common.
fn similarity(a: &str, b: &str) -> f64 {
    let normalised = |name: &str| name.chars().take(MAX_COMPARED_LENGTH).collect::<String>().to_lowercase();
    let a = normalised(a);
    let b = normalised(b);
    let abbreviates = a.len().min(b.len()) >= SHORTEST_ABBREVIATION && (a.starts_with(&b) || b.starts_with(&a));
    strsim::normalized_damerau_levenshtein(&a, &b).max(if abbreviates { ABBREVIATION_SIMILARITY } else { 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typing_error_or_an_abbreviation_finds_its_name() {
        let known = ["mesh", "boundary", "parameters"];
        for (name, meant) in [("msh", "mesh"), ("MESH", "mesh"), ("par", "parameters"), ("mesh_file_name", "mesh")] {
            assert!(suggest(name, known).starts_with(&format!("did you mean `{meant}`? ")), "{name}");
        }
        for name in ["pa", "solver"] {
            assert_eq!(suggest(name, known), "choose from `mesh`, `boundary`, `parameters`");
        }
    }

    #[test]
    fn a_long_list_is_truncated_and_an_empty_one_is_reported() {
        let numbers = |count: usize| (0..count).map(|number| number.to_string());
        assert!(suggest("x", numbers(MAX_LISTED)).ends_with("`39`"));
        assert!(suggest("x", numbers(MAX_LISTED + 1)).ends_with("`39`, ..."));
        assert_eq!(suggest("x", numbers(0)), "there are none to choose from");
    }
}
