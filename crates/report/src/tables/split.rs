//! Splitting a table that is wider than the page into parts, which are set one below the other.

use super::grid::{Alignment, BLANK_PLUS_MINUS, Grid};
use crate::notation::markup::spans;

/// The space between two columns, in characters.
const COLUMN_GAP: usize = 3;
/// The narrowest width of a column whose text is wrapped, in characters.
const MIN_WRAPPED_WIDTH: usize = 24;
/// The maximum number of leading columns that identify a row, and that each part repeats.
const MAX_REPEATED: usize = 2;
/// The headings of columns that describe the previous column, and so have no meaning in another part.
const DEPENDENT_HEADINGS: [&str; 3] = ["at", "rate", "spread"];

impl Grid {
    /// The width of the table in characters. A wrapped column counts with its narrowest width.
    pub fn width(&self) -> usize {
        (0..self.headings.len()).map(|column| self.column_width(column)).sum()
    }

    /// The width that each wrapped column can have, if the table may be `limit` characters wide.
    pub fn wrapped_width(&self, limit: usize) -> usize {
        let wrapped = (0..self.headings.len()).filter(|&column| self.alignment(column) == Alignment::Wrapped).count();
        MIN_WRAPPED_WIDTH + limit.saturating_sub(self.width()) / wrapped.max(1)
    }

    /// Splits the table between its columns, into parts of similar width that are at most `limit` characters wide.
    pub fn split(&self, limit: usize) -> Vec<Self> {
        let columns = self.headings.len();
        let is_text = |column: &usize| self.alignment(*column) != Alignment::Right;
        let repeated = (0..columns.min(MAX_REPEATED)).take_while(is_text).count().max(1).min(columns);
        let others = Vec::from_iter(repeated..columns);
        let pack = |limit: usize| {
            let repeated_width: usize = (0..repeated).map(|column| self.column_width(column)).sum();
            let mut parts = vec![Vec::from_iter(0..repeated)];
            let mut width = repeated_width;
            for group in others.chunk_by(|_, &next| self.depends_on_previous(next)) {
                let group_width: usize = group.iter().map(|&column| self.column_width(column)).sum();
                if width > repeated_width && width + group_width > limit {
                    parts.push(Vec::from_iter(0..repeated));
                    width = repeated_width;
                }
                width += group_width;
                parts.last_mut().into_iter().for_each(|part| part.extend(group));
            }
            parts
        };
        let fewest = pack(limit);
        let balanced = (0..limit).map(pack).find(|parts| parts.len() == fewest.len());
        balanced.unwrap_or(fewest).iter().map(|part| self.with_columns(part)).collect()
    }

    fn depends_on_previous(&self, column: usize) -> bool {
        let without_unit = self.headings[column].split(" (").next();
        without_unit.is_some_and(|heading| DEPENDENT_HEADINGS.contains(&heading))
    }

    fn with_columns(&self, columns: &[usize]) -> Self {
        Self {
            headings: columns.iter().map(|&column| self.headings[column].clone()).collect(),
            rows: self.rows.iter().map(|row| columns.iter().map(|&column| row[column].clone()).collect()).collect(),
            note: self.note.clone(),
        }
    }

    fn column_width(&self, column: usize) -> usize {
        let content = match self.alignment(column) {
            Alignment::Wrapped => MIN_WRAPPED_WIDTH,
            _ => self.rows.iter().map(|row| characters(&row[column].marked())).max().unwrap_or(0),
        };
        content.max(characters(&self.headings[column])) + COLUMN_GAP
    }
}

fn characters(marked: &str) -> usize {
    let width = |character: char| if character == BLANK_PLUS_MINUS { " ± ".chars().count() } else { 1 };
    spans(marked).iter().flat_map(|span| span.text.chars()).map(width).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::Cell;

    #[test]
    fn each_part_fits_and_repeats_the_names_of_the_rows() {
        let headings = ["name", "a", "b", "c", "d", "e", "f"].map(String::from).to_vec();
        let row = [Cell::text("first")].into_iter().chain((0..6).map(|_| Cell::count(1234567))).collect();
        let grid = Grid::new(headings, vec![row]);
        let parts = |limit| Vec::from_iter(grid.split(limit).iter().map(|part| part.headings.join(" ")));
        assert_eq!(parts(grid.width()), ["name a b c d e f"]);
        assert_eq!(parts(grid.width() - 1), ["name a b c", "name d e f"]);
        assert_eq!(parts(5).len(), 6);
    }

    #[test]
    fn a_column_stays_with_the_one_that_it_describes() {
        let headings = ["name", "a", "at", "b", "spread (Pa)"].map(String::from).to_vec();
        let row = [Cell::text("first")].into_iter().chain((0..4).map(|_| Cell::count(1234567))).collect();
        let parts = Grid::new(headings, vec![row]).split(5);
        assert_eq!(
            Vec::from_iter(parts.iter().map(|part| part.headings.join(" "))),
            ["name a at", "name b spread (Pa)"]
        );
    }
}
