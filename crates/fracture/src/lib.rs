//! Stress intensity factors and the J-integral, at the crack tips of a plane body and along the fronts of a solid.
//!
//! This crate is internal to tipfield. Only the items that the package `tipfield` exports are a stable interface.

mod auxiliary;
mod fronts;
mod integrand;
mod interfaces;
mod rings;
mod tips;
mod williams;
mod work;

pub use fronts::{Front, FrontPoint, Fronts, front_lines, fronts};
use tipfield_laws::{Stiffness, StressFreeState};
use tipfield_mesh::Corner;
use tipfield_mesh::geometry::Location;
use tipfield_results::{Code, Warning};
use tipfield_solver::{ConditionKind, LoadKind, Solution};
pub use tips::{
    CrossCheck, Exponent, Exponents, Intensity, Opening, Ring, Singularity, Tip, missing_tips, singularities, tips,
};

/// The reason why a material has no elastic moduli that define K. Call this only for such a material.
fn reason_for_no_modulus(stress_free: Option<StressFreeState>) -> &'static str {
    match stress_free.map(|stress_free| stress_free.stiffness) {
        Some(Stiffness::Anisotropic) => {
            "the law is anisotropic there, and K is defined here by the tip fields of an isotropic solid; J is given alone"
        }
        None => "no strain frees the law of stress, so it has no modulus to define K by; J is given alone",
        _ => "the law has no single modulus at rest to define K by, as with a kink or a power; J is given alone",
    }
}

/// The warning that a Dirichlet condition keeps the faces of a crack together. `tip` says where K is affected.
fn constrained_faces_warning(support: Location, tip: &str) -> Warning {
    Code::FacesHeld.warning(format!(
        "a support holds both faces of the crack together at {support}, and K {tip} is that of a crack so held; to let it \
         open, move the support off the crack"
    ))
}

/// The nodes that carry a point force, a line force in a solid, or a traction on faces inside the body.
fn nodes_with_concentrated_loads(solution: &Solution) -> Vec<usize> {
    let mesh = solution.mesh();
    let mut nodes = Vec::new();
    for condition in &solution.equations.conditions {
        match &condition.kind {
            ConditionKind::Force(force) if *force != [0.0; 3] => {
                nodes.extend(condition.boundary_set.points.iter().map(|corner: &Corner| mesh.node_at(*corner)));
                nodes.extend(condition.boundary_set.edges.iter().flat_map(|edge| mesh.edge_nodes(*edge)));
            }
            ConditionKind::Load(load) if load.kind != LoadKind::Pressure => {
                let inner = condition.boundary_set.faces.iter().filter(|face| mesh.opposite(**face).is_some());
                nodes.extend(inner.flat_map(|face| mesh.face_corners(*face)));
            }
            _ => {}
        }
    }
    nodes
}
