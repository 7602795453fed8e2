//! How far nodal forces are from balance.

use std::borrow::Cow;

use tipfield_algebra::{Dof, vector};

use tipfield_laws::Hypothesis;

use super::forces::NodeSums;
use crate::Point;
use crate::equations::Equations;
use crate::geometry::{Pair, between, cross, length, minus, show};

/// The limit on each measure of the whole body.
const LIMIT: f64 = 1e-5;
/// The limit at a single node. Rounding alone reaches 1e-5 in the thinnest cells that a mesh may have.
const LIMIT_AT_NODE: f64 = 1e-3;

/// Measures of imbalance, each a share of what acts on the body.
#[derive(Clone, Copy, Debug, Default)]
pub struct Equilibrium {
    /// The norm of the forces left over at the free unknowns, against that of the loads and the reactions.
    pub out_of_balance: f64,
    /// The force left over at the worst node, against the forces that meet there. The norm cannot see the small cells
    /// at a crack tip, whose forces are small too.
    pub worst_node: f64,
    pub worst_node_at: Point,
    /// The sum of the loads and the reactions, against the sum of their sizes.
    pub force: f64,
    /// The same for their moments.
    pub moment: f64,
    /// The largest miss of a set displacement, against the largest displacement.
    pub supports: f64,
}

/// `part / whole`, where nothing is none of nothing, and what cannot be worked out is too much.
fn ratio(part: f64, whole: f64) -> f64 {
    if part == 0.0 {
        0.0
    } else if (part / whole).is_finite() && whole.is_finite() {
        part / whole
    } else {
        f64::MAX
    }
}

impl Equilibrium {
    /// `reactions` are those of the fixed unknowns, in order.
    pub(super) fn new(equations: &Equations, u: &[Pair], sums: &[NodeSums], reactions: &[f64]) -> Self {
        let mut equilibrium = Self { supports: missed_supports(equations, u), ..Self::default() };
        if equations.is_unloaded() && equations.is_unstrained_by(u) {
            // No force acts, so all that the sums hold is rounding.
            return equilibrium;
        }
        let mut left_over = vector::zeros(u.len());
        vector::update(&mut left_over, |node, _| minus(sums[node].force, equations.load[node]));
        equations.supports.ties.pass_forces(&mut left_over);
        Dof::zero(&equations.supports.fixed, &mut left_over);
        equilibrium.out_of_balance = ratio(vector::norm(&left_over), equations.acting_force(1.0, reactions));
        equilibrium.find_worst_node(equations, sums, &left_over);
        equilibrium.sum_over_body(equations, reactions);
        equilibrium
    }

    /// A node in an unstressed part of the body is measured against the body's mean stress.
    fn find_worst_node(&mut self, equations: &Equations, sums: &[NodeSums], left_over: &[Pair]) {
        let gross: f64 = sums.iter().map(|sums| sums.gross_force).sum();
        let perimeter: f64 = sums.iter().map(|sums| sums.perimeter).sum();
        let mean_stress = gross / perimeter + equations.body.stress_at_rest();
        for (node, sums) in sums.iter().enumerate() {
            let [x, y] = left_over[node];
            let imbalance = ratio(x.abs() + y.abs(), sums.gross_force + mean_stress * sums.perimeter);
            if imbalance > self.worst_node {
                self.worst_node = imbalance;
                self.worst_node_at = equations.problem.mesh.nodes()[node];
            }
        }
    }

    fn sum_over_body(&mut self, equations: &Equations, reactions: &[f64]) {
        let mesh = &equations.problem.mesh;
        let [low, high] = mesh.bounds();
        let centre = between(low, high, 0.5);
        let mut net_force = [0.0; 2];
        let mut net_moment = 0.0;
        let mut total = equations.force_at_rest;
        let mut add = |node: usize, force: Pair| {
            net_force = [net_force[0] + force[0], net_force[1] + force[1]];
            net_moment += cross(minus(mesh.nodes()[node], centre), force);
            total += force[0].abs() + force[1].abs();
        };
        for (node, load) in equations.load.iter().enumerate() {
            add(node, *load);
        }
        for (node, force) in equations.supports.forces(reactions) {
            add(node, force);
        }
        match equations.body.hypothesis() {
            // The hoop stress balances the radial forces.
            Hypothesis::Axisymmetric => (net_force[0], net_moment) = (0.0, 0.0),
            // Stresses along z balance any moment, at the far ends of the bar.
            Hypothesis::AntiPlane => net_moment = 0.0,
            _ => {}
        }
        self.force = ratio(length(net_force), total);
        self.moment = ratio(net_moment.abs(), total * mesh.size() / 2.0);
    }

    /// The largest of the measures of force.
    pub(crate) fn largest(&self) -> f64 {
        self.out_of_balance.max(self.worst_node).max(self.force).max(self.moment)
    }

    pub(super) fn flaw(&self) -> Option<String> {
        let at_node = format!("the node at {} is out of balance", show(self.worst_node_at));
        let measures = [
            ("a set displacement is missed", self.supports, LIMIT),
            ("the nodal forces are out of balance", self.out_of_balance, LIMIT),
            ("the loads and the reactions leave a net force", self.force, LIMIT),
            ("the loads and the reactions leave a net moment", self.moment, LIMIT),
            (at_node.as_str(), self.worst_node, LIMIT_AT_NODE),
        ];
        let (what, value, limit) = measures.into_iter().find(|(_, value, limit)| value > limit)?;
        Some(format!(
            "the body is not in equilibrium: {what} by {value:.1e} of its scale, against a limit of {limit:e}"
        ))
    }
}

fn missed_supports(equations: &Equations, u: &[Pair]) -> f64 {
    let mut miss: f64 = 0.0;
    let supports = &equations.supports;
    let mut relative = Cow::Borrowed(u);
    if !supports.ties.is_empty() {
        supports.ties.make_relative(relative.to_mut());
    }
    for (dof, value) in supports.fixed.iter().zip(&supports.values) {
        miss = miss.max((relative[dof.node][dof.axis] - value).abs());
    }
    ratio(miss, vector::largest(u))
}
