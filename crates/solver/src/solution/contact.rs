//! The contact results on each crack: gaps, slips and tractions.

use tipfield_laws::Hypothesis;
use tipfield_mesh::Face;
use tipfield_mesh::geometry::{Pair, Point, Vector, dot, length, mean, plus_scaled, scaled};
use tipfield_results::{Code, ContactState, Warning};

use super::{Minimum, Solution};
use crate::boundary_surface::BoundarySurface;
use crate::contact::{Crack, CrackSurface, contact_state};

/// A contact force below this fraction of the external forces is treated as zero.
const MIN_FORCE: f64 = 1e-7;

/// The contact results at one node of a crack. In a plane problem, the slip and the shear traction have the sign of
/// K_II. In a solid, they are magnitudes.
#[derive(Clone, Copy, Debug)]
pub struct ContactNode {
    pub at: Point,
    /// The distance from the start of the crack, in a plane problem.
    pub distance: f64,
    /// The tributary area of the node, in a solid.
    pub area: f64,
    pub gap: f64,
    pub slip: f64,
    /// The slip at the start of the step, in a plane problem.
    pub earlier_slip: f64,
    pub pressure: f64,
    pub shear: f64,
    pub state: ContactState,
}

/// The contact results on one crack.
#[derive(Clone, Debug)]
pub struct CrackContact {
    pub nodes: Vec<ContactNode>,
    /// The sums of the normal and of the tangential nodal forces, with the signs of the pressure and of the shear
    /// traction.
    pub force: Pair,
}

impl Solution {
    /// The contact results on each crack. The list is empty if the problem has no contact.
    pub fn contact(&self) -> Vec<CrackContact> {
        let contact = &self.equations.contact;
        let jumps = contact.jumps(&self.u);
        let statuses = contact.statuses(&contact.multipliers(&self.contact_forces), &contact.jumps_in_step(&self.u));
        let states: Vec<ContactState> = statuses.chunks(contact.axes.max(1)).map(contact_state).collect();
        let on_surfaces = contact.surfaces.iter().map(|surface| self.contact_on_surface(surface, &jumps, &states));
        contact.cracks.iter().map(|crack| self.contact_along(crack, &jumps, &states)).chain(on_surfaces).collect()
    }

