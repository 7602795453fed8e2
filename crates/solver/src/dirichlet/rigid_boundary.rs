//! Rigid boundaries: pins, grips and platens.

use std::collections::BTreeMap;

use tipfield_fem::RegionMap;
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{AXES, AXIS_NAMES, Point, Vector, cross, dot, length, minus, perpendicular_part, scaled};
use tipfield_mesh::{BoundarySet, Face, Mesh, UnionFind};

use super::rigid_motion::{RigidFrame, empty_span, minimum_norm_weights};
use crate::problem::{ConditionKind, DisplacementComponent, PlacedCondition, RigidCondition};
use crate::{Problem, ProblemError};

/// A direction within this angle of a platen's normal is parallel to it. A case gives an inclined force to about six
/// digits.
const ALONG_NORMAL: f64 = 1e-5;

pub(super) struct RigidBoundary<'a> {
    pub name: &'a str,
    pub condition: RigidCondition,
    /// The parts that move independently. A smooth platen is one part, even if it touches the body in several places.
    pub parts: Vec<RigidPart>,
    /// The outward normal, if the boundary is flat.
    pub normal: Option<Vector>,
    /// Whether the boundary has a prescribed displacement.
    pub is_displaced: bool,
    /// Whether the prescribed displacement, if applied at every node, would prevent a rotation. A displacement along a
    /// straight boundary does not.
    pub prevents_rotation: bool,
}

pub(super) struct RigidPart {
    pub faces: Vec<Face>,
    /// The nodes of the part, sorted.
    pub nodes: Vec<usize>,
    pub centroid: Point,
}

impl<'a> RigidBoundary<'a> {
    pub fn all(
        problem: &Problem,
        region_map: &RegionMap,
        conditions: &'a [PlacedCondition],
    ) -> Result<Vec<Self>, ProblemError> {
        let mut boundaries = Vec::new();
        for PlacedCondition { name, boundary_set, kind, .. } in conditions {
            if let ConditionKind::Rigid(condition) = *kind {
                let on_boundary = Vec::from_iter(conditions.iter().filter(|other| other.name == *name));
                let reject = |cause| ProblemError::on_side(name, cause);
                let boundary = Self::new(problem, name, boundary_set, condition, &on_boundary).map_err(reject)?;
                if condition.is_smooth {
                    boundary.check_platen(problem, region_map, &on_boundary).map_err(reject)?;
                }
                boundaries.push(boundary);
            }
        }
        Ok(boundaries)
    }

    /// Builds a rigid boundary from all the conditions on it, which are in `on_boundary`. The error is a message.
    fn new(
        problem: &Problem,
        name: &'a str,
        boundary_set: &BoundarySet,
        condition: RigidCondition,
        on_boundary: &[&PlacedCondition],
    ) -> Result<Self, String> {
        let mesh = &problem.mesh;
        if !boundary_set.has_only_faces() {
            let [has, needs] = [boundary_set.lower_dimensional_kind(), mesh.boundary_set_kind()];
            return Err(format!("`{name}` contains a {has}, but a rigid boundary needs a {needs}"));
        }
        let angles = condition.rotation.into_iter().flatten().flatten();
        if !angles.chain(condition.moment).all(f64::is_finite) {
            return Err(format!("the rotation or the moment of `{name}` is not finite"));
        }
        let groups = if condition.is_smooth {
            vec![boundary_set.faces.clone()]
        } else {
            connected_faces(mesh, &boundary_set.faces)
        };
        let normal = flat_normal(mesh, &boundary_set.faces);
        let prevents_rotation = |placed: &&PlacedCondition| match (&placed.kind, normal) {
            (ConditionKind::Displacement { along: DisplacementComponent::Axis(axis), .. }, Some(normal))
                if !mesh.is_solid() =>
            {
                normal[*axis].abs() > ALONG_NORMAL
            }
            (kind, _) => matches!(kind, ConditionKind::Displacement { .. }),
        };
        let boundary = Self {
            name,
            condition,
            parts: groups.into_iter().map(|faces| RigidPart::new(problem, faces)).collect(),
            normal,
            prevents_rotation: on_boundary.iter().any(prevents_rotation),
            is_displaced: on_boundary.iter().any(|placed| matches!(placed.kind, ConditionKind::Displacement { .. })),
        };
        if condition.moment != [0.0; 3] && boundary.parts.len() > 1 {
            let count = boundary.parts.len();
            return Err(format!(
                "`{name}` has {count} separate parts, but a moment needs a single part; make each part a named \
                 boundary"
            ));
        }
        Ok(boundary)
    }

