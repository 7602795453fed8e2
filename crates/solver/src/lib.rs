//! The finite-element solver for plane bodies and three-dimensional solids with cracks.
//!
//! A [`Problem`] assigns materials and [`BoundaryCondition`]s to a [`Mesh`](tipfield_mesh::Mesh). Solving the problem
//! gives a [`Solution`], which has the fields and the reactions. This crate reads no files and prints nothing.
//!
//! A module uses only the modules before it in this list:
//!
//! ```text
//! jump → error → problem → dirichlet → boundary_curve → boundary_surface → half_model → contact → equations
//! → certificate → diffusion → damage → solution → solve → time
//! ```
//!
//! This crate is internal to tipfield. Only the items that the package `tipfield` exports are a stable interface.

pub mod boundary_curve;
pub mod boundary_surface;
mod certificate;
pub mod contact;
mod damage;
mod diffusion;
mod dirichlet;
mod equations;
mod error;
mod half_model;
mod jump;
mod problem;
mod solution;
mod solve;
mod time;

pub use certificate::{Certificate, Equilibrium};
pub use damage::{BandDefect, DamageReport};
pub use diffusion::CoupledOperator;
pub use dirichlet::{CORNER_ANGLE, DirichletConstraints, Reaction};
pub use equations::{Equations, EquilibriumOperator, RigidBodyMode};
pub use error::ProblemError;
pub use jump::find_discontinuity;
pub use problem::{
    BoundaryCondition, ConditionKind, ConditionTarget, DAMAGE, DamageModel, Density, Diffusion, DisplacementComponent,
    Growth, Irreversibility, Load, LoadKind, NO_CONTACT_ANTI_PLANE, Observer, PlacedCondition, Problem, RigidCondition,
    RollerShape, ScalarCondition, Step, reason_for_no_mixed_formulation,
};
pub use solution::{
    Averaging, CellAverages, CellSolution, Checkerboard, ContactNode, CrackContact, ErrorNorms, ExactValue,
    FittedFunction, Goal, IntegrationError, LocalDisplacement, Minimum, NeglectedStress, Norms, PerturbedSolution,
    RecoveredFields, Sample, Solution, ValueRange,
};
pub use solve::{
    BAND_REMEDY, Failure, Interruption, MAX_TOLERANCE, MIXED_NEEDS_GAUSS_POINTS, Method, Settings, SolveError,
    failure_location, load_path, multigrid_hierarchy,
};
pub use time::{GrowthRecord, MeshChange, State};
