//! Material interfaces: the boundaries between regions, and the places where the formula of a parameter jumps.

use tipfield_algebra::parallel;
use tipfield_fem::{Body, EvaluationPoint};
use tipfield_mesh::geometry::interpolate_linearly;
use tipfield_mesh::{CellPoint, Face, Point};
use tipfield_solver::{Solution, find_discontinuity};

/// A search for a jump is lengthened by this factor beyond a cell's edge, so that it finds a jump along that edge.
const OVERSHOOT: f64 = 1.0 + 1e-7;

/// Points on the material interfaces in those cells that have a corner for which `is_near` is true. Only the
/// bounding boxes that pass `may_be_near` are searched.
pub(super) fn interface_points_near(
    solution: &Solution,
    may_be_near: &dyn Fn([Point; 2]) -> bool,
    is_near: impl Fn(usize) -> bool + Sync,
) -> Vec<Point> {
    if solution.body().is_uniform() {
        return Vec::new();
    }
    let mesh = solution.mesh();
    let near =
        mesh.search_cells(may_be_near, |cell| mesh.cells()[cell].corners().iter().any(|&node| is_near(node as usize)));
    parallel::map(near, |cell| interface_points_in(solution, cell)).concat()
}

/// Points on the material interfaces in a cell and on its faces.
fn interface_points_in(solution: &Solution, cell: usize) -> Vec<Point> {
    let mesh = solution.mesh();
    let body = solution.body();
    let mut points = Vec::new();
    for face in mesh.faces_of(cell).filter(|face| is_interface(solution, *face)) {
        points.extend(mesh.face_corners(face).map(|node| mesh.nodes()[node]).chain([mesh.face_centre(face)]));
    }
    if body.region_material(body.region_map.region_of(cell)).varies() {
        let centre = mesh.centre(cell);
        let shape = mesh.cells()[cell].shape;
        for &outer in &shape.quadratic().reference_nodes()[..shape.corners() + shape.edges()] {
            points.extend(jump_of_parameter(body, centre, interpolate_linearly(centre.reference, outer, OVERSHOOT)));
        }
    }
    points
}

/// Whether a face separates mechanically different materials. Two regions may be equal, or differ only in conductivity.
fn is_interface(solution: &Solution, face: Face) -> bool {
    let body = solution.body();
    let own = body.region_map.region_of(face.cell);
    let neighbour = body.region_map.has_regions().then(|| solution.mesh().opposite(face)).flatten();
    let Some(other) =
        neighbour.map(|neighbour| body.region_map.region_of(neighbour.cell)).filter(|other| *other != own)
    else {
        return false;
    };
    let shape = solution.mesh().cells()[face.cell].shape;
    let reference = shape.face_point(face.local, shape.face_centre_coordinates());
    let evaluation_point = body.region_map.point(CellPoint { cell: face.cell, reference });
    let [own, other] = [own, other].map(|region| {
        let material = body.region_material(region);
        (
            material.assignment.law().definition().fingerprint,
            material.is_rigid,
            material.assignment.parameters_at(&EvaluationPoint { region, ..evaluation_point.clone() }),
        )
    });
    own != other
}

/// A point at which some parameter jumps, on a segment of a cell.
fn jump_of_parameter(body: &Body, from: CellPoint, to: Point) -> Option<Point> {
    let material = body.region_material(body.region_map.region_of(from.cell));
    let evaluation_point = |reference: Point| body.region_map.point(CellPoint { reference, ..from });
    let parameters = |reference: Point| material.assignment.parameters_at(&evaluation_point(reference));
    let scale =
        |k: usize| material.samples.iter().map(|sample| sample.parameters()[k].abs()).fold(f64::MIN_POSITIVE, f64::max);
    let change = |a: &Vec<f64>, b: &Vec<f64>| (0..a.len()).map(|k| (a[k] - b[k]).abs() / scale(k)).fold(0.0, f64::max);
    find_discontinuity([from.reference, to], parameters, change).map(|reference| evaluation_point(reference).at)
}
