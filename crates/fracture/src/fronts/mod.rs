//! The fronts of a solid's cracks, and K and J along them.

mod accuracy;
mod curve;
mod domain;
mod front;
mod integral;
mod interval;
mod spline;
mod stress_free;

use accuracy::Evidence;
use curve::{FrontNode, FrontSegment};
use domain::IntegrationDomain;
pub use front::{Front, FrontPoint, Fronts};
use integral::Tube;
use interval::FrontInterval;
use stress_free::Rest;
use tipfield_algebra::parallel;
use tipfield_mesh::geometry::{Vector, distance, minus, plus, scaled};
use tipfield_results::{Code, ContactState};
use tipfield_solver::boundary_surface::BoundarySurface;
use tipfield_solver::{ContactNode, Solution};

use crate::integrand::Integrals;
use crate::rings::{CONTACT_ZONE, LARGE_ROTATION, NOISE_OF_GAP};

const ON_INTERFACE: &str =
    "the front lies on an interface, where K would need the moduli of both sides; J is given alone";

/// The crack fronts of a solid, with K and J along them. A plane body has none.
pub fn fronts(solution: &Solution) -> Fronts {
    if !solution.mesh().is_solid() {
        return Fronts::default();
    }
    let skin = BoundarySurface::new(solution.mesh(), &solution.equations.dirichlet);
    let curves = curve::find(&skin);
    let touching = Vec::from_iter(solution.contact().into_iter().flat_map(|crack| crack.nodes));
    let all: Vec<Front> = curves.iter().map(|legs| front(solution, &skin, legs, &curves, &touching)).collect();
    let mut warnings = accuracy::missing_fronts(&skin, &all);
    warnings.extend(accuracy::held_faces(&skin).filter(|_| !all.is_empty()));
    Fronts { warnings, all }
}

/// The nodes along each front, with nothing measured.
pub fn front_lines(solution: &Solution) -> Vec<Vec<tipfield_mesh::Point>> {
    curve::find(&BoundarySurface::new(solution.mesh(), &solution.equations.dirichlet))
        .iter()
        .map(|legs| line(legs))
        .collect()
}

fn front(
    solution: &Solution,
    skin: &BoundarySurface,
    legs: &[FrontSegment],
    all: &[Vec<FrontSegment>],
    touching: &[ContactNode],
) -> Front {
    let line = line(legs);
    let mut front =
        Front { is_closed: line.first() == line.last(), is_half: legs[0].is_half, line, ..Front::default() };
    for leg in legs {
        let nodes = solution.mesh().nodes();
        let feet = parallel::tabulate(nodes.len(), &|node| leg.closest_point(nodes[node]));
        let others = all.iter().flatten().filter(|other| !std::ptr::eq(*other, leg));
        let others = others.flat_map(|other| &other.nodes).map(|station| station.at).collect();
        let room = IntegrationDomain::around(solution, skin, leg, &feet, others);
        let rest = Rest::along(solution, leg);
        let tube = Tube {
            solution,
            skin,
            leg,
            room: &room,
            rest: &rest,
            feet: &feet,
            rotation: large_rotation(solution, leg),
        };
        for stretch in FrontInterval::all(solution.mesh(), leg, &room, &feet) {
            measure(&tube, &stretch, touching, &mut front);
        }
    }
    if front.is_closed && front.points.len() > 1 && front.points[0].at == front.points[front.points.len() - 1].at {
        front.points[0].length += front.points.pop().map_or(0.0, |again| again.length);
    }
    accuracy::sum_up(solution.mesh(), legs, &mut front);
    front
}

/// The mean spin of the cells at a front, or zero unless it is large. A half model's plane of symmetry keeps it small.
fn large_rotation(solution: &Solution, leg: &FrontSegment) -> [Vector; 3] {
    let mut spin = [[0.0; 3]; 3];
    let mut strain = 0.0;
    let cells = Vec::from_iter(leg.nodes.iter().flat_map(|station| &solution.mesh().cells_at_nodes()[station.node]));
    for &cell in &cells {
        let local = solution.local(solution.mesh().centre(*cell as usize));
        spin = [0, 1, 2].map(|i| plus(spin[i], minus(local.gradient[i], local.strain().rows()[i])));
        strain += local.strain().norm();
    }
    let is_large = !leg.is_half && spin.as_flattened().iter().any(|entry| entry.abs() > LARGE_ROTATION.front * strain);
    spin.map(|row| scaled(f64::from(is_large) / cells.len() as f64, row))
}

fn line(legs: &[FrontSegment]) -> Vec<tipfield_mesh::Point> {
    let mut line = Vec::from_iter(legs.iter().flat_map(|leg| &leg.nodes).map(|station| station.at));
    line.dedup();
    line
}

