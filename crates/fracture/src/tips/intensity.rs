//! The stress intensity factors and the J-integral of a crack tip, as the public library exports them.

/// The stress intensity factors K_I and K_II, and the J-integral, at a crack tip.
///
/// The values refer to a right-handed local frame. Its axis x₁ points ahead of the tip, and its axis x₂ is normal to
/// the crack. Under Hooke's law, the stresses at a small distance r ahead of the tip are
///
/// ```text
/// T22 = K_I / √(2πr),          T21 = K_II / √(2πr)
/// ```
///
/// and J = (K_I² + K_II²) / E′. Here E′ is E / (1 − ν²) in plane strain and E in plane stress, for Young's modulus E
/// and Poisson's ratio ν. For a half model, the values are those of the whole crack.
///
/// K is computed by the interaction integral, with the elastic moduli that the constitutive law has in its stress-free
/// state. For a nonlinear law the values depend on the integration domain, so they are only apparent values.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Intensity {
    /// The stress intensity factor K_I of mode I (opening), in units of stress × √length. It is negative if the crack
    /// faces overlap at the tip.
    pub k1: f64,
    /// The stress intensity factor K_II of mode II (in-plane sliding), in units of stress × √length. It has the sign of
    /// the shear stress ahead of the tip, in the right-handed frame whose first axis points ahead of the tip.
    pub k2: f64,
    /// The stress intensity factor K_III of mode III (tearing). It is zero except in anti-plane shear.
    #[doc(hidden)]
    pub k3: f64,
    /// The J-integral, in units of energy per area. For a hyperelastic law it is the energy release rate.
    pub j: f64,
}
