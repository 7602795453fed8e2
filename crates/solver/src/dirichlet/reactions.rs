//! The forces and the moments with which the supports hold the body.

use std::collections::BTreeMap;

use tipfield_mesh::BoundarySet;
use tipfield_mesh::geometry::{Point, Vector, cross, distance, length, minus, plus, plus_scaled, scaled};
use tipfield_results::text::number;
use tipfield_results::{Code, Warning};

use super::DirichletConstraints;
use super::node_group::{Cluster, Component};
use super::prescribed_values::Target;
use super::rigid_boundary::{connected_faces, is_hole};
use crate::Problem;
use crate::problem::{ConditionKind, DisplacementComponent, PlacedCondition};

/// A pin is kept from turning if its moment is above this share of its force times its radius.
const NOTABLE_MOMENT: f64 = 1e-2;
/// Where the forces on a hole cancel, this share of their sizes times its radius may be left by an uneven mesh.
const NOISE: f64 = 1e-3;

/// What the supports of one side exert on the body.
#[derive(Clone, Debug, Default)]
pub struct Reaction<'a> {
    pub side: &'a str,
    /// Whether the side has supports. One that is only rigid has none, and so exerts nothing.
    pub is_supported: bool,
    pub force: Vector,
    /// About the centroid of the side.
    pub moment: Vector,
}

impl DirichletConstraints {
    /// The force that holds each node, given the reactions at the fixed unknowns.
    pub fn forces(&self, reactions: &[f64]) -> BTreeMap<usize, Vector> {
        let mut forces: BTreeMap<usize, Vector> = self.cluster_of_node.keys().map(|&node| (node, [0.0; 3])).collect();
        for (dof, reaction) in self.fixed.iter().zip(reactions) {
            forces.entry(dof.node).or_default()[dof.axis] = *reaction;
        }
        // A tie does no work.
        for tie in &self.affine_constraints.0 {
            let on_follower = forces[&tie.dependent.node][tie.dependent.axis];
            forces.entry(tie.master.node).or_default()[tie.master.axis] -= tie.weight * on_follower;
        }
        forces
    }

    /// Sums the reactions by side. `conditions` are those that the supports were made from.
    pub fn by_side(&self, problem: &Problem, conditions: &[PlacedCondition], reactions: &[f64]) -> Vec<Reaction<'_>> {
        let mesh = &self.mesh;
        let forces = self.forces(reactions);
        let centroid = |name: &String| {
            Some(problem.centroid_of(&conditions.iter().find(|placed| placed.name == *name)?.boundary_set))
        };
        let centroids: Vec<Point> = self.sides.iter().map(|name| centroid(name).unwrap_or_default()).collect();
        let mut totals = Vec::from_iter(self.sides.iter().map(|side| Reaction { side, ..Reaction::default() }));
        let mut add = |cluster: &Cluster, shares: &[f64]| {
            for (demand, &share) in cluster.demands.iter().zip(shares) {
                let Some(side) = demand.side else { continue };
                let total = &mut totals[side];
                total.is_supported = true;
                let at = match demand.target {
                    Target::Node => mesh.nodes()[demand.node],
                    Target::Centroid(at) => at,
                    Target::Turn => {
                        total.moment = plus_scaled(total.moment, share, demand.direction);
                        continue;
                    }
                };
                total.force = plus_scaled(total.force, share, demand.direction);
                total.moment = plus(total.moment, cross(minus(at, centroids[side]), scaled(share, demand.direction)));
            }
        };
        // The force of each platen on each of its nodes.
        let mut on_platens = vec![BTreeMap::new(); self.platens.len()];
        for cluster in &self.clusters {
            let node = cluster.nodes[0];
            let touches = |index: &usize| self.platens[*index].cluster.nodes.binary_search(&node).is_ok();
            let touching = Vec::from_iter((0..self.platens.len()).filter(touches));
            let normals =
                Vec::from_iter(touching.iter().map(|&k| Component { node, direction: self.platens[k].normal }));
            let shares = cluster.shares(mesh, &normals, |node| forces[&node]);
            add(cluster, &shares);
            for (&index, &share) in touching.iter().zip(&shares[cluster.demands.len()..]) {
                on_platens[index].insert(node, scaled(share, self.platens[index].normal));
            }
        }
        for (platen, forces) in self.platens.iter().zip(on_platens) {
            add(&platen.cluster, &platen.cluster.shares(mesh, &[], |node| forces[&node]));
        }
        totals
    }

    /// A warning for each side that is a hole, and whose displacement keeps a pin there from turning.
    pub fn held_pins(&self, problem: &Problem, conditions: &[PlacedCondition], reactions: &[f64]) -> Vec<Warning> {
        if !problem.hypothesis().allows_rotation() {
            return Vec::new();
        }
        let mut warnings = Vec::new();
        for name in &self.sides {
            let own = Vec::from_iter(conditions.iter().filter(|placed| placed.name == *name));
            if !may_hold_pin(&own) {
                continue;
            }
            let moments = connected_faces(&self.mesh, &own[0].boundary_set.faces).into_iter().filter_map(|faces| {
                self.moment_on_pin(problem, &BoundarySet { faces, ..BoundarySet::default() }, reactions)
            });
            warnings.extend(moments.reduce(f64::max).map(|moment| {
                Code::PinHeld.warning(format!(
                    "`{name}` is a hole, and its set displacement also keeps it from turning, with a moment of {}; for a \
                     pin give `rigid: true` and `rotation: free`, and for a clamp `rotation: held`",
                    number(moment, 3)
                ))
            }));
        }
        warnings
    }

    /// The size of the moment that holds a side, if it is a hole and the moment is notable.
    fn moment_on_pin(&self, problem: &Problem, side: &BoundarySet, reactions: &[f64]) -> Option<f64> {
        let mesh = &self.mesh;
        if side.faces.iter().all(|&face| mesh.normal(face) == mesh.normal(side.faces[0])) {
            return None;
        }
        let centroid = Some(problem.centroid_of(side)).filter(|centroid| is_hole(mesh, &side.faces, *centroid))?;
        let mut forces = self.forces(reactions);
        let [mut force, mut moment] = [[0.0; 3]; 2];
        let [mut radius, mut gross] = [0.0f64; 2];
        for node in side.faces.iter().flat_map(|&face| mesh.face_nodes(face)) {
            let own = forces.remove(&node).unwrap_or_default();
            force = plus(force, own);
            gross += length(own);
            moment = plus(moment, cross(minus(mesh.nodes()[node], centroid), own));
            radius = radius.max(distance(mesh.nodes()[node], centroid));
        }
        Some(length(moment)).filter(|moment| *moment > (NOTABLE_MOMENT * length(force) + NOISE * gross) * radius)
    }
}

/// Whether a side is moved as a whole along some axis, and says nothing of its rotation.
fn may_hold_pin(conditions: &[&PlacedCondition]) -> bool {
    let mut is_moved = false;
    for placed in conditions {
        match &placed.kind {
            ConditionKind::Rigid(rigidity) if rigidity.rotation.is_some() => return false,
            ConditionKind::Displacement { value, .. } if !value.is_uniform() => return false,
            ConditionKind::Displacement { along: DisplacementComponent::Axis(_), .. } => is_moved = true,
            _ => {}
        }
    }
    is_moved
}
