//! Numbers with a decimal point or a decimal comma.

use tipfield_input::parse_number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    pub(super) fn name(self) -> &'static str {
        if self == Self::Point { "point" } else { "comma" }
    }

    /// The decimal mark in a number, if the number has exactly one point or comma.
    pub(super) fn within(cell: &str) -> Option<Self> {
        let mut marks = cell.matches(['.', ',']);
        let first = marks.next().filter(|_| marks.next().is_none() && is_numeric(cell))?;
        Some(if first == "." { Self::Point } else { Self::Comma })
    }

    /// Parses a cell. Returns `None` if the cell is not a finite number with this decimal mark.
    pub(super) fn read(self, cell: &str) -> Option<f64> {
        let has_other_mark = cell.contains(|c| ['.', ','].contains(&c) && c != self.character());
        parse_number(&cell.replace(',', ".")).ok().filter(|_| !has_other_mark)
    }
}

/// Whether a cell is a number, with any points and commas ignored.
pub(super) fn is_numeric(cell: &str) -> bool {
    parse_number(&cell.replace([',', '.'], "")).is_ok()
}

/// Whether the point or comma in a cell could also be a thousands separator, as in `1,500`.
pub(super) fn could_be_thousands(cell: &str) -> bool {
    let Some((before, after)) = cell.trim_start_matches(['-', '−', '+']).split_once(['.', ',']) else { return false };
    let are_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&before.len())
        && !before.starts_with('0')
        && after.len() == 3
        && are_digits(before)
        && are_digits(after)
}
