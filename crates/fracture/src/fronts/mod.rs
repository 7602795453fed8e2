//! The crack fronts of a solid, with the stress intensity factors K and the J-integral along them.

mod accuracy;
mod accuracy_warning;
mod curve;
mod domain;
mod front;
mod integral;
mod interval;
mod spline;
mod stress_free;

use accuracy::AccuracyCheck;
pub use accuracy_warning::AccuracyWarning;
use curve::{FrontNode, FrontSegment};
use domain::IntegrationDomain;
pub use front::{Front, FrontPoint, Fronts};
use integral::{FrontIntegrator, NodalIntegrals};
use interval::FrontInterval;
use stress_free::StressFreeMaterial;
use tipfield_algebra::parallel;
use tipfield_mesh::CellPoint;
use tipfield_mesh::geometry::{Vector, distance, minus, plus, scaled};
use tipfield_results::{Code, ContactState};
use tipfield_solver::boundary_surface::BoundarySurface;
use tipfield_solver::{ContactNode, PerturbedSolution, Solution};

use crate::error_estimate::ErrorEvidence;
use crate::integrand::Integrals;
use crate::rings::{CONTACT_ZONE, GAP_TOLERANCE, LARGE_ROTATION, OUTERMOST_FRACTION};

const ON_INTERFACE: &str = "the front lies on a material interface, where K would need the moduli of both materials; \
                            only the J-integral is given";

/// The crack fronts of a solid, with K and J along them. A plane body has none.
pub fn fronts(solution: &Solution) -> Fronts {
    fronts_with_errors(solution, None)
}

/// The crack fronts of a solid. If there is a `perturbed` solution, K and J have estimates of their errors.
pub fn fronts_with_errors(solution: &Solution, perturbed: Option<&PerturbedSolution>) -> Fronts {
    if !solution.mesh().is_solid() {
        return Fronts::default();
    }
    let surface = BoundarySurface::new(solution.mesh(), &solution.equations.dirichlet);
    let curves = curve::find(&surface);
    let contact_nodes = Vec::from_iter(solution.contact().into_iter().flat_map(|crack| crack.nodes));
    let all: Vec<Front> =
        curves.iter().map(|segments| front(solution, perturbed, &surface, segments, &curves, &contact_nodes)).collect();
    let mut warnings = accuracy::missing_fronts(&surface, &all);
    warnings.extend(accuracy::constrained_faces(&surface).filter(|_| !all.is_empty()));
    Fronts { warnings, all }
}

/// The positions of the nodes along each crack front. No integral is computed.
pub fn front_lines(solution: &Solution) -> Vec<Vec<tipfield_mesh::Point>> {
    curve::find(&BoundarySurface::new(solution.mesh(), &solution.equations.dirichlet))
        .iter()
        .map(|segments| line(segments))
        .collect()
}

/// The new positions of the middle nodes that would turn each polygonal front into the smooth curve through its corners.
/// The integrals take such a polygon for that curve, but a local refinement would resolve its corners.
pub fn smooth_front_nodes(solution: &Solution) -> Vec<(CellPoint, tipfield_mesh::Point)> {
    if !solution.mesh().is_solid() {
        return Vec::new();
    }
    let surface = BoundarySurface::new(solution.mesh(), &solution.equations.dirichlet);
    curve::find(&surface).iter().flatten().flat_map(|segment| segment.smooth_midpoints(&surface)).collect()
}

pub(super) fn nodes(solution: &Solution) -> Vec<usize> {
    let curves = curve::find(&BoundarySurface::new(solution.mesh(), &solution.equations.dirichlet));
    curves.iter().flatten().flat_map(|segment| &segment.nodes).map(|front_node| front_node.node).collect()
}

