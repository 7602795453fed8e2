//! Input files: where they come from, how reports name them, and their hashes.

pub(crate) mod digest;
pub(crate) mod origin;
pub mod paths;
