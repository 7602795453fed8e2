//! The record of one run, which is written as soon as the run ends.

use std::path::Path;

use serde::{Deserialize, Serialize};
use tipfield_results::files::file_name;
use tipfield_results::{Cut, FORMAT, Frame, Maps, MapsAtTime, Perspective, Plan, Point, Provenance, Run, Specimen};

use super::checksum::{self, ChecksumStatus};
use crate::provenance::provenance;

/// The stored results of one run, with its pictures.
#[derive(Serialize, Deserialize)]
pub struct RunRecord {
    format: u32,
    /// The hash of the run's inputs. It is also in the file's name, but the checksum does not cover the name.
    #[serde(default)]
    fingerprint: String,
    run: Run,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    maps: Option<Maps>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    maps_over_time: Vec<MapsAtTime>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    frames: Vec<Frame>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    specimen: Option<Specimen>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cuts: Vec<Maps>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    perspective: Option<Perspective>,
    /// The planes on which the case maps a solid. `window` is the region that the case chose for its maps.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) chosen_cuts: Vec<Cut>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) window: Option<[Point; 2]>,
    /// The times at which the case maps its fields.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) chosen_times: Vec<f64>,
    /// Whether this same solve wrote the run's file for ParaView.
    #[serde(default)]
    pub has_vtu: bool,
    /// Whether the run failed while little memory was available, so that the cause may be the machine and not the
    /// model.
    #[serde(default)]
    pub short_of_memory: bool,
    #[serde(default)]
    provenance: Provenance,
}

/// The reason why a run record cannot be used.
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
            maps_over_time: run.maps_over_time.clone(),
            frames: run.frames.clone(),
            specimen: run.specimen.clone(),
            cuts: run.cuts.clone(),
            perspective: run.perspective.clone(),
            chosen_cuts: plan.presentation.cuts.clone(),
            window: plan.presentation.window,
            chosen_times: plan.presentation.times.clone(),
            has_vtu: false,
            short_of_memory: false,
            provenance: provenance(),
        }
    }

    /// The path of a run's record, relative to the folder of its case.
    pub(super) fn path(plan: &Plan, index: usize) -> String {
        format!("runs/{}.json", file_name(&plan.runs[index].fingerprint))
    }

    /// Reads the record of a planned run. Fails if the record is absent, damaged or edited.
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
        // The run may have had another index in the plan for which it was solved.
        record.run.index = index;
        Ok(record)
    }

    pub(super) fn index(&self) -> usize {
        self.run.index
    }

    /// The build that solved the run. Only a record with a valid checksum names a build.
    pub(super) fn build(&self) -> Option<&str> {
        self.provenance.build.as_deref()
    }

    pub(super) fn into_run(self) -> Run {
        let Self { run, maps, maps_over_time, frames, specimen, cuts, perspective, .. } = self;
        Run { maps, maps_over_time, frames, specimen, cuts, perspective, ..run }
    }
}
