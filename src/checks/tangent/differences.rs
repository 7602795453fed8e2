//! A derivative against differences of its function. The same two tests serve all three levels.

use tipfield_report::results::{Axis, Chart, Check, CheckKind, Series, Slope, Stroke};
use tipfield_report::text::number;

use super::slope;

/// The relative error within which some step must reproduce each entry.
const TOLERANCE: f64 = 1e-6;
/// An entry is measured against itself, but against at least this share of the largest in its row.
const OF_ROW: f64 = 1e-2;
const STEPS: [f64; 9] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];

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

/// What the tests found for one state, or the worst of several.
#[derive(Clone)]
pub(super) struct Findings {
    entries: usize,
    /// The least error over all steps, of the entry where that is largest.
    worst: (f64, String),
    /// The largest error of central differences at each step.
    by_step: [f64; STEPS.len()],
    remainders: Vec<[f64; 2]>,
    slope: Option<f64>,
}

impl Findings {
    pub fn of(subject: &impl Subject) -> Self {
        let (directions, base) = (subject.directions(), subject.function(subject.state()).unwrap_or_default());
        let columns: Vec<Vec<f64>> = directions.iter().map(|direction| subject.derivative(direction)).collect();
        let largest: Vec<f64> = (0..base.len())
            .map(|row| columns.iter().fold(0.0, |largest, column| column[row].abs().max(largest)))
            .collect();
        let overall = largest.iter().fold(f64::MIN_POSITIVE, |a, b| a.max(*b));
        let (mut worst, mut by_step) =
            ((if base.is_empty() { f64::INFINITY } else { 0.0 }, String::new()), [f64::NAN; STEPS.len()]);
        for (index, (direction, column)) in directions.iter().zip(&columns).enumerate() {
            let mut best = vec![f64::INFINITY; base.len()];
            for (k, step) in STEPS.into_iter().enumerate() {
                let Some((ahead, behind)) = shifted(subject, direction, step).zip(shifted(subject, direction, -step))
                else {
                    continue;
                };
                for row in 0..base.len() {
                    // A row of zeros, such as T33 in plane stress, has no size of its own.
                    let size = column[row].abs().max(OF_ROW * if largest[row] > 0.0 { largest[row] } else { overall });
                    let error = |difference: f64| (difference - column[row]).abs() / size;
                    let central = error((ahead[row] - behind[row]) / (2.0 * step));
                    by_step[k] = by_step[k].max(central);
                    // On a kink the tangent is that of one side.
                    best[row] = best[row]
                        .min(central)
                        .min(error((ahead[row] - base[row]) / step))
                        .min(error((base[row] - behind[row]) / step));
                }
            }
            if let Some((row, &error)) =
                best.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)).filter(|(_, error)| **error >= worst.0)
            {
                worst = (error, subject.entry_name(index, row));
            }
        }
        let remainders = taylor_remainders(subject, &directions, &base);
        Self {
            entries: columns.iter().flatten().filter(|entry| **entry != 0.0).count(),
            worst,
            by_step,
            slope: slope::final_slope(&remainders),
            remainders,
        }
    }

    pub fn worse(self, other: Self) -> Self {
        let rank = |findings: &Self| findings.slope.unwrap_or(f64::INFINITY);
        let by_step = std::array::from_fn(|k| self.by_step[k].max(other.by_step[k]));
        let (entries, worst) =
            (self.entries + other.entries, if other.worst.0 > self.worst.0 { &other } else { &self }.worst.clone());
        Self { entries, worst, by_step, ..if rank(&other) < rank(&self) { other } else { self } }
    }
}

/// ‖F(x + h v) − F(x) − h F′ v‖ along a random v, relative to the size of the terms.
fn taylor_remainders(subject: &impl Subject, directions: &[Vec<f64>], base: &[f64]) -> Vec<[f64; 2]> {
    let mut random = fastrand::Rng::with_seed(7);
    let direction: Vec<f64> = (0..subject.state().len())
        .map(|i| (2.0 * random.f64() - 1.0) * directions.iter().map(|d| d[i]).sum::<f64>())
        .collect();
    let slope = subject.derivative(&direction);
    let norm = |values: &mut dyn Iterator<Item = f64>| values.map(|value| value * value).sum::<f64>().sqrt();
    let size = norm(&mut slope.iter().chain(base).copied());
    let remainder = |step: f64| {
        let moved = shifted(subject, &direction, step)?;
        Some([step, norm(&mut (0..base.len()).map(|row| moved[row] - base[row] - step * slope[row])) / size])
    };
    STEPS.into_iter().filter_map(remainder).collect()
}

/// The two checks of one level, from the findings in each group of states.
pub(super) fn checks(kind: CheckKind, level: &str, groups: &[(String, Findings)]) -> Vec<Check> {
    let Some(all) = groups.iter().map(|(_, findings)| findings.clone()).reduce(Findings::worse) else {
        return vec![Check::new(
            kind,
            format!("{level}: differences"),
            false,
            "no strained state lies in the law's domain",
        )];
    };
    let series = |points: &dyn Fn(&Findings) -> Vec<[f64; 2]>| {
        groups.iter().map(|(name, findings)| Series::new(name, Stroke::Line, points(findings))).collect::<Vec<_>>()
    };

    let mut errors =
        series(&|findings| STEPS.into_iter().zip(findings.by_step).map(|(step, error)| [step, error]).collect());
    errors.push(Series::new(
        "tolerance",
        Stroke::Guide,
        [STEPS[0], STEPS[STEPS.len() - 1]].map(|step| [step, TOLERANCE]),
    ));
    let caption = "The worst entry at each step. Truncation spoils large steps and rounding small ones; each entry is judged at its own best step.";
    let chart = Chart::new(
        format!("Central differences: {level}"),
        caption,
        [Axis::log("relative step"), Axis::log("relative error")],
        errors,
    );
    let detail = format!(
        "worst of {} entries: {}, off by {} (tolerance {TOLERANCE:e})",
        all.entries,
        all.worst.1,
        number(all.worst.0, 2)
    );
    let entries = Check::new(kind, format!("{level}: differences"), all.worst.0 <= TOLERANCE, detail).with_chart(chart);

    let axes = [Axis::log("relative step"), Axis::log("relative remainder")];
    let mut chart = Chart::new(
        format!("Taylor remainder: {level}"),
        "A right tangent leaves slope 2, down to rounding.",
        axes,
        series(&|findings| findings.remainders.clone()),
    );
    chart.slopes.extend(all.slope.map(|_| Slope { series: 0, order: 2.0 }));
    let (passed, detail) = slope::describe(all.slope);
    vec![entries, Check::new(kind, format!("{level}: Taylor remainder"), passed, detail).with_chart(chart)]
}
