//! The default model of damage, in which the stress of a law is multiplied by a degradation g.

use super::{ComponentForm, Form, LawDefinition, Parameter};
use crate::{Graph, Op};

impl LawDefinition {
    /// The parameter through which a law receives the degradation g of a growing crack.
    pub const DEGRADATION: &str = "degradation";
    /// The output by which such a law gives the driving force Y of the damage.
    pub const DRIVING: &str = "driving";

    pub fn index_of_degradation(&self) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.name == Self::DEGRADATION)
    }

    pub fn index_of_driving_force(&self) -> Option<usize> {
        self.outputs.iter().position(|output| output == Self::DRIVING)
    }

    /// The law with the stress g T(ε), and with g as its last parameter. Its outputs are those of the intact material.
    pub fn degraded(&self) -> Self {
        let mut law =
            Self { plane: self.degraded_form(&self.plane), solid: self.degraded_form(&self.solid), ..self.clone() };
        law.parameters.push(Parameter { name: Self::DEGRADATION.to_owned(), above: Some(0.0), ..Parameter::default() });
        law.points.iter_mut().for_each(|point| point.parameters.push(1.0));
        law
    }

    fn degraded_form<const C: usize>(&self, intact: &ComponentForm<C>) -> ComponentForm<C> {
        let mut graph = Graph::default();
        let parameters = Vec::from_iter((0..=self.parameters.len()).map(|index| graph.add(Op::Parameter(index))));
        let degradation = parameters[self.parameters.len()];
        let mut variables = Vec::from_iter((0..2 * C).map(|index| graph.add(Op::Variable(index))));
        for stress in &mut variables[C..] {
            *stress = graph.add(Op::Div(*stress, degradation));
        }
        let mut results = [intact.value.as_slice(), &intact.scalars()].concat();
        results.extend(intact.named.iter().map(|(_, id)| id));
        let inserted = graph.insert(&intact.graph, &results, &parameters, &variables);
        let value = intact.value.map(|id| match self.form {
            Form::Explicit => graph.add(Op::Mul(degradation, inserted[id])),
            Form::Implicit => inserted[id],
        });
        ComponentForm {
            graph,
            value,
            omits_only_zeros: intact.omits_only_zeros,
            positive: intact.positive.iter().map(|&id| inserted[id]).collect(),
            outputs: intact.outputs.iter().map(|&id| inserted[id]).collect(),
            named: intact.named.iter().map(|(name, id)| (name.clone(), inserted[*id])).collect(),
        }
    }
}
