//! The glyphs for supports and forces. A direction is a unit vector on the canvas, where y points down.

use std::f64::consts::TAU;

use plotters::style::{BLACK, RGBColor, WHITE};

use super::canvas::{Canvas, Dot};

pub(super) const LONGEST_ARROW: f64 = 72.0;
const SHORTEST_ARROW: f64 = 16.0;
const HEAD: f64 = 17.0;
pub(super) const SUPPORT: f64 = 22.0;
const RIGID_MARKER_SIZE: f64 = 8.0;

pub(super) fn step(from: Dot, direction: Dot, length: f64) -> Dot {
    [0, 1].map(|i| from[i] + length * direction[i])
}

fn triangle(apex: Dot, back: Dot, length: f64, half_width: f64) -> [Dot; 3] {
    let base = step(apex, back, length);
    let across = [-back[1], back[0]];
    [apex, step(base, across, half_width), step(base, across, -half_width)]
}

/// Draws a support as a triangle whose base lies toward `away`. A hollow triangle means that only the displacement
/// along its axis is constrained.
pub(super) fn support(canvas: &Canvas, at: Dot, away: Dot, is_fully_constrained: bool) {
    let [a, b, c] = triangle(at, away, SUPPORT, 0.55 * SUPPORT);
    canvas.polygon([a, b, c], if is_fully_constrained { BLACK } else { WHITE });
    canvas.line([a, b, c, a], BLACK, 3);
}

/// Draws the square that marks a point of a rigid boundary.
pub(super) fn rigid_marker(canvas: &Canvas, at: Dot) {
    canvas.polygon(
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|corner| step(at, corner, RIGID_MARKER_SIZE)),
        BLACK,
    );
}

/// Draws an arrow along z, seen from its end: a dot if it points out of the page, and otherwise a cross. The size of
/// the glyph grows with `length`.
pub(super) fn arrow_along_z(canvas: &Canvas, at: Dot, comes_out: bool, length: f64, colour: RGBColor) {
    const CORNERS: usize = 24;
    let radius = HEAD * (0.5 + 0.5 * length / LONGEST_ARROW);
    let circle = |radius: f64| {
        let corner = move |k: usize| (TAU * k as f64 / CORNERS as f64).sin_cos();
        (0..=CORNERS).map(move |k| step(at, corner(k).into(), radius))
    };
    canvas.polygon(circle(radius), WHITE);
    canvas.line(circle(radius), colour, 3);
    if comes_out {
        return canvas.polygon(circle(0.3 * radius), colour);
    }
    for diagonal in [[0.7, 0.7], [0.7, -0.7]] {
        canvas.line([radius, -radius].map(|offset| step(at, diagonal, offset)), colour, 3);
    }
}

/// The length of the arrow for a value that is the given `fraction` of the largest value.
pub(super) fn arrow_length(fraction: f64) -> f64 {
    (fraction * LONGEST_ARROW).max(SHORTEST_ARROW)
}

pub(super) fn arrow(canvas: &Canvas, tail: Dot, direction: Dot, length: f64, colour: RGBColor) {
    canvas.line([tail, step(tail, direction, (length - HEAD).max(0.0))], colour, 4);
    canvas.polygon(triangle(step(tail, direction, length), direction.map(|d| -d), HEAD, 0.45 * HEAD), colour);
}
