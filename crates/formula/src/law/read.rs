//! Reads a law file into a [`LawDefinition`].

use std::path::Path;

use tipfield_input::{Diagnostic, Document, Entry, Table, limits};
use tipfield_results::Quantity;

use super::order::{NamedFormula, dependencies_first};
use super::{ComponentForm, Form, Input, LawDefinition, Parameter, StatedPoint};
use crate::lower::{ReservedName, Scope, Value};
use crate::syntax::is_name;
use crate::tensor::Tensor;
use crate::{Expr, FormulaError, Id, Op, latex_name};

const KEYS: [&str; 9] =
    ["name", "description", "parameters", "let", "stress", "relation", "positive", "outputs", "points"];

/// The limit on operations applies to plane problems. On six components the limit is larger by this factor.
const SOLID_LIMIT_FACTOR: usize = 8;

impl LawDefinition {
    /// Reads the text of a law file. Error messages use `origin` as the name of the file.
    pub fn parse(origin: &str, text: &str) -> Result<Self, Diagnostic> {
        let document = Document::parse(origin, text)?;
        let table = document.root().table(&KEYS)?;
        let (key, main) = table.one_of(["stress", "relation"])?;
        let form = if key == "stress" { Form::Explicit } else { Form::Implicit };

        let mut reader = Reader::new(limits::OPERATIONS);
        let plane = reader.expand(&table, main, form)?;
        let solid = Reader::new(SOLID_LIMIT_FACTOR * limits::OPERATIONS).expand(&table, main, form)?;
        let Reader { parameters, equations, positive, outputs, .. } = reader;
        let points = table.optional("points", |list| list.each(|point| StatedPoint::read(point, &parameters)))?;

        let stem = Path::new(origin).file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self {
            name: table.optional("name", Entry::text)?.unwrap_or(&stem).to_owned(),
            description: table.optional("description", Entry::text)?.unwrap_or_default().to_owned(),
            text: text.to_owned(),
            parameters,
            form,
            plane,
            solid,
            positive,
            outputs,
            points: points.unwrap_or_default(),
            equations,
            fingerprint: fnv1a(&text.replace("\r\n", "\n")),
        })
    }
}

/// Expands a law into its component form on `C` components.
struct Reader<const C: usize> {
    scope: Scope,
    parameters: Vec<Parameter>,
    equations: Vec<String>,
    positive: Vec<String>,
    outputs: Vec<String>,
}

impl<const C: usize> Reader<C> {
    fn new(limit: usize) -> Self {
        let mut scope = Scope::for_law();
        scope.limit = limit;
        Self { scope, parameters: Vec::new(), equations: Vec::new(), positive: Vec::new(), outputs: Vec::new() }
    }

    fn expand(&mut self, table: &Table, main: &Entry, form: Form) -> Result<ComponentForm<C>, Diagnostic> {
        self.input("eps", Input::Strain);
        match form {
            Form::Implicit => self.input("T", Input::Stress),
            Form::Explicit => self.scope.reserved.push(ReservedName {
                name: "T".to_owned(),
                cause: "`T` is the result of `stress`, so only `outputs` can use it".to_owned(),
                help: "for a law that is implicit in T, write `relation:`",
            }),
        }
        self.reserve_components();
        self.parameters = self.parameters(table)?;
        let mut named = self.definitions(table)?;
        let value = self.main(main, form)?;
        let positive = self.positive(table)?;
        if form == Form::Explicit {
            self.input("T", Input::Stress);
        }
        self.outputs = table.named("outputs")?.into_iter().map(|(name, _)| name.to_owned()).collect();
        self.components(Quantity::STRAIN, Input::Strain);
        self.components(Quantity::STRESS, Input::Stress);
        let outputs = self.outputs(table)?;
        named.extend(self.outputs.iter().cloned().zip(outputs.iter().copied()));

        let graph = std::mem::take(&mut self.scope.graph);
        let omits_only_zeros = value[C..].iter().all(|id| graph.as_constant(*id) == Some(0.0));
        Ok(ComponentForm {
            graph,
            value: std::array::from_fn(|i| value[i]),
            omits_only_zeros,
            positive,
            outputs,
            named,
        })
    }

    fn tensor_of(&mut self, input: Input) -> Tensor {
        let mut tensor = [self.scope.graph.constant(0.0); 6];
        for (component, variable) in tensor.iter_mut().zip(input.variables::<C>()) {
            *component = self.scope.graph.add(Op::Variable(variable));
        }
        tensor
    }

