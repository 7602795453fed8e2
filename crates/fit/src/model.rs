//! The strain that a constitutive law gives under a known stress, and its sensitivities to the parameters.
//!
//! With the law written as g(ε, T; p) = 0, damped Newton steps find ε from the unstrained state. Then
//!
//! ```text
//! ∂ε/∂p = −(∂g/∂ε)⁻¹ ∂g/∂p
//! ```

use std::array::from_fn;

use tipfield_formula::{Id, LawDefinition, Op, Relation, Tape};
use tipfield_laws::{Tangent, Tensor, contract, inverse};

const MAX_STEPS: usize = 60;
const MAX_HALVINGS: i32 = 30;
/// The relative step at which Newton's method stops. With quadratic convergence, only round-off error then remains.
const SETTLED: f64 = 1e-9;
/// A residual within this multiple of its round-off error bound is treated as zero.
const RESIDUAL_ALLOWANCE: f64 = 4.0;
/// A strain above this multiple of the largest measured strain is diverging: the law cannot reach the stress.
const RUNAWAY: f64 = 1e6;

/// A constitutive law, with its derivatives with respect to the fitted parameters.
pub(crate) struct Model {
    relation: Relation,
    /// ∂g/∂p, six values for each free parameter.
    by_parameters: Vec<Id>,
    largest_strain: f64,
}

/// A [`Model`] with given parameter values. A predictor has its own workspace, so each thread uses a clone.
#[derive(Clone)]
pub(crate) struct Predictor {
    /// Evaluates g, followed by the domain margin.
    value: Runner,
    rounding: Runner,
    by_strain: Runner,
    by_parameters: Runner,
    free: usize,
    largest_strain: f64,
}

pub(crate) struct Prediction {
    pub strain: Tensor,
    /// The derivative of the strain with respect to each free parameter.
    pub rates: Vec<Tensor>,
}

/// A tape with the registers that it needs to run.
#[derive(Clone)]
struct Runner {
    tape: Tape,
    registers: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Trial {
    strain: Tensor,
    stress: Tensor,
    residual: Tensor,
    is_inside: bool,
}

impl Model {
    /// Differentiates a law. `free` are indices of its parameters, and `largest_strain` is the largest measured strain.
    pub fn new(law: &LawDefinition, free: &[usize], largest_strain: f64) -> Self {
        let mut relation = Relation::of(law);
        let mut by_parameters = Vec::new();
        for &parameter in free {
            by_parameters.extend(relation.graph.slopes(relation.residual, Op::Parameter(parameter)));
        }
        Self { relation, by_parameters, largest_strain }
    }

    /// Sets the parameter values. Returns `None` if the law is then not defined at zero strain, because no case could
    /// use such values.
    pub fn at(&self, parameters: &[f64]) -> Option<Predictor> {
        let Relation { graph, residual, margin, rounding, by_strain, .. } = &self.relation;
        let runner = |results: &[Id]| {
            let tape = Tape::new(graph, results, parameters);
            Runner { registers: tape.registers(), tape }
        };
        let mut predictor = Predictor {
            value: runner(&[residual.as_slice(), &[*margin]].concat()),
            rounding: runner(&[*rounding]),
            by_strain: runner(by_strain.as_flattened()),
            by_parameters: runner(&self.by_parameters),
            free: self.by_parameters.len() / 6,
            largest_strain: self.largest_strain,
        };
        predictor.trial(Tensor::default(), Tensor::default()).is_inside.then_some(predictor)
    }
}

impl Runner {
    fn run(&mut self, strain: Tensor, stress: Tensor) -> &Self {
        self.tape.run(&mut self.registers, [strain.components(), stress.components()].as_flattened());
        self
    }

    fn result(&self, index: usize) -> f64 {
        self.tape.result(&self.registers, index)
    }

    /// The k-th group of six results, which are the components of one tensor.
    fn six(&self, k: usize) -> [f64; 6] {
        from_fn(|i| self.result(6 * k + i))
    }
}

fn size(tensor: Tensor) -> f64 {
    tensor.components().iter().map(|component| component.abs()).sum()
}

/// The strain increment that cancels a change of g, if that increment is finite.
fn cancelling(compliance: &Tangent, change: Tensor) -> Option<Tensor> {
    // A zero change needs no compliance. This matters because a pure power law has none at zero strain.
    let strain = if size(change) == 0.0 { change } else { -1.0 * contract(compliance, change) };
    size(strain).is_finite().then_some(strain)
}

impl Predictor {
    /// Solves for the strain under `stress`. Returns `None` if there is no solution within the law's domain.
    pub fn predict(&mut self, stress: Tensor) -> Option<Prediction> {
        // A law with zero stiffness at zero strain, such as a pure power law, needs a nonzero initial guess.
        let strained = self.largest_strain / size(stress) * stress;
        let state = self.solve(Tensor::default(), stress).or_else(|| self.solve(strained, stress))?;
        let compliance = self.compliance(&state);
        let by_parameters = self.by_parameters.run(state.strain, stress);
        let rates = (0..self.free).map(|j| cancelling(&compliance, Tensor::from_components(by_parameters.six(j))));
        Some(Prediction { strain: state.strain, rates: rates.collect::<Option<_>>()? })
    }

