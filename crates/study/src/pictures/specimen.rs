//! The mesh, supports and loads of a run, and its deformed shape.

use tipfield_fem::{Atlas, Spot};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Pair, in_plane, length, minus, xy};
use tipfield_mesh::{Mesh, Site};
use tipfield_results::{Bytes, Deformed, Sketch, Specimen, Window};
use tipfield_solver::Solution;

use super::boundary::{Outline, interfaces, longer_side};
use super::glyphs::{body_forces, marks};
use super::pixels;
use crate::Setup;

/// Along the longer side of a sketch.
const PIXELS: usize = 640;
const MARKS: f64 = 8.0;
const BODY_FORCES: usize = 5;
/// The largest displacement is drawn at up to this share of a sketch.
const DEFORMATION: f64 = 0.12;

/// `coarsest` is the mesh to draw. A run with no solution still shows how it was stated, if its fields
/// have one.
pub fn specimen(setup: &Setup, coarsest: &Mesh, solution: Option<&Solution>) -> Option<Specimen> {
    let problem = match solution {
        Some(solution) => solution.equations().problem().clone(),
        None => setup.problem.clone().with_solved_fields(&setup.settings).ok()?,
    };
    let atlas = problem.atlas().ok()?;
    let mesh = problem.mesh();
    let is_anti_plane = problem.hypothesis() == Hypothesis::AntiPlane;
    let outline = Outline::new(mesh, &solution.map(tipfield_fracture::tips).unwrap_or_default());
    let mut sketches = Vec::new();
    for bounds in [mesh.bounds().map(xy)].into_iter().chain(outline.features(mesh)) {
        let window = Window::new(bounds, PIXELS);
        let is_close_up = !sketches.is_empty();
        sketches.push(Sketch {
            window,
            edges: Bytes::new(&pixels::edges(coarsest, &window)),
            marks: marks(&problem, &atlas, &window, longer_side(bounds) / MARKS),
            body_forces: body_forces(&problem, &spread_within(mesh, &atlas, bounds)),
            deformed: solution
                .filter(|_| !is_anti_plane)
                .and_then(|solution| deformed(solution, &outline, &window, is_close_up)),
        });
    }
    Some(Specimen {
        outline: outline.drawn(|node| mesh.xy(node)),
        cracks: outline.cracks,
        interfaces: interfaces(mesh, &atlas),
        is_anti_plane,
        is_revolved: problem.hypothesis() == Hypothesis::Axisymmetric,
        cells: coarsest.cells().len(),
        sketches,
    })
}

fn spread_within(mesh: &Mesh, atlas: &Atlas, bounds: [Pair; 2]) -> Vec<Spot> {
    let window = Window::new(bounds, BODY_FORCES);
    let spot = |(pixel, cell): (usize, Option<usize>)| {
        let reference = mesh.element(cell?).invert(in_plane(window.centre(pixel)))?;
        Some(Spot { at: in_plane(window.centre(pixel)), ..atlas.spot(Site { cell: cell?, reference }) })
    };
    pixels::cells(mesh, &window).into_iter().enumerate().filter_map(spot).collect()
}

/// A close-up moves along with the body.
fn deformed(solution: &Solution, outline: &Outline, window: &Window, is_close_up: bool) -> Option<Deformed> {
    let nodes = solution.mesh().nodes();
    let u = solution.displacements();
    let in_sight: Vec<Pair> =
        (0..nodes.len()).filter(|&node| window.holds(xy(nodes[node]))).map(|node| xy(u[node])).collect();
    let mean = [0, 1].map(|i| in_sight.iter().map(|u| u[i]).sum::<f64>() / in_sight.len() as f64);
    let drift = if is_close_up { mean } else { [0.0; 2] };
    let largest = in_sight.iter().map(|u| length(minus(*u, drift))).fold(0.0, f64::max);
    let scale = round_below(DEFORMATION * longer_side(window.bounds) / largest)?;
    let place = |node: usize| [0, 1].map(|i| nodes[node][i] + scale * (u[node][i] - drift[i]));
    Some(Deformed { scale, outline: outline.drawn(place) })
}

/// The largest of 1, 2 or 5 times a power of ten that is not above `value`.
pub(super) fn round_below(value: f64) -> Option<f64> {
    let decade = 10f64.powf(value.log10().floor());
    [5.0, 2.0, 1.0].into_iter().map(|digit| digit * decade).find(|round| round.is_normal() && *round <= value)
}
