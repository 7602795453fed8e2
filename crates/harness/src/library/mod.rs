//! The public library. Every `pub` item here must keep working in all later releases.
//!
//! Each public type wraps an internal type, and exposes only the stable part of its interface. So the internal crates
//! can change freely.

mod law;
mod mesh;
mod problem;
pub mod solid;
mod solution;
mod tensor;

pub use law::{Hypothesis, Law, Material, Response};
pub use mesh::{Mesh, Rectangle};
pub use problem::{Condition, Problem, Profile, observed};
pub use solution::{Sample, Solution, Tip};
pub use tensor::Tensor;
