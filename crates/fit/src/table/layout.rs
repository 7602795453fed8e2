//! The layout of a table: where its header and its data are, and which quantity each column holds.

use std::str::FromStr;

use tipfield_input::suggest;

use super::numbers::is_numeric;
use super::records::{Record, Separator, records};
use super::units::Heading;
use crate::data::Channel;

/// The number of rows at the top of a file that are searched for the header.
const HEADER_SEARCH_ROWS: usize = 500;

/// The assignment of a table column to a stress or a strain, as in `T11=Axial stress` or `T11=2`.
#[derive(Clone, Debug)]
pub struct Mapping {
    pub channel: Channel,
    pub column: String,
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, column) = text.split_once('=').ok_or("write NAME=COLUMN, such as \"T11=Axial stress\" or T11=2")?;
        let unknown = || {
            format!("`{name}` is not a stress or a strain: {}", suggest(name, Channel::all().map(|c| c.to_string())))
        };
        let mapping = Self { channel: Channel::named(name).ok_or_else(unknown)?, column: column.trim().to_owned() };
        if ["", "0"].contains(&mapping.column.as_str()) {
            return Err("give the column's heading, or its number, counted from 1".to_owned());
        }
        Ok(mapping)
    }
}

impl Mapping {
    /// The zero-based index of the column, if the column is given by its number.
    pub(super) fn index(&self) -> Option<usize> {
        self.column.parse::<usize>().ok()?.checked_sub(1)
    }

    /// Whether the mapping refers to the heading `cell`. A heading may be given with or without its unit.
    pub(super) fn names(&self, cell: &str) -> bool {
        let plain = |text: &str| String::from_iter(text.split_whitespace()).to_lowercase();
        [cell, Heading::of(cell).name].map(plain).contains(&plain(&self.column))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub channel: Channel,
    /// The zero-based index of the column in the table.
    pub index: usize,
}

pub(super) struct Layout {
    pub separator: Separator,
    /// The header row. A table whose columns are given by number may have none.
    pub header: Option<Record>,
    /// The line at which the rows below the header begin.
    pub first_line: usize,
    pub columns: Vec<Column>,
}

impl Layout {
    /// Finds the layout from the column names. The header is the last row before the numbers that names a stress and a
    /// strain, because a title above it may name them too.
    pub fn by_names(text: &str, mappings: &[Mapping]) -> Option<Self> {
        let mut found: Vec<Self> = Vec::new();
        for separator in Separator::ALL {
            let mut last: Option<Self> = None;
            for record in records(text, separator).take(HEADER_SEARCH_ROWS) {
                if last.as_ref().is_some_and(|layout| !record.is_comment && layout.has_number_in(&record)) {
                    break;
                }
                let columns = named_columns(&record, mappings);
                let is_stress = |column: &Column| matches!(column.channel, Channel::Stress(_));
                if columns.iter().any(is_stress) && !columns.iter().all(is_stress) {
                    last = Some(Self { separator, first_line: record.line + 1, header: Some(record), columns });
                }
            }
            found.extend(last);
        }
        // If several separators give a header, the first one under which numbers follow is chosen.
        let has_numbers =
            |layout: &Self| layout.rows(text).take(HEADER_SEARCH_ROWS).any(|row| layout.has_number_in(&row));
        let chosen = found.iter().position(has_numbers).unwrap_or(0);
        found.into_iter().nth(chosen)
    }

    /// Finds the layout from column numbers. The data begin at the first row that has all the columns, and a number in
    /// one of them.
    pub fn by_numbers(text: &str, columns: &[Column]) -> Option<Self> {
        for separator in Separator::ALL {
            let mut layout = Self { separator, header: None, first_line: 1, columns: columns.to_vec() };
            let rows = Vec::from_iter(records(text, separator).take(HEADER_SEARCH_ROWS));
            let is_full = |row: &Record| columns.iter().all(|column| column.index < row.cells.len());
            let is_data = |row: &Record| !row.is_comment && is_full(row) && layout.has_number_in(row);
            let Some(first) = rows.iter().position(is_data) else { continue };
            // Up to two rows of the same width above the data are the headings and the units.
            let above = rows[..first].iter().rev().take(2).take_while(|row| row.cells.len() == rows[first].cells.len());
            layout.header = above.last().cloned();
            layout.first_line = layout.header.as_ref().map_or(rows[first].line, |header| header.line + 1);
            return Some(layout);
        }
        None
    }

    pub fn rows<'a>(&self, text: &'a str) -> impl Iterator<Item = Record> + 'a {
        let first_line = self.first_line;
        records(text, self.separator).skip_while(move |record| record.line < first_line)
    }

    pub fn above_header(&self, text: &str) -> Option<Record> {
        let line = self.header.as_ref()?.line;
        records(text, self.separator).take_while(|record| record.line < line).last()
    }

    /// Whether a row has a number in one of the used columns. A `1` in a strain column is ignored, because it may be
    /// the unit.
    pub fn has_number_in(&self, record: &Record) -> bool {
        self.columns.iter().any(|column| {
            let cell = record.cell(column.index);
            is_numeric(cell) && (cell != "1" || matches!(column.channel, Channel::Stress(_)))
        })
    }
}

/// The columns that a header names. A mapping overrides the column's own name, and any other column that has the name
/// which the mapping assigns.
fn named_columns(header: &Record, mappings: &[Mapping]) -> Vec<Column> {
    let mut mapped = Vec::new();
    for (index, cell) in header.cells.iter().enumerate() {
        let naming = mappings.iter().filter(|mapping| mapping.names(cell));
        mapped.extend(naming.map(|mapping| Column { channel: mapping.channel, index }));
    }
    let mut columns = mapped.clone();
    for (index, cell) in header.cells.iter().enumerate() {
        let Some(channel) = Channel::named(Heading::of(cell).name) else { continue };
        if !mapped.iter().any(|column| column.channel == channel || column.index == index) {
            columns.push(Column { channel, index });
        }
    }
    columns.sort_by_key(|column| column.index);
    columns
}
