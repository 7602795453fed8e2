//! The finite-element method on a mesh: quadrature, the materials of a body, and the assembly of the weak form.
//!
//! Internal to tipfield: nothing here is a stable interface, but what the package `tipfield` exports is.

mod assembly;
mod body;
mod quadrature;

#[doc(hidden)]
pub use assembly::instances;
pub use assembly::{
    Assembler, DiffusionForm, Formulation, GaussPoints, IN_PLANE, LoadVector, NodalFlux, Reference, States,
    SurfaceLoad, SurfaceSample,
};
pub use body::{
    Atlas, BatchLaw, Body, Extent, Filling, NodalField, Part, Profile, Region, RegionError, ScalarNames, Setting, Spot,
    SpotLaws,
};
pub use quadrature::{CellValues, Coefficients, Coordinates, Fit, QuadraturePoint, adapted_line, face_rule};
