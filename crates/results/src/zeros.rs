//! Recognising results that are zero, usually by symmetry, so that the report does not present their noise.

use super::{Estimate, Extremes, Key, Measure, Quantity, Run, Scales};

/// A value below this fraction of the scale of its family is the error of the solver.
const SOLVER_ERROR: f64 = 1e-6;
/// A value below this fraction of the scale of its family is zero, if it is also within its error bar of zero.
const DISCRETISATION_NOISE: f64 = 1e-3;
/// A curve is noise if its median is below this fraction of that of another component, and it oscillates about zero.
const CURVE_NOISE: f64 = 0.01;
/// A curve oscillates if it changes its sign in more than this fraction of its intervals.
const OSCILLATION: f64 = 0.2;

/// The test of whether a result of one run is zero.
pub struct Zeros<'a> {
    run: &'a Run,
    scales: Scales,
}

impl<'a> Zeros<'a> {
    pub fn of(run: &'a Run) -> Self {
        Self { run, scales: Scales::of_run(run) }
    }

    pub fn has_estimate(&self, quantity: &str, estimate: Estimate) -> bool {
        let error = estimate.error_bar.or(estimate.rough_error).unwrap_or_default();
        let scale = self.scale(quantity);
        estimate.value.abs() <= (SOLVER_ERROR * scale).max(error.min(DISCRETISATION_NOISE * scale))
    }

    /// Whether all `values` of a quantity are solver error.
    pub fn has_values(&self, quantity: &str, values: impl IntoIterator<Item = f64>) -> bool {
        let limit = SOLVER_ERROR * self.scale(quantity);
        values.into_iter().all(|value| value.abs() <= limit)
    }

    /// Whether a field is zero in the whole body.
    pub fn has_field(&self, field: &str) -> bool {
        self.run.extrema.get(field).is_some_and(|range| self.has_values(field, [range.min, range.max]))
    }

    /// Whether a field is zero in all maps over time.
    pub fn has_field_at_all_times(&self, field: &str) -> bool {
        let is_zero = |range: &Extremes| self.has_values(field, [range.min, range.max]);
        self.run.maps_over_time.iter().all(|at_time| at_time.extrema.get(field).is_some_and(is_zero))
    }

    /// Whether a column of a sampling line is zero.
    pub fn has_curve(&self, line: &str, column: &str) -> bool {
        let Some(columns) = self.run.lines.get(line) else { return false };
        let samples = |name: &str| Vec::from_iter(columns.get(name).into_iter().flatten().flatten().copied());
        let values = samples(column);
        let is_of_same_kind = |other: &&String| measure(other).is_some() && measure(other) == measure(column);
        let largest_median = columns.keys().filter(is_of_same_kind).map(|other| median_size(&samples(other)));
        let sign_changes = values.array_windows().filter(|[before, after]| before * after < 0.0).count();
        let is_noise = median_size(&values) < CURVE_NOISE * largest_median.fold(0.0, f64::max)
            && sign_changes as f64 > OSCILLATION * values.len() as f64;
        let is_on_rollers = self.run.zero_on_lines.get(line).is_some_and(|zero| zero.iter().any(|name| name == column));
        !values.is_empty() && (is_on_rollers || is_noise || self.has_values(column, values))
    }

    /// The scale of a quantity. It is zero for a quantity that is small for a reason, such as an error norm.
    fn scale(&self, quantity: &str) -> f64 {
        match Key::parse(quantity).measure() {
            None | Some(Measure::Position | Measure::Angle) => 0.0,
            // The energy density is quadratic in the stress, and so is its error where the stress is zero.
            Some(Measure::EnergyDensity) => SOLVER_ERROR * self.scales.of(quantity),
            Some(_) => self.scales.of(quantity),
        }
    }
}

fn measure(column: &str) -> Option<Measure> {
    Quantity::with_key(column).map(|quantity| quantity.measure)
}

fn median_size(values: &[f64]) -> f64 {
    let mut sizes = Vec::from_iter(values.iter().map(|value| value.abs()));
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Line;

    fn run_with_shear(shear: impl Fn(f64) -> f64) -> Run {
        let column = |value: &dyn Fn(f64) -> f64| (0..40).map(|k| Some(value(f64::from(k)))).collect();
        let line = Line::from([("T22".to_owned(), column(&|_| 10.0)), ("T21".to_owned(), column(&shear))]);
        let extrema = [("T22".to_owned(), Extremes { max: 10.0, min: 10.0 })].into();
        Run { lines: [("ahead".to_owned(), line)].into(), extrema, ..Run::default() }
    }

    #[test]
    fn a_small_curve_is_zero_only_if_it_is_solver_error_or_oscillates() {
        let is_zero = |shear: fn(f64) -> f64| Zeros::of(&run_with_shear(shear)).has_curve("ahead", "T21");
        assert!(is_zero(|k| 1e-9 * k) && is_zero(|k| 0.02 * (2.0 * k).sin()));
        assert!(!is_zero(|k| 1e-4 * (k - 20.0)) && !is_zero(|k| (2.0 * k).sin()));
    }

    #[test]
    fn a_large_value_is_not_zero_even_within_its_error_bar() {
        let run = run_with_shear(|_| 0.0);
        let is_zero = |value, bar| Zeros::of(&run).has_estimate("probes.a.T21", Estimate::new(value, bar));
        assert!(is_zero(1e-3, Some(2e-3)) && is_zero(1e-7, None));
        assert!(!is_zero(1e-3, None) && !is_zero(1e-3, Some(5e-4)) && !is_zero(1.0, Some(2.0)));
    }
}
