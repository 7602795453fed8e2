//! Checks the equilibrium of the nodal forces.

use std::borrow::Cow;

use tipfield_algebra::{Dof, parallel, vector};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Location, Vector, cross, interpolate_linearly, length, minus, plus};

use super::contact::ContactViolations;
use super::node_sums::NodeSums;
use super::ratio::ratio;
use crate::equations::Equations;

/// The tolerance for each global equilibrium error.
pub(crate) const GLOBAL_TOLERANCE: f64 = 1e-5;
/// The tolerance for the equilibrium error at one node. Round-off error alone reaches 1e-5 in the thinnest cells that a
/// mesh may have.
pub(crate) const NODAL_TOLERANCE: f64 = 1e-3;

/// The equilibrium errors of a displacement. Each error is relative to a force or a displacement of the body.
#[derive(Clone, Copy, Debug, Default)]
pub struct Equilibrium {
    /// The norm of the residual forces at the free unknowns, relative to the norm of the loads and the reactions.
    pub residual: f64,
    /// The largest residual force at one node, relative to the forces that act on that node. The norm does not detect
    /// an error in the small cells at a crack tip, whose forces are small too.
    pub worst_node: f64,
    pub worst_node_at: Location,
    /// The resultant of the loads and the reactions, relative to the sum of their magnitudes.
    pub force: f64,
    /// The resultant moment of the loads and the reactions, relative to the sum of their magnitudes times half the
    /// diameter of the body.
    pub moment: f64,
    /// The largest error in a prescribed displacement, relative to the largest displacement.
    pub dirichlet_error: f64,
    pub contact: Option<ContactViolations>,
}

impl Equilibrium {
    /// Computes the equilibrium errors. `reactions` has one value for each fixed unknown, in order.
    pub(super) fn new(
        equations: &Equations,
        u: &[Vector],
        sums: &[NodeSums],
        reactions: &[f64],
        contact: &[Vector],
    ) -> Self {
        let has_contact = equations.problem.friction.is_some();
        let mut equilibrium = Self { dirichlet_error: dirichlet_error(equations, u), ..Self::default() };
        if equations.is_unloaded() && equations.is_unstrained_by(u) {
            // No force acts, so the sums contain only round-off error.
            let no_forces = vec![[0.0; 3]; contact.len()];
            equilibrium.contact = has_contact.then(|| ContactViolations::new(equations, u, &no_forces, |_| 1.0));
            return equilibrium;
        }
        let mut residual_forces = parallel::tabulate(u.len(), &|node| minus(sums[node].force, equations.load[node]));
        equations.dirichlet.affine_constraints.condense_forces(&mut residual_forces);
        Dof::zero(&equations.dirichlet.fixed, &mut residual_forces);
        equilibrium.residual = ratio(vector::norm(&residual_forces), equations.external_force_norm(1.0, reactions));
        // A node in an unstressed part of the body is measured against the body's mean stress.
        let absolute_force: f64 = sums.iter().map(|sums| sums.absolute_force).sum();
        let perimeter: f64 = sums.iter().map(|sums| sums.perimeter).sum();
        let mean_stress =
            (absolute_force + equations.problem.min_force()) / perimeter + equations.body.largest_initial_stress();
        let scale = |node: usize| sums[node].absolute_force + mean_stress * sums[node].perimeter;
        equilibrium.find_worst_node(equations, &residual_forces, scale);
        equilibrium.check_global_equilibrium(equations, reactions, contact);
        equilibrium.contact = has_contact.then(|| ContactViolations::new(equations, u, contact, scale));
        equilibrium
    }

    fn find_worst_node(&mut self, equations: &Equations, residual_forces: &[Vector], scale: impl Fn(usize) -> f64) {
        for (node, force) in residual_forces.iter().enumerate() {
            let error = ratio(l1_norm(*force), scale(node));
            if error > self.worst_node {
                self.worst_node = error;
                self.worst_node_at = equations.problem.mesh.location_of(node);
            }
        }
    }

    fn check_global_equilibrium(&mut self, equations: &Equations, reactions: &[f64], contact: &[Vector]) {
        let mesh = &equations.problem.mesh;
        let [low, high] = mesh.bounds();
        let centre = interpolate_linearly(low, high, 0.5);
        let mut net_force = [0.0; 3];
        let mut net_moment = [0.0; 3];
        let mut total = equations.initial_force_norm + equations.problem.min_force();
        let mut add = |node: usize, force: Vector| {
            net_force = plus(net_force, force);
            net_moment = plus(net_moment, cross(minus(mesh.nodes()[node], centre), force));
            total += l1_norm(force);
        };
        for (node, load) in equations.load.iter().enumerate().filter(|(_, load)| **load != [0.0; 3]) {
            add(node, *load);
        }
        for (node, force) in equations.dirichlet.constraint_forces(reactions) {
            add(node, force);
        }
        // Contact forces are internal, except for those on a line of symmetry.
        for (pair, force) in equations.contact.pairs.iter().zip(contact).filter(|(pair, _)| pair.right.is_none()) {
            add(pair.left, pair.to_global(*force));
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

    /// The largest of the errors in the forces and the contact conditions.
    pub fn largest(&self) -> f64 {
        let contact_error = self.contact.map_or(0.0, |violations| violations.largest());
        self.residual.max(self.worst_node).max(self.force).max(self.moment).max(contact_error)
    }

    pub(super) fn failure(&self) -> Option<String> {
        let at_node = format!("the node at {} has a residual force", self.worst_node_at);
        let measures = [
            ("a prescribed displacement is not satisfied", self.dirichlet_error, GLOBAL_TOLERANCE),
            ("the residual forces are too large", self.residual, GLOBAL_TOLERANCE),
            ("the loads and the reactions have a net force", self.force, GLOBAL_TOLERANCE),
            ("the loads and the reactions have a net moment", self.moment, GLOBAL_TOLERANCE),
            (at_node.as_str(), self.worst_node, NODAL_TOLERANCE),
        ];
        let Some((what, value, limit)) = measures.into_iter().find(|(_, value, limit)| value > limit) else {
            return self.contact?.failure();
        };
        Some(format!(
            "the body is not in equilibrium: {what}, with a relative error of {value:.1e} against a limit of \
             {limit:e}"
        ))
    }
}

fn l1_norm([x, y, z]: Vector) -> f64 {
    x.abs() + y.abs() + z.abs()
}

fn dirichlet_error(equations: &Equations, u: &[Vector]) -> f64 {
    let mut max_error: f64 = 0.0;
    let dirichlet = &equations.dirichlet;
    let mut relative = Cow::Borrowed(u);
    if !dirichlet.affine_constraints.is_empty() {
        dirichlet.affine_constraints.make_relative(relative.to_mut());
    }
    for (dof, value) in dirichlet.fixed.iter().zip(&dirichlet.values) {
        max_error = max_error.max((relative[dof.node][dof.axis] - value).abs());
    }
    ratio(max_error, vector::max_norm(u))
}
