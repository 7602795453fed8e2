//! The checkpoint of a history, from which `--resume` continues a run that was stopped.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};
use tipfield_case::{Case, sha256};
use tipfield_results::files::file_name;
use tipfield_results::{PartialHistory, Plan, Presentation, Provenance};
use tipfield_solver::State;
use tipfield_study::Checkpoint;

use super::checksum::{self, ChecksumStatus};
use crate::provenance::provenance;

/// A checkpoint is no stored format: only the build that wrote it reads it, and any other starts the run again.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredCheckpoint {
    /// The hash of the run's inputs, and of the output that its finished steps have.
    request: String,
    results: PartialHistory,
    /// The bytes of the state, in Base64.
    state: String,
    provenance: Provenance,
}

impl StoredCheckpoint {
    /// The path of a run's checkpoint, relative to the folder of its case.
    pub fn path(plan: &Plan, index: usize) -> String {
        format!("runs/{}.checkpoint.json", file_name(&plan.runs[index].fingerprint))
    }

    pub fn new(request: String, Checkpoint { results, state }: &Checkpoint) -> Self {
        let state = BASE64_STANDARD.encode(state.to_bytes());
        Self { request, results: results.clone(), state, provenance: provenance() }
    }

    /// The checkpoint in a file, if this build wrote it for the same request, and it has not been edited.
    pub fn read(bytes: &[u8], request: &str) -> Option<Checkpoint> {
        let mut value = serde_json::from_slice(bytes).ok()?;
        let is_intact = checksum::remove_and_verify(&mut value) == ChecksumStatus::Valid;
        let stored: Self = serde_json::from_value(value).ok()?;
        if !is_intact || stored.request != request || stored.provenance.build != provenance().build {
            return None;
        }
        let state = State::from_bytes(&BASE64_STANDARD.decode(stored.state).ok()?)?;
        Some(Checkpoint { results: stored.results, state })
    }
}

/// The hash of all that the finished steps of a run depend on.
pub(super) fn request(case: &Case, index: usize, with_vtu: bool) -> String {
    let Presentation { maps, window, cuts, times, .. } = &case.plan.presentation;
    let pictures = case.mapped_runs.contains(&index).then_some((maps, window, cuts, times));
    sha256(format!("{} {pictures:?} {with_vtu}", case.plan.runs[index].fingerprint).as_bytes())
}
