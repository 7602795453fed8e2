//! The interface between a constitutive law and the element loop.

use tipfield_formula::{LANES, Lanes};

/// All the law's parameters for each point in turn, for a material whose parameters vary in space.
pub type Parameters<'a> = &'a [Lanes];

/// The empty list of parameters, which means that every point uses the material's own.
pub const UNIFORM_PARAMETERS: Parameters = &[];

/// The state of one material point in each lane. The `C` components are 11, 22, 33 and 21, and 31 and 32 if `C` is 6.
#[derive(Clone, Copy, Debug)]
pub struct Points<const C: usize = 4> {
    /// The strain, which is the input. In plane stress the law computes ε33.
    pub strain: [Lanes; C],
    pub stress: [Lanes; C],
    /// The consistent tangent: `tangent[i][j]` is ∂Tᵢ/∂εⱼ, where ε21 and ε12 vary together.
    pub tangent: [[Lanes; C]; C],
    /// The domain margin, which is above zero inside the law's domain. In any other lane the results are invalid.
    pub margin: Lanes,
}

impl<const C: usize> Default for Points<C> {
    fn default() -> Self {
        let zero = [Lanes::ZERO; C];
        Self { strain: zero, stress: zero, tangent: [zero; C], margin: Lanes::ZERO }
    }
}

impl<const C: usize> Points<C> {
    /// A copy of the states in which lane `i` comes from lane `source[i]`.
    pub fn rearranged(&self, source: [usize; LANES]) -> Self {
        let pick = |value: Lanes| Lanes(source.map(|lane| value.0[lane]));
        let tangent = self.tangent.map(|row| row.map(pick));
        Self { strain: self.strain.map(pick), stress: self.stress.map(pick), tangent, margin: pick(self.margin) }
    }

    /// Copies `other` in the lanes where `mask` is above zero.
    pub fn assign_where(&mut self, mask: Lanes, other: &Self) {
        for i in 0..C {
            self.strain[i] = mask.select(other.strain[i], self.strain[i]);
            self.stress[i] = mask.select(other.stress[i], self.stress[i]);
            for j in 0..C {
                self.tangent[i][j] = mask.select(other.tangent[i][j], self.tangent[i][j]);
            }
        }
        self.margin = mask.select(other.margin, self.margin);
    }
}

/// The results that a caller needs from a law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Stress,
    StressAndTangent,
}

/// A constitutive law with its parameters set, evaluated on batches of material points.
pub trait Constitutive<const C: usize = 4>: Send + Sync {
    /// Computes the stress of each point from its strain, and the tangent if it is needed.
    fn evaluate(&self, points: &mut [Points<C>], parameters: Parameters, need: Need);

    /// Projects each evaluated state onto the law, along a line of negative slope through its target's strain and
    /// stress. The target's tangent is minus the slope of that line.
    ///
    /// The default implementation uses a vertical line: the state takes the target's strain if that is in the law's
    /// domain.
    fn project(&self, states: &mut [Points<C>], targets: &[Points<C>], parameters: Parameters) {
        let mut moved = targets.to_vec();
        self.evaluate(&mut moved, parameters, Need::StressAndTangent);
        for (state, moved) in states.iter_mut().zip(&moved) {
            state.assign_where(moved.margin, moved);
        }
    }

    /// Writes the law's `positive` expressions and then its outputs into `values`, for each evaluated state in turn.
    fn scalars(&self, points: &[Points<C>], parameters: Parameters, values: &mut [Lanes]);

    /// A bound on the rounding error in the stress of evaluated states, summed over the components. It is zero if no
    /// bound is known.
    fn stress_rounding_error(&self, _points: &Points<C>) -> Lanes {
        Lanes::ZERO
    }

    /// The rate of change of the stress of evaluated states, when the `parameters` change at `rates` and the strain is
    /// fixed. It is NaN if it is not known.
    fn stress_rate(&self, _points: &Points<C>, _parameters: &[Lanes], _rates: &[Lanes]) -> [Lanes; C] {
        [Lanes::splat(f64::NAN); C]
    }
}
