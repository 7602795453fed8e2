//! Turns law files into Rust kernels: the stress or relation, its derivatives, and the outputs.
//!
//! # Symbolica's terms
//!
//! The derivatives come from Symbolica, which is not open source. Without a key it permits non-commercial use only,
//! with one instance and one core a machine. Any other use needs a licence from its vendor. So:
//!
//! - only this crate depends on it, and building, testing, installing or running tipfield never builds this crate;
//! - the generator is one process on one thread, and leaves Symbolica's banner and licence checks alone;
//! - the version stays at 2.2.0, since versions from 3.0 come under other terms.

mod differentiate;
mod emit;
mod names;

pub use differentiate::jacobian;
pub use emit::{catalogue_source, kernel_source};
pub use names::module_name;
