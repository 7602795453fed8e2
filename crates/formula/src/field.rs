//! Scalar formulas in the coordinates: boundary data, body forces, exact solutions and parameters that vary.

use std::sync::Arc;

use num_dual::{Dual64, HyperDual64};
use tipfield_input::{Diagnostic, Entry, parse_number};

use crate::lower::{Scope, Value};
use crate::{Expr, FormulaError, Graph, Id, Op, Tape};

/// The number of coordinate variables, which come before the variables of the fields.
pub const COORDINATES: usize = 3;

/// The names that a formula may use besides x and y. A field hides a parameter of the same name, and both hide z.
#[derive(Clone, Copy, Default)]
pub struct Names<'a> {
    pub parameters: &'a [&'a str],
    /// The names of the values that are given with each point, such as a temperature. A value with an empty name cannot
    /// be used.
    pub fields: &'a [&'a str],
    /// Whether the body is three-dimensional, so that z is a coordinate.
    pub has_z: bool,
}

impl<'a> Names<'a> {
    pub fn without_fields(self) -> Self {
        Self { fields: &[], ..self }
    }
}

/// The value and the gradient of a field at one point.
#[derive(Clone, Copy, Debug, Default)]
pub struct FieldValue {
    pub value: f64,
    pub gradient: [f64; 3],
}

/// A scalar formula in x, y and some [`Names`].
#[derive(Clone, Debug)]
pub struct Formula {
    graph: Arc<Graph>,
    result: Id,
}

impl Formula {
    pub fn parse(text: &str, names: Names) -> Result<Self, FormulaError> {
        let mut scope = Scope::for_field();
        let coordinates = ["x", "y", "z"].iter().enumerate().take(2 + usize::from(names.has_z));
        for (index, name) in coordinates.chain((COORDINATES..).zip(names.fields)).filter(|(_, name)| !name.is_empty()) {
            let variable = scope.graph.add(Op::Variable(index));
            scope.define(name, Value::Scalar(variable));
        }
        for (index, name) in names.parameters.iter().enumerate().filter(|(_, name)| !names.fields.contains(name)) {
            let parameter = scope.graph.add(Op::Parameter(index));
            scope.define(name, Value::Scalar(parameter));
        }
        match scope.lower(&text.parse::<Expr>()?)? {
            Value::Scalar(result) => Ok(Self { graph: Arc::new(scope.graph), result }),
            Value::Tensor(_) => Err(FormulaError::new(0, "must be a scalar", "")),
        }
    }

    /// Reads a number or a formula from a file.
    pub fn read(entry: &Entry, names: Names) -> Result<Self, Diagnostic> {
        let text = entry.text()?;
        let meant_as_number =
            text.trim_start_matches(['.', '-', '+']).parse::<f64>().is_ok_and(|value| !value.is_finite());
        if meant_as_number && let Err(mistake) = parse_number(text) {
            return Err(mistake.at(&entry.place()));
        }
        let formula = Self::parse(text, names).map_err(|error| error.at_entry(entry))?;
        match formula.as_number() {
            Some(value) if !value.is_finite() => Err(entry.error(format!("`{text}` has no finite value"))),
            _ => Ok(formula),
        }
    }

    /// Whether `name` is a valid name for a parameter.
    pub fn allows_name(name: &str) -> bool {
        crate::syntax::is_name(name) && !["x", "y", "pi"].contains(&name)
    }

    /// Whether the formula depends on a coordinate or a field.
    pub fn varies(&self) -> bool {
        self.graph.varies(self.result)
    }

    /// Whether the formula has a branch that depends on the position, as `step` and `max` do, and so may be
    /// discontinuous.
    pub fn has_branch(&self) -> bool {
        let is_branch = |op: &Op| match *op {
            Op::IfGreater { left, right, .. } => self.graph.varies(left) || self.graph.varies(right),
            _ => false,
        };
        self.graph.ops().iter().any(is_branch)
    }

    /// The value of the formula, if it is a constant.
    pub fn as_number(&self) -> Option<f64> {
        self.graph.as_constant(self.result)
    }

    /// Whether the formula uses the parameter at `index`.
    pub fn uses(&self, index: usize) -> bool {
        self.depends_on(Op::Parameter(index))
    }

    /// Whether the formula uses the parameter at `index` as an angle in radians.
    pub fn takes_as_angle(&self, index: usize) -> bool {
        self.graph.takes_as_angle(index)
    }

