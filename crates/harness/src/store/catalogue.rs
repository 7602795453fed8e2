//! Which case each folder of an output belongs to.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use tipfield_case::paths;
use tipfield_results::files::{file_name, is_reserved};
use tipfield_results::{CaseResults, Plan};

use super::{Output, RESULTS, is_output};

/// Gives each case a name for its files that no other has, even where capitals make no difference.
#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// The first of `NAME`, `NAME-2`, ... that is unused and `available`.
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
pub struct Occupant {
    #[serde(skip)]
    pub folder: String,
    /// Whether its file has been moved or removed. That can be told only from near where the file was.
    #[serde(skip)]
    is_gone: bool,
    pub case: String,
    pub plan: Plan,
    #[serde(default)]
    error: Option<String>,
    #[serde(default)]
    unfinished: bool,
}

impl Occupant {
    pub(super) fn read(output: &Output, folder: &str) -> Option<Self> {
        let bytes = std::fs::read(output.path(folder).join(RESULTS)).ok()?;
        let stored: Self = serde_json::from_slice(&bytes).ok()?;
        let is_gone =
            stored.plan.group.is_empty() && whereabouts(&stored.plan, output).is_some_and(|path| !path.exists());
        Some(Self { folder: folder.to_owned(), is_gone, ..stored })
    }

    pub(super) fn has_verdict(&self) -> bool {
        self.error.is_none() && !self.unfinished
    }

    /// Whether a command that is given `source`, a file or a folder of cases, is about this case.
    fn is_named_by(&self, source: &str) -> bool {
        let is_on_disk = self.plan.group.is_empty() && !self.is_gone;
        let named = Plan { source: source.to_owned(), ..Plan::default() };
        is_same_source(&self.plan, &named) || (is_on_disk && is_within(&self.plan, &named))
    }

    /// Whether the results of `plan` may take the place of its own.
    fn yields_to(&self, plan: &Plan) -> bool {
        let is_same_text = match (self.plan.inputs.first(), plan.inputs.first()) {
            (Some(own), Some(other)) => own.sha256 == other.sha256,
            _ => false,
        };
        is_same_source(&self.plan, plan) || is_same_text || self.is_gone
    }

    /// Whether it holds only an error, which `results` have since put right or stated afresh.
    fn is_error_outdated_by(&self, results: &CaseResults) -> bool {
        let is_same_case = self.case == results.case;
        let was_never_read = self.plan.inputs.is_empty();
        let is_same_file = is_within(&results.plan, &self.plan);
        self.error.is_some() && ((is_same_file && (is_same_case || was_never_read)) || (is_same_case && self.is_gone))
    }
}

/// A study that reads no file has none.
fn lineage(plan: &Plan) -> Vec<String> {
    if plan.lineage.is_empty() && !plan.source.is_empty() {
        paths::lineage(Path::new(&plan.source))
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

/// Where a plan's file was, if that is found from the working folder, from the output, or from a folder above either.
fn whereabouts(plan: &Plan, output: &Output) -> Option<PathBuf> {
    let starts = [Path::new("."), &output.path(".")].map(paths::identity);
    let wanted = lineage(plan);
    let mut candidates = starts.iter().flat_map(|start| start.ancestors()).map(|folder| folder.join(&plan.source));
    if wanted.is_empty() { Some(PathBuf::new()) } else { candidates.find(|path| paths::lineage(path) == wanted) }
}

/// The folders of an output as the command found them, and those that it has claimed since.
#[derive(Default)]
pub struct Catalogue {
    occupants: Vec<Occupant>,
    claimed: Names,
}

impl Catalogue {
    /// Looks at the folders as they are now. Those that were claimed stay so.
    pub fn read(&mut self, output: &Output) {
        let root = output.path("");
        let mut occupants = Vec::new();
        if is_output(&root) {
            for entry in root.read_dir().into_iter().flatten().flatten() {
                occupants.extend(Occupant::read(output, &entry.file_name().to_string_lossy()));
            }
        }
        occupants.sort_by(|a, b| a.folder.cmp(&b.folder));
        self.occupants = occupants;
    }

    /// The folder that the case had before, or else a free one. One that holds the results of another case file, which
    /// still exists, is passed over.
    pub fn claim(&mut self, output: &Output, case: &str, plan: &Plan) -> String {
        let is_own = |occupant: &&Occupant| occupant.case == case && is_same_source(&occupant.plan, plan);
        let own = self.unclaimed().find(is_own).map(|occupant| occupant.folder.clone());
        if let Some(folder) = own {
            self.claimed.insert(&folder);
            return folder;
        }
        // On Windows and macOS `Plate` and `plate` are one folder, whose files are listed under its first spelling.
        let as_spelled = |folder: &str| {
            let mut known = self.occupants.iter().map(|occupant| &occupant.folder);
            let alike = known.clone().find(|known| known.to_lowercase() == folder.to_lowercase());
            known.find(|known| *known == folder).or(alike).map_or(folder, String::as_str).to_owned()
        };
        let is_available =
            |folder: &str| Occupant::read(output, &as_spelled(folder)).is_none_or(|other| other.yields_to(plan));
        as_spelled(&self.claimed.claim(case, is_available))
    }

    /// The stored cases that come from a file, or from a folder of cases.
    pub fn named_by(&self, source: &str) -> Vec<Occupant> {
        self.occupants.iter().filter(|occupant| occupant.is_named_by(source)).cloned().collect()
    }

    pub fn occupants(&self) -> &[Occupant] {
        &self.occupants
    }

    pub fn in_folder(&self, folder: &str) -> Option<Occupant> {
        self.occupants.iter().find(|occupant| occupant.folder == folder).cloned()
    }

    /// The folders that hold nothing current but an error which one of `cases` has replaced.
    pub fn outdated_errors(&self, cases: &[&CaseResults]) -> Vec<String> {
        let is_outdated = |occupant: &&Occupant| cases.iter().any(|results| occupant.is_error_outdated_by(results));
        self.unclaimed().filter(is_outdated).map(|occupant| occupant.folder.clone()).collect()
    }

    fn unclaimed(&self) -> impl Iterator<Item = &Occupant> {
        self.occupants.iter().filter(|occupant| !self.claimed.is_used(&occupant.folder))
    }
}
