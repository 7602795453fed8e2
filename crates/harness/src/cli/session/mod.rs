//! What the commands that yield results share: running, storing, reporting and the exit code.
//!
//! A command first marks all that it will replace as unfinished. So neither an error nor a kill can leave an earlier
//! pass standing as if it were current.

mod finish;
mod solve;

use std::path::Path;
use std::time::Instant;

pub use solve::GoldenOptions;
use tipfield_case::paths;
use tipfield_input::Diagnostic;
use tipfield_results::{CaseResults, Plan};

use super::arguments::{DEFAULT_OUT, GlobalOptions};
use super::output_lock::OutputLock;
use super::{pages, terminal};
use crate::store::{Access, CaseFolder, Catalogue, CatalogueEntry, OutputFolder, StoredCase, junit};
use crate::{checks, provenance};

/// The name under which a page or a JUnit file shows what befell the command as a whole.
const NOTICE_NAME: &str = "tipfield";

/// One case that the command has dealt with.
struct CaseOutcome<'a> {
    results: CaseResults,
    /// Unless nothing is written.
    folder: Option<CaseFolder<'a>>,
    /// Whether it met an error in this command, so that it has no results to print.
    has_new_error: bool,
    /// The error in full. That of the results names no folder of this machine.
    error: Option<String>,
}

/// The results that one command gathers.
pub struct Session<'a> {
    global: &'a GlobalOptions,
    output: Option<&'a OutputFolder>,
    began: Instant,
    catalogue: Catalogue,
    outcomes: Vec<CaseOutcome<'a>>,
    /// The stored cases that the command is about.
    affected_cases: Vec<CatalogueEntry>,
    /// Whether it knows them from its start, as `report` and `diff` do not.
    knows_affected_cases: bool,
    /// Those of their folders that this command marked as unfinished.
    marked_unfinished: Vec<CaseFolder<'a>>,
    output_lock: OutputLock,
}

impl<'a> Session<'a> {
    pub fn new(global: &'a GlobalOptions, output: Option<&'a OutputFolder>, access: Access) -> Self {
        Self {
            global,
            output,
            began: Instant::now(),
            catalogue: Catalogue::default(),
            outcomes: Vec::new(),
            affected_cases: Vec::new(),
            knows_affected_cases: false,
            marked_unfinished: Vec::new(),
            output_lock: OutputLock::new(&global.out, access),
        }
    }

    /// Leaves the output folder alone if another command is at work in it.
    pub fn skip_output_if_locked(&mut self) {
        let Some(output) = self.output.filter(|_| self.output_lock.is_folder_in_use()) else { return };
        if self.output_lock.try_acquire() {
            self.read_output_state(output);
        } else {
            self.output = None;
        }
    }

    /// Waits until the command may write to its output folder.
    fn lock_output(&mut self) {
        if let Some(output) = self.output
            && self.output_lock.acquire()
        {
            self.read_output_state(output);
        }
    }

    fn read_output_state(&mut self, output: &OutputFolder) {
        output.read_journal();
        self.catalogue.read(output);
    }

    /// Withdraws the last verdict on `sources`: the files, folders and laws that the command is about. It also refuses
    /// at once what would otherwise be refused after the work.
    pub fn begin(&mut self, sources: &[String]) -> Result<(), Diagnostic> {
        self.knows_affected_cases = !sources.is_empty();
        if self.output.is_none() && self.global.junit.is_none() {
            provenance::prepare();
            return Ok(());
        }
        let mut notice = checks::study(NOTICE_NAME, Plan::default(), Vec::new());
        notice.mark_unfinished();
        // This comes first, since the command may be killed while it waits for the folder.
        let mut in_junit = self.write_notice_to_junit(&notice);
        if self.output_lock.is_folder_in_use() {
            self.lock_output();
            // The command that it waited for may have written the same file.
            in_junit = self.write_notice_to_junit(&notice);
        }
        self.affected_cases = sources.iter().flat_map(|source| self.catalogue.entries_for_source(source)).collect();
        let folders = self.affected_cases.iter().filter_map(|entry| self.folder(entry.folder.clone()));
        self.marked_unfinished = folders.filter(CaseFolder::mark_unfinished).collect();
        let on_page = self.write_notice_to_first_page(&notice);
        self.output_lock.release_write_lock();
        on_page.and(in_junit)
    }

    /// Adds to the JUnit file a `notice`, which tells what befell the command.
    fn write_notice_to_junit(&self, notice: &CaseResults) -> Result<(), Diagnostic> {
        let mut cases = self.cases();
        cases.push(notice);
        self.write_junit(&cases)
    }

    fn write_notice_to_first_page(&self, notice: &CaseResults) -> Result<(), Diagnostic> {
        self.output.map_or(Ok(()), |output| pages::replace_first_page(output, notice))
    }

