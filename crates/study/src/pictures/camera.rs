//! A perspective camera, and a depth buffer (z-buffer) that renders the faces of a mesh to pixels.

use tipfield_mesh::geometry::{
    AXES, Pair, Point, Vector, bounds, cross, cross_z, distance, dot, interpolate_linearly, minus, plus_scaled, unit,
};
use tipfield_results::{CompressedBytes, Scene, Window};

use super::pixels;

/// The direction from the body to the eye. The eye sees the right, top and front sides.
const TOWARD_EYE: Vector = [0.52, 0.42, 0.75];
/// The distance of the eye, divided by the diagonal of the bounding box that it looks at.
const EYE_DISTANCE: f64 = 3.0;
const TOWARD_LIGHT: Vector = [0.2, 0.75, 0.63];
/// Neighbouring faces meet at a feature edge if the cosine of the angle between their normals is below this value.
const FEATURE_EDGE_COSINE: f64 = 0.8;
/// A line stays visible if it is behind a face by less than this fraction of its depth.
const LINE_DEPTH_BIAS: f64 = 1e-3;
/// If the depths of two facets differ by less than this fraction, as for the two faces of a crack, the first facet is
/// drawn.
const DEPTH_TOLERANCE: f64 = 1e-9;
const WHITE: u8 = Scene::LINE * Scene::SHADES + Scene::SHADES - 1;
const BLACK: u8 = Scene::LINE * Scene::SHADES;
const GREY: u8 = Scene::LINE * Scene::SHADES + Scene::SHADES / 2;

pub(super) struct Camera {
    eye: Point,
    /// The camera's unit vectors: to the right, upward, and toward the eye.
    axes: [Vector; 3],
}

impl Camera {
    pub fn facing([low, high]: [Point; 2]) -> Self {
        let back = unit(TOWARD_EYE);
        let right = unit(cross(AXES[1], back));
        Self {
            eye: plus_scaled(interpolate_linearly(low, high, 0.5), EYE_DISTANCE * distance(low, high), back),
            axes: [right, cross(back, right), back],
        }
    }

    fn depth(&self, point: Point) -> f64 {
        dot(minus(self.eye, point), self.axes[2])
    }

    pub fn project(&self, point: Point) -> Pair {
        self.to_image_plane(minus(point, self.eye)).map(|offset| offset / self.depth(point))
    }

    pub fn to_image_plane(&self, direction: Vector) -> Pair {
        [0, 1].map(|axis| dot(direction, self.axes[axis]))
    }

    pub fn is_front_facing(&self, at: Point, normal: Vector) -> bool {
        dot(minus(self.eye, at), normal) > 0.0
    }

    /// The window around the projections of `points`. `margin` is the space on each side, as a fraction of their
    /// extent.
    pub fn window(&self, points: impl Iterator<Item = Point>, margin: f64, pixels: usize) -> Window {
        let [low, high] = bounds(points.map(|point| self.project(point)));
        let padding = margin * (high[0] - low[0]).max(high[1] - low[1]);
        Window::new([low.map(|x| x - padding), high.map(|x| x + padding)], pixels)
    }
}

/// A flat polygon to render.
pub(super) struct Facet {
    pub corners: Vec<Point>,
    pub normal: Vector,
    pub colour: u8,
    /// Whether the facet's edges are drawn.
    pub shows_edges: bool,
}

/// A depth buffer: the nearest facet at each pixel.
pub(super) struct DepthBuffer<'a> {
    camera: &'a Camera,
    window: Window,
    facets: Vec<Facet>,
    /// For each pixel, the index of the nearest facet and the reciprocal of its depth, which is linear in the image
    /// plane.
    nearest: Vec<Option<(usize, f64)>>,
}

