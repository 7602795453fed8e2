//! The discrete [damage equation](crate::Growth), its certificate, and the cells that a crack needs.

mod certificate;
mod data;
mod equation;
mod marking;

pub use certificate::{BandDefect, DamageReport};
pub(crate) use data::{DamageData, driving_forces};
pub(crate) use equation::DamageEquation;
pub(crate) use marking::Marking;
