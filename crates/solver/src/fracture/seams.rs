//! Where the material changes abruptly: between regions, and where a parameter's formula jumps.

use rayon::prelude::*;

use crate::body::{Body, Spot};
use crate::geometry::between;
use crate::mesh::{Face, Site};
use crate::{Point, Solution};

/// A parameter jumps if it changes by this share of its largest size within no distance.
const JUMP: f64 = 1e-3;
const HALVINGS: usize = 40;
/// A search ends this share of the way beyond a cell's edge, so that it finds a jump along that edge.
const BEYOND: f64 = 1.0 + 1e-7;

/// Points of the seams in the cells that have a corner which `is_near`.
pub(super) fn points_near(solution: &Solution, is_near: impl Fn(usize) -> bool + Sync) -> Vec<Point> {
    let cells = if solution.body().is_uniform() { &[] } else { solution.mesh().cells() };
    let near = (0..cells.len())
        .into_par_iter()
        .filter(|&cell| cells[cell].corners().iter().any(|&node| is_near(node as usize)));
    near.flat_map_iter(|cell| points_in(solution, cell)).collect()
}

/// Points of the seams in a cell and on its faces.
fn points_in(solution: &Solution, cell: usize) -> Vec<Point> {
    let mesh = solution.mesh();
    let body = solution.body();
    let mut points = Vec::new();
    for face in mesh.faces_of(cell).filter(|face| is_interface(solution, *face)) {
        points.extend(mesh.face_corners(face).map(|node| mesh.nodes()[node]).chain([mesh.middle(face)]));
    }
    if body.part(body.atlas.region_of(cell)).varies() {
        let centre = mesh.centre(cell);
        let shape = mesh.cells()[cell].shape;
        for &outer in &shape.quadratic().reference_nodes()[..shape.corners() + shape.edges()] {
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
    let shape = solution.mesh().cells()[face.cell].shape;
    let reference = shape.face_point(face.local, shape.face_middle());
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
