//! The folder of one case: `results.json`, a record of each run, its inputs, and its files for ParaView.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Serialize;
use tipfield_case::{Case, InputFile, sha256};
use tipfield_input::Diagnostic;
use tipfield_results::files::{APPENDIX, AS_SOLVED, MATERIAL, file_name, input_path};
use tipfield_results::text::count;
use tipfield_results::{CaseResults, Code, Input, Plan, Presentation, Run};
use tipfield_solver::Solution;
use tipfield_study::Checkpoint;

use super::catalogue::CatalogueEntry;
use super::checkpoint::{self, StoredCheckpoint};
use super::{OutputFolder, RESULTS, RunRecord, UNFINISHED, json_with_checksum, vtu};
use crate::provenance::provenance;

/// The size of the largest input file that is copied. A larger mesh is recorded only by its hash.
const MAX_COPY_BYTES: usize = 64 << 20;
/// The name of the backup file, which holds the last results with a verdict before those in `results.json`.
const EARLIER: &str = "earlier.json";
const PAGE: &str = "index.html";

pub struct CaseFolder<'a> {
    pub output: &'a OutputFolder,
    pub name: String,
    /// Whether results are stored in the folder. A compact report has only pages here.
    stores_results: bool,
}

impl<'a> CaseFolder<'a> {
    pub fn new(output: &'a OutputFolder, name: String, stores_results: bool) -> Self {
        Self { output, name, stores_results }
    }

    /// Fails if the results or the page would replace a file that tipfield did not write, or that has been edited.
    pub fn check_replaceable(&self) -> Result<(), Diagnostic> {
        self.output.check_replaceable(&self.relative(RESULTS))?;
        self.output.check_replaceable(&self.page())
    }

    /// The path of the case's page, relative to the output folder.
    pub fn page(&self) -> String {
        self.relative(PAGE)
    }

    fn relative(&self, file: &str) -> String {
        format!("{}/{file}", self.name)
    }

    fn path(&self, file: &str) -> PathBuf {
        self.output.path(&self.relative(file))
    }

    fn write(&self, file: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
        // Even a compact report replaces earlier results, so that they do not appear to belong to its page.
        if self.stores_results || (file == RESULTS && self.path(file).exists()) {
            self.output.write(&self.relative(file), bytes)?;
        }
        Ok(())
    }

    fn write_json(&self, file: &str, content: &impl Serialize) -> Result<(), Diagnostic> {
        let json = json_with_checksum(content).map_err(|error| Diagnostic::new(file, error))?;
        self.write(file, json.as_bytes())
    }

    /// Marks the stored results as unfinished, without changing them. Returns whether the mark is new.
    pub fn mark_unfinished(&self) -> bool {
        fs::File::create_new(self.path(UNFINISHED)).is_ok()
    }

    pub fn clear_unfinished_mark(&self) {
        // If the mark cannot be removed, the results appear unfinished, which is the safe error.
        let _ = fs::remove_file(self.path(UNFINISHED));
    }

    /// Copies the stored results to `earlier.json`, if they have a verdict, before they are replaced.
    pub fn back_up_results(&self) -> Result<(), Diagnostic> {
        if self.has_verdict() {
            self.output.write(&self.relative(EARLIER), &read(&self.path(RESULTS))?)
        } else {
            self.output.register_renamed(&self.relative(EARLIER), &self.relative(RESULTS))
        }
    }

    fn has_verdict(&self) -> bool {
        CatalogueEntry::read(self.output, &self.name).is_some_and(|entry| entry.has_verdict())
    }

    /// The path of `results.json`, if that file holds a verdict (passed or failed).
    pub fn path_with_verdict(&self) -> Option<PathBuf> {
        self.has_verdict().then(|| self.path(RESULTS))
    }

    /// Invalidates the stored results by renaming their file. This needs no disk space, so it works when no new results
    /// can be written.
    pub fn invalidate_results(&self) -> Result<(), Diagnostic> {
        self.mark_unfinished();
        if self.has_verdict() {
            self.output.rename(&self.relative(RESULTS), &self.relative(EARLIER))?;
        }
        self.output.remove(&self.relative(MATERIAL))
    }

    /// Removes the page and the appendix.
    pub fn remove_page(&self) -> Result<(), Diagnostic> {
        self.output.remove(&self.page())?;
        self.output.remove(&self.relative(APPENDIX))
    }

    pub fn write_results(&self, results: &CaseResults) -> Result<(), Diagnostic> {
        self.write_json(RESULTS, results)?;
        match &results.material {
            Some(block) => self.write(MATERIAL, block.as_bytes())?,
            // The material block of an earlier fit must not remain next to a failed fit.
            None => self.output.remove(&self.relative(MATERIAL))?,
        }
        self.clear_unfinished_mark();
        Ok(())
    }

    /// Removes the results and the page. The records stay.
    pub fn remove_results(&self) -> Result<(), Diagnostic> {
        self.clear_unfinished_mark();
        self.output.remove(&self.relative(RESULTS))?;
        self.remove_page()?;
        // This fails, as it should, if anything else is in the folder.
        let _ = fs::remove_dir(self.path(""));
        Ok(())
    }

