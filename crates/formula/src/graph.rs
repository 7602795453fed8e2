//! The expression graph: scalar operations, each of which is stored once.

use std::collections::HashMap;

use crate::{Function, Number};

/// The index of an operation in its graph. Operands come before the operations that use them.
pub type Id = usize;

/// A scalar operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A constant, stored as the bits of an `f64`.
    Constant(u64),
    /// A parameter, whose value is set before the variables are.
    Parameter(usize),
    /// A variable, whose value changes from point to point.
    Variable(usize),
    Neg(Id),
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
    Div(Id, Id),
    Pow(Id, Id),
    Atan2(Id, Id),
    Call(Function, Id),
    /// The value of the operand, with zero derivative. Principal axes are held fixed in this way.
    Frozen(Id),
    /// A branch, as in [`Number::if_greater`]. `min`, `max`, `abs`, `sign` and `step` are built on it.
    IfGreater {
        left: Id,
        right: Id,
        then: Id,
        otherwise: Id,
    },
}

impl Op {
    pub fn operands(self) -> impl Iterator<Item = Id> {
        let operands = match self {
            Self::Constant(_) | Self::Parameter(_) | Self::Variable(_) => [None; 4],
            Self::Neg(a) | Self::Call(_, a) | Self::Frozen(a) => [Some(a), None, None, None],
            Self::Add(a, b)
            | Self::Sub(a, b)
            | Self::Mul(a, b)
            | Self::Div(a, b)
            | Self::Pow(a, b)
            | Self::Atan2(a, b) => [Some(a), Some(b), None, None],
            Self::IfGreater { left, right, then, otherwise } => [left, right, then, otherwise].map(Some),
        };
        operands.into_iter().flatten()
    }

    /// The operation with each operand `id` replaced by `f(id)`.
    pub(crate) fn renumber(self, f: impl Fn(Id) -> Id) -> Self {
        match self {
            Self::Constant(_) | Self::Parameter(_) | Self::Variable(_) => self,
            Self::Neg(a) => Self::Neg(f(a)),
            Self::Add(a, b) => Self::Add(f(a), f(b)),
            Self::Sub(a, b) => Self::Sub(f(a), f(b)),
            Self::Mul(a, b) => Self::Mul(f(a), f(b)),
            Self::Div(a, b) => Self::Div(f(a), f(b)),
            Self::Pow(a, b) => Self::Pow(f(a), f(b)),
            Self::Atan2(a, b) => Self::Atan2(f(a), f(b)),
            Self::Call(function, a) => Self::Call(function, f(a)),
            Self::Frozen(a) => Self::Frozen(f(a)),
            Self::IfGreater { left, right, then, otherwise } => {
                Self::IfGreater { left: f(left), right: f(right), then: f(then), otherwise: f(otherwise) }
            }
        }
    }

    /// The operation's value, given the `values` of its operands. `inputs` are the parameters or the variables.
    #[inline(always)]
    pub(crate) fn apply<N: Number>(self, values: &[N], inputs: &[N]) -> N {
        match self {
            Self::Constant(bits) => N::constant(f64::from_bits(bits)),
            Self::Parameter(index) | Self::Variable(index) => inputs[index],
            Self::Neg(a) => -values[a],
            Self::Add(a, b) => values[a] + values[b],
            Self::Sub(a, b) => values[a] - values[b],
            Self::Mul(a, b) => values[a] * values[b],
            Self::Div(a, b) => values[a] / values[b],
            Self::Pow(a, b) => values[a].pow(values[b]),
            Self::Atan2(a, b) => values[a].atan2(values[b]),
            Self::Call(function, a) => values[a].call(function),
            Self::Frozen(a) => values[a].frozen(),
            Self::IfGreater { left, right, then, otherwise } => {
                values[left].if_greater(values[right], values[then], values[otherwise])
            }
        }
    }
}

/// A graph of scalar operations, in which common subexpressions are stored once.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    ops: Vec<Op>,
    varies: Vec<bool>,
    known: HashMap<Op, Id>,
}

