//! The equations of a constitutive law, which are stored as LaTeX. Stored results may have been edited, so only the
//! commands that a formula needs are accepted.

use crate::tables::escaped;

const COMMANDS: &str = "boldsymbol cdot frac left mathbf mathrm operatorname right sqrt times varepsilon alpha beta \
                        gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega \
                        Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega";

/// Prepares an equation for maths mode. Input that no formula could have produced is escaped and shown as text.
pub(super) fn maths(latex: &str) -> String {
    let is_known = |after_backslash: &str| {
        let name = after_backslash.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
        after_backslash.starts_with([',', '_']) || COMMANDS.split_whitespace().any(|command| command == name)
    };
    // TeX reads two carets and a code as a character, which could be a backslash.
    let is_formula = latex.chars().all(|c| c.is_alphanumeric() || r" \{}^_+-=>(),.:|".contains(c))
        && !latex.contains("^^")
        && latex.split('\\').skip(1).all(is_known);
    if !is_formula {
        return format!("\\text{{{}}}", escaped(latex));
    }
    let mut maths = String::new();
    for character in latex.chars() {
        if character.is_ascii() {
            maths.push(character);
        } else {
            maths += &format!("\\text{{{}}}", escaped(&character.to_string()));
        }
    }
    maths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_passes_and_nothing_else_does() {
        assert_eq!(maths(r"d = 1 + \beta\,\frac{β}{2}"), r"d = 1 + \beta\,\frac{\text{$\beta$}}{2}");
        for edited in [r"\input{x}", "^^5cinput{x}", r"a$\relax"] {
            assert!(maths(edited).starts_with(r"\text{") && !maths(edited).contains("^^"), "{edited}");
        }
    }
}
