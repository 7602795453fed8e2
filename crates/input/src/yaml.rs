//! Parses YAML into a tree that keeps the position of each value, with anchors and merge keys expanded.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use saphyr_parser::{Event, Parser, ScalarStyle, ScanError, Span, StrInput};

use crate::scalar::{self, Role};
use crate::tree::{Node, Pair, Value, join};
use crate::{Diagnostic, Entry, Place, Source, json, limits};

/// One YAML document.
#[derive(Debug)]
pub struct Document {
    source: Arc<Source>,
    root: Node,
}

impl Document {
    /// Parses `text`. Error messages use `name` as the name of the file.
    pub fn parse(name: &str, text: &str) -> Result<Self, Diagnostic> {
        if text.contains('\0') {
            return Err(Diagnostic::new(name, "is not a text file").help("save it as plain text in UTF-8"));
        }
        // Text that is pasted from a web page may have no-break spaces, which YAML does not treat as white space.
        let source = Arc::new(Source { name: name.to_owned(), text: text.replace('\u{a0}', " ") });
        let parsed = json::as_yaml(&source.text);
        let mut builder = Builder {
            parser: Parser::new_from_str(&parsed),
            source: &source,
            anchors: HashMap::new(),
            total_size: Size::default(),
        };
        let root = builder.document()?;
        drop(builder);
        Ok(Self { source, root })
    }

    /// The top-level value.
    pub fn root(&self) -> Entry<'_> {
        Entry::new(&self.source, &self.root, String::new())
    }
}

/// The size of a tree. It is counted to limit the exponential growth that nested aliases can cause.
#[derive(Clone, Copy, Default)]
struct Size {
    values: usize,
    bytes: usize,
    depth: usize,
}

impl Size {
    fn of(node: &Node) -> Self {
        let with = |size: Self, key: &str, child: &Node| {
            let child = Self::of(child);
            let values = size.values + child.values;
            let bytes = size.bytes + key.len() + child.bytes;
            Self { values, bytes, depth: size.depth.max(child.depth + 1) }
        };
        let leaf = Self { values: 1, ..Self::default() };
        match &node.value {
            Value::Empty => leaf,
            Value::Text(text) => Self { bytes: text.len(), ..leaf },
            Value::List(items) => items.iter().fold(leaf, |size, item| with(size, "", item)),
            Value::Map(pairs) => pairs.iter().fold(leaf, |size, pair| with(size, &pair.key, &pair.value)),
        }
    }
}

struct Builder<'a> {
    parser: Parser<'a, StrInput<'a>>,
    source: &'a Arc<Source>,
    anchors: HashMap<usize, (Node, Size)>,
    total_size: Size,
}

impl<'a> Builder<'a> {
    fn document(&mut self) -> Result<Node, Diagnostic> {
        let mut root = None;
        loop {
            match self.next()? {
                (Event::StreamEnd, _) => break,
                (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd | Event::Nothing, _) => {}
                first => match self.node(first, Role::Value, "", 0)? {
                    Node { value: Value::Empty, .. } => {}
                    node if root.is_none() => root = Some(node),
                    node => {
                        let error = self.place(node.line, node.column, "").error("a second document begins here");
                        return Err(error.help("keep one case or law in each file"));
                    }
                },
            }
        }
        root.ok_or_else(|| Diagnostic::new(&self.source.name, "is empty").help("`tipfield new` writes a template"))
    }