impl Graph {
    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    /// Whether operation `id` depends on a variable, and not only on parameters.
    pub fn varies(&self, id: Id) -> bool {
        self.varies[id]
    }

    /// Whether each of the `results` is a constant plus a linear function of the variables, for any parameters.
    pub fn are_affine(&self, results: &[Id]) -> bool {
        let mut is_affine: Vec<bool> = Vec::with_capacity(self.ops.len());
        for (op, varies) in self.ops.iter().zip(&self.varies) {
            let keeps_affinity = match *op {
                Op::Variable(_) | Op::Neg(_) | Op::Add(..) | Op::Sub(..) => true,
                Op::Mul(a, b) => !(self.varies[a] && self.varies[b]),
                Op::Div(_, divisor) => !self.varies[divisor],
                _ => !varies,
            };
            is_affine.push(keeps_affinity && op.operands().all(|id| is_affine[id]));
        }
        results.iter().all(|&id| is_affine[id])
    }

    /// Whether a sine, cosine or tangent has the parameter, or an integer multiple of it, as its argument.
    pub fn takes_as_angle(&self, parameter: usize) -> bool {
        let is_parameter = |id: Id| self.ops[id] == Op::Parameter(parameter);
        let is_integer = |id: Id| self.as_constant(id).is_some_and(|factor| factor.fract() == 0.0);
        let is_angle = |id: Id| match self.ops[id] {
            Op::Mul(a, b) => is_integer(a) && is_parameter(b) || is_integer(b) && is_parameter(a),
            Op::Neg(a) => is_parameter(a),
            _ => is_parameter(id),
        };
        self.ops
            .iter()
            .any(|op| matches!(*op, Op::Call(Function::Sin | Function::Cos | Function::Tan, id) if is_angle(id)))
    }

    pub fn constant(&mut self, value: f64) -> Id {
        self.add(Op::Constant(value.to_bits()))
    }

    pub fn as_constant(&self, id: Id) -> Option<f64> {
        if let Op::Constant(bits) = self.ops[id] { Some(f64::from_bits(bits)) } else { None }
    }

    /// Adds an operation. Trivial operations with 0 and 1, such as those from the identity tensor, are eliminated here.
    pub fn add(&mut self, op: Op) -> Id {
        let is = |id, value| self.as_constant(id) == Some(value);
        let op = match op {
            Op::Add(zero, a) | Op::Add(a, zero) | Op::Sub(a, zero) if is(zero, 0.0) => return a,
            Op::Mul(one, a) | Op::Mul(a, one) | Op::Div(a, one) if is(one, 1.0) => return a,
            Op::Mul(zero, _) | Op::Mul(_, zero) if is(zero, 0.0) => return zero,
            Op::Add(a, b) if self.known.contains_key(&Op::Add(b, a)) => Op::Add(b, a),
            Op::Mul(a, b) if self.known.contains_key(&Op::Mul(b, a)) => Op::Mul(b, a),
            _ => self.folded(op).unwrap_or(op),
        };
        *self.known.entry(op).or_insert_with(|| {
            self.varies.push(matches!(op, Op::Variable(_)) || op.operands().any(|id| self.varies[id]));
            self.ops.push(op);
            self.ops.len() - 1
        })
    }

    /// The sum of `terms`, which must not be empty.
    pub fn sum(&mut self, terms: &[Id]) -> Id {
        terms[1..].iter().fold(terms[0], |sum, term| self.add(Op::Add(sum, *term)))
    }

    /// Selects `then` where `condition` is above zero, and `otherwise` elsewhere.
    pub fn if_positive(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        let zero = self.constant(0.0);
        self.add(Op::IfGreater { left: condition, right: zero, then, otherwise })
    }

    pub fn abs(&mut self, a: Id) -> Id {
        // 0 − a and not −a, so that a/abs(0) has the sign of a.
        let zero = self.constant(0.0);
        let negative = self.add(Op::Sub(zero, a));
        self.if_positive(a, a, negative)
    }

