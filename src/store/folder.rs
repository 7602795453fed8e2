//! The folder of one case: `results.json`, a record of each run, its inputs, and its files for ParaView.

use std::collections::HashSet;
use std::path::{Component, Path};

use serde::{Deserialize, Serialize};
use tipfield_input::Diagnostic;
use tipfield_report::results::{CaseResults, FORMAT, Maps, Plan, Run};
use tipfield_report::text::file_name;
use tipfield_solver::Solution;

use super::{Output, vtu};
use crate::case::{Case, sha256};

/// A larger mesh is recorded by its hash alone.
const LARGEST_COPY: usize = 64 << 20;

/// Gives each case a name for its files that no other has, even where capitals make no difference.
#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// The first of `NAME`, `NAME-2`, ... that is unused and `available`.
    pub fn claim(&mut self, case: &str, available: impl Fn(&str) -> bool) -> String {
        let base = file_name(case);
        let mut candidates = (1..).map(|count| if count == 1 { base.clone() } else { format!("{base}-{count}") });
        let is_free = |name: &String| {
            !tipfield_report::is_reserved(name) && !self.0.contains(&name.to_lowercase()) && available(name)
        };
        let name = candidates.find(is_free).unwrap_or_default();
        self.0.insert(name.to_lowercase());
        name
    }
}

/// All that one run found.
#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    format: u32,
    run: Run,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    maps: Option<Maps>,
}

impl Record {
    fn name(plan: &Plan, index: usize) -> String {
        format!("runs/{}.json", file_name(&plan.runs[index].fingerprint))
    }

    /// The stored run, if it is whole and nothing that it depends on has changed.
    pub fn read(folder: &Path, plan: &Plan, index: usize) -> Option<Run> {
        let record: Self = serde_json::from_slice(&std::fs::read(folder.join(Self::name(plan, index))).ok()?).ok()?;
        (record.format <= FORMAT).then_some(Run { index, maps: record.maps, ..record.run })
    }
}

pub struct Folder<'a> {
    output: &'a Output,
    pub name: String,
    /// A compact report has pages here, and no stored results.
    stores: bool,
}

impl<'a> Folder<'a> {
    /// Claims a folder. One that holds the results of another case file, which still exists, is passed over.
    pub fn claim(
        output: &'a Output,
        names: &mut Names,
        case: &str,
        plan: &Plan,
        stores: bool,
    ) -> Result<Self, Diagnostic> {
        #[derive(Deserialize)]
        struct Stored {
            plan: Plan,
        }
        let is_available = |name: &str| {
            let stored = std::fs::read(output.path(name).join("results.json"))
                .ok()
                .and_then(|bytes| serde_json::from_slice::<Stored>(&bytes).ok());
            stored.is_none_or(|Stored { plan: other }| {
                let [own_text, other_text] = [plan, &other].map(|plan| plan.inputs.first().map(|input| &input.sha256));
                let is_gone = other.group.is_empty() && !Path::new(&other.source).exists();
                other.source == plan.source || own_text == other_text || is_gone
            })
        };
        let folder = Self { output, name: names.claim(case, is_available), stores };
        ["results.json", "index.html"].iter().try_for_each(|file| output.check_free(&folder.relative(file)))?;
        Ok(folder)
    }

    fn relative(&self, file: &str) -> String {
        format!("{}/{file}", self.name)
    }

    fn write(&self, file: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
        if self.stores { self.output.write(&self.relative(file), bytes) } else { Ok(()) }
    }

    fn write_json(&self, file: &str, value: &impl Serialize) -> Result<(), Diagnostic> {
        let json = serde_json::to_string(value).map_err(|error| Diagnostic::new(file, error))?;
        self.write(file, (json + "\n").as_bytes())
    }

    pub fn write_results(&self, results: &CaseResults) -> Result<(), Diagnostic> {
        self.write_json("results.json", results)
    }

