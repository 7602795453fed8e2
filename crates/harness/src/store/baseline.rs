//! The file that holds the baseline of a case's speed.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tipfield_case::paths;
use tipfield_input::{Diagnostic, decode};
use tipfield_results::FORMAT;
use tipfield_results::files::file_name;

use super::output::write_atomically;
use crate::checks::speed::Speed;

#[derive(Serialize, Deserialize)]
struct Contents {
    format: u32,
    /// The path of the case file, relative to the folder of the baselines.
    input_file: String,
    #[serde(flatten)]
    speed: Speed,
}

/// The baseline of one case, which may not exist yet.
pub struct Baseline {
    pub path: PathBuf,
    input_file: String,
    pub speed: Option<Speed>,
}

impl Baseline {
    /// Reads the baseline of the case `name`, whose file is `source`. Fails if the file belongs to another case.
    pub fn open(folder: &Path, name: &str, source: &Path) -> Result<Self, Diagnostic> {
        let path = folder.join(format!("{}.baseline.json", file_name(name)));
        let input_file = paths::relative_path(folder, source);
        let error = |cause: String| Diagnostic::new(path.display(), cause);
        let bytes = match std::fs::read(&path) {
            Ok(bytes) => bytes,
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Self { path, input_file, speed: None }),
            Err(cause) => return Err(error(format!("cannot be read: {cause}"))),
        };
        let stored: Contents =
            serde_json::from_str(&decode(&bytes)).map_err(|cause| error(format!("is not a baseline: {cause}")))?;
        let are_times =
            |seconds: &Vec<f64>| !seconds.is_empty() && seconds.iter().all(|time| time.is_normal() && *time > 0.0);
        if stored.format > FORMAT {
            Err(error(format!("has format {}, from a later tipfield", stored.format)))
        } else if !are_times(&stored.speed.seconds) || !are_times(&stored.speed.reference_seconds) {
            Err(error("is not a baseline: its times must be above zero".to_owned()))
        } else if stored.input_file != input_file && paths::resolve_relative(folder, &stored.input_file).is_file() {
            Err(error(format!("belongs to {}, another case of the same name", stored.input_file))
                .help("give one of the two cases its own `name`"))
        } else {
            Ok(Self { path, input_file, speed: Some(stored.speed) })
        }
    }

    pub fn write(&self, speed: &Speed) -> Result<(), Diagnostic> {
        let contents = Contents { format: FORMAT, input_file: self.input_file.clone(), speed: speed.clone() };
        let text =
            serde_json::to_string_pretty(&contents).map_err(|error| Diagnostic::new(self.path.display(), error))?;
        write_atomically(&self.path, (text + "\n").as_bytes(), true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_baseline_of_format_1_opens() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("crates/harness/tests/data/format-1");
        let speed = Baseline::open(&folder, "plate", &folder.join("plate.yaml")).unwrap().speed.unwrap();
        assert_eq!((speed.seconds.len(), speed.runs["beta = 0"].newton_steps), (3, 2));
    }
}
