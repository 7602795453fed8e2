//! A manufactured solution as source code, in C or in Python.

use std::array::from_fn;

use askama::Template;
use tipfield_formula::{Form, Id, Op};
use tipfield_laws::{Hypothesis, XX, XY, XZ, YY, YZ, ZZ};

use super::{COORDINATES, INDICES, ManufacturedSolution};
use crate::c::C;
use crate::comment::comment;
use crate::header;
use crate::python::Python;
use crate::statements::{Bodies, Language, Output, body};

const WIDTH: usize = 100;
/// The index of the first variable that is a derivative of the stress.
const FIRST_DERIVATIVE: usize = COORDINATES + 12;

/// The case from which a solution is exported, for the comment at the top of the file.
pub struct Origin<'a> {
    pub case: &'a str,
    /// The values of the case's parameters and constants, as text.
    pub values: &'a str,
}

/// The parts of an exported file that depend on the case.
struct Parts {
    title: String,
    law_file: String,
    /// The names of the coordinates.
    coordinates: Vec<&'static str>,
    /// The number of components of the displacement and of the body force.
    components: usize,
    /// The stress components that are returned.
    stresses: Vec<usize>,
    /// For each component, 1 if its stress is zero and its strain is unknown.
    is_free: [u8; 6],
    /// The length of the array of the law's parameters, which C does not allow to be empty.
    parameters: usize,
    /// The statements that set the displacement `u` from the position `x`.
    displacement: String,
    /// The statements that set the strain `e` and the law's parameters `p` from `x`.
    point_data: String,
    /// The statements that set `by_position`, which is ∂g/∂x, from `x`, `e` and the stress `t`.
    relation_gradient: String,
    /// The statements that set the body force `f` from `x`, `t` and its derivatives `dt`.
    body_force: String,
}

#[derive(Template)]
#[template(path = "manufactured.c", escape = "none")]
struct CFile {
    parts: Parts,
    is_explicit: bool,
    bodies: Bodies,
}

#[derive(Template)]
#[template(path = "manufactured.py", escape = "none")]
struct PythonFile {
    parts: Parts,
    /// Whether the law gives the stress without a local solve.
    is_closed_form: bool,
    bodies: Bodies,
}

impl ManufacturedSolution {
    pub fn c_source(mut self, origin: Origin) -> Result<String, String> {
        let parts = self.parts::<C>(origin, "//");
        let law = self.law.definition();
        let file = CFile { parts, is_explicit: law.form == Form::Explicit, bodies: Bodies::of::<C>(law) };
        Ok(file.render().map_err(|error| error.to_string())? + "\n")
    }

    pub fn python_source(mut self, origin: Origin) -> Result<String, String> {
        let parts = self.parts::<Python>(origin, "#");
        let bodies = Bodies::of::<Python>(self.law.definition());
        let file = PythonFile { parts, is_closed_form: self.is_closed_form(), bodies };
        Ok(file.render().map_err(|error| error.to_string())? + "\n")
    }

    fn parts<L: Language>(&mut self, origin: Origin, marker: &str) -> Parts {
        let strain = self.strain();
        let gradient = self.relation_gradient();
        let stress = from_fn(|i| self.graph.add(Op::Variable(COORDINATES + 6 + i)));
        let derivatives = from_fn(|axis| from_fn(|i| self.graph.add(Op::Variable(FIRST_DERIVATIVE + 6 * axis + i))));
        let force = self.body_force(stress, derivatives);

        let outputs = |array: &str, row: &[usize], values: &[Id]| {
            let output = |(index, &value)| Output { target: L::element(array, &[row, &[index]].concat()), value };
            Vec::from_iter(values.iter().enumerate().map(output))
        };
        let statements = |outputs: Vec<Output>| body::<L>(&self.graph, &outputs, variable::<L>);
        let mut point_data = outputs("e", &[], &strain);
        point_data.extend(outputs("p", &[], &self.parameters));
        let by_position = (0..COORDINATES).flat_map(|axis| outputs("by_position", &[axis], &gradient[axis]));
        Parts {
            title: comment(&self.title(origin), marker, WIDTH),
            law_file: comment(&header::law_file(self.law.definition()), marker, WIDTH),
            coordinates: ["x", "y", "z"][..self.dimension()].to_vec(),
            components: self.displacement.len(),
            stresses: self.returned_stresses().to_vec(),
            is_free: self.is_free().map(u8::from),
            parameters: self.parameters.len().max(1),
            displacement: statements(outputs("u", &[], &self.displacement)),
            point_data: statements(point_data),
            relation_gradient: statements(by_position.collect()),
            body_force: statements(outputs("f", &[], &force)),
        }
    }

    fn returned_stresses(&self) -> &'static [usize] {
        match self.hypothesis {
            Hypothesis::PlaneStrain | Hypothesis::PlaneStress => &[XX, YY, XY],
            Hypothesis::Axisymmetric => &[XX, YY, XY, ZZ],
            Hypothesis::AntiPlane => &[XZ, YZ],
            Hypothesis::Solid => &[XX, YY, ZZ, XY, XZ, YZ],
        }
    }

    fn title(&self, Origin { case, values }: Origin) -> String {
        let body = match self.hypothesis {
            Hypothesis::PlaneStrain => "in plane strain",
            Hypothesis::PlaneStress => "in plane stress",
            Hypothesis::Axisymmetric => "axisymmetric: x is the radius, y the axis, and T33 the hoop stress",
            Hypothesis::AntiPlane => "in anti-plane shear",
            Hypothesis::Solid => "three-dimensional",
        };
        let axes = Vec::from_iter(self.axes().into_iter().map(|axis| ["x", "y", "z"][axis])).join(", ");
        let stresses = self.returned_stresses().iter().map(|&k| format!("T{}{}", INDICES[k][0] + 1, INDICES[k][1] + 1));
        format!(
            "The manufactured solution of a case, exported by tipfield {}.\n\nCase: {case}\nLaw: {}\nValues: {values}\n\n\
             The body is {body}. The body force f per unit volume satisfies div T + f = 0.\n\
             Components of the displacement and of the body force: {axes}.\nComponents of the stress: {}.",
            env!("CARGO_PKG_VERSION"),
            self.law.name(),
            Vec::from_iter(stresses).join(", ")
        )
    }
}

/// The array element of a variable: the position, the strain, the stress, and then the derivatives of the stress.
fn variable<L: Language>(index: usize) -> String {
    match index.checked_sub(COORDINATES).map(|index| (index / 6, index % 6)) {
        None => L::element("x", &[index]),
        Some((0, component)) => L::element("e", &[component]),
        Some((1, component)) => L::element("t", &[component]),
        Some((row, component)) => L::element("dt", &[row - 2, component]),
    }
}
