//! The displacements and the rotations that the Dirichlet conditions prescribe at each node.

use tipfield_fem::{Profile, RegionMap};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{AXES, Location, Point, Vector, angle_between, dot};
use tipfield_results::{Inference, Quantity, Warning};

use super::normals::Normals;
use super::rigid_boundary::RigidBoundary;
use super::rigid_motion::{RigidFrame, RigidMotion};
use super::rollers::{CORNER_ANGLE, Rollers};
use crate::problem::{ConditionKind, DisplacementComponent, PlacedCondition};
use crate::{Problem, ProblemError};

const NORMAL_KEY: &str = "un";
const ROTATION_KEY: &str = "rotation";

/// The quantity that a [`PrescribedValue`] prescribes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    /// The displacement of the node.
    Node,
    /// The displacement of the given point of the rigid part that contains the node.
    Centroid(Point),
    /// The angle of rotation of the rigid part that contains the node.
    Rotation,
}

/// A prescribed displacement along a unit vector, or a prescribed rotation about a unit vector.
#[derive(Clone, Copy)]
pub struct PrescribedValue {
    pub node: usize,
    pub(super) target: Target,
    pub direction: Vector,
    pub value: f64,
    /// The index of the value's boundary in `boundary_names`, or `None` for the axis of an axisymmetric body.
    pub(super) boundary: Option<usize>,
    /// The key of the prescribed quantity in a case file, such as `ux`.
    pub(super) key: &'static str,
    /// Whether the value comes from rollers on a curve, whose direction may be adjusted to match another support.
    pub(super) is_on_curve: bool,
}

impl PrescribedValue {
    fn at_node(node: usize, direction: Vector, value: f64, boundary: Option<usize>, key: &'static str) -> Self {
        Self { node, target: Target::Node, direction, value, boundary, key, is_on_curve: false }
    }

    /// The change of the prescribed quantity per unit of each coordinate of a rigid motion.
    pub(crate) fn row(&self, mesh: &Mesh, frame: &RigidFrame) -> RigidMotion {
        match self.target {
            Target::Node => frame.row(mesh.nodes()[self.node], self.direction),
            Target::Centroid(at) => frame.row(at, self.direction),
            Target::Rotation => frame.rotation_row(self.direction),
        }
    }
}

#[derive(Default)]
pub(super) struct PrescribedValues {
    /// All prescribed values, sorted by node.
    pub all: Vec<PrescribedValue>,
    /// The names of the boundaries that have a Dirichlet condition or are rigid.
    pub boundary_names: Vec<String>,
    pub inferences: Vec<Inference>,
    pub warnings: Vec<Warning>,
}

impl PrescribedValues {
    pub fn new(
        problem: &Problem,
        region_map: &RegionMap,
        conditions: &[PlacedCondition],
        rigid_boundaries: &[RigidBoundary],
    ) -> Result<Self, ProblemError> {
        let mesh = &problem.mesh;
        let mut normals = Normals::new(mesh, &rollers(mesh, conditions)?)?;
        let (inferences, warnings) = (std::mem::take(&mut normals.inferences), std::mem::take(&mut normals.warnings));
        let mut collected = Self { inferences, warnings, ..Self::default() };
        for placed in conditions {
            let ConditionKind::Displacement { along, value } = &placed.kind else { continue };
            let condition =
                DirichletCondition { placed, along: *along, value, key: key_of(*along, problem.hypothesis()) };
            match rigid_boundaries
                .iter()
                .find(|boundary| boundary.name == placed.name && boundary.condition.rotation.is_some())
            {
                Some(boundary) => collected.add_at_centroids(mesh, region_map, &condition, boundary)?,
                None => collected.add_at_nodes(mesh, region_map, &condition, &normals)?,
            }
        }
        for boundary in rigid_boundaries {
            let index = Some(collected.boundary_index(boundary.name));
            for (part, (axis, angle)) in boundary
                .parts
                .iter()
                .flat_map(|part| boundary.prescribed_rotations().into_iter().map(move |rotation| (part, rotation)))
            {
                let at_node = PrescribedValue::at_node(part.nodes[0], axis, angle, index, ROTATION_KEY);
                collected.all.push(PrescribedValue { target: Target::Rotation, ..at_node });
            }
        }
        for node in (0..mesh.nodes().len())
            .filter(|&node| problem.hypothesis() == Hypothesis::Axisymmetric && mesh.is_on_axis(node))
        {
            collected.all.push(PrescribedValue::at_node(node, AXES[0], 0.0, None, Quantity::UX.key));
        }
        collected.all.sort_by_key(|prescribed| (prescribed.node, prescribed.boundary, prescribed.key));
        collected.all = collected.all.chunk_by(|a, b| a.node == b.node).flat_map(merge_at_node).collect();
        Ok(collected)
    }

    /// The index of a boundary in `boundary_names`. A new name is appended.
    pub fn boundary_index(&mut self, name: &str) -> usize {
        self.boundary_names.iter().position(|known| known == name).unwrap_or_else(|| {
            self.boundary_names.push(name.to_owned());
            self.boundary_names.len() - 1
        })
    }

