//! How fast the stress and the strain grow toward a tip or a notch: the exponents λ in |T| ∼ r^λ and |ε| ∼ r^λ.
//!
//! They are sampled on the innermost arcs that the mesh resolves, and [`Exponent`] fits them.

use std::array::from_fn;

use rustc_hash::FxHashMap;
use tipfield_algebra::parallel;
use tipfield_fem::{EvaluationPoint, PointLaws};
use tipfield_laws::{Response, Tensor};
use tipfield_mesh::geometry::{Pair, Point, bounds, distance, distance_to_segment, in_plane, xy};
use tipfield_solver::{FittedFunction, Solution};

use super::exponent::Exponent;
use super::outline;
use super::wedge::Wedge;

const ARCS: usize = 16;
/// Rays over a whole turn.
const RAYS: f64 = 24.0;
/// The outermost arc lies within this share of the room.
const REACH: f64 = 0.5;
/// The outermost radius over the innermost: at most, and at least.
const WIDEST_SPAN: f64 = 16.0;
const NARROWEST_SPAN: f64 = 3.0;
/// A cell resolves the field if the spacing of its nodes is below this share of its distance from the point.
const RESOLVED: f64 = 0.5;
/// On a grid that limit is met exactly, and rounding must not decide.
const SLACK: f64 = 1.0 + 1e-6;

/// The fields around one point.
#[derive(Clone, Debug)]
pub struct Singularity {
    pub at: Pair,
    /// The angle that the body fills, in radians.
    pub angle: f64,
    /// The exponents, or why there are none.
    pub fit: Result<Exponents, &'static str>,
}

#[derive(Clone, Debug)]
pub struct Exponents {
    pub radii: Vec<f64>,
    /// Of the rays, anticlockwise from straight ahead, in radians.
    pub angles: Vec<f64>,
    pub stress: Exponent,
    pub strain: Exponent,
}

/// A cell near the point.
struct Near {
    cell: usize,
    nearest: f64,
    furthest: f64,
    is_resolved: bool,
}

/// The components of T and ε in one cell, fitted to its Gauss points. Between those, a law near its limit may not hold.
struct Fields {
    stress: Vec<FittedFunction>,
    strain: Vec<FittedFunction>,
}

/// One for each of the [`tips`](super::tips), and then one for each sharp notch that the mesh resolves.
pub fn singularities(solution: &Solution) -> Vec<Singularity> {
    if solution.mesh().is_solid() {
        return Vec::new();
    }
    let measure =
        |wedge: &Wedge| Singularity { at: wedge.at, angle: wedge.whole_angle, fit: exponents(solution, wedge) };
    let [tips, notches] = Wedge::find(&outline(solution));
    tips.iter().map(measure).chain(notches.iter().map(measure).filter(|notch| notch.fit.is_ok())).collect()
}

