//! A finite-element solver for cracks in porous solids with density-dependent elastic moduli.
//!
//! Most work needs only the `tipfield` command and its case files. This library gives a Rust program access to the same
//! solver, in four steps:
//!
//! 1. Choose a constitutive [`Law`], and set its parameters to get a [`Material`].
//! 2. Build a [`Mesh`] from a [`Rectangle`] or from a Gmsh file, and cut the cracks into it.
//! 3. Define a [`Problem`], with a boundary [`Condition`] on each loaded or constrained side.
//! 4. Solve it. The [`Solution`] has the displacements, the stresses and, for each crack [`Tip`], the stress intensity
//!    factors and the J-integral.
//!
//! This example solves a square plate with an edge crack under tension, in plane strain. `E` is Young's modulus, `nu`
//! is Poisson's ratio, and `beta` sets how strongly the moduli depend on the density. Use any consistent units.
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
//! let intensity = solution.tips()[0].intensity().ok_or("K cannot be computed at this tip")?;
//! println!("apparent K_I = {}, uy = {}", intensity.k1, solution.at([0.0, 1.0])?.displacement[1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The types at this level describe two-dimensional bodies. The module [`solid`] has the corresponding types for
//! three-dimensional bodies. The module [`cases`] runs case files, for regression tests.
//!
//! Everything that is documented here keeps working in later releases. The `tipfield-*` crates are internal, and their
//! interfaces may change.

#![warn(missing_docs)]

pub mod cases;
mod checks;
mod cli;
mod library;
mod provenance;
mod schedule;
mod store;
mod suite;
mod timing;

pub use library::{
    Condition, Hypothesis, Law, Material, Mesh, Problem, Profile, Rectangle, Response, Sample, Solution, Tensor, Tip,
    solid,
};
pub use tipfield_fem::Formulation;
pub use tipfield_fracture::Intensity;
pub use tipfield_laws::LawError;
pub use tipfield_mesh::MeshError;
pub use tipfield_newton::Unknowns;
pub use tipfield_solver::{Failure, Method, ProblemError, Settings, SolveError};

/// A point or a vector in the plane, as its components x and y.
pub type Point = [f64; 2];

/// Items for tipfield's own binary and tests, which are not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use tipfield_case::{Case, Origin};

    pub use crate::checks::faults::check_faults;
    pub use crate::checks::golden::Snapshot;
    pub use crate::checks::run::solve_case;
    pub use crate::checks::survey::{check_estimates, solve_text};
    pub use crate::cli::main;
    pub use crate::library::observed;
    pub use crate::suite::built_in;
}