    /// Whether the boundary is a smooth platen that can translate or rotate. A platen with a prescribed displacement at
    /// every node is equivalent to rollers.
    pub fn is_moving_platen(&self) -> bool {
        self.condition.is_smooth && (self.condition.rotation.is_some() || !self.is_displaced)
    }

    /// The axes about which a rotation is prescribed, each with its angle. A rotation of a smooth platen about its
    /// normal moves no node, and is left out.
    pub fn prescribed_rotations(&self) -> Vec<(Vector, f64)> {
        let Some(angles) = self.condition.rotation else { return Vec::new() };
        let stated = AXES.into_iter().zip(angles).filter_map(|(axis, angle)| Some((axis, angle?)));
        let Some(normal) = self.normal.filter(|_| self.condition.is_smooth) else { return stated.collect() };
        let rotation = angles.map(Option::unwrap_or_default);
        let in_plane_axes =
            stated.map(|(axis, _)| perpendicular_part(axis, normal)).filter(|axis| length(*axis) > ALONG_NORMAL);
        in_plane_axes.map(|axis| (scaled(1.0 / length(axis), axis), dot(rotation, axis) / length(axis))).collect()
    }

    /// The minimum-norm nodal forces whose resultant is the applied moment, with no net force.
    pub fn couple_forces(&self, mesh: &Mesh, hypothesis: Hypothesis) -> Vec<(usize, Vector)> {
        if self.condition.moment == [0.0; 3] {
            return Vec::new();
        }
        let nodes = &self.parts[0].nodes;
        let normal = self.normal.filter(|_| self.condition.is_smooth);
        let directions = normal.map_or(AXES[..mesh.dimension()].to_vec(), |normal| vec![normal]);
        let components =
            Vec::from_iter(nodes.iter().flat_map(|&node| directions.iter().map(move |&along| (node, along))));
        let frame = RigidFrame::of(hypothesis, nodes.iter().map(|&node| mesh.nodes()[node]));
        let rows = Vec::from_iter(components.iter().map(|&(node, along)| frame.row(mesh.nodes()[node], along)));
        let mut span = empty_span();
        span.add_all(&rows);
        let magnitudes = minimum_norm_weights(
            &rows,
            &span,
            scaled(1.0 / frame.length_scale, frame.rotation_row(self.condition.moment)),
        );
        components
            .into_iter()
            .zip(magnitudes)
            .map(|((node, along), magnitude)| (node, scaled(magnitude, along)))
            .collect()
    }

