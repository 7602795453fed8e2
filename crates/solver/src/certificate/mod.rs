//! The certificate: an independent check that a displacement solves its problem.
//!
//! The certificate is computed from the displacement and the contact forces, and uses nothing else from the iteration
//! that found them. Every reference scale in it is a force or a displacement. No scale is a stiffness, because the
//! stiffness grows without bound near a pole of the constitutive law.

mod contact;
mod equilibrium;
mod forces;
mod node_sums;
mod ratio;
mod uniqueness;

pub use equilibrium::Equilibrium;
pub(crate) use equilibrium::{GLOBAL_TOLERANCE, NODAL_TOLERANCE};
pub(crate) use forces::Forces;
pub(crate) use ratio::ratio;
use tipfield_algebra::LinearError;
use tipfield_laws::StiffnessDefect;
use tipfield_mesh::geometry::{Location, Vector};
pub(crate) use uniqueness::may_have_hourglass_modes;

use crate::equations::Equations;

/// Above this ratio of two stiffnesses, round-off error is the likely cause of a failure of equilibrium.
const ROUND_OFF_CONTRAST: f64 = 1e7;

/// The results of checking a displacement for equilibrium, uniqueness and stability.
#[derive(Clone, Copy, Debug)]
pub struct Certificate {
    pub is_finite: bool,
    /// A Gauss point at which the strain is outside the law's domain.
    pub outside_domain: Option<Location>,
    /// The equilibrium errors. They are `None` if the displacement is not finite, or a strain is outside the law's
    /// domain.
    pub equilibrium: Option<Equilibrium>,
    /// Whether the solution is locally unique: every small change of the displacement, except an unconstrained
    /// rigid-body mode, changes the forces.
    pub is_unique: bool,
    /// A Gauss point that is beyond a peak stress of the law. Other solutions may then exist further away.
    pub past_peak: Option<Location>,
    /// An instability of the law in its stress-free state.
    pub instability: Option<StiffnessDefect>,
    /// The ratio of the largest stiffness of the body's materials to the smallest.
    stiffness_contrast: f64,
}

impl Certificate {
    /// Checks the displacement `u`. `forces` holds its nodal forces, or a point at which its strain is outside the
    /// law's domain.
    pub(crate) fn new(
        equations: &Equations,
        u: &[Vector],
        forces: &Result<Forces, Location>,
    ) -> Result<Self, LinearError> {
        let is_finite = u.as_flattened().iter().all(|value| value.is_finite());
        let mut certificate = Self {
            is_finite,
            outside_domain: None,
            equilibrium: None,
            is_unique: true,
            past_peak: None,
            instability: equations.body.stiffness_defect().filter(|defect| defect.is_instability()),
            stiffness_contrast: equations.body.stiffness_contrast(),
        };
        match forces {
            Ok(forces) if is_finite => {
                certificate.equilibrium = Some(forces.equilibrium);
                certificate.is_unique = uniqueness::is_unique(equations, u, forces)?;
                certificate.past_peak = forces.past_peak;
            }
            Ok(_) => {}
            Err(location) => certificate.outside_domain = Some(*location),
        }
        Ok(certificate)
    }

    /// The reason why the displacement cannot be accepted as the solution, if there is one.
    pub fn failure(&self) -> Option<String> {
        if let Some(instability) = self.instability {
            return Some(instability.to_string());
        }
        if !self.is_finite {
            return Some("the displacement is not finite".to_owned());
        }
        if let Some(location) = self.outside_domain {
            return Some(format!("the strain at {location} is outside the law's domain"));
        }
        if !self.is_unique {
            return Some(
                "the solution is not unique: the Jacobian (tangent stiffness matrix) is singular, so some deformation \
                 has no stiffness. Look for a law with no stiffness in some direction, parts that meet at one node, or \
                 too few Gauss points"
                    .to_owned(),
            );
        }
        let mut message = self.equilibrium?.failure()?;
        if self.stiffness_contrast > ROUND_OFF_CONTRAST {
            message += &format!(
                ". One material is {:.1e} times as stiff as another, which amplifies round-off error: make it less \
                 stiff, or make its region `rigid`",
                self.stiffness_contrast
            );
        }
        Some(message)
    }
}