    pub fn uses_field(&self, index: usize) -> bool {
        self.depends_on(Op::Variable(COORDINATES + index))
    }

    /// Whether the formula uses the field at `index`, or any later one.
    pub fn uses_field_from(&self, index: usize) -> bool {
        let needed = self.graph.needed_by(&[self.result]);
        let is_later = |op: &Op| matches!(op, Op::Variable(variable) if *variable >= COORDINATES + index);
        self.graph.ops().iter().zip(needed).any(|(op, needed)| needed && is_later(op))
    }

    fn depends_on(&self, input: Op) -> bool {
        let needed = self.graph.needed_by(&[self.result]);
        self.graph.ops().iter().zip(needed).any(|(op, needed)| needed && *op == input)
    }

    /// The value of a formula that does not [vary](Self::varies).
    pub fn uniform_value(&self, parameters: &[f64]) -> f64 {
        self.bind(parameters).at([0.0; 3])
    }

    /// Adds the formula to a graph whose first variables are the coordinates, with the given operations in place of
    /// its parameters and fields.
    pub fn insert_into(&self, graph: &mut Graph, parameters: &[Id], fields: &[Id]) -> Id {
        let mut variables = Vec::from_iter((0..COORDINATES).map(|axis| graph.add(Op::Variable(axis))));
        variables.extend(fields);
        graph.insert(&self.graph, &[self.result], parameters, &variables)[self.result]
    }

    pub fn bind(&self, parameters: &[f64]) -> Field {
        Field {
            tape: Tape::new(&self.graph, &[self.result], parameters),
            has_z: self.depends_on(Op::Variable(2)),
            formula: self.clone(),
            parameters: parameters.into(),
        }
    }
}

impl FormulaError {
    /// Converts the error to a diagnostic with a position in the file, given the entry that contains the formula.
    pub fn at_entry(self, entry: &Entry) -> Diagnostic {
        entry.place().error_within(entry.text().unwrap_or_default(), self.at, self.cause).help(self.help)
    }
}

/// A scalar function of position. The methods without a `fields` argument are for a formula that uses no field.
#[derive(Clone, Debug)]
pub struct Field {
    tape: Tape,
    /// Whether the formula uses z. If it does not, no derivative with respect to z is computed.
    has_z: bool,
    formula: Formula,
    parameters: Arc<[f64]>,
}

impl Field {
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The tape of the function. Its variables are the coordinates, followed by the fields.
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// Adds the function to a graph whose first variables are the coordinates, with the given operations in place of its
    /// fields.
    pub fn insert_into(&self, graph: &mut Graph, fields: &[Id]) -> Id {
        let parameters = Vec::from_iter(self.parameters.iter().map(|value| graph.constant(*value)));
        self.formula.insert_into(graph, &parameters, fields)
    }

    /// The function with another value in place of the field at `index`, which `replace` builds from that field.
    pub fn with_field_replaced(&self, index: usize, replace: fn(&mut Graph, Id) -> Id) -> Self {
        let is_variable = |op: &Op| if let Op::Variable(variable) = *op { Some(variable) } else { None };
        let last = self.formula.graph.ops().iter().filter_map(is_variable).fold(COORDINATES + index, usize::max);
        let mut graph = Graph::default();
        let mut fields = Vec::from_iter((COORDINATES..=last).map(|variable| graph.add(Op::Variable(variable))));
        fields[index] = replace(&mut graph, fields[index]);
        let result = self.insert_into(&mut graph, &fields);
        Formula { graph: Arc::new(graph), result }.bind(&[])
    }

    pub fn at(&self, point: [f64; 3]) -> f64 {
        self.tape.evaluate(&point)
    }

    pub fn at_with(&self, point: [f64; 3], fields: &[FieldValue]) -> f64 {
        let variables: Vec<f64> = point.into_iter().chain(fields.iter().map(|field| field.value)).collect();
        self.tape.evaluate(&variables)
    }

    /// The gradient at `point`, including the chain-rule terms from the gradients of the `fields`.
    pub fn gradient_with(&self, point: [f64; 3], fields: &[FieldValue]) -> [f64; 3] {
        [0, 1, 2].map(|axis| {
            let mut variables = point.map(Dual64::from).to_vec();
            variables[axis].eps = 1.0;
            variables.extend(fields.iter().map(|field| Dual64::new(field.value, field.gradient[axis])));
            if axis < 2 || self.has_z || !fields.is_empty() { self.tape.evaluate(&variables).eps } else { 0.0 }
        })
    }

