//! A kernel that runs a law's formulas directly, and differentiates them with dual numbers.

use tipfield_formula::{Dual, Input, Lanes, LawDefinition, Tape};

use crate::kernel::{Components, Jacobian, Kernel};

pub(crate) struct Interpreter {
    /// f, then the `positive` names.
    guarded: Tape,
    positive: usize,
    /// f alone.
    value: Tape,
    scalars: Tape,
}

pub(crate) struct Registers {
    guarded: Vec<Lanes>,
    dual: Vec<Dual>,
    scalars: Vec<Lanes>,
}

impl Interpreter {
    pub fn new(law: &LawDefinition, parameters: &[f64]) -> Self {
        let tape = |results: Vec<_>| Tape::new(&law.graph, &results, parameters);
        Self {
            guarded: tape(law.value.into_iter().chain(law.positive.iter().map(|(_, id)| *id)).collect()),
            positive: law.positive.len(),
            value: tape(law.value.to_vec()),
            scalars: tape(law.scalars().map(|(_, id)| *id).collect()),
        }
    }

    #[inline(always)]
    fn jacobian(&self, registers: &mut Vec<Dual>, variables: [Lanes; 8], by: Input) -> Jacobian {
        if registers.is_empty() {
            *registers = self.value.registers();
        }
        let mut duals = variables.map(Dual::fixed);
        for (component, variable) in by.variables().into_iter().enumerate() {
            duals[variable] = Dual::variable(variables[variable], component);
        }
        self.value.run(registers, &duals);
        [0, 1, 2, 3].map(|i| self.value.result(registers, i).slope)
    }
}

#[inline(always)]
fn variables(&[e0, e1, e2, e3]: &Components, &[t0, t1, t2, t3]: &Components) -> [Lanes; 8] {
    [e0, e1, e2, e3, t0, t1, t2, t3]
}

impl Kernel for Interpreter {
    type Scratch = Registers;

    fn scratch(&self) -> Registers {
        Registers { guarded: self.guarded.registers(), dual: Vec::new(), scalars: self.scalars.registers() }
    }

    #[inline(always)]
    fn value(&self, scratch: &mut Registers, strain: &Components, stress: &Components) -> (Components, Lanes) {
        self.guarded.run(&mut scratch.guarded, &variables(strain, stress));
        let result = |index| self.guarded.result(&scratch.guarded, index);
        ([0, 1, 2, 3].map(result), (4..4 + self.positive).map(result).fold(Lanes::ONE, Lanes::least))
    }

    #[inline(always)]
    fn by_strain(&self, scratch: &mut Registers, strain: &Components, stress: &Components) -> Jacobian {
        self.jacobian(&mut scratch.dual, variables(strain, stress), Input::Strain)
    }

    #[inline(always)]
    fn by_stress(&self, scratch: &mut Registers, strain: &Components, stress: &Components) -> Jacobian {
        self.jacobian(&mut scratch.dual, variables(strain, stress), Input::Stress)
    }

    #[inline(always)]
    fn scalars(&self, scratch: &mut Registers, strain: &Components, stress: &Components, values: &mut [Lanes]) {
        self.scalars.run(&mut scratch.scalars, &variables(strain, stress));
        for (index, value) in values.iter_mut().enumerate() {
            *value = self.scalars.result(&scratch.scalars, index);
        }
    }
}