impl<'a> DepthBuffer<'a> {
    pub fn rasterise(camera: &'a Camera, window: Window, facets: Vec<Facet>) -> Self {
        let mut nearest = vec![None; window.count()];
        for (index, facet) in
            facets.iter().enumerate().filter(|(_, facet)| facet.corners.iter().all(|at| camera.depth(*at) > 0.0))
        {
            for last in 2..facet.corners.len() {
                let corners = [0, last - 1, last].map(|k| facet.corners[k]);
                let [a, b, c] = corners.map(|corner| window.to_pixel_coordinates(camera.project(corner)));
                let inverse_depths = corners.map(|corner| 1.0 / camera.depth(corner));
                pixels::fill([[a, b], [b, c], [c, a]].iter(), &window, |pixel| {
                    let at = [pixel % window.pixels[0], pixel / window.pixels[0]].map(|k| k as f64);
                    let weights = [[b, c], [c, a], [a, b]].map(|[from, to]| cross_z(minus(from, at), minus(to, at)));
                    let inverse_depth = dot(weights, inverse_depths) / weights.iter().sum::<f64>();
                    if nearest[pixel].is_none_or(|(_, other)| inverse_depth > (1.0 + DEPTH_TOLERANCE) * other) {
                        nearest[pixel] = Some((index, inverse_depth));
                    }
                });
            }
        }
        Self { camera, window, facets, nearest }
    }

    fn facet(&self, pixel: usize) -> Option<usize> {
        self.nearest[pixel].map(|(facet, _)| facet)
    }

    /// The facets at the `radius` pixels to the right of a pixel, and at the `radius` pixels above it.
    fn neighbours(&self, pixel: usize, radius: usize) -> impl Iterator<Item = Option<usize>> {
        let columns = self.window.pixels[0];
        let right = (1..=radius).filter(move |step| pixel % columns + step < columns).map(move |step| pixel + step);
        let above = (1..=radius).map(move |step| pixel + step * columns).filter(|&other| other < self.nearest.len());
        right.chain(above).map(|other| self.facet(other))
    }

    pub fn is_on_feature_edge(&self, pixel: usize) -> bool {
        let normal = |facet: Option<usize>| facet.map(|facet| self.facets[facet].normal);
        self.neighbours(pixel, 2).any(|other| match (normal(self.facet(pixel)), normal(other)) {
            (Some(own), Some(other)) => dot(own, other).abs() < FEATURE_EDGE_COSINE,
            (own, other) => own.is_some() != other.is_some(),
        })
    }

    pub fn hides(&self, point: Point) -> bool {
        let pixel = self.pixel_at(point);
        pixel
            .and_then(|pixel| self.nearest[pixel])
            .is_some_and(|(_, inverse_depth)| inverse_depth * self.camera.depth(point) > 1.0 + LINE_DEPTH_BIAS)
    }

    fn pixel_at(&self, point: Point) -> Option<usize> {
        let [column, row] = self.window.to_pixel_coordinates(self.camera.project(point)).map(f64::round);
        let [columns, rows] = self.window.pixels;
        ((0.0..columns as f64).contains(&column) && (0.0..rows as f64).contains(&row))
            .then(|| row as usize * columns + column as usize)
    }

    /// Renders the image. `lines` are drawn in the colour of cracks where no facet hides them. The feature edges of
    /// `overlay` are drawn in grey.
    pub fn render(&self, lines: &[[Point; 2]], overlay: Option<&Self>) -> CompressedBytes {
        let shade = |pixel: usize| match self.facet(pixel) {
            _ if self.is_on_feature_edge(pixel) => BLACK,
            _ if overlay.is_some_and(|buffer| buffer.is_on_feature_edge(pixel)) => GREY,
            None => WHITE,
            Some(index) => {
                let facet = &self.facets[index];
                let is_edge = facet.shows_edges && self.neighbours(pixel, 1).any(|other| other != Some(index));
                let light = dot(facet.normal, unit(TOWARD_LIGHT)).abs() * f64::from(Scene::SHADES - 3);
                facet.colour * Scene::SHADES + if is_edge { 1 } else { 2 + light.round() as u8 }
            }
        };
        let mut shades: Vec<u8> = (0..self.window.count()).map(shade).collect();
        let columns = self.window.pixels[0];
        for &[from, to] in lines {
            let [a, b] = [from, to].map(|end| self.window.to_pixel_coordinates(self.camera.project(end)));
            let steps = (distance(a, b).ceil() as usize).clamp(1, 2 * columns);
            let points = (0..=steps).map(|step| interpolate_linearly(from, to, step as f64 / steps as f64));
            for pixel in points.filter(|point| !self.hides(*point)).filter_map(|point| self.pixel_at(point)) {
                for near in [pixel, pixel + 1, pixel + columns, pixel.saturating_sub(columns)] {
                    shades[near.min(self.nearest.len() - 1)] = Scene::CRACK * Scene::SHADES;
                }
            }
        }
        CompressedBytes::new(&shades)
    }
}