    pub fn write_record(&self, plan: &Plan, record: &RunRecord) -> Result<(), Diagnostic> {
        self.write_json(&RunRecord::path(plan, record.index()), record)
    }

    /// Copies a case's input files with their relative paths. The copy can be run if the case names no file outside its
    /// own folder.
    pub fn write_inputs(&self, files: &[InputFile], plan: &Plan) -> Result<(), Diagnostic> {
        for file in files.iter().filter(|file| file.bytes.len() <= MAX_COPY_BYTES) {
            self.write(&input_path(&file.name), &file.bytes)?;
        }
        self.write_as_solved(plan)
    }

    fn write_as_solved(&self, plan: &Plan) -> Result<(), Diagnostic> {
        plan.as_solved.as_ref().map_or(Ok(()), |text| self.write(AS_SOLVED, text.as_bytes()))
    }

    /// The stored run at `index`, if it can be reused: this build solved it, it has not been edited, and it has all the
    /// output that is now requested.
    pub fn resume(&self, case: &Case, index: usize, with_vtu: bool) -> Option<Run> {
        let record = RunRecord::read(&self.path(""), &case.plan, index).ok()?;
        if record.build()? != provenance().build? || record.short_of_memory {
            return None;
        }
        let Presentation { window, cuts, times, .. } = &case.plan.presentation;
        let has_window = record.window == *window && record.chosen_cuts == *cuts && record.chosen_times == *times;
        let wrote_vtu = record.has_vtu;
        let mut run = record.into_run();
        let has_vtu = wrote_vtu && self.has_files(vtu_paths(&case.plan, &run));
        let mut has_maps = true;
        if case.mapped_runs.contains(&index) {
            let views = run.all_maps().next().map_or(&[][..], |maps| &maps.views);
            let is_mapped = |field: &String| views.iter().any(|view| view.fields.contains_key(field));
            let has_chart = run.adaptation.as_ref().is_none_or(|adaptation| !adaptation.uniform.is_empty());
            has_maps = has_window && has_chart && case.plan.presentation.maps.iter().all(is_mapped);
        } else {
            run.maps = None;
            run.cuts.clear();
            run.maps_over_time.clear();
            run.frames.clear();
        }
        let is_complete = has_maps && (has_vtu || !with_vtu);
        (is_complete || !run.converged).then_some(run)
    }

    fn has_files(&self, files: impl IntoIterator<Item = String>) -> bool {
        files.into_iter().all(|file| self.path(&file).is_file())
    }

    pub fn write_checkpoint(
        &self,
        case: &Case,
        index: usize,
        with_vtu: bool,
        checkpoint: &Checkpoint,
    ) -> Result<(), Diagnostic> {
        let stored = StoredCheckpoint::new(checkpoint::request(case, index, with_vtu), checkpoint);
        self.write_json(&StoredCheckpoint::path(&case.plan, index), &stored)
    }

    /// The checkpoint of a run, if its steps have all the output that is now requested.
    pub fn read_checkpoint(&self, case: &Case, index: usize, with_vtu: bool) -> Option<Checkpoint> {
        let bytes = fs::read(self.path(&StoredCheckpoint::path(&case.plan, index))).ok()?;
        let checkpoint = StoredCheckpoint::read(&bytes, &checkpoint::request(case, index, with_vtu))?;
        let files = (0..checkpoint.results.history.steps()).map(|step| vtu_path_of_step(&case.plan, index, step));
        (!with_vtu || self.has_files(files)).then_some(checkpoint)
    }

    pub fn remove_checkpoint(&self, plan: &Plan, index: usize) -> Result<(), Diagnostic> {
        self.output.remove(&self.relative(&StoredCheckpoint::path(plan, index)))
    }

    pub fn write_vtu(&self, plan: &Plan, index: usize, solution: &Solution) -> Result<(), Diagnostic> {
        self.write(&vtu_path(plan, index), vtu::grid(solution, &plan.runs[index].sweep).as_bytes())
    }

    pub fn write_vtu_of_step(
        &self,
        plan: &Plan,
        index: usize,
        step: usize,
        solution: &Solution,
    ) -> Result<(), Diagnostic> {
        self.write(&vtu_path_of_step(plan, index, step), vtu::grid(solution, &plan.runs[index].sweep).as_bytes())
    }

    /// Writes ParaView's collections (`.pvd`) of the `.vtu` files that exist: one for each history, and one for each mesh
    /// level. If exactly one value is swept, that value is used as the time of the latter.
    pub fn write_collections(&self, results: &CaseResults) -> Result<(), Diagnostic> {
        let plan = &results.plan;
        let levels = plan.levels();
        for level in 0..levels {
            let mut files = Vec::new();
            for run in results.runs.iter().filter(|run| run.converged && run.level == level) {
                let sweep = &plan.runs[run.index].sweep;
                let time = if sweep.len() == 1 { sweep[0] } else { (run.index / levels) as f64 };
                files.push((time, vtu_path(plan, run.index)));
            }
            let name = if level + 1 == levels { "sweep.pvd".to_owned() } else { format!("sweep-level-{level}.pvd") };
            self.write_collection(&name, files)?;
        }
        for run in results.runs.iter().filter(|run| !run.history.is_empty()) {
            let is_only = plan.runs.len() == levels && run.level + 1 == levels;
            let name =
                if is_only { "history.pvd".to_owned() } else { format!("history_{}.pvd", label(plan, run.index)) };
            self.write_collection(&name, run.history.times().into_iter().zip(vtu_paths(plan, run)).collect())?;
        }
        Ok(())
    }