    pub fn max(&mut self, a: Id, b: Id) -> Id {
        self.add(Op::IfGreater { left: a, right: b, then: a, otherwise: b })
    }

    pub fn min(&mut self, a: Id, b: Id) -> Id {
        self.add(Op::IfGreater { left: a, right: b, then: b, otherwise: a })
    }

    /// An integer power, computed by repeated squaring.
    pub fn integer_power(&mut self, base: Id, exponent: i64) -> Id {
        let one = self.constant(1.0);
        if exponent == 0 {
            return one;
        }
        if exponent < 0 {
            let inverse = self.add(Op::Div(one, base));
            return self.integer_power(inverse, -exponent);
        }
        let half = self.integer_power(base, exponent / 2);
        let even = self.add(Op::Mul(half, half));
        if exponent % 2 == 0 { even } else { self.add(Op::Mul(even, base)) }
    }

    /// Adds the operations that `results` need from another graph, with the given operations in place of its
    /// parameters and variables. Returns the new index of each operation, which is valid only for those that are needed.
    pub fn insert(&mut self, source: &Self, results: &[Id], parameters: &[Id], variables: &[Id]) -> Vec<Id> {
        let mut inserted = Vec::new();
        for (&op, is_needed) in source.ops.iter().zip(source.needed_by(results)) {
            let id = match op {
                _ if !is_needed => 0,
                Op::Parameter(index) => parameters[index],
                Op::Variable(index) => variables[index],
                _ => self.add(op.renumber(|operand| inserted[operand])),
            };
            inserted.push(id);
        }
        inserted
    }

    /// For each operation, whether one of `results` needs it.
    pub fn needed_by(&self, results: &[Id]) -> Vec<bool> {
        let mut needed = vec![false; self.ops.len()];
        for &id in results {
            needed[id] = true;
        }
        for id in (0..self.ops.len()).rev() {
            if needed[id] {
                for operand in self.ops[id].operands() {
                    needed[operand] = true;
                }
            }
        }
        needed
    }

    /// Constant folding: the value of an operation whose operands are all constants.
    fn folded(&self, op: Op) -> Option<Op> {
        let values: Vec<f64> = op.operands().map(|id| self.as_constant(id)).collect::<Option<_>>()?;
        if values.is_empty() {
            return None;
        }
        let position = |id| op.operands().take_while(|operand| *operand != id).count();
        Some(Op::Constant(op.renumber(position).apply(&values, &[]).to_bits()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_operations_are_stored_once_and_trivial_ones_are_eliminated() {
        let mut graph = Graph::default();
        let [x, p] = [Op::Variable(0), Op::Parameter(0)].map(|op| graph.add(op));
        let [zero, one] = [0.0, 1.0].map(|value| graph.constant(value));
        assert_eq!(graph.add(Op::Add(x, p)), graph.add(Op::Add(p, x)));
        assert_eq!(graph.add(Op::Mul(x, p)), graph.add(Op::Mul(p, x)));
        assert_ne!(graph.add(Op::Sub(x, p)), graph.add(Op::Sub(p, x)));
        for op in [Op::Add(zero, x), Op::Sub(x, zero), Op::Mul(x, one), Op::Div(x, one)] {
            assert_eq!(graph.add(op), x);
        }
        assert_eq!(graph.add(Op::Mul(x, zero)), zero);
    }

    #[test]
    fn constants_fold_and_only_what_depends_on_a_variable_varies() {
        let mut graph = Graph::default();
        let [two, five] = [2.0, 5.0].map(|value| graph.constant(value));
        let difference = graph.add(Op::Sub(two, five));
        assert_eq!(graph.as_constant(difference), Some(-3.0));
        let [x, p] = [Op::Variable(0), Op::Parameter(0)].map(|op| graph.add(op));
        let [fixed, varying] = [Op::Mul(two, p), Op::Mul(two, x)].map(|op| graph.add(op));
        assert!(!graph.varies(fixed) && graph.varies(varying));
        assert_eq!(graph.needed_by(&[fixed]), [true, false, false, false, true, true, false]);
    }
}
