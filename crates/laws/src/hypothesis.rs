//! The modelling hypothesis, which relates the dimensions of a body to its three-dimensional constitutive law.

use crate::{XX, XY, XZ, YY, YZ, ZZ};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hypothesis {
    /// ε33 is given, and is zero in a plane problem.
    #[default]
    PlaneStrain,
    /// T33 = 0, and ε33 follows from the law.
    PlaneStress,
    /// x is the radius and y the axis, so ε33 is the hoop strain uₓ/x.
    Axisymmetric,
    /// The displacement is along z, so only ε31 and ε32 are nonzero.
    AntiPlane,
    /// All six components are given.
    Solid,
}

impl Hypothesis {
    /// The number of tensor components on which the law is evaluated.
    pub fn components(self) -> usize {
        if matches!(self, Self::AntiPlane | Self::Solid) { 6 } else { 4 }
    }

    /// Whether a rigid part of such a body can rotate, and so carry a moment.
    pub fn allows_rotation(self) -> bool {
        !matches!(self, Self::AntiPlane | Self::Axisymmetric)
    }

    /// The strain components that are computed from the displacement gradient.
    pub fn gradient_components(self) -> &'static [usize] {
        match self {
            Self::PlaneStrain | Self::PlaneStress | Self::Axisymmetric => &[XX, YY, XY],
            Self::AntiPlane => &[XZ, YZ],
            Self::Solid => &[XX, YY, ZZ, XY, XZ, YZ],
        }
    }

    /// The stress components that the equations assume to be zero, but do not enforce to be zero.
    pub fn neglected_stresses(self) -> &'static [usize] {
        match self {
            Self::PlaneStrain | Self::PlaneStress | Self::Axisymmetric => &[XZ, YZ],
            Self::AntiPlane => &[XX, YY, ZZ, XY],
            Self::Solid => &[],
        }
    }
}