fn front(
    solution: &Solution,
    perturbed: Option<&PerturbedSolution>,
    surface: &BoundarySurface,
    segments: &[FrontSegment],
    all: &[Vec<FrontSegment>],
    contact_nodes: &[ContactNode],
) -> Front {
    let line = line(segments);
    let mut front =
        Front { is_closed: line.first() == line.last(), is_half: segments[0].is_half, line, ..Front::default() };
    for segment in segments {
        let nodes = solution.mesh().nodes();
        let closest_points = parallel::tabulate(nodes.len(), &|node| segment.closest_point(nodes[node]));
        let others = all.iter().flatten().filter(|other| !std::ptr::eq(*other, segment));
        let others = others.flat_map(|other| &other.nodes).map(|front_node| front_node.at).collect();
        let domain = IntegrationDomain::around(solution, surface, segment, &closest_points, others);
        let material = StressFreeMaterial::along(solution, segment);
        let integrator = FrontIntegrator {
            solution,
            surface,
            segment,
            domain: &domain,
            material: &material,
            closest_points: &closest_points,
            rotation: large_rotation(solution, segment),
        };
        let perturbed = perturbed.map(|perturbed| (&perturbed.0, StressFreeMaterial::along(&perturbed.0, segment)));
        let perturbed =
            perturbed.as_ref().map(|(solution, material)| FrontIntegrator { solution, material, ..integrator });
        for interval in FrontInterval::all(solution.mesh(), segment, &domain, &closest_points) {
            measure(&integrator, perturbed.as_ref(), &interval, contact_nodes, &mut front);
        }
    }
    if front.is_closed && front.points.len() > 1 && front.points[0].at == front.points[front.points.len() - 1].at {
        front.points[0].length += front.points.pop().map_or(0.0, |duplicate| duplicate.length);
    }
    accuracy::add_warnings(solution.mesh(), segments, &mut front);
    front
}

/// The mean rotation tensor of the cells at a front, or zero unless it is large. In a half model, the plane of symmetry
/// keeps it small.
fn large_rotation(solution: &Solution, segment: &FrontSegment) -> [Vector; 3] {
    let mut spin = [[0.0; 3]; 3];
    let mut strain = 0.0;
    let cells =
        Vec::from_iter(segment.nodes.iter().flat_map(|front_node| &solution.mesh().cells_at_nodes()[front_node.node]));
    for &cell in &cells {
        let local = solution.local_displacement(solution.mesh().centre(*cell as usize));
        spin = [0, 1, 2].map(|i| plus(spin[i], minus(local.gradient[i], local.strain().rows()[i])));
        strain += local.strain().norm();
    }
    let is_large =
        !segment.is_half && spin.as_flattened().iter().any(|entry| entry.abs() > LARGE_ROTATION.front * strain);
    spin.map(|row| scaled(f64::from(is_large) / cells.len() as f64, row))
}

fn line(segments: &[FrontSegment]) -> Vec<tipfield_mesh::Point> {
    let mut line = Vec::from_iter(segments.iter().flat_map(|segment| &segment.nodes).map(|front_node| front_node.at));
    line.dedup();
    line
}