    /// The minimum gap between the crack faces of a solid, or of a damaged body. It is negative where the faces pass
    /// through each other.
    pub fn minimum_gap(&self) -> Option<Minimum> {
        let mesh = Some(self.mesh()).filter(|mesh| mesh.is_solid() || self.damage.is_some())?;
        if self.hypothesis() == Hypothesis::AntiPlane {
            return None;
        }
        let normal_displacement =
            |face: Face| dot(mean(mesh.face_nodes(face).map(|node| self.u[node])), mesh.normal(face));
        let full_cracks = mesh
            .coincident_face_pairs(mesh.boundary())
            .into_iter()
            .map(|[left, right]| (left, normal_displacement(left) + normal_displacement(right)));
        let surface = mesh.is_solid().then(|| BoundarySurface::new(mesh, &self.equations.dirichlet));
        let on_symmetry_planes = surface.map(|surface| surface.half_model_crack_faces()).unwrap_or_default();
        let half_cracks =
            on_symmetry_planes.into_iter().map(|(face, shift)| (face, 2.0 * (normal_displacement(face) - shift)));
        let (face, penetration) = full_cracks.chain(half_cracks).max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Minimum { value: -penetration, at: mesh.location(mesh.face_centre(face)) })
    }

    /// The mean contact traction on a crack face of a solid.
    pub fn contact_traction_on(&self, face: Face) -> Vector {
        let contact = &self.equations.contact;
        let mut facets = contact.surfaces.iter().flat_map(|surface| &surface.facets);
        let Some(facet) = facets.find(|facet| facet.left == face || facet.right == Some(face)) else { return [0.0; 3] };
        let outward = self.mesh().normal(face);
        let mut force = [0.0; 3];
        let mut area = 0.0;
        for &index in &facet.pairs {
            let pair = &contact.pairs[index];
            let [pressure, first, second] = self.contact_forces[index];
            // The normal of a pair points into the side of its left node.
            let side = -dot(pair.normal, outward).signum();
            force = plus_scaled(plus_scaled(force, -pressure, outward), side, pair.to_global([0.0, first, second]));
            area += pair.area;
        }
        if area > 0.0 { scaled(1.0 / area, force) } else { [0.0; 3] }
    }

    /// The contact results on a crack of a solid. A node is omitted if it has no tributary area, or if a support takes
    /// part of its force.
    fn contact_on_surface(&self, surface: &CrackSurface, jumps: &[Vector], states: &[ContactState]) -> CrackContact {
        let mut result = CrackContact { nodes: Vec::new(), force: [0.0; 2] };
        let mut shear_force = [0.0; 3];
        let mut first_normal = None;
        for &index in &surface.pairs {
            let pair = &self.equations.contact.pairs[index];
            let [force, shear @ ..] = self.resolved_force(index, states[index]);
            result.force[0] += force;
            // The left nodes of the pairs need not all lie on the same face.
            let side = dot(pair.normal, *first_normal.get_or_insert(pair.normal)).signum();
            shear_force = plus_scaled(shear_force, side, pair.to_global([0.0, shear[0], shear[1]]));
            let [gap, first, second] = jumps[index];
            let is_half_model = pair.right.is_none();
            result.nodes.extend((pair.area > 0.0).then(|| ContactNode {
                at: self.mesh().nodes()[pair.left],
                distance: 0.0,
                area: pair.area,
                gap: if is_half_model { 2.0 * gap } else { gap },
                slip: length([first, second]),
                earlier_slip: 0.0,
                pressure: force / pair.area,
                shear: length(shear) / pair.area,
                state: reported_state(states[index], is_half_model),
            }));
        }
        result.force[1] = length(shear_force);
        result
    }

    /// The force of a pair, without the components that are only an error within the solver's tolerance.
    fn resolved_force(&self, pair: usize, state: ContactState) -> Vector {
        match state {
            ContactState::Open => [0.0; 3],
            _ if self.equations.contact.pairs[pair].friction == 0.0 => [self.contact_forces[pair][0], 0.0, 0.0],
            _ => self.contact_forces[pair],
        }
    }

    fn contact_along(&self, crack: &Crack, jumps: &[Vector], states: &[ContactState]) -> CrackContact {
        let pairs = &self.equations.contact.pairs;
        let force_of = |pair: usize| {
            let [pressure, shear, _] = self.resolved_force(pair, states[pair]);
            [pressure, -shear]
        };
        let pair_with_area = |index: usize| crack.nodes.get(index)?.pair.filter(|&pair| pairs[pair].area > 0.0);
        let mut nodes = Vec::new();
        for (index, node) in crack.nodes.iter().enumerate() {
            // Some nodes take the traction of the nearest other node: a tip, a node with no tributary area, and a node
            // at which a support takes part of the force.
            let nearest_first = (0..crack.nodes.len()).flat_map(|steps| [index + steps, index.wrapping_sub(steps)]);
            let source = nearest_first.into_iter().find_map(pair_with_area);
            let [pressure, shear] =
                source.map_or([0.0; 2], |pair| force_of(pair).map(|force| force / pairs[pair].area));
            let [gap, slip, _] = node.pair.map_or([0.0; 3], |pair| jumps[pair]);
            let is_half_model = crack.edges[0].right.is_none();
            nodes.push(ContactNode {
                at: node.at,
                distance: node.distance,
                area: 0.0,
                gap: if is_half_model { 2.0 * gap } else { gap },
                slip,
                earlier_slip: node.pair.map_or(0.0, |pair| pairs[pair].earlier_slip[0]),
                pressure,
                shear,
                state: reported_state(source.map_or(ContactState::Open, |pair| states[pair]), is_half_model),
            });
        }
        let mut crack_pairs: Vec<usize> = crack.nodes.iter().filter_map(|node| node.pair).collect();
        crack_pairs.sort_unstable();
        crack_pairs.dedup();
        CrackContact { nodes, force: [0, 1].map(|k| crack_pairs.iter().map(|&pair| force_of(pair)[k]).sum()) }
    }

    /// A warning for a floating body whose position is not determined, because it has too few supports and too little
    /// contact pressure.
    pub fn floating_body_warning(&self) -> Option<Warning> {
        let min_force = MIN_FORCE * self.equations.external_force_norm(1.0, &self.reactions);
        let body = self.equations.floating_bodies.unconstrained_body(|constraint| {
            self.contact_forces[constraint / self.equations.contact.axes][0] > min_force
        })?;
        Some(Code::PieceUnpressed.warning(format!(
            "nothing presses {body} into a definite position, so its displacement is not unique; its stress is unique"
        )))
    }
}

/// The contact state to report. In a half model sliding is reported as sticking, because a face and its mirror image
/// never slide on each other.
fn reported_state(state: ContactState, is_half_model: bool) -> ContactState {
    if is_half_model && state == ContactState::Sliding { ContactState::Sticking } else { state }
}
