//! The integration domain of a tip: the disc within which the domain integrals are valid. In this disc the crack is
//! smooth, no force acts at a point or along a curve, and there is no material interface.

use tipfield_laws::Hypothesis;
use tipfield_mesh::Face;
use tipfield_mesh::geometry::{Pair, distance, distance_to_segment, dot, length, minus, xy};
use tipfield_solver::boundary_curve::{BoundaryCurve, Direction, STRAIGHT_ANGLE, is_smooth};
use tipfield_solver::{CORNER_ANGLE, ConditionKind, Solution};

use super::cracked_body::CrackedBody;
use super::geometry::TipGeometry;
use super::interfaces::NearbyInterfaces;
use crate::rings::{INNER_FRACTION, NEGLIGIBLE_FORCE, OUTER_FRACTIONS, OUTERMOST_FRACTION, SMALLEST_DOMAIN};

/// The maximum slope of a curved crack in the tip's frame. The domain ends where the crack has rotated by 45°.
const MAXIMUM_SLOPE: f64 = 1.0;

#[derive(Default)]
pub(super) struct IntegrationDomain {
    pub radius: f64,
    /// The sorted boundary faces that the rings may cross: the crack faces, and the faces on a line of symmetry.
    pub faces: Vec<Face>,
    /// The faces on the left of the tip that the rings may cross, from the tip backward.
    pub left_faces: Vec<Face>,
    /// The outer radius of each ring.
    pub rings: Vec<f64>,
    /// Whether even the outermost ring touches the cells at the tip.
    pub is_under_resolved: bool,
    /// The position of a support or load, if it alone keeps the rings from clearing the cells at the tip.
    pub limiting_support: Option<Pair>,
    pub is_on_interface: bool,
    /// Whether a material interface crosses the rings. This is always so if it meets the tip at an angle.
    pub is_crossed_by_interface: bool,
}

impl IntegrationDomain {
    pub fn around(body: &CrackedBody, boundary: &BoundaryCurve, tip: &TipGeometry) -> Self {
        let solution = body.solution;
        let is_on_rigid = tip.rigid_cell(solution).is_some();
        let mut domain = Self::between_supports(body, boundary, tip, is_on_rigid);
        let interfaces = NearbyInterfaces::near(solution, tip, domain.radius + tip.cell_size);
        if interfaces.passes_through_tip && interfaces.nearest <= tip.cell_size {
            if is_on_rigid {
                // An interface that leaves the crack's line transmits forces that the integrals do not include.
                domain = Self::between_supports(body, boundary, tip, false);
            }
            return Self { is_on_interface: true, is_crossed_by_interface: true, ..domain };
        }
        let force_limit = distance_to_cells_under_force(solution, tip) / OUTERMOST_FRACTION;
        domain.set_radius(domain.radius.min(interfaces.nearest).min(force_limit), tip);
        Self { is_on_interface: interfaces.passes_through_tip, ..domain }
    }

    /// The domain that the boundary and the supports allow. A rigid region along the crack's line does no work as the
    /// tip advances, so its nodes may be ignored.
    fn between_supports(
        body: &CrackedBody,
        boundary: &BoundaryCurve,
        tip: &TipGeometry,
        ignores_rigid_regions: bool,
    ) -> Self {
        let Supports { mut all, mut loaded } = Supports::near(body, boundary, tip);
        let is_rigid = |node: usize| {
            boundary.mesh.cells_at_nodes()[node].iter().any(|&cell| body.solution.body().is_rigid(cell as usize))
        };
        for nodes in [&mut all, &mut loaded].into_iter().filter(|_| ignores_rigid_regions) {
            nodes.retain(|&node| !is_rigid(node));
        }
        let clear_of_all = Self::clear_of(boundary, tip, &all);
        if !clear_of_all.is_under_resolved {
            return clear_of_all;
        }
        // A support with no reaction, such as a pin against rigid-body motion, changes no integral.
        let clear_of_loaded = Self::clear_of(boundary, tip, &loaded);
        if !clear_of_loaded.is_under_resolved {
            return clear_of_loaded;
        }
        let positions = loaded.iter().map(|&node| boundary.mesh.xy(node));
        let nearest = positions.min_by(|a, b| distance(*a, tip.at).total_cmp(&distance(*b, tip.at)));
        let is_limited_by_support = !Self::clear_of(boundary, tip, &[]).is_under_resolved;
        Self { limiting_support: nearest.filter(|_| is_limited_by_support), ..clear_of_all }
    }

    /// The largest domain that avoids the rest of the boundary and the nodes in `supports`, which must be sorted.
    fn clear_of(boundary: &BoundaryCurve, tip: &TipGeometry, supports: &[usize]) -> Self {
        let mesh = boundary.mesh;
        let mut radius = mesh.diameter();
        let left_faces = smooth_faces(boundary, tip, Direction::Backward, supports);
        let right_faces = smooth_faces(boundary, tip, Direction::Forward, supports);
        for (smooth, direction) in [(&left_faces, Direction::Backward), (&right_faces, Direction::Forward)] {
            // The smooth part may end at another tip, where no other face begins.
            if let Some(&last) = smooth.last() {
                radius = radius.min(distance(mesh.xy(boundary.far_end(last, direction)), tip.at));
            }
        }
        for &node in supports {
            radius = radius.min(distance(mesh.xy(node), tip.at));
        }
        let mut faces = [left_faces.as_slice(), &right_faces].concat();
        faces.sort_unstable();
        radius = mesh.distance_to_boundary(tip.node, radius, |face| {
            let [a, b] = mesh.end_points(face);
            if faces.binary_search(&face).is_ok() { f64::INFINITY } else { distance_to_segment(tip.at, a, b) }
        });
        let mut domain = Self { faces, left_faces, ..Self::default() };
        domain.set_radius(radius, tip);
        domain
    }

