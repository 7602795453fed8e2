//! The choice of unknowns for Newton's method.

/// The unknowns of Newton's method. The choice affects how the iteration converges, but not the equations that the
/// solution satisfies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unknowns {
    /// The displacement alone at first. The stress becomes an unknown too if the iteration converges slowly or fails
    /// without it.
    #[default]
    Auto,
    /// The displacement alone. A backtracking line search keeps every Gauss point inside the domain of the constitutive
    /// law.
    Displacement,
    /// The displacement and the stress at each Gauss point, from the first step. This suits a constitutive law that is
    /// near a limiting strain or a pole. The last steps are still on the displacement alone.
    Stress,
}
