//! Reads laboratory tests from tables, as testing machines and spreadsheets save them.

mod conversion;
mod layout;
mod numbers;
mod records;
mod remarks;
mod sheet;
#[cfg(test)]
mod tests;
mod units;

use conversion::StressUnit;
pub use layout::Mapping;
use layout::{Column, Layout};
pub use numbers::DecimalMark;
use sheet::Sheet;
use tipfield_input::{Diagnostic, decode};
use tipfield_laws::Tensor;
use tipfield_results::{Code, Warning};
pub use units::StrainUnit;

use crate::data::{Channel, Row, Test};

/// The first bytes of .xlsx and .ods files, and of .xls files.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

/// The options that the user gives for reading all the tables.
#[derive(Clone, Debug, Default)]
pub struct Conventions {
    pub mappings: Vec<Mapping>,
    pub strain_unit: Option<StrainUnit>,
    pub decimal_mark: Option<DecimalMark>,
    pub is_compression_positive: bool,
}

/// The tables that have been read.
#[derive(Debug, Default)]
pub struct Tables {
    pub tests: Vec<Test>,
    /// For each table, a note on how it was read.
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    /// The first stress unit that any table states. All stresses are converted to this unit.
    stress_unit: Option<StressUnit>,
    /// The stress columns that state no known unit.
    without_unit: Vec<String>,
    headings: Vec<String>,
}

impl Tables {
    /// Reads the tables. `files` are pairs of a file name and its contents.
    pub fn read<'a>(
        files: impl IntoIterator<Item = (&'a str, &'a [u8])>,
        conventions: &Conventions,
    ) -> Result<Self, Diagnostic> {
        let mut tables = Self::default();
        for (name, bytes) in files {
            tables.add(name, bytes, conventions)?;
        }
        let is_used =
            |mapping: &Mapping| mapping.index().is_some() || tables.headings.iter().any(|cell| mapping.names(cell));
        if let Some(Mapping { column, .. }) = conventions.mappings.iter().find(|mapping| !is_used(mapping)) {
            let cause =
                format!("no table has a column `{column}`: {}", tipfield_input::suggest(column, &tables.headings));
            return Err(Diagnostic::new("--column", cause));
        }
        if let Some(unit) = tables.stress_unit.as_ref().filter(|_| !tables.without_unit.is_empty()) {
            let columns = tables.without_unit.join(", ");
            tables.warnings.push(
                Code::UnitAssumed
                    .warning(format!("Stresses without a known unit are assumed to be in {}: {columns}", unit.name)),
            );
        }
        Ok(tables)
    }

    pub fn stress_unit(&self) -> Option<&str> {
        self.stress_unit.as_ref().map(|unit| unit.name.as_str())
    }

    fn add(&mut self, name: &str, bytes: &[u8], conventions: &Conventions) -> Result<(), Diagnostic> {
        if WORKBOOKS.iter().any(|start| bytes.starts_with(start)) {
            return Err(Diagnostic::new(name, "is a workbook, not a text file").help("save the sheet as CSV"));
        }
        let text = decode(bytes);
        let sheet = Sheet::read(name, &text, layout_of(name, &text, &conventions.mappings)?)?;
        self.headings.extend(sheet.layout.header.iter().flat_map(|header| header.cells.clone()));
        let mark = conventions.decimal_mark.map_or_else(|| sheet.decimal_mark(), Ok)?;
        let sign = if conventions.is_compression_positive { -1.0 } else { 1.0 };

        let mut stresses = vec![[0.0; 6]; sheet.rows.len()];
        let mut strains = vec![Vec::new(); sheet.rows.len()];
        let mut gauges = Vec::new();
        let mut conversions = Vec::new();
        for &Column { channel, index } in &sheet.layout.columns {
            let values = sheet.numbers(index, mark)?;
            let empty = Vec::from_iter((0..values.len()).filter(|&i| values[i].is_none()).map(|i| sheet.rows[i].line));
            match channel {
                Channel::Stress(component) => {
                    if let Some(&line) = empty.first() {
                        let error = sheet.error(line, format!("the stress in {} is empty", sheet.label(index)));
                        return Err(error.help("give the stress, or begin the row with `#` to leave the row out"));
                    }
                    let factor = sign * self.stress_factor(&sheet, index, &mut conversions)?;
                    for (stress, value) in stresses.iter_mut().zip(values.into_iter().flatten()) {
                        stress[component] = factor * value;
                    }
                }
                Channel::Strain(gauge) => {
                    let unit = self.strain_unit(&sheet, index, &values, conventions)?;
                    conversions.extend((unit != StrainUnit::One).then(|| format!(" {gauge} is in {}.", unit.name())));
                    if !empty.is_empty() {
                        self.warnings.push(
                            Code::ReadingMissing
                                .warning(format!("{name}: {gauge} has no reading on {}", remarks::lines(&empty))),
                        );
                    }
                    gauges.push(gauge);
                    for (strains, value) in strains.iter_mut().zip(values) {
                        strains.push(value.map(|value| sign * value / unit.per_unit_strain()));
                    }
                }
            }
        }
        let mut rows = Vec::new();
        for ((record, stress), strains) in sheet.rows.iter().zip(stresses).zip(strains) {
            rows.push(Row { line: record.line, stress: Tensor::from_components(stress), strains });
        }
        self.notes.push(format!("{name}: {}{}", remarks::summary(&sheet), conversions.concat()));
        self.warnings.extend(
            remarks::unused_stresses(&sheet)
                .iter()
                .map(|warning| Code::StressUnused.warning(format!("{name}: {warning}"))),
        );
        self.tests.push(Test { name: name.to_owned(), gauges, rows });
        Ok(())
    }
}

fn layout_of(name: &str, text: &str, mappings: &[Mapping]) -> Result<Layout, Diagnostic> {
    let numbered = |mapping: &Mapping| Some(Column { channel: mapping.channel, index: mapping.index()? });
    let columns = Vec::from_iter(mappings.iter().filter_map(numbered));
    if columns.is_empty() {
        return Layout::by_names(text, mappings).ok_or_else(|| {
            Diagnostic::new(name, "no row names both a stress and a strain").help(
                "name the columns T11, T22, ..., eps11, eps22, ..., or map them, as in `--column \"T11=Axial stress\"`",
            )
        });
    }
    let stresses = columns.iter().filter(|column| matches!(column.channel, Channel::Stress(_))).count();
    if columns.len() < mappings.len() || stresses == 0 || stresses == columns.len() {
        return Err(Diagnostic::new(
            "--column",
            "if one column is given by its number, every stress and strain must be given by its number",
        ));
    }
    Layout::by_numbers(text, &columns).ok_or_else(|| Diagnostic::new(name, "no row has numbers in the given columns"))
}
