//! Forward-mode differentiation of a graph. The derivatives are new operations, which can be printed as source code.

use crate::{Function, Graph, Id, Op};

/// The partial derivative of an operation with respect to one of its operands.
struct Partial {
    operand: Id,
    derivative: Id,
}

impl Graph {
    /// The derivative of each of `values` with respect to `input`, which is a variable or a parameter.
    pub fn derivatives<const C: usize>(&mut self, values: [Id; C], input: Op) -> [Id; C] {
        let [zero, one] = [0.0, 1.0].map(|value| self.constant(value));
        let needed = self.needed_by(&values);
        let mut derivatives = vec![zero; needed.len()];
        for id in (0..needed.len()).filter(|&id| needed[id]) {
            let op = self.ops()[id];
            if op == input {
                derivatives[id] = one;
            } else if op.operands().any(|operand| derivatives[operand] != zero) {
                derivatives[id] = self.propagate(id, &derivatives, |_, derivative| derivative);
            }
        }
        values.map(|value| derivatives[value])
    }

    /// A first-order bound on the sum of the rounding errors of `values`.
    ///
    /// As with [`crate::Rounded`], each variable has a relative error of one machine epsilon. A term that depends only
    /// on the parameters is the same in every evaluation, so it is treated as exact.
    pub fn rounding_error(&mut self, values: &[Id]) -> Id {
        let [zero, epsilon] = [0.0, f64::EPSILON].map(|value| self.constant(value));
        let needed = self.needed_by(values);
        let mut errors = vec![zero; needed.len()];
        for id in 0..needed.len() {
            if needed[id] && self.varies(id) {
                let inherited = self.propagate(id, &errors, Self::abs);
                let magnitude = self.abs(id);
                let own = self.add(Op::Mul(epsilon, magnitude));
                errors[id] = self.add(Op::Add(inherited, own));
            }
        }
        self.sum(&Vec::from_iter(values.iter().map(|&value| errors[value])))
    }

    /// The first-order change of operation `id` for the given `changes` of its operands. Each partial derivative is
    /// first passed through `to_weight`.
    fn propagate(&mut self, id: Id, changes: &[Id], to_weight: fn(&mut Self, Id) -> Id) -> Id {
        if let Op::IfGreater { left, right, then, otherwise } = self.ops()[id] {
            let [then, otherwise] = [changes[then], changes[otherwise]];
            return if then == otherwise { then } else { self.add(Op::IfGreater { left, right, then, otherwise }) };
        }
        let mut total = self.constant(0.0);
        for Partial { operand, derivative } in self.partials(id) {
            // A product with the constant zero is eliminated, so a constant exponent needs no logarithm.
            let weight = to_weight(self, derivative);
            let term = self.add(Op::Mul(weight, changes[operand]));
            total = self.add(Op::Add(total, term));
        }
        total
    }

    fn partials(&mut self, id: Id) -> Vec<Partial> {
        let [one, minus_one] = [1.0, -1.0].map(|value| self.constant(value));
        let by = |operand, derivative| Partial { operand, derivative };
        match self.ops()[id] {
            Op::Constant(_) | Op::Parameter(_) | Op::Variable(_) | Op::Frozen(_) | Op::IfGreater { .. } => Vec::new(),
            Op::Neg(a) => vec![by(a, minus_one)],
            Op::Add(a, b) => vec![by(a, one), by(b, one)],
            Op::Sub(a, b) => vec![by(a, one), by(b, minus_one)],
            Op::Mul(a, b) => vec![by(a, b), by(b, a)],
            Op::Div(a, b) => {
                let minus_quotient = self.add(Op::Neg(id));
                vec![by(a, self.add(Op::Div(one, b))), by(b, self.add(Op::Div(minus_quotient, b)))]
            }
            Op::Pow(base, exponent) => {
                let lowered = self.add(Op::Div(id, base));
                let log = self.add(Op::Call(Function::Log, base));
                vec![by(base, self.add(Op::Mul(exponent, lowered))), by(exponent, self.add(Op::Mul(id, log)))]
            }
            Op::Atan2(y, x) => {
                let squares = [x, y].map(|a| self.add(Op::Mul(a, a)));
                let radius_squared = self.sum(&squares);
                let minus_y = self.add(Op::Neg(y));
                vec![by(y, self.add(Op::Div(x, radius_squared))), by(x, self.add(Op::Div(minus_y, radius_squared)))]
            }
            Op::Call(function, x) => vec![by(x, self.derivative_of(function, x, id))],
        }
    }

