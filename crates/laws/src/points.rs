//! The interface between a law and the element loop.

use tipfield_formula::Lanes;

/// The state of one material point in each lane. Components are in the order 11, 22, 33, 21.
#[derive(Clone, Copy, Debug, Default)]
pub struct Points {
    /// The input. In plane stress the law fills in ε33.
    pub strain: [Lanes; 4],
    pub stress: [Lanes; 4],
    /// `tangent[i][j]` is ∂Tᵢ/∂εⱼ, where ε21 and ε12 vary together.
    pub tangent: [[Lanes; 4]; 4],
    /// Above zero where the law holds. In any other lane the results mean nothing.
    pub margin: Lanes,
}

/// What a caller will read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Stress,
    StressAndTangent,
}

/// A law with its parameters set.
pub trait Constitutive: Send + Sync {
    /// Completes each state from its strain.
    fn respond(&self, points: &mut [Points], need: Need);

    /// For each completed state in turn, the law's `positive` names and then its outputs.
    fn scalars(&self, points: &[Points], values: &mut [Lanes]);
}
