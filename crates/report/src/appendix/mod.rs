//! The appendix: the main blocks of one or more pages as a LaTeX document, which pdfLaTeX compiles without changes.

mod equation;

use crate::document::{Block, Item, Page, TypesetTable};
use crate::figure::Figure;
use crate::notation::with_symbols;
use crate::tables::{FALLBACK_DEFINITION, escaped, latex};

/// A table with more rows than this is split, so that each part fits on a page.
const ROWS_PER_TABLE: usize = 44;
/// The maximum number of rows that the appendix shows of one table. The table's own files have all rows.
const MAX_ROWS: usize = 4 * ROWS_PER_TABLE;
const HEADING: &str = r"\subsection*";
const LONGEST_CAPTION: usize = 1500;

/// The appendix of one case. The file belongs in the folder of the case's page.
pub(crate) fn of_case(page: &Page) -> String {
    let mut body = format!("\\section*{{Appendix: {}}}\n", escaped(&page.title));
    body += &blocks(page, "");
    document(&body)
}

/// The appendix of all cases. The file belongs in a folder beside the folders of `pages`.
pub(crate) fn of_all(verdict: &Block, pages: &[Page]) -> String {
    let mut body = format!("\\section*{{Appendix: verification with tipfield {}}}\n", env!("CARGO_PKG_VERSION"));
    body += &block(verdict, "");
    let mut last_provenance = String::new();
    for (index, page) in pages.iter().enumerate() {
        if index > 0 {
            body += "\\clearpage\n";
        }
        // Each page ends with its provenance, which is printed only if it differs from that of the previous page.
        let latex = blocks(page, &format!("../{}/", page.folder));
        let (content, provenance) = latex.split_at(latex.rfind(HEADING).unwrap_or(latex.len()));
        body += &format!("\\section{{{}}}\n{content}", escaped(&page.title));
        if provenance != last_provenance {
            body += provenance;
            provenance.clone_into(&mut last_provenance);
        }
    }
    document(&body)
}

fn document(body: &str) -> String {
    format!("{}{FALLBACK_DEFINITION}\\begin{{document}}\n{body}\\end{{document}}\n", include_str!("preamble.tex"))
}

/// The main blocks of a page as LaTeX. `folder` is the relative path to the files of the page.
fn blocks(page: &Page, folder: &str) -> String {
    page.main_blocks().into_iter().map(|main| block(main, folder)).collect()
}

fn block(block: &Block, folder: &str) -> String {
    match block {
        Block::Heading(text) => format!("{HEADING}{{{}}}\n", escaped(text)),
        Block::Paragraph(marked) => format!("{}\n\n", latex::text(marked)),
        Block::Verdict(_, text) => format!("\\textbf{{{}}}\n\n", escaped(text)),
        Block::Items(items) => {
            format!("\\begin{{itemize}}\\itemsep0pt\n{}\\end{{itemize}}\n", String::from_iter(items.iter().map(item)))
        }
        Block::Equations(equations) => {
            let display =
                |latex: &String| format!("\\[\\tipfieldfit{{$\\displaystyle {}$}}\\]\n", equation::maths(latex));
            equations.iter().map(display).collect()
        }
        Block::Listing(title, text) => {
            let lines: String = text.lines().map(|line| format!("{}\\par\n", escaped(line))).collect();
            format!("{}\n\n{{\\small\\ttfamily\\parskip0pt\n{lines}}}\n", escaped(title))
        }
        Block::Table(typeset, _) => table(typeset),
        Block::Figure(drawn, stem) => figure(drawn, &format!("{folder}{stem}.pdf")),
        Block::Picture(_) | Block::BeginFold(_) | Block::EndFold => String::new(),
    }
}

fn item(Item { status, name, remark, .. }: &Item) -> String {
    let status = if *status == "FAIL" { "Failed: " } else { "" };
    // Two hyphens begin a command-line flag, so LaTeX must not join them into a dash.
    format!(
        "\\item\\relax \\textbf{{{status}{}}} {}\n",
        latex::text(&with_symbols(name)),
        escaped(remark).replace("--", "-{}-")
    )
}

fn caption(title: &str, rest: &str) -> String {
    let rest: String = rest.chars().take(LONGEST_CAPTION).collect();
    // The empty short caption keeps the text out of the lists of figures and tables, where LaTeX would expand it.
    format!("\\caption[]{{{}. {}}}\n", latex::text(title), latex::text(&rest))
}

fn table(typeset @ TypesetTable { data, grid }: &TypesetTable) -> String {
    let mut tables = String::new();
    for part in latex::parts(grid) {
        for rows in part.rows[..part.rows.len().min(MAX_ROWS)].chunks(ROWS_PER_TABLE) {
            let mut rest = if tables.is_empty() { typeset.caption() } else { "Continued.".to_owned() };
            if tables.is_empty() && grid.rows.len() > MAX_ROWS {
                rest += &format!(" The first {MAX_ROWS} of {} rows are shown.", grid.rows.len());
            }
            tables += "\\begin{table}[H]\\centering\\small\n";
            tables += &caption(&with_symbols(&data.title), &rest);
            tables += &format!("\\tipfieldfit{{%\n{}}}\n\\end{{table}}\n", latex::tabular(&part, rows));
        }
    }
    tables
}

/// A figure as LaTeX. A folder name has no character that is special to TeX, but it may have consecutive spaces.
fn figure(figure: &Figure, path: &str) -> String {
    let path = path.replace("  ", " \\space ");
    let image = format!("\\tipfieldfit{{\\includegraphics{{{path}}}}}");
    format!(
        "\\begin{{figure}}[H]\\centering\\small\n{image}\n{}\\end{{figure}}\n",
        caption(&figure.title(), &figure.caption())
    )
}