    fn input(&mut self, name: &str, input: Input) {
        let tensor = self.tensor_of(input);
        self.scope.define(name, Value::Tensor(tensor));
    }

    /// Reserves names such as `eps22` for outputs. In a formula for the stress, a single component is more often an
    /// error than a direction of the material.
    fn reserve_components(&mut self) {
        for Quantity { key, .. } in Quantity::STRAIN.into_iter().chain(Quantity::STRESS) {
            let cause = format!("`{key}` depends on the axes, so only `outputs` can use it");
            let help =
                "write the law in tensors; for the component along a direction, write `ddot(eps, dyad(x, y, z))`";
            self.scope.reserved.push(ReservedName { name: key.to_owned(), cause, help });
        }
    }

    /// Defines a name for each component of an input, such as `T22`, unless the law file defines that name itself.
    fn components(&mut self, components: [Quantity; 6], input: Input) {
        for (Quantity { key, .. }, component) in components.into_iter().zip(self.tensor_of(input)) {
            if self.scope.get(key).is_none() && !self.outputs.iter().any(|output| output == key) {
                self.scope.define(key, Value::Scalar(component));
            }
        }
    }

    fn define(&mut self, name: &str, entry: &Entry, value: Value) -> Result<(), Diagnostic> {
        check_name(name, entry)?;
        if name == "T" || self.scope.get(name).is_some() {
            return Err(entry.key_place().error(format!("`{name}` is already defined")).help("choose another name"));
        }
        self.scope.define(name, value);
        Ok(())
    }

    fn lower(&mut self, entry: &Entry, expr: &Expr) -> Result<Value, Diagnostic> {
        self.scope.lower(expr).map_err(|error| error.at_entry(entry))
    }

    fn scalar(&mut self, entry: &Entry, expr: &Expr) -> Result<Id, Diagnostic> {
        match self.lower(entry, expr)? {
            Value::Scalar(id) => Ok(id),
            _ => Err(entry.error("must be a scalar, and is a tensor").help("take `tr`, `norm` or `ddot` of it")),
        }
    }

    fn parameters(&mut self, table: &Table) -> Result<Vec<Parameter>, Diagnostic> {
        let mut parameters = Vec::new();
        for (index, (name, entry)) in table.named("parameters")?.iter().enumerate() {
            let id = self.scope.graph.add(Op::Parameter(index));
            self.define(name, entry, Value::Scalar(id))?;
            parameters.push(Parameter::read(name, entry)?);
        }
        Ok(parameters)
    }

    fn definitions(&mut self, table: &Table) -> Result<Vec<(String, Id)>, Diagnostic> {
        let formulas = named_formulas(table, "let")?;
        let mut named = Vec::new();
        for position in dependencies_first(&formulas, |name| self.scope.get(name).is_some())? {
            let NamedFormula { name, entry, expr } = &formulas[position];
            let value = self.lower(entry, expr)?;
            self.define(name, entry, value)?;
            self.equations.push(format!("{} = {}", latex_name(name), expr.latex()));
            if let Value::Scalar(id) = value {
                named.push(((*name).to_owned(), id));
            }
        }
        Ok(named)
    }

    fn main(&mut self, entry: &Entry, form: Form) -> Result<Tensor, Diagnostic> {
        let expr = parse(entry)?;
        let Value::Tensor(value) = self.lower(entry, &expr)? else {
            return Err(entry.error("must be a tensor, and is a scalar").help("use `eps`, or multiply by `I`"));
        };
        let graph = &self.scope.graph;
        let needed = graph.needed_by(&value);
        let uses = |input: Input| {
            let variables = input.variables::<C>().map(Op::Variable);
            graph.ops().iter().zip(&needed).any(|(op, needed)| *needed && variables.contains(op))
        };
        if !uses(Input::Strain) {
            return Err(entry.error("does not depend on `eps`"));
        }
        if form == Form::Implicit && !uses(Input::Stress) {
            return Err(entry.error("does not depend on `T`").help("for a formula that gives T, write `stress:`"));
        }
        let latex = expr.latex();
        let equation = match form {
            Form::Explicit => format!(r"\mathbf{{T}} = {latex}"),
            Form::Implicit => format!(r"{latex} = \mathbf{{0}}"),
        };
        self.equations.insert(0, equation);
        Ok(value)
    }