    /// The derivative f′(x) of an elementary function, where `value` is f(x).
    fn derivative_of(&mut self, function: Function, x: Id, value: Id) -> Id {
        let [half, one, minus_one] = [0.5, 1.0, -1.0].map(|value| self.constant(value));
        let square = self.add(Op::Mul(x, x));
        let [one_plus_square, one_minus_square, square_minus_one] =
            [Op::Add(one, square), Op::Sub(one, square), Op::Sub(square, one)].map(|op| self.add(op));
        let mut call = |function, argument| self.add(Op::Call(function, argument));
        let op = match function {
            Function::Exp => return value,
            Function::Sqrt => Op::Div(half, value),
            Function::Log => Op::Div(one, x),
            Function::Sin => Op::Call(Function::Cos, x),
            Function::Cos => Op::Neg(call(Function::Sin, x)),
            Function::Sinh => Op::Call(Function::Cosh, x),
            Function::Cosh => Op::Call(Function::Sinh, x),
            Function::Asin => Op::Div(one, call(Function::Sqrt, one_minus_square)),
            Function::Acos => Op::Div(minus_one, call(Function::Sqrt, one_minus_square)),
            Function::Atan => Op::Div(one, one_plus_square),
            Function::Asinh => Op::Div(one, call(Function::Sqrt, one_plus_square)),
            Function::Acosh => Op::Div(one, call(Function::Sqrt, square_minus_one)),
            Function::Atanh => Op::Div(one, one_minus_square),
            Function::Tan | Function::Tanh => {
                let cosine = call(if function == Function::Tan { Function::Cos } else { Function::Cosh }, x);
                return self.integer_power(cosine, -2);
            }
        };
        self.add(op)
    }
}

#[cfg(test)]
mod tests {
    use num_dual::Dual64;

    use crate::{Function, Graph, Op, Rounded, Tape};

    #[test]
    fn every_operation_has_the_derivative_that_dual_numbers_give() {
        let mut graph = Graph::default();
        let [x, y] = [0, 1].map(|index| graph.add(Op::Variable(index)));
        let product = graph.add(Op::Mul(x, y));
        let mut ops = vec![Op::Neg(x), Op::Frozen(x), Op::IfGreater { left: y, right: x, then: product, otherwise: y }];
        for [a, b] in [[x, y], [y, x], [product, x]] {
            ops.extend([Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Pow, Op::Atan2].map(|binary| binary(a, b)));
        }
        for (_, function) in Function::ALL {
            ops.push(Op::Call(function, if function == Function::Acosh { product } else { x }));
        }
        for op in ops {
            let value = graph.add(op);
            let derivative = graph.derivatives([value], Op::Variable(0));
            let found: f64 = Tape::new(&graph, &derivative, &[]).evaluate(&[0.6, 2.5]);
            let dual = Tape::new(&graph, &[value], &[]).evaluate(&[Dual64::new(0.6, 1.0), Dual64::from(2.5)]);
            assert!((found - dual.eps).abs() < 1e-14, "{op:?}: {found} against {}", dual.eps);
        }
    }

    #[test]
    fn a_formula_with_cancellation_has_the_rounding_error_of_its_terms() {
        let mut graph = Graph::default();
        let x = graph.add(Op::Variable(0));
        let one = graph.constant(1.0);
        let sum = graph.add(Op::Add(one, x));
        let inverse = graph.add(Op::Div(one, sum));
        let value = graph.add(Op::Sub(one, inverse));
        let bound = graph.rounding_error(&[value]);
        let found: f64 = Tape::new(&graph, &[bound], &[]).evaluate(&[1e-12]);
        let running_bound = Tape::new(&graph, &[value], &[]).evaluate(&[Rounded::nearest(1e-12)]).error;
        assert!((found / running_bound - 1.0).abs() < 1e-9 && found > f64::EPSILON);
    }
}
