//! Everything that is written to disk, and read back from it.

mod catalogue;
mod checksum;
mod folder;
mod golden;
pub mod junit;
mod load;
mod lock;
mod merge;
mod output;
mod record;
pub mod source;
mod stale;
mod vtu;

use catalogue::Names;
pub use catalogue::{Catalogue, Occupant};
pub use checksum::sealed_json;
pub use folder::Folder;
pub use golden::GoldenFolder;
pub use load::{Stored, Unreadable, load};
pub use lock::{Access, Lock};
pub use output::{Output, is_output};
pub use record::Record;

const RESULTS: &str = "results.json";
/// An empty file beside `results.json`, from when a command takes up that case until it has written its own.
const UNFINISHED: &str = ".unfinished";
