//! Filled contours: a smooth field in bands of colour, with a contour line between neighbouring bands.

use tipfield_results::Window;

use super::colours::ColourScale;

/// The palette index of each dot of a panel, from the top row down.
pub(super) fn shades(values: &[f64], window: &Window, [width, height]: [usize; 2], colours: &ColourScale) -> Vec<u8> {
    let mut bands = Vec::with_capacity(width * height);
    for row in (0..height).rev() {
        let y = (row as f64 + 0.5) / height as f64 * window.pixels[1] as f64 - 0.5;
        for column in 0..width {
            let x = (column as f64 + 0.5) / width as f64 * window.pixels[0] as f64 - 0.5;
            bands.push(colours.index(interpolated(values, window.pixels, [x, y])));
        }
    }
    let mut shades = bands.clone();
    for dot in 0..bands.len() {
        let right = (dot % width + 1 < width).then_some(dot + 1);
        let below = (dot + width < bands.len()).then_some(dot + width);
        for other in [right, below].into_iter().flatten() {
            if bands[dot] != bands[other] && bands[dot].max(bands[other]) < colours.background() {
                shades[dot] = colours.line(bands[dot]);
                shades[other] = colours.line(bands[other]);
            }
        }
    }
    shades
}

/// Interpolates bilinearly between the four nearest pixels, ignoring any outside the body. Values are blended across a
/// crack, but the line of the crack covers them.
fn interpolated(values: &[f64], [columns, rows]: [usize; 2], [x, y]: [f64; 2]) -> f64 {
    let neighbours = |at: f64, count: usize| {
        let first = at as usize;
        let fraction = (at - first as f64).clamp(1e-6, 1.0 - 1e-6);
        [(first.min(count - 1), 1.0 - fraction), ((first + 1).min(count - 1), fraction)]
    };
    let mut sum = 0.0;
    let mut total_weight = 0.0;
    for (row, row_weight) in neighbours(y, rows) {
        for (column, column_weight) in neighbours(x, columns) {
            let value = values[row * columns + column];
            if !value.is_nan() {
                sum += row_weight * column_weight * value;
                total_weight += row_weight * column_weight;
            }
        }
    }
    sum / total_weight
}
