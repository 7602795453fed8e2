//! The cells of one file, checked against its layout.

use tipfield_input::{Diagnostic, limits};

use super::layout::{Column, Layout};
use super::numbers::{DecimalMark, could_be_thousands, is_numeric};
use super::records::{Record, Separator};
use super::units::{Heading, Unit, is_unambiguous_unit, stated_unit};

/// The largest number that is accepted, so that sums of squares of stresses and strains cannot overflow.
const LARGEST_NUMBER: f64 = 1e100;

pub(super) struct Sheet<'a> {
    pub name: &'a str,
    pub layout: Layout,
    pub units: Option<Record>,
    /// The row above the header, unless it contains a number. This row may also state the units.
    above: Option<Record>,
    pub rows: Vec<Record>,
    /// The line numbers of the data rows that begin with `#`.
    pub comments: Vec<usize>,
}

impl<'a> Sheet<'a> {
    pub fn read(name: &'a str, text: &str, layout: Layout) -> Result<Self, Diagnostic> {
        let records = layout.rows(text);
        let above = layout.above_header(text).filter(|row| !row.cells.iter().any(|cell| is_numeric(cell)));
        let mut sheet = Self { name, layout, above, units: None, rows: Vec::new(), comments: Vec::new() };
        for record in records {
            if sheet.rows.is_empty() && sheet.units.is_none() && sheet.may_hold_units(&record) {
                sheet.units = Some(record);
            } else if record.is_comment {
                sheet.comments.push(record.line);
            } else if sheet.rows.len() == limits::TABLE_ROWS {
                return Err(sheet.error(record.line, format!("a table may have at most {} rows", limits::TABLE_ROWS)));
            } else {
                sheet.check_shape(&record)?;
                sheet.rows.push(record);
            }
        }
        if sheet.rows.is_empty() {
            return Err(Diagnostic::new(name, "has a header, but no row of data"));
        }
        sheet.check_distinct()?;
        Ok(sheet)
    }

    pub fn error(&self, line: usize, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::new(format!("{}:{line}", self.name), cause)
    }

    /// The line number of the header or, without a header, of the first row.
    pub fn top_line(&self) -> usize {
        self.layout.header.as_ref().map_or(self.layout.first_line, |header| header.line)
    }

    /// The units that the header, and the rows above and below it, state for a column.
    pub fn stated_units(&self, index: usize) -> Vec<&str> {
        let header = self.layout.header.as_ref().map(|header| header.cell(index));
        // If columns are given by number, a single row above the data may be a row of units.
        let in_header = header.and_then(|cell| Heading::of(cell).unit.or(Unit::named(cell).map(|_| cell)));
        let below = self.units.as_ref().and_then(|units| stated_unit(units.cell(index)));
        let above =
            self.above.as_ref().and_then(|row| stated_unit(row.cell(index))).filter(|cell| is_unambiguous_unit(cell));
        in_header.into_iter().chain(below).chain(above).collect()
    }

    /// The name of a column in a message.
    pub fn label(&self, index: usize) -> String {
        match self.layout.header.as_ref().map(|header| header.cell(index)) {
            Some(heading) if !heading.is_empty() => format!("`{}`", heading.replace('\n', " ")),
            _ => format!("column {}", index + 1),
        }
    }

    fn may_hold_units(&self, record: &Record) -> bool {
        let is_as_wide = self.layout.header.as_ref().is_some_and(|header| header.cells.len() == record.cells.len());
        let may_be_short = self.layout.separator != Separator::Spaces && !record.is_comment;
        (is_as_wide || may_be_short) && !self.layout.has_number_in(record)
    }

    fn check_shape(&self, record: &Record) -> Result<(), Diagnostic> {
        if record.cells.iter().any(|cell| cell.contains('\n')) {
            return Err(self.error(record.line, "a quotation mark opens here, and is not closed in this row"));
        }
        let width = self.layout.header.as_ref().or(self.rows.first()).unwrap_or(record).cells.len();
        let count = record.cells.len();
        let is_long = record.cells.iter().skip(width).any(|cell| !cell.is_empty());
        // If spaces separate the cells, it is impossible to know which cell is missing.
        let is_short = match self.layout.separator {
            Separator::Spaces => count < width,
            Separator::Byte(_) => self.layout.columns.iter().any(|column| column.index >= count),
        };
        if !is_long && !is_short {
            return Ok(());
        }
        let help = if is_long && self.layout.separator == Separator::Byte(b',') {
            "with decimal commas, save the table with semicolons or tabs between its columns"
        } else {
            "correct the row, or begin it with `#` to leave it out"
        };
        Err(self.error(record.line, format!("the table has {width} columns, but this row has {count}")).help(help))
    }

    fn check_distinct(&self) -> Result<(), Diagnostic> {
        let columns = &self.layout.columns;
        for (position, Column { channel, index }) in columns.iter().enumerate() {
            if let Some(duplicate) = columns[..position].iter().find(|other| other.channel == *channel) {
                let cause = format!("columns {} and {} would both be {channel}", duplicate.index + 1, index + 1);
                return Err(self
                    .error(self.top_line(), cause)
                    .help("rename one column, or give the columns by their numbers"));
            }
        }
        Ok(())
    }

    /// The decimal mark of the first unambiguous number in the table.
    pub fn decimal_mark(&self) -> Result<DecimalMark, Diagnostic> {
        let mut ambiguity = None;
        for row in &self.rows {
            for cell in self.layout.columns.iter().map(|column| row.cell(column.index)) {
                let Some(mark) = DecimalMark::within(cell) else { continue };
                if !could_be_thousands(cell) {
                    return Ok(mark);
                }
                // Points are thousands separators only where the decimal mark is a comma, and tables are then saved
                // with semicolons.
                if mark == DecimalMark::Comma || self.layout.separator == Separator::Byte(b';') {
                    let cause =
                        format!("the {} in `{cell}` may be a decimal mark or a thousands separator", mark.name());
                    let help =
                        format!("give `--decimal {}`, or save the table without thousands separators", mark.name());
                    ambiguity = ambiguity.or_else(|| Some(self.error(row.line, cause).help(help)));
                }
            }
        }
        ambiguity.map_or(Ok(DecimalMark::Point), Err)
    }

    /// The numbers of one column, with `None` for each empty cell.
    pub fn numbers(&self, index: usize, mark: DecimalMark) -> Result<Vec<Option<f64>>, Diagnostic> {
        let mut numbers = Vec::new();
        for row in &self.rows {
            let number = self.number(row, index, mark)?;
            if number.is_some_and(|number| number.abs() > LARGEST_NUMBER) {
                return Err(self.error(row.line, format!("the number in {} is too large", self.label(index))));
            }
            numbers.push(number);
        }
        Ok(numbers)
    }

    fn number(&self, row: &Record, index: usize, mark: DecimalMark) -> Result<Option<f64>, Diagnostic> {
        let cell = row.cell(index);
        if cell.is_empty() {
            return Ok(None);
        }
        mark.read(cell).map(Some).ok_or_else(|| {
            let (cause, help) = if is_numeric(cell) {
                let cause = format!("is not a number with a decimal {}, which this table uses", mark.name());
                (cause, "save the table with one kind of decimal mark, and without thousands separators")
            } else {
                let help = "leave the cell empty if a strain was not measured, or begin the row with `#` to omit it";
                ("is not a finite number".to_owned(), help)
            };
            self.error(row.line, format!("`{cell}` in {} {cause}", self.label(index))).help(help)
        })
    }
}
