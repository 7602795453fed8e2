//! What both the generated code and the interpreter provide: a law's formula and its partial derivatives.

use tipfield_formula::Lanes;

pub(crate) type Components = [Lanes; 4];

/// `[i][j]` is the derivative of component i by component j.
pub(crate) type Jacobian = [[Lanes; 4]; 4];

/// The tensor function f(ε, T): the stress of an explicit law, or the relation of an implicit one.
pub(crate) trait Kernel: Send + Sync + 'static {
    /// Working space, reused from point to point.
    type Scratch;

    fn scratch(&self) -> Self::Scratch;

    /// f, and the least of the law's `positive` names.
    fn value(&self, scratch: &mut Self::Scratch, strain: &Components, stress: &Components) -> (Components, Lanes);

    /// ∂f/∂ε.
    fn by_strain(&self, scratch: &mut Self::Scratch, strain: &Components, stress: &Components) -> Jacobian;

    /// ∂f/∂T.
    fn by_stress(&self, scratch: &mut Self::Scratch, strain: &Components, stress: &Components) -> Jacobian;

    /// The `positive` names, then the outputs.
    fn scalars(&self, scratch: &mut Self::Scratch, strain: &Components, stress: &Components, values: &mut [Lanes]);
}
