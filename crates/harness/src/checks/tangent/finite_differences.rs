//! What differences say of a claimed derivative. The same two tests serve all three levels.

use super::order::Order;
use super::round_off::{self, norm};

/// An entry is measured against itself, but against at least this share of the largest in its row.
const OF_ROW: f64 = 1e-2;
pub(super) const STEPS: [f64; 9] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];
const STEP_RATIO: f64 = 10.0;

/// A function and its claimed derivative, at one state.
pub(super) trait Subject {
    fn state(&self) -> &[f64];
    /// `None` outside the law's domain.
    fn function(&self, at: &[f64]) -> Option<Vec<f64>>;
    fn derivative(&self, direction: &[f64]) -> Vec<f64>;
    /// Changes of the state, as large as it is. Each meets at most one entry of each row, and together they meet all.
    fn directions(&self) -> Vec<Vec<f64>>;
    fn entry_name(&self, direction: usize, row: usize) -> String;
}

fn shifted(subject: &impl Subject, direction: &[f64], step: f64) -> Option<Vec<f64>> {
    subject.function(&subject.state().iter().zip(direction).map(|(x, dx)| x + step * dx).collect::<Vec<_>>())
}

/// An entry of the derivative, with its least error over all steps. That is infinite if no step gives a finite one.
#[derive(Clone, Default)]
pub(super) struct Entry {
    pub name: String,
    pub error: f64,
}

/// What the tests found for one state, or the worst of several.
#[derive(Clone)]
pub(super) struct Findings {
    /// How many entries are not zero.
    pub entries: usize,
    pub worst: Entry,
    /// The largest error of central differences at each step, or NaN where none could be taken.
    pub by_step: [f64; STEPS.len()],
    pub remainders: Vec<[f64; 2]>,
    pub order: Order,
}

impl Findings {
    /// The error says why there are none.
    pub fn of(subject: &impl Subject) -> Result<Self, String> {
        let base = subject.function(subject.state()).ok_or("the state lies outside the law's domain")?;
        let directions = subject.directions();
        let columns: Vec<Vec<f64>> = directions.iter().map(|direction| subject.derivative(direction)).collect();
        let least_sizes = least_sizes(&columns, base.len());

        let mut worst = Entry::default();
        let mut by_step = [f64::NAN; STEPS.len()];
        for (index, column) in columns.iter().enumerate() {
            let errors = entry_errors(subject, &directions[index], &base, column, &least_sizes, &mut by_step);
            let largest = errors.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((row, error)) = largest.filter(|(_, error)| *error >= worst.error) {
                worst = Entry { name: subject.entry_name(index, row), error };
            }
        }
        let (order, remainders) = taylor_remainders(subject, &directions, &base);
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

/// For each row, the least that its entries are measured against.
fn least_sizes(columns: &[Vec<f64>], rows: usize) -> Vec<f64> {
    let largest_in = |row: usize| columns.iter().map(|column| column[row].abs()).fold(0.0, f64::max);
    let largest: Vec<f64> = (0..rows).map(largest_in).collect();
    let overall = largest.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    // A row of zeros, such as T33 in plane stress, has no size of its own.
    largest.into_iter().map(|size| OF_ROW * if size > 0.0 { size } else { overall }).collect()
}

/// The least error of each entry of `column` over all steps. It also raises `by_step` to the errors that it meets.
fn entry_errors(
    subject: &impl Subject,
    direction: &[f64],
    base: &[f64],
    column: &[f64],
    least_sizes: &[f64],
    by_step: &mut [f64; STEPS.len()],
) -> Vec<f64> {
    // `min` passes over NaN, so an entry with no finite error stays infinite, and fails.
    let mut least = vec![f64::INFINITY; base.len()];
    let mut wider = vec![f64::NAN; base.len()];
    for (k, step) in STEPS.into_iter().enumerate() {
        let (Some(ahead), Some(behind)) = (shifted(subject, direction, step), shifted(subject, direction, -step))
        else {
            continue;
        };
        for row in 0..base.len() {
            let error = |difference: f64| (difference - column[row]).abs() / column[row].abs().max(least_sizes[row]);
            let difference = (ahead[row] - behind[row]) / (2.0 * step);
            let central = error(difference);
            // Richardson's extrapolation lets a law with much rounding be judged at a wide step.
            let extrapolated = error(difference + (difference - wider[row]) / (STEP_RATIO * STEP_RATIO - 1.0));
            wider[row] = difference;
            // On a kink the tangent is that of one side.
            let forward = error((ahead[row] - base[row]) / step);
            let backward = error((base[row] - behind[row]) / step);
            by_step[k] = by_step[k].max(central);
            least[row] = least[row].min(central).min(extrapolated).min(forward).min(backward);
        }
    }
    least
}

/// ‖F(x + h v) − F(x) − h F′ v‖ along a random v, relative to the size of the terms, and its order in h.
fn taylor_remainders(subject: &impl Subject, directions: &[Vec<f64>], base: &[f64]) -> (Order, Vec<[f64; 2]>) {
    let mut random = fastrand::Rng::with_seed(7);
    let direction: Vec<f64> = (0..subject.state().len())
        .map(|i| (2.0 * random.f64() - 1.0) * directions.iter().map(|d| d[i]).sum::<f64>())
        .collect();
    let slope = subject.derivative(&direction);
    let size = norm(slope.iter().chain(base).copied().chain([f64::MIN_POSITIVE]));
    let mut remainders = Vec::new();
    for step in STEPS {
        if let Some(moved) = shifted(subject, &direction, step) {
            let remainder = norm((0..base.len()).map(|row| moved[row] - base[row] - step * slope[row]));
            remainders.push([step, remainder / size]);
        }
    }
    let noise = round_off::measure(|step| shifted(subject, &direction, step)) / size;
    (Order::of(&remainders, noise), remainders)
}
