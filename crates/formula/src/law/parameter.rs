//! A law's parameter and its range.

use std::ops::RangeInclusive;

use tipfield_input::{Diagnostic, Entry};

/// A parameter of a law.
#[derive(Clone, Debug, Default)]
pub struct Parameter {
    pub name: String,
    pub default: Option<f64>,
    /// A value that checks use when none is given. A case never uses it as a default.
    pub example: Option<f64>,
    pub above: Option<f64>,
    pub below: Option<f64>,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// One end of a parameter's range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    pub value: f64,
    /// Whether the parameter may equal the bound.
    pub is_inclusive: bool,
}

impl Parameter {
    pub(super) fn read(name: &str, entry: &Entry) -> Result<Self, Diagnostic> {
        let name = name.to_owned();
        if entry.is_empty() {
            return Ok(Self { name, ..Self::default() });
        }
        if entry.is_text() {
            return Err(entry
                .error("a law file gives the range of a parameter, and a case file gives its value")
                .help("write {default: VALUE}"));
        }
        let table = entry.table(&["default", "example", "above", "below", "min", "max"])?;
        let bound = |key| table.optional(key, Entry::bound);
        let parameter = Self {
            name,
            default: table.optional("default", Entry::number)?,
            example: table.optional("example", Entry::number)?,
            above: bound("above")?,
            below: bound("below")?,
            min: bound("min")?,
            max: bound("max")?,
        };
        if parameter.range().is_empty() {
            return Err(entry.error("no value lies in this range"));
        }
        for value in [parameter.default, parameter.example].into_iter().flatten() {
            parameter.check(value).map_err(|cause| entry.error(cause))?;
        }
        Ok(parameter)
    }

    /// The finite values that all the bounds allow. A bound may be infinite.
    pub fn range(&self) -> RangeInclusive<f64> {
        let minimum = [self.above.map(f64::next_up), self.min].into_iter().flatten().fold(f64::MIN, f64::max);
        let maximum = [self.below.map(f64::next_down), self.max].into_iter().flatten().fold(f64::MAX, f64::min);
        minimum..=maximum
    }

    /// The lower bound: the tighter of `above` and `min`, if that is finite.
    pub fn lower(&self) -> Option<Bound> {
        let is_inclusive = self.min > self.above;
        let value = if is_inclusive { self.min } else { self.above };
        Some(Bound { value: value.filter(|value| value.is_finite())?, is_inclusive })
    }

    /// The upper bound: the tighter of `below` and `max`, if that is finite.
    pub fn upper(&self) -> Option<Bound> {
        let is_inclusive = self.max.unwrap_or(f64::INFINITY) < self.below.unwrap_or(f64::INFINITY);
        let value = if is_inclusive { self.max } else { self.below };
        Some(Bound { value: value.filter(|value| value.is_finite())?, is_inclusive })
    }

    /// The range as text, such as `above 0 and at most 1`. The text is empty if every value is allowed.
    pub fn range_in_words(&self) -> String {
        let bounds = [("above", self.above), ("at least", self.min), ("below", self.below), ("at most", self.max)];
        let mut conditions = Vec::new();
        for (words, bound) in bounds {
            if let Some(bound) = bound.filter(|bound| bound.is_finite()) {
                conditions.push(format!("{words} {bound}"));
            }
        }
        conditions.join(" and ")
    }

    /// Checks that `value` is in the parameter's range. The error gives the range.
    pub fn check(&self, value: f64) -> Result<(), String> {
        if self.range().contains(&value) {
            return Ok(());
        }
        if !value.is_finite() {
            return Err(format!("`{}` must be finite, and is {value}", self.name));
        }
        Err(format!("`{}` must be {}, and is {value}", self.name, self.range_in_words()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_two_bounds_on_one_side_the_tighter_counts() {
        let [open, closed] = [false, true].map(|is_inclusive| move |value| Some(Bound { value, is_inclusive }));
        let both = |above, min, below, max| Parameter { above, min, below, max, ..Parameter::default() };
        let parameter = both(Some(0.0), Some(1.0), Some(2.0), Some(2.0));
        assert_eq!([parameter.lower(), parameter.upper()], [closed(1.0), open(2.0)]);
        let parameter = both(Some(0.0), None, None, Some(3.0));
        assert_eq!([parameter.lower(), parameter.upper()], [open(0.0), closed(3.0)]);
        assert_eq!(both(None, Some(f64::NEG_INFINITY), None, None).lower(), None);
    }

    const INFINITY: Option<f64> = Some(f64::INFINITY);
    const NEG_INFINITY: Option<f64> = Some(f64::NEG_INFINITY);

    fn bounded([above, min, below, max]: [Option<f64>; 4]) -> Parameter {
        Parameter { name: "p".to_owned(), above, min, below, max, ..Parameter::default() }
    }

    #[test]
    fn a_range_is_empty_only_if_no_finite_value_meets_every_bound() {
        for (bounds, is_empty) in [
            ([Some(0.0), None, INFINITY, None], false),
            ([NEG_INFINITY, None, INFINITY, None], false),
            ([None, Some(1e308), None, Some(1.7e308)], false),
            ([None, Some(1.0), None, Some(1.0)], false),
            ([Some(0.0), Some(9.0), Some(10.0), None], false),
            ([Some(0.0), Some(9.0), None, Some(5.0)], true),
            ([Some(1.0), None, None, Some(1.0)], true),
            ([None, INFINITY, None, None], true),
            ([None, None, NEG_INFINITY, None], true),
        ] {
            assert_eq!(bounded(bounds).range().is_empty(), is_empty, "{bounds:?}");
        }
    }

    #[test]
    fn an_infinite_bound_allows_every_finite_value_and_is_not_printed() {
        let positive = bounded([Some(0.0), None, None, INFINITY]);
        assert_eq!(positive.check(f64::MAX), Ok(()));
        assert_eq!(positive.check(0.0).unwrap_err(), "`p` must be above 0, and is 0");
        assert_eq!(positive.check(f64::INFINITY).unwrap_err(), "`p` must be finite, and is inf");
    }
}