    fn trial(&mut self, strain: Tensor, stress: Tensor) -> Trial {
        let values = self.value.run(strain, stress);
        Trial { strain, stress, residual: Tensor::from_components(values.six(0)), is_inside: values.result(6) > 0.0 }
    }

    fn solve(&mut self, start: Tensor, stress: Tensor) -> Option<Trial> {
        let mut now = self.trial(start, stress);
        for _ in 0..MAX_STEPS {
            let step = cancelling(&self.compliance(&now), now.residual)?;
            if size(step) <= SETTLED * size(now.strain) {
                return Some(self.trial(now.strain + step, stress)).filter(|solved| solved.is_inside);
            }
            let Some(next) = self.backtrack(&now, step) else { break };
            if size(next.strain) > RUNAWAY * self.largest_strain {
                return None;
            }
            now = next;
        }
        let rounding = self.rounding.run(now.strain, stress).result(0);
        (now.is_inside && size(now.residual) <= RESIDUAL_ALLOWANCE * rounding).then_some(now)
    }

    /// Halves the step until the residual falls without leaving the law's domain.
    fn backtrack(&mut self, now: &Trial, step: Tensor) -> Option<Trial> {
        for halvings in 0..MAX_HALVINGS {
            let trial = self.trial(now.strain + 0.5f64.powi(halvings) * step, now.stress);
            if size(trial.residual) < size(now.residual) && (trial.is_inside || !now.is_inside) {
                return Some(trial);
            }
        }
        None
    }

    /// The inverse Jacobian (∂g/∂ε)⁻¹ at a trial state.
    fn compliance(&mut self, at: &Trial) -> Tangent {
        let by_strain = self.by_strain.run(at.strain, at.stress);
        inverse(from_fn(|i| by_strain.six(i)))
    }
}

#[cfg(test)]
mod tests {
    use tipfield_laws::{Hypothesis, Law};

    use super::*;

    fn predict(law: &Law, parameters: &[f64], stress: Tensor) -> Option<Prediction> {
        let free = Vec::from_iter(0..parameters.len());
        Model::new(law.definition(), &free, 1e-3).at(parameters)?.predict(stress)
    }

    #[test]
    fn the_density_dependent_law_meets_its_inverse_in_closed_form() {
        let law = Law::shipped("density-dependent").unwrap();
        // Hooke's strain is 0.01 with the trace 0.004, and is divided by 1 − β 0.004.
        let found = predict(&law, &[1000.0, 0.3, 50.0], Tensor::new(10.0, 0.0, 0.0, 0.0)).unwrap();
        assert!((found.strain.xx - 0.0125).abs() < 1e-16);
        assert!((found.rates[2].xx - 0.01 * 0.004 / 0.64).abs() < 1e-18);
        assert!(predict(&law, &[1000.0, 0.3, 251.0], Tensor::new(10.0, 0.0, 0.0, 0.0)).is_none());
    }

    #[test]
    fn each_shipped_law_gives_the_stress_back_and_its_rates_are_derivatives() {
        let stress = Tensor::from_components([9e4, -4e4, 2e4, 3e4, -1e4, 5e4]);
        for law in Law::shipped_names().map(|name| Law::shipped(name).unwrap()) {
            let values = Vec::from_iter(law.definition().parameters.iter().map(|p| p.example.or(p.default).unwrap()));
            let found = predict(&law, &values, stress).unwrap();
            let back = law.material_from(&values, Hypothesis::Solid).unwrap().at(found.strain).unwrap().stress;
            assert!((back - stress).norm() < 1e-11 * stress.norm(), "{}", law.name());
            for (index, rate) in found.rates.iter().enumerate() {
                let step = if values[index] == 0.0 { 1e-5 } else { 1e-5 * values[index] };
                let [above, below] = [step, -step].map(|step| {
                    let mut moved = values.clone();
                    moved[index] += step;
                    predict(&law, &moved, stress).unwrap().strain
                });
                let miss = (above - below - 2.0 * step * *rate).norm();
                assert!(miss < 1e-12 * found.strain.norm(), "{}, parameter {index}: {miss}", law.name());
            }
        }
    }

    #[test]
    fn pure_powers_and_formulas_that_cancel_are_solved() {
        let strain = |text: &str, stress: f64| {
            let law = Law::parse("law.yaml", text).unwrap();
            predict(&law, &[], Tensor::new(stress, 0.0, 0.0, 0.0)).unwrap().strain.xx
        };
        assert!((strain("stress: norm(eps)^2*eps", 8e-9) / 2e-3 - 1.0).abs() < 1e-12);
        assert!((strain("stress: norm(eps)^-0.5*eps", 0.02) / 4e-4 - 1.0).abs() < 1e-12);
        assert_eq!(strain("stress: norm(eps)^2*eps", 0.0), 0.0);
        assert!((strain("stress: eps + (1 - 1/(1 + tr(eps)))*I", 4e-12) - 3e-12).abs() < 1e-14);
    }
}
