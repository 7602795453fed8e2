//! Parsing and evaluation of formulas and of the files that define constitutive laws.
//!
//! Text is parsed to an [`Expr`], whose tensors are expanded into a [`Graph`] of scalar operations. A [`Tape`] is the
//! part of a graph that some results need. It can be evaluated on any [`Number`]: reals, SIMD lanes or dual numbers.
//!
//! Internal to tipfield: nothing here is a stable interface.

mod chain_rule;
mod field;
mod graph;
mod law;
mod lower;
mod number;
#[cfg(test)]
mod reference_values;
mod syntax;
mod tape;
mod tensor;

pub use field::{COORDINATES, Field, FieldValue, Formula, Names};
pub use graph::{Graph, Id, Op};
pub use law::{Bound, ComponentForm, Form, ImplicitRelation, Input, LawDefinition, Parameter, StatedPoint};
pub use number::{Dual, Function, LANES, Lanes, Number, Rounded, vectorised};
pub use syntax::{Expr, FormulaError, latex_name};
pub use tape::Tape;
