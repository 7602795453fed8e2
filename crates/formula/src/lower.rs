//! Converts syntax trees of scalars and tensors to graphs of scalar operations, and checks names and ranks.

use std::array::from_fn;
use std::f64::consts::{LN_10, PI};

use tipfield_input::{limits, suggest};

use crate::syntax::{Kind, Operator};
use crate::tensor::{Tensor, from_voigt};
use crate::{Expr, FormulaError, Function, Graph, Id, Op};

/// A regularisation that is added under a law's square roots and fractional powers, so that the derivative of |T| at T
/// = 0 is 0 and not 0/0. It does not change any number above 1e-134.
const REGULARISATION: f64 = 1e-150;
/// The largest integer exponent for which a power is expanded into products.
const MAX_INTEGER_EXPONENT: f64 = 64.0;

/// The functions that are expanded into other operations, with the ranks of their arguments.
const COMPOUND: [(&str, &str); 21] = [
    ("ln", "one scalar"),
    ("log10", "one scalar"),
    ("abs", "one scalar"),
    ("sign", "one scalar"),
    ("step", "one scalar"),
    ("atan2", "two scalars"),
    ("min", "two or more scalars"),
    ("max", "two or more scalars"),
    ("tr", "one tensor"),
    ("dev", "one tensor"),
    ("norm", "one tensor"),
    ("det", "one tensor"),
    ("ddot", "two tensors"),
    ("sym_dot", "two tensors"),
    ("dyad", "three scalars, in a law"),
    ("tensor", "six scalars, in a law: the components 11, 22, 33, 32, 31 and 21"),
    ("eig1", "one tensor"),
    ("eig2", "one tensor"),
    ("eig3", "one tensor"),
    ("pos", "one tensor"),
    ("neg", "one tensor"),
];

