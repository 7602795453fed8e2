//! Conversion of text with markup, and of tables, to LaTeX. The result needs only the package booktabs.

use super::cell::{Cell, Content};
use super::escape::{FALLBACK, FALLBACK_DEFINITION, escaped};
use super::grid::{Alignment, BLANK_DIGIT, BLANK_PLUS_MINUS, BLANK_POINT, Grid};
use crate::notation::markup::{Span, Style, spans};

/// The number of characters of a table that fit on a line of the appendix.
const LINE_WIDTH: usize = 102;

/// The LaTeX file of a table: a `tabular` environment, which the user places in a `table` environment.
pub(crate) fn file(title: &str, grid: &Grid) -> String {
    let tabular = match &parts(grid)[..] {
        [whole] => tabular(whole, &whole.rows),
        parts => {
            let stacked =
                Vec::from_iter(parts.iter().map(|part| tabular(part, &part.rows))).join("\\\\ \\addlinespace[1em]\n");
            format!("\\begin{{tabular}}{{@{{}}l@{{}}}}\n{stacked}\\end{{tabular}}\n")
        }
    };
    let definition = if tabular.contains(FALLBACK) { FALLBACK_DEFINITION } else { "" };
    format!("% {}. Needs \\usepackage{{booktabs}}.\n{definition}{tabular}", escaped(title))
}

/// The parts of a table that each fit on a line.
pub(crate) fn parts(grid: &Grid) -> Vec<Grid> {
    grid.split(LINE_WIDTH)
}

/// A `tabular` environment with the headings of `grid` and the given rows.
pub(crate) fn tabular(grid: &Grid, rows: &[Vec<Cell>]) -> String {
    let wrapped_fraction = grid.wrapped_width(LINE_WIDTH) as f64 / LINE_WIDTH as f64;
    let mut columns = String::new();
    for column in 0..grid.headings.len() {
        columns += &match grid.alignment(column) {
            Alignment::Left => "l".to_owned(),
            Alignment::Right => "r".to_owned(),
            Alignment::Wrapped => format!("p{{{wrapped_fraction:.2}\\linewidth}}"),
        };
    }
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let headings = line(grid.headings.iter().map(|head| text(head)).collect());
    let body: String = rows.iter().map(|row| line(row.iter().map(cell).collect())).collect();
    format!("\\begin{{tabular}}{{{columns}}}\n\\toprule\n{headings}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}\n")
}

fn cell(cell: &Cell) -> String {
    let Content::Number { value, bar, power } = &cell.content else { return text(&cell.marked()) };
    let mut maths = bar.as_ref().map_or(value.clone(), |bar| format!("{value} \\pm {bar}"));
    if let Some(power) = power {
        maths = if bar.is_some() { format!("({maths})") } else { maths } + &format!(" \\times 10^{{{power}}}");
    }
    for (blank, shape) in [(BLANK_DIGIT, "0"), (BLANK_POINT, "."), (BLANK_PLUS_MINUS, "{}\\pm{}")] {
        maths = maths.replace(blank, &format!("\\phantom{{{shape}}}"));
    }
    let maths = maths.replace("}\\phantom{", "");
    match cell.status {
        "differs" => format!("${maths}$\\rlap{{$^\\dagger$}}"),
        "fails" => format!("${maths}$\\rlap{{$^\\ddagger$}}"),
        _ => format!("${maths}$"),
    }
}

pub(crate) fn text(marked: &str) -> String {
    let mut latex = String::new();
    for Span { style, text } in spans(marked) {
        let escaped = escaped(text);
        let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '−');
        let ascii = text.replace('−', "-");
        let script =
            if is_plain && text.contains(char::is_alphabetic) { format!("\\mathrm{{{ascii}}}") } else { ascii };
        latex += &match style {
            Style::Italic if is_plain => format!("${text}$"),
            Style::Plain | Style::Italic => escaped,
            Style::Subscript if is_plain => format!("$_{{{script}}}$"),
            Style::Superscript if is_plain => format!("$^{{{script}}}$"),
            Style::Subscript => format!("\\textsubscript{{{escaped}}}"),
            Style::Superscript => format!("\\textsuperscript{{{escaped}}}"),
        };
    }
    joined(&latex)
}

/// Moves a subscript into the maths group of the preceding symbol: `$T$$_{22}$` becomes `$T_{22}$`.
fn joined(latex: &str) -> String {
    let mut pieces = latex.split("$$_{");
    let mut joined = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        // A second subscript, or one after a dollar sign that the user wrote, must stay in its own group.
        joined += if joined.ends_with(char::is_alphabetic) { "_{" } else { "$$_{" };
        joined += piece;
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::{quantity, with_symbols};
    use crate::tables::Power;

    #[test]
    fn symbols_and_numbers_are_maths() {
        assert_eq!(text(&quantity("extrema.T22.max", 1)), "max $T_{22}$");
        assert_eq!(text(&with_symbols("K_I and eps21")), r"$K_{\mathrm{I}}$ and $\varepsilon_{21}$");
        assert_eq!(cell(&Power::Individual.number(-2.5e-7, 2)), r"$-2.5 \times 10^{-7}$");
    }

    #[test]
    fn text_stays_text() {
        assert_eq!(text("\\input{x} 5% β_1"), "\\textbackslash{}input\\{x\\} 5\\% $\\beta$\\_1");
        assert_eq!(text("a$₂₃"), r"a\$$_{2}$$_{3}$");
    }
}
