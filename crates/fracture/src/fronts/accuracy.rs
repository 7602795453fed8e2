//! Warnings for the points of a front where K and J may be inaccurate, and for cracks or nodes that have no values.

use std::f64::consts::PI;

use tipfield_mesh::geometry::{AXES, Vector, distance, length};
use tipfield_mesh::{Face, Mesh};
use tipfield_results::{Code, Warning};
use tipfield_solver::boundary_curve::STRAIGHT_ANGLE;
use tipfield_solver::boundary_surface::{BoundarySurface, SurfaceEdge};

use super::accuracy_warning::AccuracyWarning;
use super::curve::{End, FrontSegment};
use super::domain::IntegrationDomain;
use super::front::{Front, FrontPoint};
use super::integral::NodalIntegrals;
use crate::constrained_faces_warning;
use crate::rings::{INNER_FRACTION, NARROW_NOTCH, NONLINEARITY_FACTOR, OUTERMOST_FRACTION};

/// The relative tolerance for the difference between two estimates of K under a linear law.
///
/// A front compares its rings with each other and with J, at a fixed tolerance. A tip also uses the crack opening
/// displacement. Its tolerances in `tips/cross_check.rs` shrink with the cells, since plane meshes are far finer.
const TOLERANCE: f64 = 0.05;
/// The lower limit of the K to which the tolerance is relative, as a fraction of T √r. Here T is the stress in the
/// tube, and r is its radius.
const MINIMUM_INTENSITY: f64 = 0.5;
/// The number of corner nodes at an end of a front that a free surface makes unreliable.
const NEAR_SURFACE: usize = 2;

/// The data that are needed to check the accuracy of the values at one front node.
pub(super) struct AccuracyCheck<'a> {
    pub segment: &'a FrontSegment,
    pub domain: &'a IntegrationDomain,
    pub sums: &'a NodalIntegrals,
    pub front_node: usize,
    /// The effective modulus E′ of each mode.
    pub moduli: Option<[f64; 3]>,
}

impl AccuracyCheck<'_> {
    pub fn warning(&self, point: &FrontPoint) -> Option<AccuracyWarning> {
        let Self { segment, domain, sums, front_node, .. } = *self;
        let between = [&segment.nodes[..front_node], &segment.nodes[front_node + 1..]];
        let corners_to = |end: usize| between[end].iter().filter(|front_node| front_node.is_corner).count();
        if (0..2).any(|end| segment.ends[end] == End::Surface && corners_to(end) < NEAR_SURFACE) {
            return Some(AccuracyWarning::AtSurface);
        } else if INNER_FRACTION * OUTERMOST_FRACTION * domain.radii[front_node] < domain.cell_sizes[front_node] {
            return Some(AccuracyWarning::UnderResolved);
        }
        let (k, moduli) = point.k.zip(self.moduli)?;
        let stress = sums.moments.root_mean_square_stress();
        let nonlinearity = sums.moments.nonlinearity();
        let magnitude = length([0, 1, 2].map(|mode| k[mode] * (moduli[0] / moduli[mode]).sqrt()));
        let scale = magnitude.max(MINIMUM_INTENSITY * stress * domain.radii[front_node].sqrt());
        let allowed = (TOLERANCE + NONLINEARITY_FACTOR * nonlinearity) * scale;
        if point.spread[..3].iter().any(|spread| *spread > allowed) {
            Some(AccuracyWarning::PathDependent)
        } else {
            ((moduli[0] * point.j - magnitude * magnitude).abs() > 2.0 * scale * allowed)
                .then_some(AccuracyWarning::DiffersFromJ)
        }
    }
}

