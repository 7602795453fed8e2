//! What the supports ask of each node.

use tipfield_fem::{Profile, RegionMap};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{AXES, Location, Point, Vector, angle_between, dot};
use tipfield_results::{Inference, Quantity, Warning};

use super::normals::{CORNER_ANGLE, Normals, Rollers};
use super::rigid_boundary::RigidBoundary;
use super::rigid_motion::{RigidFrame, RigidMotion};
use crate::problem::{ConditionKind, DisplacementComponent, PlacedCondition};
use crate::{Problem, ProblemError};

const NORMAL_KEY: &str = "un";
const ROTATION_KEY: &str = "rotation";

/// What a demand sets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    /// The displacement of its node.
    Node,
    /// The displacement of this point of the rigid part that holds its node.
    Centroid(Point),
    /// The angle by which that part turns.
    Turn,
}

/// That a displacement along a unit vector, or a turn about one, have some value.
#[derive(Clone, Copy)]
pub struct PrescribedValue {
    pub node: usize,
    pub(super) target: Target,
    pub direction: Vector,
    pub value: f64,
    /// Its place among the sides with supports. The axis of a body of revolution has none.
    pub(super) side: Option<usize>,
    /// What the case calls that displacement.
    pub(super) key: &'static str,
    /// Whether it is that of rollers on a curve, which may turn a little to meet another support.
    pub(super) is_on_curve: bool,
}

impl PrescribedValue {
    fn at_node(node: usize, direction: Vector, value: f64, side: Option<usize>, key: &'static str) -> Self {
        Self { node, target: Target::Node, direction, value, side, key, is_on_curve: false }
    }

    /// How far each coordinate of a rigid motion changes what it sets.
    pub(crate) fn row(&self, mesh: &Mesh, rigid: &RigidFrame) -> RigidMotion {
        match self.target {
            Target::Node => rigid.row(mesh.nodes()[self.node], self.direction),
            Target::Centroid(at) => rigid.row(at, self.direction),
            Target::Turn => rigid.turn_row(self.direction),
        }
    }
}

#[derive(Default)]
pub(super) struct PrescribedValues {
    /// In the order of their nodes.
    pub all: Vec<PrescribedValue>,
    /// Those that have supports, or are rigid.
    pub sides: Vec<String>,
    pub inferences: Vec<Inference>,
    pub warnings: Vec<Warning>,
}

impl PrescribedValues {
    pub fn new(
        problem: &Problem,
        atlas: &RegionMap,
        conditions: &[PlacedCondition],
        rigid_sides: &[RigidBoundary],
    ) -> Result<Self, ProblemError> {
        let mesh = &problem.mesh;
        let mut normals = Normals::new(mesh, &rollers(mesh, conditions)?)?;
        let (inferences, warnings) = (std::mem::take(&mut normals.inferences), std::mem::take(&mut normals.warnings));
        let mut demands = Self { inferences, warnings, ..Self::default() };
        for placed in conditions {
            let ConditionKind::Displacement { along, value } = &placed.kind else { continue };
            let setting = Setting { placed, along: *along, value, key: key_of(*along, problem.hypothesis()) };
            match rigid_sides.iter().find(|side| side.name == placed.name && side.rigidity.rotation.is_some()) {
                Some(side) => demands.add_at_centroids(mesh, atlas, &setting, side)?,
                None => demands.add_at_nodes(mesh, atlas, &setting, &normals)?,
            }
        }
        for side in rigid_sides {
            let index = Some(demands.place_of(side.name));
            for (part, (axis, angle)) in
                side.parts.iter().flat_map(|part| side.set_turns().into_iter().map(move |turn| (part, turn)))
            {
                let at_node = PrescribedValue::at_node(part.nodes[0], axis, angle, index, ROTATION_KEY);
                demands.all.push(PrescribedValue { target: Target::Turn, ..at_node });
            }
        }
        for node in (0..mesh.nodes().len())
            .filter(|&node| problem.hypothesis() == Hypothesis::Axisymmetric && mesh.is_on_axis(node))
        {
            demands.all.push(PrescribedValue::at_node(node, AXES[0], 0.0, None, Quantity::UX.key));
        }
        demands.all.sort_by_key(|demand| (demand.node, demand.side, demand.key));
        demands.all = demands.all.chunk_by(|a, b| a.node == b.node).flat_map(at_one_node).collect();
        Ok(demands)
    }

    /// The place of a side among `sides`, to which it is added if it is new.
    pub fn place_of(&mut self, name: &str) -> usize {
        self.sides.iter().position(|known| known == name).unwrap_or_else(|| {
            self.sides.push(name.to_owned());
            self.sides.len() - 1
        })
    }

