//! The reaction forces and moments of the Dirichlet conditions.

use std::collections::BTreeMap;

use tipfield_mesh::BoundarySet;
use tipfield_mesh::geometry::{Point, Vector, cross, distance, length, minus, plus, plus_scaled, scaled};
use tipfield_results::text::number;
use tipfield_results::{Code, Warning};

use super::DirichletConstraints;
use super::node_group::{Component, NodeGroup};
use super::prescribed_values::Target;
use super::rigid_boundary::{connected_faces, is_hole};
use crate::Problem;
use crate::problem::{ConditionKind, DisplacementComponent, PlacedCondition};

/// A pin counts as clamped if its reaction moment is above this fraction of its force times its radius.
const SIGNIFICANT_MOMENT: f64 = 1e-2;
/// Where the forces on a hole cancel, a non-uniform mesh may leave a moment of this fraction of the sum of their
/// magnitudes times the radius.
const MESH_ERROR_FRACTION: f64 = 1e-3;

/// The resultant force and moment that the supports of one boundary exert on the body.
#[derive(Clone, Debug, Default)]
pub struct Reaction<'a> {
    pub boundary: &'a str,
    /// Whether the boundary has a Dirichlet condition. A boundary that is only rigid has none, and exerts no force.
    pub is_supported: bool,
    pub force: Vector,
    /// The moment about the centroid of the boundary.
    pub moment: Vector,
}

impl DirichletConstraints {
    /// The constraint force at each constrained node, computed from the reactions at the fixed unknowns.
    pub fn constraint_forces(&self, reactions: &[f64]) -> BTreeMap<usize, Vector> {
        let mut forces: BTreeMap<usize, Vector> = self.group_of_node.keys().map(|&node| (node, [0.0; 3])).collect();
        for (dof, reaction) in self.fixed.iter().zip(reactions) {
            forces.entry(dof.node).or_default()[dof.axis] = *reaction;
        }
        // An affine constraint does no work.
        for term in &self.affine_constraints.0 {
            let dependent_force = forces[&term.dependent.node][term.dependent.axis];
            forces.entry(term.master.node).or_default()[term.master.axis] -= term.weight * dependent_force;
        }
        forces
    }