    pub fn write_run(&self, plan: &Plan, run: &Run) -> Result<(), Diagnostic> {
        self.write_json(
            &Record::name(plan, run.index),
            &Record { format: FORMAT, run: run.clone(), maps: run.maps.clone() },
        )
    }

    /// Writes the records of results that came from another folder.
    pub fn write_runs(&self, results: &CaseResults) -> Result<(), Diagnostic> {
        results.runs.iter().filter(|run| run.index < results.plan.runs.len()).try_for_each(|run| {
            let checks = results.checks.iter().filter(|check| check.run == Some(run.index)).cloned().collect();
            self.write_run(&results.plan, &Run { checks, ..run.clone() })
        })
    }

    /// Copies a case's files, laid out so that the copy runs wherever the case names them without leaving its folder.
    pub fn write_inputs(&self, case: &Case) -> Result<(), Diagnostic> {
        for (name, bytes) in case.files.iter().filter(|(_, bytes)| bytes.len() <= LARGEST_COPY) {
            let parts = Path::new(name)
                .components()
                .filter_map(|part| if let Component::Normal(part) = part { part.to_str() } else { None });
            self.write(&format!("inputs/{}", parts.map(file_name).collect::<Vec<_>>().join("/")), bytes)?;
        }
        Ok(())
    }

    /// A stored run that has all that is now asked of it.
    pub fn resume(&self, case: &Case, index: usize, with_vtu: bool) -> Option<Run> {
        let run = Record::read(&self.output.path(&self.name), &case.plan, index)?;
        let is_mapped =
            |field: &String| run.maps.iter().flat_map(|maps| &maps.views).any(|view| view.fields.contains_key(field));
        let has_maps = !case.mapped.contains(&index) || case.plan.presentation.maps.iter().all(is_mapped);
        let has_vtu = !with_vtu || self.output.path(&self.relative(&vtu_name(&case.plan, index))).is_file();
        let maps = run.maps.clone().filter(|_| case.mapped.contains(&index));
        (!run.converged || (has_maps && has_vtu)).then_some(Run { maps, ..run })
    }

    pub fn write_vtu(&self, plan: &Plan, index: usize, solution: &Solution) -> Result<(), Diagnostic> {
        self.write(&vtu_name(plan, index), vtu::grid(solution).as_bytes())
    }

    /// One collection for each level. A single swept value stands in for time.
    pub fn write_collections(&self, results: &CaseResults) -> Result<(), Diagnostic> {
        let (plan, levels) = (&results.plan, results.plan.levels());
        for level in 0..levels {
            let time = |index: usize| match plan.runs[index].sweep.values().collect::<Vec<_>>()[..] {
                [value] => *value,
                _ => (index / levels) as f64,
            };
            let runs = results.runs.iter().filter(|run| run.converged && run.level == level);
            let file = if level + 1 == levels { "sweep.pvd".to_owned() } else { format!("sweep-level-{level}.pvd") };
            self.write(
                &file,
                vtu::collection(runs.map(|run| (time(run.index), vtu_name(plan, run.index)))).as_bytes(),
            )?;
        }
        Ok(())
    }

    /// Whether a file belongs to an earlier state of this case. Files for ParaView stay until they are written again.
    pub fn outdates(&self, plan: &Plan, path: &str) -> bool {
        let Some(file) = path.strip_prefix(&self.name).and_then(|rest| rest.strip_prefix('/')) else { return false };
        let is_current = || (0..plan.runs.len()).any(|index| Record::name(plan, index) == file);
        file.starts_with("figures/") || file.starts_with("tables/") || (file.starts_with("runs/") && !is_current())
    }
}

/// The hash keeps a file from an earlier state of the case from passing as current.
fn vtu_name(plan: &Plan, index: usize) -> String {
    let run = &plan.runs[index];
    let label = file_name(
        &format!("{} level {}", run.sweep_label().replace(" = ", "_"), run.level)
            .trim()
            .replace(", ", "_")
            .replace(' ', "_"),
    );
    format!("vtu/{label}_{}.vtu", &sha256(run.fingerprint.as_bytes())[..8])
}
