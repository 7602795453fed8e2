//! The syntax tree of a formula.

mod latex;
mod parse;
mod print;

pub use latex::latex_name;
pub(crate) use parse::is_name;

/// A formula's syntax tree.
#[derive(Clone, Debug)]
pub struct Expr {
    pub(crate) kind: Kind,
    /// The position in the text, in characters, that errors point at.
    pub(crate) at: usize,
    depth: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    Name(String),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Call(String, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// The precedence of an expression, from lowest to highest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// The precedence of an operator, and the minimum precedences of its operands.
struct OperatorPrecedence {
    own: Precedence,
    left: Precedence,
    right: Precedence,
}

impl Operator {
    fn precedence(self) -> OperatorPrecedence {
        use Precedence::{Atom, Power, Product, Sign, Sum};
        match self {
            Self::Add | Self::Subtract => OperatorPrecedence { own: Sum, left: Sum, right: Product },
            Self::Multiply | Self::Divide => OperatorPrecedence { own: Product, left: Product, right: Sign },
            Self::Power => OperatorPrecedence { own: Power, left: Atom, right: Sign },
        }
    }
}

/// A name, and its position in the formula, in characters.
pub(crate) struct NameUse<'a> {
    pub name: &'a str,
    pub at: usize,
}

impl Expr {
    /// The names of values that the formula uses, from left to right.
    pub(crate) fn names(&self) -> Vec<NameUse<'_>> {
        match &self.kind {
            Kind::Number(_) => Vec::new(),
            Kind::Name(name) => vec![NameUse { name, at: self.at }],
            Kind::Negate(operand) => operand.names(),
            Kind::Binary(_, left, right) => left.names().into_iter().chain(right.names()).collect(),
            Kind::Call(_, arguments) => arguments.iter().flat_map(Self::names).collect(),
        }
    }

    fn precedence(&self) -> Precedence {
        match &self.kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Call(..) => Precedence::Atom,
            Kind::Negate(_) => Precedence::Sign,
            Kind::Binary(operator, ..) => operator.precedence().own,
        }
    }
}

/// Two expressions are equal if their trees are equal. Positions in the text are ignored.
impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

/// An error in a formula.
#[derive(Clone, Debug)]
pub struct FormulaError {
    /// The position of the error in the formula, in characters.
    pub at: usize,
    pub cause: String,
    pub help: String,
}

impl FormulaError {
    pub(crate) fn new(at: usize, cause: impl Into<String>, help: impl Into<String>) -> Self {
        Self { at, cause: cause.into(), help: help.into() }
    }
}
