//! How far nodal forces are from balance.

use std::borrow::Cow;

use tipfield_algebra::{Dof, parallel, vector};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Location, Vector, cross, interpolate_linearly, length, minus, plus};

use super::contact::ContactViolations;
use super::forces::NodeSums;
use super::ratio::ratio;
use crate::equations::Equations;

/// The limit on each measure of the whole body.
pub(crate) const LIMIT: f64 = 1e-5;
/// The limit at a single node. Rounding alone reaches 1e-5 in the thinnest cells that a mesh may have.
pub(crate) const LIMIT_AT_NODE: f64 = 1e-3;

/// Measures of imbalance, each a share of what acts on the body.
#[derive(Clone, Copy, Debug, Default)]
pub struct Equilibrium {
    /// The norm of the forces left over at the free unknowns, against that of the loads and the reactions.
    pub residual: f64,
    /// The force left over at the worst node, against the forces that meet there. The norm cannot see the small cells
    /// at a crack tip, whose forces are small too.
    pub worst_node: f64,
    pub worst_node_at: Location,
    /// The sum of the loads and the reactions, against the sum of their sizes.
    pub force: f64,
    /// The same for their moments.
    pub moment: f64,
    /// The largest miss of a set displacement, against the largest displacement.
    pub dirichlet_error: f64,
    pub contact: Option<ContactViolations>,
}

impl Equilibrium {
    /// `reactions` are those of the fixed unknowns, in order.
    pub(super) fn new(
        equations: &Equations,
        u: &[Vector],
        sums: &[NodeSums],
        reactions: &[f64],
        contact: &[Vector],
    ) -> Self {
        let has_contact = equations.problem.friction.is_some();
        let mut equilibrium = Self { dirichlet_error: missed_supports(equations, u), ..Self::default() };
        if equations.is_unloaded() && equations.is_unstrained_by(u) {
            // No force acts, so all that the sums hold is rounding.
            let no_forces = vec![[0.0; 3]; contact.len()];
            equilibrium.contact = has_contact.then(|| ContactViolations::new(equations, u, &no_forces, |_| 1.0));
            return equilibrium;
        }
        let mut left_over = parallel::tabulate(u.len(), &|node| minus(sums[node].force, equations.load[node]));
        equations.dirichlet.affine_constraints.condense_forces(&mut left_over);
        Dof::zero(&equations.dirichlet.fixed, &mut left_over);
        equilibrium.residual = ratio(vector::norm(&left_over), equations.external_force_norm(1.0, reactions));
        // A node in an unstressed part of the body is measured against the body's mean stress.
        let gross: f64 = sums.iter().map(|sums| sums.gross_force).sum();
        let perimeter: f64 = sums.iter().map(|sums| sums.perimeter).sum();
        let mean_stress = gross / perimeter + equations.body.largest_initial_stress();
        let scale = |node: usize| sums[node].gross_force + mean_stress * sums[node].perimeter;
        equilibrium.find_worst_node(equations, &left_over, scale);
        equilibrium.sum_over_body(equations, reactions, contact);
        equilibrium.contact = has_contact.then(|| ContactViolations::new(equations, u, contact, scale));
        equilibrium
    }

    fn find_worst_node(&mut self, equations: &Equations, left_over: &[Vector], scale: impl Fn(usize) -> f64) {
        for (node, force) in left_over.iter().enumerate() {
            let imbalance = ratio(size_of(*force), scale(node));
            if imbalance > self.worst_node {
                self.worst_node = imbalance;
                self.worst_node_at = equations.problem.mesh.location_of(node);
            }
        }
    }

    fn sum_over_body(&mut self, equations: &Equations, reactions: &[f64], contact: &[Vector]) {
        let mesh = &equations.problem.mesh;
        let [low, high] = mesh.bounds();
        let centre = interpolate_linearly(low, high, 0.5);
        let mut net_force = [0.0; 3];
        let mut net_moment = [0.0; 3];
        let mut total = equations.initial_force_norm;
        let mut add = |node: usize, force: Vector| {
            net_force = plus(net_force, force);
            net_moment = plus(net_moment, cross(minus(mesh.nodes()[node], centre), force));
            total += size_of(force);
        };
        for (node, load) in equations.load.iter().enumerate().filter(|(_, load)| **load != [0.0; 3]) {
            add(node, *load);
        }
        for (node, force) in equations.dirichlet.forces(reactions) {
            add(node, force);
        }
        // Only a line of symmetry presses from outside the body.
        for (pair, force) in equations.contact.pairs.iter().zip(contact).filter(|(pair, _)| pair.right.is_none()) {
            add(pair.left, pair.vector(*force));
        }
        match equations.body.hypothesis() {
            // The hoop stress balances the radial forces.
            Hypothesis::Axisymmetric => (net_force[0], net_moment) = (0.0, [0.0; 3]),
            // Stresses along z balance any moment, at the far ends of the bar.
            Hypothesis::AntiPlane => net_moment = [0.0; 3],
            _ => {}
        }
        self.force = ratio(length(net_force), total);
        self.moment = ratio(length(net_moment), total * mesh.diameter() / 2.0);
    }

    /// The largest of the measures of force.
    pub fn largest(&self) -> f64 {
        let of_contact = self.contact.map_or(0.0, |breaches| breaches.largest());
        self.residual.max(self.worst_node).max(self.force).max(self.moment).max(of_contact)
    }

    pub(super) fn flaw(&self) -> Option<String> {
        let at_node = format!("the node at {} is out of balance", self.worst_node_at);
        let measures = [
            ("a set displacement is missed", self.dirichlet_error, LIMIT),
            ("the nodal forces are out of balance", self.residual, LIMIT),
            ("the loads and the reactions leave a net force", self.force, LIMIT),
            ("the loads and the reactions leave a net moment", self.moment, LIMIT),
            (at_node.as_str(), self.worst_node, LIMIT_AT_NODE),
        ];
        let Some((what, value, limit)) = measures.into_iter().find(|(_, value, limit)| value > limit) else {
            return self.contact?.flaw();
        };
        Some(format!(
            "the body is not in equilibrium: {what} by {value:.1e} of its scale, against a limit of {limit:e}"
        ))
    }
}

fn size_of([x, y, z]: Vector) -> f64 {
    x.abs() + y.abs() + z.abs()
}

fn missed_supports(equations: &Equations, u: &[Vector]) -> f64 {
    let mut miss: f64 = 0.0;
    let supports = &equations.dirichlet;
    let mut relative = Cow::Borrowed(u);
    if !supports.affine_constraints.is_empty() {
        supports.affine_constraints.make_relative(relative.to_mut());
    }
    for (dof, value) in supports.fixed.iter().zip(&supports.values) {
        miss = miss.max((relative[dof.node][dof.axis] - value).abs());
    }
    ratio(miss, vector::max_norm(u))
}
