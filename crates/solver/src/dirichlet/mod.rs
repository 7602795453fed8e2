//! Set displacements, rollers and rigid parts, as unknowns that are fixed or that follow others.

mod arc;
mod facets;
mod node_group;
mod normals;
mod platen;
mod prescribed_values;
mod reactions;
mod rigid_boundary;
mod rigid_motion;

use std::collections::BTreeMap;
use std::sync::Arc;

use node_group::{Cluster, Follower};
pub use normals::CORNER_ANGLE;
use platen::{Elimination, Platen};
pub(crate) use prescribed_values::PrescribedValue;
use prescribed_values::{PrescribedValues, Target};
pub use reactions::Reaction;
use rigid_boundary::RigidBoundary;
pub(crate) use rigid_boundary::connected_faces;
pub(crate) use rigid_motion::{RigidFrame, RigidMotion, empty_span};
use tipfield_algebra::{AffineConstraints, Dof};
use tipfield_fem::Body;
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Vector, dot};
use tipfield_mesh::{Face, Mesh, Plane, UnionFind};
use tipfield_results::{Inference, InferenceKind, Warning};

use crate::problem::{ConditionKind, PlacedCondition};
use crate::{Problem, ProblemError};

/// Displacements that differ by less than this share of the largest one agree.
const AGREE: f64 = 1e-9;
/// Set displacements that differ by less than this share are the same.
pub(crate) const SAME_VALUE: f64 = 1e-9;
/// If all are about zero, this share of the body stands in for the largest.
const LEAST_DISPLACEMENT: f64 = 1e-6;

pub struct DirichletConstraints {
    /// The unknowns that are set, in order, each once. One with `ties` is counted from what its leaders give it.
    pub fixed: Vec<Dof>,
    pub values: Vec<f64>,
    pub affine_constraints: Arc<AffineConstraints>,
    /// The nodal forces of the moments on rigid sides.
    pub couples: Vec<(usize, Vector)>,
    pub inferences: Vec<Inference>,
    pub warnings: Vec<Warning>,
    /// The planes whose rollers are bearings, and no planes of symmetry.
    pub bearings: Vec<Plane>,
    /// The faces that the problem states to be no plane of symmetry, in order.
    never_symmetric: Vec<Face>,
    mesh: Mesh,
    sides: Vec<String>,
    clusters: Vec<Cluster>,
    cluster_of_node: BTreeMap<usize, usize>,
    platens: Vec<Platen>,
}

impl DirichletConstraints {
    pub fn new(problem: &Problem, body: &Body, conditions: &[PlacedCondition]) -> Result<Self, ProblemError> {
        let (mesh, hypothesis) = (&problem.mesh, body.hypothesis());
        let rigid_sides = RigidBoundary::all(problem, &body.region_map, conditions)?;
        let mut demands = PrescribedValues::new(problem, &body.region_map, conditions, &rigid_sides)?;
        let largest =
            demands.all.iter().filter(|demand| demand.target != Target::Turn).map(|demand| demand.value.abs());
        let slack = conflict_tolerance(mesh, largest.fold(0.0, f64::max));

        let mut platens = Vec::new();
        for side in rigid_sides.iter().filter(|side| side.is_moving_platen()) {
            let index = demands.place_of(side.name);
            let own = demands.all.extract_if(.., |demand| demand.side == Some(index)).collect();
            let cluster = Cluster::new(mesh, hypothesis, side.parts[0].nodes.clone(), own);
            platens.push(Platen { side: index, normal: side.normal.unwrap_or_default(), cluster });
        }
        let PrescribedValues { all, sides, mut inferences, warnings } = demands;
        inferences.extend(rigid_sides.iter().flat_map(|side| inferences_of(side, hypothesis)));
        let mut supports = Self {
            fixed: Vec::new(),
            values: Vec::new(),
            affine_constraints: Arc::default(),
            couples: rigid_sides.iter().flat_map(|side| side.couple(mesh, hypothesis)).collect(),
            inferences,
            warnings,
            bearings: problem.bearings.clone(),
            never_symmetric: never_symmetric(conditions, hypothesis),
            mesh: mesh.clone(),
            sides,
            clusters: Vec::new(),
            cluster_of_node: BTreeMap::new(),
            platens,
        };
        supports.add_clusters(hypothesis, rigid_parts(mesh, body, &rigid_sides), all);
        for cluster in supports.all_clusters() {
            if let Some((missed, blamed)) = cluster.conflict(mesh, slack) {
                return Err(conflict(mesh, &supports.sides, missed, blamed, cluster.nodes.len() > 1));
            }
        }
        let followers = supports.followers(problem.unknowns_at_node())?;
        supports.fixed = followers.iter().map(|follower| follower.dof).collect();
        supports.values = followers.iter().map(|follower| follower.value).collect();
        supports.affine_constraints =
            Arc::new(AffineConstraints(followers.into_iter().flat_map(|follower| follower.ties).collect()));
        Ok(supports)
    }

