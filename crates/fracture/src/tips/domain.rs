//! The disc around a tip within which the integrals hold: its crack is smooth, no force acts at a point or along a
//! curve within it, and its material has no seam.

use tipfield_laws::Hypothesis;
use tipfield_mesh::Face;
use tipfield_mesh::geometry::{Pair, distance, distance_to_segment, dot, length, minus, xy};
use tipfield_solver::boundary_curve::{BoundaryCurve, Direction, STRAIGHT_ANGLE, is_smooth};
use tipfield_solver::{CORNER_ANGLE, ConditionKind, Solution};

use super::geometry::TipGeometry;
use super::interfaces::Seams;
use crate::nodes_loaded_within;
use crate::rings::{INNER, NEGLIGIBLE_FORCE, OUTER, SMALLEST_DOMAIN};

/// A curved crack is followed until it has turned by 45° from the line of its tip.
const MOST_SLOPE: f64 = 1.0;

pub(super) struct IntegrationDomain {
    pub radius: f64,
    /// The boundary's faces that the rings may cross: the crack's, and those of a line of symmetry. In order.
    pub faces: Vec<Face>,
    /// The outer radius of each ring.
    pub rings: Vec<f64>,
    /// Whether even the outermost ring touches the cells at the tip.
    pub is_crowded: bool,
    /// The support that keeps the rings from clearing those cells, if they would without it.
    pub crowding_support: Option<Pair>,
    pub is_on_seam: bool,
    /// Whether a seam crosses the rings, as one that meets the tip at an angle must.
    pub holds_seam: bool,
}

impl IntegrationDomain {
    pub fn around(solution: &Solution, outline: &BoundaryCurve, front: &TipGeometry) -> Self {
        let is_on_rigid = front.rigid_cell(solution).is_some();
        let mut room = Self::between_supports(solution, outline, front, is_on_rigid);
        let seams = Seams::near(solution, front, room.radius + front.cell_size);
        if seams.passes_through_tip && seams.nearest <= front.cell_size {
            if is_on_rigid {
                // An interface that leaves the crack's line passes forces that the integrals do not take in.
                room = Self::between_supports(solution, outline, front, false);
            }
            return Self { is_on_seam: true, holds_seam: true, ..room };
        }
        let beside_force = nearest_beside_force(solution, front) / OUTER[OUTER.len() - 1];
        let within_seams = Self::of_radius(room.radius.min(seams.nearest).min(beside_force), room.faces, front);
        Self { is_on_seam: seams.passes_through_tip, crowding_support: room.crowding_support, ..within_seams }
    }

    /// A rigid region along the crack's line does no work as the tip advances, so its nodes may be passed over.
    fn between_supports(
        solution: &Solution,
        outline: &BoundaryCurve,
        front: &TipGeometry,
        passes_rigid_regions: bool,
    ) -> Self {
        let Supports { mut all, mut loaded } = Supports::near(solution, outline, front);
        let is_rigid = |node: usize| {
            outline.mesh.cells_at_nodes()[node].iter().any(|&cell| solution.body().is_rigid(cell as usize))
        };
        for nodes in [&mut all, &mut loaded].into_iter().filter(|_| passes_rigid_regions) {
            nodes.retain(|&node| !is_rigid(node));
        }
        let clear_of_all = Self::clear_of(outline, front, &all);
        if !clear_of_all.is_crowded {
            return clear_of_all;
        }
        // A support that carries nothing, such as a pin against rigid motion, changes no integral.
        let clear_of_loaded = Self::clear_of(outline, front, &loaded);
        if !clear_of_loaded.is_crowded {
            return clear_of_loaded;
        }
        let places = loaded.iter().map(|&node| outline.mesh.xy(node));
        let nearest = places.min_by(|a, b| distance(*a, front.at).total_cmp(&distance(*b, front.at)));
        let is_to_blame = !Self::clear_of(outline, front, &[]).is_crowded;
        Self { crowding_support: nearest.filter(|_| is_to_blame), ..clear_of_all }
    }

    /// The room that the boundary leaves, and the nodes in `supports`, which are in order.
    fn clear_of(outline: &BoundaryCurve, front: &TipGeometry, supports: &[usize]) -> Self {
        let mesh = outline.mesh;
        let mut radius = mesh.diameter();
        let mut faces = Vec::new();
        for way in [Direction::Backward, Direction::Forward] {
            let smooth = smooth_faces(outline, front, way, supports);
            // The smooth part may end at another tip, where no other face begins.
            if let Some(&last) = smooth.last() {
                radius = radius.min(distance(mesh.xy(outline.far_end(last, way)), front.at));
            }
            faces.extend(smooth);
        }
        faces.sort_unstable();
        for face in mesh.boundary().iter().filter(|face| faces.binary_search(face).is_err()) {
            let [a, b] = mesh.end_points(*face);
            radius = radius.min(distance_to_segment(front.at, a, b));
        }
        for &node in supports {
            radius = radius.min(distance(mesh.xy(node), front.at));
        }

        Self::of_radius(radius, faces, front)
    }

