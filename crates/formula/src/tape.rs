//! A flat list of operations, in which all terms that depend only on the parameters are computed in advance.

use num_dual::Dual64;

use crate::{Graph, Id, Number, Op};

/// A sequence of operations that evaluates some results of a graph.
///
/// The registers hold first the terms that depend only on the parameters, and then one value for each step.
#[derive(Clone, Debug)]
pub struct Tape {
    /// The operations that depend only on the parameters.
    preamble: Vec<Op>,
    /// The values of the preamble for the parameters that the tape was created with.
    constants: Vec<f64>,
    steps: Vec<Op>,
    results: Vec<usize>,
}

impl Tape {
    pub fn new(graph: &Graph, results: &[Id], parameters: &[f64]) -> Self {
        let needed = graph.needed_by(results);
        let ops = graph.ops();
        let (varying, fixed): (Vec<Id>, Vec<Id>) =
            (0..ops.len()).filter(|&id| needed[id]).partition(|&id| graph.varies(id));
        let mut register_of = vec![0; ops.len()];
        for (register, &id) in fixed.iter().chain(&varying).enumerate() {
            register_of[id] = register;
        }
        let on_registers =
            |ids: &[Id]| ids.iter().map(|&id| ops[id].renumber(|operand| register_of[operand])).collect();
        let mut tape = Self {
            preamble: on_registers(&fixed),
            constants: Vec::new(),
            steps: on_registers(&varying),
            results: results.iter().map(|&id| register_of[id]).collect(),
        };
        let mut constants = vec![0.0; fixed.len()];
        tape.set_parameters(&mut constants, parameters);
        tape.constants = constants;
        tape
    }

    /// The indices of the variables that the results depend on.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().filter_map(|op| if let Op::Variable(index) = op { Some(*index) } else { None })
    }

    /// Allocates the registers for [`Tape::run`]. They can be reused for any number of runs.
    pub fn registers<N: Number>(&self) -> Vec<N> {
        let mut registers = Vec::with_capacity(self.constants.len() + self.steps.len());
        registers.extend(self.constants.iter().map(|value| N::constant(*value)));
        registers.resize(self.constants.len() + self.steps.len(), N::constant(0.0));
        registers
    }

    /// Replaces the tape's parameters for all later runs on these registers.
    #[inline(always)]
    pub fn set_parameters<N: Number>(&self, registers: &mut [N], parameters: &[N]) {
        for (register, op) in self.preamble.iter().enumerate() {
            registers[register] = op.apply(registers, parameters);
        }
    }

    #[inline(always)]
    pub fn run<N: Number>(&self, registers: &mut [N], variables: &[N]) {
        for (step, op) in self.steps.iter().enumerate() {
            registers[self.constants.len() + step] = op.apply(registers, variables);
        }
    }

    /// Result `index` of the last run.
    #[inline(always)]
    pub fn result<N: Number>(&self, registers: &[N], index: usize) -> N {
        registers[self.results[index]]
    }

    /// Runs the tape once, and returns its first result.
    pub fn evaluate<N: Number>(&self, variables: &[N]) -> N {
        let mut registers = self.registers();
        self.run(&mut registers, variables);
        self.result(&registers, 0)
    }

    /// The directional derivative of each result, when the `parameters` change at `rates` and the variables are fixed.
    pub fn rates(&self, parameters: &[f64], rates: &[f64], variables: &[f64]) -> Vec<f64> {
        let parameters: Vec<Dual64> =
            parameters.iter().zip(rates).map(|(value, rate)| Dual64::new(*value, *rate)).collect();
        let variables: Vec<Dual64> = variables.iter().map(|value| Dual64::from(*value)).collect();
        let mut registers: Vec<Dual64> = Vec::new();
        for (ops, inputs) in [(&self.preamble, &parameters), (&self.steps, &variables)] {
            for op in ops {
                let value = op.apply(&registers, inputs);
                // The square root of a constant zero must have the derivative 0, and not 0/0.
                let changes = matches!(op, Op::Parameter(_)) || op.operands().any(|id| registers[id].eps != 0.0);
                registers.push(if changes { value } else { value.frozen() });
            }
        }
        self.results.iter().map(|&register| registers[register].eps).collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::{LawDefinition, Tape};

    #[test]
    fn other_parameters_and_their_rates_reach_the_results() {
        let law = LawDefinition::parse("a", "parameters: {a: , b: }\nstress: (a^2 + sqrt(b))*eps").unwrap().plane;
        let tape = Tape::new(&law.graph, &law.value[..1], &[1.0, 1.0]);
        let mut registers = tape.registers();
        tape.set_parameters(&mut registers, &[3.0, 4.0]);
        tape.run(&mut registers, &[10.0]);
        assert_eq!(tape.result(&registers, 0), 110.0);
        assert_eq!(tape.rates(&[3.0, 0.0], &[0.5, 0.0], &[10.0]), [30.0]);
    }
}
