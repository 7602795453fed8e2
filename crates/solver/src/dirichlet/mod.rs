//! Dirichlet conditions, rollers and rigid parts, expressed as prescribed unknowns and affine constraints.

mod arc;
mod facets;
mod node_group;
mod normals;
mod platen;
mod prescribed_values;
mod reactions;
mod rigid_boundary;
mod rigid_motion;
mod rollers;

use std::collections::BTreeMap;
use std::sync::Arc;

use node_group::{ConstrainedDof, NodeGroup};
use platen::{Elimination, Platen};
pub(crate) use prescribed_values::PrescribedValue;
use prescribed_values::{PrescribedValues, Target};
pub use reactions::Reaction;
use rigid_boundary::RigidBoundary;
pub(crate) use rigid_boundary::connected_faces;
pub(crate) use rigid_motion::{RigidFrame, RigidMotion, empty_span};
pub use rollers::CORNER_ANGLE;
use tipfield_algebra::{AffineConstraints, Dof};
use tipfield_fem::Body;
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Vector, dot};
use tipfield_mesh::{Face, Mesh, Plane, UnionFind};
use tipfield_results::{Inference, InferenceKind, Warning};

use crate::problem::{ConditionKind, PlacedCondition};
use crate::{Problem, ProblemError};

/// Two prescribed values conflict if they differ by more than this fraction of the largest prescribed value.
const RELATIVE_CONFLICT_TOLERANCE: f64 = 1e-9;
/// Two prescribed displacements are equal if their relative difference is below this value.
pub(crate) const SAME_VALUE: f64 = 1e-9;
/// If all prescribed values are nearly zero, this fraction of the body's diameter replaces the largest one as the
/// scale.
const MIN_DISPLACEMENT_SCALE: f64 = 1e-6;

/// The Dirichlet conditions and the rigid parts of a problem, as constraints on its unknowns.
pub struct DirichletConstraints {
    /// The constrained unknowns, sorted and without duplicates. A dependent unknown of `affine_constraints` is measured
    /// relative to the weighted sum of its masters.
    pub fixed: Vec<Dof>,
    /// The prescribed value of each unknown in `fixed`, at the full load.
    pub values: Vec<f64>,
    pub affine_constraints: Arc<AffineConstraints>,
    /// The nodal forces that represent the moments on rigid boundaries.
    pub couples: Vec<(usize, Vector)>,
    pub inferences: Vec<Inference>,
    pub warnings: Vec<Warning>,
    /// The planes whose rollers are bearings, and not planes of symmetry.
    pub bearings: Vec<Plane>,
    /// The sorted faces that, by the problem's conditions, are not on a plane of symmetry.
    never_symmetric: Vec<Face>,
    mesh: Mesh,
    boundary_names: Vec<String>,
    groups: Vec<NodeGroup>,
    group_of_node: BTreeMap<usize, usize>,
    platens: Vec<Platen>,
}

