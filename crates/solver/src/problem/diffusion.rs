//! Steady diffusion of a scalar θ, such as a temperature or a pore pressure: −div(k ∇θ) = s.
//!
//! That is anti-plane shear of a linear solid with the shear modulus k, so the same equations solve it. In a solid
//! ∂θ/∂z takes the place of ε33, which unlike a shear is not halved. The law's trace makes up for that.

use tipfield_fem::{Filling, Formulation, Profile, Region, Setting};
use tipfield_laws::{Hypothesis, Law, LawError};

use super::{Condition, Place, Problem};

const FOURIER: &str =
    "{name: diffusion, parameters: {conductivity: {above: 0}}, stress: conductivity*(2*eps - tr(eps)*I)}";

/// Its profiles may use the fields before it.
#[derive(Clone, Debug)]
pub struct Diffusion {
    pub name: String,
    /// In each of the problem's regions.
    pub conductivities: Vec<Setting>,
    pub source: Profile,
    /// A value is set as a displacement, and a flux into the body as a traction.
    pub conditions: Vec<(Place, Condition)>,
}

impl Problem {
    /// The problem of its next field, if any is still to be solved.
    pub(crate) fn next_diffusion(&self) -> Result<Option<(&str, Self)>, LawError> {
        let Some(diffusion) = self.diffusions.get(self.fields.len()) else { return Ok(None) };
        let law = Law::parse("diffusion", FOURIER)?;
        let conductor = |(region, conductivity): (&Region, &Setting)| {
            let parameters = vec![conductivity.clone()];
            let filling = Filling::Varying { law: law.clone(), hypothesis: Hypothesis::AntiPlane, parameters };
            Region { filling, is_rigid: false, ..region.clone() }
        };
        let problem = Self {
            regions: self.regions.iter().zip(&diffusion.conductivities).map(conductor).collect(),
            formulation: Formulation::Displacement,
            conditions: diffusion.conditions.clone(),
            friction: None,
            diffusions: self.diffusions[..self.fields.len()].to_vec(),
            ..self.clone()
        };
        Ok(Some((&diffusion.name, problem.with_body_force([diffusion.source.clone()]))))
    }
}
