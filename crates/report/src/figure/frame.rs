//! A viewport: a rectangle of the body's plane, mapped to a rectangle of the canvas.

use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, RGBColor};
use tipfield_results::{Point, Quantity};

use super::canvas::{Canvas, Dot, EM};
use super::scale::{Scale, Tick};
use crate::notation::{Units, label};

/// The maximum number of intervals between the ticks of an axis.
const MAX_INTERVALS: usize = 5;

#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// The lower left and upper right corners, in the coordinates of the body.
    pub bounds: [Point; 2],
    /// The upper left and lower right corners on the canvas.
    pub area: [Dot; 2],
}

impl Frame {
    pub fn place(&self, point: Point) -> Dot {
        let [[left, top], [right, bottom]] = self.area;
        let [u, v] = [0, 1].map(|i| (point[i] - self.bounds[0][i]) / (self.bounds[1][i] - self.bounds[0][i]));
        [left + u * (right - left), bottom - v * (bottom - top)]
    }

    /// Clips closed loops to the frame (Sutherland and Hodgman, 1974), and maps them to the canvas.
    pub fn loops(&self, loops: &[Vec<Point>]) -> Vec<Vec<Dot>> {
        let mut placed = Vec::new();
        for points in loops {
            let mut points = points.clone();
            for i in 0..2 {
                points = clip_polygon(&points, |point| point[i] - self.bounds[0][i]);
                points = clip_polygon(&points, |point| self.bounds[1][i] - point[i]);
            }
            placed.push(points.into_iter().map(|point| self.place(point)).collect());
        }
        placed
    }

    /// Clips polylines to the frame, and maps them to the canvas.
    pub fn polylines(&self, lines: &[Vec<Point>]) -> Vec<Vec<Dot>> {
        let mut polylines: Vec<Vec<Dot>> = Vec::new();
        for &[from, to] in lines.iter().flat_map(|line| line.array_windows()) {
            let Some([from, to]) = clip_segment(from, to, self.bounds).map(|ends| ends.map(|end| self.place(end)))
            else {
                continue;
            };
            let follows = |last: &Dot| (last[0] - from[0]).hypot(last[1] - from[1]) < 0.5;
            match polylines.last_mut() {
                Some(polyline) if polyline.last().is_some_and(follows) => polyline.push(to),
                _ => polylines.push(vec![from, to]),
            }
        }
        polylines
    }

    pub fn draw_lines(&self, canvas: &Canvas, lines: &[Vec<Point>], colour: RGBColor, width: u32) {
        for polyline in self.polylines(lines) {
            canvas.line(polyline, colour, width);
        }
    }

    pub fn draw_axes(&self, canvas: &Canvas, units: &Units, with_y: bool) {
        self.draw_named_axes(canvas, [0, 1], units, with_y);
    }

    /// Draws the axes with their labels. `axes` are the coordinate axes of the body that point to the right and upward.
    pub fn draw_named_axes(&self, canvas: &Canvas, axes: [usize; 2], units: &Units, with_y: bool) {
        let [across, up] = axes.map(|axis| label(Quantity::POSITION[axis].key, units));
        let [[left, top], [right, bottom]] = self.area;
        let lengths = [(right - left) / (4.2 * EM), (bottom - top) / (3.0 * EM)];
        let [x, y] = [0, 1].map(|i| {
            let with_steps =
                |max_intervals: usize| Scale::linear([self.bounds[0][i], self.bounds[1][i]], max_intervals);
            let scale = with_steps((lengths[i] as usize).clamp(1, MAX_INTERVALS));
            // A single tick does not show the scale, so two ticks are drawn wherever they fit.
            if scale.ticks.len() < 2 && lengths[i] >= 1.0 { with_steps(2) } else { scale }
        });
        for Tick { at: value, label: text } in &x.ticks {
            let at = self.place([*value; 2])[0];
            canvas.line([[at, bottom], [at, bottom + 10.0]], BLACK, 3);
            canvas.text(text, [at, bottom + EM], HPos::Center);
        }
        let x_label = format!("{across} {}", x.factor);
        canvas.text(&x_label, [(left + right) / 2.0, bottom + 2.3 * EM], HPos::Center);
        // A slender body has space for only one label.
        let max_labels = if bottom - top < 1.2 * EM { 1 } else { usize::MAX };
        for Tick { at: value, label: text } in y.ticks.iter().take(max_labels) {
            let at = self.place([*value; 2])[1];
            canvas.line([[left - 10.0, at], [left, at]], BLACK, 3);
            canvas.text(if with_y { text } else { "" }, [left - 0.5 * EM, at], HPos::Right);
        }
        if with_y {
            let beside_labels = (left - 1.3 * EM - y.label_width()).max(0.7 * EM);
            canvas.vertical_text(&format!("{up} {}", y.factor), [beside_labels, (top + bottom) / 2.0]);
        }
    }
}

/// The width that the ticks and the label of a vertical axis need, for a view with these `bounds`.
pub(super) fn axis_width([low, high]: [Point; 2]) -> f64 {
    Scale::linear([low[1], high[1]], MAX_INTERVALS).label_width() + 2.1 * EM
}

fn between(a: Point, b: Point, t: f64) -> Point {
    [0, 1].map(|i| a[i] + t * (b[i] - a[i]))
}

/// The part of a polygon where the linear function `inside` is not negative.
fn clip_polygon(polygon: &[Point], inside: impl Fn(Point) -> f64) -> Vec<Point> {
    let mut kept = Vec::new();
    for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        if inside(a) >= 0.0 {
            kept.push(a);
        }
        if inside(a) * inside(b) < 0.0 {
            kept.push(between(a, b, inside(a) / (inside(a) - inside(b))));
        }
    }
    kept
}

/// The part of a segment inside a box (Liang and Barsky, 1984).
fn clip_segment(a: Point, b: Point, [low, high]: [Point; 2]) -> Option<[Point; 2]> {
    let mut enter = 0.0f64;
    let mut leave = 1.0f64;
    for i in 0..2 {
        let tolerance = 1e-9 * (high[i] - low[i]);
        let [near, far] = [low[i] - tolerance, high[i] + tolerance].map(|wall| (wall - a[i]) / (b[i] - a[i]));
        enter = enter.max(near.min(far));
        leave = leave.min(near.max(far));
    }
    (enter < leave).then(|| [enter, leave].map(|t| between(a, b, t)))
}