    fn write_junit(&self, cases: &[&CaseResults]) -> Result<(), Diagnostic> {
        self.global.junit.as_ref().map_or(Ok(()), |path| junit::write(path, cases, self.began.elapsed()))
    }

    fn cases(&self) -> Vec<&CaseResults> {
        self.outcomes.iter().map(|outcome| &outcome.results).collect()
    }

    fn folder(&self, name: String) -> Option<CaseFolder<'a>> {
        Some(CaseFolder::new(self.output?, name, !self.global.compact))
    }

    fn claim_folder(&mut self, case: &str, plan: &Plan) -> Result<Option<CaseFolder<'a>>, Diagnostic> {
        let Some(output) = self.output else { return Ok(None) };
        self.lock_output();
        let folder = CaseFolder::new(output, self.catalogue.claim(output, case, plan), !self.global.compact);
        folder.check_replaceable()?;
        Ok(Some(folder))
    }

    /// Sets aside what a folder holds. If the command stops after this, that folder's verdict is withdrawn.
    fn prepare_to_replace(&mut self, folder: &CaseFolder) -> Result<(), Diagnostic> {
        if self.affected_cases.iter().all(|entry| entry.folder != folder.name) {
            self.affected_cases.extend(self.catalogue.entry_in_folder(&folder.name));
        }
        folder.back_up_results()
    }

    fn store_results(
        &mut self,
        mut results: CaseResults,
        folder: Option<CaseFolder<'a>>,
        has_new_error: bool,
    ) -> Result<(), Diagnostic> {
        let error = results.error.clone();
        paths::shorten_messages(&mut results);
        let written = folder.as_ref().map_or(Ok(()), |folder| folder.write_results(&results));
        if written.is_ok() || has_new_error {
            let folder = folder.filter(|_| written.is_ok());
            self.outcomes.push(CaseOutcome { results, folder, has_new_error, error });
        }
        written
    }

    /// Adds the results of a study that has no runs.
    pub fn add(&mut self, results: CaseResults) -> Result<(), Diagnostic> {
        let folder = self.claim_folder(&results.case, &results.plan)?;
        let has_new_error = results.error.is_some();
        if let Some(folder) = &folder {
            self.prepare_to_replace(folder)?;
            folder.remove_page()?;
        }
        self.store_results(results, folder, has_new_error)
    }

    /// Adds results that were stored before, with their files.
    pub fn add_stored(&mut self, mut stored: StoredCase) -> Result<(), Diagnostic> {
        let folder = self.claim_folder(&stored.results.case, &stored.results.plan)?;
        if let Some(folder) = &folder {
            if !stored.folders.iter().any(|origin| folder.is_at(origin)) {
                self.prepare_to_replace(folder)?;
                folder.remove_page()?;
            }
            folder.copy_files(&mut stored).inspect_err(|_| _ = folder.mark_unfinished())?;
        }
        self.store_results(stored.results, folder, false)
    }

    /// Notes that the results in the folder of a shard cannot be read, so that what was merged from it is outdated.
    pub fn invalidate_merged_from(&mut self, shard: &Path) {
        let name = shard.file_name().unwrap_or_default().to_string_lossy();
        if self.folder(name.to_string()).is_some_and(|folder| !folder.is_at(shard)) {
            self.affected_cases.extend(self.catalogue.entry_in_folder(&name));
        }
    }

    /// Writes nothing under `--out` if that would create the default folder only to say that nothing could be read.
    pub fn avoid_creating_default_folder(&mut self) {
        if self.global.out == Path::new(DEFAULT_OUT) && !self.global.out.exists() {
            self.output = None;
        }
    }

    /// Adds a case or a law that could not be read, in the place of its earlier results. `name` is only a guess, since
    /// the file itself may state another.
    pub fn add_input_error(&mut self, name: &str, source: &str, error: &Diagnostic) -> Result<(), Diagnostic> {
        let mut previous = self.catalogue.entries_for_source(source);
        if previous.iter().any(|entry| entry.case == name) {
            previous.retain(|entry| entry.case == name);
        }
        let mut cases: Vec<CaseResults> = previous.iter().map(placeholder_results).collect();
        if cases.is_empty() {
            cases.push(checks::study(name, paths::plan_from(Path::new(source)), Vec::new()));
        }
        for mut results in cases {
            results.mark_error(&error.to_string());
            self.add(results).inspect_err(|_| terminal::print_error(error))?;
        }
        Ok(())
    }
}

/// Results that say which case a folder belongs to, and nothing more.
fn placeholder_results(entry: &CatalogueEntry) -> CaseResults {
    let Plan { source, lineage, group, .. } = entry.plan.clone();
    let plan = Plan { source, lineage, group, ..Plan::default() };
    checks::study(&entry.case, plan, Vec::new())
}
