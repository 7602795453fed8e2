//! The runs of a case, each with a fingerprint of all that its results depend on.

use tipfield_input::{Diagnostic, Entry, Table};
use tipfield_results::{Input, PlannedRun};

use super::material::Section;
use super::mesh::Meshing;
use super::sweep::Sweep;
use crate::files::digest::sha256;

/// The keys, beside the material and the values, that a run's results depend on.
const DECISIVE: [&str; 8] = ["boundary", "body_force", "exact", "probes", "lines", "readings", "solver", "checks"];
const FINGERPRINT_DIGITS: usize = 20;

/// Runs go from coarse to fine at each point of the sweep in turn.
pub(crate) fn index(point: usize, level: usize, levels: usize) -> usize {
    point * levels + level
}

/// The first of `inputs` is the case's own file.
pub(crate) fn plan(
    case: &Table,
    inputs: &[Input],
    sweep: &Sweep,
    material: &Section,
    meshing: &Meshing,
) -> Result<Vec<PlannedRun>, Diagnostic> {
    let shared = shared_fingerprint(case, material, &inputs[1..])?;
    let hypothesis = material.hypothesis;
    let mut runs = Vec::new();
    for (point, swept) in sweep.points.iter().enumerate() {
        let values = Vec::from_iter(sweep.values_at(point));
        for level in 0..meshing.levels {
            let mut fingerprint =
                sha256(format!("{shared} {hypothesis:?} {} {values:?} {level}", meshing.order).as_bytes());
            fingerprint.truncate(FINGERPRINT_DIGITS);
            runs.push(PlannedRun { sweep: swept.clone(), level, fingerprint, shard: None });
        }
    }
    Ok(runs)
}

/// What all runs of a case depend on, free of layout and comments.
fn shared_fingerprint(case: &Table, material: &Section, other_files: &[Input]) -> Result<String, Diagnostic> {
    let mut parts = Vec::new();
    for (key, entry) in case.named("mesh")? {
        if ["rectangle", "box", "cracks", "sides", "repairs"].contains(&key) {
            parts.push(entry.canonical());
        }
    }
    parts.extend(DECISIVE.map(|key| case.get(key).map(Entry::canonical).unwrap_or_default()));
    parts.extend(
        ["polar", "fields", "contact", "compare"].into_iter().filter_map(|key| case.get(key)).map(Entry::canonical),
    );
    parts.extend(
        material.formulas.iter().chain(&material.regions).map(|(name, entry)| format!("{name}: {}", entry.canonical())),
    );
    parts.extend(other_files.iter().map(|file| file.sha256.clone()));
    Ok(sha256(format!("{} {parts:?}", env!("CARGO_PKG_VERSION")).as_bytes()))
}
