//! How far the numbers of one run lie from those of another.

use indexmap::IndexMap;
use tipfield_results::text::{count, number};
use tipfield_results::{Body, Quantity, Run};

use super::scales::Scales;

/// A value may move by this share of its own quantity's size, ...
pub(super) const OF_QUANTITY: f64 = 2e-6;
/// ... or by this share of the largest of its kind, which covers what is zero but for rounding.
const OF_FAMILY: f64 = 2e-7;
pub(super) const STORED_DIGITS: usize = 9;

pub(super) type Quantities = IndexMap<String, Vec<Option<f64>>>;

pub(super) fn quantities(run: &Run) -> Quantities {
    let mut all = Quantities::new();
    for (name, value) in run.quantities() {
        // Rates and exponents follow from the rest, and magnify its rounding.
        if !name.contains("_rate") && !name.starts_with("singularities.") {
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
    all
}

fn scales(quantities: &Quantities, body: Option<&Body>) -> Scales {
    let mut values = Vec::new();
    for (name, column) in quantities {
        values.extend(column.iter().flatten().map(|value| (name.as_str(), *value)));
    }
    Scales::new(values, body)
}

/// The first quantity of `old` that `new` lacks, or has changed by more than a golden file allows.
pub fn first_difference(old: &Run, new: &Run) -> Option<String> {
    let changes = changes(&quantities(old), &quantities(new), old.body.as_ref().or(new.body.as_ref()), OF_QUANTITY);
    changes.into_iter().find(Change::is_fault).map(|change| change.description)
}

/// How far one quantity has moved.
pub(super) struct Change {
    pub of_tolerance: f64,
    pub description: String,
    /// Before and after, where they lie furthest apart. There are none if values have come or gone.
    pub values: Option<[f64; 2]>,
}

impl Change {
    pub fn total(description: String) -> Self {
        Self { of_tolerance: f64::INFINITY, description, values: None }
    }

    pub fn is_fault(&self) -> bool {
        self.of_tolerance > 1.0
    }

    /// The largest among the values of a quantity, which may move by `share` of their size. `family` is the scale of
    /// its kind.
    fn between(name: &str, old: &[Option<f64>], new: &[Option<f64>], share: f64, family: f64) -> Self {
        if !old.iter().map(Option::is_some).eq(new.iter().map(Option::is_some)) {
            let had = count(old.iter().flatten().count(), "value");
            return Self::total(format!("{name} had {had}, and now has {}", new.iter().flatten().count()));
        }
        let own = old.iter().flatten().fold(0.0, |size, value| value.abs().max(size));
        let tolerance = (share * own).max(OF_FAMILY * (share / OF_QUANTITY).min(1.0) * family).max(f64::MIN_POSITIVE);
        let mut largest = Self { of_tolerance: 0.0, description: name.to_owned(), values: None };
        for (index, (was, is)) in old.iter().zip(new).enumerate() {
            let (Some(was), Some(is)) = (*was, *is) else { continue };
            let of_tolerance = (was - is).abs() / tolerance;
            if of_tolerance.total_cmp(&largest.of_tolerance).is_ge() {
                let position = if old.len() > 1 { format!("[{index}]") } else { String::new() };
                let values = Some([was, is]);
                let [was, is] = [was, is].map(|value| number(value, STORED_DIGITS));
                largest =
                    Self { of_tolerance, description: format!("{name}{position} was {was}, and is now {is}"), values };
            }
        }
        largest
    }
}

/// One for each stored quantity, in their order. One that only the new results have, as after an upgrade, is no fault.
pub(super) fn changes(stored: &Quantities, found: &Quantities, body: Option<&Body>, share: f64) -> Vec<Change> {
    let scales = scales(stored, body);
    let now = |name: &String| found.get(name).map_or(&[][..], Vec::as_slice);
    stored.iter().map(|(name, old)| Change::between(name, old, now(name), share, scales.of(name))).collect()
}
