//! The change of a solution under another rule of quadrature.

use tipfield_algebra::vector;
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::Vector;

use super::Solution;
use super::correction::imbalance;
use crate::equations::{EDGE_POINTS, Equations};
use crate::on_unknowns;

/// The relative tolerance of the linear solves, which only need the size of a change.
const TOLERANCE: f64 = 1e-4;

impl Solution {
    /// The first-order change of the displacement under the cheapest rule in common use, and under a far more accurate
    /// rule. A rule is skipped if the strain at one of its points is outside the law's domain. The solution must still
    /// have its Jacobian.
    pub fn changes_under_other_quadrature(&self) -> Vec<Vec<Vector>> {
        let accurate = QuadratureRules::tensor_product(|shape| shape.order() + 3);
        let alternatives = [(QuadratureRules::minimal(), self.mesh().order() + 1), (accurate, EDGE_POINTS)];
        alternatives.into_iter().filter_map(|(rules, edge_points)| self.change_under(rules, edge_points)).collect()
    }

    fn change_under(&self, rules: QuadratureRules, edge_points: usize) -> Option<Vec<Vector>> {
        let own = self.equations();
        let other = Equations::with_rules(&own.problem, own.gauss, rules, edge_points).ok()?;
        let mut forces = on_unknowns!(own.problem, imbalance(&other, &self.u))?;
        vector::add_scaled(&mut forces, -1.0, &on_unknowns!(own.problem, imbalance(own, &self.u))?);
        // Even round-off in a free rigid-body mode would make the iterative solver stagnate.
        own.rigid_body_modes.balance(self.mesh(), &mut forces);
        let mut change = self.linear_response(&forces, &[], TOLERANCE)?.displacement;
        own.rigid_body_modes.remove(self.mesh(), &mut change);
        Some(change)
    }
}
