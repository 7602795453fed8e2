//! The growth of cracks by a phase field: a damage φ from 0 to 1, with a toughness Gc and a length ℓ.
//!
//! The crack measure is ∫ (w(φ) + ℓ² |∇φ|²) / (c ℓ) dx, and the degradation is g = (1 − k)(1 − φ)² + k. With the driving
//! force Y, the damage satisfies
//!
//! ```text
//! −div(Gc ∇φ) + Gc w′(φ)/2ℓ² = (c/ℓ)(1 − k)(1 − φ) Y
//! ```
//!
//! wherever it is not at a bound. So it is a field whose conductivity is the toughness.

/// The index of the damage among the fields of a problem that has it.
pub const DAMAGE: usize = 0;
/// A point with more damage than this belongs to the band of a crack. Under AT2, softening begins there.
pub(crate) const BAND_DAMAGE: f64 = 0.25;

/// The dissipation w(φ), in the forms that are named after Ambrosio and Tortorelli.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DamageModel {
    /// w = φ. The material is undamaged up to its strength.
    At1,
    /// w = φ². Any load does some damage.
    At2,
}

/// The way in which a crack is kept from healing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Irreversibility {
    /// The driving force at each Gauss point is the largest so far.
    History,
    /// The damage stays between its last value and 1.
    Bounds,
}

#[derive(Clone, Copy, Debug)]
pub struct Growth {
    pub model: DamageModel,
    pub irreversibility: Irreversibility,
    pub length: f64,
    /// The residual stiffness k of a broken material.
    pub residual: f64,
    /// The size to which the cells along a crack are refined, if the mesh follows the crack.
    pub cell_size: Option<f64>,
    pub is_accelerated: bool,
    /// Whether anything but the degradation depends on the damage, as a permeability or a load may.
    pub has_other_effects: bool,
    /// Whether the materials change only by damage, so that the energies can balance.
    pub is_closed_system: bool,
}

impl DamageModel {
    /// The constant c, with which a fully developed crack has its area as its measure.
    pub fn normalisation(self) -> f64 {
        match self {
            Self::At1 => 8.0 / 3.0,
            Self::At2 => 2.0,
        }
    }

    /// The exponent of φ in w(φ).
    fn exponent(self) -> i32 {
        match self {
            Self::At1 => 1,
            Self::At2 => 2,
        }
    }
}

impl Growth {
    pub fn degradation(&self, damage: f64) -> f64 {
        (1.0 - self.residual) * (1.0 - damage).powi(2) + self.residual
    }

    /// The integrand of the crack measure.
    pub(crate) fn crack_density(&self, damage: f64, gradient_squared: f64) -> f64 {
        let dissipation = damage.powi(self.model.exponent());
        (dissipation + self.length.powi(2) * gradient_squared) / (self.model.normalisation() * self.length)
    }

    /// The factor of (1 − φ) Y in the damage equation.
    pub(crate) fn driving_factor(&self) -> f64 {
        self.model.normalisation() * (1.0 - self.residual) / self.length
    }

    /// The terms of the damage equation that have no derivative, all on its left side.
    pub fn local_terms(&self, toughness: f64, damage: f64, driving_force: f64) -> f64 {
        let exponent = self.model.exponent();
        let resistance = toughness * f64::from(exponent) * damage.powi(exponent - 1) / (2.0 * self.length.powi(2));
        resistance - self.driving_factor() * (1.0 - damage) * driving_force
    }
}
