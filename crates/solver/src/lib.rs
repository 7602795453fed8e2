//! Finite elements for plane bodies and solids with cracks.
//!
//! A [`Problem`] puts materials on a [`Mesh`] under [`Condition`]s. Solving it yields a [`Solution`], which gives
//! fields and reactions. Nothing here reads a file or prints.
//!
//! Each module uses only those before it:
//!
//! ```text
//! jump → error → problem → supports → outline → skin → half_model
//! → contact → system → equations → certificate → diffusion → newton → solution → solve
//! ```
//!
//! Internal to tipfield: nothing here is a stable interface, but what the package `tipfield` exports is.

mod certificate;
pub mod contact;
mod diffusion;
mod equations;
mod error;
mod half_model;
mod jump;
mod newton;
pub mod outline;
mod problem;
pub mod skin;
mod solution;
mod solve;
mod supports;
mod system;

pub use certificate::{Certificate, Equilibrium};
pub use equations::{Discrete, Equations, FreeMotion};
pub use error::ProblemError;
pub use jump::jump_between;
pub use newton::{Effort, Unknowns};
pub use problem::{
    Along, Condition, Diffusion, Kind, Load, NO_CONTACT_ANTI_PLANE, NO_FRICTION_IN_SOLID, Nature, Place, Placed,
    Problem, Rigidity, RollerShape, ScalarCondition, reason_not_to_mix,
};
pub use solution::{
    Checkerboard, CrackContact, ErrorNorms, ExactValue, Fitted, InCell, Least, Local, Mean, Miss, Neglected, Recovered,
    Sample, Solution, Span, Survey, Touching,
};
pub use solve::{
    Failure, LOOSEST_TOLERANCE, MIXED_NEEDS_POINTS, Method, Settings, SolveError, failure_location, hierarchy,
    load_path,
};
pub use supports::{CORNER, Reaction, Supports};
pub use system::System;
