//! The colour scale of a field map, and its colour bar.

use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, RGBColor, WHITE};

use super::canvas::{Canvas, Dot, EM, truncated};
use super::export::indexed_png;
use super::scale::{Scale, extent};

/// The number of shades, which is enough to look like a continuous scale.
const SHADES: usize = 128;
/// A field that varies by less than this fraction of its magnitude is drawn as uniform.
const UNIFORM: f64 = 1e-5;
/// The scale of a uniform field extends by this fraction of its magnitude in each direction.
const AROUND_UNIFORM: f64 = 0.05;
/// A field gets a diverging colour map if it reaches this fraction of its magnitude with both signs.
const BOTH_SIGNS: f64 = 0.3;
/// The margin of a scale beyond the central range of the values, as a fraction of that range.
const RANGE_MARGIN: f64 = 0.15;
/// The brightness of a contour line, relative to its band.
const LINE_BRIGHTNESS: f64 = 0.55;

pub(super) struct ColourScale {
    scale: Scale,
    /// The colour of each shade, then the background, then the colour of each shade's contour line.
    pub palette: Vec<RGBColor>,
    shades: usize,
    has_values_below: bool,
    has_values_above: bool,
    is_signed: bool,
}

impl ColourScale {
    /// Creates a scale that covers `values`, except for the fraction `clipped` at each end. `full` is the range of the
    /// whole field. The colour map is the same as in the row `above`, if there is one.
    pub fn new(values: &[Vec<f64>], clipped: f64, full: [f64; 2], is_banded: bool, above: Option<&Self>) -> Self {
        let [low, high] = central_range(values, clipped).unwrap_or(full);
        let magnitude = low.abs().max(high.abs()).max(1e-30);
        let is_uniform = high - low <= UNIFORM * magnitude;
        let is_signed = above.map_or((-low).min(high) > BOTH_SIGNS * magnitude, |above| above.is_signed);
        let mut scale = if is_uniform {
            Scale::linear([low - AROUND_UNIFORM * magnitude, high + AROUND_UNIFORM * magnitude], 6)
        } else if is_signed {
            Scale::linear([-magnitude, magnitude], 8)
        } else {
            Scale::linear([low, high], 7)
        };
        let mut shades = SHADES;
        if is_uniform {
            // With two shades, round-off error would appear as a pattern.
            shades = 1;
        } else if is_banded {
            let band = band_width(&scale);
            let range = [(scale.range[0] / band).floor() * band, (scale.range[1] / band).ceil() * band];
            scale = Scale::linear(range, ((range[1] - range[0]) / scale.step).ceil() as usize);
            shades = (((scale.range[1] - scale.range[0]) / band).round() as usize).clamp(1, SHADES / 2);
        }

        let gradient = |t| {
            if is_signed { colorous::RED_BLUE.eval_continuous(1.0 - t) } else { colorous::VIRIDIS.eval_continuous(t) }
        };
        let colours: Vec<_> = (0..shades).map(|shade| gradient((shade as f64 + 0.5) / shades as f64)).collect();
        let mut palette: Vec<RGBColor> = colours.iter().map(|c| RGBColor(c.r, c.g, c.b)).collect();
        palette.push(WHITE);
        if is_banded {
            let darker = |channel: u8| (LINE_BRIGHTNESS * f64::from(channel)) as u8;
            palette.extend(colours.iter().map(|c| RGBColor(darker(c.r), darker(c.g), darker(c.b))));
        }
        Self {
            has_values_below: full[0] < scale.range[0] - UNIFORM * magnitude,
            has_values_above: full[1] > scale.range[1] + UNIFORM * magnitude,
            scale,
            palette,
            shades,
            is_signed,
        }
    }

    /// The palette index of a value. NaN lies outside the body, and gets the background.
    pub fn index(&self, value: f64) -> u8 {
        if value.is_nan() {
            return self.background();
        }
        ((self.scale.fraction(value) * self.shades as f64) as usize).min(self.shades - 1) as u8
    }

    /// A line colour that contrasts with the colour of small values.
    pub fn line_colour(&self) -> RGBColor {
        if self.is_signed { BLACK } else { WHITE }
    }

    pub fn background(&self) -> u8 {
        self.shades as u8
    }

    /// The palette index of the contour line of a band.
    pub fn line(&self, band: u8) -> u8 {
        self.background() + 1 + band
    }

    pub fn draw_bar(&self, canvas: &mut Canvas, [left, top]: Dot, height: f64, name: &str) {
        let right = left + EM;
        let bottom = top + height;
        let shades: Vec<u8> = (0..self.background()).rev().collect();
        canvas.image(&indexed_png(&shades, 1, &self.palette), [[left, top], [right, bottom]], false);
        canvas.frame([[left, top], [right, bottom]]);
        let arrow = |edge: f64, apex: f64| [[left, edge], [right, edge], [(left + right) / 2.0, apex]];
        if self.has_values_below {
            canvas.polygon(arrow(bottom, bottom + 0.8 * EM), self.palette[0]);
        }
        if self.has_values_above {
            canvas.polygon(arrow(top, top - 0.8 * EM), self.palette[self.shades - 1]);
        }
        for tick in &self.scale.ticks {
            let y = bottom - self.scale.fraction(tick.at) * height;
            canvas.line([[right, y], [right + 10.0, y]], BLACK, 3);
            canvas.text(&tick.label, [right + 0.45 * EM, y], HPos::Left);
        }
        canvas.text(&self.scale.factor, [right + 0.2 * EM, top - 1.1 * EM], HPos::Left);
        let beside_labels = right + 1.2 * EM + self.scale.label_width();
        canvas.vertical_text(&truncated(name, height + 2.0 * EM), [beside_labels, top + height / 2.0]);
    }
}

/// The contour interval. It gives about twelve bands, and each tick lies on the border between two bands.
fn band_width(scale: &Scale) -> f64 {
    let ticks = (scale.range[1] - scale.range[0]) / scale.step;
    scale.step / if ticks < 4.0 { 4.0 } else { 2.0 }
}

/// The range that contains all values except the most extreme ones, with a margin.
fn central_range(rasters: &[Vec<f64>], clipped: f64) -> Option<[f64; 2]> {
    let finite = || rasters.iter().flatten().copied().filter(|value| value.is_finite());
    let [minimum, maximum] = extent(finite());
    let mut values: Vec<f64> = finite().step_by(7).collect();
    let last = values.len().checked_sub(1)?;
    let skipped = (clipped * values.len() as f64) as usize;
    let [low, high] = [skipped, last - skipped].map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1);
    let margin = RANGE_MARGIN * (high - low);
    let is_feature_lost = high - low < 1e-3 * (maximum - minimum);
    Some(if clipped == 0.0 || is_feature_lost {
        [minimum, maximum]
    } else {
        [(low - margin).max(minimum), (high + margin).min(maximum)]
    })
}
