//! Turns law files into Rust kernels: the stress or relation, its derivatives, and the outputs.
//!
//! # Symbolica's terms
//!
//! The derivatives come from Symbolica, which is not open source. The licence file of 2.2.0 offers a free licence for
//! personal, non-professional use. Work at an educational or research institute needs a professional non-commercial
//! licence, and commercial use a commercial one. Without a key it runs in a restricted mode, for non-commercial use,
//! with one instance and one core a machine. So:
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
