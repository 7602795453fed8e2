//! Three-dimensional bodies (solids).
//!
//! This example solves a plate with a through-thickness edge crack under mixed-mode loading. It prints the stress
//! intensity factors K and the J-integral along the crack front.
//!
//! ```
//! use tipfield::solid::{Condition, Cuboid, Problem};
//! use tipfield::{Law, Settings};
//!
//! let material = Law::shipped("density-dependent")?.solid_material(&[("E", 1e8), ("nu", 0.15), ("beta", 100.0)])?;
//! let mesh = Cuboid::new([1.0, 1.0, 0.5], [16, 16, 6]).mesh()?.cut([1.0, 0.5, 0.0], [0.5, 0.5, 0.5])?;
//!
//! let solution = Problem::new(mesh, material)
//!     .with("bottom", Condition::ux(0.0))
//!     .with("bottom", Condition::uy(0.0))
//!     .with("bottom", Condition::uz(0.0))
//!     .with("top", Condition::traction(2e3, 1e4, 1e3))
//!     .solve(&Settings::default())?;
//!
//! let [_, largest] = solution.range("T22").ok_or("no such field")?;
//! assert!((largest - 59_548.25).abs() < 0.5);
//! for point in &solution.fronts()[0].points {
//!     println!("at {:?}: K = {:?}, J = {}, {}", point.at, point.k, point.j, point.doubt.unwrap_or("trusted"));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod mesh;
mod problem;
mod solution;

pub use mesh::{Cuboid, Mesh};
pub use problem::{Condition, Material, Problem, Profile};
pub use solution::{Front, FrontPoint, Sample, Solution};

/// A point or a vector in space, as its components x, y and z.
pub type Point = [f64; 3];
