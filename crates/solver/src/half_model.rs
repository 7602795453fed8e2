//! Rollers that end on a flat side. They may be the ligament of a half model, or a bearing such as a pad or a footing.
//!
//! ```text
//!      a half model                        a bearing
//!   ═══════●━━━━━━━━━━━              ──────●━━━━━●──────
//!    crack   ○ ○ ○ ○ ○                       ○ ○ ○
//! ```
//!
//! The two hold the body alike. But a half model has a tip where its rollers end, and with contact its crack presses on
//! the plane of symmetry. A case can state which it means. Otherwise [`BearingEvidence`] decide.

use std::collections::BTreeSet;

use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Location, dot, in_plane};
use tipfield_mesh::{Face, Mesh, Plane};

use crate::Problem;
use crate::boundary_curve::{ALONG_Z, BoundaryCurve};
use crate::boundary_surface::BoundarySurface;
use crate::dirichlet::{DirichletConstraints, connected_faces};
use crate::problem::{ConditionKind, PlacedCondition};

/// Rollers are short if they cover less than this share of their flat side.
const SHORT: f64 = 1.0 / 3.0;
/// In a body with another crack, rollers are short below this share of their flat side.
const SHORT_BESIDE_CRACK: f64 = 0.45;
/// Another support resists a move along a normal if the cosine between their directions is above this.
const RESISTS: f64 = 0.5;

/// The rollers in one plane, where the problem does not state what they are.
#[derive(Clone)]
pub(crate) struct PartialRollers {
    pub plane: Plane,
    /// The side and the place of their first end.
    pub side: String,
    pub at: Location,
    /// The free faces at their ends.
    pub free: Vec<Face>,
    /// Their displacement along the outward normal.
    pub shift: f64,
    pub evidence: BearingEvidence,
}

/// The signs of a bearing.
#[derive(Clone, Copy, Default)]
pub(crate) struct BearingEvidence {
    pub is_short: bool,
    /// The rollers are moved against another support, as a footing is.
    pub is_moved: bool,
    pub has_other_crack: bool,
    /// They push on the body, and a crack beside them would not open. Only a solution shows this.
    pub pushes: bool,
    /// The body has no load, so they can neither push nor pull.
    pub is_idle: bool,
    /// They are one stretch at rest, and the body's only possible crack lies beside them.
    pub is_alone: bool,
    /// A crack at one of their ends would open. Only a solution shows this.
    pub opens: bool,
}

impl BearingEvidence {
    /// Whether the rollers are a bearing. Rollers that pull act exactly as a ligament does, so in a body with no other
    /// crack a bearing must push.
    pub fn show_bearing(self) -> bool {
        let is_pressed_pad = self.pushes && (self.is_short || self.is_moved) && !(self.is_alone && self.opens);
        is_pressed_pad || self.is_short && self.has_other_crack && (self.is_moved || self.is_idle)
    }

    /// Whether rollers that are taken as a ligament could well be a bearing.
    pub fn cast_doubt(self) -> bool {
        self.pushes || self.is_short && (self.is_moved || self.has_other_crack)
    }

    pub fn reasons(self) -> Vec<&'static str> {
        let reasons = [
            (self.pushes, "they push on the body"),
            (self.is_moved, "they are moved"),
            (self.is_short, "they are short"),
            (self.has_other_crack, "the body has a crack elsewhere"),
        ];
        reasons.into_iter().filter(|(holds, _)| *holds).map(|(_, reason)| reason).collect()
    }
}

/// A place at which rollers meet a free face in one plane.
struct End {
    rollers: Face,
    free: Face,
    node: usize,
}

impl PartialRollers {
    /// The ending rollers of a problem that `supports` do not yet know as bearings.
    pub fn find(problem: &Problem, conditions: &[PlacedCondition], supports: &DirichletConstraints) -> Vec<Self> {
        let mesh = &problem.mesh;
        let is_stated = |placed: &&PlacedCondition| matches!(placed.kind, ConditionKind::Symmetry(true));
        let stated = conditions.iter().filter(is_stated).flat_map(|placed| &placed.boundary_set.faces);
        let declared = Vec::from_iter(mesh.boundary_cracks().iter().flatten().chain(stated).copied());
        let mut found: Vec<Self> = Vec::new();
        for end in ends(problem, supports) {
            match found.iter_mut().find(|known| known.plane.contains_face(mesh, end.rollers)) {
                Some(known) => known.free.push(end.free),
                None => found.push(Self::new(problem, conditions, supports, &end)),
            }
        }
        if let ([only], true) = (&mut found[..], declared.is_empty()) {
            only.add_signs_if_alone(mesh, supports);
        }
        found.retain(|rollers| !declared.iter().any(|&face| rollers.plane.contains_face(mesh, face)));
        found
    }

