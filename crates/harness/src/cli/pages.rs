//! Writing the report, or single pages of it.

use tipfield_input::Diagnostic;
use tipfield_report::{Detail, Entry};
use tipfield_results::CaseResults;
use tipfield_results::files::{APPENDIX, FIRST_PAGE, SHARED_FOLDER, is_reserved};

use super::terminal;
use crate::store::{CaseFolder, OutputFolder};

pub fn write_report(output: &OutputFolder, entries: &[Entry], detail: Detail) -> Result<(), Diagnostic> {
    let bar = terminal::progress("files");
    let write =
        |path: &str, bytes: &[u8]| output.write(path, bytes).map(|()| bar.inc(1)).map_err(|error| error.to_string());
    let written = tipfield_report::write(entries, detail, &|files| bar.set_length(files as u64), &write);
    bar.finish_and_clear();
    written.map_err(|cause| Diagnostic::new("the report", cause))
}

/// Opens the first page in a browser. A failure is only a warning, and does not change the results or the exit code.
pub fn open(output: &OutputFolder) {
    let page = tipfield_case::paths::canonical(&output.path(FIRST_PAGE));
    // A browser does not take the `\\?\` form that Windows gives a resolved path.
    let page = dunce::simplified(&page);
    if let Err(error) = opener::open_browser(page) {
        terminal::print_stderr(&format!("warning: {} cannot be opened in a browser: {error}\n", page.display()));
    }
}

/// Removes the pages, figures and tables of an earlier report that the present report has not written again.
pub fn remove_outdated(output: &OutputFolder, folders: &[&CaseFolder]) -> Result<(), Diagnostic> {
    output.remove_outdated(|path| {
        let top = path.split('/').next().unwrap_or(path);
        is_reserved(top) || folders.iter().any(|folder| folder.is_report_file(path))
    })
}

/// Replaces an existing first page with one that shows `notice`, which has no case folder.
pub fn replace_first_page(output: &OutputFolder, notice: &CaseResults) -> Result<(), Diagnostic> {
    output.remove(&format!("{SHARED_FOLDER}/{APPENDIX}"))?;
    replace(output, FIRST_PAGE, Entry { results: notice, folder: "" })
}

/// Replaces the existing page of a case with one that shows `notice`.
pub fn replace_case_page(folder: &CaseFolder, notice: &CaseResults) -> Result<(), Diagnostic> {
    folder.output.remove(&format!("{}/{APPENDIX}", folder.name))?;
    replace(folder.output, &folder.page(), Entry { results: notice, folder: &folder.name })
}

fn replace(output: &OutputFolder, page: &str, entry: Entry) -> Result<(), Diagnostic> {
    output.check_replaceable(page)?;
    if !output.path(page).exists() {
        return Ok(());
    }
    let write = |path: &str, bytes: &[u8]| {
        if path == page { output.write(path, bytes).map_err(|error| error.to_string()) } else { Ok(()) }
    };
    tipfield_report::write(&[entry], Detail::Compact, &|_| (), &write).map_err(|cause| {
        // If the disk is full, remove the outdated page, so that it does not appear to be current.
        let _ = output.remove(page);
        Diagnostic::new("the report", cause)
    })
}
