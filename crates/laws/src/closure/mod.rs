//! From a kernel's formula to stress and tangent, for either form of law, and in plane stress too.

pub(crate) mod elimination;
mod implicit;
mod power_law;
mod projection;
mod rounding;

use std::array::from_fn;
use std::sync::Arc;

use tipfield_formula::{Form, LANES, Lanes, Spelled, Tape, vectorised};

use crate::kernel::{AnyKernel, Components, Jacobian, nan_unless_finite, of_each};
use crate::{Constitutive, Need, OWN, Parameters, Points, XX, XY, YY, ZZ};

/// A law with its parameters set.
pub(crate) struct Closed<const C: usize> {
    kernel: Box<dyn AnyKernel<C>>,
    /// The law's formula once more, to follow its rounding errors and its parameters through.
    formula: Tape,
    parameters: Vec<Lanes>,
    form: Form,
    is_plane_stress: bool,
    /// In plane stress, ε33 per unit of each other strain while strains are small.
    thinning: [f64; 4],
    /// Whether it is a relation whose compliance is zero or infinite at zero stress.
    is_power_law: bool,
}

/// The same at work on one point after another.
struct Closure<'a, const C: usize> {
    law: &'a Closed<C>,
    kernel: Box<dyn AnyKernel<C>>,
    /// Those of the point in hand.
    parameters: &'a [Lanes],
}

impl<const C: usize> Closed<C> {
    pub fn new(kernel: Box<dyn AnyKernel<C>>, law: &Spelled<C>, form: Form, parameters: &[f64]) -> Self {
        let closed = Self {
            kernel,
            formula: Tape::new(&law.graph, &law.value, parameters),
            parameters: parameters.iter().copied().map(Lanes::splat).collect(),
            form,
            is_plane_stress: false,
            thinning: [0.0; 4],
            is_power_law: false,
        };
        let is_power_law = closed.closure().has_no_compliance_at_rest();
        Self { is_power_law, ..closed }
    }

    pub fn in_plane_stress(self) -> Self {
        let mut rest = [Points::default()];
        self.respond(&mut rest, OWN, Need::StressAndTangent);
        let normal = rest[0].tangent[ZZ].map(|entry| entry.0[0]);
        let thinning = [-normal[XX] / normal[ZZ], -normal[YY] / normal[ZZ], 0.0, -normal[XY] / normal[ZZ]];
        Self { is_plane_stress: true, thinning, ..self }
    }

    pub fn shared(self) -> Arc<dyn Constitutive<C>> {
        Arc::new(self)
    }

    fn closure(&self) -> Closure<'_, C> {
        Closure { law: self, kernel: self.kernel.duplicate(), parameters: &self.parameters }
    }

    /// Whether the formula gives the stress with nothing to solve for.
    fn is_direct(&self) -> bool {
        self.form == Form::Explicit && !self.is_plane_stress
    }
}

impl<'a, const C: usize> Closure<'a, C> {
    /// Moves on to a point, which may have parameters of its own.
    fn go_to(&mut self, parameters: Option<&'a [Lanes]>) {
        if let Some(parameters) = parameters {
            self.parameters = parameters;
            self.kernel.set_parameters(parameters);
        }
    }
}

impl<const C: usize> Constitutive<C> for Closed<C> {
    fn respond(&self, points: &mut [Points<C>], parameters: Parameters, need: Need) {
        if self.is_direct() {
            return self.kernel.evaluate(points, parameters, need);
        }
        let mut closure = self.closure();
        let mut parameters = of_each(parameters, points.len());
        vectorised(
            #[inline(always)]
            || {
                for point in points {
                    closure.go_to(parameters.next());
                    closure.solve(point, need);
                    if need == Need::StressAndTangent {
                        point.refuse_infinite_tangent();
                    }
                }
            },
        );
    }

    fn project(&self, states: &mut [Points<C>], targets: &[Points<C>], parameters: Parameters) {
        let mut closure = self.closure();
        let mut parameters = of_each(parameters, states.len());
        for (state, target) in states.iter_mut().zip(targets) {
            closure.go_to(parameters.next());
            projection::move_along_law(&mut closure, state, target);
        }
    }

    fn scalars(&self, points: &[Points<C>], parameters: Parameters, values: &mut [Lanes]) {
        self.kernel.scalars(points, parameters, values);
    }

    fn stress_rounding(&self, points: &Points<C>) -> Lanes {
        self.closure().rounding_of_stress(points)
    }

    fn stress_rate(&self, points: &Points<C>, parameters: &[Lanes], rates: &[Lanes]) -> Components<C> {
        let mut of_formula = [Lanes::ZERO; C];
        for lane in 0..LANES {
            let pick = |values: &[Lanes]| values.iter().map(|value| value.0[lane]).collect::<Vec<_>>();
            let variables = pick([points.strain, points.stress].as_flattened());
            let found = self.formula.rates(&pick(parameters), &pick(rates), &variables);
            for i in 0..C {
                of_formula[i].0[lane] = found[i];
            }
        }
        let mut closure = self.closure();
        closure.go_to(Some(parameters));
        closure.change_of_stress(points, of_formula)
    }
}

#[inline(always)]
fn identity<const C: usize>() -> Jacobian<C> {
    from_fn(|i| from_fn(|j| if i == j { Lanes::ONE } else { Lanes::ZERO }))
}
