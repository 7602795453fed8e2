//! Everything that is written to disk, and read back from it.

mod baseline;
mod catalogue;
mod checkpoint;
mod checksum;
mod folder;
mod golden;
pub mod junit;
mod load;
mod lock;
mod merge;
mod output;
mod record;
mod search;
pub mod source;
mod stale;
mod vtu;

pub use baseline::Baseline;
use catalogue::FileNames;
pub use catalogue::{Catalogue, CatalogueEntry};
pub use checksum::json_with_checksum;
pub use folder::CaseFolder;
pub use golden::GoldenFolder;
pub use load::{LoadError, load};
pub use lock::{Access, Lock};
pub use merge::StoredCase;
pub use output::{OutputFolder, is_output_folder};
pub use record::RunRecord;
pub use search::find_cases;

const RESULTS: &str = "results.json";
/// The name of an empty marker file next to `results.json`. The marker exists from the time when a command starts on
/// that case until the command has written new results.
const UNFINISHED: &str = ".unfinished";
