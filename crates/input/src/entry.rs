//! Typed access to a YAML tree. Every key is either read or rejected.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::text::parse_float;
use crate::tree::{Node, Value, join};
use crate::{Diagnostic, Place, Source, parse_number, suggest};

/// A value in a document, with the path of keys that leads to it.
#[derive(Clone)]
pub struct Entry<'a> {
    source: &'a Arc<Source>,
    node: &'a Node,
    path: String,
    /// The key as it is written. It is empty for an item of a list.
    key: &'a str,
    key_line: usize,
    key_column: usize,
}

impl<'a> Entry<'a> {
    pub(crate) fn new(source: &'a Arc<Source>, node: &'a Node, path: String) -> Self {
        Self { source, node, path, key: "", key_line: node.line, key_column: node.column }
    }

    /// The position of the value if it is a scalar, and otherwise the position of its key.
    pub fn place(&self) -> Place {
        match self.node.value {
            Value::Text(_) => Place { line: self.node.line, column: self.node.column, ..self.key_place() },
            _ => self.key_place(),
        }
    }

    /// The position of the entry's key.
    pub fn key_place(&self) -> Place {
        Place { source: self.source.clone(), line: self.key_line, column: self.key_column, key: self.path.clone() }
    }

    /// An error about this value.
    pub fn error(&self, cause: impl Display) -> Diagnostic {
        self.place().error(cause)
    }

    pub fn is_text(&self) -> bool {
        matches!(self.node.value, Value::Text(_))
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.node.value, Value::Empty)
    }

    /// Reads a scalar as text, without leading or trailing white space.
    pub fn text(&self) -> Result<&'a str, Diagnostic> {
        match &self.node.value {
            Value::Text(text) => Ok(text.trim()),
            _ => Err(self.mismatch("a single value")),
        }
    }

    pub fn number(&self) -> Result<f64, Diagnostic> {
        let text = self.text().map_err(|_| self.mismatch("a number"))?;
        parse_number(text).map_err(|mistake| mistake.at(&self.place()))
    }

    /// Reads one end of a range: a number, or an infinity such as `.inf` or `-.inf`.
    pub fn bound(&self) -> Result<f64, Diagnostic> {
        match self.text().ok().and_then(parse_float) {
            Some(value) if value.is_infinite() => Ok(value),
            _ => self.number(),
        }
    }

    pub fn positive(&self) -> Result<f64, Diagnostic> {
        let value = self.number()?;
        if value > 0.0 { Ok(value) } else { Err(self.error(format!("must be above 0, and is {value}"))) }
    }

    /// Reads an integer in `range`.
    pub fn count(&self, range: RangeInclusive<usize>) -> Result<usize, Diagnostic> {
        let value = self.number()?;
        if value.fract() == 0.0 && value >= 0.0 && range.contains(&(value as usize)) {
            return Ok(value as usize);
        }
        let (minimum, maximum) = range.into_inner();
        Err(self
            .error(format!("must be a whole number from {minimum} to the limit of {maximum}, and is {}", self.text()?)))
    }

    /// Reads one of a fixed set of words, and returns the value that `words` pairs with it.
    pub fn choice<T: Copy>(&self, words: &[(&str, T)]) -> Result<T, Diagnostic> {
        let text = self.text()?;
        let found = words.iter().find(|(word, _)| *word == text).map(|(_, meaning)| *meaning);
        found.ok_or_else(|| self.error(format!("`{text}` is not known")).help(suggest(text, words.iter().map(|w| w.0))))
    }

    pub fn flag(&self) -> Result<bool, Diagnostic> {
        match self.text()?.to_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            other => Err(self.error(format!("`{other}` is neither `true` nor `false`"))),
        }
    }

    pub fn list(&self) -> Result<Vec<Self>, Diagnostic> {
        let Value::List(items) = &self.node.value else {
            return Err(self.mismatch("a list, such as [1, 2]"));
        };
        let item = |(index, node)| Self::new(self.source, node, format!("{}[{index}]", self.path));
        Ok(items.iter().enumerate().map(item).collect())
    }

    /// Reads each item of a list.
    pub fn each<T>(&self, read: impl FnMut(&Self) -> Result<T, Diagnostic>) -> Result<Vec<T>, Diagnostic> {
        self.list()?.iter().map(read).collect()
    }

    /// Reads a list of two values: the x and y components of a point or a vector.
    pub fn pair<T>(&self, read: impl Fn(&Self) -> Result<T, Diagnostic>) -> Result<[T; 2], Diagnostic> {
        match self.list().map_err(|_| self.mismatch("two values, [x, y]"))?.as_slice() {
            [x, y] => Ok([read(x)?, read(y)?]),
            items => Err(self
                .error(format!("needs two values, and has {}", items.len()))
                .help("write [x, y], with a decimal point, not a comma, in each number")),
        }
    }

    /// Reads a list of three values: the x, y and z components of a point or a vector.
    pub fn triple<T>(&self, read: impl Fn(&Self) -> Result<T, Diagnostic>) -> Result<[T; 3], Diagnostic> {
        match self.list().map_err(|_| self.mismatch("three values, [x, y, z]"))?.as_slice() {
            [x, y, z] => Ok([read(x)?, read(y)?, read(z)?]),
            items => Err(self
                .error(format!("needs three values, and has {}", items.len()))
                .help("the mesh is a solid: write [x, y, z], with a decimal point, not a comma, in each number")),
        }
    }

    /// The entries of a table whose keys the user chooses.
    pub fn named(&self) -> Result<Vec<(&'a str, Self)>, Diagnostic> {
        let Value::Map(pairs) = &self.node.value else {
            return Err(self.mismatch("a table of `key: value`"));
        };
        let entries = pairs.iter().map(|pair| {
            let entry = Self::new(self.source, &pair.value, join(&self.path, pair.key.trim()));
            (pair.key.trim(), Self { key: &pair.key, key_line: pair.line, key_column: pair.column, ..entry })
        });
        Ok(entries.collect())
    }

    /// Reads a table, and rejects any key that is not in `known`.
    pub fn table(&self, known: &[&str]) -> Result<Table<'a>, Diagnostic> {
        let entries = self.named()?;
        match entries.iter().find(|(key, _)| !known.contains(key)) {
            Some((key, entry)) => Err(entry.key_place().error("unknown key").help(suggest(key, known))),
            None => Ok(Table { place: self.key_place(), entries }),
        }
    }

    /// The value on one line, without layout, comments or anchors.
    pub fn canonical(&self) -> String {
        match &self.node.value {
            Value::Empty => "~".to_owned(),
            Value::Text(text) => match parse_number(text) {
                Ok(value) => format!("{value:e}"),
                Err(_) => format!("{:?}", text.trim_end_matches('\n')),
            },
            Value::List(_) => format!("{:?}", self.list().iter().flatten().map(Self::canonical).collect::<Vec<_>>()),
            Value::Map(_) => {
                let entries = self.named().into_iter().flatten();
                entries.map(|(_, entry)| format!("{:?}:({})", entry.key, entry.canonical())).collect()
            }
        }
    }

    fn mismatch(&self, expected: &str) -> Diagnostic {
        let found = match &self.node.value {
            Value::Empty => {
                let help = format!("give {expected}, or remove the key. The word `null` needs quotes to be a name");
                return self.error("has no value").help(help);
            }
            Value::Text(text) => format!("`{}`", text.trim().chars().take(60).collect::<String>()),
            Value::List(_) => "a list".to_owned(),
            Value::Map(_) => "a table".to_owned(),
        };
        self.error(format!("expected {expected}, and found {found}"))
    }
}

