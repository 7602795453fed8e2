//! Constitutive laws, and materials, which are laws with values for their parameters.

use super::Tensor;
use crate::LawError;

/// The assumption that a two-dimensional problem makes about the out-of-plane direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hypothesis {
    /// Plane strain: the strain ε33 is prescribed, and is zero in a [`Problem`](crate::Problem).
    #[default]
    PlaneStrain,
    /// Plane stress: the stress T33 is zero, and the strain ε33 follows from the constitutive law.
    PlaneStress,
}

/// The strain, the stress and the tangent stiffness at one material point, as [`Material::at`] returns them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Response {
    /// The small-strain tensor ε. In plane stress it includes the computed component ε33.
    pub strain: Tensor,
    /// The stress tensor T.
    pub stress: Tensor,
    /// The tangent stiffness (consistent tangent). `tangent[i][j]` is ∂Tᵢ/∂εⱼ, with the components in the order 11, 22,
    /// 33, 21. The shear strains ε21 and ε12 vary together.
    pub tangent: [[f64; 4]; 4],
}

/// A constitutive law, which relates the stress to the strain.
///
/// Get a law with [`Law::shipped`] or [`Law::parse`], and then set its parameters with [`Law::material`].
#[derive(Clone, Debug)]
pub struct Law(tipfield_laws::Law);

impl Law {
    /// The names of the laws that come with tipfield.
    pub fn shipped_names() -> impl Iterator<Item = &'static str> {
        tipfield_laws::Law::shipped_names()
    }

    /// Returns the law called `name` that comes with tipfield. It is evaluated by generated, compiled code.
    ///
    /// Returns an error if `name` is not one of [`Law::shipped_names`].
    pub fn shipped(name: &str) -> Result<Self, LawError> {
        tipfield_laws::Law::shipped(name).map(Self)
    }

    /// Parses the text of a law file. Error messages refer to the file as `file_name`.
    ///
    /// The law's tangent stiffness is computed by automatic differentiation, with dual numbers.
    pub fn parse(file_name: &str, text: &str) -> Result<Self, LawError> {
        tipfield_laws::Law::parse(file_name, text).map(Self)
    }

    /// The law's name.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// Creates a material for a two-dimensional body, from pairs of a parameter's name and its value. A parameter that
    /// has a default value may be omitted.
    pub fn material(&self, parameters: &[(&str, f64)], hypothesis: Hypothesis) -> Result<Material, LawError> {
        let hypothesis = match hypothesis {
            Hypothesis::PlaneStrain => tipfield_laws::Hypothesis::PlaneStrain,
            Hypothesis::PlaneStress => tipfield_laws::Hypothesis::PlaneStress,
        };
        self.0.material(parameters, hypothesis).map(Material)
    }

    /// Creates a material for a three-dimensional body, from pairs of a parameter's name and its value. A parameter
    /// that has a default value may be omitted.
    pub fn solid_material(&self, parameters: &[(&str, f64)]) -> Result<super::solid::Material, LawError> {
        self.0.material(parameters, tipfield_laws::Hypothesis::Solid).map(super::solid::Material)
    }
}

/// A constitutive law with values for its parameters, for a two-dimensional body. [`Law::material`] creates it. Cloning
/// is cheap.
#[derive(Clone, Debug)]
pub struct Material(pub(super) tipfield_laws::Material);

impl Material {
    /// Evaluates the stress and the tangent stiffness at `strain`. Returns `None` if the strain is outside the domain
    /// in which the law is valid.
    pub fn at(&self, strain: Tensor) -> Option<Response> {
        let state = self.0.at(strain.to_full())?;
        let tangent = std::array::from_fn(|i| std::array::from_fn(|j| state.tangent[i][j]));
        Some(Response { strain: Tensor::from_full(state.strain), stress: Tensor::from_full(state.stress), tangent })
    }
}
