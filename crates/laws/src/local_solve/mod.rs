//! The local constitutive solve: computes the stress and the consistent tangent from a kernel, for explicit and
//! implicit laws, and in plane stress.

mod newton;
mod power_law;
mod projection;
mod rounding;

use std::array::from_fn;
use std::sync::Arc;

use tipfield_formula::{ComponentForm, Form, LANES, Lanes, Tape, vectorised};

use crate::kernel::{AnyKernel, Components, Jacobian, nan_unless_finite, parameters_per_point};
use crate::{Constitutive, Need, Parameters, Points, UNIFORM_PARAMETERS, XX, XY, YY, ZZ};

/// A constitutive law with its parameters set.
pub(crate) struct ParameterisedLaw<const C: usize> {
    kernel: Box<dyn AnyKernel<C>>,
    /// The law's formula as a tape, which gives its rounding errors and its derivatives with respect to the parameters.
    formula: Tape,
    parameters: Vec<Lanes>,
    form: Form,
    is_plane_stress: bool,
    /// In plane stress, the derivative of ε33 with respect to each other strain component, at zero strain.
    thickness_strain_ratios: [f64; 4],
    /// Whether the law is an implicit relation whose compliance is zero or infinite at zero stress.
    is_power_law: bool,
}

/// The workspace that solves a law at one batch of material points after another.
struct LocalSolver<'a, const C: usize> {
    law: &'a ParameterisedLaw<C>,
    kernel: Box<dyn AnyKernel<C>>,
    /// The parameters of the current points.
    parameters: &'a [Lanes],
}

impl<const C: usize> ParameterisedLaw<C> {
    pub fn new(kernel: Box<dyn AnyKernel<C>>, law: &ComponentForm<C>, form: Form, parameters: &[f64]) -> Self {
        let parameterised = Self {
            kernel,
            formula: Tape::new(&law.graph, &law.value, parameters),
            parameters: parameters.iter().copied().map(Lanes::splat).collect(),
            form,
            is_plane_stress: false,
            thickness_strain_ratios: [0.0; 4],
            is_power_law: false,
        };
        let is_power_law = parameterised.solver().has_singular_initial_compliance();
        Self { is_power_law, ..parameterised }
    }

    pub fn in_plane_stress(self) -> Self {
        let mut unstrained = [Points::default()];
        self.evaluate(&mut unstrained, UNIFORM_PARAMETERS, Need::StressAndTangent);
        let normal = unstrained[0].tangent[ZZ].map(|entry| entry.0[0]);
        let thickness_strain_ratios =
            [-normal[XX] / normal[ZZ], -normal[YY] / normal[ZZ], 0.0, -normal[XY] / normal[ZZ]];
        Self { is_plane_stress: true, thickness_strain_ratios, ..self }
    }

    pub fn shared(self) -> Arc<dyn Constitutive<C>> {
        Arc::new(self)
    }

    fn solver(&self) -> LocalSolver<'_, C> {
        LocalSolver { law: self, kernel: self.kernel.duplicate(), parameters: &self.parameters }
    }

    /// Whether the formula gives the stress directly, without a local solve.
    fn is_direct(&self) -> bool {
        self.form == Form::Explicit && !self.is_plane_stress
    }
}

impl<'a, const C: usize> LocalSolver<'a, C> {
    /// Sets the parameters of the next points, if they have their own.
    fn set_parameters(&mut self, parameters: Option<&'a [Lanes]>) {
        if let Some(parameters) = parameters {
            self.parameters = parameters;
            self.kernel.set_parameters(parameters);
        }
    }
}

impl<const C: usize> Constitutive<C> for ParameterisedLaw<C> {
    fn evaluate(&self, points: &mut [Points<C>], parameters: Parameters, need: Need) {
        if self.is_direct() {
            return self.kernel.evaluate(points, parameters, need);
        }
        let mut solver = self.solver();
        let mut parameters = parameters_per_point(parameters, points.len());
        vectorised(
            #[inline(always)]
            || {
                for point in points {
                    solver.set_parameters(parameters.next());
                    solver.solve(point, need);
                    if need == Need::StressAndTangent {
                        point.reject_non_finite_tangent();
                    }
                }
            },
        );
    }

    fn project(&self, states: &mut [Points<C>], targets: &[Points<C>], parameters: Parameters) {
        let mut solver = self.solver();
        let mut parameters = parameters_per_point(parameters, states.len());
        for (state, target) in states.iter_mut().zip(targets) {
            solver.set_parameters(parameters.next());
            projection::project_onto_law(&mut solver, state, target);
        }
    }

    fn scalars(&self, points: &[Points<C>], parameters: Parameters, values: &mut [Lanes]) {
        self.kernel.scalars(points, parameters, values);
    }

    fn stress_rounding_error(&self, points: &Points<C>) -> Lanes {
        self.solver().stress_rounding_error(points)
    }

    fn stress_rate(&self, points: &Points<C>, parameters: &[Lanes], rates: &[Lanes]) -> Components<C> {
        let mut residual_change = [Lanes::ZERO; C];
        for lane in 0..LANES {
            let pick = |values: &[Lanes]| values.iter().map(|value| value.0[lane]).collect::<Vec<_>>();
            let variables = pick([points.strain, points.stress].as_flattened());
            let found = self.formula.rates(&pick(parameters), &pick(rates), &variables);
            for i in 0..C {
                residual_change[i].0[lane] = found[i];
            }
        }
        let mut solver = self.solver();
        solver.set_parameters(Some(parameters));
        solver.change_of_stress(points, residual_change)
    }
}

#[inline(always)]
fn identity<const C: usize>() -> Jacobian<C> {
    from_fn(|i| from_fn(|j| if i == j { Lanes::ONE } else { Lanes::ZERO }))
}
