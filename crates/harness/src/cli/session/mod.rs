//! What the commands that yield results share: running, storing, reporting and the exit code.
//!
//! A command first marks all that it will replace as unfinished. So neither an error nor a kill can leave an earlier
//! pass standing as if it were current.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use tipfield_case::{Case, paths};
use tipfield_input::Diagnostic;
use tipfield_report::Detail;
use tipfield_results::files::FIRST_PAGE;
use tipfield_results::{CaseResults, Plan};

use super::arguments::{DEFAULT_OUT, Shared};
use super::output_lock::Tenancy;
use super::{BAD_INPUT, pages, summary, terminal};
use crate::schedule::{Options, run_cases};
use crate::store::{Access, Catalogue, Folder, GoldenFolder, Occupant, Output, Stored, junit, sealed_json};
use crate::{checks, provenance};

/// The name under which a page or a JUnit file shows what befell the command as a whole.
const COMMAND: &str = "tipfield";

/// Where the golden files are, and whether to write them instead of comparing with them.
pub struct Golden<'a> {
    pub folder: &'a Path,
    pub bless: bool,
    /// The file of each case.
    pub sources: Vec<PathBuf>,
}

/// One case that the command has dealt with.
pub struct Gathered<'a> {
    pub results: CaseResults,
    /// Unless nothing is written.
    pub folder: Option<Folder<'a>>,
    /// Whether it met an error in this command, so that it has no results to print.
    is_refused: bool,
    /// The error in full. That of the results names no folder of this machine.
    error: Option<String>,
}

/// The results that one command gathers.
pub struct Gathering<'a> {
    shared: &'a Shared,
    output: Option<&'a Output>,
    began: Instant,
    catalogue: Catalogue,
    gathered: Vec<Gathered<'a>>,
    /// The stored cases that the command is about.
    subjects: Vec<Occupant>,
    /// Whether it knows them from its start, as `report` and `diff` do not.
    knows_subjects: bool,
    /// Those of their folders that this command marked as unfinished.
    marked: Vec<Folder<'a>>,
    output_lock: Tenancy,
}

impl<'a> Gathering<'a> {
    pub fn new(shared: &'a Shared, output: Option<&'a Output>, access: Access) -> Self {
        Self {
            shared,
            output,
            began: Instant::now(),
            catalogue: Catalogue::default(),
            gathered: Vec::new(),
            subjects: Vec::new(),
            knows_subjects: false,
            marked: Vec::new(),
            output_lock: Tenancy::new(&shared.out, access),
        }
    }

    /// Leaves the output folder alone if another command is at work in it.
    pub fn spare_busy_folder(&mut self) {
        let Some(output) = self.output.filter(|_| self.output_lock.is_folder_in_use()) else { return };
        if self.output_lock.try_begin() {
            self.look_at(output);
        } else {
            self.output = None;
        }
    }

    /// Waits until the command may write to its output folder.
    fn enter(&mut self) {
        if let Some(output) = self.output
            && self.output_lock.enter()
        {
            self.look_at(output);
        }
    }

    fn look_at(&mut self, output: &Output) {
        output.read_journal();
        self.catalogue.read(output);
    }

    /// Withdraws the last verdict on `sources`: the files, folders and laws that the command is about. It also refuses
    /// at once what would otherwise be refused after the work.
    pub fn begin(&mut self, sources: &[String]) -> Result<(), Diagnostic> {
        self.knows_subjects = !sources.is_empty();
        if self.output.is_none() && self.shared.junit.is_none() {
            provenance::prepare();
            return Ok(());
        }
        let mut notice = checks::study(COMMAND, Plan::default(), Vec::new());
        notice.mark_unfinished();
        // This comes first, since the command may be killed while it waits for the folder.
        let mut in_junit = self.post_in_junit(&notice);
        if self.output_lock.is_folder_in_use() {
            self.enter();
            // The command that it waited for may have written the same file.
            in_junit = self.post_in_junit(&notice);
        }
        self.subjects = sources.iter().flat_map(|source| self.catalogue.named_by(source)).collect();
        let folders = self.subjects.iter().filter_map(|subject| self.folder(subject.folder.clone()));
        self.marked = folders.filter(Folder::mark_unfinished).collect();
        let on_page = self.post_on_first_page(&notice);
        self.output_lock.end_turn();
        on_page.and(in_junit)
    }

