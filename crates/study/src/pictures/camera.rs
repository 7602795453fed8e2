//! Faces of a mesh as an eye sees them, on pixels.

use tipfield_mesh::geometry::{
    AXES, Pair, Point, Vector, between, bounds, cross, cross_z, distance, dot, minus, moved, unit,
};
use tipfield_results::{Bytes, Scene, Window};

use super::pixels;

/// From the body toward the eye, which sees the right, the top and the front.
const TOWARD_EYE: Vector = [0.52, 0.42, 0.75];
/// The eye's distance, in sizes of what it looks at.
const DISTANCE: f64 = 3.0;
const TOWARD_LIGHT: Vector = [0.2, 0.75, 0.63];
/// Neighbouring faces meet at a ridge if the cosine between their normals is below this.
const RIDGE: f64 = 0.8;
/// A line shows through a face that hides it by less than this share of the eye's distance.
const SHOWS_THROUGH: f64 = 1e-3;
/// Of two tiles whose depths differ by less than this share, such as a crack's two faces, the first shows.
const SAME_DEPTH: f64 = 1e-9;
const WHITE: u8 = Scene::INK * Scene::SHADES + Scene::SHADES - 1;
const BLACK: u8 = Scene::INK * Scene::SHADES;
const GREY: u8 = Scene::INK * Scene::SHADES + Scene::SHADES / 2;

pub(super) struct Camera {
    eye: Point,
    /// To the right, upward, and toward the eye.
    axes: [Vector; 3],
}

impl Camera {
    pub fn facing([low, high]: [Point; 2]) -> Self {
        let back = unit(TOWARD_EYE);
        let right = unit(cross(AXES[1], back));
        Self {
            eye: moved(between(low, high, 0.5), DISTANCE * distance(low, high), back),
            axes: [right, cross(back, right), back],
        }
    }

    fn depth(&self, point: Point) -> f64 {
        dot(minus(self.eye, point), self.axes[2])
    }

    pub fn project(&self, point: Point) -> Pair {
        self.on_page(minus(point, self.eye)).map(|offset| offset / self.depth(point))
    }

    pub fn on_page(&self, direction: Vector) -> Pair {
        [0, 1].map(|axis| dot(direction, self.axes[axis]))
    }

    pub fn sees_outside(&self, at: Point, normal: Vector) -> bool {
        dot(minus(self.eye, at), normal) > 0.0
    }

    /// The window round some points, with a share of its size to spare on each side.
    pub fn window(&self, points: impl Iterator<Item = Point>, margin: f64, pixels: usize) -> Window {
        let [low, high] = bounds(points.map(|point| self.project(point)));
        let spare = margin * (high[0] - low[0]).max(high[1] - low[1]);
        Window::new([low.map(|x| x - spare), high.map(|x| x + spare)], pixels)
    }
}

/// A flat face, as it is to be painted.
pub(super) struct Tile {
    pub corners: Vec<Point>,
    pub normal: Vector,
    pub paint: u8,
    /// Whether its edges are drawn.
    pub is_meshed: bool,
}

/// The nearest tile at each pixel.
pub(super) struct Film<'a> {
    camera: &'a Camera,
    window: Window,
    tiles: Vec<Tile>,
    /// Its place among them, and the reciprocal of its depth, which is linear on the page.
    nearest: Vec<Option<(usize, f64)>>,
}

impl<'a> Film<'a> {
    pub fn expose(camera: &'a Camera, window: Window, tiles: Vec<Tile>) -> Self {
        let mut nearest = vec![None; window.count()];
        for (index, tile) in
            tiles.iter().enumerate().filter(|(_, tile)| tile.corners.iter().all(|at| camera.depth(*at) > 0.0))
        {
            for last in 2..tile.corners.len() {
                let corners = [0, last - 1, last].map(|k| tile.corners[k]);
                let [a, b, c] = corners.map(|corner| window.place(camera.project(corner)));
                let nearness = corners.map(|corner| 1.0 / camera.depth(corner));
                pixels::fill([[a, b], [b, c], [c, a]].iter(), &window, |pixel| {
                    let at = [pixel % window.pixels[0], pixel / window.pixels[0]].map(|k| k as f64);
                    let weights = [[b, c], [c, a], [a, b]].map(|[from, to]| cross_z(minus(from, at), minus(to, at)));
                    let own = dot(weights, nearness) / weights.iter().sum::<f64>();
                    if nearest[pixel].is_none_or(|(_, other)| own > (1.0 + SAME_DEPTH) * other) {
                        nearest[pixel] = Some((index, own));
                    }
                });
            }
        }
        Self { camera, window, tiles, nearest }
    }

