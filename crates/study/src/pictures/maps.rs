//! Rasterises the fields of a solution, both as cell averages and as recovered nodal fields.

use indexmap::IndexMap;
use tipfield_algebra::parallel;
use tipfield_case::Case;
use tipfield_fracture::{Front, Tip};
use tipfield_mesh::geometry::{Pair, bounds, in_plane, xy};
use tipfield_mesh::{Cell, Mesh, Point};
use tipfield_results::{Adaptation, GrowthResults, Maps, Raster, Run, SmoothRaster, View, Window};
use tipfield_solver::{DAMAGE, RecoveredFields, Solution};

use super::boundary::{BoundaryLoops, longer_side};
use super::cross_section::{self, CrossSection};
use super::pixels;
use crate::polar::PolarFrame;

/// The half-width of a close-up view, as a fraction of the length of its crack.
const CLOSE_UP_HALF_WIDTH: f64 = 0.125;
/// The smallest error that its map distinguishes, as a fraction of the largest.
const ERROR_MAP_RANGE: f64 = 1e-4;
/// The number of pixels along the longer side of the window of a frame. The damage is sampled on half as many.
const FRAME_PIXELS: usize = 320;

/// The plane of a two-dimensional body, or a cross-section of a solid.
#[derive(Clone, Copy)]
struct Plane<'a> {
    mesh: &'a Mesh,
    section: Option<&'a CrossSection<'a>>,
}

/// A solution on a plane.
struct PlaneSolution<'a> {
    case: &'a Case,
    run: usize,
    solution: &'a Solution,
    errors: Option<&'a [f64]>,
    recovered: &'a RecoveredFields,
    plane: Plane<'a>,
}

/// What the maps of a run show.
pub(crate) struct MapSubject<'a> {
    pub case: &'a Case,
    pub solution: &'a Solution,
    pub tips: &'a [Tip],
    pub fronts: &'a [Front],
    /// On an adapted mesh, each cell's part of the estimated relative error.
    pub errors: Option<&'a [f64]>,
}

impl MapSubject<'_> {
    pub fn add_to(&self, run: &mut Run) {
        if self.case.plan.is_solid() {
            run.cuts = cuts(self, run.index)
        } else {
            run.maps = Some(maps(self, run.index))
        }
    }
}

/// The maps of a plane body: an overview, and a close-up of the first crack tip.
fn maps(&MapSubject { case, solution, tips, errors, .. }: &MapSubject, run: usize) -> Maps {
    let mesh = solution.mesh();
    let body_bounds = mesh.bounds().map(xy);
    let boundary = BoundaryLoops::new(mesh, tips);
    // A growing crack may go anywhere.
    let around_features = || boundary.feature_bounds(mesh).filter(|_| solution.damage.is_none());
    let mut boxes = vec![case.plan.presentation.window.or_else(around_features).unwrap_or(body_bounds)];
    boxes.extend(tips.first().and_then(|tip| close_up(tip.at, tip.opening.last()?.distance, body_bounds)));
    let plane = PlaneSolution {
        case,
        run,
        solution,
        errors,
        recovered: &solution.recovered_fields(),
        plane: Plane { mesh, section: None },
    };
    Maps {
        views: boxes.into_iter().map(|bounds| plane.view(bounds)).collect(),
        outline: boundary.polylines(|node| mesh.xy(node)),
        cracks: boundary.cracks,
        cut: None,
    }
}

/// The maps of a solid, on each plane that its case chooses.
fn cuts(&MapSubject { case, solution, fronts, errors, .. }: &MapSubject, run: usize) -> Vec<Maps> {
    let mut cuts = case.plan.presentation.cuts.clone();
    if cuts.is_empty() {
        cuts.push(cross_section::default_cut(solution.mesh(), fronts));
    }
    let recovered = solution.recovered_fields();
    let on_cut = |cut| {
        let section = CrossSection::new(solution.mesh(), cut);
        let cracks = section.cracks(fronts);
        let length = longer_side(bounds(cracks.concat()));
        let close_up = section.tip(fronts).and_then(|tip| close_up(tip, 2.0 * length, section.bounds()));
        let plane = Plane { mesh: solution.mesh(), section: Some(&section) };
        let plane = PlaneSolution { case, run, solution, errors, recovered: &recovered, plane };
        let views = [section.bounds()].into_iter().chain(close_up).map(|bounds| plane.view(bounds)).collect();
        Maps { views, outline: section.outline(), cracks, cut: Some(cut) }
    };
    cuts.into_iter().map(on_cut).collect()
}

/// A small map of the damage. For a solid it shows the first cutting plane.
pub(crate) fn map_of_damage(case: &Case, solution: &Solution) -> Maps {
    let (mesh, presentation) = (solution.mesh(), &case.plan.presentation);
    let cut =
        mesh.is_solid().then(|| presentation.cuts.first().copied().unwrap_or(cross_section::default_cut(mesh, &[])));
    let section = cut.map(|cut| CrossSection::new(mesh, cut));
    let (bounds, outline, cracks) = match &section {
        Some(section) => (section.bounds(), section.outline(), section.cracks(&[])),
        None => {
            let boundary = BoundaryLoops::new(mesh, &[]);
            let bounds = presentation.window.unwrap_or(mesh.bounds().map(xy));
            (bounds, boundary.polylines(|node| mesh.xy(node)), boundary.cracks)
        }
    };
    let window = Window::new(bounds, FRAME_PIXELS);
    let plane = Plane { mesh, section: section.as_ref() };
    // With a history field the damage may exceed 1 slightly, which would stretch the colour scale.
    let nodal = Vec::from_iter(solution.equations().problem().fields[DAMAGE].iter().map(|damage| damage.min(1.0)));
    let damage = plane.interpolator(&window.halved(), mesh.cells())(&nodal);
    let smooth = IndexMap::from([(GrowthResults::DAMAGE.to_owned(), SmoothRaster::new(&window.halved(), &damage))]);
    Maps { views: vec![View { window, fields: IndexMap::new(), smooth }], outline, cracks, cut }
}

