//! The content and the conductivity of the fields, joined with the law of each region into one graph.

use std::array::from_fn;
use std::ops::Range;

use tipfield_formula::{COORDINATES, Field, Graph, Id, LawDefinition, Op};
use tipfield_laws::{Coupling, Hypothesis, LawInGraph, XX, YY, ZZ};

use crate::body::{MaterialAssignment, ParameterValue, Region};

/// The coefficients of one field, with a formula for each region.
///
/// After the coordinates, the variables of a formula are all fields of the problem, the trace of the strain, the outputs
/// of the region's law, and the parameters of that law.
#[derive(Clone)]
pub struct FieldCoefficients {
    pub conductivities: Vec<Field>,
    /// The content ζ. A steady field has none.
    pub contents: Option<Vec<Field>>,
}

/// The coefficients of the fields that are solved together, with their derivatives.
pub struct FieldLaws<const C: usize> {
    /// For each region, the content and then the conductivity of each field in turn.
    pub(super) regions: Vec<Coupling<C>>,
    pub(super) unknown_fields: Range<usize>,
    /// The variables before the strain that some region needs.
    pub(super) variables: Vec<usize>,
    /// Whether some conductivity depends on the fields that are solved for, or on the deformation.
    pub(super) has_nonlinear_flux: bool,
}

impl<const C: usize> FieldLaws<C> {
    /// `all` has the coefficients of every field of the problem. The formulas of the `unknown_fields` may use no field
    /// after those, and may use the deformation only if they are `coupled` to the solid.
    pub fn new(regions: &[Region], all: &[&FieldCoefficients], unknown_fields: Range<usize>, coupled: bool) -> Self {
        let first_strain = COORDINATES + unknown_fields.end;
        let differentiated = COORDINATES + unknown_fields.start..first_strain;
        let mut couplings = Vec::new();
        let mut has_nonlinear_flux = false;
        for (index, region) in regions.iter().enumerate() {
            let mut graph = Graph::default();
            let zero = graph.constant(0.0);
            let field =
                |field| if field < unknown_fields.end { Op::Variable(COORDINATES + field) } else { graph.ops()[zero] };
            let fields = Vec::from_iter((0..all.len()).map(field)).into_iter().map(|op| graph.add(op)).collect();
            let (variables, law) = with_law_variables::<C>(&mut graph, fields, &region.assignment, first_strain);
            let mut scalars = Vec::new();
            for FieldCoefficients { conductivities, contents } in &all[unknown_fields.clone()] {
                let content =
                    contents.as_ref().map_or(zero, |contents| contents[index].insert_into(&mut graph, &variables));
                let conductivity = conductivities[index].insert_into(&mut graph, &variables);
                let is_unknown = |op: &Op| matches!(op, Op::Variable(variable) if *variable >= differentiated.start);
                let mut needed = graph.ops().iter().zip(graph.needed_by(&[conductivity]));
                has_nonlinear_flux |= needed.any(|(op, is_needed)| is_needed && is_unknown(op));
                scalars.extend([content, conductivity]);
            }
            couplings.push(Coupling::new(
                graph,
                &scalars,
                differentiated.clone(),
                first_strain,
                coupled.then_some(law),
            ));
        }
        let mut variables = Vec::from_iter(couplings.iter().flat_map(Coupling::variables));
        variables.sort_unstable();
        variables.dedup();
        Self { regions: couplings, unknown_fields, variables, has_nonlinear_flux }
    }

    pub fn has_nonlinear_flux(&self) -> bool {
        self.has_nonlinear_flux
    }
}

/// Adds the law of a region to a graph. Returns the operations of all variables of a formula, which begin with `fields`.
fn with_law_variables<const C: usize>(
    graph: &mut Graph,
    fields: Vec<Id>,
    assignment: &MaterialAssignment,
    first_strain: usize,
) -> (Vec<Id>, LawInGraph<C>) {
    let parameters: Vec<Id> = match assignment {
        MaterialAssignment::Uniform(material) => {
            material.parameters().iter().map(|value| graph.constant(*value)).collect()
        }
        MaterialAssignment::Varying { parameters, .. } => {
            parameters.iter().map(|parameter| insert_parameter(graph, parameter, &fields)).collect()
        }
    };
    let tensors = Vec::from_iter((first_strain..first_strain + 2 * C).map(|index| graph.add(Op::Variable(index))));
    let LawDefinition { plane, solid, form, .. } = assignment.law().definition();
    let (source, value, outputs) = match C {
        4 => (&plane.graph, plane.value.as_slice(), &plane.outputs),
        _ => (&solid.graph, solid.value.as_slice(), &solid.outputs),
    };
    let inserted = graph.insert(source, &[value, outputs].concat(), &parameters, &tensors);
    let mut variables = fields;
    variables.push(graph.sum(&[XX, YY, ZZ].map(|normal| tensors[normal])));
    variables.extend(outputs.iter().map(|&output| inserted[output]).chain(parameters));
    let is_plane_stress = assignment.hypothesis() == Hypothesis::PlaneStress;
    (variables, LawInGraph { value: from_fn(|i| inserted[value[i]]), form: *form, is_plane_stress })
}

fn insert_parameter(graph: &mut Graph, parameter: &ParameterValue, fields: &[Id]) -> Id {
    match parameter {
        ParameterValue::Fixed(value) => graph.constant(*value),
        ParameterValue::Varying(profile) => match profile.formula() {
            Some(formula) => formula.insert_into(graph, fields),
            // A coefficient that uses such a parameter is not finite, and is rejected.
            None => graph.constant(f64::NAN),
        },
    }
}
