//! Pixel data, stored row by row from the bottom, compressed with deflate and encoded in Base64. NaN marks a pixel
//! outside the body.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::Point;

/// The maximum number of pixels. A stored file that states more is damaged.
const MAX_PIXELS: usize = 1 << 20;
/// The default compression level of zlib. A faster level does not detect that a row repeats the previous row.
const COMPRESSION: u8 = 6;

/// A rectangle that is divided into pixels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Window {
    /// The lower left and upper right corners.
    pub bounds: [Point; 2],
    /// The number of pixels along x and along y.
    pub pixels: [usize; 2],
}

impl Window {
    /// Creates a window with square pixels, and with `longer` pixels along its longer side.
    pub fn new(bounds: [Point; 2], longer: usize) -> Self {
        let size = [0, 1].map(|i| bounds[1][i] - bounds[0][i]);
        let pixels = size.map(|side| ((longer as f64 * side / size[0].max(size[1])).round() as usize).max(1));
        Self { bounds, pixels }
    }

    pub fn halved(self) -> Self {
        Self { pixels: self.pixels.map(|pixels| pixels.div_ceil(2)), ..self }
    }

    pub fn count(&self) -> usize {
        self.pixels[0].saturating_mul(self.pixels[1])
    }

    /// The centre of the pixel at `index`.
    pub fn centre(&self, index: usize) -> Point {
        let [low, high] = self.bounds;
        let pixel = [index % self.pixels[0], index / self.pixels[0]];
        [0, 1].map(|i| low[i] + (high[i] - low[i]) * (pixel[i] as f64 + 0.5) / self.pixels[i] as f64)
    }

    /// Converts a point to pixel coordinates, in which the pixel centres are integers.
    pub fn to_pixel_coordinates(&self, point: Point) -> Point {
        let [low, high] = self.bounds;
        [0, 1].map(|i| (point[i] - low[i]) / (high[i] - low[i]) * self.pixels[i] as f64 - 0.5)
    }

    /// Whether a point lies inside the window, or within half a pixel of it.
    pub fn contains(&self, point: Point) -> bool {
        let pixel = self.to_pixel_coordinates(point);
        (0..2).all(|i| (-1.0..=self.pixels[i] as f64).contains(&pixel[i]))
    }
}

/// Bytes that are compressed with deflate and encoded in Base64.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CompressedBytes(String);

impl CompressedBytes {
    pub fn new(bytes: &[u8]) -> Self {
        Self(BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec(bytes, COMPRESSION)))
    }

    /// The decompressed bytes, or `None` unless there are exactly `per_pixel` bytes for each pixel of the window.
    pub fn decompressed(&self, window: &Window, per_pixel: usize) -> Option<Vec<u8>> {
        let length = Some(window.count()).filter(|count| (1..=MAX_PIXELS).contains(count))? * per_pixel;
        let compressed = BASE64_STANDARD.decode(&self.0).ok()?;
        miniz_oxide::inflate::decompress_to_vec_with_limit(&compressed, length)
            .ok()
            .filter(|bytes| bytes.len() == length)
    }
}

/// Pixel values, stored as little-endian single-precision numbers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Raster(CompressedBytes);

impl Raster {
    pub fn new(values: &[f64]) -> Self {
        let mut bytes = Vec::with_capacity(4 * values.len());
        for value in values {
            bytes.extend((*value as f32).to_le_bytes());
        }
        Self(CompressedBytes::new(&bytes))
    }

    pub fn values(&self, window: &Window) -> Option<Vec<f64>> {
        let bytes = self.0.decompressed(window, 4)?;
        Some(bytes.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes).into()).collect())
    }
}

/// A smooth field, quantised to 16 bits. Each pixel stores the difference between its level and a prediction from three
/// neighbours, which compresses well.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SmoothRaster {
    /// The minimum of the field, which is the value of level zero.
    least: f64,
    step: f64,
    /// The prediction error of each pixel.
    misses: CompressedBytes,
}

impl SmoothRaster {
    const OUTSIDE: u16 = u16::MAX;
    /// The offset that keeps the high byte of a small prediction error at zero. All low bytes are stored first, and
    /// then all high bytes.
    const OFFSET: u16 = 128;

    pub fn new(window: &Window, values: &[f64]) -> Self {
        let finite = || values.iter().copied().filter(|value| value.is_finite());
        let minimum = finite().reduce(f64::min).unwrap_or_default();
        let step = (finite().fold(minimum, f64::max) - minimum) / f64::from(Self::OUTSIDE - 1);
        let level =
            |value: &f64| if value.is_finite() { ((value - minimum) / step).round() as u16 } else { Self::OUTSIDE };
        let levels: Vec<u16> = values.iter().map(level).collect();
        let mut bytes = vec![0; 2 * levels.len()];
        for (index, level) in levels.iter().enumerate() {
            let prediction_error =
                level.wrapping_sub(predicted(&levels, index, window.pixels[0])).wrapping_add(Self::OFFSET);
            [bytes[index], bytes[levels.len() + index]] = prediction_error.to_le_bytes();
        }
        Self { least: minimum, step, misses: CompressedBytes::new(&bytes) }
    }

    pub fn values(&self, window: &Window) -> Option<Vec<f64>> {
        let mut levels = Vec::new();
        let bytes = self.misses.decompressed(window, 2)?;
        let (low, high) = bytes.split_at(window.count());
        for (&low, &high) in low.iter().zip(high) {
            let prediction_error = u16::from_le_bytes([low, high]).wrapping_sub(Self::OFFSET);
            levels.push(prediction_error.wrapping_add(predicted(&levels, levels.len(), window.pixels[0])));
        }
        let value = |level| if level == Self::OUTSIDE { f64::NAN } else { self.least + self.step * f64::from(level) };
        Some(levels.into_iter().map(value).collect())
    }
}

/// Predicts the level of a pixel from the plane through its left, lower and lower left neighbours.
fn predicted(levels: &[u16], index: usize, width: usize) -> u16 {
    let back = |steps: usize| index.checked_sub(steps).map_or(0, |earlier| levels[earlier]);
    back(1).wrapping_add(back(width)).wrapping_sub(back(width + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smooth_field_is_restored_to_sixteen_bits_of_its_range() {
        let window = Window::new([[0.0; 2], [2.0, 1.0]], 40);
        let field = |[x, y]: Point| if x < y { f64::NAN } else { 1e3 + 1e-3 * (3.0 * x * y).sin() };
        let values: Vec<f64> = (0..window.count()).map(|index| field(window.centre(index))).collect();
        let raster = SmoothRaster::new(&window, &values);
        for (found, expected) in raster.values(&window).unwrap().into_iter().zip(values) {
            assert!((found - expected).abs() < 2e-8 || (found.is_nan() && expected.is_nan()));
        }
        assert!(raster.values(&window.halved()).is_none());
    }

    #[test]
    fn a_uniform_field_is_restored_exactly() {
        let window = Window::new([[0.0; 2], [1.0; 2]], 2);
        assert_eq!(SmoothRaster::new(&window, &[7.0; 4]).values(&window).unwrap(), [7.0; 4]);
    }
}
