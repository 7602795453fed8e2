//! The `expect:` section of a case file: reference values and bounds for the results.

use tipfield_fem::ScalarNames;
use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry, Table, parse_number, suggest};
use tipfield_laws::Hypothesis;
use tipfield_results::{Bound, Code, CrackContact, Front, Quantity, Singularity, Target, Timing, Warning};
use tipfield_solver::CellAverages;

use super::sampling::{Sampling, polar_components};
use crate::loads::Loads;
use crate::runs;
use crate::sweep::{self, Sweep};

const KEYS: [&str; 9] = ["quantity", "value", "tolerance", "below", "above", "source", "where", "level", "differs"];

/// The quantities that the runs of a case will compute.
pub(crate) struct AvailableQuantities {
    pub hypothesis: Hypothesis,
    pub scalars: ScalarNames,
    pub fields: Vec<String>,
    /// The names of the quantities that [`tipfield_results::Run::quantities_and_counts`] can return.
    names: Vec<String>,
}

impl AvailableQuantities {
    pub fn new(
        hypothesis: Hypothesis,
        scalars: ScalarNames,
        loads: &Loads,
        sampling: &Sampling,
        has_contact: bool,
    ) -> Self {
        let fields = CellAverages::field_names(hypothesis, &scalars);
        let (displacement, axes, intensities): (&[Quantity], &[&str], &[Quantity]) = match hypothesis {
            Hypothesis::AntiPlane => (&[Quantity::UZ], &["z"], &[Quantity::K_III]),
            Hypothesis::Solid => (&Quantity::DISPLACEMENT_IN_SOLID, &["x", "y", "z"], &Quantity::AT_TIP[..3]),
            _ => (&Quantity::DISPLACEMENT, &["x", "y"], &[Quantity::K_I, Quantity::K_II]),
        };
        let mut names = ["dofs", Quantity::LARGEST_DISPLACEMENT.key, "ellipticity.margin"].map(String::from).to_vec();
        names.extend(Timing::COUNT_KEYS.map(String::from));
        let intensities = intensities.iter().chain([&Quantity::J]).map(|quantity| quantity.key);
        if hypothesis == Hypothesis::Solid {
            names.extend(intensities.flat_map(|key| Front::SUMMARY.map(|summary| format!("fronts.0.{key}.{summary}"))));
        } else {
            names.extend(intensities.map(|key| format!("tips.0.{key}")));
            names.extend(Singularity::FIELDS.map(|field| format!("singularities.0.{field}.exponent")));
        }
        names.extend(scalars.positive.iter().map(|name| format!("margins.{name}")));
        for field in &fields {
            for end in ["max", "min"] {
                names.push(format!("extrema.{field}.{end}"));
                for reading in &sampling.readings {
                    names.push(format!("readings.{}.{field}.{end}", reading.name));
                }
            }
        }
        for probe in &sampling.probes {
            names.extend(displacement.iter().map(|u| format!("probes.{}.{}", probe.name, u.key)));
            let polar = polar_components().filter(|_| sampling.polar.is_some());
            names.extend(fields.iter().cloned().chain(polar).map(|field| format!("probes.{}.{field}", probe.name)));
        }
        for boundary in loads.boundaries.iter().filter(|boundary| boundary.has_dirichlet_condition()) {
            names.extend(axes.iter().map(|axis| format!("reactions.{}.{axis}", boundary.name)));
        }
        let rotation_axes = match hypothesis {
            Hypothesis::AntiPlane | Hypothesis::Axisymmetric => &[],
            Hypothesis::Solid => axes,
            _ => &["z"],
        };
        for boundary in
            loads.boundaries.iter().filter(|boundary| boundary.has_dirichlet_condition() || boundary.is_rigid())
        {
            names.extend(rotation_axes.iter().map(|axis| format!("moments.{}.{axis}", boundary.name)));
        }
        if has_contact {
            names.extend(CrackContact::SUMMARY.map(|(name, _)| format!("contact.0.{name}")));
        }
        if loads.exact.is_some() {
            for error in ["l2", "h1", "l2_rate", "h1_rate", "l2_rate_by_unknowns"] {
                names.push(format!("errors.{error}"));
            }
        }
        Self { hypothesis, scalars, fields, names }
    }

    /// Reads and validates the name of a quantity. The number of tips or fronts is known only after the solve, so any
    /// index is accepted where index 0 is valid.
    pub fn read(&self, entry: &Entry) -> Result<String, Diagnostic> {
        let text = entry.text()?;
        match IndexedQuantity::read(text) {
            Some(item) if self.names.contains(&item.name(0)) => return Ok(item.name(item.index)),
            None if self.names.iter().any(|name| name == text) => return Ok(text.to_owned()),
            _ => {}
        }
        let kind = text.split('.').next().unwrap_or_default();
        let similar: Vec<_> = self.names.iter().filter(|known| known.starts_with(kind)).collect();
        let help = if similar.is_empty() { suggest(text, &self.names) } else { suggest(text, similar) };
        Err(entry.error(format!("this case has no quantity `{text}`")).help(help))
    }
}

