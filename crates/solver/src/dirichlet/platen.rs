//! Smooth (frictionless) platens. The nodes on a platen move along its normal as a rigid body, and slide freely in its
//! plane.
//!
//! A platen adds one linear constraint at each node to the constraints of any other support there. Each constraint is
//! solved for one unknown that is still free, as in Gaussian elimination.

use std::collections::BTreeMap;

use tipfield_algebra::{AffineTerm, Dof};
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::Vector;

use super::node_group::{Component, ComponentConstraint, ConstrainedDof, NodeGroup, ZERO_WEIGHT};

/// A constraint is linearly dependent on the others if all its free unknowns have a weight below this value.
const MIN_PIVOT: f64 = 1e-6;

pub(super) struct Platen {
    pub boundary: usize,
    /// The unit normal of the platen, pointing out of the body.
    pub normal: Vector,
    /// The nodes on the platen, and the prescribed values of the platen itself.
    pub group: NodeGroup,
}

/// A weighted sum of unknowns plus a constant.
#[derive(Clone, Default)]
struct AffineExpression {
    weights: BTreeMap<Dof, f64>,
    constant: f64,
}

/// The expression that each dependent unknown equals. An expression may contain unknowns that were eliminated later.
pub(super) struct Elimination(BTreeMap<Dof, AffineExpression>);

impl Elimination {
    pub fn new(constrained_dofs: Vec<ConstrainedDof>) -> Self {
        let entry = |ConstrainedDof { dof, value, terms }: ConstrainedDof| {
            (
                dof,
                AffineExpression {
                    weights: terms.iter().map(|term| (term.master, term.weight)).collect(),
                    constant: value,
                },
            )
        };
        Self(constrained_dofs.into_iter().map(entry).collect())
    }

    /// Adds the constraints of a platen. The error is a node at which other supports already determine the constraint.
    pub fn add(&mut self, mesh: &Mesh, platen: &Platen) -> Result<(), usize> {
        let nodes = &platen.group.nodes;
        let components = Vec::from_iter(nodes.iter().map(|&node| Component { node, direction: platen.normal }));
        for ComponentConstraint { dependent, value, masters } in platen.group.component_constraints(mesh, &components) {
            // The constraint is that this expression equals zero.
            let mut expression = AffineExpression { constant: -value, ..AffineExpression::default() };
            for (index, weight) in masters.into_iter().chain([(dependent, -1.0)]) {
                for axis in 0..mesh.dimension() {
                    self.add_unknown(&mut expression, Dof { node: nodes[index], axis }, -weight * platen.normal[axis]);
                }
            }
            let candidates = expression
                .weights
                .iter()
                .filter(|(dof, weight)| dof.node == nodes[dependent] && weight.abs() > MIN_PIVOT);
            let (&pivot, &weight) =
                candidates.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).ok_or(nodes[dependent])?;
            expression.weights.remove(&pivot);
            expression.weights.values_mut().chain([&mut expression.constant]).for_each(|term| *term /= -weight);
            self.0.insert(pivot, expression);
        }
        Ok(())
    }

    /// The constrained unknowns, sorted, with only free unknowns as masters.
    pub fn constrained_dofs(&self) -> Vec<ConstrainedDof> {
        let resolve = |&dof: &Dof| {
            let mut expression = AffineExpression::default();
            self.add_unknown(&mut expression, dof, 1.0);
            let masters = expression.weights.into_iter().filter(|(_, weight)| weight.abs() > ZERO_WEIGHT);
            let terms = masters.map(|(master, weight)| AffineTerm { dependent: dof, master, weight }).collect();
            ConstrainedDof { dof, value: expression.constant, terms }
        };
        self.0.keys().map(resolve).collect()
    }

    /// Adds a multiple of an unknown to an expression, in terms of free unknowns.
    fn add_unknown(&self, expression: &mut AffineExpression, dof: Dof, weight: f64) {
        match self.0.get(&dof) {
            None => *expression.weights.entry(dof).or_default() += weight,
            Some(definition) => {
                expression.constant += weight * definition.constant;
                for (&master, coefficient) in &definition.weights {
                    self.add_unknown(expression, master, weight * coefficient);
                }
            }
        }
    }
}