/// Marks each point whose tube contains, or that lies in the tube of, a point where the mesh is too coarse. The mesh is
/// too coarse for both points, even if the errors at one agree by chance. `radii` holds the tube's radius at each
/// point.
pub(super) fn extend_to_neighbours(points: &mut [FrontPoint], radii: &[f64]) {
    let is_coarse = |point: &FrontPoint| {
        matches!(point.accuracy_warning, Some(AccuracyWarning::PathDependent | AccuracyWarning::DiffersFromJ))
    };
    let coarse: Vec<usize> = (0..points.len()).filter(|&k| is_coarse(&points[k])).collect();
    for own in 0..points.len() {
        if coarse.iter().any(|&other| distance(points[own].at, points[other].at) < radii[own].max(radii[other])) {
            points[own].accuracy_warning.get_or_insert(AccuracyWarning::NearCoarseMesh);
        }
    }
}

/// Adds one warning to a front for each kind of accuracy warning among its points, and one for the omitted corner
/// nodes.
pub(super) fn add_warnings(mesh: &Mesh, segments: &[FrontSegment], front: &mut Front) {
    let corners = segments.iter().flat_map(|segment| &segment.nodes).filter(|front_node| front_node.is_corner);
    let mut omitted: Vec<_> =
        corners.map(|front_node| front_node.at).filter(|at| front.points.iter().all(|point| point.at != *at)).collect();
    omitted.dedup();
    if let Some(&first) = omitted.first() {
        front.warnings.push(Code::KWithheld.warning(format!(
            "no stress intensity factor can be computed at {} of the front's nodes, the first at {}: no integration \
             domain (ring) fits there along flat, free faces and within one material, as at a corner of the front; \
             refine the mesh to get values nearer to these nodes",
            omitted.len() - usize::from(omitted.len() > 1 && omitted.last() == Some(&first)),
            mesh.location(first)
        )));
    }
    for warning in AccuracyWarning::ALL {
        let affected: Vec<&FrontPoint> =
            front.points.iter().filter(|point| point.accuracy_warning == Some(warning)).collect();
        if let Some(first) = affected.first() {
            front.warnings.push(warning.code().warning(format!(
                "the stress intensity factor may be inaccurate at {} of the front's {} points, the first at {}: \
                 {}",
                affected.len(),
                front.points.len(),
                mesh.location(first.at),
                warning.text()
            )));
        }
    }
}

/// A warning for each crack along the boundary that has no front, and for the first other place that resembles a front.
pub(super) fn missing_fronts(surface: &BoundarySurface, fronts: &[Front]) -> Vec<Warning> {
    let mesh = surface.mesh;
    let mut warnings = Vec::new();
    for crack in mesh.boundary_cracks() {
        let mut sorted = crack.clone();
        sorted.sort_unstable();
        let is_own = |face| sorted.binary_search(face).is_ok();
        let mut edges = surface.edges.iter().filter(|edge| edge.faces.iter().any(is_own));
        if !edges.any(|edge| surface.front_edge(edge).is_some()) {
            warnings.push(Code::NoTip.warning(format!(
                "no stress intensity factor can be computed for the crack at {}: a half model needs rollers on the \
                 plane ahead of its front",
                mesh.location(mesh.face_centre(crack[0]))
            )));
        }
    }
    if let Some(edge) =
        surface.edges.iter().find(|edge| (STRAIGHT_ANGLE..NARROW_NOTCH).contains(&(PI - edge.bend_angle)))
    {
        warnings.push(Code::NoTip.warning(format!(
            "no stress intensity factor can be computed at {}: the faces meet at {:.1}° there, but a crack front \
             needs an angle below 1°; draw the crack as one surface, and name it under `mesh.cracks`",
            mesh.location_of(mesh.edge_nodes(edge.edge).next().unwrap_or_default()),
            (PI - edge.bend_angle).to_degrees()
        )));
    }
    if warnings.is_empty() && fronts.iter().all(|front| !front.is_half) {
        warnings.extend(rollers_out_of_plane(surface));
    }
    if warnings.is_empty() && fronts.is_empty() {
        warnings.extend(mesh.slit_within_a_component().map(|at| {
            Code::NoTip.warning(format!(
                "no stress intensity factor can be computed for the slit at {at}: it has no front inside the body"
            ))
        }));
    }
    warnings
}

