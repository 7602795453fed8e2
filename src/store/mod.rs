//! Everything that is written to disk, and read back from it.

mod folder;
pub mod golden;
pub mod junit;
mod load;
mod output;
mod vtu;

pub use folder::{Folder, Names};
pub use load::load;
pub use output::{Output, is_output};
