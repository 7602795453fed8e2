//! Finite elements for plane bodies and solids with cracks.
//!
//! A [`Problem`] puts materials on a [`Mesh`] under [`BoundaryCondition`]s. Solving it yields a [`Solution`], which gives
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
pub use equations::{Equations, EquilibriumOperator, RigidBodyMode};
pub use error::ProblemError;
pub use jump::jump_between;
pub use newton::{SolverStatistics, Unknowns};
pub use problem::{
    BoundaryCondition, ConditionKind, ConditionTarget, Diffusion, DisplacementComponent, Load, LoadKind,
    NO_CONTACT_ANTI_PLANE, NO_FRICTION_IN_SOLID, PlacedCondition, Problem, RigidCondition, RollerShape,
    ScalarCondition, reason_for_no_mixed_formulation,
};
pub use solution::{
    Averaging, CellAverages, CellSolution, Checkerboard, ContactNode, CrackContact, ErrorNorms, ExactValue,
    FittedFunction, IntegrationError, LocalDisplacement, Minimum, NeglectedStress, RecoveredFields, Sample, Solution,
    ValueRange,
};
pub use solve::{
    Failure, LOOSEST_TOLERANCE, MIXED_NEEDS_POINTS, Method, Settings, SolveError, failure_location, hierarchy,
    load_path,
};
pub use supports::{CORNER_ANGLE, DirichletConstraints, Reaction};
pub use system::NonlinearOperator;