/// The name of every function, with the ranks of its arguments.
pub(crate) fn function_names() -> impl Iterator<Item = (&'static str, &'static str)> + Clone {
    Function::ALL.iter().map(|(name, _)| (*name, "one scalar")).chain(COMPOUND)
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Value {
    Scalar(Id),
    Tensor(Tensor),
}

use Value::Scalar;

/// The nodes of `values`, if they are exactly `N` scalars.
fn scalars<const N: usize>(values: &[Value]) -> Option<[Id; N]> {
    let scalar = |value: &Value| if let Scalar(id) = value { Some(*id) } else { None };
    values.iter().map(scalar).collect::<Option<Vec<Id>>>()?.try_into().ok()
}

/// A name that the current formula may not use, with the error message for it.
pub(crate) struct ReservedName {
    pub name: String,
    pub cause: String,
    pub help: &'static str,
}

/// A graph under construction, and the names that formulas may use.
pub(crate) struct Scope {
    pub graph: Graph,
    names: Vec<(String, Value)>,
    pub reserved: Vec<ReservedName>,
    /// The maximum number of operations in the graph.
    pub limit: usize,
    is_law: bool,
}

impl Scope {
    pub fn for_field() -> Self {
        let mut scope = Self {
            graph: Graph::default(),
            names: Vec::new(),
            reserved: Vec::new(),
            limit: limits::OPERATIONS,
            is_law: false,
        };
        let pi = scope.graph.constant(PI);
        scope.define("pi", Scalar(pi));
        scope
    }

    pub fn for_law() -> Self {
        let mut scope = Self { is_law: true, ..Self::for_field() };
        let identity = [1.0, 1.0, 1.0, 0.0, 0.0, 0.0].map(|value| scope.graph.constant(value));
        scope.define("I", Value::Tensor(identity));
        scope
    }

    pub fn define(&mut self, name: &str, value: Value) {
        self.names.push((name.to_owned(), value));
    }

    pub fn get(&self, name: &str) -> Option<Value> {
        self.names.iter().find(|(known, _)| known == name).map(|(_, value)| *value)
    }

    pub fn lower(&mut self, expr: &Expr) -> Result<Value, FormulaError> {
        let error = |(cause, help): (&str, &str)| FormulaError::new(expr.at, cause, help);
        if self.graph.ops().len() > self.limit {
            return Err(error((&format!("the formulas need more than the limit of {} operations", self.limit), "")));
        }
        match &expr.kind {
            Kind::Number(value) => Ok(Scalar(self.graph.constant(*value))),
            Kind::Name(name) => self.get(name).ok_or_else(|| self.unknown_name_error(name, expr.at)),
            Kind::Negate(operand) => Ok(match self.lower(operand)? {
                Scalar(a) => Scalar(self.graph.add(Op::Neg(a))),
                Value::Tensor(a) => self.componentwise(|i| Op::Neg(a[i])),
            }),
            Kind::Binary(operator, a, b) => {
                let a = self.lower(a)?;
                let b = self.lower(b)?;
                self.binary(*operator, a, b).map_err(error)
            }
            Kind::Call(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.lower(argument)).collect::<Result<Vec<_>, _>>()?;
                let scalar = self.scalar_function(name, &arguments).map(Scalar);
                scalar
                    .or_else(|| self.tensor_function(name, &arguments).map(Value::Tensor))
                    .ok_or_else(|| self.call_error(name, expr.at))
            }
        }
    }

    fn binary(&mut self, operator: Operator, a: Value, b: Value) -> Result<Value, (&'static str, &'static str)> {
        use {Operator::*, Value::Tensor};
        Ok(match (operator, a, b) {
            (Add, Scalar(a), Scalar(b)) => Scalar(self.graph.add(Op::Add(a, b))),
            (Subtract, Scalar(a), Scalar(b)) => Scalar(self.graph.add(Op::Sub(a, b))),
            (Multiply, Scalar(a), Scalar(b)) => Scalar(self.graph.add(Op::Mul(a, b))),
            (Divide, Scalar(a), Scalar(b)) => Scalar(self.graph.add(Op::Div(a, b))),
            (Power, Scalar(a), Scalar(b)) => Scalar(self.power(a, b)),
            (Add, Tensor(a), Tensor(b)) => self.componentwise(|i| Op::Add(a[i], b[i])),
            (Subtract, Tensor(a), Tensor(b)) => self.componentwise(|i| Op::Sub(a[i], b[i])),
            (Multiply, Scalar(s), Tensor(a)) | (Multiply, Tensor(a), Scalar(s)) => {
                self.componentwise(|i| Op::Mul(s, a[i]))
            }
            (Divide, Tensor(a), Scalar(s)) => {
                let inverse = self.graph.integer_power(s, -1);
                self.componentwise(|i| Op::Mul(a[i], inverse))
            }
            (Power, Tensor(a), Scalar(n)) => match self.integer(n) {
                Some(n @ 1..) => Tensor((1..n).fold(a, |power, _| self.graph.sym_dot(power, a))),
                _ => {
                    return Err((
                        "a tensor can only be raised to a positive integer power",
                        "for its norm, write `norm(A)`",
                    ));
                }
            },
            (Add | Subtract, ..) => {
                return Err(("a scalar and a tensor cannot be added", "multiply the scalar by `I`"));
            }
            (Multiply, ..) => {
                return Err(("`*` between two tensors is ambiguous", "write `ddot(A, B)` for A:B, or `sym_dot(A, B)`"));
            }
            (Divide, ..) => {
                return Err(("cannot divide by a tensor", "divide by a scalar such as `norm(A)` or `tr(A)`"));
            }
            (Power, ..) => return Err(("an exponent must be a scalar", "")),
        })
    }

    fn scalar_function(&mut self, name: &str, arguments: &[Value]) -> Option<Id> {
        use Value::Tensor;
        Some(match (name, arguments) {
            ("sqrt", &[Scalar(a)]) => self.sqrt(a),
            ("ln", &[Scalar(a)]) => self.graph.add(Op::Call(Function::Log, a)),
            ("log10", &[Scalar(a)]) => {
                let log = self.graph.add(Op::Call(Function::Log, a));
                let base = self.graph.constant(LN_10);
                self.graph.add(Op::Div(log, base))
            }
            ("abs", &[Scalar(a)]) => self.graph.abs(a),
            ("sign", &[Scalar(a)]) => {
                let [minus_one, zero, one] = [-1.0, 0.0, 1.0].map(|value| self.graph.constant(value));
                let non_positive =
                    self.graph.add(Op::IfGreater { left: zero, right: a, then: minus_one, otherwise: zero });
                self.graph.if_positive(a, one, non_positive)
            }
            ("step", &[Scalar(a)]) => {
                let [zero, one] = [0.0, 1.0].map(|value| self.graph.constant(value));
                self.graph.if_positive(a, one, zero)
            }
            ("atan2", &[Scalar(y), Scalar(x)]) => self.graph.add(Op::Atan2(y, x)),
            ("min" | "max", &[Scalar(a), Scalar(b), ..]) => {
                let mut best = self.min_or_max(name, a, b);
                for argument in &arguments[2..] {
                    let Scalar(next) = *argument else { return None };
                    best = self.min_or_max(name, best, next);
                }
                best
            }
            ("tr", &[Tensor(a)]) => self.graph.trace(a),
            ("norm", &[Tensor(a)]) => {
                let square = self.graph.ddot(a, a);
                self.sqrt(square)
            }
            ("det", &[Tensor(a)]) => self.graph.determinant(a),
            ("ddot", &[Tensor(a), Tensor(b)]) => self.graph.ddot(a, b),
            ("eig1", &[Tensor(a)]) => self.graph.principal_values(a)[0],
            ("eig2", &[Tensor(a)]) => self.graph.principal_values(a)[1],
            ("eig3", &[Tensor(a)]) => self.graph.principal_values(a)[2],
            (_, &[Scalar(a)]) => self.graph.add(Op::Call(Function::named(name)?, a)),
            _ => return None,
        })
    }

    fn tensor_function(&mut self, name: &str, arguments: &[Value]) -> Option<Tensor> {
        use Value::Tensor;
        Some(match (name, arguments) {
            ("dev", &[Tensor(a)]) => self.graph.deviator(a),
            ("sym_dot", &[Tensor(a), Tensor(b)]) => self.graph.sym_dot(a, b),
            ("pos", &[Tensor(a)]) => self.graph.positive_part(a),
            ("neg", &[Tensor(a)]) => {
                let positive = self.graph.positive_part(a);
                from_fn(|i| self.graph.add(Op::Sub(a[i], positive[i])))
            }
            // Only laws have tensors: other formulas are differentiated twice, and principal values have only first
            // derivatives.
            ("dyad", _) if self.is_law => self.graph.dyad(scalars(arguments)?),
            ("tensor", _) if self.is_law => from_voigt(scalars(arguments)?),
            _ => return None,
        })
    }

    fn componentwise(&mut self, component: impl Fn(usize) -> Op) -> Value {
        Value::Tensor(from_fn(|i| self.graph.add(component(i))))
    }

    fn min_or_max(&mut self, name: &str, a: Id, b: Id) -> Id {
        if name == "max" { self.graph.max(a, b) } else { self.graph.min(a, b) }
    }

    fn integer(&self, id: Id) -> Option<i64> {
        self.graph
            .as_constant(id)
            .filter(|value| value.fract() == 0.0 && value.abs() <= MAX_INTEGER_EXPONENT)
            .map(|value| value as i64)
    }

    fn power(&mut self, base: Id, exponent: Id) -> Id {
        if let Some(integer) = self.integer(exponent) {
            return self.graph.integer_power(base, integer);
        }
        let base = self.regularise(base);
        self.graph.add(Op::Pow(base, exponent))
    }

    fn sqrt(&mut self, a: Id) -> Id {
        let a = self.regularise(a);
        self.graph.add(Op::Call(Function::Sqrt, a))
    }

    fn regularise(&mut self, a: Id) -> Id {
        let shift = self.graph.constant(if self.is_law && self.graph.varies(a) { REGULARISATION } else { 0.0 });
        self.graph.add(Op::Add(a, shift))
    }

    fn unknown_name_error(&self, name: &str, at: usize) -> FormulaError {
        match self.reserved.iter().find(|reserved| reserved.name == name) {
            Some(ReservedName { cause, help, .. }) => FormulaError::new(at, cause, *help),
            None => {
                FormulaError::new(at, format!("unknown name `{name}`"), suggest(name, self.names.iter().map(|n| &n.0)))
            }
        }
    }

    fn call_error(&self, name: &str, at: usize) -> FormulaError {
        match function_names().find(|(known, _)| *known == name) {
            Some((_, takes)) => FormulaError::new(at, format!("`{name}` takes {takes}"), ""),
            None if self.get(name).is_some() => FormulaError::new(
                at,
                format!("`{name}` is not a function"),
                format!("for a product, write `{name}*(...)`"),
            ),
            None => {
                let hint = suggest(name, function_names().map(|(known, _)| known));
                FormulaError::new(at, format!("unknown function `{name}`"), hint)
            }
        }
    }
}
