//! The catalogue of an output folder, which says to which case each subfolder belongs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use tipfield_case::paths;
use tipfield_results::files::{file_name, is_reserved};
use tipfield_results::{CaseResults, Plan};

use super::{OutputFolder, RESULTS, is_output_folder};

/// The file names in use. Each case gets a unique name, even on a file system that ignores letter case.
#[derive(Default)]
pub struct FileNames(HashSet<String>);

impl FileNames {
    /// Claims and returns the first name among `NAME`, `NAME-2`, ... that is unused and `available`.
    pub fn claim(&mut self, case: &str, available: impl Fn(&str) -> bool) -> String {
        let base = file_name(case);
        let mut candidates = (1..).map(|count| if count == 1 { base.clone() } else { format!("{base}-{count}") });
        let is_free = |name: &String| !is_reserved(name) && !self.is_used(name) && available(name);
        let name = candidates.find(is_free).unwrap_or_default();
        self.insert(&name);
        name
    }

    fn is_used(&self, name: &str) -> bool {
        self.0.contains(&name.to_lowercase())
    }

    fn insert(&mut self, name: &str) {
        self.0.insert(name.to_lowercase());
    }
}

/// The case whose results an earlier command left in a folder.
#[derive(Clone, Deserialize)]
pub struct CatalogueEntry {
    #[serde(skip)]
    pub folder: String,
    /// Whether the case file has been moved or removed. This can be detected only from a folder near the file's old
    /// location.
    #[serde(skip)]
    is_source_missing: bool,
    pub case: String,
    pub plan: Plan,
    #[serde(default)]
    error: Option<String>,
    #[serde(default)]
    unfinished: bool,
}

impl CatalogueEntry {
    pub(super) fn read(output: &OutputFolder, folder: &str) -> Option<Self> {
        let bytes = std::fs::read(output.path(folder).join(RESULTS)).ok()?;
        let stored: Self = serde_json::from_slice(&bytes).ok()?;
        let is_source_missing =
            stored.plan.group.is_empty() && locate_source(&stored.plan, output).is_some_and(|path| !path.exists());
        Some(Self { folder: folder.to_owned(), is_source_missing, ..stored })
    }

    pub(super) fn has_verdict(&self) -> bool {
        self.error.is_none() && !self.unfinished
    }

    /// Whether this case comes from `source`, which is a case file or a folder of case files.
    fn is_from_source(&self, source: &str) -> bool {
        let is_on_disk = self.plan.group.is_empty() && !self.is_source_missing;
        let named = Plan { source: source.to_owned(), ..Plan::default() };
        is_same_source(&self.plan, &named) || (is_on_disk && is_within(&self.plan, &named))
    }

    /// Whether the results of `plan` may replace the stored results of this case.
    fn is_replaceable_by(&self, plan: &Plan) -> bool {
        let is_same_text = match (self.plan.inputs.first(), plan.inputs.first()) {
            (Some(own), Some(other)) => own.sha256 == other.sha256,
            _ => false,
        };
        is_same_source(&self.plan, plan) || is_same_text || self.is_source_missing
    }

    /// Whether this entry holds only an error, which the newer `results` have corrected or repeated.
    fn is_error_outdated_by(&self, results: &CaseResults) -> bool {
        let is_same_case = self.case == results.case;
        let was_never_read = self.plan.inputs.is_empty();
        let is_same_file = is_within(&results.plan, &self.plan);
        self.error.is_some()
            && ((is_same_file && (is_same_case || was_never_read)) || (is_same_case && self.is_source_missing))
    }
}

/// The hashes of the paths of a plan's source file and of its parent folders. A study that reads no file has none.
fn lineage(plan: &Plan) -> Vec<String> {
    if plan.lineage.is_empty() && !plan.source.is_empty() {
        paths::ancestor_hashes(Path::new(&plan.source))
    } else {
        plan.lineage.clone()
    }
}

