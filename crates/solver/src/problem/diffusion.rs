//! Steady diffusion of a scalar θ, such as a temperature or a pore pressure: −div(k ∇θ) = s.

use std::sync::Arc;

use tipfield_fem::{EvaluationPoint, Profile};
use tipfield_mesh::geometry::Vector;

use super::ConditionTarget;

/// The definition of one diffusion problem. Its profiles may use the fields that are solved before it.
#[derive(Clone)]
pub struct Diffusion {
    pub name: String,
    /// The conductivity k in each region of the body.
    pub conductivities: Vec<Profile>,
    /// The source s per unit volume.
    pub source: Profile,
    /// The boundary conditions. A boundary with no condition is insulated.
    pub conditions: Vec<(ConditionTarget, ScalarCondition)>,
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
