//! Parses text into a syntax tree, by precedence climbing.

use std::str::FromStr;

use tipfield_input::limits::FORMULA_DEPTH;
use tipfield_input::{Mistake, parse_number};

use super::{Expr, FormulaError, Kind, Operator, Precedence};

type Parsed = Result<Expr, FormulaError>;

/// Whether `text` is a valid name in a formula.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit()
}

impl FromStr for Expr {
    type Err = FormulaError;

    fn from_str(text: &str) -> Parsed {
        let plain = |c| match c {
            '−' | '–' => '-',
            '×' | '·' | '⋅' => '*',
            c => c,
        };
        let mut parser = Parser { text: text.chars().map(plain).collect(), at: 0, nesting: 0 };
        let expr = parser.expression(Precedence::Sum)?;
        if parser.peek().is_some() { Err(parser.unexpected()) } else { Ok(expr) }
    }
}

struct Parser {
    text: Vec<char>,
    at: usize,
    nesting: usize,
}

impl Parser {
    /// Parses the longest expression whose operators have at least the precedence `minimum`.
    fn expression(&mut self, minimum: Precedence) -> Parsed {
        self.nesting += 1;
        if self.nesting > FORMULA_DEPTH {
            return Err(too_deep(self.at));
        }
        let mut left = self.operand()?;
        while let Some((operator, width)) = self.operator().filter(|(operator, _)| operator.precedence().own >= minimum)
        {
            let at = self.at;
            self.at += width;
            let right = self.expression(operator.precedence().right)?;
            left = node(Kind::Binary(operator, Box::new(left), Box::new(right)), at)?;
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn operator(&mut self) -> Option<(Operator, usize)> {
        Some(match self.peek()? {
            '*' if self.text.get(self.at + 1) == Some(&'*') => (Operator::Power, 2),
            '^' => (Operator::Power, 1),
            '*' => (Operator::Multiply, 1),
            '/' => (Operator::Divide, 1),
            '+' => (Operator::Add, 1),
            '-' => (Operator::Subtract, 1),
            _ => return None,
        })
    }

    fn operand(&mut self) -> Parsed {
        let first = self.peek();
        let at = self.at;
        if self.take('-') {
            node(Kind::Negate(Box::new(self.expression(Precedence::Sign)?)), at)
        } else if self.take('+') {
            self.expression(Precedence::Sign)
        } else if self.take('(') {
            let inner = self.expression(Precedence::Sum)?;
            self.close(at).map(|()| inner)
        } else if first.is_some_and(|c| c.is_ascii_digit() || c == '.') {
            self.number()
        } else if first.is_some_and(starts_name) {
            self.name_or_call()
        } else {
            Err(FormulaError::new(at, "expected a number, a name or `(`", ""))
        }
    }

    fn number(&mut self) -> Parsed {
        let start = self.at;
        self.skip(|c| c.is_ascii_digit() || c == '.');
        if let ['e' | 'E', '0'..='9', ..] | ['e' | 'E', '+' | '-', '0'..='9', ..] = self.text[self.at..] {
            self.at += 2;
            self.skip(|c| c.is_ascii_digit());
        }
        let text: String = self.text[start..self.at].iter().collect();
        let value = parse_number(&text).map_err(|Mistake { cause, help }| FormulaError::new(start, cause, help))?;
        node(Kind::Number(value), start)
    }

    fn name_or_call(&mut self) -> Parsed {
        let start = self.at;
        self.skip(continues_name);
        let name = self.text[start..self.at].iter().collect();
        if !self.take('(') {
            return node(Kind::Name(name), start);
        }
        let open = self.at - 1;
        let mut arguments = vec![self.expression(Precedence::Sum)?];
        while self.take(',') {
            arguments.push(self.expression(Precedence::Sum)?);
        }
        self.close(open)?;
        node(Kind::Call(name, arguments), start)
    }

    fn close(&mut self, open: usize) -> Result<(), FormulaError> {
        match self.peek() {
            None => Err(FormulaError::new(open, "this `(` is never closed", "add `)`")),
            Some(_) if self.take(')') => Ok(()),
            Some(_) => Err(self.unexpected()),
        }
    }

    fn unexpected(&self) -> FormulaError {
        let found = self.text[self.at];
        let help = match found {
            ',' => "write a decimal point, not a comma",
            ')' => "no `(` matches it",
            '=' => "write one side only: a relation is a formula that equals zero",
            c if continues_name(c) || c == '(' => {
                "a product needs `*`. Units are not written: give every value in one consistent set"
            }
            _ => "the operators are + - * / and ^",
        };
        FormulaError::new(self.at, format!("unexpected `{found}`"), help)
    }

    fn peek(&mut self) -> Option<char> {
        self.skip(char::is_whitespace);
        self.text.get(self.at).copied()
    }

    fn take(&mut self, expected: char) -> bool {
        let found = self.peek() == Some(expected);
        self.at += usize::from(found);
        found
    }

    fn skip(&mut self, matches: impl Fn(char) -> bool) {
        self.at += self.text[self.at..].iter().take_while(|c| matches(**c)).count();
    }
}

/// Builds a node of the syntax tree. The depth is limited because every later pass is recursive.
fn node(kind: Kind, at: usize) -> Parsed {
    let depth = 1 + match &kind {
        Kind::Number(_) | Kind::Name(_) => 0,
        Kind::Negate(a) => a.depth,
        Kind::Binary(_, a, b) => a.depth.max(b.depth),
        Kind::Call(_, arguments) => arguments.iter().map(|a| a.depth).max().unwrap_or(0),
    };
    if depth > FORMULA_DEPTH { Err(too_deep(at)) } else { Ok(Expr { kind, at, depth }) }
}

fn too_deep(at: usize) -> FormulaError {
    FormulaError::new(
        at,
        format!("the formula is nested deeper than the limit of {FORMULA_DEPTH}"),
        "split it into parts",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Expr {
        text.parse().unwrap()
    }

    #[test]
    fn operators_bind_as_in_mathematics() {
        for (text, meant) in [
            ("a - b - c", "(a - b) - c"),
            ("a / b * c", "(a / b) * c"),
            ("a + b * c", "a + (b * c)"),
            ("a ^ b ^ c", "a ^ (b ^ c)"),
            ("-a ^ b", "-(a ^ b)"),
            ("a ^ -b * c", "(a ^ (-b)) * c"),
            ("+a**2 − b×c", "a^2 - b*c"),
            ("1.5E+2 + .5e-1 + 2e1", "150 + 0.05 + 20"),
        ] {
            assert_eq!(parsed(text), parsed(meant), "{text}");
        }
        assert_ne!(parsed("a - b - c"), parsed("a - (b - c)"));
    }

    #[test]
    fn a_mistake_is_pointed_at_with_its_remedy() {
        for (text, at, cause, help) in [
            ("2 x", 2, "unexpected `x`", "a product needs `*`"),
            ("2(x)", 1, "unexpected `(`", "a product needs `*`"),
            ("(0,5)", 2, "unexpected `,`", "decimal point"),
            ("β)", 1, "unexpected `)`", "no `(` matches"),
            ("a = b", 2, "unexpected `=`", "one side only"),
            ("a % b", 2, "unexpected `%`", "the operators are"),
            ("1 + (a", 4, "never closed", "add `)`"),
            ("min (a, b", 4, "never closed", "add `)`"),
            ("a * ", 4, "expected a number", ""),
            ("x + 1.2.3", 4, "not a number", "such as"),
        ] {
            let error = text.parse::<Expr>().unwrap_err();
            assert!(error.at == at && error.cause.contains(cause) && error.help.contains(help), "{text}: {error:?}");
        }
    }

    #[test]
    fn every_kind_of_nesting_is_limited_in_depth() {
        for depth in [FORMULA_DEPTH, FORMULA_DEPTH + 1] {
            let around =
                |before: &str, after: &str| format!("{}x{}", before.repeat(depth - 1), after.repeat(depth - 1));
            for text in [around("(", ")"), around("-", ""), around("sin(", ")"), around("", "+x")] {
                assert_eq!(text.parse::<Expr>().is_ok(), depth == FORMULA_DEPTH, "{text}");
            }
        }
    }

    #[test]
    fn a_name_begins_with_a_letter() {
        assert!(["β", "_a", "K_dr2"].into_iter().all(is_name));
        assert!(!["", "2a", "a-b"].into_iter().any(is_name));
    }
}