    fn of_radius(radius: f64, faces: Vec<Face>, front: &TipGeometry) -> Self {
        let mut rings = OUTER.map(|share| share * radius).to_vec();
        rings.retain(|outer| INNER * outer >= front.cell_size);
        let is_crowded = rings.is_empty();
        if is_crowded && radius > SMALLEST_DOMAIN.tip * front.cell_size {
            rings.push(OUTER[OUTER.len() - 1] * radius);
        }
        Self { radius, faces, rings, is_crowded, crowding_support: None, is_on_seam: false, holds_seam: false }
    }
}

/// The faces from a tip one way, for as long as they are free and run straight or bend smoothly, or else are a line of
/// symmetry.
fn smooth_faces(outline: &BoundaryCurve, front: &TipGeometry, way: Direction, supports: &[usize]) -> Vec<Face> {
    let mut faces: Vec<Face> = Vec::new();
    // The turns at the near ends of the last face and of this one.
    let mut turns = [0.0; 2];
    let mut has_kink = false;
    for face in outline.walk(front.node, way) {
        let far_end = outline.far_end(face, way);
        let near = front.offset(outline.mesh.xy(outline.near_end(face, way)));
        let far = front.offset(outline.mesh.xy(far_end));
        let step = minus(far, near);
        let next_turn = Some(outline.turn_after(face, way)).filter(|turn| *turn < CORNER_ANGLE).unwrap_or_default();
        has_kink |= !is_smooth(turns[1], [turns[0], next_turn]);
        turns = [turns[1], outline.turn_after(face, way)];
        let is_curve = !(has_kink || front.is_half()) && step[1].abs() <= MOST_SLOPE * step[0].abs();
        let goes_on = far[0].abs() > near[0].abs() && (is_curve || far[1].abs() <= STRAIGHT_ANGLE * far[0].abs());
        let is_clear = if front.is_cracked(way) {
            supports.binary_search(&far_end).is_err()
        } else {
            outline.is_symmetry_line(face)
        };
        if !(goes_on && is_clear) {
            break;
        }
        faces.push(face);
    }
    faces
}

/// The held or loaded nodes that may spoil a tip's integrals, in order.
struct Supports {
    all: Vec<usize>,
    /// Those that exert a force.
    loaded: Vec<usize>,
}

impl Supports {
    fn near(solution: &Solution, outline: &BoundaryCurve, front: &TipGeometry) -> Self {
        let mesh = outline.mesh;
        let acting = solution.equations.external_force_norm(1.0, &solution.reactions);
        let mut supports = Self { all: Vec::new(), loaded: Vec::new() };
        for (node, force) in solution.equations.dirichlet.forces(&solution.reactions) {
            let at = mesh.xy(node);
            let reach = distance(at, front.at).max(front.cell_size);
            // A force P at a distance d from a tip adds about P/√d to K.
            let idle = NEGLIGIBLE_FORCE * acting * (reach / mesh.diameter()).sqrt();
            let [along, across] = front.offset(at);
            let on_line = front.tolerance;
            if front.is_half() && across.abs() < on_line && along > -on_line {
                // Rollers on the line of symmetry do no work in mode I or III, but a force along that line does.
                if outline.hypothesis() == Hypothesis::AntiPlane || dot(xy(force), front.ahead).abs() <= idle {
                    continue;
                }
            }
            supports.all.push(node);
            supports.loaded.extend((length(force) > idle).then_some(node));
        }
        for nodes in [&mut supports.all, &mut supports.loaded] {
            nodes.extend(nodes_loaded_within(solution));
            nodes.sort_unstable();
        }
        supports
    }
}

/// The distance to the nearest corner of a cell under a force at a point. The strain in such a cell is far out.
fn nearest_beside_force(solution: &Solution, front: &TipGeometry) -> f64 {
    let mesh = solution.mesh();
    let forces = solution.equations.conditions.iter().filter(|placed| matches!(placed.kind, ConditionKind::Force(_)));
    let mut nearest = f64::INFINITY;
    for point in forces.flat_map(|placed| &placed.boundary_set.points) {
        for &cell in &mesh.cells_at_nodes()[mesh.node_at(*point)] {
            for &corner in mesh.cells()[cell as usize].corners() {
                nearest = nearest.min(distance(mesh.xy(corner as usize), front.at));
            }
        }
    }
    nearest
}
