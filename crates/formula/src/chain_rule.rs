//! The chain rule, written into a graph: what dual numbers do at run time, as operations that can be printed.

use crate::{Function, Graph, Id, Op};

/// How an operation changes with one of its operands.
struct Partial {
    operand: Id,
    derivative: Id,
}

impl Graph {
    /// The derivative of each of `values` by `input`, which is a variable or a parameter.
    pub fn slopes<const C: usize>(&mut self, values: [Id; C], input: Op) -> [Id; C] {
        let [zero, one] = [0.0, 1.0].map(|value| self.constant(value));
        let needed = self.needed_by(&values);
        let mut slopes = vec![zero; needed.len()];
        for id in (0..needed.len()).filter(|&id| needed[id]) {
            let op = self.ops()[id];
            if op == input {
                slopes[id] = one;
            } else if op.operands().any(|operand| slopes[operand] != zero) {
                slopes[id] = self.carried(id, &slopes, |_, derivative| derivative);
            }
        }
        values.map(|value| slopes[value])
    }

    /// A bound on the sum of the rounding errors of `values`, to first order. As with [`crate::Rounded`], each variable
    /// is right but for its last digit. What the parameters alone decide is the same every time, and so has no error.
    pub fn rounding(&mut self, values: &[Id]) -> Id {
        let [zero, last_digit] = [0.0, f64::EPSILON].map(|value| self.constant(value));
        let needed = self.needed_by(values);
        let mut errors = vec![zero; needed.len()];
        for id in 0..needed.len() {
            if needed[id] && self.varies(id) {
                let inherited = self.carried(id, &errors, Self::abs);
                let size = self.abs(id);
                let own = self.add(Op::Mul(last_digit, size));
                errors[id] = self.add(Op::Add(inherited, own));
            }
        }
        self.sum(&Vec::from_iter(values.iter().map(|&value| errors[value])))
    }

    /// What the `changes` of its operands make of operation `id`, with each partial derivative passed through `weigh`.
    fn carried(&mut self, id: Id, changes: &[Id], weigh: fn(&mut Self, Id) -> Id) -> Id {
        if let Op::IfGreater { left, right, then, otherwise } = self.ops()[id] {
            let [then, otherwise] = [changes[then], changes[otherwise]];
            return if then == otherwise { then } else { self.add(Op::IfGreater { left, right, then, otherwise }) };
        }
        let mut total = self.constant(0.0);
        for Partial { operand, derivative } in self.partials(id) {
            // A product with the constant zero drops out, so a fixed exponent needs no logarithm.
            let weight = weigh(self, derivative);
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

    /// f′(x), where `value` is f(x).
    fn derivative_of(&mut self, function: Function, x: Id, value: Id) -> Id {
        let [half, one, minus_one] = [0.5, 1.0, -1.0].map(|value| self.constant(value));
        let square = self.add(Op::Mul(x, x));
        let [one_plus_square, one_less_square, square_less_one] =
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
            Function::Asin => Op::Div(one, call(Function::Sqrt, one_less_square)),
            Function::Acos => Op::Div(minus_one, call(Function::Sqrt, one_less_square)),
            Function::Atan => Op::Div(one, one_plus_square),
            Function::Asinh => Op::Div(one, call(Function::Sqrt, one_plus_square)),
            Function::Acosh => Op::Div(one, call(Function::Sqrt, square_less_one)),
            Function::Atanh => Op::Div(one, one_less_square),
            Function::Tan | Function::Tanh => {
                let cosine = call(if function == Function::Tan { Function::Cos } else { Function::Cosh }, x);
                return self.whole_power(cosine, -2);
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
    fn every_operation_has_the_slope_that_dual_numbers_give() {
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
            let slope = graph.slopes([value], Op::Variable(0));
            let found: f64 = Tape::new(&graph, &slope, &[]).evaluate(&[0.6, 2.5]);
            let dual = Tape::new(&graph, &[value], &[]).evaluate(&[Dual64::new(0.6, 1.0), Dual64::from(2.5)]);
            assert!((found - dual.eps).abs() < 1e-14, "{op:?}: {found} against {}", dual.eps);
        }
    }

    #[test]
    fn the_rounding_of_a_formula_that_cancels_is_that_of_its_terms() {
        let mut graph = Graph::default();
        let x = graph.add(Op::Variable(0));
        let one = graph.constant(1.0);
        let sum = graph.add(Op::Add(one, x));
        let inverse = graph.add(Op::Div(one, sum));
        let value = graph.add(Op::Sub(one, inverse));
        let bound = graph.rounding(&[value]);
        let found: f64 = Tape::new(&graph, &[bound], &[]).evaluate(&[1e-12]);
        let followed = Tape::new(&graph, &[value], &[]).evaluate(&[Rounded::nearest(1e-12)]).error;
        assert!((found / followed - 1.0).abs() < 1e-9 && found > f64::EPSILON);
    }
}
