//! Rigid sides: pins, grips and platens.

use std::collections::BTreeMap;

use tipfield_fem::RegionMap;
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{AXES, AXIS_NAMES, Point, Vector, cross, dot, length, minus, perpendicular_part, scaled};
use tipfield_mesh::{BoundarySet, Face, Mesh, UnionFind};

use super::rigid_motion::{RigidFrame, empty_span, least_weights};
use crate::problem::{ConditionKind, DisplacementComponent, PlacedCondition, RigidCondition};
use crate::{Problem, ProblemError};

/// A direction within this angle of a platen's normal lies along it. A case gives a slanted force to about six digits.
const ALONG_NORMAL: f64 = 1e-5;

pub(super) struct RigidBoundary<'a> {
    pub name: &'a str,
    pub rigidity: RigidCondition,
    /// Each moves by itself. A smooth platen is one part, even where it touches the body in several places.
    pub parts: Vec<Part>,
    /// Outward, if the side is flat.
    pub normal: Option<Vector>,
    /// Whether a displacement is set on it.
    pub is_displaced: bool,
    /// Whether such a displacement, if set at each node, would stop a turn. One along a straight side stops none.
    pub stops_turn: bool,
}

pub(super) struct Part {
    pub faces: Vec<Face>,
    /// In order.
    pub nodes: Vec<usize>,
    pub centroid: Point,
}

impl<'a> RigidBoundary<'a> {
    pub fn all(
        problem: &Problem,
        atlas: &RegionMap,
        conditions: &'a [PlacedCondition],
    ) -> Result<Vec<Self>, ProblemError> {
        let mut sides = Vec::new();
        for PlacedCondition { name, boundary_set: side, kind } in conditions {
            if let ConditionKind::Rigid(rigidity) = *kind {
                let own = Vec::from_iter(conditions.iter().filter(|other| other.name == *name));
                let refuse = |cause| ProblemError::on_side(name, cause);
                let found = Self::new(problem, name, side, rigidity, &own).map_err(refuse)?;
                if rigidity.is_smooth {
                    found.check_platen(problem, atlas, &own).map_err(refuse)?;
                }
                sides.push(found);
            }
        }
        Ok(sides)
    }

    /// `own` are all the conditions on the side. The error is the cause.
    fn new(
        problem: &Problem,
        name: &'a str,
        side: &BoundarySet,
        rigidity: RigidCondition,
        own: &[&PlacedCondition],
    ) -> Result<Self, String> {
        let mesh = &problem.mesh;
        if !side.has_only_faces() {
            let [has, needs] = [side.lower_dimensional_kind(), mesh.boundary_set_kind()];
            return Err(format!("`{name}` holds a {has}, and a rigid side needs a {needs}"));
        }
        let angles = rigidity.rotation.into_iter().flatten().flatten();
        if !angles.chain(rigidity.moment).all(f64::is_finite) {
            return Err(format!("the rotation or the moment of `{name}` is not finite"));
        }
        let groups = if rigidity.is_smooth { vec![side.faces.clone()] } else { connected_faces(mesh, &side.faces) };
        let normal = flat_normal(mesh, &side.faces);
        let stops_turn = |placed: &&PlacedCondition| match (&placed.kind, normal) {
            (ConditionKind::Displacement { along: DisplacementComponent::Axis(axis), .. }, Some(normal))
                if !mesh.is_solid() =>
            {
                normal[*axis].abs() > ALONG_NORMAL
            }
            (kind, _) => matches!(kind, ConditionKind::Displacement { .. }),
        };
        let found = Self {
            name,
            rigidity,
            parts: groups.into_iter().map(|faces| Part::new(problem, faces)).collect(),
            normal,
            stops_turn: own.iter().any(stops_turn),
            is_displaced: own.iter().any(|placed| matches!(placed.kind, ConditionKind::Displacement { .. })),
        };
        if rigidity.moment != [0.0; 3] && found.parts.len() > 1 {
            let count = found.parts.len();
            return Err(format!("`{name}` has {count} separate parts, and a moment needs one: name each as a side"));
        }
        Ok(found)
    }

    /// Whether its nodes are tied to a platen that may move or turn. One whose every node is set is just rollers.
    pub fn is_moving_platen(&self) -> bool {
        self.rigidity.is_smooth && (self.rigidity.rotation.is_some() || !self.is_displaced)
    }

    /// The axes about which a turn is set, each with its angle. A platen's spin about its normal moves no node.
    pub fn set_turns(&self) -> Vec<(Vector, f64)> {
        let Some(angles) = self.rigidity.rotation else { return Vec::new() };
        let stated = AXES.into_iter().zip(angles).filter_map(|(axis, angle)| Some((axis, angle?)));
        let Some(normal) = self.normal.filter(|_| self.rigidity.is_smooth) else { return stated.collect() };
        let turn = angles.map(Option::unwrap_or_default);
        let tilts =
            stated.map(|(axis, _)| perpendicular_part(axis, normal)).filter(|tilt| length(*tilt) > ALONG_NORMAL);
        tilts.map(|tilt| (scaled(1.0 / length(tilt), tilt), dot(turn, tilt) / length(tilt))).collect()
    }

