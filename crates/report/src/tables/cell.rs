//! One cell of a typeset table: text or a number.

use crate::notation::markup::power_of_ten;

const STATUS_WORDS: [&str; 6] = ["agrees", "differs", "fails", "caught", "divergent", "unresolved"];

#[derive(Clone)]
pub(crate) struct Cell {
    pub content: Content,
    /// A status word that selects the colour of the cell, or an empty string.
    pub status: &'static str,
}

#[derive(Clone)]
pub(crate) enum Content {
    /// Text with markup.
    Text(String),
    /// A number. The value and the error bar may end in spaces that align their decimal points.
    Number { value: String, bar: Option<String>, power: Option<i32> },
}

impl Cell {
    pub fn text(marked: impl Into<String>) -> Self {
        let text = marked.into();
        Self {
            status: STATUS_WORDS.into_iter().find(|word| *word == text).unwrap_or_default(),
            content: Content::Text(text),
        }
    }

    pub fn empty() -> Self {
        Self::text("")
    }

    pub fn count(count: impl ToString) -> Self {
        Self { content: Content::Number { value: count.to_string(), bar: None, power: None }, status: "" }
    }

    /// A number that always has its own power of ten, such as 5.30 × 10⁻².
    pub fn scientific(value: f64, digits: usize) -> Self {
        let text = format!("{value:.*e}", digits - 1);
        let (mantissa, power) = text.split_once('e').unwrap_or((&text, ""));
        let content = Content::Number { value: mantissa.to_owned(), bar: None, power: power.parse().ok() };
        if value == 0.0 { Self::count(0) } else { Self { content, status: "" } }
    }

    pub fn is_number(&self) -> bool {
        matches!(self.content, Content::Number { .. })
    }

    pub fn marked(&self) -> String {
        let (value, bar, power) = match &self.content {
            Content::Text(text) => return text.clone(),
            Content::Number { value, bar, power } => (value, bar, power),
        };
        let both = bar.as_ref().map_or(value.clone(), |bar| format!("{value} ± {bar}")).replace('-', "−");
        match power {
            Some(power) if bar.is_some() => format!("({both}) × {}", power_of_ten(*power)),
            Some(power) => format!("{both} × {}", power_of_ten(*power)),
            None => both,
        }
    }
}
