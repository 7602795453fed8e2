//! The changes of the quantities between two runs.

use indexmap::IndexMap;
use tipfield_results::text::{count, number};
use tipfield_results::{BodyScales, History, Key, Quantity, Run, Scales};

/// The allowed change of a value, as a fraction of the magnitude of its own quantity.
pub(super) const QUANTITY_TOLERANCE: f64 = 2e-6;
/// The allowed change as a fraction of the family's scale, if larger. It covers values that are only round-off error.
const FAMILY_TOLERANCE: f64 = 2e-7;
pub(super) const STORED_DIGITS: usize = 9;

pub(super) type Quantities = IndexMap<String, Vec<Option<f64>>>;

pub(super) fn quantities(run: &Run) -> Quantities {
    let mut all = Quantities::new();
    for (name, value) in run.quantities() {
        // Rates and exponents are derived from the other quantities, and amplify their round-off error.
        if !Key::parse(&name).is_rate() && !name.starts_with("singularities.") {
            all.insert(name, vec![Some(value)]);
        }
    }
    for (index, front) in run.fronts().iter().enumerate() {
        for (place, quantity) in Quantity::AT_TIP.into_iter().enumerate() {
            let values = front.points.iter().map(|point| point.values()[place]).collect();
            all.insert(format!("fronts.{index}.{}.points", quantity.key), values);
        }
    }
    for (line, columns) in &run.lines {
        for (name, values) in columns {
            all.insert(format!("lines.{line}.{name}"), values.clone());
        }
    }
    for (name, values) in run.history.0.iter().filter(|(name, _)| !History::describes_solver(name)) {
        all.insert(format!("history.{name}"), values.clone());
    }
    all
}

fn scales(quantities: &Quantities, body: Option<&BodyScales>) -> Scales {
    let mut values = Vec::new();
    for (name, column) in quantities {
        values.extend(column.iter().flatten().map(|value| (name.as_str(), *value)));
    }
    Scales::new(values, body)
}

/// The first quantity of `old` that `new` lacks, or has changed by more than a golden file allows.
pub fn first_difference(old: &Run, new: &Run) -> Option<String> {
    let changes =
        changes(&quantities(old), &quantities(new), old.body.as_ref().or(new.body.as_ref()), QUANTITY_TOLERANCE);
    changes.into_iter().find(Change::exceeds_tolerance).map(|change| change.description)
}

/// The change of one quantity.
pub(super) struct Change {
    /// The change divided by its tolerance.
    pub tolerance_ratio: f64,
    pub description: String,
    /// The old and the new value where they differ most. `None` if values were added or removed.
    pub values: Option<[f64; 2]>,
}

impl Change {
    /// A change that no tolerance allows: values or runs were added or removed.
    pub fn structural(description: String) -> Self {
        Self { tolerance_ratio: f64::INFINITY, description, values: None }
    }

    pub fn exceeds_tolerance(&self) -> bool {
        self.tolerance_ratio > 1.0
    }

    /// The largest change among the values of one quantity. `family_scale` is the reference scale of its family.
    fn between(
        name: &str,
        old: &[Option<f64>],
        new: &[Option<f64>],
        relative_tolerance: f64,
        family_scale: f64,
    ) -> Self {
        if !old.iter().map(Option::is_some).eq(new.iter().map(Option::is_some)) {
            let old_count = count(old.iter().flatten().count(), "value");
            return Self::structural(format!("{name} had {old_count}, and now has {}", new.iter().flatten().count()));
        }
        let magnitude = old.iter().flatten().fold(0.0, |size, value| value.abs().max(size));
        let tolerance = (relative_tolerance * magnitude)
            .max(FAMILY_TOLERANCE * (relative_tolerance / QUANTITY_TOLERANCE).min(1.0) * family_scale)
            .max(f64::MIN_POSITIVE);
        let mut largest = Self { tolerance_ratio: 0.0, description: name.to_owned(), values: None };
        for (index, (before, after)) in old.iter().zip(new).enumerate() {
            let (Some(before), Some(after)) = (*before, *after) else { continue };
            let tolerance_ratio = (before - after).abs() / tolerance;
            if tolerance_ratio.total_cmp(&largest.tolerance_ratio).is_ge() {
                let position = if old.len() > 1 { format!("[{index}]") } else { String::new() };
                let values = Some([before, after]);
                let [before, after] = [before, after].map(|value| number(value, STORED_DIGITS));
                largest = Self {
                    tolerance_ratio,
                    description: format!("{name}{position} was {before}, and is now {after}"),
                    values,
                };
            }
        }
        largest
    }
}

/// The change of each stored quantity, in the stored order. A quantity that only the new results have, as after an
/// upgrade, is ignored.
pub(super) fn changes(
    stored: &Quantities,
    found: &Quantities,
    body: Option<&BodyScales>,
    relative_tolerance: f64,
) -> Vec<Change> {
    let scales = scales(stored, body);
    let new_values = |name: &String| found.get(name).map_or(&[][..], Vec::as_slice);
    stored
        .iter()
        .map(|(name, old)| Change::between(name, old, new_values(name), relative_tolerance, scales.of(name)))
        .collect()
}
