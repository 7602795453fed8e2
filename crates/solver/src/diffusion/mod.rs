//! The discrete equations of the scalar fields, alone or coupled to the solid, and their certificate.

mod alone;
mod balance;
mod coupled;
mod data;
mod equation;
mod group;

pub(crate) use alone::DiffusionOperator;
pub(crate) use balance::FluxBalance;
pub use coupled::CoupledOperator;
pub(crate) use data::{dirichlet_values, initial_values, load_vector};
pub(crate) use group::{FieldGroup, coupled_fields};
