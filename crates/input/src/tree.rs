//! The tree of a YAML document, in which each value keeps its position in the file.

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub value: Value,
    pub line: usize,
    pub column: usize,
    /// Whether the node is a scalar without quotes, which a comma may have split.
    pub plain: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Empty,
    /// A scalar, with any leading and trailing white space.
    Text(String),
    List(Vec<Node>),
    Map(Vec<Pair>),
}

#[derive(Clone, Debug)]
pub(crate) struct Pair {
    /// The key, with any leading and trailing white space.
    pub key: String,
    pub line: usize,
    pub column: usize,
    pub value: Node,
}

/// The path of `key` inside the table at `path`.
pub(crate) fn join(path: &str, key: &str) -> String {
    if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") }
}
