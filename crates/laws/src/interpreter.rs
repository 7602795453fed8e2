//! A kernel that runs a law's formulas directly, and differentiates them with dual numbers.

use std::array::from_fn;
use std::sync::Arc;

use tipfield_formula::{ComponentForm, Dual, Input, Lanes, Tape};

use crate::kernel::{Components, Jacobian, Kernel};

#[derive(Clone)]
pub(crate) struct Interpreter<const C: usize> {
    /// The tape that evaluates f, followed by the `positive` expressions.
    formula: Evaluator,
    positive_count: usize,
    scalars: Evaluator,
    /// The registers of `formula` on dual numbers. They are filled at their first use.
    duals: Vec<Dual<C>>,
}

/// A tape and its registers.
#[derive(Clone)]
struct Evaluator {
    tape: Arc<Tape>,
    registers: Vec<Lanes>,
}

impl Evaluator {
    #[inline(always)]
    fn run<const C: usize>(&mut self, strain: &Components<C>, stress: &Components<C>) {
        self.tape.run(&mut self.registers, [*strain, *stress].as_flattened());
    }

    #[inline(always)]
    fn result(&self, index: usize) -> Lanes {
        self.tape.result(&self.registers, index)
    }
}

impl<const C: usize> Interpreter<C> {
    pub fn new(law: &ComponentForm<C>, parameters: &[f64]) -> Self {
        let evaluator = |results: Vec<_>| {
            let tape = Tape::new(&law.graph, &results, parameters);
            Evaluator { registers: tape.registers(), tape: Arc::new(tape) }
        };
        Self {
            formula: evaluator([law.value.as_slice(), &law.positive].concat()),
            positive_count: law.positive.len(),
            scalars: evaluator(law.scalars()),
            duals: Vec::new(),
        }
    }

    #[inline(always)]
    fn jacobian(&mut self, strain: &Components<C>, stress: &Components<C>, by: Input) -> Jacobian<C> {
        if self.duals.is_empty() {
            self.duals.extend(self.formula.registers.iter().map(|value| Dual::fixed(*value)));
        }
        let mut variables = [strain.map(Dual::fixed), stress.map(Dual::fixed)];
        let variables = variables.as_flattened_mut();
        for (component, variable) in by.variables::<C>().into_iter().enumerate() {
            variables[variable].derivatives[component] = Lanes::ONE;
        }
        self.formula.tape.run(&mut self.duals, variables);
        from_fn(|i| self.formula.tape.result(&self.duals, i).derivatives)
    }
}

impl<const C: usize> Kernel<C> for Interpreter<C> {
    #[inline(never)]
    fn set_parameters(&mut self, parameters: &[Lanes]) {
        for Evaluator { tape, registers } in [&mut self.formula, &mut self.scalars] {
            tape.set_parameters(registers, parameters);
        }
        self.duals.clear();
    }

    #[inline(always)]
    fn value(&mut self, strain: &Components<C>, stress: &Components<C>) -> (Components<C>, Lanes) {
        self.formula.run(strain, stress);
        let result = |index| self.formula.result(index);
        (from_fn(result), (C..C + self.positive_count).map(result).fold(Lanes::ONE, Lanes::least))
    }

    #[inline(always)]
    fn by_strain(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C> {
        self.jacobian(strain, stress, Input::Strain)
    }

    #[inline(always)]
    fn by_stress(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C> {
        self.jacobian(strain, stress, Input::Stress)
    }

    #[inline(always)]
    fn scalars(&mut self, strain: &Components<C>, stress: &Components<C>, values: &mut [Lanes]) {
        self.scalars.run(strain, stress);
        for (index, value) in values.iter_mut().enumerate() {
            *value = self.scalars.result(index);
        }
    }
}
