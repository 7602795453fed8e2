//! Finite elements for cracks in porous solids with density-dependent moduli.
//!
//! Most work needs only the `tipfield` command and its case files. This library is the solver beneath them: choose a
//! [`Law`], make a [`Mesh`], state a [`Problem`], and read its [`Solution`].
//!
//! ```
//! use tipfield::{Condition, Hypothesis, Law, Problem, Rectangle, Settings};
//!
//! let parameters = [("E", 1e8), ("nu", 0.15), ("beta", 200.0)];
//! let material = Law::shipped("density-dependent")?.material(&parameters, Hypothesis::PlaneStrain)?;
//! let mesh = Rectangle::new([1.0, 1.0], [128, 128]).mesh()?.cut([1.0, 0.5], [0.5, 0.5])?;
//!
//! let solution = Problem::new(mesh, material)
//!     .with("bottom", Condition::uy(0.0))
//!     .with("top", Condition::traction(0.0, 1e4))
//!     .solve(&Settings::default())?;
//!
//! let [_, largest] = solution.range("T22").ok_or("no such field")?;
//! assert!((largest - 174_703.6).abs() < 0.5);
//! let intensity = solution.tips()[0].intensity().ok_or("no room around the tip")?;
//! println!("apparent K_I = {}, uy = {}", intensity.k1, solution.at([0.0, 1.0])?.displacement[1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Bodies with three dimensions have types of the same names in [`solid`].
//!
//! Everything documented here keeps working in later releases. The `tipfield-*` crates on their own are internal.

#![warn(missing_docs)]

mod checks;
mod cli;
mod library;
mod provenance;
mod schedule;
mod store;
mod suite;

pub use library::{
    Condition, Hypothesis, Law, Material, Mesh, Problem, Profile, Rectangle, Response, Sample, Solution, Tensor, Tip,
    solid,
};
pub use tipfield_fem::Formulation;
pub use tipfield_fracture::Intensity;
pub use tipfield_laws::LawError;
pub use tipfield_mesh::MeshError;
pub use tipfield_solver::{Failure, Method, ProblemError, Settings, SolveError, Unknowns};

/// The coordinates x and y.
pub type Point = [f64; 2];

/// For tipfield's own binary and tests.
#[doc(hidden)]
pub mod internal {
    pub use tipfield_case::{Case, Origin};

    pub use crate::checks::golden::Snapshot;
    pub use crate::checks::run::solve_case;
    pub use crate::cli::main;
}