    /// One for each of the rigid `parts`, and one for each other node that has a demand or lies on a platen.
    fn add_clusters(&mut self, hypothesis: Hypothesis, mut parts: Vec<Vec<usize>>, demands: Vec<PrescribedValue>) {
        for (index, nodes) in parts.iter().enumerate() {
            self.cluster_of_node.extend(nodes.iter().map(|&node| (node, index)));
        }
        let on_platens = self.platens.iter().flat_map(|platen| &platen.cluster.nodes).copied();
        for node in demands.iter().map(|demand| demand.node).chain(on_platens) {
            if *self.cluster_of_node.entry(node).or_insert(parts.len()) == parts.len() {
                parts.push(vec![node]);
            }
        }
        let mut of_parts = vec![Vec::new(); parts.len()];
        for demand in demands {
            of_parts[self.cluster_of_node[&demand.node]].push(demand);
        }
        let cluster = |(nodes, demands)| Cluster::new(&self.mesh, hypothesis, nodes, demands);
        self.clusters = parts.into_iter().zip(of_parts).map(cluster).collect();
    }

    /// In order. `axes` counts the unknowns at a node.
    fn followers(&self, axes: usize) -> Result<Vec<Follower>, ProblemError> {
        let mut followers =
            Vec::from_iter(self.clusters.iter().flat_map(|cluster| cluster.followers(&self.mesh, axes)));
        if self.platens.is_empty() {
            followers.sort_by_key(|follower| follower.dof);
            return Ok(followers);
        }
        let mut elimination = Elimination::new(followers);
        for platen in &self.platens {
            let refuse = |node: usize| {
                let (name, at) = (&self.sides[platen.side], self.mesh.location_of(node));
                let cause = format!(
                    "`{name}` is a smooth platen, and another support or rigid part also holds its node at {at} along \
                     its normal: end one of the two short of that node"
                );
                ProblemError::on_side(name, cause)
            };
            let is_held =
                |node: &&usize| self.is_rigid(**node) || self.prescribed_value(**node, platen.normal).is_some();
            if let Some(&node) = platen.cluster.nodes.iter().find(is_held) {
                return Err(refuse(node));
            }
            elimination.add(&self.mesh, platen).map_err(refuse)?;
        }
        Ok(elimination.followers())
    }

    fn all_clusters(&self) -> impl Iterator<Item = &Cluster> {
        self.clusters.iter().chain(self.platens.iter().map(|platen| &platen.cluster))
    }

    pub fn prescribed_values(&self) -> impl Iterator<Item = &PrescribedValue> {
        self.all_clusters().flat_map(|cluster| &cluster.demands)
    }

    /// Whether the crack of a half model may begin where the rollers on a face end.
    pub fn may_end_crack(&self, face: Face) -> bool {
        self.never_symmetric.binary_search(&face).is_err()
            && !self.bearings.iter().any(|plane| plane.contains_face(&self.mesh, face))
    }

    /// Whether a face is held as on a plane of symmetry, if not exactly: along about its normal, and not along itself.
    pub fn are_rollers(&self, face: Face) -> bool {
        /// The cosine of about 8°.
        const ALONG_NORMAL: f64 = 0.99;
        let normal = self.mesh.normal(face);
        let demands_at =
            |node: usize| self.cluster_of_node.get(&node).map_or(&[][..], |&own| &self.clusters[own].demands);
        let is_normal = |demand: &PrescribedValue| dot(demand.direction, normal).abs() > ALONG_NORMAL;
        let nodes = || self.mesh.face_nodes(face);
        nodes().all(|node| !self.is_rigid(node) && demands_at(node).iter().any(is_normal))
            && nodes().any(|node| demands_at(node).iter().all(is_normal))
            && self.may_end_crack(face)
    }

