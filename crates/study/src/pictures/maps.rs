//! Fields on pixels: as cell means, and as recovered at the nodes.

use indexmap::IndexMap;
use tipfield_case::Case;
use tipfield_fracture::{Front, Tip};
use tipfield_mesh::Point;
use tipfield_mesh::geometry::{Pair, bounds, in_plane, xy};
use tipfield_results::{Maps, Raster, SmoothRaster, View, Window};
use tipfield_solver::{Recovered, Solution};

use super::boundary::{Outline, longer_side};
use super::cross_section::{self, Section};
use super::pixels;
use crate::polar::Frame;

/// The half-width of a close-up, as a share of the length of its crack.
const CLOSE_UP: f64 = 0.125;

/// A solution on a plane: the body's own, or one that cuts a solid.
struct Sheet<'a> {
    case: &'a Case,
    solution: &'a Solution,
    recovered: &'a Recovered,
    section: Option<&'a Section<'a>>,
}

pub(crate) fn maps(case: &Case, solution: &Solution, tips: &[Tip]) -> Maps {
    let mesh = solution.mesh();
    let whole = mesh.bounds().map(xy);
    let outline = Outline::new(mesh, tips);
    let mut boxes = vec![case.plan.presentation.window.or_else(|| outline.features(mesh)).unwrap_or(whole)];
    boxes.extend(tips.first().and_then(|tip| close_up(tip.at, tip.opening.last()?.distance, whole)));
    let sheet = Sheet { case, solution, recovered: &solution.recovered(), section: None };
    Maps {
        views: boxes.into_iter().map(|bounds| sheet.view(bounds)).collect(),
        outline: outline.drawn(|node| mesh.xy(node)),
        cracks: outline.cracks,
        cut: None,
    }
}

/// The maps of a solid, on each plane that its case chooses.
pub(crate) fn cuts(case: &Case, solution: &Solution, fronts: &[Front]) -> Vec<Maps> {
    let mut cuts = case.plan.presentation.cuts.clone();
    if cuts.is_empty() {
        cuts.push(cross_section::usual(solution.mesh(), fronts));
    }
    let recovered = solution.recovered();
    let on_cut = |cut| {
        let section = Section::new(solution.mesh(), cut);
        let cracks = section.cracks(fronts);
        let length = longer_side(bounds(cracks.concat()));
        let close_up = section.tip(fronts).and_then(|tip| close_up(tip, 2.0 * length, section.bounds()));
        let sheet = Sheet { case, solution, recovered: &recovered, section: Some(&section) };
        let views = [section.bounds()].into_iter().chain(close_up).map(|bounds| sheet.view(bounds)).collect();
        Maps { views, outline: section.outline(), cracks, cut: Some(cut) }
    };
    cuts.into_iter().map(on_cut).collect()
}

/// Round the tip of a crack of this length.
fn close_up(tip: Pair, length: f64, [low, high]: [Pair; 2]) -> Option<[Pair; 2]> {
    let reach = CLOSE_UP * length;
    (reach > 0.0).then(|| [[0, 1].map(|i| (tip[i] - reach).max(low[i])), [0, 1].map(|i| (tip[i] + reach).min(high[i]))])
}

impl Sheet<'_> {
    fn view(&self, bounds: [Pair; 2]) -> View {
        let window = Window::new(bounds, View::PIXELS);
        View { window, fields: self.cell_means(&window), smooth: self.smooth(&window.halved()) }
    }

    fn cells(&self, window: &Window) -> Vec<Option<usize>> {
        self.section.map_or_else(|| pixels::cells(self.solution.mesh(), window), |section| section.cells(window))
    }

    fn point(&self, window: &Window, pixel: usize) -> Point {
        self.section.map_or(in_plane(window.centre(pixel)), |section| section.in_space(window.centre(pixel)))
    }

    fn cell_means(&self, window: &Window) -> IndexMap<String, Raster> {
        let cells = self.cells(window);
        let survey = self.solution.survey();
        let means = |key: &str| {
            let field = survey.position(key)?;
            Some(cells.iter().map(|cell| cell.map_or(f64::NAN, |cell| survey.mean(field, cell))).collect())
        };
        let centre = |pixel: usize| cells[pixel].map_or([0.0; 3], |cell| self.solution.mesh().element(cell).centre());
        mapped(self.case, means, centre).into_iter().map(|(key, values)| (key, Raster::new(&values))).collect()
    }

    fn smooth(&self, window: &Window) -> IndexMap<String, SmoothRaster> {
        let mut sites = Vec::new();
        for (pixel, cell) in self.cells(window).into_iter().enumerate() {
            sites.push(cell.map(|cell| {
                let element = self.solution.mesh().element(cell);
                let reference = element.invert(self.point(window, pixel)).unwrap_or(element.shape.centre());
                (self.recovered.cells[cell].nodes(), element.shape.basis(reference).values)
            }));
        }
        let interpolated = |key: &str| {
            let nodal = self.recovered.field(key)?;
            let mut values = vec![f64::NAN; sites.len()];
            for (value, site) in values.iter_mut().zip(&sites) {
                if let Some((nodes, weights)) = site {
                    *value = nodes.iter().zip(weights).map(|(&node, weight)| weight * nodal[node as usize]).sum();
                }
            }
            Some(values)
        };
        let rasters = mapped(self.case, interpolated, |pixel| self.point(window, pixel)).into_iter();
        rasters.map(|(key, values)| (key, SmoothRaster::new(window, &values))).collect()
    }
}

/// The fields that the case maps, given a way to put any of the solution's own on the pixels. `position` is
/// where a pixel's value is turned into polar components.
fn mapped(
    case: &Case,
    on_pixels: impl Fn(&str) -> Option<Vec<f64>>,
    position: impl Fn(usize) -> Point,
) -> IndexMap<String, Vec<f64>> {
    let polar = |key: &str| {
        let component = Frame::component(key)?;
        let [xx, yy, xy] = component.cartesian.map(|quantity| on_pixels(quantity.key));
        let (xx, yy, xy, about) = (xx?, yy?, xy?, case.sampling.polar?);
        let at = |pixel| Frame::new(about, position(pixel)).tensor([xx[pixel], yy[pixel], xy[pixel]]);
        Some((0..xx.len()).map(|pixel| at(pixel)[component.place]).collect())
    };
    let mut fields = IndexMap::new();
    for key in &case.plan.presentation.maps {
        fields.extend(on_pixels(key).or_else(|| polar(key)).map(|values| (key.clone(), values)));
    }
    fields
}
