//! A flat list of operations, with everything that parameters alone decide worked out beforehand.

use crate::{Graph, Id, Number, Op};

/// Evaluates some results of a graph at fixed parameters.
///
/// The registers hold the constants first, then one value for each step.
#[derive(Clone, Debug)]
pub struct Tape {
    constants: Vec<f64>,
    steps: Vec<Op>,
    results: Vec<usize>,
}

impl Tape {
    pub fn new(graph: &Graph, results: &[Id], parameters: &[f64]) -> Self {
        let needed = graph.needed_by(results);
        let ops = || graph.ops().iter().enumerate().filter(|(id, _)| needed[*id]);

        let mut fixed = vec![0.0; graph.ops().len()];
        ops().filter(|(id, _)| !graph.varies(*id)).for_each(|(id, op)| fixed[id] = op.apply(&fixed, parameters));

        let varying = || ops().filter(|(id, _)| graph.varies(*id));
        let mut read: Vec<Id> = varying().flat_map(|(_, op)| op.operands()).chain(results.iter().copied()).collect();
        read.retain(|id| !graph.varies(*id));
        read.sort_unstable();
        read.dedup();

        let mut register = vec![0; graph.ops().len()];
        for (slot, id) in read.iter().copied().chain(varying().map(|(id, _)| id)).enumerate() {
            register[id] = slot;
        }
        Self {
            constants: read.iter().map(|id| fixed[*id]).collect(),
            steps: varying().map(|(_, op)| op.renumber(|id| register[id])).collect(),
            results: results.iter().map(|id| register[*id]).collect(),
        }
    }

    /// Working space for [`Tape::run`], good for any number of runs.
    pub fn registers<N: Number>(&self) -> Vec<N> {
        let mut registers = Vec::with_capacity(self.constants.len() + self.steps.len());
        registers.extend(self.constants.iter().map(|value| N::constant(*value)));
        registers.resize(self.constants.len() + self.steps.len(), N::constant(0.0));
        registers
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

    /// The first result, in a single run.
    pub fn evaluate<N: Number>(&self, variables: &[N]) -> N {
        let mut registers = self.registers();
        self.run(&mut registers, variables);
        self.result(&registers, 0)
    }
}
