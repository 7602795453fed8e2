//! Symbolic differentiation of a graph, with Symbolica.

use std::collections::HashMap;

use symbolica::atom::{Atom, AtomCore, AtomView, Symbol};
use symbolica::coefficient::CoefficientView;
use symbolica::transcendental::TranscendentalFunctions;
use tipfield_formula::{Function, Graph, Id, Input, Op};

/// Adds to `graph` the derivative of each of `values` with respect to each component of `input`.
pub fn jacobian<const C: usize>(graph: &mut Graph, values: [Id; C], input: Input) -> Result<[[Id; C]; C], String> {
    let mut translator =
        Translator { graph, atoms: HashMap::new(), nodes: HashMap::new(), derivatives: HashMap::new() };
    // The values are translated first, so that each subexpression of the law maps to its existing node.
    for value in values {
        let _ = translator.atom(value)?;
    }
    let mut jacobian = [[0; C]; C];
    for (j, variable) in input.variables::<C>().into_iter().enumerate() {
        let variable = translator.graph.add(Op::Variable(variable));
        for (i, value) in values.into_iter().enumerate() {
            jacobian[i][j] = translator.differentiate(value, variable)?;
        }
    }
    Ok(jacobian)
}

fn symbol(id: Id) -> Result<Symbol, String> {
    Symbol::parse(format!("n{id}"), "tipfield")
}

/// Translates between graph nodes and Symbolica's atoms, and caches the results. A subexpression of the law that occurs
/// in a derivative maps back to its existing node.
struct Translator<'a> {
    graph: &'a mut Graph,
    atoms: HashMap<Id, Atom>,
    nodes: HashMap<Atom, Id>,
    /// The cached derivative of each node with respect to each variable.
    derivatives: HashMap<(Id, Id), Id>,
}

