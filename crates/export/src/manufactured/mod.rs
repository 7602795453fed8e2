//! A manufactured solution as operations on the coordinates, from which source code and formulas are printed.
//!
//! The law is a relation g(ε, T, p) = 0 with the parameters p. Its unknowns z are the stresses, or in plane stress also
//! some strains. Along each coordinate x, the relation stays satisfied, so
//!
//! ```text
//! dz/dx = −(∂g/∂z)⁻¹ ∂g/∂x,          f = −div T
//! ```
//!
//! where ∂g/∂x includes the change of the given strains and of the parameters.

mod equations;
mod expansion;
mod source;

pub use source::Origin;
use tipfield_formula::{Form, Graph, Id, ImplicitRelation, Op};
use tipfield_laws::{COMPONENT, Hypothesis, Law, XZ, YZ, ZZ};

/// The number of variables that are coordinates. The six strains and the six stresses follow them.
const COORDINATES: usize = 3;
/// The row and the column of each component of a symmetric tensor.
const INDICES: [[usize; 2]; 6] = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]];

/// An exact displacement in a body of one constitutive law.
pub struct ManufacturedSolution {
    /// A graph whose first three variables are the coordinates.
    pub graph: Graph,
    /// The components of the displacement. In anti-plane shear there is only the one along z.
    pub displacement: Vec<Id>,
    pub law: Law,
    /// The value of each parameter of the law.
    pub parameters: Vec<Id>,
    pub hypothesis: Hypothesis,
}

impl ManufacturedSolution {
    fn dimension(&self) -> usize {
        if self.hypothesis == Hypothesis::Solid { 3 } else { 2 }
    }

    /// Whether the stress follows from the displacement without a local solve.
    fn is_closed_form(&self) -> bool {
        self.law.definition().form == Form::Explicit && self.hypothesis != Hypothesis::PlaneStress
    }

    /// For each component, whether its stress is zero and its strain is unknown.
    fn is_free(&self) -> [bool; 6] {
        std::array::from_fn(|component| self.hypothesis == Hypothesis::PlaneStress && [ZZ, XZ, YZ].contains(&component))
    }

    /// The axis of each component of the displacement.
    fn axes(&self) -> Vec<usize> {
        if self.hypothesis == Hypothesis::AntiPlane { vec![2] } else { (0..self.displacement.len()).collect() }
    }

    /// The strain that the displacement determines.
    fn strain(&mut self) -> [Id; 6] {
        let [zero, half] = [0.0, 0.5].map(|value| self.graph.constant(value));
        let mut u = [zero; 3];
        for (axis, &component) in self.axes().into_iter().zip(&self.displacement) {
            u[axis] = component;
        }
        let by_axis = [0, 1, 2].map(|axis| self.graph.derivatives(u, Op::Variable(axis)));
        let mut strain = INDICES.map(|[i, j]| {
            let sum = self.graph.add(Op::Add(by_axis[j][i], by_axis[i][j]));
            if i == j { by_axis[i][i] } else { self.graph.add(Op::Mul(half, sum)) }
        });
        if self.hypothesis == Hypothesis::Axisymmetric {
            let radius = self.graph.add(Op::Variable(0));
            strain[ZZ] = self.graph.add(Op::Div(u[0], radius));
        }
        strain
    }

    /// ∂g/∂x along each coordinate, with the unknowns held fixed.
    fn relation_gradient(&mut self) -> [[Id; 6]; 3] {
        let mut variables = Vec::from_iter((COORDINATES..COORDINATES + 12).map(|k| self.graph.add(Op::Variable(k))));
        for ((variable, given), is_free) in variables.iter_mut().zip(self.strain()).zip(self.is_free()) {
            if !is_free {
                *variable = given;
            }
        }
        let relation = ImplicitRelation::of(self.law.definition());
        let inserted = self.graph.insert(&relation.graph, &relation.residual, &self.parameters, &variables);
        let residual = relation.residual.map(|id| inserted[id]);
        [0, 1, 2].map(|axis| self.graph.derivatives(residual, Op::Variable(axis)))
    }

    /// The body force −div T, from the stress and its derivative along each coordinate.
    fn body_force(&mut self, stress: [Id; 6], derivatives: [[Id; 6]; 3]) -> Vec<Id> {
        let mut force = Vec::new();
        for i in self.axes() {
            let mut terms = Vec::from_iter((0..self.dimension()).map(|j| derivatives[j][COMPONENT[i][j]]));
            if self.hypothesis == Hypothesis::Axisymmetric {
                let radial = stress[COMPONENT[i][0]];
                let net = if i == 0 { self.graph.add(Op::Sub(radial, stress[ZZ])) } else { radial };
                let radius = self.graph.add(Op::Variable(0));
                terms.push(self.graph.add(Op::Div(net, radius)));
            }
            let divergence = self.graph.sum(&terms);
            force.push(self.graph.add(Op::Neg(divergence)));
        }
        force
    }
}
