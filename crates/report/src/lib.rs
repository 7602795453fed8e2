//! The report that is drawn from results. This crate neither solves anything nor accesses the disk.
//!
//! Results become pages of text, tables and figures, which are then rendered to files.
//!
//! This crate is internal to tipfield, and has no stable interface.

mod appendix;
mod document;
mod figure;
mod format;
mod html;
mod notation;
mod sections;
mod tables;

use document::{Block, Page, TypesetTable};
pub use format::Detail;
use format::Format;
use indexmap::IndexMap;
use rayon::prelude::*;
pub use sections::Entry;
use tipfield_results::Evidence;
use tipfield_results::files::{APPENDIX, FIRST_PAGE, SHARED_FOLDER};

/// A function that stores one file under its path within the report.
pub type Sink<'a> = &'a (dyn Fn(&str, &[u8]) -> Result<(), String> + Sync);

/// Writes the report. `announce` receives the number of files that will be written. The first page is written last.
pub fn write(entries: &[Entry], detail: Detail, announce: &dyn Fn(usize), sink: Sink) -> Result<(), String> {
    let mut pages: Vec<Page> = entries.par_iter().map(sections::case_page).collect();
    let mut appendices = IndexMap::new();
    // An appendix includes the PDF figures, which only a full report has.
    if detail == Detail::Full {
        appendices.extend(pages.iter().map(|page| (page.path.clone(), appendix::of_case(page))));
        let verdict = sections::verdict(&Vec::from_iter(entries.iter().map(|entry| entry.results)));
        appendices.insert(FIRST_PAGE.to_owned(), appendix::of_all(&verdict, &pages));
    }
    let performance = sections::performance_page(entries);
    let first = sections::first_page(entries, &pages, performance.is_some());
    pages.extend(performance);
    pages.push(first);

    write_assets(&pages, detail, &|files| announce(files + pages.len() + appendices.len()), sink)?;
    for page in &pages {
        let appendix = appendices.get(&page.path);
        if let Some(latex) = appendix {
            sink(&format!("{}/{APPENDIX}", page.folder), latex.as_bytes())?;
        }
        sink(&page.path, html::render(page, detail, appendix.is_some())?.as_bytes())?;
    }
    Ok(())
}

/// Writes a report of one page, which has a section for each named piece of evidence.
pub fn write_page(title: &str, introduction: &str, sections: &[(&str, Evidence)], sink: Sink) -> Result<(), String> {
    let mut page = Page::new(FIRST_PAGE.to_owned(), SHARED_FOLDER, title);
    page.paragraph(introduction);
    for (heading, evidence) in sections {
        page.section(heading, |page| page.evidence(evidence));
    }
    write_assets(std::slice::from_ref(&page), Detail::Full, &|_| (), sink)?;
    sink(&page.path, html::render(&page, Detail::Full, false)?.as_bytes())
}

fn write_assets(pages: &[Page], detail: Detail, announce: &dyn Fn(usize), sink: Sink) -> Result<(), String> {
    let mut assets = Vec::new();
    for page in pages {
        for block in &page.blocks {
            if let Some(stem) = block.stem() {
                assets.push(Asset { path: format!("{}/{stem}", page.folder), block });
            }
        }
    }
    announce(assets.iter().map(|asset| asset.block.formats(detail).len()).sum());
    assets.par_iter().with_max_len(1).try_for_each(|asset| asset.write(detail, sink))
}

/// A figure or a table, which has files of its own.
struct Asset<'a> {
    /// The path of the asset's files within the report, without the extension.
    path: String,
    block: &'a Block<'a>,
}

impl Asset<'_> {
    fn write(&self, detail: Detail, sink: Sink) -> Result<(), String> {
        let formats = self.block.formats(detail);
        let files = match self.block {
            Block::Figure(figure, _) => figure.render(formats)?,
            Block::Table(table, _) => formats.iter().map(|format| table_file(table, *format)).collect(),
            _ => Vec::new(),
        };
        for (format, bytes) in formats.iter().zip(files) {
            sink(&format!("{}.{}", self.path, format.extension()), &bytes)?;
        }
        Ok(())
    }
}

fn table_file(TypesetTable { data, grid }: &TypesetTable, format: Format) -> Vec<u8> {
    if format == Format::Csv {
        tables::csv([&data.header].into_iter().chain(&data.rows))
    } else {
        tables::latex::file(&data.title, grid).into_bytes()
    }
}