    fn tile(&self, pixel: usize) -> Option<usize> {
        self.nearest[pixel].map(|(tile, _)| tile)
    }

    /// The tiles to the right of a pixel and above it, and as far again if `reach` is 2.
    fn beside(&self, pixel: usize, reach: usize) -> impl Iterator<Item = Option<usize>> {
        let columns = self.window.pixels[0];
        let right = (1..=reach).filter(move |step| pixel % columns + step < columns).map(move |step| pixel + step);
        let above = (1..=reach).map(move |step| pixel + step * columns).filter(|&other| other < self.nearest.len());
        right.chain(above).map(|other| self.tile(other))
    }

    pub fn is_on_ridge(&self, pixel: usize) -> bool {
        let normal = |tile: Option<usize>| tile.map(|tile| self.tiles[tile].normal);
        self.beside(pixel, 2).any(|other| match (normal(self.tile(pixel)), normal(other)) {
            (Some(own), Some(other)) => dot(own, other).abs() < RIDGE,
            (own, other) => own.is_some() != other.is_some(),
        })
    }

    pub fn hides(&self, point: Point) -> bool {
        let pixel = self.pixel_at(point);
        pixel
            .and_then(|pixel| self.nearest[pixel])
            .is_some_and(|(_, nearness)| nearness * self.camera.depth(point) > 1.0 + SHOWS_THROUGH)
    }

    fn pixel_at(&self, point: Point) -> Option<usize> {
        let [column, row] = self.window.place(self.camera.project(point)).map(f64::round);
        let [columns, rows] = self.window.pixels;
        ((0.0..columns as f64).contains(&column) && (0.0..rows as f64).contains(&row))
            .then(|| row as usize * columns + column as usize)
    }

    /// `lines` are drawn in the paint of cracks where nothing hides them. The ridges of `before` show in grey.
    pub fn develop(&self, lines: &[[Point; 2]], before: Option<&Self>) -> Bytes {
        let shade = |pixel: usize| match self.tile(pixel) {
            _ if self.is_on_ridge(pixel) => BLACK,
            _ if before.is_some_and(|film| film.is_on_ridge(pixel)) => GREY,
            None => WHITE,
            Some(index) => {
                let tile = &self.tiles[index];
                let is_edge = tile.is_meshed && self.beside(pixel, 1).any(|other| other != Some(index));
                let light = dot(tile.normal, unit(TOWARD_LIGHT)).abs() * f64::from(Scene::SHADES - 3);
                tile.paint * Scene::SHADES + if is_edge { 1 } else { 2 + light.round() as u8 }
            }
        };
        let mut shades: Vec<u8> = (0..self.window.count()).map(shade).collect();
        let columns = self.window.pixels[0];
        for &[from, to] in lines {
            let [a, b] = [from, to].map(|end| self.window.place(self.camera.project(end)));
            let steps = (distance(a, b).ceil() as usize).clamp(1, 2 * columns);
            let points = (0..=steps).map(|step| between(from, to, step as f64 / steps as f64));
            for pixel in points.filter(|point| !self.hides(*point)).filter_map(|point| self.pixel_at(point)) {
                for near in [pixel, pixel + 1, pixel + columns, pixel.saturating_sub(columns)] {
                    shades[near.min(self.nearest.len() - 1)] = Scene::CRACK * Scene::SHADES;
                }
            }
        }
        Bytes::new(&shades)
    }
}