    fn positive(&mut self, table: &Table) -> Result<Vec<Id>, Diagnostic> {
        let mut positive = Vec::new();
        for entry in table.list("positive")? {
            let name = entry.text()?;
            let expr = parse(&entry)?;
            let id = self.scalar(&entry, &expr)?;
            if self.positive.iter().any(|known| known == name) {
                return Err(entry.error(format!("`{name}` is listed twice")));
            }
            self.equations.push(format!("{} > 0", expr.latex()));
            self.positive.push(name.to_owned());
            positive.push(id);
        }
        Ok(positive)
    }

    /// Reads the outputs in the order of the file, which is also the order of their columns in the results.
    fn outputs(&mut self, table: &Table) -> Result<Vec<Id>, Diagnostic> {
        let formulas = named_formulas(table, "outputs")?;

        let mut ids = vec![0; formulas.len()];
        for position in dependencies_first(&formulas, |name| self.scope.get(name).is_some())? {
            let NamedFormula { name, entry, expr } = &formulas[position];
            if Quantity::FIELDS.iter().chain(&Quantity::DISPLACEMENT).any(|taken| taken.key == *name) {
                return Err(entry
                    .key_place()
                    .error(format!("the results already have a quantity `{name}`"))
                    .help("choose another name"));
            }
            ids[position] = self.scalar(entry, expr)?;
            self.equations.push(format!("{} = {}", latex_name(name), expr.latex()));
            if self.scope.get(name).is_none() {
                self.scope.define(name, Value::Scalar(ids[position]));
            }
        }
        Ok(ids)
    }
}

fn parse(entry: &Entry) -> Result<Expr, Diagnostic> {
    entry.text()?.parse().map_err(|error: FormulaError| error.at_entry(entry))
}

fn named_formulas<'a>(table: &Table<'a>, key: &str) -> Result<Vec<NamedFormula<'a>>, Diagnostic> {
    let mut formulas = Vec::new();
    for (name, entry) in table.named(key)? {
        check_name(name, &entry)?;
        formulas.push(NamedFormula { name, expr: parse(&entry)?, entry });
    }
    Ok(formulas)
}

fn check_name(name: &str, entry: &Entry) -> Result<(), Diagnostic> {
    let help = "use letters, digits and `_`, and begin with a letter";
    if is_name(name) { Ok(()) } else { Err(entry.key_place().error(format!("`{name}` cannot be a name")).help(help)) }
}

/// The 64-bit FNV-1a hash, which unlike the standard library's is the same in every release.
fn fnv1a(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tape;

    const LAW: &str = "\
parameters: {a: , b: {default: 2}}
let: {d: b + tr(eps), e: d*eps}
stress: a*e
positive: [d]
outputs: {p: T22 - eps21}
";

    #[test]
    fn a_law_is_expanded_into_components_with_its_equations() {
        let law = LawDefinition::parse("laws/mine.yaml", LAW).unwrap();
        assert_eq!((law.name.as_str(), law.form), ("mine", Form::Explicit));
        let variables = [1.0, 2.0, 3.0, 4.0, 50.0, 60.0, 70.0, 80.0];
        let value = |id: Id| Tape::new(&law.plane.graph, &[id], &[10.0, 2.0]).evaluate(&variables);
        assert_eq!(law.plane.value.map(value), [80.0, 160.0, 240.0, 320.0]);
        assert_eq!([law.positive.concat(), law.outputs.concat()], ["d", "p"]);
        assert_eq!(law.plane.scalars().into_iter().map(value).collect::<Vec<_>>(), [8.0, 56.0]);
        assert!(law.plane.omits_only_zeros);
        assert_eq!([&law.equations[0], &law.equations[3]], [r"\mathbf{T} = a\,e", "d > 0"]);
    }

    #[test]
    fn the_fingerprint_is_fnv_1a_whatever_the_line_endings() {
        // From the test vectors of Fowler, Noll and Vo.
        assert_eq!(fnv1a("foobar"), 0x8594_4171_f739_67e8);
        let [unix, windows] = [LAW, &LAW.replace('\n', "\r\n")].map(|text| LawDefinition::parse("a", text).unwrap());
        assert_eq!(unix.fingerprint, windows.fingerprint);
    }

    #[test]
    fn a_norm_has_zero_derivative_at_zero() {
        let law = LawDefinition::parse("a", "let: {n: norm(eps)}\nstress: n*eps").unwrap().plane;
        let zero = [num_dual::Dual64::new(0.0, 1.0); 4];
        assert_eq!(Tape::new(&law.graph, &[law.named[0].1], &[]).evaluate(&zero).eps, 0.0);
    }
}