impl DirichletConstraints {
    pub fn new(problem: &Problem, body: &Body, conditions: &[PlacedCondition]) -> Result<Self, ProblemError> {
        let (mesh, hypothesis) = (&problem.mesh, body.hypothesis());
        let rigid_boundaries = RigidBoundary::all(problem, &body.region_map, conditions)?;
        let mut collected = PrescribedValues::new(problem, &body.region_map, conditions, &rigid_boundaries)?;
        let largest = collected
            .all
            .iter()
            .filter(|prescribed| prescribed.target != Target::Rotation)
            .map(|prescribed| prescribed.value.abs());
        let tolerance = conflict_tolerance(mesh, largest.fold(0.0, f64::max));

        let mut platens = Vec::new();
        for boundary in rigid_boundaries.iter().filter(|boundary| boundary.is_moving_platen()) {
            let index = collected.boundary_index(boundary.name);
            let platen_values = collected.all.extract_if(.., |prescribed| prescribed.boundary == Some(index)).collect();
            let group = NodeGroup::new(mesh, hypothesis, boundary.parts[0].nodes.clone(), platen_values);
            platens.push(Platen { boundary: index, normal: boundary.normal.unwrap_or_default(), group });
        }
        let PrescribedValues { all, boundary_names, mut inferences, warnings } = collected;
        inferences.extend(rigid_boundaries.iter().flat_map(|boundary| rigid_boundary_inferences(boundary, hypothesis)));
        let mut dirichlet = Self {
            fixed: Vec::new(),
            values: Vec::new(),
            affine_constraints: Arc::default(),
            couples: rigid_boundaries.iter().flat_map(|boundary| boundary.couple_forces(mesh, hypothesis)).collect(),
            inferences,
            warnings,
            bearings: problem.bearings.clone(),
            never_symmetric: never_symmetric(conditions, hypothesis),
            mesh: mesh.clone(),
            boundary_names,
            groups: Vec::new(),
            group_of_node: BTreeMap::new(),
            platens,
        };
        dirichlet.add_groups(hypothesis, rigid_parts(mesh, body, &rigid_boundaries), all);
        for group in dirichlet.all_groups() {
            if let Some((violated, opposing)) = group.conflict(mesh, tolerance) {
                return Err(conflict_error(mesh, &dirichlet.boundary_names, violated, opposing, group.nodes.len() > 1));
            }
        }
        let constrained_dofs = dirichlet.constrained_dofs(problem.unknowns_at_node())?;
        dirichlet.fixed = constrained_dofs.iter().map(|constrained| constrained.dof).collect();
        dirichlet.values = constrained_dofs.iter().map(|constrained| constrained.value).collect();
        dirichlet.affine_constraints = Arc::new(AffineConstraints(
            constrained_dofs.into_iter().flat_map(|constrained| constrained.terms).collect(),
        ));
        Ok(dirichlet)
    }

    /// Adds a node group for each of the rigid `parts`, and for each other node that has a prescribed value or lies on
    /// a platen.
    fn add_groups(
        &mut self,
        hypothesis: Hypothesis,
        mut parts: Vec<Vec<usize>>,
        prescribed_values: Vec<PrescribedValue>,
    ) {
        for (index, nodes) in parts.iter().enumerate() {
            self.group_of_node.extend(nodes.iter().map(|&node| (node, index)));
        }
        let platen_nodes = self.platens.iter().flat_map(|platen| &platen.group.nodes).copied();
        for node in prescribed_values.iter().map(|prescribed| prescribed.node).chain(platen_nodes) {
            if *self.group_of_node.entry(node).or_insert(parts.len()) == parts.len() {
                parts.push(vec![node]);
            }
        }
        let mut values_by_group = vec![Vec::new(); parts.len()];
        for prescribed in prescribed_values {
            values_by_group[self.group_of_node[&prescribed.node]].push(prescribed);
        }
        let group = |(nodes, prescribed_values)| NodeGroup::new(&self.mesh, hypothesis, nodes, prescribed_values);
        self.groups = parts.into_iter().zip(values_by_group).map(group).collect();
    }

    /// The constrained unknowns, sorted. `axes` is the number of unknowns at a node.
    fn constrained_dofs(&self, axes: usize) -> Result<Vec<ConstrainedDof>, ProblemError> {
        let mut constrained_dofs =
            Vec::from_iter(self.groups.iter().flat_map(|group| group.constrained_dofs(&self.mesh, axes)));
        if self.platens.is_empty() {
            constrained_dofs.sort_by_key(|constrained| constrained.dof);
            return Ok(constrained_dofs);
        }
        let mut elimination = Elimination::new(constrained_dofs);
        for platen in &self.platens {
            let reject = |node: usize| {
                let (name, at) = (&self.boundary_names[platen.boundary], self.mesh.location_of(node));
                let cause = format!(
                    "`{name}` is a smooth platen, and another support or rigid part also constrains its node at {at} \
                     along its normal; shorten one of the two so that it does not include that node"
                );
                ProblemError::on_side(name, cause)
            };
            let is_constrained =
                |node: &&usize| self.is_rigid(**node) || self.prescribed_value(**node, platen.normal).is_some();
            if let Some(&node) = platen.group.nodes.iter().find(is_constrained) {
                return Err(reject(node));
            }
            elimination.add(&self.mesh, platen).map_err(reject)?;
        }
        Ok(elimination.constrained_dofs())
    }

