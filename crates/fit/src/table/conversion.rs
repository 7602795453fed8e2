//! Unit conversion of the columns, from the units that the table and the user state.

use tipfield_input::Diagnostic;
use tipfield_results::Code;

use super::sheet::Sheet;
use super::units::{StrainUnit, Unit};
use super::{Conventions, Tables};

/// A strain with no stated unit causes a warning if its magnitude exceeds this value.
const SMALL_STRAIN: f64 = 0.05;
/// A strain with no stated unit is rejected if its magnitude exceeds this value.
const MAX_STRAIN: f64 = 1.0;
const STRAIN_UNIT_HELP: &str = "give `--strain-unit` with `one`, `percent`, `millistrain` or `microstrain`";

#[derive(Debug)]
pub(super) struct StressUnit {
    pub name: String,
    pascals: f64,
}

impl Tables {
    /// The factor that converts a stress column to the common stress unit.
    pub(super) fn stress_factor(
        &mut self,
        sheet: &Sheet,
        index: usize,
        conversions: &mut Vec<String>,
    ) -> Result<f64, Diagnostic> {
        let label = sheet.label(index);
        match known_unit(sheet, index)? {
            Some(Stated { unit: Unit::Stress { pascals }, text }) => {
                let common = self.stress_unit.get_or_insert_with(|| StressUnit { name: text.to_owned(), pascals });
                let conversion = format!(" {label} is converted from {text} to {}.", common.name);
                // One column may hold two stresses.
                if pascals != common.pascals && !conversions.contains(&conversion) {
                    conversions.push(conversion);
                }
                Ok(pascals / common.pascals)
            }
            Some(Stated { text, .. }) => Err(sheet
                .error(sheet.top_line(), format!("{label} is in {text}, which is not a unit of stress"))
                .help("divide a force by the area on which it acts")),
            None => {
                self.without_unit.push(format!("{label} of {}", sheet.name));
                Ok(1.0)
            }
        }
    }

    pub(super) fn strain_unit(
        &mut self,
        sheet: &Sheet,
        index: usize,
        values: &[Option<f64>],
        conventions: &Conventions,
    ) -> Result<StrainUnit, Diagnostic> {
        let label = sheet.label(index);
        let rejection = |cause: String| sheet.error(sheet.top_line(), format!("{label} {cause}"));
        match (known_unit(sheet, index)?, conventions.strain_unit) {
            (Some(Stated { unit: Unit::Strain(stated), text }), Some(given)) if stated != given => {
                return Err(rejection(format!("is in {text}, but `--strain-unit` says {}", given.name())));
            }
            (Some(Stated { unit: Unit::Strain(unit), .. }), _) | (None, Some(unit)) => return Ok(unit),
            (Some(Stated { text, .. }), _) => {
                let cause = format!("is in {text}, which is not a unit of strain");
                return Err(rejection(cause).help("divide a change of length by the gauge length"));
            }
            (None, None) => {}
        }
        if let Some(text) = sheet.stated_units(index).first() {
            return Err(rejection(format!("is in `{text}`, which is not a known unit")).help(STRAIN_UNIT_HELP));
        }
        let first_above = |limit: f64| values.iter().position(|value| value.is_some_and(|value| value.abs() > limit));
        if let Some(row) = first_above(MAX_STRAIN).map(|index| &sheet.rows[index]) {
            let cause = format!("{label} is {}, which is too large for a small strain", row.cell(index));
            return Err(sheet.error(row.line, cause).help(STRAIN_UNIT_HELP));
        }
        if let Some(row) = first_above(SMALL_STRAIN).map(|index| &sheet.rows[index]) {
            self.warnings.push(Code::LargeStrain.warning(format!(
                "{}:{}: {label} is {}, which is read as a plain ratio. If it is in percent, give \
                 `--strain-unit percent`",
                sheet.name,
                row.line,
                row.cell(index)
            )));
        }
        Ok(StrainUnit::One)
    }
}

/// A unit, and its spelling in the table.
struct Stated<'a> {
    unit: Unit,
    text: &'a str,
}

fn known_unit<'a>(sheet: &'a Sheet, index: usize) -> Result<Option<Stated<'a>>, Diagnostic> {
    let texts = sheet.stated_units(index);
    let mut known = texts.into_iter().filter_map(|text| Some(Stated { unit: Unit::named(text)?, text }));
    match (known.next(), known.next()) {
        (Some(first), Some(second)) if first.unit != second.unit => {
            let cause = format!("{} is stated to be both in {} and in {}", sheet.label(index), first.text, second.text);
            Err(sheet.error(sheet.top_line(), cause))
        }
        (first, _) => Ok(first),
    }
}
