//! Reading of text and YAML files in the usual encodings, with errors that give the line and the column.
//!
//! Internal to tipfield: nothing here is a stable interface.

mod diagnostic;
mod entry;
mod json;
pub mod limits;
mod scalar;
mod suggest;
mod text;
mod tree;
mod yaml;

pub use diagnostic::{Diagnostic, Mistake, Place, Source};
pub use entry::{Entry, Table, word_for};
pub use suggest::suggest;
pub use text::{decode, parse_number, read_bytes};
pub use yaml::Document;
