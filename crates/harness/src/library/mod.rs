//! The library that users' programs see. Whatever is `pub` here is a promise for good.
//!
//! Each type holds one of the solver's, and shows only the part of it that is promised. So the crates beneath can share
//! what they need, and change it.

mod law;
mod mesh;
mod problem;
pub mod solid;
mod solution;
mod tensor;

pub use law::{Hypothesis, Law, Material, Response};
pub use mesh::{Mesh, Rectangle};
pub use problem::{Condition, Problem, Profile};
pub use solution::{Sample, Solution, Tip};
pub use tensor::Tensor;
