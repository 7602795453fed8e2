//! The record of one run, which is written as soon as the run ends.

use std::path::Path;

use serde::{Deserialize, Serialize};
use tipfield_results::files::file_name;
use tipfield_results::{Cut, FORMAT, Maps, Perspective, Plan, Point, Provenance, Run, Specimen};

use super::checksum::{self, ChecksumStatus};
use crate::provenance::provenance;

/// All that one run found.
#[derive(Serialize, Deserialize)]
pub struct RunRecord {
    format: u32,
    /// It is in the file's name too, but the seal does not cover the name.
    #[serde(default)]
    fingerprint: String,
    run: Run,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    maps: Option<Maps>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    specimen: Option<Specimen>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cuts: Vec<Maps>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    perspective: Option<Perspective>,
    /// The planes of a solid, and the window, that the case chose for its maps.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) chosen_cuts: Vec<Cut>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) window: Option<[Point; 2]>,
    /// Whether this same solve wrote the run's file for ParaView.
    #[serde(default)]
    pub has_vtu: bool,
    /// Whether the run failed while memory was scarce, so that the failure may have been the machine's.
    #[serde(default)]
    pub short_of_memory: bool,
    #[serde(default)]
    provenance: Provenance,
}

/// Why a record cannot be used.
#[derive(PartialEq)]
pub(super) enum RecordError {
    Absent,
    Altered,
}

impl RunRecord {
    pub fn new(plan: &Plan, run: &Run) -> Self {
        Self {
            format: FORMAT,
            fingerprint: plan.runs[run.index].fingerprint.clone(),
            run: run.clone(),
            maps: run.maps.clone(),
            specimen: run.specimen.clone(),
            cuts: run.cuts.clone(),
            perspective: run.perspective.clone(),
            chosen_cuts: plan.presentation.cuts.clone(),
            window: plan.presentation.window,
            has_vtu: false,
            short_of_memory: false,
            provenance: provenance(),
        }
    }

    /// Its path within the folder of its case.
    pub(super) fn path(plan: &Plan, index: usize) -> String {
        format!("runs/{}.json", file_name(&plan.runs[index].fingerprint))
    }

    /// The record of a planned run, if it is as it was written.
    pub(super) fn read(folder: &Path, plan: &Plan, index: usize) -> Result<Self, RecordError> {
        let bytes = std::fs::read(folder.join(Self::path(plan, index))).map_err(|_| RecordError::Absent)?;
        let mut value = serde_json::from_slice(&bytes).map_err(|_| RecordError::Altered)?;
        let status = checksum::remove_and_verify(&mut value);
        let mut record: Self = serde_json::from_value(value).map_err(|_| RecordError::Altered)?;
        let is_as_written = match status {
            ChecksumStatus::Valid => record.fingerprint == plan.runs[index].fingerprint,
            ChecksumStatus::Absent => record.fingerprint.is_empty(),
            ChecksumStatus::Invalid => false,
        };
        if !is_as_written || record.format > FORMAT {
            return Err(RecordError::Altered);
        }
        // The run may have had another place in the plan that it was solved for.
        record.run.index = index;
        Ok(record)
    }

    pub(super) fn index(&self) -> usize {
        self.run.index
    }

    /// The build that solved the run. Only a record with an intact seal names one.
    pub(super) fn build(&self) -> Option<&str> {
        self.provenance.build.as_deref()
    }

    pub(super) fn into_run(self) -> Run {
        Run { maps: self.maps, specimen: self.specimen, cuts: self.cuts, perspective: self.perspective, ..self.run }
    }
}