/// Adds the points of one stretch to a front.
fn measure(tube: &Tube, stretch: &FrontInterval, touching: &[ContactNode], front: &mut Front) {
    let Tube { solution, leg, room, rest, .. } = tube;
    let cells = solution.mesh().cells_where(|cell| stretch.reaches(cell));
    let sums = tube.sums(&cells);
    let mut at_nodes = vec![[0.0; 4]; solution.mesh().nodes().len()];
    for &(node, integrals) in &sums.at_nodes {
        at_nodes[node as usize] = plus(at_nodes[node as usize], integrals);
    }
    let mut rings = parallel::map(&stretch.rings, |&ring| stretch.densities(ring, &cells, &at_nodes));
    rings.retain(|ring| ring.as_flattened().iter().all(|value| value.is_finite()));
    let first = *stretch.stations.start();
    let mut withheld = stretch.stations.clone().find_map(|station| rest.williams_at(station).err());
    if room.is_on_interface[first] {
        withheld = Some(ON_INTERFACE);
    }
    let at = solution.mesh().location(leg.nodes[first].at);
    if rings.is_empty() {
        return front.warnings.push(Code::KWithheld.warning(format!(
            "no K can be given on the front from {at}: the strain leaves the law's domain between the solver's Gauss points; \
             refine the mesh there"
        )));
    }
    front.warnings.extend(
        withheld.map(|reason| Code::KWithheld.warning(format!("no K can be given on the front from {at}: {reason}"))),
    );

    let corners: Vec<usize> = stretch.stations.clone().filter(|&station| leg.nodes[station].is_corner).collect();
    let mut points = Vec::new();
    for (place, &station) in corners.iter().enumerate() {
        let moduli = rest.williams_at(station).ok().filter(|_| withheld.is_none()).map(|williams| williams.moduli());
        let mut values: Vec<Integrals> =
            rings.iter().map(|ring| intensities(ring[station - first], moduli, leg.is_half)).collect();
        if is_shut(touching, &leg.nodes[station], room.cell_sizes[station]) {
            values.iter_mut().for_each(|on_ring| on_ring[0] = 0.0);
        }
        let mean = scaled(1.0 / values.len() as f64, values.iter().copied().fold([0.0; 4], plus));
        let [least, largest] = tipfield_mesh::geometry::bounds(values);
        let [before, after] =
            [place.max(1) - 1, (place + 1).min(corners.len() - 1)].map(|k| leg.nodes[corners[k]].distance);
        let own = &leg.nodes[station];
        let mut point = FrontPoint {
            at: own.at,
            distance: own.distance,
            length: (after - before) / 2.0,
            ahead: own.frame[0],
            normal: own.frame[1],
            k: moduli.map(|_| [mean[0], mean[1], mean[2]]),
            j: mean[3],
            spread: minus(largest, least),
            accuracy_warning: None,
        };
        point.accuracy_warning = Evidence { leg, room, sums: &sums, station, moduli }.doubt(&point);
        points.push(point);
    }
    accuracy::spread(&mut points, &Vec::from_iter(corners.iter().map(|&station| room.radii[station])));
    front.points.extend(points);
}

/// Whether the faces touch right up to a point of a front. They do not open there, so K_I = 0, whatever the error of the
/// nodal forces beside the front.
fn is_shut(touching: &[ContactNode], station: &FrontNode, cell_size: f64) -> bool {
    let near =
        Vec::from_iter(touching.iter().filter(|node| distance(node.at, station.at) <= CONTACT_ZONE.front * cell_size));
    let is_in_last_cell = |node: &ContactNode| distance(node.at, station.at) <= cell_size;
    let slip = near.iter().filter(|node| is_in_last_cell(node)).map(|node| node.slip).fold(0.0, f64::max);
    let is_noise = |node: &ContactNode| is_in_last_cell(node) && node.gap <= NOISE_OF_GAP * slip;
    near.iter().any(|node| !is_in_last_cell(node))
        && near.iter().all(|node| node.state != ContactState::Open || is_noise(node))
}

/// K_I, K_II, K_III and J. The other half of a half model adds as much to mode I, and cancels the other two.
fn intensities([opening, sliding, tearing, j]: Integrals, moduli: Option<[f64; 3]>, is_half: bool) -> Integrals {
    let [for_opening, for_sliding, for_tearing] = moduli.unwrap_or_default();
    match is_half {
        true => [for_opening * opening, 0.0, 0.0, 2.0 * j],
        false => [for_opening * opening / 2.0, for_sliding * sliding / 2.0, for_tearing * tearing / 2.0, j],
    }
}