/// The word that [`Entry::choice`] reads as `meaning`.
pub fn word_for<T: PartialEq>(meaning: T, words: &[(&'static str, T)]) -> &'static str {
    words.iter().find(|(_, known)| *known == meaning).map_or("", |(word, _)| word)
}

/// A table whose keys are all known.
pub struct Table<'a> {
    place: Place,
    entries: Vec<(&'a str, Entry<'a>)>,
}

impl<'a> Table<'a> {
    pub fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|(name, _)| *name == key).map(|(_, entry)| entry)
    }

    pub fn required(&self, key: &str) -> Result<&Entry<'a>, Diagnostic> {
        self.get(key).ok_or_else(|| self.place.error(format!("`{key}` is missing")).help(format!("add `{key}:`")))
    }

    /// Reads the value of `key`, if the table has that key.
    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Entry<'a>) -> Result<T, Diagnostic>,
    ) -> Result<Option<T>, Diagnostic> {
        self.get(key).map(read).transpose()
    }

    /// The entries of the table under `key`. There are none if the key is absent.
    pub fn named(&self, key: &str) -> Result<Vec<(&'a str, Entry<'a>)>, Diagnostic> {
        Ok(self.optional(key, Entry::named)?.unwrap_or_default())
    }

    /// The items of the list under `key`. There are none if the key is absent.
    pub fn list(&self, key: &str) -> Result<Vec<Entry<'a>>, Diagnostic> {
        Ok(self.optional(key, Entry::list)?.unwrap_or_default())
    }

    /// The one key of `keys` that the table has, with its entry. It is an error to have none, or more than one.
    pub fn one_of<'k, const N: usize>(&self, keys: [&'k str; N]) -> Result<(&'k str, &Entry<'a>), Diagnostic> {
        let mut given = keys.into_iter().filter_map(|key| Some((key, self.get(key)?)));
        match (given.next(), given.next()) {
            (Some(only), None) => Ok(only),
            (Some((first, _)), Some((_, second))) => {
                Err(second.key_place().error(format!("conflicts with `{first}`")).help("keep one of the two"))
            }
            _ => Err(self.place.error(format!("needs `{}` or `{}`", keys[..N - 1].join("`, `"), keys[N - 1]))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Document;

    /// The result of `read` on `value`, or the first line of its error without the position.
    fn read<T>(value: &str, read: impl Fn(&Entry) -> Result<T, Diagnostic>) -> Result<T, String> {
        let document = Document::parse("a.yaml", &format!("key: {value}")).unwrap();
        let result = read(document.root().table(&["key"]).unwrap().required("key").unwrap());
        result.map_err(|error| error.to_string().lines().next().unwrap().split_once(": ").unwrap().1.to_owned())
    }

    #[test]
    fn numbers_must_be_in_their_ranges() {
        assert_eq!(read("1e-9", |entry| entry.positive()), Ok(1e-9));
        assert_eq!(read("0", |entry| entry.positive()).unwrap_err(), "`key`: must be above 0, and is 0");
        for (value, count) in [("0", Some(0)), ("1e1", Some(10)), ("11", None), ("-1", None), ("2.5", None)] {
            assert_eq!(read(value, |entry| entry.count(0..=10)).ok(), count, "{value}");
        }
    }

    #[test]
    fn words_have_their_meanings() {
        let words = [("one", 1), ("two", 2)];
        assert_eq!(read("two", |entry| entry.choice(&words)), Ok(2));
        assert_eq!(read("three", |entry| entry.choice(&words)).unwrap_err(), "`key`: `three` is not known");
        assert_eq!(word_for(2, &words), "two");
        for (value, flag) in [("True", Some(true)), ("off", Some(false)), ("1", None)] {
            assert_eq!(read(value, |entry| entry.flag()).ok(), flag);
        }
    }

    #[test]
    fn a_value_of_the_wrong_shape_is_described() {
        let pair = |value| read(value, |entry| entry.pair(Entry::number));
        assert_eq!(pair("[1, 2]"), Ok([1.0, 2.0]));
        for (value, error) in [
            ("[0,5, 1]", "`key`: needs two values, and has 3"),
            ("1", "`key`: expected two values, [x, y], and found `1`"),
            ("[1, [2]]", "`key[1]`: expected a number, and found a list"),
            ("[{a: 1}, 2]", "`key[0]`: expected a number, and found a table"),
            ("", "`key`: has no value"),
        ] {
            assert_eq!(pair(value).unwrap_err(), error);
        }
    }

    #[test]
    fn a_table_rejects_unknown_missing_and_conflicting_keys() {
        let chosen = |value| read(value, |entry| Ok(entry.table(&["a", "b"])?.one_of(["a", "b"])?.0));
        assert_eq!(chosen("{a: 1}"), Ok("a"));
        assert_eq!(chosen("{b: 1}"), Ok("b"));
        assert_eq!(chosen("{c: 1}").unwrap_err(), "`key.c`: unknown key");
        assert_eq!(chosen("{}").unwrap_err(), "`key`: needs `a` or `b`");
        assert_eq!(chosen("{a: 1, b: 2}").unwrap_err(), "`key.b`: conflicts with `a`");
    }

    #[test]
    fn an_error_points_at_a_single_value_and_at_the_key_of_any_other() {
        let document = Document::parse("a.yaml", "one: 1\nlist:\n  - 2").unwrap();
        let entries = document.root().named().unwrap();
        for ((_, entry), place) in entries.iter().zip(["a.yaml:1:6:", "a.yaml:2:1:"]) {
            assert!(entry.error("wrong").to_string().starts_with(place));
        }
    }

    #[test]
    fn an_absent_list_or_table_is_empty() {
        let document = Document::parse("a.yaml", "list: [1, 2]\ntable: {a: 1}").unwrap();
        let table = document.root().table(&["list", "table"]).unwrap();
        assert_eq!(["list", "other"].map(|key| table.list(key).unwrap().len()), [2, 0]);
        assert_eq!(["table", "other"].map(|key| table.named(key).unwrap().len()), [1, 0]);
        assert!(table.list("list").unwrap()[0].is_text() && !table.required("list").unwrap().is_text());
    }

    #[test]
    fn the_canonical_form_keeps_meaning_and_drops_layout() {
        let canonical = |value| read(value, |entry| Ok(entry.canonical())).unwrap();
        assert_eq!(canonical("{a: 100, b: [x, ~]}"), canonical("\n  a: 1e2 # c\n  b:\n  - 'x'\n  -"));
        for other in ["{a: 101, b: [x]}", "{c: 100, b: [x]}", "{a: 100, b: [y]}", "{a: 100, b: x}"] {
            assert_ne!(canonical("{a: 100, b: [x]}"), canonical(other));
        }
    }

    #[test]
    fn only_a_bound_may_be_infinite() {
        let document = Document::parse("law.yaml", "[.inf, +.INF, Infinity, -.Inf, -Infinity, 0.5, .nan]").unwrap();
        let items = document.root().list().unwrap();
        let bounds: Vec<f64> = items[..6].iter().map(|item| item.bound().unwrap()).collect();
        let infinity = f64::INFINITY;
        assert_eq!(bounds, [infinity, infinity, infinity, -infinity, -infinity, 0.5]);
        assert!(items[0].number().unwrap_err().to_string().contains("not a finite number"));
        assert!(items[6].bound().unwrap_err().to_string().contains("not a finite number"));
    }
}
