//! Laws and materials.

use super::Tensor;
use crate::LawError;

/// How a plane problem treats the third direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hypothesis {
    /// ε33 is given, and is zero in a plane problem.
    #[default]
    PlaneStrain,
    /// T33 = 0, and ε33 follows from the law.
    PlaneStress,
}

/// The state of one material point.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Response {
    /// The strain, with ε33 filled in under plane stress.
    pub strain: Tensor,
    /// The stress.
    pub stress: Tensor,
    /// `tangent[i][j]` is ∂Tᵢ/∂εⱼ in the order 11, 22, 33, 21, where ε21 and ε12 vary together.
    pub tangent: [[f64; 4]; 4],
}

/// A constitutive law.
#[derive(Clone, Debug)]
pub struct Law(tipfield_laws::Law);

impl Law {
    /// The names of the laws that come with tipfield.
    pub fn shipped_names() -> impl Iterator<Item = &'static str> {
        tipfield_laws::Law::shipped_names()
    }

    /// A law that comes with tipfield. It runs its generated kernel.
    pub fn shipped(name: &str) -> Result<Self, LawError> {
        tipfield_laws::Law::shipped(name).map(Self)
    }

    /// Reads the text of a law file, which errors will call `file_name`. The law runs on dual numbers.
    pub fn parse(file_name: &str, text: &str) -> Result<Self, LawError> {
        tipfield_laws::Law::parse(file_name, text).map(Self)
    }

    /// The law's name.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// Sets the parameters. Those with a default may be left out.
    pub fn material(&self, parameters: &[(&str, f64)], hypothesis: Hypothesis) -> Result<Material, LawError> {
        let hypothesis = match hypothesis {
            Hypothesis::PlaneStrain => tipfield_laws::Hypothesis::PlaneStrain,
            Hypothesis::PlaneStress => tipfield_laws::Hypothesis::PlaneStress,
        };
        self.0.material(parameters, hypothesis).map(Material)
    }

    /// The same for a body with three dimensions.
    pub fn solid_material(&self, parameters: &[(&str, f64)]) -> Result<super::solid::Material, LawError> {
        self.0.material(parameters, tipfield_laws::Hypothesis::Solid).map(super::solid::Material)
    }
}

/// A law with its parameters set. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Material(pub(super) tipfield_laws::Material);

impl Material {
    /// The state at `strain`, or `None` where the law does not hold.
    pub fn at(&self, strain: Tensor) -> Option<Response> {
        let state = self.0.at(strain.to_full())?;
        let tangent = std::array::from_fn(|i| std::array::from_fn(|j| state.tangent[i][j]));
        Some(Response { strain: Tensor::from_full(state.strain), stress: Tensor::from_full(state.stress), tangent })
    }
}
