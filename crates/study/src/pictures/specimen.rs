//! The sketch of a plane specimen: its mesh, supports and loads, and its deformed shape.

use tipfield_fem::{EvaluationPoint, RegionMap};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Pair, in_plane, length, minus, xy};
use tipfield_mesh::{CellPoint, Mesh};
use tipfield_results::{BoundaryGlyph, CompressedBytes, Deformed, Sketch, Specimen, Window};
use tipfield_solver::Solution;

use super::boundary::{BoundaryLoops, interfaces, longer_side};
use super::glyphs::{body_forces, boundary_glyphs};
use super::pixels;
use crate::Setup;

/// The number of pixels along the longer side of a sketch.
const PIXELS: usize = 640;
/// The approximate number of boundary glyphs along the longer side of a sketch.
const GLYPHS_PER_SIDE: f64 = 8.0;
const BODY_FORCES_PER_SIDE: usize = 5;
/// The largest displacement is drawn with a length of at most this fraction of the sketch.
const DEFORMATION_FRACTION: f64 = 0.12;

/// Builds the sketches of a plane body. `coarsest` is the mesh to draw. A run with no solution still shows its set-up,
/// provided that its scalar fields can be solved.
pub fn specimen(setup: &Setup, coarsest: &Mesh, solution: Option<&Solution>) -> Option<Specimen> {
    let problem = match solution {
        Some(solution) => solution.equations().problem().clone(),
        None => setup.problem.clone().with_solved_fields(&setup.settings).ok()?,
    };
    let region_map = problem.region_map().ok()?;
    let mesh = problem.mesh();
    let is_anti_plane = problem.hypothesis() == Hypothesis::AntiPlane;
    let boundary = BoundaryLoops::new(mesh, &solution.map(tipfield_fracture::tips).unwrap_or_default());
    let mut sketches = Vec::new();
    for bounds in [mesh.bounds().map(xy)].into_iter().chain(boundary.feature_bounds(mesh)) {
        let window = Window::new(bounds, PIXELS);
        let marks = boundary_glyphs(&problem, &region_map, &window, longer_side(bounds) / GLYPHS_PER_SIDE);
        // A close-up follows the body, except in the directions in which a visible support holds it.
        let follows = [0, 1].map(|axis| !sketches.is_empty() && !marks.iter().any(|mark| constrains(mark, axis)));
        sketches.push(Sketch {
            window,
            edges: CompressedBytes::new(&pixels::edges(coarsest, &window)),
            marks,
            body_forces: body_forces(&problem, &grid_points(mesh, &region_map, bounds)),
            deformed: solution
                .filter(|_| !is_anti_plane)
                .and_then(|solution| deformed(solution, &boundary, &window, follows)),
        });
    }
    Some(Specimen {
        outline: boundary.polylines(|node| mesh.xy(node)),
        cracks: boundary.cracks,
        interfaces: interfaces(mesh, &region_map),
        is_anti_plane,
        is_revolved: problem.hypothesis() == Hypothesis::Axisymmetric,
        cells: coarsest.cells().len(),
        sketches,
    })
}

/// Evaluation points on a regular grid inside `bounds`, without the points outside the body.
fn grid_points(mesh: &Mesh, region_map: &RegionMap, bounds: [Pair; 2]) -> Vec<EvaluationPoint> {
    let window = Window::new(bounds, BODY_FORCES_PER_SIDE);
    let point = |(pixel, cell): (usize, Option<usize>)| {
        let reference = mesh.element(cell?).inverse_map(in_plane(window.centre(pixel)))?;
        Some(EvaluationPoint {
            at: in_plane(window.centre(pixel)),
            ..region_map.point(CellPoint { cell: cell?, reference })
        })
    };
    pixels::cells(mesh, &window).into_iter().enumerate().filter_map(point).collect()
}

fn constrains(mark: &BoundaryGlyph, axis: usize) -> bool {
    /// Rollers do not act along an axis if their normal has a smaller component along it.
    const NEGLIGIBLE: f64 = 1e-6;
    mark.displacement[axis].is_some() || mark.on_rollers.is_some() && mark.normal[axis].abs() > NEGLIGIBLE
}

/// The magnified deformed shape. Along each axis that the view `follows`, the mean displacement in its window is
/// subtracted.
fn deformed(solution: &Solution, boundary: &BoundaryLoops, window: &Window, follows: [bool; 2]) -> Option<Deformed> {
    let nodes = solution.mesh().nodes();
    let u = solution.displacements();
    let visible: Vec<Pair> =
        (0..nodes.len()).filter(|&node| window.contains(xy(nodes[node]))).map(|node| xy(u[node])).collect();
    let mean = [0, 1].map(|i| visible.iter().map(|u| u[i]).sum::<f64>() / visible.len() as f64);
    let translation = [0, 1].map(|i| if follows[i] { mean[i] } else { 0.0 });
    let largest = visible.iter().map(|u| length(minus(*u, translation))).fold(0.0, f64::max);
    let scale = round_below(DEFORMATION_FRACTION * longer_side(window.bounds) / largest)?;
    let position = |node: usize| [0, 1].map(|i| nodes[node][i] + scale * (u[node][i] - translation[i]));
    Some(Deformed { scale, outline: boundary.polylines(position) })
}

/// The largest of 1, 2 or 5 times a power of ten that is not above `value`.
pub(super) fn round_below(value: f64) -> Option<f64> {
    let decade = 10f64.powf(value.log10().floor());
    [5.0, 2.0, 1.0].into_iter().map(|digit| digit * decade).find(|round| round.is_normal() && *round <= value)
}
