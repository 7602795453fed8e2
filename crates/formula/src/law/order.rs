//! A topological sort of named formulas that use one another.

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
    /// The position in the formula, in characters, at which the name is used.
    at: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum VisitState {
    Unvisited,
    InProgress,
    Finished,
}

/// A formula on the stack of the depth-first search, and the index of its current dependency.
struct Visit {
    formula: usize,
    dependency: usize,
}

/// The indices of `formulas`, sorted so that each comes after those that it uses. A valid order is not changed.
///
/// A name for which `is_defined` is true keeps its existing meaning, even if one of the formulas has that name too.
pub(super) fn dependencies_first(
    formulas: &[NamedFormula],
    is_defined: impl Fn(&str) -> bool,
) -> Result<Vec<usize>, Diagnostic> {
    let dependencies = dependencies(formulas, is_defined);
    let mut states = vec![VisitState::Unvisited; formulas.len()];
    let mut order = Vec::new();
    for first in 0..formulas.len() {
        if states[first] == VisitState::Finished {
            continue;
        }
        // A depth-first search with an explicit stack, because a chain of names may be very long.
        let mut stack = vec![Visit { formula: first, dependency: 0 }];
        while let Some(visit) = stack.last_mut() {
            states[visit.formula] = VisitState::InProgress;
            let Some(used) = dependencies[visit.formula].get(visit.dependency) else {
                states[visit.formula] = VisitState::Finished;
                order.push(visit.formula);
                stack.pop();
                continue;
            };
            match states[used.formula] {
                VisitState::Finished => visit.dependency += 1,
                VisitState::Unvisited => stack.push(Visit { formula: used.formula, dependency: 0 }),
                VisitState::InProgress => {
                    let start = stack.iter().take_while(|visit| visit.formula != used.formula).count();
                    return Err(cycle_error(formulas, &dependencies, &stack[start..]));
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
    let cause = format!("`{}` is defined in terms of itself, in the cycle {}", names[0], names.join(" -> "));
    let at = dependencies[first.formula][first.dependency].at;
    FormulaError::new(at, cause, "rewrite one of these formulas so that it does not use the next")
        .at_entry(&formulas[first.formula].entry)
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
        assert!(error("parameters: {mu: }\nlet: {mu: 2*mu}\nstress: mu*eps").contains("is already defined"));
    }

    #[test]
    fn a_long_chain_does_not_overflow_the_stack() {
        let chain: String = (0..10_000).map(|link| format!("  a{link}: a{}\n", link + 1)).collect();
        assert!(LawDefinition::parse("law.yaml", &format!("let:\n{chain}  a10000: eps\nstress: a0")).is_ok());
    }
}