    /// Adds to the JUnit file a `notice`, which tells what befell the command.
    fn post_in_junit(&self, notice: &CaseResults) -> Result<(), Diagnostic> {
        let mut cases = self.cases();
        cases.push(notice);
        self.write_junit(&cases)
    }

    fn post_on_first_page(&self, notice: &CaseResults) -> Result<(), Diagnostic> {
        self.output.map_or(Ok(()), |output| pages::replace_first_page(output, notice))
    }

    fn write_junit(&self, cases: &[&CaseResults]) -> Result<(), Diagnostic> {
        self.shared.junit.as_ref().map_or(Ok(()), |path| junit::write(path, cases, self.began.elapsed()))
    }

    fn cases(&self) -> Vec<&CaseResults> {
        self.gathered.iter().map(|gathered| &gathered.results).collect()
    }

    fn folder(&self, name: String) -> Option<Folder<'a>> {
        Some(Folder::new(self.output?, name, !self.shared.compact))
    }

    fn claim(&mut self, case: &str, plan: &Plan) -> Result<Option<Folder<'a>>, Diagnostic> {
        let Some(output) = self.output else { return Ok(None) };
        self.enter();
        let folder = Folder::new(output, self.catalogue.claim(output, case, plan), !self.shared.compact);
        folder.check_free()?;
        Ok(Some(folder))
    }

    /// Sets aside what a folder holds. If the command stops after this, that folder's verdict is withdrawn.
    fn take_over(&mut self, folder: &Folder) -> Result<(), Diagnostic> {
        if self.subjects.iter().all(|subject| subject.folder != folder.name) {
            self.subjects.extend(self.catalogue.in_folder(&folder.name));
        }
        folder.keep_earlier()
    }

    fn keep(
        &mut self,
        mut results: CaseResults,
        folder: Option<Folder<'a>>,
        is_refused: bool,
    ) -> Result<(), Diagnostic> {
        let error = results.error.clone();
        paths::shorten_messages(&mut results);
        let written = folder.as_ref().map_or(Ok(()), |folder| folder.write_results(&results));
        if written.is_ok() || is_refused {
            let folder = folder.filter(|_| written.is_ok());
            self.gathered.push(Gathered { results, folder, is_refused, error });
        }
        written
    }

    /// Adds the results of a study that has no runs.
    pub fn add(&mut self, results: CaseResults) -> Result<(), Diagnostic> {
        let folder = self.claim(&results.case, &results.plan)?;
        let is_refused = results.error.is_some();
        if let Some(folder) = &folder {
            self.take_over(folder)?;
            folder.remove_page()?;
        }
        self.keep(results, folder, is_refused)
    }

    /// Adds results that were stored before, with their files.
    pub fn add_stored(&mut self, mut stored: Stored) -> Result<(), Diagnostic> {
        let folder = self.claim(&stored.results.case, &stored.results.plan)?;
        if let Some(folder) = &folder {
            if !stored.folders.iter().any(|origin| folder.is_at(origin)) {
                self.take_over(folder)?;
                folder.remove_page()?;
            }
            folder.copy_files(&mut stored).inspect_err(|_| _ = folder.mark_unfinished())?;
        }
        self.keep(stored.results, folder, false)
    }

    /// Notes that the results in the folder of a shard cannot be read, so that what was merged from it is outdated.
    pub fn doubt_merged_from(&mut self, shard: &Path) {
        let name = shard.file_name().unwrap_or_default().to_string_lossy();
        if self.folder(name.to_string()).is_some_and(|folder| !folder.is_at(shard)) {
            self.subjects.extend(self.catalogue.in_folder(&name));
        }
    }

    /// Writes nothing under `--out` if that would create the default folder only to say that nothing could be read.
    pub fn spare_default_folder(&mut self) {
        if self.shared.out == Path::new(DEFAULT_OUT) && !self.shared.out.exists() {
            self.output = None;
        }
    }

    /// Adds a case or a law that could not be read, in the place of its earlier results. `name` is only a guess, since
    /// the file itself may state another.
    pub fn refuse(&mut self, name: &str, source: &str, error: &Diagnostic) -> Result<(), Diagnostic> {
        let mut earlier = self.catalogue.named_by(source);
        if earlier.iter().any(|occupant| occupant.case == name) {
            earlier.retain(|occupant| occupant.case == name);
        }
        let mut cases: Vec<CaseResults> = earlier.iter().map(emptied).collect();
        if cases.is_empty() {
            cases.push(checks::study(name, paths::plan_from(Path::new(source)), Vec::new()));
        }
        for mut results in cases {
            results.mark_error(&error.to_string());
            self.add(results).inspect_err(|_| terminal::print_error(error))?;
        }
        Ok(())
    }

    /// Solves cases.
    pub fn run(&mut self, cases: Vec<Case>, options: &Options, golden: Option<Golden>) -> Result<(), Diagnostic> {
        let folders = cases.iter().map(|case| self.claim(&case.name, &case.plan)).collect::<Result<Vec<_>, _>>()?;
        for (case, folder) in cases.iter().zip(&folders) {
            let Some(folder) = folder else { continue };
            let mut blank = checks::judge(&case.name, &case.plan, Vec::new());
            blank.mark_unfinished();
            self.take_over(folder)?;
            folder.write_results(&blank)?;
            pages::replace_case_page(folder, &blank)?;
            folder.write_inputs(&case.files, &case.plan)?;
        }
        let inputs: Vec<_> =
            cases.iter().filter(|_| self.output_lock.is_shared()).map(|case| case.files.clone()).collect();
        self.output_lock.end_turn();
        let bar = terminal::progress("runs");
        let mut outcomes = run_cases(cases, &folders, options, &bar);
        bar.finish_and_clear();
        self.enter();
        // Another shard may have put the inputs of other values in the place of this one's.
        for ((files, results), folder) in inputs.iter().zip(&outcomes).zip(folders.iter().flatten()) {
            folder.write_inputs(files, &results.plan)?;
        }

        if let Some(golden) = golden {
            golden.apply(&mut outcomes);
        }
        for (mut results, folder) in outcomes.into_iter().zip(folders) {
            if let Some(folder) = folder.as_ref().filter(|_| options.vtu)
                && let Err(error) = folder.write_collections(&results)
            {
                results.mark_error(&error.to_string());
            }
            let is_refused = results.error.is_some();
            self.keep(results, folder, is_refused)?;
        }
        Ok(())
    }

    /// Prints the results, and writes the report. `outcome` is how the command's own work ended.
    pub fn finish(mut self, outcome: Result<(), Diagnostic>) -> ExitCode {
        if outcome.is_ok() || self.output_lock.is_folder_in_use() {
            self.enter();
        }
        let mut errors: Vec<&String> = self.gathered.iter().filter_map(|gathered| gathered.error.as_ref()).collect();
        errors.dedup();
        for error in &errors {
            terminal::print_error(error);
        }
        if let Err(error) = outcome.and_then(|()| self.publish()) {
            terminal::print_error(&error);
            self.abandon(&error);
            return ExitCode::from(BAD_INPUT);
        }
        if !errors.is_empty() {
            return ExitCode::from(BAD_INPUT);
        }
        let failed = self.cases().iter().flat_map(|results| &results.checks).any(|check| !check.passed);
        ExitCode::from(u8::from(failed))
    }

    fn publish(&self) -> Result<(), Diagnostic> {
        // A case that is still marked was not taken up after all, so its stored results stand.
        self.marked.iter().for_each(Folder::unmark);
        let cases = self.cases();
        for name in self.catalogue.outdated_errors(&cases) {
            self.folder(name).map_or(Ok(()), |folder| folder.remove_results())?;
        }
        self.write_junit(&cases)?;
        let has_results = self.gathered.iter().any(|gathered| !gathered.is_refused);
        let say = |text: &str| {
            if has_results && !self.shared.json {
                return terminal::print(text);
            }
            terminal::print_aside(text);
            Ok(())
        };
        if self.shared.json {
            for Gathered { results, .. } in self.gathered.iter().filter(|gathered| !gathered.is_refused) {
                terminal::print(&sealed_json(results).map_err(|error| Diagnostic::new(&results.case, error))?)?;
            }
        }
        if has_results {
            let is_seen = if self.shared.json { io::stderr().is_terminal() } else { io::stdout().is_terminal() };
            say(&if is_seen && !self.shared.verbose { summary::by_case(&cases) } else { summary::by_check(&cases) })?;
        }
        let Some(output) = self.output else { return Ok(()) };
        let detail = if self.shared.compact { Detail::Compact } else { Detail::Full };
        pages::write_report(output, &self.gathered, detail)?;
        // Other shards may be writing to the same folder.
        if !self.output_lock.is_shared() {
            pages::tidy(output, &self.gathered)?;
        }
        if has_results {
            say(&format!("report: {}\n", output.path("index.html").display()))?;
        }
        if self.shared.open {
            pages::open(output);
        }
        Ok(())
    }

    /// Shows an error that stopped the whole command wherever that is still possible. Where nothing can be written,
    /// the earlier verdict is taken away, and where not even that can be done, the user is told that it stands.
    pub fn abandon(&self, error: &Diagnostic) {
        let mut notice = checks::study(COMMAND, Plan::default(), Vec::new());
        notice.mark_error(&error.to_string());
        paths::shorten_messages(&mut notice);
        let mut standing: Vec<PathBuf> = Vec::new();
        if self.post_in_junit(&notice).is_err() {
            standing.extend(self.shared.junit.clone());
        }
        if self.post_on_first_page(&notice).is_err() {
            standing.extend(self.output.map(|output| output.path(FIRST_PAGE)));
        }
        for subject in &self.subjects {
            let Some(folder) = self.untouched_folder(subject) else { continue };
            let mut results = emptied(subject);
            results.mark_error(notice.error.as_deref().unwrap_or_default());
            if folder.keep_earlier().and_then(|()| folder.write_results(&results)).is_err() {
                // Whether this worked shows below.
                let _ = folder.withdraw();
            }
            if pages::replace_case_page(&folder, &results).is_err() {
                standing.push(folder.output.path(&folder.page()));
            }
        }
        let concerned = if self.knows_subjects { &self.subjects } else { self.catalogue.occupants() };
        standing.extend(concerned.iter().filter_map(|occupant| self.untouched_folder(occupant)?.verdict()));
        for path in standing.iter().filter(|path| path.is_file()) {
            terminal::print_aside(&format!("note: {} is not from this command, and still stands\n", path.display()));
        }
    }

    /// The folder of a stored case, unless this command has written its own results there.
    fn untouched_folder(&self, occupant: &Occupant) -> Option<Folder<'a>> {
        let mut written = self.gathered.iter().flat_map(|gathered| &gathered.folder);
        self.folder(occupant.folder.clone()).filter(|_| written.all(|folder| folder.name != occupant.folder))
    }
}

/// Results that say which case a folder belongs to, and nothing more.
fn emptied(occupant: &Occupant) -> CaseResults {
    let Plan { source, lineage, group, .. } = occupant.plan.clone();
    let plan = Plan { source, lineage, group, ..Plan::default() };
    checks::study(&occupant.case, plan, Vec::new())
}

impl Golden<'_> {
    fn apply(&self, cases: &mut [CaseResults]) {
        let mut files = GoldenFolder::open(self.folder, cases, &self.sources);
        for (case, results) in cases.iter_mut().enumerate().filter(|(_, results)| results.error.is_none()) {
            let outcome = if self.bless {
                files.bless(case, results).map(|done| terminal::print_aside(&(done + "\n")))
            } else {
                files.compare(case, results).map(|check| checks::add(results, check))
            };
            if let Err(error) = outcome {
                results.mark_error(&error.to_string());
            }
        }
        for warning in files.warnings() {
            terminal::print_aside(&format!("warning: {warning}\n"));
        }
    }
}
