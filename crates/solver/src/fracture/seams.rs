//! Where the material changes abruptly near a tip: between regions, and where a parameter's formula jumps.

use rayon::prelude::*;

use super::front::Front;
use crate::body::{Body, Spot};
use crate::geometry::{between, distance};
use crate::mesh::{Face, Site};
use crate::{Point, Solution};

/// A parameter jumps if it changes by this share of its largest size within no distance.
const JUMP: f64 = 1e-3;
const HALVINGS: usize = 40;
/// A search ends this share of the way beyond a cell's edge, so that it finds a jump along that edge.
const BEYOND: f64 = 1.0 + 1e-7;
/// A point within this share of the cells at the tip from the tip, or from the line of its crack, lies on it.
const ON: f64 = 1e-5;

pub(super) struct Seams {
    pub passes_through_tip: bool,
    /// The distance to the nearest that leaves the line of the crack. Those along it change no integral.
    pub nearest: f64,
}

impl Seams {
    /// Looks no further than `reach` from the tip.
    pub fn near(solution: &Solution, front: &Front, reach: f64) -> Self {
        let mut seams = Self { passes_through_tip: false, nearest: f64::INFINITY };
        if solution.body().is_uniform() {
            return seams;
        }
        let mesh = solution.mesh();
        let is_near = |node: &u32| distance(mesh.nodes()[*node as usize], front.at) <= reach;
        let cells =
            (0..mesh.cells().len()).into_par_iter().filter(|&cell| mesh.cells()[cell].corners().iter().any(is_near));
        for at in cells.flat_map_iter(|cell| points_in(solution, cell)).collect::<Vec<Point>>() {
            seams.passes_through_tip |= distance(at, front.at) <= ON * front.cell_size;
            if front.offset(at)[1].abs() > ON * front.cell_size.max(distance(at, front.at)) {
                seams.nearest = seams.nearest.min(distance(at, front.at));
            }
        }
        seams
    }
}

/// Points of the seams in a cell and along its edges.
fn points_in(solution: &Solution, cell: usize) -> Vec<Point> {
    let mesh = solution.mesh();
    let body = solution.body();
    let mut points = Vec::new();
    for face in mesh.faces_of(cell).filter(|face| is_interface(solution, *face)) {
        let [from, to] = mesh.end_points(face);
        points.extend([from, between(from, to, 0.5), to]);
    }
    if body.part(body.atlas.region_of(cell)).varies() {
        let centre = mesh.centre(cell);
        let shape = mesh.cells()[cell].shape;
        for &outer in &shape.quadratic().reference_nodes()[..2 * shape.corners()] {
            points.extend(jump_between(body, centre, between(centre.reference, outer, BEYOND)));
        }
    }
    points
}

/// Regions may differ in their conductivity alone, or in nothing.
fn is_interface(solution: &Solution, face: Face) -> bool {
    let body = solution.body();
    let own = body.atlas.region_of(face.cell);
    let beyond = body.atlas.has_regions().then(|| solution.mesh().opposite(face)).flatten();
    let Some(other) = beyond.map(|beyond| body.atlas.region_of(beyond.cell)).filter(|other| *other != own) else {
        return false;
    };
    let reference = solution.mesh().element(face.cell).on_edge(face.edge, 0.5).reference;
    let spot = body.atlas.spot(Site { cell: face.cell, reference });
    let [own, other] = [own, other].map(|region| {
        let part = body.part(region);
        (
            part.filling.law().definition().fingerprint,
            part.is_rigid,
            part.filling.parameters_at(&Spot { region, ..spot.clone() }),
        )
    });
    own != other
}

/// Halves a segment of a cell, and follows the half with more change. What is smooth fades, and a jump does not.
fn jump_between(body: &Body, from: Site, to: Point) -> Option<Point> {
    let part = body.part(body.atlas.region_of(from.cell));
    let spot = |reference: Point| body.atlas.spot(Site { reference, ..from });
    let end = |reference: Point| (reference, part.filling.parameters_at(&spot(reference)));
    let size =
        |k: usize| part.samples.iter().map(|sample| sample.parameters()[k].abs()).fold(f64::MIN_POSITIVE, f64::max);
    let change = |a: &[f64], b: &[f64]| (0..a.len()).map(|k| (a[k] - b[k]).abs() / size(k)).fold(0.0, f64::max);
    let [mut first, mut last] = [from.reference, to].map(end);
    for _ in 0..HALVINGS {
        if change(&first.1, &last.1) < JUMP {
            return None;
        }
        let middle = end(between(first.0, last.0, 0.5));
        if change(&first.1, &middle.1) > change(&middle.1, &last.1) {
            last = middle;
        } else {
            first = middle;
        }
    }
    Some(spot(first.0).at)
}
