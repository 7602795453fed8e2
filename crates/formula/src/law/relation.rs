//! An explicit or implicit law as one implicit constitutive relation g(ε, T) = 0, with its derivatives.

use std::array::from_fn;

use super::{Form, Input, LawDefinition};
use crate::{Graph, Id, Op};

/// A Jacobian matrix: `[i][j]` is the derivative of component i with respect to component j.
type Jacobian = [[Id; 6]; 6];

/// The implicit constitutive relation g(ε, T) = 0 on all six components. An explicit law has g = f(ε) − T.
pub struct ImplicitRelation {
    pub graph: Graph,
    pub residual: [Id; 6],
    /// The minimum of 1 and the law's `positive` expressions. It is NaN if one of them is NaN.
    pub margin: Id,
    /// A bound on the rounding error of g, summed over its components.
    pub rounding_error: Id,
    pub by_strain: Jacobian,
    pub by_stress: Jacobian,
}

impl ImplicitRelation {
    pub fn of(law: &LawDefinition) -> Self {
        let mut graph = law.solid.graph.clone();
        let mut residual = law.solid.value;
        if law.form == Form::Explicit {
            for (component, variable) in residual.iter_mut().zip(Input::Stress.variables::<6>()) {
                let stress = graph.add(Op::Variable(variable));
                *component = graph.add(Op::Sub(*component, stress));
            }
        }
        let mut margin = graph.constant(1.0);
        for &positive in &law.solid.positive {
            margin = graph.min(margin, positive);
        }
        let [by_strain, by_stress] = [Input::Strain, Input::Stress].map(|input| {
            let columns = input.variables::<6>().map(|variable| graph.derivatives(residual, Op::Variable(variable)));
            from_fn(|i| from_fn(|j| columns[j][i]))
        });
        let rounding_error = graph.rounding_error(&residual);
        Self { graph, residual, margin, rounding_error, by_strain, by_stress }
    }
}