impl Translator<'_> {
    /// The derivative of node `id` with respect to `variable`.
    ///
    /// Symbolica treats each selection (a branch such as `max`) as one more variable. The chain rule then adds the
    /// derivative of the branch that is taken.
    fn differentiate(&mut self, id: Id, variable: Id) -> Result<Id, String> {
        if let Some(derivative) = self.derivatives.get(&(id, variable)) {
            return Ok(*derivative);
        }
        let derivative = if let Op::IfGreater { left, right, then, otherwise } = self.graph.ops()[id] {
            let then = self.differentiate(then, variable)?;
            let otherwise = self.differentiate(otherwise, variable)?;
            if then == otherwise { then } else { self.graph.add(Op::IfGreater { left, right, then, otherwise }) }
        } else {
            let atom = self.atom(id)?;
            let mut total = atom.derivative(symbol(variable)?);
            for selection in self.selections_in(id) {
                let partial = atom.derivative(symbol(selection)?);
                if as_number(partial.as_view()) != Some(0.0) {
                    let inner = self.differentiate(selection, variable)?;
                    total += partial * self.atom(inner)?;
                }
            }
            self.node(total.as_view())?
        };
        self.derivatives.insert((id, variable), derivative);
        Ok(derivative)
    }

    /// The selections that node `id` depends on, and that themselves depend on a variable.
    fn selections_in(&self, id: Id) -> Vec<Id> {
        let needed = self.graph.needed_by(&[id]);
        let is_selection = |part: Id| matches!(self.graph.ops()[part], Op::IfGreater { .. });
        (0..id).filter(|&part| needed[part] && self.graph.varies(part) && is_selection(part)).collect()
    }

    fn atom(&mut self, id: Id) -> Result<Atom, String> {
        if let Some(atom) = self.atoms.get(&id) {
            return Ok(atom.clone());
        }
        let integer = self.graph.as_constant(id).filter(|value| value.fract() == 0.0 && value.abs() <= 64.0);
        let atom = match (integer, self.graph.ops()[id]) {
            (Some(integer), _) => Atom::num(integer as i64),
            // A term with zero derivative stays an opaque symbol, so that parameter-only terms can be hoisted whole.
            _ if !self.graph.varies(id) => Atom::var(symbol(id)?),
            (_, Op::Constant(_) | Op::Parameter(_) | Op::Variable(_) | Op::IfGreater { .. } | Op::Frozen(_)) => {
                Atom::var(symbol(id)?)
            }
            (_, Op::Neg(a)) => -self.atom(a)?,
            (_, Op::Add(a, b)) => self.atom(a)? + self.atom(b)?,
            (_, Op::Sub(a, b)) => self.atom(a)? - self.atom(b)?,
            (_, Op::Mul(a, b)) => self.atom(a)? * self.atom(b)?,
            (_, Op::Div(a, b)) => self.atom(a)? / self.atom(b)?,
            (_, Op::Pow(a, b)) => self.atom(a)?.pow(self.atom(b)?),
            (_, Op::Atan2(y, x)) => self.atom(x)?.atan2(self.atom(y)?),
            (_, Op::Call(function, a)) => {
                let a = self.atom(a)?;
                match function {
                    Function::Sqrt => a.pow(Atom::num(1) / Atom::num(2)),
                    Function::Exp => a.exp(),
                    Function::Log => a.log(),
                    Function::Sin => a.sin(),
                    Function::Cos => a.cos(),
                    Function::Tan => a.tan(),
                    Function::Asin => a.asin(),
                    Function::Acos => a.acos(),
                    Function::Atan => a.atan(),
                    Function::Sinh => a.sinh(),
                    Function::Cosh => a.cosh(),
                    Function::Tanh => a.tanh(),
                    Function::Asinh => a.asinh(),
                    Function::Acosh => a.acosh(),
                    Function::Atanh => a.atanh(),
                }
            }
        };
        self.nodes.entry(atom.clone()).or_insert(id);
        self.atoms.insert(id, atom.clone());
        Ok(atom)
    }

    fn node(&mut self, view: AtomView) -> Result<Id, String> {
        if let Some(number) = as_number(view) {
            return Ok(self.graph.constant(number));
        }
        if let Some(id) = self.nodes.get(&view.to_owned()) {
            return Ok(*id);
        }
        let unsupported = || format!("a derivative contains `{view}`, which a kernel cannot evaluate");
        let id = match view {
            AtomView::Num(_) => return Err(unsupported()),
            AtomView::Var(variable) if variable.get_symbol() == Symbol::E => self.graph.constant(std::f64::consts::E),
            AtomView::Var(_) => return Err(unsupported()),
            AtomView::Add(terms) => self.combine(terms.iter(), 0.0, add)?,
            AtomView::Mul(factors) => self.combine(factors.iter(), 1.0, multiply)?,
            AtomView::Pow(power) => self.power(power.get_base(), power.get_exp())?,
            AtomView::Fun(call) => {
                let argument = self.node(call.iter().next().ok_or_else(unsupported)?)?;
                let (name, exponent) = match call.get_symbol().get_stripped_name() {
                    "sec" => ("cos".to_owned(), -1),
                    "sech" => ("cosh".to_owned(), -1),
                    name => (name.to_owned(), 1),
                };
                let value = self.graph.add(Op::Call(Function::named(&name).ok_or_else(unsupported)?, argument));
                self.graph.integer_power(value, exponent)
            }
        };
        self.nodes.insert(view.to_owned(), id);
        Ok(id)
    }

    /// Builds a sum or a product. The parts that depend only on parameters come first, so that they form one node.
    fn combine<'v>(
        &mut self,
        parts: impl Iterator<Item = AtomView<'v>>,
        unit: f64,
        join: fn(&mut Graph, Id, Id) -> Id,
    ) -> Result<Id, String> {
        let mut parts = parts.map(|part| self.node(part)).collect::<Result<Vec<_>, _>>()?;
        parts.sort_by_key(|id| (self.graph.varies(*id), *id));
        let unit = self.graph.constant(unit);
        Ok(parts.into_iter().fold(unit, |all, part| join(self.graph, all, part)))
    }

    fn power(&mut self, base: AtomView, exponent: AtomView) -> Result<Id, String> {
        let base = self.node(base)?;
        Ok(match as_number(exponent) {
            Some(integer) if integer.fract() == 0.0 => self.graph.integer_power(base, integer as i64),
            Some(half) if (2.0 * half).fract() == 0.0 => {
                let root = self.graph.add(Op::Call(Function::Sqrt, base));
                self.graph.integer_power(root, (2.0 * half) as i64)
            }
            _ => {
                let exponent = self.node(exponent)?;
                self.general_power(base, exponent)
            }
        })
    }

    /// Builds a power with a general exponent. The power rule gives xᵃ⁻¹ in addition to xᵃ, and it is computed as xᵃ/x,
    /// because a quotient is far cheaper than a second power and x is never zero.
    fn general_power(&mut self, base: Id, exponent: Id) -> Id {
        if let Op::Add(a, b) = self.graph.ops()[exponent]
            && let Some((_, original)) =
                [(a, b), (b, a)].into_iter().find(|(id, _)| self.graph.as_constant(*id) == Some(-1.0))
        {
            let power = self.graph.add(Op::Pow(base, original));
            return self.graph.add(Op::Div(power, base));
        }
        self.graph.add(Op::Pow(base, exponent))
    }
}

fn add(graph: &mut Graph, a: Id, b: Id) -> Id {
    match (graph.ops()[a], graph.ops()[b]) {
        _ if graph.as_constant(a) == Some(0.0) => b,
        (_, Op::Neg(b)) => graph.add(Op::Sub(a, b)),
        (Op::Neg(a), _) => graph.add(Op::Sub(b, a)),
        _ => graph.add(Op::Add(a, b)),
    }
}

/// Builds a product with the sign moved outside, where a sum can absorb it.
fn multiply(graph: &mut Graph, a: Id, b: Id) -> Id {
    let unsigned = |graph: &mut Graph, id: Id| match (graph.ops()[id], graph.as_constant(id)) {
        (Op::Neg(inner), _) => (true, inner),
        (_, Some(value)) if value < 0.0 => (true, graph.constant(-value)),
        _ => (false, id),
    };
    let (a_negative, a) = unsigned(graph, a);
    let (b_negative, b) = unsigned(graph, b);
    let product = graph.add(Op::Mul(a, b));
    if a_negative == b_negative { product } else { graph.add(Op::Neg(product)) }
}

fn as_number(view: AtomView) -> Option<f64> {
    let AtomView::Num(number) = view else { return None };
    match number.get_coeff_view() {
        CoefficientView::Natural(numerator, denominator, 0, _) => Some(numerator as f64 / denominator as f64),
        _ => None,
    }
}