    /// Sets the radius, and the rings that fit within it.
    fn set_radius(&mut self, radius: f64, tip: &TipGeometry) {
        self.radius = radius;
        self.rings = OUTER_FRACTIONS.map(|fraction| fraction * radius).to_vec();
        self.rings.retain(|outer| INNER_FRACTION * outer >= tip.cell_size);
        self.is_under_resolved = self.rings.is_empty();
        if self.is_under_resolved && radius > SMALLEST_DOMAIN.tip * tip.cell_size {
            self.rings.push(OUTERMOST_FRACTION * radius);
        }
    }
}

/// The faces from a tip in one `direction`, as far as they are free and smooth, or lie on a line of symmetry.
fn smooth_faces(boundary: &BoundaryCurve, tip: &TipGeometry, direction: Direction, supports: &[usize]) -> Vec<Face> {
    let mut faces: Vec<Face> = Vec::new();
    // The angles by which the boundary changes direction at the near ends of the previous face and of this face.
    let mut turning_angles = [0.0; 2];
    let mut has_kink = false;
    for face in boundary.walk(tip.node, direction) {
        let far_end = boundary.far_end(face, direction);
        let near = tip.offset(boundary.mesh.xy(boundary.near_end(face, direction)));
        let far = tip.offset(boundary.mesh.xy(far_end));
        let step = minus(far, near);
        let next_angle =
            Some(boundary.bend_angle_after(face, direction)).filter(|angle| *angle < CORNER_ANGLE).unwrap_or_default();
        has_kink |= !is_smooth(turning_angles[1], [turning_angles[0], next_angle]);
        turning_angles = [turning_angles[1], boundary.bend_angle_after(face, direction)];
        let is_curve = !(has_kink || tip.is_half()) && step[1].abs() <= MAXIMUM_SLOPE * step[0].abs();
        let continues = far[0].abs() > near[0].abs() && (is_curve || far[1].abs() <= STRAIGHT_ANGLE * far[0].abs());
        let is_clear = if tip.is_cracked(direction) {
            supports.binary_search(&far_end).is_err()
        } else {
            boundary.is_symmetry_line(face)
        };
        if !(continues && is_clear) {
            break;
        }
        faces.push(face);
    }
    faces
}

/// The constrained or loaded nodes that may make a tip's integrals invalid. Both lists are sorted.
struct Supports {
    all: Vec<usize>,
    /// The nodes that exert a force which is not negligible.
    loaded: Vec<usize>,
}

impl Supports {
    fn near(body: &CrackedBody, boundary: &BoundaryCurve, tip: &TipGeometry) -> Self {
        let mesh = boundary.mesh;
        let mut supports = Self { all: Vec::new(), loaded: Vec::new() };
        for (&node, &force) in &body.support_forces {
            let at = mesh.xy(node);
            let distance_from_tip = distance(at, tip.at).max(tip.cell_size);
            // A force P at a distance d from a tip adds about P/√d to K.
            let negligible_force =
                NEGLIGIBLE_FORCE * body.external_force * (distance_from_tip / mesh.diameter()).sqrt();
            let [along, across] = tip.offset(at);
            let tolerance = tip.tolerance;
            if tip.is_half() && across.abs() < tolerance && along > -tolerance {
                // Rollers on the line of symmetry do no work in mode I or III, but a force along that line does.
                if boundary.hypothesis() == Hypothesis::AntiPlane || dot(xy(force), tip.ahead).abs() <= negligible_force
                {
                    continue;
                }
            }
            supports.all.push(node);
            supports.loaded.extend((length(force) > negligible_force).then_some(node));
        }
        for nodes in [&mut supports.all, &mut supports.loaded] {
            nodes.extend(&body.nodes_with_concentrated_loads);
            nodes.sort_unstable();
        }
        supports
    }
}

/// The distance from the tip to the nearest corner of a cell under a point force. The strain in such a cell has a large
/// error.
fn distance_to_cells_under_force(solution: &Solution, tip: &TipGeometry) -> f64 {
    let mesh = solution.mesh();
    let forces =
        solution.equations.conditions.iter().filter(|condition| matches!(condition.kind, ConditionKind::Force(_)));
    let mut nearest = f64::INFINITY;
    for point in forces.flat_map(|condition| &condition.boundary_set.points) {
        for &cell in &mesh.cells_at_nodes()[mesh.node_at(*point)] {
            for &corner in mesh.cells()[cell as usize].corners() {
                nearest = nearest.min(distance(mesh.xy(corner as usize), tip.at));
            }
        }
    }
    nearest
}
