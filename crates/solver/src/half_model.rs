//! Rollers that cover only part of a flat boundary. They are either the ligament of a half model, or a bearing such as
//! a pad or a footing.
//!
//! ```text
//!      a half model                        a bearing
//!   ═══════●━━━━━━━━━━━              ──────●━━━━━●──────
//!    crack   ○ ○ ○ ○ ○                       ○ ○ ○
//! ```
//!
//! Both constrain the body in the same way. But a half model has a crack tip where its rollers end, and with contact
//! its crack face presses on the plane of symmetry. A case can state which one it means. Otherwise [`BearingEvidence`]
//! decides.

use std::collections::BTreeSet;

use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Location, dot, in_plane};
use tipfield_mesh::{Face, Mesh, Plane};

use crate::Problem;
use crate::boundary_curve::{ALONG_Z, BoundaryCurve};
use crate::boundary_surface::BoundarySurface;
use crate::dirichlet::{DirichletConstraints, connected_faces};
use crate::problem::{ConditionKind, PlacedCondition};

/// Rollers are short if they cover less than this fraction of their flat boundary.
const SHORT_FRACTION: f64 = 1.0 / 3.0;
/// In a body with another crack, rollers are short if they cover less than this fraction of their flat boundary.
const SHORT_FRACTION_WITH_CRACK: f64 = 0.45;
/// Another support resists a normal displacement if the cosine between the two directions is above this value.
const RESISTING_COSINE: f64 = 0.5;

/// The rollers in one plane, if the problem does not state whether they are a symmetry condition or a bearing.
#[derive(Clone)]
pub(crate) struct PartialRollers {
    pub plane: Plane,
    /// The name of the boundary at the first end of the rollers.
    pub boundary: String,
    /// The position of the first end of the rollers.
    pub at: Location,
    /// The free faces at the ends of the rollers.
    pub free_faces: Vec<Face>,
    /// The prescribed displacement of the rollers along the outward normal.
    pub normal_displacement: f64,
    pub evidence: BearingEvidence,
}

/// The criteria that distinguish a bearing from the ligament of a half model.
#[derive(Clone, Copy, Default)]
pub(crate) struct BearingEvidence {
    pub is_short: bool,
    /// Whether the rollers have a non-zero displacement that another support resists, as a footing has.
    pub is_moved: bool,
    pub has_other_crack: bool,
    /// Whether the rollers push on the body, and a crack next to them would not open. This is set from a solution.
    pub pushes: bool,
    /// Whether the body has no load, so that the rollers neither push nor pull.
    pub is_unloaded: bool,
    /// Whether the rollers are a single segment that is not moved, and the body's only possible crack is next to them.
    pub is_only_possible_ligament: bool,
    /// Whether a crack at one end of the rollers would open. This is set from a solution.
    pub crack_opens: bool,
}

impl BearingEvidence {
    /// Whether the rollers are a bearing. Rollers that pull act exactly as a ligament does, so in a body with no other
    /// crack a bearing must push.
    pub fn indicates_bearing(self) -> bool {
        let is_pressed_pad =
            self.pushes && (self.is_short || self.is_moved) && !(self.is_only_possible_ligament && self.crack_opens);
        is_pressed_pad || self.is_short && self.has_other_crack && (self.is_moved || self.is_unloaded)
    }

    /// Whether rollers that are taken as a ligament could also be a bearing, so that a warning is needed.
    pub fn is_ambiguous(self) -> bool {
        self.pushes || self.is_short && (self.is_moved || self.has_other_crack)
    }

    pub fn reasons(self) -> Vec<&'static str> {
        let reasons = [
            (self.pushes, "they push on the body"),
            (self.is_moved, "they are moved"),
            (self.is_short, "they are short"),
            (self.has_other_crack, "the body has a crack elsewhere"),
        ];
        reasons.into_iter().filter(|(is_true, _)| *is_true).map(|(_, reason)| reason).collect()
    }
}

/// A node at which rollers meet a free face in the same plane.
struct RollerEnd {
    rollers: Face,
    free: Face,
    node: usize,
}

impl PartialRollers {
    /// Finds the partial rollers of a problem, except those that `dirichlet` already lists as bearings.
    pub fn find(problem: &Problem, conditions: &[PlacedCondition], dirichlet: &DirichletConstraints) -> Vec<Self> {
        let mesh = &problem.mesh;
        let is_stated = |placed: &&PlacedCondition| matches!(placed.kind, ConditionKind::Symmetry(true));
        let stated = conditions.iter().filter(is_stated).flat_map(|placed| &placed.boundary_set.faces);
        let declared = Vec::from_iter(mesh.boundary_cracks().iter().flatten().chain(stated).copied());
        let mut found: Vec<Self> = Vec::new();
        for end in roller_ends(problem, dirichlet) {
            match found.iter_mut().find(|known| known.plane.contains_face(mesh, end.rollers)) {
                Some(known) => known.free_faces.push(end.free),
                None => found.push(Self::new(problem, conditions, dirichlet, &end)),
            }
        }
        if let ([only], true) = (&mut found[..], declared.is_empty()) {
            only.add_evidence_if_alone(mesh, dirichlet);
        }
        found.retain(|rollers| !declared.iter().any(|&face| rollers.plane.contains_face(mesh, face)));
        found
    }

