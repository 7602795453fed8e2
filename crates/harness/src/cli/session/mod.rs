//! The session of a command that produces results. It claims a folder for each case, and stores the results there.
//!
//! A session first marks everything that it will replace as unfinished. So an earlier pass never appears to be current,
//! even if the command meets an error or is killed.

mod finish;
mod solve;

use std::path::Path;
use std::time::Instant;

pub use solve::{Golden, GoldenOptions};
use tipfield_case::paths;
use tipfield_input::Diagnostic;
use tipfield_results::{CaseResults, Plan, Run};

use super::arguments::{DEFAULT_OUT, GlobalOptions};
use super::output_lock::OutputLock;
use super::{pages, terminal};
use crate::store::{Access, CaseFolder, Catalogue, CatalogueEntry, OutputFolder, RunRecord, StoredCase, junit};
use crate::{checks, provenance};

/// The case name of a notice: results that show, on a page or in a JUnit file, the state of the whole command.
const NOTICE_NAME: &str = "tipfield";

/// The results of one case in this session, and the folder in which they are stored.
struct CaseOutcome<'a> {
    results: CaseResults,
    /// The folder of the case, or `None` if its results were not written.
    folder: Option<CaseFolder<'a>>,
    /// Whether the case met an error in this command, so that it has no results to print.
    has_new_error: bool,
    /// The full error message. The copy in `results` has its absolute paths shortened.
    error: Option<String>,
}

/// The state of one command that produces results: its output folder, its locks, and the results so far.
pub struct Session<'a> {
    global: &'a GlobalOptions,
    output: Option<&'a OutputFolder>,
    began: Instant,
    catalogue: Catalogue,
    outcomes: Vec<CaseOutcome<'a>>,
    /// The stored cases whose results the command will replace.
    affected_cases: Vec<CatalogueEntry>,
    /// Whether `affected_cases` is known when the command starts. It is not known for `report` and `diff`.
    knows_affected_cases: bool,
    /// The folders of the affected cases that this command marked as unfinished.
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

    /// Locks the output folder without waiting. If another command holds the lock, the session writes nothing there.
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

    /// Marks the stored results of `sources` as unfinished. `sources` are the files, folders and laws that the command
    /// was given. If the JUnit file or the first page cannot be replaced, this fails now, and not after the solve.
    pub fn begin(&mut self, sources: &[String]) -> Result<(), Diagnostic> {
        self.knows_affected_cases = !sources.is_empty();
        if self.output.is_none() && self.global.junit.is_none() {
            provenance::prepare();
            return Ok(());
        }
        let mut notice = checks::results_from_checks(NOTICE_NAME, Plan::default(), Vec::new());
        notice.mark_unfinished();
        // The JUnit file is marked first, because the command may be killed while it waits for the folder.
        let mut in_junit = self.write_notice_to_junit(&notice);
        if self.output_lock.is_folder_in_use() {
            self.lock_output();
            // The command that held the lock may have written the same file.
            in_junit = self.write_notice_to_junit(&notice);
        }
        self.affected_cases = sources.iter().flat_map(|source| self.catalogue.entries_for_source(source)).collect();
        let folders = self.affected_cases.iter().filter_map(|entry| self.folder(entry.folder.clone()));
        self.marked_unfinished = folders.filter(CaseFolder::mark_unfinished).collect();
        let on_page = self.write_notice_to_first_page(&notice);
        self.output_lock.release_write_lock();
        on_page.and(in_junit)
    }

    /// Writes the JUnit file with the results so far and a `notice` of the command's state.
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

    /// Backs up the results in a folder, and adds its case to the affected cases. If the command stops after this, the
    /// folder's results are invalidated.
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
        self.add_with_records(results, &[])
    }

    /// Checks and adds runs that this command has not solved itself.
    pub fn add_runs(&mut self, name: &str, plan: &Plan, runs: Vec<Run>) -> Result<(), Diagnostic> {
        let records = Vec::from_iter(runs.iter().map(|run| RunRecord::new(plan, run)));
        self.add_with_records(checks::judge(name, plan, runs), &records)
    }

    fn add_with_records(&mut self, results: CaseResults, records: &[RunRecord]) -> Result<(), Diagnostic> {
        let folder = self.claim_folder(&results.case, &results.plan)?;
        let has_new_error = results.error.is_some();
        if let Some(folder) = &folder {
            self.prepare_to_replace(folder)?;
            folder.remove_page()?;
            records.iter().try_for_each(|record| folder.write_record(&results.plan, record))?;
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

    /// Adds the case that was merged from `shard` to the affected cases. The shard's results cannot be read, so the
    /// merged results are outdated.
    pub fn invalidate_merged_from(&mut self, shard: &Path) {
        let name = shard.file_name().unwrap_or_default().to_string_lossy();
        if self.folder(name.to_string()).is_some_and(|folder| !folder.is_at(shard)) {
            self.affected_cases.extend(self.catalogue.entry_in_folder(&name));
        }
    }

    /// Turns off writing if `--out` is the default folder and does not exist. That folder is not created only to report
    /// that no input could be read.
    pub fn avoid_creating_default_folder(&mut self) {
        if self.global.out == Path::new(DEFAULT_OUT) && !self.global.out.exists() {
            self.output = None;
        }
    }

    /// Replaces the earlier results of a case or a law with the `error` that prevented reading it. `name` is only a
    /// guess, because the file may state another name.
    pub fn add_input_error(&mut self, name: &str, source: &str, error: &Diagnostic) -> Result<(), Diagnostic> {
        let mut previous = self.catalogue.entries_for_source(source);
        if previous.iter().any(|entry| entry.case == name) {
            previous.retain(|entry| entry.case == name);
        }
        let mut cases: Vec<CaseResults> = previous.iter().map(placeholder_results).collect();
        if cases.is_empty() {
            cases.push(checks::results_from_checks(name, paths::plan_from(Path::new(source)), Vec::new()));
        }
        for mut results in cases {
            results.mark_error(&error.to_string());
            self.add(results).inspect_err(|_| terminal::print_error(error))?;
        }
        Ok(())
    }
}

/// Empty results that only identify the case to which a folder belongs.
fn placeholder_results(entry: &CatalogueEntry) -> CaseResults {
    let Plan { source, lineage, group, .. } = entry.plan.clone();
    let plan = Plan { source, lineage, group, ..Plan::default() };
    checks::results_from_checks(&entry.case, plan, Vec::new())
}
