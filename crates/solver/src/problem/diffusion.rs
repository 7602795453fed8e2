//! Diffusion of a scalar θ, such as a temperature or a pore pressure: ∂ζ/∂t − div(k ∇θ) = s.

use std::sync::Arc;

use tipfield_fem::{EvaluationPoint, FieldCoefficients, NodalField, Profile};
use tipfield_mesh::geometry::Vector;

use super::{ConditionTarget, Growth};

/// A scalar per unit volume, as a function that is evaluated at many points in one call.
pub type Density = Arc<dyn Fn(&[EvaluationPoint]) -> Vec<[f64; 1]> + Send + Sync>;

/// The definition of one diffusion problem. Its source and its conditions may use the earlier fields that are not coupled.
#[derive(Clone)]
pub struct Diffusion {
    pub name: String,
    pub coefficients: FieldCoefficients,
    /// Whether the field is solved together with the solid. Every later field must then be coupled too.
    pub is_coupled: bool,
    pub source: Option<Density>,
    /// The boundary conditions. A boundary with no condition is insulated.
    pub conditions: Vec<(ConditionTarget, ScalarCondition)>,
    /// The model of growth, if the field is the damage.
    pub growth: Option<Growth>,
    /// The value of a transient field at the start, or the damage below which no point falls.
    pub initial: Profile,
    /// The content of a manufactured solution, whose body need not start unstrained.
    pub exact_content: Option<Density>,
}

impl Diffusion {
    pub fn is_transient(&self) -> bool {
        self.coefficients.contents.is_some()
    }

    /// Whether the field is steady and does not depend on the solid.
    pub fn is_plain(&self) -> bool {
        !(self.is_transient() || self.is_coupled || self.growth.is_some())
    }
}

/// What the solve of a field gives besides its values.
#[derive(Clone, Default)]
pub struct FieldReport {
    /// The content that belongs to each unknown. The list is empty for a steady field.
    pub contents: Vec<f64>,
    /// The largest relative error in the certificate of the field.
    pub balance_error: f64,
    /// The estimated discretisation error, if it is needed and could be computed.
    pub(crate) correction: Option<NodalField>,
}

/// A boundary condition of a diffusion problem.
#[derive(Clone)]
pub enum ScalarCondition {
    /// A Dirichlet condition, which prescribes θ.
    Value(Profile),
    /// A Neumann condition, which prescribes the flux into the body, k ∇θ·n. On an inner face it acts once.
    Flux(Profile),
    /// The flux of a manufactured solution into the cell of each face. On an interface, the sum is the jump in flux.
    ExactFlux(NormalFlux),
}

/// The normal flux k ∇θ·n as a function of the point and the outward normal n.
pub type NormalFlux = Arc<dyn Fn(&EvaluationPoint, Vector) -> f64 + Send + Sync>;