fn exponents(solution: &Solution, wedge: &Wedge) -> Result<Exponents, &'static str> {
    let near = cells_near(solution, wedge);
    if near.iter().any(|near| near.nearest == 0.0 && solution.body().is_rigid(near.cell)) {
        return Err("a rigid region meets it");
    }
    let to_rigid = near.iter().filter(|near| solution.body().is_rigid(near.cell)).map(|near| near.nearest);
    let outermost = to_rigid.fold(REACH * wedge.room, f64::min);
    let unresolved = near.iter().filter(|cell| !cell.is_resolved && cell.nearest < outermost / NARROWEST_SPAN);
    let innermost = unresolved.map(|cell| cell.furthest).fold(0.0, f64::max);
    let span = (outermost / innermost).min(WIDEST_SPAN);
    if innermost == 0.0 || span < NARROWEST_SPAN {
        return Err("the cells around it are too coarse");
    }
    let radii: Vec<f64> = (0..ARCS).map(|arc| innermost * span.powf(arc as f64 / (ARCS - 1) as f64)).collect();
    let width = wedge.angles.end - wedge.angles.start;
    let rays = (RAYS * width / std::f64::consts::TAU).round();
    let angles = Vec::from_iter((0..rays as usize).map(|ray| wedge.angles.start + width * (ray as f64 + 0.5) / rays));

    let mut known = FxHashMap::default();
    let mut stresses = Vec::new();
    let mut strains = Vec::new();
    for &radius in &radii {
        let crossed = near.iter().filter(|cell| (cell.nearest..=cell.furthest).contains(&radius));
        let points: Vec<Point> = angles.iter().map(|&angle| in_plane(wedge.point(radius, angle))).collect();
        let cells = solution.mesh().cells_containing(&points, crossed.map(|near| near.cell));
        for (&point, cell) in points.iter().zip(cells.ok_or("the arcs around it leave the body")?) {
            let fields = known.entry(cell).or_insert_with(|| fields_in(solution, cell));
            let Fields { stress, strain } = fields.as_ref().ok_or("the law does not hold around it")?;
            let at_point = |field: &[FittedFunction]| {
                Tensor::from_components(from_fn(|i| field.get(i).map_or(0.0, |fit| fit.at(point))))
            };
            stresses.push(at_point(stress));
            strains.push(at_point(strain));
        }
    }
    let fit = |samples: &[Tensor]| Exponent::fitted(&radii, samples).ok_or("there is no stress around it");
    Ok(Exponents { stress: fit(&stresses)?, strain: fit(&strains)?, radii, angles })
}

fn cells_near(solution: &Solution, wedge: &Wedge) -> Vec<Near> {
    let mesh = solution.mesh();
    let reach = REACH * wedge.room;
    let may_reach = |cell: usize| {
        let [low, high] = bounds(mesh.element(cell).corners().map(xy));
        (0..2).all(|i| low[i] - wedge.at[i] <= reach && wedge.at[i] - high[i] <= reach)
    };
    let cells = mesh.cells_where(may_reach);
    let mut near = parallel::tabulate(cells.len(), &|place| {
        let index = cells[place];
        let cell = &mesh.cells()[index];
        let mut found = Near { cell: index, nearest: f64::INFINITY, furthest: 0.0, is_resolved: false };
        let mut longest_edge: f64 = 0.0;
        for edge in 0..cell.shape.corners() {
            let [a, b] = cell.ends(edge).map(|node| mesh.xy(node as usize));
            found.nearest = found.nearest.min(distance_to_segment(wedge.at, a, b));
            found.furthest = found.furthest.max(distance(wedge.at, a));
            longest_edge = longest_edge.max(distance(a, b));
        }
        found.is_resolved = longest_edge / cell.shape.order() as f64 <= RESOLVED * found.nearest * SLACK;
        found
    });
    near.retain(|cell| cell.nearest <= reach);
    near
}

fn fields_in(solution: &Solution, cell: usize) -> Option<Fields> {
    let in_cell = solution.in_cell(cell);
    let spots: Vec<EvaluationPoint> = in_cell.bases().iter().map(|basis| in_cell.evaluation_point(basis)).collect();
    let strains: Vec<Tensor> = in_cell.bases().iter().map(|basis| in_cell.at(basis).strain()).collect();
    let states: Vec<_> = PointLaws::new(solution.body(), &spots).states(&strains).into_iter().collect::<Option<_>>()?;
    // Within a linear cell, the slope of the strain is no better than none.
    let axes = if in_cell.element.shape.order() == 2 && states.len() > 1 { 2 } else { 0 };
    let fitted = |tensor: fn(&Response) -> Tensor| {
        let component = |i: usize| in_cell.fitted(axes, |q| tensor(&states[q]).components()[i]);
        (0..solution.hypothesis().components()).map(component).collect()
    };
    Some(Fields { stress: fitted(|state| state.stress), strain: fitted(|state| state.strain) })
}
