//! What a law file says.

#[cfg(test)]
mod mistakes;
mod order;
mod parameter;
mod point;
mod read;
mod relation;

pub use parameter::{Bound, Parameter};
pub use point::StatedPoint;
pub use relation::Relation;

use crate::{Graph, Id, Op};

/// How a law ties stress to strain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// T = f(ε).
    Explicit,
    /// f(ε, T) = 0.
    Implicit,
}

/// The tensors that a law depends on. Their components are the graph's variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Strain,
    Stress,
}

impl Input {
    /// The variables of the components 11, 22, 33 and 21, and then of any 31 and 32.
    pub fn variables<const C: usize>(self) -> [usize; C] {
        std::array::from_fn(|component| if self == Self::Strain { component } else { C + component })
    }
}

/// A law's formulas in scalars, on the first `C` components of its tensors. The others are zero.
#[derive(Clone, Debug)]
pub struct Spelled<const C: usize> {
    pub graph: Graph,
    /// The components of f.
    pub value: [Id; C],
    /// Whether the components of f that are left out are zero by its very form, as those of an isotropic law are.
    pub is_whole: bool,
    pub positive: Vec<Id>,
    pub outputs: Vec<Id>,
    /// The scalars that `let` and `outputs` name.
    pub named: Vec<(String, Id)>,
}

impl<const C: usize> Spelled<C> {
    /// The `positive` names, then the outputs.
    pub fn scalars(&self) -> Vec<Id> {
        [self.positive.as_slice(), &self.outputs].concat()
    }
}

/// A law, checked and spelled out in scalars.
#[derive(Clone, Debug)]
pub struct LawDefinition {
    pub name: String,
    pub description: String,
    /// The file as it was read.
    pub text: String,
    pub parameters: Vec<Parameter>,
    pub form: Form,
    /// Plane problems have their own spelling, which spares them the shears that they lack.
    pub plane: Spelled<4>,
    pub solid: Spelled<6>,
    /// What must stay above zero for the law to hold.
    pub positive: Vec<String>,
    pub outputs: Vec<String>,
    /// The stresses that the law must give, by the word of another source.
    pub points: Vec<StatedPoint>,

    /// The law's equations in LaTeX, the main one first.
    pub equations: Vec<String>,
    /// A hash of the text. It ties a generated kernel to its law.
    pub fingerprint: u64,
}

impl LawDefinition {
    /// Whether its formulas take principal values, whose axes are held fixed in derivatives.
    pub fn has_principal_values(&self) -> bool {
        let Spelled { graph, value, .. } = &self.solid;
        graph.ops().iter().zip(graph.needed_by(value)).any(|(op, needed)| needed && matches!(op, Op::Frozen(_)))
    }
}
