//! Fields on pixels: as cell means, and as recovered at the nodes.

use indexmap::IndexMap;
use tipfield_results::{Maps, Raster, SmoothRaster, View, Window};
use tipfield_solver::{Point, Recovered, Solution, Tip};

use super::outline::Outline;
use super::pixels;
use crate::case::Case;
use crate::study::polar::Frame;

/// The half-width of a close-up, as a share of the length of its crack.
const CLOSE_UP: f64 = 0.125;

pub(in crate::study) fn maps(case: &Case, solution: &Solution, tips: &[Tip]) -> Maps {
    let mesh = solution.mesh();
    let outline = Outline::new(mesh, tips);
    let mut boxes = vec![case.plan.presentation.window.or_else(|| outline.features(mesh)).unwrap_or(mesh.bounds())];
    boxes.extend(tips.first().and_then(|tip| close_up(tip, mesh.bounds())));
    let recovered = solution.recovered();
    let view = |bounds| {
        let window = Window::new(bounds, View::PIXELS);
        View {
            window,
            fields: cell_means(case, solution, &window),
            smooth: smooth(case, solution, &recovered, &window.halved()),
        }
    };
    Maps {
        views: boxes.into_iter().map(view).collect(),
        outline: outline.drawn(|node| mesh.nodes()[node]),
        cracks: outline.cracks,
    }
}

fn close_up(tip: &Tip, [low, high]: [Point; 2]) -> Option<[Point; 2]> {
    let reach = CLOSE_UP * tip.opening.last().filter(|end| end.distance > 0.0)?.distance;
    Some([[0, 1].map(|i| (tip.at[i] - reach).max(low[i])), [0, 1].map(|i| (tip.at[i] + reach).min(high[i]))])
}

fn cell_means(case: &Case, solution: &Solution, window: &Window) -> IndexMap<String, Raster> {
    let cells = pixels::cells(solution.mesh(), window);
    let survey = solution.survey();
    let means = |key: &str| {
        let field = survey.position(key)?;
        Some(cells.iter().map(|cell| cell.map_or(f64::NAN, |cell| survey.mean(field, cell))).collect())
    };
    let centre = |pixel: usize| {
        let element = cells[pixel].map(|cell| solution.mesh().element(cell));
        element.map_or([0.0; 2], |element| element.position(element.shape.centre()))
    };
    mapped(case, means, centre).into_iter().map(|(key, values)| (key, Raster::new(&values))).collect()
}

fn smooth(case: &Case, solution: &Solution, recovered: &Recovered, window: &Window) -> IndexMap<String, SmoothRaster> {
    let mesh = solution.mesh();
    let mut sites = Vec::new();
    for (pixel, cell) in pixels::cells(mesh, window).into_iter().enumerate() {
        sites.push(cell.map(|cell| {
            let element = mesh.element(cell);
            let reference = element.invert(window.centre(pixel)).unwrap_or(element.shape.centre());
            (recovered.cells[cell].nodes(), element.shape.basis(reference).values)
        }));
    }
    let interpolated = |key: &str| {
        let nodal = recovered.field(key)?;
        let mut values = vec![f64::NAN; sites.len()];
        for (value, site) in values.iter_mut().zip(&sites) {
            if let Some((nodes, weights)) = site {
                *value = nodes.iter().zip(weights).map(|(&node, weight)| weight * nodal[node as usize]).sum();
            }
        }
        Some(values)
    };
    let rasters = mapped(case, interpolated, |pixel| window.centre(pixel)).into_iter();
    rasters.map(|(key, values)| (key, SmoothRaster::new(window, &values))).collect()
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
