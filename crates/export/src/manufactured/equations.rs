//! A manufactured solution as equations in LaTeX, where they are short enough to print.

use std::collections::BTreeMap;

use tipfield_formula::{Function, Graph, Id, Op, latex_name};

use super::ManufacturedSolution;
use super::expansion::{Kind, Sum};

/// The maximum number of terms in one component.
const MAX_TERMS: usize = 16;
/// The approximate number of characters of LaTeX that fit on one line.
const LINE_LENGTH: usize = 300;
const COORDINATES: [&str; 3] = ["x", "y", "z"];

impl ManufacturedSolution {
    /// The lines of the displacement's equations. `names` are those of the graph's parameters.
    pub fn displacement_equations(&self, names: &[&str]) -> Option<Vec<String>> {
        let sums = expand(&self.graph, &self.displacement, names, &BTreeMap::new())?;
        self.vector_lines("u", self.displacement.iter().map(|id| &sums[id]))
    }

    /// The lines of the body force's equations, and then those of the law's names that vary in it. Returns `None` if
    /// the body force has no short formula.
    pub fn body_force_equations(&mut self, names: &[&str]) -> Option<Vec<String>> {
        if !self.is_closed_form() {
            return None;
        }
        let strain = self.strain();
        let law = self.law.clone();
        let form = &law.definition().solid;
        let inserted = self.graph.insert(&form.graph, &form.value, &self.parameters, &strain);
        let stress = form.value.map(|id| inserted[id]);
        let derivatives = [0, 1, 2].map(|axis| self.graph.derivatives(stress, Op::Variable(axis)));
        let force = self.body_force(stress, derivatives);

        let in_law = form.graph.needed_by(&form.value);
        let mut symbols = BTreeMap::new();
        for (name, id) in form.named.iter().filter(|(_, id)| in_law[*id]) {
            let is_input = self.graph.ops()[inserted[*id]].operands().next().is_none();
            if !is_input && !names.contains(&name.as_str()) && !COORDINATES.contains(&name.as_str()) {
                symbols.insert(inserted[*id], latex_name(name));
            }
        }
        let sums = expand(&self.graph, &force, names, &symbols)?;
        let mut all = self.vector_lines("f", force.iter().map(|id| &sums[id]))?;
        for (id, symbol) in symbols.iter().filter(|(id, _)| self.graph.varies(**id) && sums.contains_key(id)) {
            let mut others = symbols.clone();
            others.remove(id);
            all.extend(lines(symbol, &expand(&self.graph, &[*id], names, &others)?[id])?);
        }
        Some(all)
    }

    fn vector_lines<'a>(&self, symbol: &str, components: impl Iterator<Item = &'a Sum>) -> Option<Vec<String>> {
        let mut all = Vec::new();
        for (axis, sum) in self.axes().into_iter().zip(components) {
            all.extend(lines(&format!("{symbol}_{{{}}}", COORDINATES[axis]), sum)?);
        }
        Some(all)
    }
}

/// The equation `symbol = sum`, broken into lines between its terms.
fn lines(symbol: &str, sum: &Sum) -> Option<Vec<String>> {
    let terms = sum.terms();
    let mut lines = vec![format!("{symbol} = {}", terms[0])];
    for term in &terms[1..] {
        match lines.last_mut() {
            Some(line) if line.len() + term.len() <= LINE_LENGTH => *line += &format!(" {term}"),
            _ => lines.push(format!("{{}} {term}")),
        }
    }
    (terms.len() <= MAX_TERMS).then_some(lines)
}

/// Expands each operation that `results` need. An operation that has one of the `symbols` is not expanded.
fn expand(graph: &Graph, results: &[Id], names: &[&str], symbols: &BTreeMap<Id, String>) -> Option<BTreeMap<Id, Sum>> {
    let mut sums: BTreeMap<Id, Sum> = BTreeMap::new();
    for (id, _) in graph.needed_by(results).into_iter().enumerate().filter(|(_, is_needed)| *is_needed) {
        let function = |latex: String| Sum::factor(Kind::Function, latex);
        let sum = match graph.ops()[id] {
            _ if let Some(symbol) = symbols.get(&id) => {
                Sum::factor(if graph.varies(id) { Kind::Variable } else { Kind::Parameter }, symbol.clone())
            }
            Op::Constant(bits) => Some(f64::from_bits(bits)).filter(|value| value.is_finite()).map(Sum::constant),
            Op::Parameter(index) => Sum::factor(Kind::Parameter, latex_name(names[index])),
            Op::Variable(axis) => Sum::factor(Kind::Variable, COORDINATES[axis].to_owned()),
            Op::Neg(a) => Sum::default().plus(-1.0, &sums[&a]),
            Op::Add(a, b) => sums[&a].plus(1.0, &sums[&b]),
            Op::Sub(a, b) => sums[&a].plus(-1.0, &sums[&b]),
            Op::Mul(a, b) => sums[&a].times(&sums[&b]),
            Op::Div(a, b) => sums[&a].times(&sums[&b].reciprocal()?),
            Op::Pow(a, b) => function(format!("{{{}}}^{{{}}}", sums[&a].in_parentheses(), sums[&b].latex())),
            Op::Atan2(y, x) => {
                function(format!(r"\operatorname{{atan2}}\left({}, {}\right)", sums[&y].latex(), sums[&x].latex()))
            }
            Op::Call(Function::Sqrt, a) => function(format!(r"\sqrt{{{}}}", sums[&a].latex())),
            Op::Call(called, a) => {
                function(format!(r"\operatorname{{{}}}{}", called.name(), sums[&a].in_parentheses()))
            }
            Op::Frozen(_) | Op::IfGreater { .. } => None,
        };
        sums.insert(id, sum?);
    }
    Some(sums)
}
