//! Numbers as a journal prints them: a few significant digits, with a common power of ten.

use tipfield_results::{Estimate, magnitude};

use super::cell::{Cell, Content};
use crate::notation::markup::power_of_ten;

/// Numbers whose decimal exponent is in this range are printed without a power of ten.
const PLAIN: std::ops::RangeInclusive<i32> = -2..=3;

/// The power of ten by which the numbers of a row or a column are scaled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Power {
    Shared(i32),
    /// The magnitudes differ too much for a common power, so each number has its own.
    Individual,
}

impl Power {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let exponents: Vec<i32> = values.into_iter().filter(|value| value.is_normal()).map(magnitude).collect();
        let (Some(&smallest), Some(&largest)) = (exponents.iter().min(), exponents.iter().max()) else {
            return Self::Shared(0);
        };
        if PLAIN.contains(&smallest) && PLAIN.contains(&largest) {
            Self::Shared(0)
        } else if largest - smallest > PLAIN.end() - PLAIN.start() {
            Self::Individual
        } else {
            Self::Shared(largest.min(smallest - PLAIN.start()))
        }
    }

    /// A heading with the common power and the unit, such as `T₂₂ (10⁵ Pa)`.
    pub fn head(self, symbol: &str, unit: Option<&str>) -> String {
        match (self, unit) {
            (Self::Individual | Self::Shared(0), None) => symbol.to_owned(),
            (Self::Individual | Self::Shared(0), Some(unit)) => format!("{symbol} ({unit})"),
            (Self::Shared(power), None) => format!("{symbol} ({})", power_of_ten(power)),
            (Self::Shared(power), Some(unit)) => format!("{symbol} ({} {unit})", power_of_ten(power)),
        }
    }

    pub fn number(self, value: f64, digits: usize) -> Cell {
        let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
        let power = self.for_value(rounded);
        let decimals =
            if rounded == 0.0 { 0 } else { (digits as i32 - 1 - magnitude(rounded) + power).max(0) as usize };
        self.cell(format!("{:.decimals$}", rounded / 10f64.powi(power) + 0.0), None, power)
    }

    /// Formats a reference value with the digits that its source gave. Trailing zeros are added only if `tolerance`
    /// shows that they are significant.
    pub fn reference_value(self, value: f64, tolerance: f64, max_digits: usize) -> Cell {
        let is_exact = |digits: &usize| format!("{value:.*e}", digits - 1).parse() == Ok(value);
        let needed = (1..max_digits).find(is_exact).unwrap_or(max_digits);
        let is_half_a_digit = format!("{tolerance:.6e}").starts_with("5.000000");
        let significant = if is_half_a_digit { (magnitude(value) - magnitude(tolerance)).max(1) as usize } else { 1 };
        self.number(value, needed.max(significant).min(max_digits))
    }

    /// Formats an estimate. If it has an error bar, the error bar determines the number of digits.
    pub fn estimate(self, estimate: Estimate, digits: usize) -> Cell {
        let power = self.for_value(estimate.value);
        match (estimate.rounded(power), estimate.roughly(power)) {
            (Some([value, bar]), _) => self.cell(value, Some(bar), power),
            (None, Some([value, _])) => {
                Cell::text(format!("{} (not converging)", self.cell(value, None, power).marked()))
            }
            (None, None) => self.number(estimate.value, digits),
        }
    }

    fn for_value(self, value: f64) -> i32 {
        match self {
            Self::Shared(power) => power,
            Self::Individual if !value.is_normal() || PLAIN.contains(&magnitude(value)) => 0,
            Self::Individual => magnitude(value),
        }
    }

    fn cell(self, value: String, bar: Option<String>, power: i32) -> Cell {
        let power = Some(power).filter(|power| self == Self::Individual && *power != 0);
        Cell { content: Content::Number { value, bar, power }, status: "" }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::markup::plain;

    fn column(values: &[f64]) -> Vec<String> {
        let power = Power::of(values.iter().copied());
        let cells = values.iter().map(|value| power.number(*value, 3).marked());
        [power.head("T", Some("Pa"))].into_iter().chain(cells).map(|text| plain(&text)).collect()
    }

    #[test]
    fn a_column_has_a_common_power_if_its_range_allows() {
        assert_eq!(column(&[174703.6, -9996.0, 0.0]), ["T (10^5 Pa)", "1.75", "−0.100", "0"]);
        assert_eq!(column(&[12.0, 0.034]), ["T (Pa)", "12.0", "0.0340"]);
        assert_eq!(column(&[2e-3, 3.21e-8]), ["T (10^−6 Pa)", "2000", "0.0321"]);
        assert_eq!(column(&[2.0, 3e-14]), ["T (Pa)", "2.00", "3.00 × 10^−14"]);
    }

    #[test]
    fn a_stated_value_keeps_its_own_digits() {
        let shown = |value, tolerance| Power::Shared(5).reference_value(value, tolerance, 5).marked();
        assert_eq!(
            [shown(2e5, 5e3), shown(2e5, 1.0), shown(1.8e5, 5e3), shown(1e6 / 3.0, 1.0)],
            ["2.0", "2", "1.8", "3.3333"]
        );
    }
}