fn is_same_source(a: &Plan, b: &Plan) -> bool {
    lineage(a).first() == lineage(b).first()
}

fn is_within(plan: &Plan, file_or_folder: &Plan) -> bool {
    lineage(file_or_folder).first().is_some_and(|hash| lineage(plan).contains(hash))
}

/// The path that a plan's source file had. The search starts from the working folder, the output folder, and every
/// parent of either.
fn locate_source(plan: &Plan, output: &OutputFolder) -> Option<PathBuf> {
    let starts = [Path::new("."), &output.path(".")].map(paths::canonical);
    let wanted = lineage(plan);
    let mut candidates = starts.iter().flat_map(|start| start.ancestors()).map(|folder| folder.join(&plan.source));
    if wanted.is_empty() {
        Some(PathBuf::new())
    } else {
        candidates.find(|path| paths::ancestor_hashes(path) == wanted)
    }
}

/// The case folders that were in the output folder when it was read, and those that the command has claimed since.
#[derive(Default)]
pub struct Catalogue {
    entries: Vec<CatalogueEntry>,
    claimed: FileNames,
}

impl Catalogue {
    /// Reads the present state of the case folders. Folders that were claimed remain claimed.
    pub fn read(&mut self, output: &OutputFolder) {
        let root = output.path("");
        let mut entries = Vec::new();
        if is_output_folder(&root) {
            for item in root.read_dir().into_iter().flatten().flatten() {
                entries.extend(CatalogueEntry::read(output, &item.file_name().to_string_lossy()));
            }
        }
        entries.sort_by(|a, b| a.folder.cmp(&b.folder));
        self.entries = entries;
    }

    /// Claims the folder that the case had before, or else a free one. A folder is skipped if it holds the results of
    /// another case file that still exists.
    pub fn claim(&mut self, output: &OutputFolder, case: &str, plan: &Plan) -> String {
        let is_own = |entry: &&CatalogueEntry| entry.case == case && is_same_source(&entry.plan, plan);
        let own = self.unclaimed().find(is_own).map(|entry| entry.folder.clone());
        if let Some(folder) = own {
            self.claimed.insert(&folder);
            return folder;
        }
        // On Windows and macOS `Plate` and `plate` are one folder, whose files are listed under its first spelling.
        let existing_spelling = |folder: &str| {
            let mut known = self.entries.iter().map(|entry| &entry.folder);
            let ignoring_case = known.clone().find(|known| known.to_lowercase() == folder.to_lowercase());
            known.find(|known| *known == folder).or(ignoring_case).map_or(folder, String::as_str).to_owned()
        };
        let is_available = |folder: &str| {
            CatalogueEntry::read(output, &existing_spelling(folder)).is_none_or(|other| other.is_replaceable_by(plan))
        };
        existing_spelling(&self.claimed.claim(case, is_available))
    }

    /// The stored cases that come from a file, or from a folder of cases.
    pub fn entries_for_source(&self, source: &str) -> Vec<CatalogueEntry> {
        self.entries.iter().filter(|entry| entry.is_from_source(source)).cloned().collect()
    }

    pub fn entries(&self) -> &[CatalogueEntry] {
        &self.entries
    }

    pub fn entry_in_folder(&self, folder: &str) -> Option<CatalogueEntry> {
        self.entries.iter().find(|entry| entry.folder == folder).cloned()
    }

    /// The folders that hold only an error which one of `cases` has made outdated.
    pub fn outdated_errors(&self, cases: &[&CaseResults]) -> Vec<String> {
        let is_outdated = |entry: &&CatalogueEntry| cases.iter().any(|results| entry.is_error_outdated_by(results));
        self.unclaimed().filter(is_outdated).map(|entry| entry.folder.clone()).collect()
    }

    fn unclaimed(&self) -> impl Iterator<Item = &CatalogueEntry> {
        self.entries.iter().filter(|entry| !self.claimed.is_used(&entry.folder))
    }
}