    /// Checks that the geometry and the conditions are valid for a smooth platen. The error is a message.
    fn check_platen(
        &self,
        problem: &Problem,
        region_map: &RegionMap,
        on_boundary: &[&PlacedCondition],
    ) -> Result<(), String> {
        let (mesh, name) = (&problem.mesh, self.name);
        let Some(normal) = self.normal else {
            return Err(format!("`{name}` is a smooth platen, so it must be a flat part of the boundary"));
        };
        let is_normal = |vector: Vector| length(cross(vector, normal)) <= ALONG_NORMAL * length(vector);
        if problem.hypothesis() == Hypothesis::Axisymmetric && !is_normal(AXES[1]) {
            return Err(format!(
                "`{name}` is a smooth platen on an axisymmetric body, so its normal must lie along the axis"
            ));
        }
        let nodes = &self.parts[0].nodes;
        if self.is_moving_platen() && nodes.iter().any(|&node| mesh.component_of(node) != mesh.component_of(nodes[0])) {
            return Err(format!(
                "`{name}` touches several connected components of the body, but a smooth platen that moves may touch \
                 only one"
            ));
        }
        let moment = self.condition.moment;
        if dot(moment, normal).abs() > ALONG_NORMAL * length(moment) {
            return Err(format!("`{name}` is smooth, so it cannot transmit a moment about its normal"));
        }
        for placed in on_boundary {
            match &placed.kind {
                ConditionKind::Displacement { along: DisplacementComponent::Axis(axis), .. }
                    if !is_normal(AXES[*axis]) =>
                {
                    let key = AXIS_NAMES[*axis];
                    return Err(format!(
                        "`{name}` is smooth, so it moves the body only along its normal; use `un` instead of u{key}"
                    ));
                }
                ConditionKind::Load(load) => {
                    let traction = |face: &Face| {
                        (load.traction)(
                            &region_map.point(mesh.centre(face.cell)).with_position(mesh.face_centre(*face)),
                            normal,
                        )
                    };
                    if !placed.boundary_set.faces.iter().map(traction).all(is_normal) {
                        return Err(format!(
                            "`{name}` is smooth, so its load must lie along its normal, {}",
                            mesh.location(normal)
                        ));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl RigidPart {
    fn new(problem: &Problem, faces: Vec<Face>) -> Self {
        let mut nodes = Vec::from_iter(faces.iter().flat_map(|&face| problem.mesh.face_nodes(face)));
        nodes.sort_unstable();
        nodes.dedup();
        let boundary_set = BoundarySet { faces, ..BoundarySet::default() };
        Self { nodes, centroid: problem.centroid_of(&boundary_set), faces: boundary_set.faces }
    }
}

/// Groups faces into connected components. Two faces are connected if they share a node.
pub(crate) fn connected_faces(mesh: &Mesh, faces: &[Face]) -> Vec<Vec<Face>> {
    let mut sets = UnionFind::new(mesh.nodes().len());
    let first = |face: Face| mesh.face_corners(face).next().unwrap_or_default() as u32;
    for &face in faces {
        for node in mesh.face_corners(face) {
            sets.union([first(face), node as u32]);
        }
    }
    let mut groups: BTreeMap<u32, Vec<Face>> = BTreeMap::new();
    for &face in faces {
        groups.entry(sets.find(first(face))).or_default().push(face);
    }
    groups.into_values().collect()
}

/// Whether some faces are the wall of a hole, or part of one: the normal of each face points toward their centroid.
pub(super) fn is_hole(mesh: &Mesh, faces: &[Face], centroid: Point) -> bool {
    /// Some normal of a hole points to within 60° of the centroid. No normal of a flat boundary does.
    const FACING_COSINE: f64 = 0.5;
    let cosine = |&face: &Face| {
        let inward = minus(centroid, mesh.face_centre(face));
        dot(mesh.normal(face), inward) / length(inward)
    };
    faces.iter().all(|face| cosine(face) > 0.0) && faces.iter().any(|face| cosine(face) > FACING_COSINE)
}

/// The outward normal of some boundary faces, if they lie in one plane and have the same orientation.
fn flat_normal(mesh: &Mesh, faces: &[Face]) -> Option<Vector> {
    let normal = (!faces.is_empty()).then(|| mesh.mean_normal(faces))?;
    let faces_outward = faces.iter().all(|&face| dot(mesh.normal(face), normal) > 0.0 && mesh.opposite(face).is_none());
    (faces_outward && mesh.thickness_of(faces) <= 2.0 * mesh.tolerance()).then_some(normal)
}