    /// The least nodal forces that add up to its moment, and to no force.
    pub fn couple(&self, mesh: &Mesh, hypothesis: Hypothesis) -> Vec<(usize, Vector)> {
        if self.rigidity.moment == [0.0; 3] {
            return Vec::new();
        }
        let nodes = &self.parts[0].nodes;
        let normal = self.normal.filter(|_| self.rigidity.is_smooth);
        let directions = normal.map_or(AXES[..mesh.dimension()].to_vec(), |normal| vec![normal]);
        let units = Vec::from_iter(nodes.iter().flat_map(|&node| directions.iter().map(move |&along| (node, along))));
        let rigid = RigidFrame::of(hypothesis, nodes.iter().map(|&node| mesh.nodes()[node]));
        let rows = Vec::from_iter(units.iter().map(|&(node, along)| rigid.row(mesh.nodes()[node], along)));
        let mut span = empty_span();
        span.add_all(&rows);
        let sizes = least_weights(&rows, &span, scaled(1.0 / rigid.reach, rigid.turn_row(self.rigidity.moment)));
        units.into_iter().zip(sizes).map(|((node, along), size)| (node, scaled(size, along))).collect()
    }

    /// The error is the cause.
    fn check_platen(&self, problem: &Problem, atlas: &RegionMap, own: &[&PlacedCondition]) -> Result<(), String> {
        let (mesh, name) = (&problem.mesh, self.name);
        let Some(normal) = self.normal else {
            return Err(format!("`{name}` is no flat side of the boundary, as a smooth platen must be"));
        };
        let is_normal = |vector: Vector| length(cross(vector, normal)) <= ALONG_NORMAL * length(vector);
        if problem.hypothesis() == Hypothesis::Axisymmetric && !is_normal(AXES[1]) {
            return Err(format!(
                "`{name}` does not face along the axis, as a smooth platen on a body of revolution must"
            ));
        }
        let nodes = &self.parts[0].nodes;
        if self.is_moving_platen() && nodes.iter().any(|&node| mesh.component_of(node) != mesh.component_of(nodes[0])) {
            return Err(format!(
                "`{name}` touches several pieces of the body, and a smooth platen that moves needs one"
            ));
        }
        let moment = self.rigidity.moment;
        if dot(moment, normal).abs() > ALONG_NORMAL * length(moment) {
            return Err(format!("`{name}` is smooth, so it can pass no moment about its normal"));
        }
        for placed in own {
            match &placed.kind {
                ConditionKind::Displacement { along: DisplacementComponent::Axis(axis), .. }
                    if !is_normal(AXES[*axis]) =>
                {
                    let key = AXIS_NAMES[*axis];
                    return Err(format!(
                        "`{name}` is smooth, so it moves the body along its normal alone: give `un` for u{key}"
                    ));
                }
                ConditionKind::Load(load) => {
                    let traction = |face: &Face| {
                        (load.traction)(
                            &atlas.point(mesh.centre(face.cell)).with_position(mesh.face_centre(*face)),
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

impl Part {
    fn new(problem: &Problem, faces: Vec<Face>) -> Self {
        let mut nodes = Vec::from_iter(faces.iter().flat_map(|&face| problem.mesh.face_nodes(face)));
        nodes.sort_unstable();
        nodes.dedup();
        let side = BoundarySet { faces, ..BoundarySet::default() };
        Self { nodes, centroid: problem.centroid_of(&side), faces: side.faces }
    }
}

/// Groups faces that share a node.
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

/// Whether some faces are the wall of a hole, or part of one: each looks toward their centroid.
pub(super) fn is_hole(mesh: &Mesh, faces: &[Face], centroid: Point) -> bool {
    /// A flat side looks past its centroid. Some face of a hole looks at it to within 60°.
    const FACING: f64 = 0.5;
    let cosine = |&face: &Face| {
        let inward = minus(centroid, mesh.face_centre(face));
        dot(mesh.normal(face), inward) / length(inward)
    };
    faces.iter().all(|face| cosine(face) > 0.0) && faces.iter().any(|face| cosine(face) > FACING)
}

/// The outward normal of some faces of the boundary, if they lie in one plane and face one way.
fn flat_normal(mesh: &Mesh, faces: &[Face]) -> Option<Vector> {
    let normal = (!faces.is_empty()).then(|| mesh.mean_normal(faces))?;
    let faces_outward = faces.iter().all(|&face| dot(mesh.normal(face), normal) > 0.0 && mesh.opposite(face).is_none());
    (faces_outward && mesh.thickness_of(faces) <= 2.0 * mesh.tolerance()).then_some(normal)
}