    /// The note that says that the rollers are taken as a bearing, and why.
    pub fn bearing_note(&self) -> String {
        format!(
            "the rollers of `{}`, which end at {}, are taken as a bearing with no crack next to it, because {}; set \
             `symmetry: true` to make them the ligament of a half model",
            self.boundary,
            self.at,
            self.evidence.reasons().join(", and ")
        )
    }

    /// Completes the evidence when these are the only partial rollers of the body. Rollers between a corner and a
    /// single tip can be the ligament of a deep crack, so they never count as short.
    fn add_evidence_if_alone(&mut self, mesh: &Mesh, dirichlet: &DirichletConstraints) {
        let (mut rollers, others): (Vec<Face>, Vec<Face>) =
            mesh.boundary().iter().partition(|face| self.plane.contains_face(mesh, **face));
        rollers.retain(|&face| mesh.face_nodes(face).all(|node| dirichlet.constrains(node)));
        let roller_nodes = BTreeSet::from_iter(rollers.iter().flat_map(|&face| mesh.face_corners(face)));
        let reaches_corner =
            others.iter().any(|&face| mesh.face_corners(face).any(|node| roller_nodes.contains(&node)));
        let evidence = &mut self.evidence;
        evidence.is_only_possible_ligament =
            !evidence.is_moved && !evidence.has_other_crack && connected_faces(mesh, &rollers).len() == 1;
        evidence.is_short &= !(evidence.is_only_possible_ligament
            && reaches_corner
            && connected_faces(mesh, &self.free_faces).len() == 1);
    }

    fn new(
        problem: &Problem,
        conditions: &[PlacedCondition],
        dirichlet: &DirichletConstraints,
        end: &RollerEnd,
    ) -> Self {
        let mesh = &problem.mesh;
        let plane = Plane::of_face(mesh, end.rollers);
        let direction = if problem.hypothesis() == Hypothesis::AntiPlane { in_plane(ALONG_Z) } else { plane.normal };
        let normal_displacement = dirichlet.prescribed_value(end.node, direction).unwrap_or_default();

        let [mut constrained_area, mut total_area] = [0.0; 2];
        for &face in mesh.boundary().iter().filter(|face| plane.contains_face(mesh, **face)) {
            total_area += mesh.area(face);
            constrained_area +=
                if mesh.face_nodes(face).all(|node| dirichlet.constrains(node)) { mesh.area(face) } else { 0.0 };
        }
        let mut resisting = dirichlet
            .prescribed_values()
            .filter(|prescribed| dot(prescribed.direction, direction).abs() > RESISTING_COSINE);
        let is_off_plane = |node: usize| plane.signed_distance(mesh.nodes()[node]).abs() > mesh.tolerance();
        let has_other_crack = mesh.boundary().iter().any(|&face| mesh.is_crack_face(face));
        let evidence = BearingEvidence {
            is_short: constrained_area
                < total_area * if has_other_crack { SHORT_FRACTION_WITH_CRACK } else { SHORT_FRACTION },
            is_moved: normal_displacement != 0.0 && resisting.any(|prescribed| is_off_plane(prescribed.node)),
            has_other_crack,
            ..BearingEvidence::default()
        };
        let constrains_end = |placed: &&PlacedCondition| {
            matches!(placed.kind, ConditionKind::Displacement { .. })
                && placed.boundary_set.faces.contains(&end.rollers)
        };
        let boundary = conditions.iter().find(constrains_end).map(|placed| placed.name.clone()).unwrap_or_default();
        Self {
            plane,
            boundary,
            at: mesh.location_of(end.node),
            free_faces: vec![end.free],
            normal_displacement,
            evidence,
        }
    }
}

/// The ends of the rollers, sorted by x, then y, then z.
fn roller_ends(problem: &Problem, dirichlet: &DirichletConstraints) -> Vec<RollerEnd> {
    let mesh = &problem.mesh;
    let mut ends = Vec::new();
    if problem.hypothesis() == Hypothesis::Solid {
        let surface = BoundarySurface::new(mesh, dirichlet);
        for edge in &surface.edges {
            let Some(front) = surface.front_edge(edge).filter(|front| front.opposite_face.is_none()) else { continue };
            let rollers = edge.faces[usize::from(edge.faces[0] == front.face)];
            ends.extend(mesh.edge_nodes(front.edge).next().map(|node| RollerEnd { rollers, free: front.face, node }));
        }
    } else if !mesh.is_solid() {
        let curve = BoundaryCurve::new(problem, dirichlet);
        for node in curve.nodes().into_iter().filter(|&node| dirichlet.constrains(node)) {
            let Some(&[direction]) = curve.crack_face_directions(node) else { continue };
            let faces = curve.next(node, direction).zip(curve.next(node, direction.reversed()));
            ends.extend(faces.map(|(free, rollers)| RollerEnd { rollers, free, node }));
        }
    }
    ends.sort_by_key(|end| mesh.sort_key(mesh.nodes()[end.node]));
    ends
}
