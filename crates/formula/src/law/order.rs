//! The order in which to work out named formulas that use one another.

use std::collections::HashMap;

use tipfield_input::{Diagnostic, Entry};

use crate::syntax::NameUse;
use crate::{Expr, FormulaError};

/// An entry of `let` or `outputs`.
pub(super) struct NamedFormula<'a> {
    pub name: &'a str,
    pub entry: Entry<'a>,
    pub expr: Expr,
}

/// One formula's use of another.
struct Dependency {
    formula: usize,
    /// The character where the name stands.
    at: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Open,
    Placed,
}

/// A formula that is being followed, and which of its dependencies is in hand.
struct Visit {
    formula: usize,
    dependency: usize,
}

/// The positions of `formulas`, each after those that it uses. Formulas that are already in such an order keep it.
///
/// A name that `is_defined` keeps that meaning, even if one of the formulas has it too.
pub(super) fn dependencies_first(
    formulas: &[NamedFormula],
    is_defined: impl Fn(&str) -> bool,
) -> Result<Vec<usize>, Diagnostic> {
    let dependencies = dependencies(formulas, is_defined);
    let mut progress = vec![Progress::Waiting; formulas.len()];
    let mut order = Vec::new();
    for first in 0..formulas.len() {
        if progress[first] == Progress::Placed {
            continue;
        }
        // A depth-first search with its own stack, since a chain of names may be very long.
        let mut trail = vec![Visit { formula: first, dependency: 0 }];
        while let Some(visit) = trail.last_mut() {
            progress[visit.formula] = Progress::Open;
            let Some(used) = dependencies[visit.formula].get(visit.dependency) else {
                progress[visit.formula] = Progress::Placed;
                order.push(visit.formula);
                trail.pop();
                continue;
            };
            match progress[used.formula] {
                Progress::Placed => visit.dependency += 1,
                Progress::Waiting => trail.push(Visit { formula: used.formula, dependency: 0 }),
                Progress::Open => {
                    let start = trail.iter().take_while(|visit| visit.formula != used.formula).count();
                    return Err(cycle_error(formulas, &dependencies, &trail[start..]));
                }
            }
        }
    }
    Ok(order)
}

fn dependencies(formulas: &[NamedFormula], is_defined: impl Fn(&str) -> bool) -> Vec<Vec<Dependency>> {
    let mut positions = HashMap::new();
    for (position, formula) in formulas.iter().enumerate() {
        if !is_defined(formula.name) {
            positions.insert(formula.name, position);
        }
    }
    let dependency = |NameUse { name, at }| Some(Dependency { formula: *positions.get(name)?, at });
    formulas.iter().map(|formula| formula.expr.names().into_iter().filter_map(dependency).collect()).collect()
}

fn cycle_error(formulas: &[NamedFormula], dependencies: &[Vec<Dependency>], cycle: &[Visit]) -> Diagnostic {
    let first = &cycle[0];
    let names: Vec<&str> = cycle.iter().chain([first]).map(|visit| formulas[visit.formula].name).collect();
    let cause = format!("`{}` is defined by itself, in the cycle {}", names[0], names.join(" -> "));
    let at = dependencies[first.formula][first.dependency].at;
    FormulaError::new(at, cause, "write one of these without the next").at_entry(&formulas[first.formula].entry)
}

#[cfg(test)]
mod tests {
    use crate::{LawDefinition, Tape};

    fn error(text: &str) -> String {
        LawDefinition::parse("law.yaml", text).unwrap_err().to_string()
    }

    #[test]
    fn names_and_outputs_come_in_any_order() {
        let text = "let: {a: b*c, b: c + 1, c: tr(eps)}\nstress: a*eps\noutputs: {p: q + 1, q: 2*a, c: 10*c, r: c}";
        let law = LawDefinition::parse("law.yaml", text).unwrap();
        let mut found = Vec::new();
        for (name, id) in law.outputs.iter().zip(&law.plane.outputs) {
            found.push((name.as_str(), Tape::new(&law.plane.graph, &[*id], &[]).evaluate(&[1.0, 2.0, 0.0, 0.0])));
        }
        // The outputs keep the file's order, and within formulas `c` keeps the meaning that `let` gave it.
        assert_eq!(found, [("p", 25.0), ("q", 24.0), ("c", 30.0), ("r", 3.0)]);
    }

    #[test]
    fn a_cycle_is_named_without_what_leads_to_it() {
        let message = error("let:\n  z: a\n  a: 1 + b\n  b: c\n  c: a\nstress: z*eps");
        assert!(message.starts_with("law.yaml:3:10") && message.contains("cycle a -> b -> c -> a"), "{message}");
        assert!(error("let: {a: 2*a}\nstress: eps").contains("cycle a -> a"));
        assert!(error("stress: eps\noutputs: {p: q, q: p}").contains("cycle p -> q -> p"));
    }

    #[test]
    fn a_name_that_repeats_a_parameter_is_no_cycle() {
        assert!(error("parameters: {mu: }\nlet: {mu: 2*mu}\nstress: mu*eps").contains("already has a meaning"));
    }

    #[test]
    fn a_long_chain_does_not_overflow_the_stack() {
        let chain: String = (0..10_000).map(|link| format!("  a{link}: a{}\n", link + 1)).collect();
        assert!(LawDefinition::parse("law.yaml", &format!("let:\n{chain}  a10000: eps\nstress: a0")).is_ok());
    }
}