    pub fn gradient(&self, point: [f64; 3]) -> [f64; 3] {
        let value = self.derivatives_along(point, 0, 1);
        [value.eps1, value.eps2, if self.has_z { self.derivatives_along(point, 2, 2).eps1 } else { 0.0 }]
    }

    pub fn hessian(&self, point: [f64; 3]) -> [[f64; 3]; 3] {
        let mut hessian = [[0.0; 3]; 3];
        for i in 0..2 + usize::from(self.has_z) {
            for j in 0..=i {
                hessian[i][j] = self.derivatives_along(point, j, i).eps1eps2;
                hessian[j][i] = hessian[i][j];
            }
        }
        hessian
    }

    /// The value with its first and mixed second derivatives along the axes `i` and `j`.
    fn derivatives_along(&self, point: [f64; 3], i: usize, j: usize) -> HyperDual64 {
        let mut variables = point.map(HyperDual64::from);
        variables[i].eps1 = 1.0;
        variables[j].eps2 = 1.0;
        self.tape.evaluate(&variables)
    }
}

#[cfg(test)]
mod tests {
    use tipfield_input::Document;

    use super::*;

    const NAMES: Names = Names { parameters: &["a", "b"], fields: &[], has_z: false };

    #[test]
    fn a_field_hides_a_parameter_and_adds_its_gradient() {
        let field = Formula::parse("a*x*b^2", Names { fields: &["b"], ..NAMES }).unwrap().bind(&[2.0, 99.0]);
        let b = [FieldValue { value: 3.0, gradient: [0.5, -1.0, 0.25] }];
        assert_eq!(field.at_with([5.0, 0.0, 0.0], &b), 90.0);
        assert_eq!(field.gradient_with([5.0, 0.0, 0.0], &b), [48.0, -60.0, 15.0]);
    }

    #[test]
    fn a_field_has_its_value_gradient_and_hessian() {
        let field = Formula::parse("b*x^3*y^2 + a", NAMES).unwrap().bind(&[7.0, 0.5]);
        assert_eq!(field.at([2.0, 3.0, 0.0]), 43.0);
        assert_eq!(field.gradient([2.0, 3.0, 0.0]), [54.0, 24.0, 0.0]);
        assert_eq!(field.hessian([2.0, 3.0, 0.0]), [[54.0, 36.0, 0.0], [36.0, 8.0, 0.0], [0.0; 3]]);
    }

    #[test]
    fn z_is_a_coordinate_in_a_solid_and_a_free_name_elsewhere() {
        let field = Formula::parse("x*z^2", Names { has_z: true, ..NAMES }).unwrap().bind(&[0.0; 2]);
        assert_eq!(field.gradient([2.0, 0.0, 3.0]), [9.0, 0.0, 12.0]);
        assert_eq!(field.hessian([2.0, 0.0, 3.0])[2], [6.0, 0.0, 4.0]);
        for (has_z, value) in [(true, 1.0), (false, 7.0)] {
            let formula = Formula::parse("z", Names { parameters: &["z"], fields: &[], has_z }).unwrap();
            assert_eq!(formula.bind(&[7.0]).at([1.0; 3]), value);
        }
    }

    #[test]
    fn a_formula_knows_what_it_depends_on() {
        let [fixed, varying] = ["2*b", "a*y"].map(|text| Formula::parse(text, NAMES).unwrap());
        assert!(!fixed.varies() && !fixed.uses(0) && fixed.uses(1));
        assert!(varying.varies() && varying.uses(0) && !varying.uses(1));
        assert_eq!(["load", "x", "pi", "2a"].map(Formula::allows_name), [true, false, false, false]);
    }

    #[test]
    fn a_value_in_a_file_must_be_finite_and_use_known_names() {
        let document = Document::parse("a.yaml", "[2*x, 1e3, -.inf, 1/0, 1 + z]").unwrap();
        let read: Vec<_> =
            document.root().list().unwrap().iter().map(|entry| Formula::read(entry, Names::default())).collect();
        assert!(read[0].is_ok() && read[1].is_ok());
        for (result, cause) in read[2..].iter().zip(["not a finite number", "no finite value", "1:28: `[4]`: unknown"])
        {
            let error = result.as_ref().unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