    fn add_at_nodes(
        &mut self,
        mesh: &Mesh,
        atlas: &RegionMap,
        setting: &Setting,
        normals: &Normals,
    ) -> Result<(), ProblemError> {
        let PlacedCondition { name, boundary_set: side, .. } = setting.placed;
        let index = Some(self.place_of(name));
        // Rollers lie on faces alone, whose nodes come first.
        let mut faces = side.faces.iter().flat_map(|&face| mesh.face_nodes(face).map(move |_| face));
        for (cell, local) in side.local_nodes(mesh) {
            let (node, site) = mesh.node_and_cell_point(cell, local);
            let spot = atlas.point(site);
            let value = mesh.value_at_node(node, |point| setting.value.at(&spot.with_position(point)));
            setting.check(value, mesh.location_of(node))?;
            let (direction, is_on_curve) = match (setting.along, faces.next()) {
                (DisplacementComponent::Axis(axis), _) => (AXES[axis], false),
                (DisplacementComponent::Normal, Some(face)) => (normals.at(mesh, face, node), !normals.is_flat(face)),
                (DisplacementComponent::Normal, None) => continue,
            };
            self.all.push(PrescribedValue {
                is_on_curve,
                ..PrescribedValue::at_node(node, direction, value, index, setting.key)
            });
        }
        Ok(())
    }

    fn add_at_centroids(
        &mut self,
        mesh: &Mesh,
        atlas: &RegionMap,
        setting: &Setting,
        side: &RigidBoundary,
    ) -> Result<(), ProblemError> {
        let name = side.name;
        let index = Some(self.place_of(name));
        let direction = match (setting.along, side.normal) {
            (DisplacementComponent::Axis(axis), _) => AXES[axis],
            (DisplacementComponent::Normal, Some(normal)) => normal,
            (DisplacementComponent::Normal, None) => {
                let cause = format!("`{name}` is not flat, so its centroid has no normal: move it along the axes");
                return Err(ProblemError::on_side(name, cause));
            }
        };
        for part in &side.parts {
            let value = setting.value.at(&atlas.point(mesh.centre(part.faces[0].cell)).with_position(part.centroid));
            setting.check(value, mesh.location(part.centroid))?;
            let at_node = PrescribedValue::at_node(part.nodes[0], direction, value, index, setting.key);
            self.all.push(PrescribedValue { target: Target::Centroid(part.centroid), ..at_node });
        }
        Ok(())
    }
}

/// One component of the displacement that a side sets.
struct Setting<'a> {
    placed: &'a PlacedCondition,
    along: DisplacementComponent,
    value: &'a Profile,
    key: &'static str,
}

impl Setting<'_> {
    fn check(&self, value: f64, at: Location) -> Result<(), ProblemError> {
        let refusal = || ProblemError::on_side(&self.placed.name, format!("{} is not finite at {at}", self.key));
        if value.is_finite() { Ok(()) } else { Err(refusal()) }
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
    for PlacedCondition { name, boundary_set: side, kind } in conditions {
        let ConditionKind::Displacement { along: DisplacementComponent::Normal, .. } = kind else { continue };
        if !side.has_only_faces() || side.faces.iter().any(|face| mesh.face_weight(*face) < 1.0) {
            let cause =
                format!("`{name}` has no outward normal: `un` needs a {} of the boundary", mesh.boundary_set_kind());
            return Err(ProblemError::on_side(name, cause));
        }
        let shape = conditions.iter().find_map(|other| match other.kind {
            ConditionKind::Shape(shape) if other.name == *name => Some(shape),
            _ => None,
        });
        rollers.push(Rollers { name, faces: &side.faces, shape });
    }
    Ok(rollers)
}

/// Drops repeats. Rollers that run smoothly into a side which is held along an axis take that direction at their end,
/// since two that differ slightly would hold the node fast.
fn at_one_node(demands: &[PrescribedValue]) -> Vec<PrescribedValue> {
    let mut kept: Vec<PrescribedValue> = Vec::new();
    for mut demand in demands.iter().copied() {
        for held in
            demands.iter().filter(|other| demand.is_on_curve && other.key != NORMAL_KEY && other.target == Target::Node)
        {
            let sense = dot(held.direction, demand.direction).signum();
            let direction = held.direction.map(|component| sense * component);
            if held.side != demand.side && angle_between(direction, demand.direction) < CORNER_ANGLE / 2.0 {
                demand.direction = direction;
            }
        }
        let is_repeat = |known: &PrescribedValue| {
            (known.side, known.target, known.direction, known.value)
                == (demand.side, demand.target, demand.direction, demand.value)
        };
        if !kept.iter().any(is_repeat) {
            kept.push(demand);
        }
    }
    kept
}
