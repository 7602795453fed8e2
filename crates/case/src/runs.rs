//! The runs of a case. Each run has a fingerprint: a hash of everything that its results depend on.

use std::collections::HashSet;

use tipfield_input::{Diagnostic, Entry, Table};
use tipfield_results::{Input, PlannedRun};

use super::geometry::Variants;
use super::material::Section;
use super::mesh::MeshHierarchy;
use super::sweep::Sweep;
use crate::files::digest::sha256;

/// The keys on which a run's results depend, in addition to the material and the values.
const FINGERPRINT_KEYS: [&str; 8] =
    ["boundary", "body_force", "exact", "probes", "lines", "readings", "solver", "checks"];
const FINGERPRINT_DIGITS: usize = 20;

/// The index of a run. The runs are ordered by sweep point, and at each point from the coarsest level to the finest.
pub(crate) fn index(point: usize, level: usize, levels: usize) -> usize {
    point * levels + level
}

/// Lists the runs of a case. The first of `inputs` is the case file itself. `named_results` describes the results that
/// are computed only because the case names them.
pub(crate) fn plan(
    case: &Table,
    inputs: &[Input],
    sweep: &Sweep,
    material: &Section,
    meshes: &Variants<MeshHierarchy>,
    named_results: &str,
) -> Result<Vec<PlannedRun>, Diagnostic> {
    // A run does not depend on the mesh files of other runs.
    let mesh_files: HashSet<&String> =
        meshes.distinct.iter().flat_map(|hierarchy| &hierarchy.inputs).map(|input| &input.name).collect();
    let other_files = inputs[1..].iter().filter(|input| !mesh_files.contains(&input.name));
    let common = common_fingerprint(case, material, other_files)? + named_results;
    let hypothesis = material.hypothesis;
    let mut runs = Vec::new();
    for (point, swept) in sweep.points.iter().enumerate() {
        let values = Vec::from_iter(sweep.values_at(point));
        let hierarchy @ MeshHierarchy { order, levels, .. } = meshes.at(point);
        let files = String::from_iter(hierarchy.inputs.iter().map(|input| input.sha256.as_str()));
        let mesh = hierarchy.file().and_then(|file| file.input.clone());
        for level in 0..*levels {
            let mut fingerprint =
                sha256(format!("{common}{files} {hypothesis:?} {order} {values:?} {level}").as_bytes());
            fingerprint.truncate(FINGERPRINT_DIGITS);
            runs.push(PlannedRun { sweep: swept.clone(), level, fingerprint, mesh: mesh.clone(), shard: None });
        }
    }
    Ok(runs)
}

/// The hash of the inputs that all runs of a case have in common. Layout and comments do not affect it.
fn common_fingerprint<'a>(
    case: &Table,
    material: &Section,
    other_files: impl Iterator<Item = &'a Input>,
) -> Result<String, Diagnostic> {
    let mut parts = Vec::new();
    for (key, entry) in case.named("mesh")? {
        if ["rectangle", "box", "cracks", "sides", "repairs"].contains(&key) {
            parts.push(entry.canonical());
        }
    }
    parts.extend(FINGERPRINT_KEYS.map(|key| case.get(key).map(Entry::canonical).unwrap_or_default()));
    parts.extend(
        [
            "polar",
            "fields",
            "contact",
            "compare",
            "accuracy",
            "derived",
            "reference_length",
            "toughness",
            "time",
            "growth",
        ]
        .into_iter()
        .filter_map(|key| case.get(key))
        .map(Entry::canonical),
    );
    parts.extend(
        material.formulas.iter().chain(&material.regions).map(|(name, entry)| format!("{name}: {}", entry.canonical())),
    );
    parts.extend(other_files.map(|file| file.sha256.clone()));
    Ok(sha256(format!("{} {parts:?}", env!("CARGO_PKG_VERSION")).as_bytes()))
}