/// The bounds of a close-up view around the tip of a crack of the given length, clipped to the body.
fn close_up(tip: Pair, length: f64, [low, high]: [Pair; 2]) -> Option<[Pair; 2]> {
    let half_width = CLOSE_UP_HALF_WIDTH * length;
    (half_width > 0.0).then(|| {
        [[0, 1].map(|i| (tip[i] - half_width).max(low[i])), [0, 1].map(|i| (tip[i] + half_width).min(high[i]))]
    })
}

impl Plane<'_> {
    fn cells(self, window: &Window) -> Vec<Option<usize>> {
        self.section.map_or_else(|| pixels::cells(self.mesh, window), |section| section.cells(window))
    }

    fn point(self, window: &Window, pixel: usize) -> Point {
        self.section.map_or(in_plane(window.centre(pixel)), |section| section.to_3d(window.centre(pixel)))
    }

    /// A function that samples a nodal field on the pixels. `cells` give the numbers of its nodes in each cell of the mesh.
    fn interpolator<'c>(self, window: &Window, cells: &'c [Cell]) -> impl Fn(&[f64]) -> Vec<f64> + use<'c> {
        let cells_of_pixels = self.cells(window);
        let interpolants = parallel::tabulate(cells_of_pixels.len(), &|pixel| {
            let cell = cells_of_pixels[pixel]?;
            let element = self.mesh.element(cell);
            let reference = element.inverse_map(self.point(window, pixel)).unwrap_or(element.shape.centre());
            Some((cells[cell].nodes(), element.shape.basis(reference).values))
        });
        move |nodal| {
            let mut values = vec![f64::NAN; interpolants.len()];
            for (value, interpolant) in values.iter_mut().zip(&interpolants) {
                if let Some((nodes, weights)) = interpolant {
                    *value = nodes.iter().zip(weights).map(|(&node, weight)| weight * nodal[node as usize]).sum();
                }
            }
            values
        }
    }
}

impl PlaneSolution<'_> {
    fn view(&self, bounds: [Pair; 2]) -> View {
        let window = Window::new(bounds, View::PIXELS);
        View { window, fields: self.cell_averages(&window), smooth: self.smooth(&window.halved()) }
    }

    fn cell_averages(&self, window: &Window) -> IndexMap<String, Raster> {
        let cells = self.plane.cells(window);
        let averages = self.solution.cell_averages();
        let rasterise = |key: &str| {
            let field = averages.field_index(key)?;
            Some(cells.iter().map(|cell| cell.map_or(f64::NAN, |cell| averages.mean(field, cell))).collect())
        };
        let centre = |pixel: usize| cells[pixel].map_or([0.0; 3], |cell| self.solution.mesh().element(cell).centre());
        let mut fields = mapped_fields(self, rasterise, centre);
        if let Some(errors) = self.errors {
            let logarithms = |value: &dyn Fn(usize) -> f64| {
                cells.iter().map(|cell| cell.map_or(f64::NAN, |cell| value(cell).log10())).collect()
            };
            let size = |cell| self.solution.mesh().cell_diameter(cell);
            let smallest_error = ERROR_MAP_RANGE * errors.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            fields.insert(Adaptation::CELL_SIZE_MAP.to_owned(), logarithms(&size));
            fields.insert(Adaptation::ERROR_MAP.to_owned(), logarithms(&|cell| errors[cell].max(smallest_error)));
        }
        fields.into_iter().map(|(key, values)| (key, Raster::new(&values))).collect()
    }

    fn smooth(&self, window: &Window) -> IndexMap<String, SmoothRaster> {
        let interpolate = self.plane.interpolator(window, &self.recovered.cells);
        let interpolated = |key: &str| Some(interpolate(&self.recovered.field(key)?));
        let rasters = mapped_fields(self, interpolated, |pixel| self.plane.point(window, pixel)).into_iter();
        rasters.map(|(key, values)| (key, SmoothRaster::new(window, &values))).collect()
    }
}

/// The pixel values of the fields that the case maps. `on_pixels` rasterises one field of the solution. `position`
/// gives the point at which the value of a pixel is transformed into polar components.
fn mapped_fields(
    &PlaneSolution { case, run, .. }: &PlaneSolution,
    on_pixels: impl Fn(&str) -> Option<Vec<f64>>,
    position: impl Fn(usize) -> Point,
) -> IndexMap<String, Vec<f64>> {
    let polar = |key: &str| {
        let component = PolarFrame::component(key)?;
        let [xx, yy, xy] = component.cartesian.map(|quantity| on_pixels(quantity.key));
        let (xx, yy, xy, centre) = (xx?, yy?, xy?, case.sampling(run).polar?);
        let at = |pixel| PolarFrame::new(centre, position(pixel)).tensor([xx[pixel], yy[pixel], xy[pixel]]);
        Some((0..xx.len()).map(|pixel| at(pixel)[component.index]).collect())
    };
    let mut fields = IndexMap::new();
    for key in &case.plan.presentation.maps {
        fields.extend(on_pixels(key).or_else(|| polar(key)).map(|values| (key.clone(), values)));
    }
    fields
}
