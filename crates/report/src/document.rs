//! A page as a list of blocks, independent of the file format.

use std::collections::HashSet;

use tipfield_results::{Chart, Evidence, Table};

use crate::figure::Figure;
use crate::format::{Detail, Format};
use crate::notation::{label_with_symbols, with_symbols};
use crate::tables::{Column, Grid};

const LONGEST_STEM: usize = 80;

pub(crate) struct Page<'a> {
    /// The path of the page within the report.
    pub path: String,
    /// The folder for the page's figures and tables.
    pub folder: String,
    pub title: String,
    pub blocks: Vec<Block<'a>>,
    /// The indices of the blocks that also appear in the appendix.
    main: Vec<usize>,
    stems: HashSet<String>,
}

pub(crate) enum Block<'a> {
    Heading(String),
    /// A paragraph of text with markup.
    Paragraph(String),
    /// Whether everything passed, and the sentences that state the verdict.
    Verdict(bool, String),
    Items(Vec<Item>),
    /// Equations in LaTeX.
    Equations(Vec<String>),
    /// A title, and text that is shown verbatim.
    Listing(String, String),
    /// A table, and the path of its files without the extension.
    Table(TypesetTable, String),
    /// A figure, and the path of its files without the extension.
    Figure(Figure<'a>, String),
    Picture(Picture),
    /// The start of a collapsed part, which ends at [`Block::EndFold`]. Only this summary is shown until the reader
    /// opens the part.
    BeginFold(String),
    EndFold,
}

pub(crate) struct TypesetTable {
    /// The table with keys and full precision, for the CSV file.
    pub data: Table,
    pub grid: Grid,
}

impl TypesetTable {
    /// The caption, with markup.
    pub fn caption(&self) -> String {
        format!("{} {}", with_symbols(&self.data.caption), self.grid.note).trim().to_owned()
    }
}

/// A figure that belongs to another page, and links to that page.
pub(crate) struct Picture {
    /// The path of the figure's SVG file within the report.
    pub image: String,
    /// The path of the figure's page within the report.
    pub page: String,
    pub case: String,
    /// The title of the figure, with markup.
    pub title: String,
    pub is_wide: bool,
}

/// One line of a list: a status word, a name that may link to a page, and a remark.
pub(crate) struct Item {
    pub status: &'static str,
    pub name: String,
    pub link: Option<String>,
    pub remark: String,
}

impl Item {
    pub fn new(status: &'static str, name: impl Into<String>, remark: impl Into<String>) -> Self {
        Self { status, name: name.into(), link: None, remark: remark.into() }
    }
}

impl Block<'_> {
    pub fn stem(&self) -> Option<&str> {
        if let Self::Table(_, stem) | Self::Figure(_, stem) = self { Some(stem) } else { None }
    }

    pub fn formats(&self, detail: Detail) -> &'static [Format] {
        match (self, detail) {
            (Self::Figure(figure, _), Detail::Full) if figure.has_csv() => {
                &[Format::Png, Format::Svg, Format::Pdf, Format::Csv]
            }
            (Self::Figure(..), Detail::Full) => &[Format::Png, Format::Svg, Format::Pdf],
            (Self::Figure(..), Detail::Compact) => &[Format::Svg],
            (Self::Table(..), Detail::Full) => &[Format::Csv, Format::Latex],
            _ => &[],
        }
    }
}

impl<'a> Page<'a> {
    pub fn new(path: String, folder: &str, title: &str) -> Self {
        Self {
            path,
            folder: folder.to_owned(),
            title: title.to_owned(),
            blocks: Vec::new(),
            main: Vec::new(),
            stems: HashSet::new(),
        }
    }

    /// Adds a heading and the blocks that `fill` adds. If `fill` adds nothing, the heading is omitted.
    pub fn section(&mut self, heading: &str, fill: impl FnOnce(&mut Self)) {
        self.unless_empty(Block::Heading(heading.to_owned()), fill);
    }

    /// Adds the blocks that `fill` adds as a collapsed part, under a one-line summary. An empty part is omitted.
    pub fn folded(&mut self, summary: &str, fill: impl FnOnce(&mut Self)) {
        if self.unless_empty(Block::BeginFold(summary.to_owned()), fill) {
            self.blocks.push(Block::EndFold);
        }
    }

