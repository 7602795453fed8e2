//! The results of the benchmarks, from the files that criterion writes.

use std::path::Path;
use std::time::SystemTime;

use serde::Deserialize;
use serde::de::DeserializeOwned;

/// The result of one benchmark.
pub struct Measurement {
    pub id: Id,
    /// The median time of one iteration.
    pub seconds: f64,
    /// The relative change of the median since the baseline, if there is a baseline.
    pub change: Option<Estimate>,
    written: SystemTime,
}

/// The contents of `benchmark.json`.
#[derive(Deserialize)]
pub struct Id {
    pub group_id: String,
    pub function_id: Option<String>,
    pub value_str: Option<String>,
    pub throughput: Option<Throughput>,
    pub full_id: String,
}

/// The work of one iteration.
#[derive(Clone, Copy, Deserialize)]
pub enum Throughput {
    Elements(f64),
    Bytes(f64),
}

#[derive(Clone, Copy, Deserialize)]
pub struct Estimate {
    pub point_estimate: f64,
    /// The 95% confidence interval.
    pub confidence_interval: Interval,
}

#[derive(Clone, Copy, Deserialize)]
pub struct Interval {
    pub lower_bound: f64,
    pub upper_bound: f64,
}

/// The part of `estimates.json` that is used.
#[derive(Deserialize)]
struct Estimates {
    median: Estimate,
}

/// The benchmarks under `folder` that were measured since `began`, in the order in which they ran.
pub fn read(folder: &Path, began: SystemTime) -> Result<Vec<Measurement>, String> {
    let written_since =
        |path: &Path| path.metadata().and_then(|data| data.modified()).ok().filter(|time| *time >= began);
    let mut measurements = Vec::new();
    let [estimates, change] = ["new/estimates.json", "change/estimates.json"].map(|file| folder.join(file));
    if let Some(written) = written_since(&estimates) {
        let change: Option<Estimates> = written_since(&change).map(|_| parse(&change)).transpose()?;
        measurements.push(Measurement {
            id: parse(&folder.join("new/benchmark.json"))?,
            seconds: 1e-9 * parse::<Estimates>(&estimates)?.median.point_estimate,
            change: change.map(|estimates| estimates.median),
            written,
        });
    }
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        measurements.extend(read(&entry.path(), began)?);
    }
    measurements.sort_by_key(|measurement| measurement.written);
    Ok(measurements)
}

fn parse<T: DeserializeOwned>(path: &Path) -> Result<T, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    serde_json::from_slice(&bytes).map_err(|error| format!("{}: {error}", path.display()))
}
