//! Prints a syntax tree as text that parses back to the same tree.

use std::fmt::{self, Display, Formatter};

use super::{Expr, Kind, Operator, OperatorPrecedence, Precedence};

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let operand_text =
            |expr: &Expr, minimum| if expr.precedence() < minimum { format!("({expr})") } else { expr.to_string() };
        match &self.kind {
            Kind::Number(value) if value.fract() == 0.0 && *value < 1e6 => write!(f, "{value}"),
            Kind::Number(value) => write!(f, "{value:?}"),
            Kind::Name(name) => f.write_str(name),
            Kind::Negate(operand) => write!(f, "-{}", operand_text(operand, Precedence::Sign)),
            Kind::Binary(operator, a, b) => {
                let OperatorPrecedence { left, right, .. } = operator.precedence();
                let symbol = match operator {
                    Operator::Add => " + ",
                    Operator::Subtract => " - ",
                    Operator::Multiply => "*",
                    Operator::Divide => "/",
                    Operator::Power => "^",
                };
                write!(f, "{}{symbol}{}", operand_text(a, left), operand_text(b, right))
            }
            Kind::Call(name, arguments) => {
                write!(f, "{name}({})", arguments.iter().map(Expr::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_parentheses_that_matter_are_printed() {
        for text in
            ["a - (b + c)*d", "a/(b*c) + -d", "(-a)^(b*c)", "(a^b)^-c", "-(a*b)", "min(2, 0.5, 1000000.0, 1e-7)"]
        {
            assert_eq!(text.parse::<Expr>().unwrap().to_string(), text);
        }
        assert_eq!("((a*b) + (-c))".parse::<Expr>().unwrap().to_string(), "a*b + -c");
    }
}
