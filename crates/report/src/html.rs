//! Pages as HTML. The template escapes every value, and a page loads nothing from outside the report.

use askama::Template;
use pulldown_latex::config::DisplayMode;
use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};
use tipfield_results::files::APPENDIX;
use tipfield_results::text::xml;

use crate::document::{Block, Page};
use crate::format::Detail;
use crate::notation::markup::{Span, Style, plain, spans};
use crate::notation::with_symbols;
use crate::tables::{Alignment, BLANK_PLUS_MINUS, Cell, Grid};

/// The CSS class of a column of numbers.
const NUMBER: &str = "number";
/// The maximum number of rows that a page shows of one table. The table's own files have all rows.
pub(crate) const MAX_SHOWN_ROWS: usize = 300;
/// The number of characters of a table that fit across a page.
const PAGE_WIDTH: usize = 130;

#[derive(Template)]
#[template(path = "page.html")]
struct Html<'a> {
    page: &'a Page<'a>,
    detail: Detail,
    has_appendix: bool,
}

pub(crate) fn render(page: &Page, detail: Detail, has_appendix: bool) -> Result<String, String> {
    Html { page, detail, has_appendix }.render().map_err(|error| error.to_string())
}

impl Html<'_> {
    fn is_first(&self) -> bool {
        !self.page.path.contains('/')
    }

    /// A link to a path within the report.
    fn link(&self, path: &str) -> String {
        match path.strip_prefix(&format!("{}/", self.page.folder)) {
            _ if self.is_first() => url(path),
            Some(within) => url(within),
            None => format!("../{}", url(path)),
        }
    }

    fn asset(&self, stem: &str, extension: &str) -> String {
        self.link(&format!("{}/{stem}.{extension}", self.page.folder))
    }

    fn appendix(&self) -> String {
        self.link(&format!("{}/{APPENDIX}", self.page.folder))
    }

    /// Whether the table in the block `index` is narrow, and follows a narrow figure that is alone in its row.
    fn fits_beside_figure(&self, index: &usize, grid: &Grid) -> bool {
        let is_narrow_figure = |block: &&Block| matches!(block, Block::Figure(figure, _) if !figure.is_wide());
        let figures = self.page.blocks[..*index].iter().rev().take_while(is_narrow_figure).count();
        figures % 2 == 1 && 2 * grid.width() <= PAGE_WIDTH
    }

    fn column_classes(&self, grid: &Grid) -> Vec<&'static str> {
        let class = |column| match grid.alignment(column) {
            Alignment::Left => "text",
            Alignment::Right => NUMBER,
            Alignment::Wrapped => "long",
        };
        (0..grid.headings.len()).map(class).collect()
    }

    /// The `class` attribute of a cell. Most cells are plain numbers, which omit the attribute to keep the page small.
    fn cell_class(&self, column_class: &str, cell: &Cell) -> String {
        match (column_class, cell.status) {
            (NUMBER, "") => String::new(),
            (_, "") => format!(" class=\"{column_class}\""),
            (_, status) => format!(" class=\"{column_class} {status}\""),
        }
    }

    /// Escapes text for HTML, and converts its markup to tags.
    fn marked(&self, marked: &str) -> String {
        let mut html = String::new();
        for Span { style, text } in spans(marked) {
            let pieces: Vec<String> = text.split(BLANK_PLUS_MINUS).map(xml).collect();
            let text = pieces.join("<span class=\"blank\"></span>");
            html += &match style {
                Style::Plain => text,
                Style::Subscript => format!("<sub>{text}</sub>"),
                Style::Superscript => format!("<sup>{text}</sup>"),
                Style::Italic => format!("<i>{text}</i>"),
            };
        }
        html
    }

    fn with_symbols(&self, text: &str) -> String {
        self.marked(&with_symbols(text))
    }

    fn cell(&self, cell: &Cell) -> String {
        self.marked(&cell.marked())
    }

    fn plain(&self, marked: &str) -> String {
        plain(marked)
    }

    /// Converts an equation to MathML. Stored results may have been edited, so only the characters that a formula needs
    /// reach the converter.
    fn mathml(&self, latex: &str) -> String {
        let storage = Storage::new();
        let mut mathml = String::new();
        let config = RenderConfig { display_mode: DisplayMode::Block, ..RenderConfig::default() };
        let is_plain = latex.chars().all(|c| c.is_alphanumeric() || r" \{}^_+-=>(),.:|".contains(c));
        let is_converted = is_plain
            && Parser::new(latex, &storage).all(|event| event.is_ok())
            && push_mathml(&mut mathml, Parser::new(latex, &storage), config).is_ok();
        if is_converted { mathml } else { format!("<pre>{}</pre>", xml(latex)) }
    }
}

/// Percent-encodes a path for use as a relative link.
fn url(path: &str) -> String {
    let mut url = String::new();
    for byte in path.bytes() {
        if byte.is_ascii_alphanumeric() || b"-_./".contains(&byte) {
            url.push(char::from(byte));
        } else {
            url += &format!("%{byte:02X}");
        }
    }
    url
}