    fn node(
        &mut self,
        (event, span): (Event<'a>, Span),
        role: Role,
        path: &str,
        depth: usize,
    ) -> Result<Node, Diagnostic> {
        let line = span.start.line();
        let column = span.start.col();
        let place = self.place(line, column, path);
        self.add_size(Size { values: 1, bytes: path.len(), depth }, &place)?;
        let plain = matches!(event, Event::Scalar(_, ScalarStyle::Plain, ..));
        let (value, anchor, tag) = match event {
            Event::Scalar(text, _, anchor, tag) => (scalar::resolve(&text, plain, tag.as_deref(), role), anchor, tag),
            Event::SequenceStart(anchor, tag) => (self.list(path, depth)?, anchor, tag),
            Event::MappingStart(anchor, tag) => (self.map(path, depth)?, anchor, tag),
            Event::Alias(anchor) => {
                let size = self.anchors.get(&anchor).ok_or_else(|| place.error("this alias refers to itself"))?.1;
                self.add_size(Size { depth: depth + size.depth, ..size }, &place)?;
                return Ok(self.anchors[&anchor].0.clone());
            }
            _ => return Err(place.error("a value is missing")),
        };
        if let Some(tag) = tag {
            scalar::check_tag(&tag).map_err(|mistake| mistake.at(&place))?;
        }
        let node = Node { value, line, column, plain };
        if anchor != 0 {
            self.anchors.insert(anchor, (node.clone(), Size::of(&node)));
        }
        Ok(node)
    }

    fn list(&mut self, path: &str, depth: usize) -> Result<Value, Diagnostic> {
        let mut items: Vec<Node> = Vec::new();
        loop {
            let event = self.next()?;
            if event.0 == Event::SequenceEnd {
                return Ok(Value::List(items));
            }
            let item = self.node(event, Role::Value, &format!("{path}[{}]", items.len()), depth + 1)?;
            if let (Some(before), Value::Text(text)) = (items.last(), &item.value) {
                self.reject_split_formula(before, text, path)?;
            }
            items.push(item);
        }
    }

    fn map(&mut self, path: &str, depth: usize) -> Result<Value, Diagnostic> {
        let mut pairs = Vec::<Pair>::new();
        let mut merged = Vec::new();
        let mut seen = HashMap::new();
        loop {
            let event = self.next()?;
            if event.0 == Event::MappingEnd {
                break;
            }
            let Node { value: key, line, column, .. } = self.node(event, Role::Key, path, depth + 1)?;
            let Value::Text(key) = key else {
                return Err(self.place(line, column, path).error("a key must be a name"));
            };
            let inner = join(path, key.trim());
            let event = self.next()?;
            let value = self.node(event, Role::Value, &inner, depth + 1)?;
            if let (Some(before), Value::Empty) = (pairs.last(), &value.value) {
                let path = join(path, before.key.trim());
                self.reject_split_formula(&before.value, &key, &path)?;
                self.reject_split_number(&before.value, &key, &path)?;
            }
            if let Some(first) = seen.insert(key.trim().to_owned(), line) {
                let error =
                    self.place(line, column, &inner).error(format!("repeated key, first given on line {first}"));
                return Err(error.help("keep one of the two"));
            }
            if key == "<<" {
                merged = self.merged_pairs(value, &inner)?;
            } else {
                pairs.push(Pair { key, line, column, value });
            }
        }
        // Explicit keys override merged ones, and earlier merges override later ones.
        let mut taken: HashSet<String> = seen.into_keys().collect();
        merged.retain(|pair: &Pair| taken.insert(pair.key.trim().to_owned()));
        merged.extend(pairs);
        Ok(Value::Map(merged))
    }

    fn merged_pairs(&self, node: Node, path: &str) -> Result<Vec<Pair>, Diagnostic> {
        match node.value {
            Value::Map(pairs) => Ok(pairs),
            Value::List(maps) => {
                Ok(maps.into_iter().map(|map| self.merged_pairs(map, path)).collect::<Result<Vec<_>, _>>()?.concat())
            }
            _ => Err(self.place(node.line, node.column, path).error("only tables of keys can be merged")),
        }
    }

    /// Rejects a formula that YAML has split: between brackets, it reads `atan2(y, x)` as the two values `atan2(y` and
    /// `x)`.
    fn reject_split_formula(&self, before: &Node, after: &str, path: &str) -> Result<(), Diagnostic> {
        let open = |text: &str| text.matches('(').count() as isize - text.matches(')').count() as isize;
        let place = self.place(before.line, before.column, path);
        match &before.value {
            Value::Text(text) if before.plain && open(text) > 0 => {
                let error = place.error(format!("YAML split this formula at its comma, into `{text}` and `{after}`"));
                Err(error.help("put the whole formula in quotes, and check that its parentheses close"))
            }
            _ => Ok(()),
        }
    }

    /// Rejects a number with a decimal comma: between braces, YAML reads `nu: 0,15` as `nu: 0` and a key `15`.
    fn reject_split_number(&self, before: &Node, after: &str, path: &str) -> Result<(), Diagnostic> {
        match &before.value {
            Value::Text(text)
                if before.plain
                    && after.starts_with(|c: char| c.is_ascii_digit())
                    && crate::parse_number(text).is_ok() =>
            {
                let error =
                    self.place(before.line, before.column, path).error(format!("`{text},{after}` is not a number"));
                Err(error.help("write a decimal point, not a comma, and no thousands separator"))
            }
            _ => Ok(()),
        }
    }

    fn add_size(&mut self, size: Size, place: &Place) -> Result<(), Diagnostic> {
        self.total_size.values += size.values;
        self.total_size.bytes += size.bytes;
        if size.depth > limits::YAML_DEPTH {
            Err(place.error(format!("nested deeper than the limit of {} levels", limits::YAML_DEPTH)))
        } else if self.total_size.values > limits::YAML_VALUES || self.total_size.bytes > limits::YAML_BYTES {
            let values = limits::YAML_VALUES;
            let size = limits::YAML_BYTES >> 20;
            Err(place.error(format!("the file expands past the limit of {values} values or {size} MiB")))
        } else {
            Ok(())
        }
    }

    fn next(&mut self) -> Result<(Event<'a>, Span), Diagnostic> {
        match self.parser.next_event() {
            Some(event) => event.map_err(|error| self.syntax_error(&error)),
            None => Ok((Event::StreamEnd, Span::default())),
        }
    }

    fn syntax_error(&self, error: &ScanError) -> Diagnostic {
        let at = error.marker();
        let near = self.source.text.lines().enumerate().skip(at.line().saturating_sub(2)).take(3);
        let tab = near.filter_map(|(index, line)| Some((index + 1, line.chars().position(|c| c == '\t')?))).next();
        match tab {
            Some((line, column)) => {
                self.place(line, column, "").error("YAML allows no tab here").help("indent with spaces")
            }
            None => self
                .place(at.line(), at.col(), "")
                .error(format!("not valid YAML: {}", error.info()))
                .help("check the indentation and the brackets, and put formulas and text with `:` or `#` in quotes"),
        }
    }

    fn place(&self, line: usize, column: usize, key: &str) -> Place {
        Place { source: self.source.clone(), line, column, key: key.to_owned() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn canonical(text: &str) -> String {
        Document::parse("a.yaml", text).unwrap().root().canonical()
    }

    fn error(text: &str) -> String {
        Document::parse("a.yaml", text).unwrap_err().to_string()
    }

    #[test]
    fn explicit_keys_override_merged_ones_and_earlier_merges_override_later_ones() {
        let merged = canonical("[&a {x: 1, y: 2}, &b {y: 3, z: 4}, {<<: [*a, *b], x: 5}]");
        assert_eq!(merged, canonical("[{x: 1, y: 2}, {y: 3, z: 4}, {y: 2, z: 4, x: 5}]"));
    }

    #[test]
    fn empty_documents_and_no_break_spaces_change_nothing() {
        assert_eq!(canonical("---\n---\na:\u{a0}1\n---\n"), canonical("a: 1"));
    }

    #[test]
    fn each_mistake_is_named_at_its_place() {
        for (text, expected) in [
            ("# nothing", "a.yaml: is empty"),
            ("a: \0", "a.yaml: is not a text file"),
            ("a: 1\n---\nb: 2", "a.yaml:3:1: a second document"),
            ("a:\n  b: 1\n  b: 2", "a.yaml:3:3: `a.b`: repeated key, first given on line 2"),
            ("a:\n  b: 1\n\tc: 2", "a.yaml:3:1: YAML allows no tab"),
            ("a: [1}", "a.yaml:1:6: not valid YAML"),
            ("a: &a [*a]", "a.yaml:1:8: `a[0]`: this alias refers to itself"),
            ("a: {<<: 1}", "a.yaml:1:9: `a.<<`: only tables"),
            ("{[1]: 2}", "a.yaml:1:2: a key must be a name"),
            ("a: [atan2(y, x)]", "a.yaml:1:5: `a`: YAML split this formula at its comma, into `atan2(y` and `x)`"),
            ("{a: min(y, x)}", "a.yaml:1:5: `a`: YAML split this formula"),
            ("{nu: 0,15}", "a.yaml:1:6: `nu`: `0,15` is not a number"),
            ("a: !mine 1", "a.yaml:1:4: `a`: the tag `!mine` has no meaning"),
            ("a: !<mine> 1", "a.yaml:1:4: `a`: the tag `!mine` has no meaning"),
            ("a: !!binary AA==", "a.yaml:1:4: `a`: the tag `!!binary` denotes an object"),
            ("a: !!python/object:x {}", "a.yaml:1:4: `a`: the tag `!!python/object:x` denotes an object"),
        ] {
            assert!(error(text).starts_with(expected), "{}", error(text));
        }
    }

    #[test]
    fn a_comma_that_split_nothing_is_no_mistake() {
        for text in ["[sin(x), 1]", "['(', 1]", "{a: '0', 15}", "{a: 0, b}", "{a: x, 15}", "{a: 0, 15: 1}"] {
            assert!(Document::parse("a.yaml", text).is_ok(), "{text}");
        }
    }

    #[test]
    fn depth_is_limited_through_aliases_too() {
        let nested = |depth: usize, inner: &str| format!("{}{inner}{}", "[".repeat(depth), "]".repeat(depth));
        let tables = |depth: usize| format!("{}1{}", "{a: ".repeat(depth), "}".repeat(depth));
        let aliased = |depth: usize| format!("[&a {}, {}]", nested(20, "1"), nested(depth - 21, "*a"));
        let limit = limits::YAML_DEPTH;
        for depth in [limit, limit + 1] {
            for text in [nested(depth, "1"), tables(depth), aliased(depth)] {
                assert_eq!(Document::parse("a.yaml", &text).is_ok(), depth == limit, "{text}");
            }
        }
    }

    #[test]
    fn aliases_cannot_multiply_values_or_text_past_the_limits() {
        let copies = |value: &str, count: usize| format!("[&a {value}{}]", ", *a".repeat(count));
        let list = format!("[{}]", "1,".repeat(1000));
        let text = "x".repeat(1 << 17);
        for value in [list, format!("{{? {text} : 1}}"), text] {
            assert!(Document::parse("a.yaml", &copies(&value, 100)).is_ok());
            assert!(error(&copies(&value, 200)).contains("expands past the limit of 200000 values or 16 MiB"));
        }
    }
}
