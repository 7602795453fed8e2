//! Constitutive laws.
//!
//! A [`Law`] is a law file, either shipped or written by a user. With values for its parameters it gives a
//! [`Material`], which maps strain to stress and to the consistent tangent.
//!
//! A law can be evaluated in two independent ways. Shipped laws use kernels that were generated with symbolic
//! derivatives. Any law can be interpreted with dual numbers, which needs no compiler and checks the kernels.
//!
//! Internal to tipfield: nothing here is a stable interface, but what the package `tipfield` exports is.

mod acoustic;
mod catalogue;
mod coupling;
mod degraded;
mod elimination;
mod ellipticity;
mod generated;
mod hypothesis;
mod interpreter;
mod kernel;
mod law;
mod local_solve;
mod material;
mod points;
mod stress_free;
mod tensor;
mod work;

pub use coupling::{CoupledPoint, Coupling, CouplingRegisters, LawInGraph, Linearised, MAX_COUPLED_FIELDS};
pub use ellipticity::Ellipticity;
pub use hypothesis::Hypothesis;
pub use law::{Law, LawError};
pub use material::{Material, Response, StrainPath};
pub use points::{Constitutive, Need, Parameters, Points, UNIFORM_PARAMETERS};
pub use stress_free::{PlaneModuli, Stiffness, StiffnessDefect, StressFreeState};
pub use tensor::{
    COMPONENT, Tangent, Tensor, XX, XY, XZ, YY, YZ, ZZ, asymmetry, contract, inverse, is_isotropic, is_stiffer_than,
    largest_entry, multiplicity,
};
pub use work::double_contraction;
