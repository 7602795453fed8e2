//! The finite-difference test and the Taylor remainder test of a derivative, which all three levels use.

use super::order::ObservedOrder;
use super::round_off::{self, norm};

/// An entry's error is relative to the entry, or to this fraction of the largest entry in its row if that is larger.
const ROW_SCALE_FRACTION: f64 = 1e-2;
pub(super) const STEPS: [f64; 9] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];
const STEP_RATIO: f64 = 10.0;

/// A function and its claimed derivative, at one state.
pub(super) trait Differentiable {
    fn state(&self) -> &[f64];
    /// The value of the function, or `None` outside the law's domain.
    fn function(&self, at: &[f64]) -> Option<Vec<f64>>;
    fn derivative(&self, direction: &[f64]) -> Vec<f64>;
    /// Perturbations of the same magnitude as the state. Each perturbation probes at most one entry of each row of the
    /// derivative, and together they probe all entries.
    fn directions(&self) -> Vec<Vec<f64>>;
    fn entry_name(&self, direction: usize, row: usize) -> String;
}

fn shifted(tested: &impl Differentiable, direction: &[f64], step: f64) -> Option<Vec<f64>> {
    tested.function(&tested.state().iter().zip(direction).map(|(x, dx)| x + step * dx).collect::<Vec<_>>())
}

/// An entry of the derivative, with its smallest error over all steps. The error is infinite if no step gives a finite
/// value.
#[derive(Clone, Default)]
pub(super) struct EntryError {
    pub name: String,
    pub error: f64,
}

/// The results of the two tests in one state, or the worst results of several states.
#[derive(Clone)]
pub(super) struct DerivativeErrors {
    /// The number of nonzero entries of the derivative.
    pub entries: usize,
    pub worst: EntryError,
    /// The largest error of central differences at each step, or NaN where none could be taken.
    pub by_step: [f64; STEPS.len()],
    pub remainders: Vec<[f64; 2]>,
    pub order: ObservedOrder,
}

impl DerivativeErrors {
    /// Runs both tests, or returns the reason why they cannot be run.
    pub fn of(tested: &impl Differentiable) -> Result<Self, String> {
        let base = tested.function(tested.state()).ok_or("the state lies outside the law's domain")?;
        let directions = tested.directions();
        let columns: Vec<Vec<f64>> = directions.iter().map(|direction| tested.derivative(direction)).collect();
        let min_scales = min_scales(&columns, base.len());

        let mut worst = EntryError::default();
        let mut by_step = [f64::NAN; STEPS.len()];
        for (index, column) in columns.iter().enumerate() {
            let errors = entry_errors(tested, &directions[index], &base, column, &min_scales, &mut by_step);
            let largest = errors.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((row, error)) = largest.filter(|(_, error)| *error >= worst.error) {
                worst = EntryError { name: tested.entry_name(index, row), error };
            }
        }
        let (mut order, mut remainders) = taylor_remainders(tested, &directions, &base, 1.0);
        if !order.passes() {
            // On a kink the tangent holds on one side only. The spectral split has one at the zero ε33 of plane strain.
            (order, remainders) = taylor_remainders(tested, &directions, &base, -1.0);
        }
        let entries = columns.iter().flatten().filter(|entry| **entry != 0.0).count();
        Ok(Self { entries, worst, by_step, remainders, order })
    }

    pub fn worse(mut self, other: Self) -> Self {
        self.entries += other.entries;
        self.by_step = std::array::from_fn(|k| self.by_step[k].max(other.by_step[k]));
        if other.worst.error > self.worst.error {
            self.worst = other.worst;
        }
        if other.order.rank() < self.order.rank() {
            self.order = other.order;
            self.remainders = other.remainders;
        }
        self
    }
}

/// The minimum reference scale for the errors in each row.
fn min_scales(columns: &[Vec<f64>], rows: usize) -> Vec<f64> {
    let largest_in = |row: usize| columns.iter().map(|column| column[row].abs()).fold(0.0, f64::max);
    let largest: Vec<f64> = (0..rows).map(largest_in).collect();
    let overall = largest.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    // A row of zeros, such as T33 in plane stress, has no scale of its own.
    largest
        .into_iter()
        .map(|magnitude| ROW_SCALE_FRACTION * if magnitude > 0.0 { magnitude } else { overall })
        .collect()
}

/// The smallest error of each entry of `column` over all steps. Also updates the largest errors in `by_step`.
fn entry_errors(
    tested: &impl Differentiable,
    direction: &[f64],
    base: &[f64],
    column: &[f64],
    min_scales: &[f64],
    by_step: &mut [f64; STEPS.len()],
) -> Vec<f64> {
    // `min` ignores NaN, so an entry with no finite error stays infinite, and fails.
    let mut smallest = vec![f64::INFINITY; base.len()];
    let mut previous_difference = vec![f64::NAN; base.len()];
    for (k, step) in STEPS.into_iter().enumerate() {
        let (Some(ahead), Some(behind)) = (shifted(tested, direction, step), shifted(tested, direction, -step)) else {
            continue;
        };
        for row in 0..base.len() {
            let error = |difference: f64| (difference - column[row]).abs() / column[row].abs().max(min_scales[row]);
            let difference = (ahead[row] - behind[row]) / (2.0 * step);
            let central = error(difference);
            // Richardson extrapolation allows a large step for a law with a large round-off error.
            let extrapolated =
                error(difference + (difference - previous_difference[row]) / (STEP_RATIO * STEP_RATIO - 1.0));
            previous_difference[row] = difference;
            // On a kink the tangent is a one-sided derivative.
            let forward = error((ahead[row] - base[row]) / step);
            let backward = error((base[row] - behind[row]) / step);
            by_step[k] = by_step[k].max(central);
            smallest[row] = smallest[row].min(central).min(extrapolated).min(forward).min(backward);
        }
    }
    smallest
}

/// The Taylor remainder ‖F(x + h v) − F(x) − h F′ v‖ along a random v, relative to its terms, and its order in h. The
/// `sign` chooses between v and −v.
fn taylor_remainders(
    tested: &impl Differentiable,
    directions: &[Vec<f64>],
    base: &[f64],
    sign: f64,
) -> (ObservedOrder, Vec<[f64; 2]>) {
    let mut random = fastrand::Rng::with_seed(7);
    let direction: Vec<f64> = (0..tested.state().len())
        .map(|i| sign * (2.0 * random.f64() - 1.0) * directions.iter().map(|d| d[i]).sum::<f64>())
        .collect();
    let derivative = tested.derivative(&direction);
    let magnitude = norm(derivative.iter().chain(base).copied().chain([f64::MIN_POSITIVE]));
    let mut remainders = Vec::new();
    for step in STEPS {
        if let Some(perturbed) = shifted(tested, &direction, step) {
            let remainder = norm((0..base.len()).map(|row| perturbed[row] - base[row] - step * derivative[row]));
            remainders.push([step, remainder / magnitude]);
        }
    }
    let round_off = round_off::measure(|step| shifted(tested, &direction, step)) / magnitude;
    (ObservedOrder::of(&remainders, round_off), remainders)
}
