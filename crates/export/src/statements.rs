//! Prints a law's implicit constitutive relation as straight-line code, in C, Fortran or Python.

use tipfield_formula::{Bound, Graph, Id, ImplicitRelation, LawDefinition, Op};

/// The syntax of a target language. Indices count from 0.
pub(crate) trait Language {
    fn number(value: f64) -> String;
    fn element(array: &str, indices: &[usize]) -> String;
    fn power(base: &str, exponent: &str) -> String;
    /// The name of an elementary function. C and Fortran have the same names as formulas.
    fn function(name: &str) -> String {
        name.to_owned()
    }
    /// A statement that defines a new variable.
    fn definition(name: &str, value: &str) -> String;
    fn assignment(target: &str, value: &str) -> String;
    /// A statement that returns from the check of the parameters, with failure, unless `condition` is true.
    fn range_check(condition: &str) -> String;
}

/// The bodies of the routines that differ from law to law.
pub(crate) struct Bodies {
    /// The statements that return with failure unless each parameter in `p` is in its range.
    pub ranges: String,
    /// The statements that set `g` and `margin` from the parameters `p`, the strain `e` and the stress `t`.
    pub relation: String,
    /// The statements that set the Jacobians `by_strain` and `by_stress`.
    pub jacobians: String,
    /// The statements that set `bound`, the bound on the rounding error of `g`.
    pub rounding: String,
}

/// A value, and the variable to which a routine assigns it.
pub(crate) struct Output {
    pub target: String,
    pub value: Id,
}

/// The array element of a variable of a law: the strain `e`, and then the stress `t`.
fn tensor_component<L: Language>(variable: usize) -> String {
    if variable < 6 { L::element("e", &[variable]) } else { L::element("t", &[variable - 6]) }
}

impl Bodies {
    pub fn of<L: Language>(law: &LawDefinition) -> Self {
        let relation = ImplicitRelation::of(law);
        let output = |array, indices: &[usize], value| Output { target: L::element(array, indices), value };
        let mut values = Vec::from_iter((0..6).map(|i| output("g", &[i], relation.residual[i])));
        values.push(Output { target: "margin".to_owned(), value: relation.margin });
        let mut jacobians = Vec::new();
        for (array, jacobian) in [("by_strain", relation.by_strain), ("by_stress", relation.by_stress)] {
            for i in 0..6 {
                jacobians.extend((0..6).map(|j| output(array, &[i, j], jacobian[i][j])));
            }
        }
        let body = |outputs: &[Output]| body::<L>(&relation.graph, outputs, tensor_component::<L>);
        Self {
            ranges: ranges::<L>(law),
            relation: body(&values),
            jacobians: body(&jacobians),
            rounding: body(&[Output { target: "bound".to_owned(), value: relation.rounding_error }]),
        }
    }
}

fn ranges<L: Language>(law: &LawDefinition) -> String {
    let mut lines = Vec::new();
    for (index, parameter) in law.parameters.iter().enumerate() {
        for (bound, comparison) in [(parameter.lower(), ">"), (parameter.upper(), "<")] {
            let Some(Bound { value, is_inclusive }) = bound else { continue };
            let or_equal = if is_inclusive { "=" } else { "" };
            let condition = format!("{} {comparison}{or_equal} {}", L::element("p", &[index]), L::number(value));
            lines.push(L::range_check(&condition));
        }
    }
    lines.join("\n")
}

/// The statements that compute `outputs`. With one operation on each line, operator precedence does not matter, and no
/// line is too long for Fortran. `variable` gives the name of each variable.
pub(crate) fn body<L: Language>(graph: &Graph, outputs: &[Output], variable: fn(usize) -> String) -> String {
    let needed = graph.needed_by(&Vec::from_iter(outputs.iter().map(|output| output.value)));
    let mut names = vec![String::new(); needed.len()];
    let mut lines = Vec::new();
    for id in (0..needed.len()).filter(|&id| needed[id]) {
        names[id] = format!("v{}", lines.len() + 1);
        lines.push(L::definition(&names[id], &expression::<L>(graph.ops()[id], &names, variable)));
    }
    lines.extend(outputs.iter().map(|output| L::assignment(&output.target, &names[output.value])));
    lines.join("\n")
}

fn expression<L: Language>(op: Op, names: &[String], variable: fn(usize) -> String) -> String {
    match op {
        Op::Constant(bits) => L::number(f64::from_bits(bits)),
        Op::Parameter(index) => L::element("p", &[index]),
        Op::Variable(index) => variable(index),
        Op::Neg(a) => format!("-{}", names[a]),
        Op::Add(a, b) => format!("{} + {}", names[a], names[b]),
        Op::Sub(a, b) => format!("{} - {}", names[a], names[b]),
        Op::Mul(a, b) => format!("{} * {}", names[a], names[b]),
        Op::Div(a, b) => format!("{} / {}", names[a], names[b]),
        Op::Pow(a, b) => L::power(&names[a], &names[b]),
        Op::Atan2(a, b) => format!("{}({}, {})", L::function("atan2"), names[a], names[b]),
        Op::Call(function, a) => format!("{}({})", L::function(function.name()), names[a]),
        Op::Frozen(a) => names[a].clone(),
        Op::IfGreater { left, right, then, otherwise } => {
            format!("if_above({}, {}, {}, {})", names[left], names[right], names[then], names[otherwise])
        }
    }
}