/// A quantity of one item of a list, such as `tips.1.K_I` or `tips[1].K_I`.
struct IndexedQuantity<'a> {
    list: &'a str,
    index: usize,
    key: &'a str,
}

impl<'a> IndexedQuantity<'a> {
    fn read(quantity: &'a str) -> Option<Self> {
        let list =
            ["tips", "fronts", "singularities", "contact"].into_iter().find(|list| quantity.starts_with(list))?;
        let (index, key) = quantity.get(list.len() + 1..)?.split_once('.')?;
        Some(Self { list, index: index.trim_end_matches(']').parse().ok()?, key })
    }

    fn name(&self, index: usize) -> String {
        format!("{}.{index}.{}", self.list, self.key)
    }
}

/// One item of `expect`.
pub(crate) struct Expectation {
    /// One target for each run to which the expectation applies. The list is empty if `--set` removed those runs.
    pub targets: Vec<Target>,
    pub formula: Formula,
}

pub(crate) fn read(
    case: &Table,
    sweep: &Sweep,
    levels: usize,
    quantities: &AvailableQuantities,
) -> Result<Vec<Expectation>, Diagnostic> {
    let items = case.list("expect")?;
    items.iter().enumerate().map(|(index, entry)| read_expectation(index, entry, sweep, levels, quantities)).collect()
}

pub(crate) fn warning(expected: &[Expectation]) -> Option<Warning> {
    let skipped = expected.iter().filter(|item| item.targets.is_empty()).count();
    (skipped > 0).then(|| {
        Code::ExpectationSkipped.warning(format!("{skipped} of the expectations apply to runs that `--set` left out"))
    })
}

fn read_expectation(
    index: usize,
    entry: &Entry,
    sweep: &Sweep,
    levels: usize,
    quantities: &AvailableQuantities,
) -> Result<Expectation, Diagnostic> {
    let table = entry.table(&KEYS)?;
    let quantity = quantities.read(table.required("quantity")?)?;
    let source = table.required("source")?.text()?;
    let differs = table.optional("differs", Entry::text)?;
    let finest = levels - 1;
    let chosen_levels = match table.get("level") {
        Some(entry) if entry.text()? == "all" => 0..=finest,
        Some(entry) => entry.count(0..=finest).map(|level| level..=level)?,
        None => finest..=finest,
    };
    let chosen_points = match table.get("where") {
        Some(entry) => sweep::select(entry, sweep)?,
        None => (0..sweep.points.len()).collect(),
    };

    let keys: Vec<&str> = ["value", "below", "above"].into_iter().filter(|key| table.get(key).is_some()).collect();
    let [key] = keys[..] else { return Err(entry.error("needs exactly one of `value`, `below` and `above`")) };
    let value_entry = table.required(key)?;
    let formula = Formula::read(value_entry, Names { parameters: &sweep.names(), ..Names::default() })?;
    if formula.varies() {
        return Err(value_entry.error("cannot depend on x or y"));
    }
    let mut targets = Vec::new();
    for point in chosen_points {
        let values: Vec<f64> = sweep.values_at(point).into_values().collect();
        let bound = bound(&table, key, value_entry, formula.uniform_value(&values))?;
        for level in chosen_levels.clone() {
            targets.push(Target {
                entry: index,
                run: runs::index(point, level, levels),
                quantity: quantity.clone(),
                bound,
                source: source.to_owned(),
                differs: differs.map(str::to_owned),
            });
        }
    }
    Ok(Expectation { targets, formula })
}

fn bound(table: &Table, key: &str, value_entry: &Entry, value: f64) -> Result<Bound, Diagnostic> {
    if !value.is_finite() {
        return Err(value_entry.error("has no finite value"));
    }
    match (key, table.get("tolerance")) {
        ("below", None) => return Ok(Bound::Below { below: value }),
        ("above", None) => return Ok(Bound::Above { above: value }),
        ("below" | "above", Some(tolerance)) => {
            return Err(tolerance.key_place().error(format!("can be used with `value`, but not with `{key}`")));
        }
        _ => {}
    }
    let entry = table.required("tolerance")?;
    let tolerance = match (entry.text()?, entry.text()?.strip_suffix('%')) {
        ("printed", _) => half_last_digit(value_entry.text()?)
            .ok_or_else(|| entry.error("`printed` needs a plain number for `value`"))?,
        (_, Some(percent)) => {
            parse_number(percent).map_err(|mistake| mistake.at(&entry.place()))? / 100.0 * value.abs()
        }
        _ => entry.number()?,
    };
    if !(0.0..f64::INFINITY).contains(&tolerance) {
        return Err(entry.error("must be finite, and not negative"));
    }
    Ok(Bound::Near { value, tolerance })
}

/// Half a unit in the last place of a number as it is written.
fn half_last_digit(text: &str) -> Option<f64> {
    parse_number(text).ok()?;
    let (digits, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    Some(0.5 * 10f64.powf(parse_number(exponent).ok()? - decimals as f64))
}