    fn all_groups(&self) -> impl Iterator<Item = &NodeGroup> {
        self.groups.iter().chain(self.platens.iter().map(|platen| &platen.group))
    }

    pub fn prescribed_values(&self) -> impl Iterator<Item = &PrescribedValue> {
        self.all_groups().flat_map(|group| &group.prescribed_values)
    }

    /// Whether the crack of a half model may begin where the rollers on a face end.
    pub fn may_be_ligament(&self, face: Face) -> bool {
        self.never_symmetric.binary_search(&face).is_err()
            && !self.bearings.iter().any(|plane| plane.contains_face(&self.mesh, face))
    }

    /// Whether a face has approximately a symmetry condition: it is constrained nearly along its normal, and can slide.
    pub fn is_on_rollers(&self, face: Face) -> bool {
        /// The cosine of about 8°.
        const ALONG_NORMAL: f64 = 0.99;
        let normal = self.mesh.normal(face);
        let values_at =
            |node: usize| self.group_of_node.get(&node).map_or(&[][..], |&group| &self.groups[group].prescribed_values);
        let is_normal = |prescribed: &PrescribedValue| dot(prescribed.direction, normal).abs() > ALONG_NORMAL;
        let nodes = || self.mesh.face_nodes(face);
        nodes().all(|node| !self.is_rigid(node) && values_at(node).iter().any(is_normal))
            && nodes().any(|node| values_at(node).iter().all(is_normal))
            && self.may_be_ligament(face)
    }

    /// Whether the Dirichlet conditions prescribe the same displacement along a unit vector at two nodes.
    pub fn have_equal_values(&self, first: usize, second: usize, direction: Vector) -> bool {
        let both = self.prescribed_value(first, direction).zip(self.prescribed_value(second, direction));
        both.is_some_and(|(a, b)| (a - b).abs() <= SAME_VALUE * a.abs())
    }

    /// Whether a node belongs to a rigid part.
    pub fn is_rigid(&self, node: usize) -> bool {
        self.group_of_node.get(&node).is_some_and(|&group| self.groups[group].nodes.len() > 1)
    }

    /// Whether a node has a Dirichlet condition, or belongs to a rigid part.
    pub fn constrains(&self, node: usize) -> bool {
        self.group_of_node.contains_key(&node)
    }

    /// The displacement of a node along a unit vector, if the Dirichlet conditions determine it.
    pub fn prescribed_value(&self, node: usize, direction: Vector) -> Option<f64> {
        self.groups[*self.group_of_node.get(&node)?].prescribed_value(&self.mesh, node, direction)
    }
}

/// The largest difference that two prescribed values at one node may have, given the `largest` of all prescribed
/// values.
pub(crate) fn conflict_tolerance(mesh: &Mesh, largest: f64) -> f64 {
    RELATIVE_CONFLICT_TOLERANCE.max(mesh.relative_rounding()) * largest.max(MIN_DISPLACEMENT_SCALE * mesh.diameter())
}