/// Computes K and J at the corner nodes of one interval, and adds those points to a front.
fn measure(
    integrator: &FrontIntegrator,
    perturbed: Option<&FrontIntegrator>,
    interval: &FrontInterval,
    contact_nodes: &[ContactNode],
    front: &mut Front,
) {
    let FrontIntegrator { solution, segment, domain, material, .. } = integrator;
    let cells = solution.mesh().cells_where(|cell| interval.overlaps(cell, OUTERMOST_FRACTION));
    let sums = integrator.sums(&cells);
    let mut rings = densities_on_rings(interval, &interval.rings, &cells, &sums);
    let perturbed_innermost = perturbed.and_then(|perturbed| {
        let innermost = &interval.rings[..1];
        let cells = Vec::from_iter(cells.iter().copied().filter(|&cell| interval.overlaps(cell, innermost[0])));
        Some([rings[0].clone(), densities_on_rings(interval, innermost, &cells, &perturbed.sums(&cells)).pop()?])
    });
    rings.retain(|ring| ring.as_flattened().iter().all(|value| value.is_finite()));
    let first = *interval.front_nodes.start();
    let mut withheld = interval.front_nodes.clone().find_map(|front_node| material.williams_at(front_node).err());
    if domain.is_on_interface[first] {
        withheld = Some(ON_INTERFACE);
    }
    let at = solution.mesh().location(segment.nodes[first].at);
    if rings.is_empty() {
        return front.warnings.push(Code::KWithheld.warning(format!(
            "no stress intensity factor can be computed on the part of the front that starts at {at}: the strain \
             leaves the law's domain between the solver's Gauss points; refine the mesh there"
        )));
    }
    front.warnings.extend(withheld.map(|reason| {
        Code::KWithheld.warning(format!(
            "no stress intensity factor can be computed on the part of the front that starts at {at}: {reason}"
        ))
    }));

    let corners: Vec<usize> =
        interval.front_nodes.clone().filter(|&front_node| segment.nodes[front_node].is_corner).collect();
    let mut points = Vec::new();
    for (position, &front_node) in corners.iter().enumerate() {
        let moduli =
            material.williams_at(front_node).ok().filter(|_| withheld.is_none()).map(|williams| williams.moduli());
        let is_closed = is_crack_closed(contact_nodes, &segment.nodes[front_node], domain.cell_sizes[front_node]);
        let on_ring = |ring: &Vec<Integrals>| {
            let [k1, k2, k3, j] = intensities(ring[front_node - first], moduli, segment.is_half);
            [if is_closed { 0.0 } else { k1 }, k2, k3, j]
        };
        let values = Vec::from_iter(rings.iter().map(on_ring));
        let mean = scaled(1.0 / values.len() as f64, values.iter().copied().fold([0.0; 4], plus));
        let [smallest, largest] = tipfield_mesh::geometry::bounds(values);
        let [before, after] =
            [position.max(1) - 1, (position + 1).min(corners.len() - 1)].map(|k| segment.nodes[corners[k]].distance);
        let own = &segment.nodes[front_node];
        let mut point = FrontPoint {
            at: own.at,
            distance: own.distance,
            length: (after - before) / 2.0,
            radius: domain.radii[front_node],
            ahead: own.frame[0],
            normal: own.frame[1],
            k: moduli.map(|_| [mean[0], mean[1], mean[2]]),
            j: mean[3],
            spread: minus(largest, smallest),
            estimates: None,
            accuracy_warning: None,
        };
        point.accuracy_warning = AccuracyCheck { segment, domain, sums: &sums, front_node, moduli }.warning(&point);
        point.estimates = perturbed_innermost.as_ref().and_then(|both| {
            let evidence = ErrorEvidence {
                order: solution.mesh().order(),
                values: mean,
                spread: point.spread,
                on_one_ring: both.each_ref().map(on_ring),
                moduli,
                moments: sums.moments,
                radius: point.radius,
                is_under_resolved: point.accuracy_warning == Some(AccuracyWarning::UnderResolved),
            };
            evidence.estimates()
        });
        points.push(point);
    }
    accuracy::extend_to_neighbours(
        &mut points,
        &Vec::from_iter(corners.iter().map(|&front_node| domain.radii[front_node])),
    );
    front.points.extend(points);
}

/// For each of `rings`, the integrals per unit length at each front node of an interval.
fn densities_on_rings(
    interval: &FrontInterval,
    rings: &[f64],
    cells: &[usize],
    sums: &NodalIntegrals,
) -> Vec<Vec<Integrals>> {
    let mut at_nodes = vec![[0.0; 4]; interval.mesh.nodes().len()];
    for &(node, integrals) in &sums.at_nodes {
        at_nodes[node as usize] = plus(at_nodes[node as usize], integrals);
    }
    parallel::map(rings, |&ring| interval.densities(ring, cells, &at_nodes))
}

/// Whether the crack faces are in contact all the way to a front node. They do not open there, so K_I = 0, regardless
/// of the error in the nodal forces near the front.
fn is_crack_closed(contact_nodes: &[ContactNode], front_node: &FrontNode, cell_size: f64) -> bool {
    let near = Vec::from_iter(
        contact_nodes.iter().filter(|node| distance(node.at, front_node.at) <= CONTACT_ZONE.front * cell_size),
    );
    let is_in_last_cell = |node: &ContactNode| distance(node.at, front_node.at) <= cell_size;
    let slip = near.iter().filter(|node| is_in_last_cell(node)).map(|node| node.slip).fold(0.0, f64::max);
    let is_spurious_gap = |node: &ContactNode| is_in_last_cell(node) && node.gap <= GAP_TOLERANCE * slip;
    near.iter().any(|node| !is_in_last_cell(node))
        && near.iter().all(|node| node.state != ContactState::Open || is_spurious_gap(node))
}

/// Converts the integrals into K_I, K_II, K_III and J. The other half of a half model doubles mode I, and cancels the
/// other two modes.
fn intensities([opening, sliding, tearing, j]: Integrals, moduli: Option<[f64; 3]>, is_half: bool) -> Integrals {
    let [opening_modulus, sliding_modulus, tearing_modulus] = moduli.unwrap_or_default();
    match is_half {
        true => [opening_modulus * opening, 0.0, 0.0, 2.0 * j],
        false => [opening_modulus * opening / 2.0, sliding_modulus * sliding / 2.0, tearing_modulus * tearing / 2.0, j],
    }
}