    fn unless_empty(&mut self, opening: Block<'a>, fill: impl FnOnce(&mut Self)) -> bool {
        self.blocks.push(opening);
        let before = self.blocks.len();
        fill(self);
        let is_filled = self.blocks.len() > before;
        if !is_filled {
            self.blocks.pop();
        }
        is_filled
    }

    /// Adds the blocks that `fill` adds to both the page and the appendix.
    pub fn main(&mut self, fill: impl FnOnce(&mut Self)) {
        self.main_up_to(usize::MAX, fill);
    }

    /// Adds the blocks that `fill` adds to the page, and the first `blocks` of them to the appendix too.
    pub fn main_up_to(&mut self, blocks: usize, fill: impl FnOnce(&mut Self)) {
        let before = self.blocks.len();
        fill(self);
        self.main.extend((before..self.blocks.len()).take(blocks));
    }

    /// The blocks of the appendix, with the headings of the sections that contain them.
    pub fn main_blocks(&self) -> Vec<&Block<'a>> {
        let mut blocks = Vec::new();
        let mut heading = None;
        for (index, block) in self.blocks.iter().enumerate() {
            if matches!(block, Block::Heading(_)) {
                heading = Some(block);
            } else if self.main.contains(&index) {
                blocks.extend(heading.take());
                blocks.push(block);
            }
        }
        blocks
    }

    pub fn paragraph(&mut self, text: &str) {
        self.marked_paragraph(with_symbols(text));
    }

    pub fn marked_paragraph(&mut self, marked: String) {
        if !marked.is_empty() {
            self.blocks.push(Block::Paragraph(marked));
        }
    }

    pub fn items(&mut self, items: impl IntoIterator<Item = Item>) {
        let items = Vec::from_iter(items);
        if !items.is_empty() {
            self.blocks.push(Block::Items(items));
        }
    }

    pub fn table(&mut self, data: Table, columns: &[Column]) {
        let grid = Grid::by_column(&data, columns);
        self.table_as(data, grid);
    }

    /// Adds a table whose typeset layout, `grid`, differs from the layout of its `data`.
    pub fn table_as(&mut self, data: Table, grid: Grid) {
        if !data.rows.is_empty() && !grid.headings.is_empty() {
            let stem = self.stem("tables", &data.title);
            self.blocks.push(Block::Table(TypesetTable { data, grid }, stem));
        }
    }

    pub fn stored_table(&mut self, table: &Table) {
        self.table_as(table.clone(), Grid::inferred(table));
    }

    pub fn figure(&mut self, figure: Figure<'a>) {
        if figure.has_data() {
            let stem = self.stem("figures", &figure.name());
            self.blocks.push(Block::Figure(figure, stem));
        }
    }

    pub fn chart(&mut self, chart: Chart) {
        self.figure(Figure::Chart(chart));
    }

    pub fn evidence(&mut self, evidence: &Evidence) {
        self.items(evidence.notes.iter().map(|note| Item::new("", "", note)));
        for table in &evidence.tables {
            self.stored_table(table);
        }
        for chart in &evidence.charts {
            let mut chart = chart.clone();
            for series in &mut chart.series {
                series.name = with_symbols(&series.name);
            }
            for axis in [&mut chart.x, &mut chart.y] {
                axis.label = label_with_symbols(&axis.label);
            }
            self.chart(chart);
        }
    }

    /// Makes a file name without extension from a title. The name is unique on the page, and has only ASCII letters,
    /// digits and hyphens, so that LaTeX can include the file.
    fn stem(&mut self, folder: &str, title: &str) -> String {
        let title = title.replace("= -", "minus ").to_ascii_lowercase();
        let words: Vec<&str> =
            title.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let base: String = words.join("-").chars().take(LONGEST_STEM).collect();
        let base = format!("{folder}/{}", if base.is_empty() { "untitled" } else { &base });
        let mut stem = base.clone();
        let mut count = 1;
        while !self.stems.insert(stem.clone()) {
            count += 1;
            stem = format!("{base}-{count}");
        }
        stem
    }
}