    fn add_at_nodes(
        &mut self,
        mesh: &Mesh,
        region_map: &RegionMap,
        condition: &DirichletCondition,
        normals: &Normals,
    ) -> Result<(), ProblemError> {
        let PlacedCondition { name, boundary_set, .. } = condition.placed;
        let index = Some(self.boundary_index(name));
        // Rollers lie only on faces, and `local_nodes` lists the nodes of the faces first.
        let mut faces = boundary_set.faces.iter().flat_map(|&face| mesh.face_nodes(face).map(move |_| face));
        for (cell, local) in boundary_set.local_nodes(mesh) {
            let (node, cell_point) = mesh.node_and_cell_point(cell, local);
            let point = region_map.point(cell_point);
            let value = mesh.value_at_node(node, |at| condition.value.at(&point.with_position(at)));
            condition.check(value, mesh.location_of(node))?;
            let (direction, is_on_curve) = match (condition.along, faces.next()) {
                (DisplacementComponent::Axis(axis), _) => (AXES[axis], false),
                (DisplacementComponent::Normal, Some(face)) => (normals.at(mesh, face, node), !normals.is_flat(face)),
                (DisplacementComponent::Normal, None) => continue,
            };
            self.all.push(PrescribedValue {
                is_on_curve,
                ..PrescribedValue::at_node(node, direction, value, index, condition.key)
            });
        }
        Ok(())
    }

    fn add_at_centroids(
        &mut self,
        mesh: &Mesh,
        region_map: &RegionMap,
        condition: &DirichletCondition,
        boundary: &RigidBoundary,
    ) -> Result<(), ProblemError> {
        let name = boundary.name;
        let index = Some(self.boundary_index(name));
        let direction = match (condition.along, boundary.normal) {
            (DisplacementComponent::Axis(axis), _) => AXES[axis],
            (DisplacementComponent::Normal, Some(normal)) => normal,
            (DisplacementComponent::Normal, None) => {
                let cause = format!(
                    "`{name}` is not flat, so its centroid has no normal; prescribe displacements along the axes"
                );
                return Err(ProblemError::on_side(name, cause));
            }
        };
        for part in &boundary.parts {
            let value =
                condition.value.at(&region_map.point(mesh.centre(part.faces[0].cell)).with_position(part.centroid));
            condition.check(value, mesh.location(part.centroid))?;
            let at_node = PrescribedValue::at_node(part.nodes[0], direction, value, index, condition.key);
            self.all.push(PrescribedValue { target: Target::Centroid(part.centroid), ..at_node });
        }
        Ok(())
    }
}

/// A Dirichlet condition on one component of the displacement.
struct DirichletCondition<'a> {
    placed: &'a PlacedCondition,
    along: DisplacementComponent,
    value: &'a Profile,
    key: &'static str,
}

impl DirichletCondition<'_> {
    fn check(&self, value: f64, at: Location) -> Result<(), ProblemError> {
        let error = || ProblemError::on_side(&self.placed.name, format!("{} is not finite at {at}", self.key));
        if value.is_finite() { Ok(()) } else { Err(error()) }
    }
}

fn key_of(along: DisplacementComponent, hypothesis: Hypothesis) -> &'static str {
    match along {
        DisplacementComponent::Normal => NORMAL_KEY,
        DisplacementComponent::Axis(_) if hypothesis == Hypothesis::AntiPlane => Quantity::UZ.key,
        DisplacementComponent::Axis(axis) => Quantity::DISPLACEMENT_IN_SOLID[axis].key,
    }
}

fn rollers<'a>(mesh: &Mesh, conditions: &'a [PlacedCondition]) -> Result<Vec<Rollers<'a>>, ProblemError> {
    let mut rollers = Vec::new();
    for PlacedCondition { name, boundary_set, kind, .. } in conditions {
        let ConditionKind::Displacement { along: DisplacementComponent::Normal, .. } = kind else { continue };
        if !boundary_set.has_only_faces() || boundary_set.faces.iter().any(|face| mesh.face_weight(*face) < 1.0) {
            let cause = format!(
                "`{name}` has no outward normal, and `un` needs a {} on the boundary",
                mesh.boundary_set_kind()
            );
            return Err(ProblemError::on_side(name, cause));
        }
        let shape = conditions.iter().find_map(|other| match other.kind {
            ConditionKind::Shape(shape) if other.name == *name => Some(shape),
            _ => None,
        });
        rollers.push(Rollers { name, faces: &boundary_set.faces, shape });
    }
    Ok(rollers)
}

/// Merges the prescribed values at one node, and removes duplicates.
///
/// Where rollers on a curve join smoothly onto a boundary that is constrained along an axis, they take the direction of
/// that axis. Two slightly different directions would fix the node completely.
fn merge_at_node(prescribed_values: &[PrescribedValue]) -> Vec<PrescribedValue> {
    let mut kept: Vec<PrescribedValue> = Vec::new();
    for mut prescribed in prescribed_values.iter().copied() {
        for other in prescribed_values
            .iter()
            .filter(|other| prescribed.is_on_curve && other.key != NORMAL_KEY && other.target == Target::Node)
        {
            let sign = dot(other.direction, prescribed.direction).signum();
            let direction = other.direction.map(|component| sign * component);
            if other.boundary != prescribed.boundary
                && angle_between(direction, prescribed.direction) < CORNER_ANGLE / 2.0
            {
                prescribed.direction = direction;
            }
        }
        let is_duplicate = |known: &PrescribedValue| {
            (known.boundary, known.target, known.direction, known.value)
                == (prescribed.boundary, prescribed.target, prescribed.direction, prescribed.value)
        };
        if !kept.iter().any(is_duplicate) {
            kept.push(prescribed);
        }
    }
    kept
}
