//! The definition of a constitutive law, as read from its law file.

mod degraded;
#[cfg(test)]
mod error_tests;
mod order;
mod parameter;
mod point;
mod read;
mod relation;

pub use parameter::{Bound, Parameter};
pub use point::StatedPoint;
pub use relation::ImplicitRelation;

use crate::{Graph, Id, Op};

/// Whether a constitutive law gives the stress explicitly or implicitly.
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
    /// The indices of the graph's variables for the components 11, 22, 33 and 21, and for 31 and 32 if `C` is 6.
    pub fn variables<const C: usize>(self) -> [usize; C] {
        std::array::from_fn(|component| if self == Self::Strain { component } else { C + component })
    }
}

/// The component form of a law: its formulas as scalar operations on the first `C` components of its tensors. The other
/// components are zero.
#[derive(Clone, Debug)]
pub struct ComponentForm<const C: usize> {
    pub graph: Graph,
    /// The components of f.
    pub value: [Id; C],
    /// Whether the omitted components of f are identically zero, as they are for an isotropic law.
    pub omits_only_zeros: bool,
    pub positive: Vec<Id>,
    pub outputs: Vec<Id>,
    /// The scalars that `let` and `outputs` name.
    pub named: Vec<(String, Id)>,
}

impl<const C: usize> ComponentForm<C> {
    /// The values of the `positive` expressions, followed by the outputs.
    pub fn scalars(&self) -> Vec<Id> {
        [self.positive.as_slice(), &self.outputs].concat()
    }
}

/// A constitutive law that has been checked and expanded into component form.
#[derive(Clone, Debug)]
pub struct LawDefinition {
    pub name: String,
    pub description: String,
    /// The text of the law file.
    pub text: String,
    pub parameters: Vec<Parameter>,
    pub form: Form,
    /// The component form for plane problems, which omits the two out-of-plane shears to save work.
    pub plane: ComponentForm<4>,
    pub solid: ComponentForm<6>,
    /// The expressions that must stay above zero for the law to be valid.
    pub positive: Vec<String>,
    pub outputs: Vec<String>,
    /// Reference stresses from an independent source, which the law must reproduce.
    pub points: Vec<StatedPoint>,

    /// The law's equations in LaTeX, the main one first.
    pub equations: Vec<String>,
    /// A hash of the text, which identifies the law that a kernel was generated from.
    pub fingerprint: u64,
}

impl LawDefinition {
    /// Whether the formulas have the same tangent and are valid at every strain, for any parameters.
    pub fn is_linear(&self) -> bool {
        let ComponentForm { graph, value, positive, .. } = &self.solid;
        graph.are_affine(value) && !positive.iter().any(|&id| graph.varies(id))
    }

    /// Whether the law's formulas use principal values, whose axes are held fixed in derivatives.
    pub fn has_principal_values(&self) -> bool {
        let ComponentForm { graph, value, .. } = &self.solid;
        graph.ops().iter().zip(graph.needed_by(value)).any(|(op, needed)| needed && matches!(op, Op::Frozen(_)))
    }
}