/// The sorted faces that cannot be a plane of symmetry: those with `symmetry: false`, and rigid boundaries, which are
/// grips or platens. In anti-plane shear a rigid boundary is identical to a line of symmetry, so it is not included.
fn never_symmetric(conditions: &[PlacedCondition], hypothesis: Hypothesis) -> Vec<Face> {
    let is_bearing = |placed: &&PlacedCondition| match placed.kind {
        ConditionKind::Symmetry(is_symmetry) => !is_symmetry,
        ConditionKind::Rigid(_) => hypothesis != Hypothesis::AntiPlane,
        _ => false,
    };
    let mut faces =
        Vec::from_iter(conditions.iter().filter(is_bearing).flat_map(|placed| &placed.boundary_set.faces).copied());
    faces.sort_unstable();
    faces
}

/// The notes on what is inferred about a rigid boundary because the case does not state it.
fn rigid_boundary_inferences(boundary: &RigidBoundary, hypothesis: Hypothesis) -> Vec<Inference> {
    let name = boundary.name;
    let mut inferences = Vec::new();
    if hypothesis.allows_rotation() && boundary.prevents_rotation && boundary.condition.rotation.is_none() {
        inferences.push(InferenceKind::RotationHeld.with_text(format!(
            "the displacement of the rigid boundary `{name}` is prescribed at each of its nodes, which prevents any \
             rotation that would change it; set `rotation: free` to prescribe it at the centroid only"
        )));
    }
    if boundary.parts.len() > 1 {
        inferences.push(InferenceKind::RigidParts.with_text(format!(
            "the rigid boundary `{name}` has {} parts that share no node, so each part moves independently; to move \
             them together, join them with a rigid region",
            boundary.parts.len()
        )));
    }
    inferences
}

/// The nodes of each connected part of the rigid boundaries and rigid regions.
fn rigid_parts(mesh: &Mesh, body: &Body, rigid_boundaries: &[RigidBoundary]) -> Vec<Vec<usize>> {
    let bonded =
        rigid_boundaries.iter().filter(|boundary| !boundary.condition.is_smooth).flat_map(|boundary| &boundary.parts);
    let mut node_sets: Vec<Vec<u32>> =
        bonded.map(|part| part.nodes.iter().map(|&node| node as u32).collect()).collect();
    if body.region_map.has_regions() {
        let cells = mesh.cells().iter().enumerate().filter(|(index, _)| body.is_rigid(*index));
        node_sets.extend(cells.map(|(_, cell)| cell.nodes().to_vec()));
    }
    if node_sets.is_empty() {
        return Vec::new();
    }
    let mut components = UnionFind::new(mesh.nodes().len());
    for node_set in &node_sets {
        for &node in node_set {
            components.union([node_set[0], node]);
        }
    }
    let mut nodes = node_sets.concat();
    nodes.sort_unstable();
    nodes.dedup();
    let mut parts: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for node in nodes {
        parts.entry(components.find(node)).or_default().push(node as usize);
    }
    parts.into_values().collect()
}

fn conflict_error(
    mesh: &Mesh,
    boundary_names: &[String],
    violated: PrescribedValue,
    opposing: Option<PrescribedValue>,
    is_rigid: bool,
) -> ProblemError {
    let name = |prescribed: PrescribedValue| {
        prescribed.boundary.map_or("the axis".to_owned(), |boundary| format!("`{}`", boundary_names[boundary]))
    };
    let describe =
        |prescribed: PrescribedValue| format!("{} sets {} = {}", name(prescribed), prescribed.key, prescribed.value);
    let reason = match opposing {
        Some(opposing) if !is_rigid && opposing.key == violated.key => {
            format!("{}, and {} sets {}", describe(opposing), name(violated), violated.value)
        }
        Some(opposing) if !is_rigid => format!("{}, and {}", describe(opposing), describe(violated)),
        _ => format!("{}, and no motion of the rigid part there satisfies all of its conditions", describe(violated)),
    };
    let boundary = violated
        .boundary
        .or(opposing.and_then(|opposing| opposing.boundary))
        .map_or("", |boundary| &boundary_names[boundary]);
    ProblemError::on_side(boundary, format!("conflicting conditions at {}: {reason}", mesh.location_of(violated.node)))
}
