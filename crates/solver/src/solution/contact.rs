//! What contact does along each crack.

use tipfield_mesh::Face;
use tipfield_mesh::geometry::{Pair, Point, Vector, dot, length, mean, plus};
use tipfield_results::{Code, ContactState, Warning};

use super::{Minimum, Solution};
use crate::boundary_surface::BoundarySurface;
use crate::contact::{Crack, Surface, contact_state};

/// A force below this share of those that act on the body is none.
const NO_FORCE: f64 = 1e-7;

/// One node of a crack. In the plane, slip and shear have the sign of K_II. In a solid the slip is its size.
#[derive(Clone, Copy, Debug)]
pub struct ContactNode {
    pub at: Point,
    /// From the crack's beginning, in the plane.
    pub distance: f64,
    /// That which it stands for, in a solid.
    pub area: f64,
    pub gap: f64,
    pub slip: f64,
    pub pressure: f64,
    pub shear: f64,
    pub state: ContactState,
}

#[derive(Clone, Debug)]
pub struct CrackContact {
    pub nodes: Vec<ContactNode>,
    /// The sums of the nodal forces across the crack and along it, with the signs of pressure and shear.
    pub force: Pair,
}

impl Solution {
    /// Nothing, if the problem has no contact.
    pub fn contact(&self) -> Vec<CrackContact> {
        let contact = &self.equations.contact;
        let jumps = contact.jumps(&self.u);
        let roles = contact.statuses(&contact.multipliers(&self.contact_forces), &jumps);
        let states: Vec<ContactState> = roles.chunks(contact.axes.max(1)).map(contact_state).collect();
        let of_solid = contact.surfaces.iter().map(|surface| self.contact_over(surface, &jumps, &states));
        contact.cracks.iter().map(|crack| self.contact_along(crack, &jumps, &states)).chain(of_solid).collect()
    }

    /// The least gap between the faces of a solid's cracks. It is negative where they pass through each other.
    pub fn minimum_gap(&self) -> Option<Minimum> {
        let mesh = Some(self.mesh()).filter(|mesh| mesh.is_solid())?;
        let moved = |face: Face| dot(mean(mesh.face_nodes(face).map(|node| self.u[node])), mesh.normal(face));
        let whole = mesh
            .coincident_face_pairs(mesh.boundary())
            .into_iter()
            .map(|[left, right]| (left, moved(left) + moved(right)));
        let on_mirrors = BoundarySurface::new(mesh, &self.equations.dirichlet).half_model_crack_faces();
        let halves = on_mirrors.into_iter().map(|(face, shift)| (face, 2.0 * (moved(face) - shift)));
        let (face, depth) = whole.chain(halves).max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Minimum { value: -depth, at: mesh.location(mesh.face_centre(face)) })
    }

    /// The mean pressure of contact on a face of a solid's crack.
    pub fn pressure_on(&self, face: Face) -> f64 {
        let mut facets = self.equations.contact.surfaces.iter().flat_map(|surface| &surface.facets);
        let Some(facet) = facets.find(|facet| facet.left == face || facet.right == Some(face)) else { return 0.0 };
        let pairs = &facet.pairs;
        let areas = pairs.iter().map(|&pair| self.equations.contact.pairs[pair].area);
        let force: f64 = pairs.iter().map(|&pair| self.contact_forces[pair][0]).sum();
        Some(force / areas.sum::<f64>()).filter(|pressure| pressure.is_finite()).unwrap_or_default()
    }

    /// A node with no area, or whose force the supports share, is left out.
    fn contact_over(&self, surface: &Surface, jumps: &[Vector], states: &[ContactState]) -> CrackContact {
        let mut found = CrackContact { nodes: Vec::new(), force: [0.0; 2] };
        for &index in &surface.pairs {
            let pair = &self.equations.contact.pairs[index];
            let force = if states[index] == ContactState::Open { 0.0 } else { self.contact_forces[index][0] };
            found.force = plus(found.force, [force, 0.0]);
            let [gap, first, second] = jumps[index];
            let is_half = pair.right.is_none();
            found.nodes.extend((pair.area > 0.0).then(|| ContactNode {
                at: self.mesh().nodes()[pair.left],
                distance: 0.0,
                area: pair.area,
                gap: if is_half { 2.0 * gap } else { gap },
                slip: length([first, second]),
                pressure: force / pair.area,
                shear: 0.0,
                state: as_seen(states[index], is_half),
            }));
        }
        found
    }

    fn contact_along(&self, crack: &Crack, jumps: &[Vector], states: &[ContactState]) -> CrackContact {
        let pairs = &self.equations.contact.pairs;
        // An open pair's force is only what the tolerance leaves.
        let force_of = |pair: usize| match states[pair] {
            ContactState::Open => [0.0; 2],
            _ if pairs[pair].friction == 0.0 => [self.contact_forces[pair][0], 0.0],
            _ => [self.contact_forces[pair][0], -self.contact_forces[pair][1]],
        };
        let measured = |station: usize| crack.nodes.get(station)?.pair.filter(|&pair| pairs[pair].area > 0.0);
        let mut nodes = Vec::new();
        for (index, station) in crack.nodes.iter().enumerate() {
            // A tip, and a node with no area or whose force the supports share, has the traction of the nearest other.
            let around = (0..crack.nodes.len()).flat_map(|steps| [index + steps, index.wrapping_sub(steps)]);
            let source = around.into_iter().find_map(measured);
            let [pressure, shear] =
                source.map_or([0.0; 2], |pair| force_of(pair).map(|force| force / pairs[pair].area));
            let [gap, slip, _] = station.pair.map_or([0.0; 3], |pair| jumps[pair]);
            let is_half = crack.edges[0].right.is_none();
            nodes.push(ContactNode {
                at: station.at,
                distance: station.distance,
                area: 0.0,
                gap: if is_half { 2.0 * gap } else { gap },
                slip,
                pressure,
                shear,
                state: as_seen(source.map_or(ContactState::Open, |pair| states[pair]), is_half),
            });
        }
        let mut own: Vec<usize> = crack.nodes.iter().filter_map(|station| station.pair).collect();
        own.sort_unstable();
        own.dedup();
        CrackContact { nodes, force: [0, 1].map(|k| own.iter().map(|&pair| force_of(pair)[k]).sum()) }
    }

    /// Names a piece that has too few supports, and that too little contact presses on to fix its place.
    pub fn floating_body_warning(&self) -> Option<Warning> {
        let least = NO_FORCE * self.equations.external_force_norm(1.0, &self.reactions);
        let piece = self.equations.floating_bodies.unconstrained_body(|constraint| {
            self.contact_forces[constraint / self.equations.contact.axes][0] > least
        })?;
        Some(Code::PieceUnpressed.warning(format!(
            "nothing presses {piece} into one place, so its displacement is one of many; its stress is not"
        )))
    }
}

/// A face and its mirror image never slide on each other.
fn as_seen(state: ContactState, is_half: bool) -> ContactState {
    if is_half && state == ContactState::Sliding { ContactState::Sticking } else { state }
}