fn rollers_out_of_plane(surface: &BoundarySurface) -> Option<Warning> {
    let ends_rollers = |[rollers, free]: [Face; 2]| {
        surface.is_constrained(rollers) && !surface.is_constrained(free) && surface.dirichlet.is_on_rollers(rollers)
    };
    let mut nearly_flat = surface.edges.iter().filter(|edge| edge.bend_angle.abs() < NARROW_NOTCH / 2.0);
    let edge = nearly_flat.find(|SurfaceEdge { faces: [first, second], .. }| {
        ends_rollers([*first, *second]) || ends_rollers([*second, *first])
    })?;
    Some(Code::NoTip.warning(format!(
        "no stress intensity factor can be computed at {}: rollers end there on what seems to be the crack of a half \
         model, but the rollers and the crack do not lie in one plane",
        surface.mesh.location_of(surface.mesh.edge_nodes(edge.edge).next()?)
    )))
}

/// A warning if Dirichlet conditions keep the two faces of a crack together. Rollers on a boundary that the crack meets
/// do not.
pub(super) fn constrained_faces(surface: &BoundarySurface) -> Option<Warning> {
    let (mesh, dirichlet) = (surface.mesh, surface.dirichlet);
    let mut pairs = mesh.coincident_node_pairs();
    pairs.retain(|pair| pair.iter().all(|&node| dirichlet.constrains(node)));
    let [left, _] = pairs.into_iter().find(|&[left, right]| {
        let faces = mesh.cells_at_nodes()[left].iter().flat_map(|&cell| mesh.faces_of(cell as usize));
        let mut faces = Vec::from_iter(faces.filter(|face| mesh.face_nodes(*face).any(|node| node == left)));
        faces.retain(|face| mesh.opposite(*face).is_none());
        let is_on_side = |axis: Vector| {
            let is_constrained =
                |face: &Face| mesh.face_nodes(*face).all(|node| dirichlet.prescribed_value(node, axis).is_some());
            faces.iter().any(|face| !mesh.is_crack_face(*face) && is_constrained(face))
        };
        let is_tied = |direction: Vector| dirichlet.have_equal_values(left, right, direction);
        let mut normals = faces.iter().filter(|face| mesh.is_crack_face(**face)).map(|face| mesh.normal(*face));
        normals.any(is_tied) || AXES.into_iter().any(|axis| is_tied(axis) && !is_on_side(axis))
    })?;
    Some(constrained_faces_warning(mesh.location_of(left), "along its front"))
}

#[cfg(test)]
mod tests {
    use super::AccuracyWarning::*;
    use super::*;

    #[test]
    fn a_coarse_mesh_warning_extends_through_the_tube_and_no_further() {
        let point = |z: usize, warning| FrontPoint {
            at: [0.0, 0.0, z as f64],
            distance: z as f64,
            length: 1.0,
            radius: 0.0,
            ahead: AXES[0],
            normal: AXES[1],
            k: None,
            j: 0.0,
            spread: [0.0; 4],
            estimates: None,
            accuracy_warning: warning,
        };
        let warnings = [Some(AtSurface), None, None, Some(UnderResolved), Some(DiffersFromJ), None, None, None];
        let mut points = Vec::from_iter(warnings.into_iter().enumerate().map(|(z, warning)| point(z, warning)));
        // The tube of the last point contains the point where the mesh is too coarse.
        extend_to_neighbours(&mut points, &[1.5, 1.5, 1.5, 1.5, 1.5, 1.5, 1.5, 3.5]);
        let beside = Some(NearCoarseMesh);
        let expected = [Some(AtSurface), None, None, Some(UnderResolved), Some(DiffersFromJ), beside, None, beside];
        assert_eq!(Vec::from_iter(points.iter().map(|point| point.accuracy_warning)), expected);
    }
}