    /// Says that they are taken as a bearing, and why.
    pub fn as_bearing(&self) -> String {
        format!(
            "the rollers of `{}`, which end at {}, are taken as a bearing with no crack beside it, since {}; `symmetry: \
             true` makes them the ligament of a half model",
            self.side,
            self.at,
            self.evidence.reasons().join(", and ")
        )
    }

    /// For the only such rollers of a body. Between a corner and one tip they suit a deep crack, however short they are.
    fn add_signs_if_alone(&mut self, mesh: &Mesh, supports: &DirichletConstraints) {
        let (mut rollers, others): (Vec<Face>, Vec<Face>) =
            mesh.boundary().iter().partition(|face| self.plane.contains_face(mesh, **face));
        rollers.retain(|&face| mesh.face_nodes(face).all(|node| supports.constrains(node)));
        let held = BTreeSet::from_iter(rollers.iter().flat_map(|&face| mesh.face_corners(face)));
        let reach_corner = others.iter().any(|&face| mesh.face_corners(face).any(|node| held.contains(&node)));
        let signs = &mut self.evidence;
        signs.is_alone = !signs.is_moved && !signs.has_other_crack && connected_faces(mesh, &rollers).len() == 1;
        signs.is_short &= !(signs.is_alone && reach_corner && connected_faces(mesh, &self.free).len() == 1);
    }

    fn new(problem: &Problem, conditions: &[PlacedCondition], supports: &DirichletConstraints, end: &End) -> Self {
        let mesh = &problem.mesh;
        let plane = Plane::of_face(mesh, end.rollers);
        let direction = if problem.hypothesis() == Hypothesis::AntiPlane { in_plane(ALONG_Z) } else { plane.normal };
        let shift = supports.prescribed_value(end.node, direction).unwrap_or_default();

        let [mut held, mut whole] = [0.0; 2];
        for &face in mesh.boundary().iter().filter(|face| plane.contains_face(mesh, **face)) {
            whole += mesh.area(face);
            held += if mesh.face_nodes(face).all(|node| supports.constrains(node)) { mesh.area(face) } else { 0.0 };
        }
        let mut resisting =
            supports.prescribed_values().filter(|demand| dot(demand.direction, direction).abs() > RESISTS);
        let is_off_plane = |node: usize| plane.signed_distance(mesh.nodes()[node]).abs() > mesh.tolerance();
        let has_other_crack = mesh.boundary().iter().any(|&face| mesh.is_crack_face(face));
        let signs = BearingEvidence {
            is_short: held < whole * if has_other_crack { SHORT_BESIDE_CRACK } else { SHORT },
            is_moved: shift != 0.0 && resisting.any(|demand| is_off_plane(demand.node)),
            has_other_crack,
            ..BearingEvidence::default()
        };
        let holds_end = |placed: &&PlacedCondition| {
            matches!(placed.kind, ConditionKind::Displacement { .. })
                && placed.boundary_set.faces.contains(&end.rollers)
        };
        let side = conditions.iter().find(holds_end).map(|placed| placed.name.clone()).unwrap_or_default();
        Self { plane, side, at: mesh.location_of(end.node), free: vec![end.free], shift, evidence: signs }
    }
}

/// From left to right, then upward, and then from back to front.
fn ends(problem: &Problem, supports: &DirichletConstraints) -> Vec<End> {
    let mesh = &problem.mesh;
    let mut ends = Vec::new();
    if problem.hypothesis() == Hypothesis::Solid {
        let skin = BoundarySurface::new(mesh, supports);
        for fold in &skin.edges {
            let Some(rim) = skin.front_edge(fold).filter(|rim| rim.opposite_face.is_none()) else { continue };
            let rollers = fold.faces[usize::from(fold.faces[0] == rim.face)];
            ends.extend(mesh.edge_nodes(rim.edge).next().map(|node| End { rollers, free: rim.face, node }));
        }
    } else if !mesh.is_solid() {
        let outline = BoundaryCurve::new(problem, supports);
        for node in outline.nodes().into_iter().filter(|&node| supports.constrains(node)) {
            let Some(&[way]) = outline.crack_face_directions(node) else { continue };
            let faces = outline.next(node, way).zip(outline.next(node, way.reversed()));
            ends.extend(faces.map(|(free, rollers)| End { rollers, free, node }));
        }
    }
    ends.sort_by_key(|end| mesh.sort_key(mesh.nodes()[end.node]));
    ends
}