    /// Sums the reactions on each boundary. `conditions` must be the conditions from which the constraints were built.
    pub fn reactions_by_boundary(
        &self,
        problem: &Problem,
        conditions: &[PlacedCondition],
        reactions: &[f64],
    ) -> Vec<Reaction<'_>> {
        let mesh = &self.mesh;
        let forces = self.constraint_forces(reactions);
        let centroid = |name: &String| {
            Some(problem.centroid_of(&conditions.iter().find(|placed| placed.name == *name)?.boundary_set))
        };
        let centroids: Vec<Point> = self.boundary_names.iter().map(|name| centroid(name).unwrap_or_default()).collect();
        let mut totals =
            Vec::from_iter(self.boundary_names.iter().map(|name| Reaction { boundary: name, ..Reaction::default() }));
        let mut add = |group: &NodeGroup, magnitudes: &[f64]| {
            for (prescribed, &magnitude) in group.prescribed_values.iter().zip(magnitudes) {
                let Some(index) = prescribed.boundary else { continue };
                let total = &mut totals[index];
                total.is_supported = true;
                let at = match prescribed.target {
                    Target::Node => mesh.nodes()[prescribed.node],
                    Target::Centroid(at) => at,
                    Target::Rotation => {
                        total.moment = plus_scaled(total.moment, magnitude, prescribed.direction);
                        continue;
                    }
                };
                total.force = plus_scaled(total.force, magnitude, prescribed.direction);
                total.moment =
                    plus(total.moment, cross(minus(at, centroids[index]), scaled(magnitude, prescribed.direction)));
            }
        };
        // The force of each platen on each of its nodes.
        let mut platen_forces = vec![BTreeMap::new(); self.platens.len()];
        for group in &self.groups {
            let node = group.nodes[0];
            let touches = |index: &usize| self.platens[*index].group.nodes.binary_search(&node).is_ok();
            let touching = Vec::from_iter((0..self.platens.len()).filter(touches));
            let normals =
                Vec::from_iter(touching.iter().map(|&k| Component { node, direction: self.platens[k].normal }));
            let magnitudes = group.reaction_magnitudes(mesh, &normals, |node| forces[&node]);
            add(group, &magnitudes);
            for (&index, &magnitude) in touching.iter().zip(&magnitudes[group.prescribed_values.len()..]) {
                platen_forces[index].insert(node, scaled(magnitude, self.platens[index].normal));
            }
        }
        for (platen, forces) in self.platens.iter().zip(platen_forces) {
            add(&platen.group, &platen.group.reaction_magnitudes(mesh, &[], |node| forces[&node]));
        }
        totals
    }

    /// A warning for each boundary that is a hole, and whose prescribed displacement prevents a pin there from
    /// rotating.
    pub fn clamped_pin_warnings(
        &self,
        problem: &Problem,
        conditions: &[PlacedCondition],
        reactions: &[f64],
    ) -> Vec<Warning> {
        if !problem.hypothesis().allows_rotation() {
            return Vec::new();
        }
        let mut warnings = Vec::new();
        for name in &self.boundary_names {
            let on_boundary = Vec::from_iter(conditions.iter().filter(|placed| placed.name == *name));
            if !may_clamp_pin(&on_boundary) {
                continue;
            }
            let moments =
                connected_faces(&self.mesh, &on_boundary[0].boundary_set.faces).into_iter().filter_map(|faces| {
                    self.moment_on_pin(problem, &BoundarySet { faces, ..BoundarySet::default() }, reactions)
                });
            warnings.extend(moments.reduce(f64::max).map(|moment| {
                Code::PinHeld.warning(format!(
                    "`{name}` is a hole, and its prescribed displacement also prevents it from rotating, with a moment \
                     of {}; for a pin, set `rigid: true` and `rotation: free`; for a clamp, set `rotation: held`",
                    number(moment, 3)
                ))
            }));
        }
        warnings
    }

    /// The magnitude of the reaction moment on a boundary set, if the set is a hole and the moment is significant.
    fn moment_on_pin(&self, problem: &Problem, boundary_set: &BoundarySet, reactions: &[f64]) -> Option<f64> {
        let mesh = &self.mesh;
        if boundary_set.faces.iter().all(|&face| mesh.normal(face) == mesh.normal(boundary_set.faces[0])) {
            return None;
        }
        let centroid =
            Some(problem.centroid_of(boundary_set)).filter(|centroid| is_hole(mesh, &boundary_set.faces, *centroid))?;
        let mut forces = self.constraint_forces(reactions);
        let [mut force, mut moment] = [[0.0; 3]; 2];
        let [mut radius, mut magnitude_sum] = [0.0f64; 2];
        for node in boundary_set.faces.iter().flat_map(|&face| mesh.face_nodes(face)) {
            let nodal = forces.remove(&node).unwrap_or_default();
            force = plus(force, nodal);
            magnitude_sum += length(nodal);
            moment = plus(moment, cross(minus(mesh.nodes()[node], centroid), nodal));
            radius = radius.max(distance(mesh.nodes()[node], centroid));
        }
        Some(length(moment)).filter(|moment| {
            *moment > (SIGNIFICANT_MOMENT * length(force) + MESH_ERROR_FRACTION * magnitude_sum) * radius
        })
    }
}

/// Whether a boundary has a uniform prescribed displacement along some axis, and no stated rotation.
fn may_clamp_pin(conditions: &[&PlacedCondition]) -> bool {
    let mut is_displaced = false;
    for placed in conditions {
        match &placed.kind {
            ConditionKind::Rigid(rigid) if rigid.rotation.is_some() => return false,
            ConditionKind::Displacement { value, .. } if !value.is_uniform() => return false,
            ConditionKind::Displacement { along: DisplacementComponent::Axis(_), .. } => is_displaced = true,
            _ => {}
        }
    }
    is_displaced
}
