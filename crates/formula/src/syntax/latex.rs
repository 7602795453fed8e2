//! Prints a syntax tree as LaTeX.

use super::{Expr, Kind, Operator, Precedence};

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi \
                     omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega";

/// The LaTeX symbol for a name: `kappa1` is κ₁, and `K_dr` is K with the subscript dr.
pub fn latex_name(name: &str) -> String {
    let (stem, index) = name
        .split_once('_')
        .unwrap_or_else(|| name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len()));
    let upright = |text: &str| format!(r"\mathrm{{{}}}", text.replace('_', r"\_"));
    let stem = match stem {
        "eps" => r"\boldsymbol{\varepsilon}".to_owned(),
        "T" | "I" if index.is_empty() => format!(r"\mathbf{{{stem}}}"),
        _ if GREEK.split_whitespace().any(|letter| letter == stem) => format!(r"\{stem}"),
        _ if stem.chars().count() == 1 => stem.to_owned(),
        _ => upright(stem),
    };
    if index.is_empty() { stem } else { format!("{stem}_{{{}}}", upright(index)) }
}

impl Expr {
    /// The formula as LaTeX maths.
    pub fn latex(&self) -> String {
        match &self.kind {
            Kind::Number(_) => match self.to_string().split_once('e') {
                Some((mantissa, exponent)) => format!(r"({mantissa}\times 10^{{{exponent}}})"),
                None => self.to_string(),
            },
            Kind::Name(name) => latex_name(name),
            Kind::Negate(a) => format!("-{}", a.latex_operand(Precedence::Product)),
            Kind::Binary(Operator::Add, a, b) => format!("{} + {}", a.latex(), b.latex_factor()),
            Kind::Binary(Operator::Subtract, a, b) => format!("{} - {}", a.latex(), b.latex_factor()),
            Kind::Binary(Operator::Multiply, a, b) => {
                let a = a.latex_operand(Precedence::Product);
                let b = b.latex_factor();
                let between = if b.starts_with(|c: char| c.is_ascii_digit()) { r"\cdot " } else { r"\," };
                format!("{a}{between}{b}")
            }
            Kind::Binary(Operator::Divide, a, b) => format!(r"\frac{{{}}}{{{}}}", a.latex(), b.latex()),
            Kind::Binary(Operator::Power, a, b) => {
                format!("{{{}}}^{{{}}}", a.latex_operand(Precedence::Atom), b.latex())
            }
            Kind::Call(name, arguments) => {
                let list = arguments.iter().map(Expr::latex).collect::<Vec<_>>().join(", ");
                match (name.as_str(), arguments.as_slice()) {
                    ("sqrt", _) => format!(r"\sqrt{{{list}}}"),
                    ("norm" | "abs", _) => format!(r"\left|{list}\right|"),
                    ("ddot", [a, b]) => format!("({} : {})", a.latex_factor(), b.latex_factor()),
                    _ => format!(r"\operatorname{{{}}}\left({list}\right)", name.replace('_', r"\_")),
                }
            }
        }
    }

    fn latex_operand(&self, minimum: Precedence) -> String {
        if self.precedence() < minimum { format!(r"\left({}\right)", self.latex()) } else { self.latex() }
    }

    /// The LaTeX of an operand that follows another symbol. There, a negation needs parentheses, as a sum does.
    fn latex_factor(&self) -> String {
        self.latex_operand(if self.precedence() == Precedence::Sign { Precedence::Atom } else { Precedence::Product })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_symbols() {
        for (name, symbol) in [
            ("E", "E"),
            ("kappa1", r"\kappa_{\mathrm{1}}"),
            ("K_dr_0", r"K_{\mathrm{dr\_0}}"),
            ("T", r"\mathbf{T}"),
            ("T22", r"T_{\mathrm{22}}"),
            ("eps", r"\boldsymbol{\varepsilon}"),
            ("bulk", r"\mathrm{bulk}"),
        ] {
            assert_eq!(latex_name(name), symbol);
        }
    }

    #[test]
    fn formulas_keep_their_meaning_when_typeset() {
        for (text, latex) in [
            ("a - (b + c) + -d", r"a - \left(b + c\right) + \left(-d\right)"),
            ("-(a + b)*2*c", r"-\left(a + b\right)\cdot 2\,c"),
            ("(a + b)/c^(d + 1)", r"\frac{a + b}{{c}^{d + 1}}"),
            ("(a*b)^1e-7", r"{\left(a\,b\right)}^{(1\times 10^{-7})}"),
            ("sqrt(abs(a))", r"\sqrt{\left|a\right|}"),
            ("ddot(a + b, c)", r"(\left(a + b\right) : c)"),
            ("sym_dot(a, b)", r"\operatorname{sym\_dot}\left(a, b\right)"),
        ] {
            assert_eq!(text.parse::<Expr>().unwrap().latex(), latex);
        }
    }
}