    /// Whether supports give two nodes the same displacement along a unit vector.
    pub fn have_equal_values(&self, first: usize, second: usize, direction: Vector) -> bool {
        let both = self.prescribed_value(first, direction).zip(self.prescribed_value(second, direction));
        both.is_some_and(|(a, b)| (a - b).abs() <= SAME_VALUE * a.abs())
    }

    /// Whether a node belongs to a rigid part.
    pub fn is_rigid(&self, node: usize) -> bool {
        self.cluster_of_node.get(&node).is_some_and(|&cluster| self.clusters[cluster].nodes.len() > 1)
    }

    /// Whether a support holds a node, or it belongs to a rigid part.
    pub fn constrains(&self, node: usize) -> bool {
        self.cluster_of_node.contains_key(&node)
    }

    /// The displacement of a node along a unit vector, if the supports decide it.
    pub fn prescribed_value(&self, node: usize, direction: Vector) -> Option<f64> {
        self.clusters[*self.cluster_of_node.get(&node)?].set_value(&self.mesh, node, direction)
    }
}

/// Two prescribed values at one node conflict if they differ by more than this, given the `largest` of all such values.
pub(crate) fn conflict_tolerance(mesh: &Mesh, largest: f64) -> f64 {
    AGREE.max(mesh.relative_rounding()) * largest.max(LEAST_DISPLACEMENT * mesh.diameter())
}

/// A rigid side is a grip or a platen. In anti-plane shear it differs in nothing from a line of symmetry.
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

/// What the case leaves unsaid of a rigid side.
fn inferences_of(side: &RigidBoundary, hypothesis: Hypothesis) -> Vec<Inference> {
    let name = side.name;
    let mut inferences = Vec::new();
    if hypothesis.allows_rotation() && side.stops_turn && side.rigidity.rotation.is_none() {
        inferences.push(InferenceKind::RotationHeld.with_text(format!(
            "the displacement of the rigid side `{name}` is set at each of its nodes, which stops any turn that \
             would change it; with `rotation: free` it is that of the centroid alone"
        )));
    }
    if side.parts.len() > 1 {
        inferences.push(InferenceKind::RigidParts.with_text(format!(
            "the rigid side `{name}` has {} parts that share no node, and each moves by itself; a rigid region that \
             joins them moves them as one",
            side.parts.len()
        )));
    }
    inferences
}

/// The nodes of each connected part of the rigid sides and regions.
fn rigid_parts(mesh: &Mesh, body: &Body, sides: &[RigidBoundary]) -> Vec<Vec<usize>> {
    let bonded = sides.iter().filter(|side| !side.rigidity.is_smooth).flat_map(|side| &side.parts);
    let mut pieces: Vec<Vec<u32>> = bonded.map(|part| part.nodes.iter().map(|&node| node as u32).collect()).collect();
    if body.region_map.has_regions() {
        let cells = mesh.cells().iter().enumerate().filter(|(index, _)| body.is_rigid(*index));
        pieces.extend(cells.map(|(_, cell)| cell.nodes().to_vec()));
    }
    if pieces.is_empty() {
        return Vec::new();
    }
    let mut sets = UnionFind::new(mesh.nodes().len());
    for piece in &pieces {
        for &node in piece {
            sets.union([piece[0], node]);
        }
    }
    let mut nodes = pieces.concat();
    nodes.sort_unstable();
    nodes.dedup();
    let mut parts: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for node in nodes {
        parts.entry(sets.find(node)).or_default().push(node as usize);
    }
    parts.into_values().collect()
}

fn conflict(
    mesh: &Mesh,
    sides: &[String],
    missed: PrescribedValue,
    blamed: Option<PrescribedValue>,
    is_rigid: bool,
) -> ProblemError {
    let name = |demand: PrescribedValue| demand.side.map_or("the axis".to_owned(), |side| format!("`{}`", sides[side]));
    let sets = |demand: PrescribedValue| format!("{} sets {} = {}", name(demand), demand.key, demand.value);
    let reason = match blamed {
        Some(blamed) if !is_rigid && blamed.key == missed.key => {
            format!("{}, and {} sets {}", sets(blamed), name(missed), missed.value)
        }
        Some(blamed) if !is_rigid => format!("{}, and {}", sets(blamed), sets(missed)),
        _ => format!("{}, and the rigid part there cannot move so", sets(missed)),
    };
    let side = missed.side.or(blamed.and_then(|blamed| blamed.side)).map_or("", |side| &sides[side]);
    ProblemError::on_side(side, format!("conflicting conditions at {}: {reason}", mesh.location_of(missed.node)))
}
