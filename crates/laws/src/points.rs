//! The interface between a law and the element loop.

use tipfield_formula::{LANES, Lanes};

/// All the law's parameters for each point in turn, where they vary from place to place.
pub type Parameters<'a> = &'a [Lanes];

/// The parameters that the material was made with, at every point.
pub const OWN: Parameters = &[];

/// The state of one material point in each lane. Its `C` components are 11, 22, 33 and 21, and then any 31 and 32.
#[derive(Clone, Copy, Debug)]
pub struct Points<const C: usize = 4> {
    /// The input. In plane stress the law fills in ε33.
    pub strain: [Lanes; C],
    pub stress: [Lanes; C],
    /// `tangent[i][j]` is ∂Tᵢ/∂εⱼ, where ε21 and ε12 vary together.
    pub tangent: [[Lanes; C]; C],
    /// Above zero where the law holds. In any other lane the results mean nothing.
    pub margin: Lanes,
}

impl<const C: usize> Default for Points<C> {
    fn default() -> Self {
        let zero = [Lanes::ZERO; C];
        Self { strain: zero, stress: zero, tangent: [zero; C], margin: Lanes::ZERO }
    }
}

impl<const C: usize> Points<C> {
    /// The states with each lane taken from the one that `source` names.
    pub fn rearranged(&self, source: [usize; LANES]) -> Self {
        let pick = |value: Lanes| Lanes(source.map(|lane| value.0[lane]));
        let tangent = self.tangent.map(|row| row.map(pick));
        Self { strain: self.strain.map(pick), stress: self.stress.map(pick), tangent, margin: pick(self.margin) }
    }

    /// Becomes `other` in the lanes where `taken` is above zero.
    pub fn take(&mut self, taken: Lanes, other: &Self) {
        for i in 0..C {
            self.strain[i] = taken.select(other.strain[i], self.strain[i]);
            self.stress[i] = taken.select(other.stress[i], self.stress[i]);
            for j in 0..C {
                self.tangent[i][j] = taken.select(other.tangent[i][j], self.tangent[i][j]);
            }
        }
        self.margin = taken.select(other.margin, self.margin);
    }
}

/// What a caller will read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Stress,
    StressAndTangent,
}

/// A law with its parameters set.
pub trait Constitutive<const C: usize = 4>: Send + Sync {
    /// Completes each state from its strain.
    fn respond(&self, points: &mut [Points<C>], parameters: Parameters, need: Need);

    /// Moves each completed state along the law, to where it meets a falling line through its target's strain and
    /// stress. The target's tangent is that line's slope, negated.
    ///
    /// This default takes the line to be upright: the state takes that strain if the law holds there.
    fn project(&self, states: &mut [Points<C>], targets: &[Points<C>], parameters: Parameters) {
        let mut moved = targets.to_vec();
        self.respond(&mut moved, parameters, Need::StressAndTangent);
        for (state, moved) in states.iter_mut().zip(&moved) {
            state.take(moved.margin, moved);
        }
    }

    /// For each completed state in turn, the law's `positive` names and then its outputs.
    fn scalars(&self, points: &[Points<C>], parameters: Parameters, values: &mut [Lanes]);

    /// How far rounding in the law's formula may have moved the stress of completed states, summed over its
    /// components. It is zero where that is not known.
    fn stress_rounding(&self, _points: &Points<C>) -> Lanes {
        Lanes::ZERO
    }

    /// The rate at which the stress of completed states changes, while the `parameters` change at `rates` and the strain
    /// stays. It is NaN where that is not known.
    fn stress_rate(&self, _points: &Points<C>, _parameters: &[Lanes], _rates: &[Lanes]) -> [Lanes; C] {
        [Lanes::splat(f64::NAN); C]
    }
}