    fn write_collection(&self, name: &str, mut files: Vec<(f64, String)>) -> Result<(), Diagnostic> {
        files.retain(|(_, file)| self.path(file).is_file());
        self.write(name, vtu::collection(files.into_iter()).as_bytes())
    }

    /// Whether `path` refers to this folder.
    pub fn is_at(&self, path: &Path) -> bool {
        self.path("").canonicalize().is_ok_and(|own| path.canonicalize().is_ok_and(|other| own == other))
    }

    /// Copies the inputs, the records and the files for ParaView of results that were stored in other folders.
    ///
    /// Records are copied byte for byte, so that no record gains a checksum that it did not have.
    pub fn copy_files(&self, stored: &mut super::StoredCase) -> Result<(), Diagnostic> {
        if !self.stores_results {
            return Ok(());
        }
        let plan = &stored.results.plan;
        for input in &plan.inputs {
            self.copy_input(input, &stored.folders)?;
        }
        self.write_as_solved(plan)?;
        for (index, folder) in &stored.records {
            self.copy(&RunRecord::path(plan, *index), folder)?;
        }
        let solved: Vec<&Run> = stored.results.runs.iter().filter(|run| run.converged).collect();
        let mut with_vtu = 0;
        for run in &solved {
            let file = vtu_path(plan, run.index);
            if let Some(folder) = stored.folders.iter().find(|folder| folder.join(&file).is_file()) {
                let mut files = vtu_paths(plan, run).filter(|file| folder.join(file).is_file());
                files.try_for_each(|file| self.copy(&file, folder))?;
                with_vtu += 1;
            }
        }
        if with_vtu == 0 {
            return Ok(());
        }
        let without = solved.len() - with_vtu;
        let warning = Code::VtuMissing
            .warning(format!("the files for ParaView lack {}, solved without `--vtu`", count(without, "run")));
        if without > 0 && !stored.results.warnings.contains(&warning) {
            stored.results.warnings.push(warning);
        }
        self.write_collections(&stored.results)
    }

    fn copy(&self, file: &str, from: &Path) -> Result<(), Diagnostic> {
        if self.is_at(from) { Ok(()) } else { self.write(file, &read(&from.join(file))?) }
    }

    /// Copies an input file from the first of `folders` whose copy still has the recorded hash.
    fn copy_input(&self, input: &Input, folders: &[PathBuf]) -> Result<(), Diagnostic> {
        let file = input_path(&input.name);
        let is_unchanged =
            |folder: &&PathBuf| fs::read(folder.join(&file)).is_ok_and(|copy| sha256(&copy) == input.sha256);
        folders.iter().find(is_unchanged).map_or(Ok(()), |folder| self.copy(&file, folder))
    }

    /// Whether `path` is this case's appendix, or one of its figures or tables. Records and files for ParaView are not
    /// included, because they never become outdated.
    pub fn is_report_file(&self, path: &str) -> bool {
        ["figures/", "tables/", APPENDIX].iter().any(|prefix| path.starts_with(&self.relative(prefix)))
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    fs::read(path).map_err(|error| Diagnostic::new(path.display(), format!("cannot be read: {error}")))
}

/// The swept values and the level of a run, for the name of a file.
fn label(plan: &Plan, index: usize) -> String {
    let run = &plan.runs[index];
    let label = format!("{} level {}", run.sweep_label().replace(" = ", "_"), run.level);
    file_name(&label.trim().replace(", ", "_").replace(' ', "_"))
}

/// The path of a run's `.vtu` file, without its extension. It includes a hash of the run's inputs, so that a file from an
/// earlier version of the case does not appear to be current.
fn vtu_stem(plan: &Plan, index: usize) -> String {
    format!("vtu/{}_{}", label(plan, index), &sha256(plan.runs[index].fingerprint.as_bytes())[..8])
}

fn vtu_path(plan: &Plan, index: usize) -> String {
    format!("{}.vtu", vtu_stem(plan, index))
}

fn vtu_path_of_step(plan: &Plan, index: usize, step: usize) -> String {
    format!("{}/{:06}.vtu", vtu_stem(plan, index), step + 1)
}

/// The paths of the `.vtu` files of a run: those of its steps, and then that of its solution.
fn vtu_paths(plan: &Plan, run: &Run) -> impl Iterator<Item = String> {
    let of_steps = (0..run.history.steps()).map(|step| vtu_path_of_step(plan, run.index, step));
    of_steps.chain([vtu_path(plan, run.index)])
}
