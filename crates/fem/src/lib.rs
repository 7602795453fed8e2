//! The finite-element method on a mesh: quadrature, the materials of a body, and the assembly of the weak form.
//!
//! Internal to tipfield: nothing here is a stable interface, except the items that the package `tipfield` exports.

mod assembly;
mod body;
mod quadrature;
mod recovery;

#[doc(hidden)]
pub use assembly::instances;
pub use assembly::{
    Assembler, CellStorage, Deformation, DiffusionForm, FieldCoefficients, FieldLaws, Formulation, GaussPoints,
    LoadVector, MaterialStates, NodalFlux, PLANE_COMPONENTS, ReferenceScales, SurfaceLoad, SurfaceSample, TensorField,
    Term, TermValues, TimeWeights, axes_of_dilatation,
};
pub use body::{
    BatchLaw, Body, DamageQuantity, EvaluationPoint, MaterialAssignment, NodalField, ParameterValue, PointLaws,
    Profile, Region, RegionError, RegionExtent, RegionMap, RegionMaterial, ScalarNames,
};
pub use quadrature::{
    CellValues, Coefficients, Coordinates, LinearFit, QuadraturePoint, adaptive_line_rule, face_rule,
};
