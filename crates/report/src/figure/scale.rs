//! Axis scales: their ranges and ticks.

use super::canvas::{text_width, truncated};
use crate::notation::markup::power_of_ten;

/// The margin of a scale beyond its data, as a fraction of the range of the data.
const MARGIN: f64 = 0.05;
/// Data that vary by less than this fraction of their magnitude are constant up to round-off error.
const CONSTANT: f64 = 1e-7;
/// A smaller range would underflow when it is divided into ticks.
const TINY: f64 = 1e-290;
/// A tolerance that keeps round-off error from removing a tick at a round value.
const ROUND_OFF: f64 = 1e-9;

/// A range of values, or of their logarithms, with round ticks.
pub(super) struct Scale {
    pub range: [f64; 2],
    pub ticks: Vec<Tick>,
    /// The interval between the ticks of a linear scale.
    pub step: f64,
    /// The common power of ten that the labels omit.
    pub factor: String,
}

pub(super) struct Tick {
    pub at: f64,
    pub label: String,
}

impl Tick {
    pub fn is_minor(&self) -> bool {
        self.label.is_empty()
    }
}

pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

impl Scale {
    /// Creates a scale that extends a little beyond the data. Data that differ only by round-off error are drawn as
    /// constant.
    pub fn around([low, high]: [f64; 2], log: bool) -> Self {
        let largest = low.abs().max(high.abs());
        let pad = match high - low {
            span if log => (MARGIN * span).max(0.02),
            span if span > CONSTANT * largest && span > TINY => MARGIN * span,
            _ if largest > TINY => MARGIN * largest,
            _ => 1.0,
        };
        if log { Self::logarithmic([low - pad, high + pad]) } else { Self::linear([low - pad, high + pad], 6) }
    }

    /// Creates a linear scale with at most `max_intervals` intervals between ticks.
    pub fn linear([low, high]: [f64; 2], max_intervals: usize) -> Self {
        let rough = (high - low) / max_intervals as f64;
        let decade = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|step| step * decade >= (1.0 - ROUND_OFF) * rough).unwrap_or(10.0)
            * decade;
        let first = (low / step - ROUND_OFF).ceil();
        let values: Vec<f64> = (0..=max_intervals)
            .map(|k| (first + k as f64) * step + 0.0)
            .filter(|value| *value <= high + ROUND_OFF * step)
            .collect();
        let magnitude =
            (values.iter().fold(step, |largest, value| largest.max(value.abs())).log10() + ROUND_OFF).floor() as i32;
        let exponent = if (-2..=3).contains(&magnitude) { 0 } else { magnitude };
        let decimals = (exponent as f64 - (step.log10() + ROUND_OFF).floor()).clamp(0.0, 12.0) as usize;
        let label = |value: f64| format!("{:.decimals$}", value / 10f64.powi(exponent)).replace('-', "−");
        let factor = if exponent == 0 { String::new() } else { format!("×{}", power_of_ten(exponent)) };
        let ticks = values.into_iter().map(|at| Tick { at, label: label(at) }).collect();
        Self { range: [low, high], ticks, step, factor }
    }

    /// Creates a scale with one labelled tick for each name, which runs downward.
    pub fn of_categories(names: &[String], max_width: f64) -> Self {
        let tick = |(index, name): (usize, &String)| Tick { at: index as f64, label: truncated(name, max_width) };
        let ticks = names.iter().enumerate().map(tick).collect();
        Self { range: [names.len() as f64 - 0.5, -0.5], ticks, step: 1.0, factor: String::new() }
    }

    fn logarithmic([low, high]: [f64; 2]) -> Self {
        let span = high - low;
        if span < 0.7 {
            let linear = Self::linear([low, high].map(|power| 10f64.powf(power)), 5);
            return Self {
                range: [low, high],
                ticks: linear.ticks.into_iter().map(|tick| Tick { at: tick.at.log10(), ..tick }).collect(),
                ..linear
            };
        }
        let stride = (span / 7.0).ceil() as i32;
        let tick = |power: i32, digit: u8| {
            let label = match digit {
                1 | 2 | 5 if span < 1.8 && (-3..=4).contains(&power) => {
                    tipfield_results::text::number(f64::from(digit) * 10f64.powi(power), 1)
                }
                2 | 5 if span < 1.3 => format!("{digit}×{}", power_of_ten(power)),
                1 if power % stride == 0 => power_of_ten(power),
                _ => String::new(),
            };
            Tick { at: f64::from(power) + f64::from(digit).log10(), label }
        };
        let digits = if span < 6.0 { 9 } else { 1 };
        let mut ticks = Vec::new();
        for power in low.floor() as i32..=high.ceil() as i32 {
            ticks.extend((1..=digits).map(|digit| tick(power, digit)));
        }
        ticks.retain(|tick| (low..=high).contains(&tick.at));
        Self { range: [low, high], ticks, step: 1.0, factor: String::new() }
    }

    /// The position of a value in the range, from 0 at the lower end to 1 at the upper end.
    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.range[0]) / (self.range[1] - self.range[0])
    }

    pub fn label_width(&self) -> f64 {
        self.ticks.iter().map(|tick| text_width(&tick.label)).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: &Scale) -> Vec<&str> {
        scale.ticks.iter().map(|tick| tick.label.as_str()).filter(|label| !label.is_empty()).collect()
    }

    #[test]
    fn ticks_are_round_and_have_a_common_power() {
        assert_eq!(labels(&Scale::linear([-0.01, 0.52], 6)), ["0.0", "0.1", "0.2", "0.3", "0.4", "0.5"]);
        let large = Scale::linear([-3e4, 2.1e5], 6);
        assert_eq!(
            (labels(&large), large.factor.as_str()),
            (vec!["0.0", "0.5", "1.0", "1.5", "2.0"], "×10\u{e001}5\u{e002}")
        );
        for extent in [[0.0, 0.0], [7.0, 7.0 + 1e-13], [-1e-200, 1e-200]] {
            assert!(labels(&Scale::around(extent, false)).len() >= 2);
        }
    }
}
