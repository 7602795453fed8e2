//! The stress intensity factors and the J-integral of a crack tip, as the public library exports them.

/// The stress intensity factors and the J integral.
///
/// K uses the moduli of the law where it is free of stress. For a nonlinear law the values depend on the path, and are
/// only apparent.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Intensity {
    /// K_I, which is negative where the faces pass through each other.
    pub k1: f64,
    /// K_II, in the right-handed frame whose first axis points ahead of the tip.
    pub k2: f64,
    #[doc(hidden)]
    pub k3: f64,
    /// The J integral.
    pub j: f64,
}
