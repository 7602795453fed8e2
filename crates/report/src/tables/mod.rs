//! Tables, in typeset form and as CSV.

mod cell;
mod characters;
mod escape;
mod grid;
pub(crate) mod latex;
mod numbers;
mod split;

pub(crate) use cell::Cell;
pub(crate) use escape::{FALLBACK_DEFINITION, escaped};
pub(crate) use grid::{Alignment, BLANK_PLUS_MINUS, Column, DIGITS, Grid};
pub(crate) use numbers::Power;

/// Writes rows as CSV. Text that a spreadsheet would run as a formula is prefixed with an apostrophe.
pub(crate) fn csv(rows: impl IntoIterator<Item = impl AsRef<[String]>>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows {
        let cells = row.as_ref().iter().map(|cell| {
            let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_number(cell);
            std::borrow::Cow::from(if is_formula { format!("'{cell}").into_bytes() } else { cell.clone().into_bytes() })
        });
        // Writing to memory cannot fail.
        let _ = writer.write_record(cells);
    }
    writer.into_inner().unwrap_or_default()
}

fn is_number(cell: &str) -> bool {
    cell.trim_end_matches('%').parse().is_ok_and(f64::is_finite)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let row = ["=cmd()", "-1e-3", "a,\"b\""].map(String::from);
        assert_eq!(csv([row]), b"'=cmd(),-1e-3,\"a,\"\"b\"\"\"\n");
    }
}
