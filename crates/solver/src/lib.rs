//! Finite elements for plane bodies and solids with cracks.
//!
//! A [`Problem`] puts materials on a [`Mesh`] under [`BoundaryCondition`]s. Solving it yields a [`Solution`], which gives
//! fields and reactions. Nothing here reads a file or prints.
//!
//! Each module uses only those before it:
//!
//! ```text
//! jump → error → problem → dirichlet → boundary_curve → boundary_surface → half_model → contact → nonlinear_operator
//! → equations → certificate → diffusion → newton → solution → solve
//! ```
//!
//! Internal to tipfield: nothing here is a stable interface, but what the package `tipfield` exports is.

pub mod boundary_curve;
pub mod boundary_surface;
mod certificate;
pub mod contact;
mod diffusion;
mod dirichlet;
mod equations;
mod error;
mod half_model;
mod jump;
mod newton;
mod nonlinear_operator;
mod problem;
mod solution;
mod solve;

pub use certificate::{Certificate, Equilibrium};
pub use dirichlet::{CORNER_ANGLE, DirichletConstraints, Reaction};
pub use equations::{Equations, EquilibriumOperator, RigidBodyMode};
pub use error::ProblemError;
pub use jump::jump_between;
pub use newton::{SolverStatistics, Unknowns};
pub use nonlinear_operator::NonlinearOperator;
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
