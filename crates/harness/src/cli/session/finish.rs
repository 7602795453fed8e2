//! The end of a session: printing the results, writing the report, recording a fatal error, and the exit code.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use tipfield_case::paths;
use tipfield_input::Diagnostic;
use tipfield_report::{Detail, Entry};
use tipfield_results::Plan;
use tipfield_results::files::FIRST_PAGE;

use super::{CaseOutcome, NOTICE_NAME, Session, placeholder_results};
use crate::checks;
use crate::cli::{BAD_INPUT, pages, summary, terminal};
use crate::store::{CaseFolder, CatalogueEntry, json_with_checksum};

impl<'a> Session<'a> {
    /// Prints the results, writes the report, and returns the exit code. `status` says how the command's own work
    /// ended.
    pub fn finish(mut self, status: Result<(), Diagnostic>) -> ExitCode {
        if status.is_ok() || self.output_lock.is_folder_in_use() {
            self.lock_output();
        }
        let mut errors: Vec<&String> = self.outcomes.iter().filter_map(|outcome| outcome.error.as_ref()).collect();
        errors.dedup();
        for error in &errors {
            terminal::print_error(error);
        }
        if let Err(error) = status.and_then(|()| self.publish()) {
            terminal::print_error(&error);
            self.record_fatal_error(&error);
            return ExitCode::from(BAD_INPUT);
        }
        if !errors.is_empty() {
            return ExitCode::from(BAD_INPUT);
        }
        let failed = self.cases().iter().flat_map(|results| &results.checks).any(|check| !check.passed);
        ExitCode::from(u8::from(failed))
    }

    fn publish(&self) -> Result<(), Diagnostic> {
        // A case that is still marked was not run by this command, so its stored results remain valid.
        self.marked_unfinished.iter().for_each(CaseFolder::clear_unfinished_mark);
        let cases = self.cases();
        for name in self.catalogue.outdated_errors(&cases) {
            self.folder(name).map_or(Ok(()), |folder| folder.remove_results())?;
        }
        self.write_junit(&cases)?;
        let has_results = self.outcomes.iter().any(|outcome| !outcome.has_new_error);
        let print = |text: &str| {
            if has_results && !self.global.json {
                return terminal::print(text);
            }
            terminal::print_stderr(text);
            Ok(())
        };
        if self.global.json {
            for CaseOutcome { results, .. } in self.outcomes.iter().filter(|outcome| !outcome.has_new_error) {
                terminal::print(&json_with_checksum(results).map_err(|error| Diagnostic::new(&results.case, error))?)?;
            }
        }
        if has_results {
            let is_terminal = if self.global.json { io::stderr().is_terminal() } else { io::stdout().is_terminal() };
            print(&if is_terminal && !self.global.verbose {
                summary::by_case(&cases)
            } else {
                summary::by_check(&cases)
            })?;
        }
        let Some(output) = self.output else { return Ok(()) };
        let detail = if self.global.compact { Detail::Compact } else { Detail::Full };
        pages::write_report(output, &self.report_entries(), detail)?;
        // Other shards may be writing to the same folder.
        if !self.output_lock.is_shared() {
            pages::remove_outdated(output, &Vec::from_iter(self.written_folders()))?;
        }
        if has_results {
            print(&format!("report: {}\n", output.path("index.html").display()))?;
        }
        if self.global.open {
            pages::open(output);
        }
        Ok(())
    }

    /// Records an error that stopped the whole command, in the JUnit file, the pages and the stored results. If one of
    /// these cannot be written, its earlier version is invalidated. If that also fails, a note names the outdated file.
    pub fn record_fatal_error(&self, error: &Diagnostic) {
        let mut notice = checks::results_from_checks(NOTICE_NAME, Plan::default(), Vec::new());
        notice.mark_error(&error.to_string());
        paths::shorten_messages(&mut notice);
        let mut remaining: Vec<PathBuf> = Vec::new();
        if self.write_notice_to_junit(&notice).is_err() {
            remaining.extend(self.global.junit.clone());
        }
        if self.write_notice_to_first_page(&notice).is_err() {
            remaining.extend(self.output.map(|output| output.path(FIRST_PAGE)));
        }
        for entry in &self.affected_cases {
            let Some(folder) = self.untouched_folder(entry) else { continue };
            let mut results = placeholder_results(entry);
            results.mark_error(notice.error.as_deref().unwrap_or_default());
            if folder.back_up_results().and_then(|()| folder.write_results(&results)).is_err() {
                // A failure here is reported by the notes below.
                let _ = folder.invalidate_results();
            }
            if pages::replace_case_page(&folder, &results).is_err() {
                remaining.push(folder.output.path(&folder.page()));
            }
        }
        let to_check = if self.knows_affected_cases { &self.affected_cases } else { self.catalogue.entries() };
        remaining.extend(to_check.iter().filter_map(|entry| self.untouched_folder(entry)?.path_with_verdict()));
        for path in remaining.iter().filter(|path| path.is_file()) {
            terminal::print_stderr(&format!(
                "note: {} is from an earlier command, and has not been replaced\n",
                path.display()
            ));
        }
    }

    fn report_entries(&self) -> Vec<Entry<'_>> {
        let mut entries = Vec::new();
        for CaseOutcome { results, folder, .. } in &self.outcomes {
            entries.extend(folder.iter().map(|folder| Entry { results, folder: &folder.name }));
        }
        entries
    }

    /// The case folders to which this command has written results.
    fn written_folders(&self) -> impl Iterator<Item = &CaseFolder<'a>> {
        self.outcomes.iter().flat_map(|outcome| &outcome.folder)
    }

    /// The folder of a stored case, unless this command has written its own results there.
    fn untouched_folder(&self, entry: &CatalogueEntry) -> Option<CaseFolder<'a>> {
        let mut written = self.written_folders();
        self.folder(entry.folder.clone()).filter(|_| written.all(|folder| folder.name != entry.folder))
    }
}
