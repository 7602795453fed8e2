//! The proof that a displacement solves its problem.
//!
//! It is worked out afresh from that displacement, and takes nothing from the iteration that found it. Every scale in
//! it is a force or a displacement. None is a stiffness, which grows without bound near a pole of the law.

mod contact;
mod equilibrium;
mod forces;
mod ratio;
mod uniqueness;

pub use equilibrium::Equilibrium;
pub(crate) use equilibrium::{LIMIT, LIMIT_AT_NODE};
pub(crate) use forces::Forces;
pub(crate) use ratio::ratio;
use tipfield_algebra::LinearError;
use tipfield_laws::StiffnessDefect;
use tipfield_mesh::geometry::{Location, Vector};
pub(crate) use uniqueness::may_hourglass;

use crate::equations::Equations;

/// What was found of a displacement.
#[derive(Clone, Copy, Debug)]
pub struct Certificate {
    pub is_finite: bool,
    /// A Gauss point at which the law does not hold.
    pub outside_domain: Option<Location>,
    /// `None` if the forces cannot be worked out, for one of the two reasons above.
    pub equilibrium: Option<Equilibrium>,
    /// Whether every nearby displacement, but for the free rigid motions, changes the forces.
    pub is_unique: bool,
    /// A Gauss point past a peak of the law. Other solutions may then lie further off.
    pub past_peak: Option<Location>,
    pub instability: Option<StiffnessDefect>,
}

impl Certificate {
    /// `forces` are those of `u`, or else the place at which the law does not hold.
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
            instability: equations.body.stiffness_defect().filter(|flaw| flaw.is_instability()),
        };
        match forces {
            Ok(forces) if is_finite => {
                certificate.equilibrium = Some(forces.equilibrium);
                certificate.is_unique = uniqueness::is_unique(equations, u, forces)?;
                certificate.past_peak = forces.past_peak;
            }
            Ok(_) => {}
            Err(place) => certificate.outside_domain = Some(*place),
        }
        Ok(certificate)
    }

    /// Why the displacement cannot be given as the solution.
    pub fn failure(&self) -> Option<String> {
        if let Some(instability) = self.instability {
            return Some(instability.to_string());
        }
        if !self.is_finite {
            return Some("the displacement is not finite".to_owned());
        }
        if let Some(place) = self.outside_domain {
            return Some(format!("the strain at {place} is outside the law's domain"));
        }
        if !self.is_unique {
            return Some(
                "the solution is not unique: the tangent is singular, so some deformation meets no resistance. Look \
                 for a law with no stiffness in some direction, parts that meet at one node, or too few Gauss points"
                    .to_owned(),
            );
        }
        self.equilibrium?.flaw()
    }
}
