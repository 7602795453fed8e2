//! The speed of a case, compared with a baseline: its iteration counts exactly, and its time beyond the noise.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use tipfield_results::text::{count, exact, number};
use tipfield_results::{Axis, CaseResults, Chart, Check, CheckKind, Code, Series, Stroke, Table};

/// A case is slower if its time exceeds this multiple of the baseline. It is halfway to a doubling, as a ratio.
const SLOWER: f64 = std::f64::consts::SQRT_2;
/// The maximum number of changed runs that a check names.
const MAX_NAMED_RUNS: usize = 3;

/// The measured speed of one case. A baseline stores it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Speed {
    /// The processor, the number of threads and the kind of build. Times can be compared only if these are the same.
    pub machine: String,
    /// The time of each repeat of the whole case.
    pub seconds: Vec<f64>,
    /// The time of a fixed piece of work before each repeat, which shows how fast the machine was.
    pub reference_seconds: Vec<f64>,
    pub runs: IndexMap<String, Counts>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    pub newton_steps: usize,
    pub krylov_steps: usize,
}

/// The shortest of some times. Other work on a machine only ever adds time.
fn shortest(seconds: &[f64]) -> f64 {
    seconds.iter().copied().fold(f64::INFINITY, f64::min)
}

impl Speed {
    /// The counts of some results, with no times yet.
    pub fn of(results: &CaseResults) -> Self {
        let build = if cfg!(debug_assertions) { "a test build" } else { "a release build" };
        let mut runs = IndexMap::new();
        for (label, run) in results.labels() {
            runs.insert(label, Counts { newton_steps: run.timing.newton_steps, krylov_steps: run.timing.krylov_steps });
        }
        let machine =
            format!("{}; {}; {build}", results.provenance.machine, count(results.provenance.threads, "thread"));
        Self { machine, seconds: Vec::new(), reference_seconds: Vec::new(), runs }
    }

    /// Whether the times so far are above those of the baseline, even if a busy machine may explain that.
    pub fn took_longer_than(&self, baseline: &Self) -> bool {
        self.machine == baseline.machine && shortest(&self.seconds) > SLOWER * shortest(&baseline.seconds)
    }

    fn machine_ratio(&self, baseline: &Self) -> f64 {
        shortest(&self.reference_seconds) / shortest(&baseline.reference_seconds)
    }

    /// The time relative to the baseline, without the part that a busier machine explains.
    fn time_ratio(&self, baseline: &Self) -> f64 {
        shortest(&self.seconds) / shortest(&baseline.seconds) / self.machine_ratio(baseline).max(1.0)
    }

    fn total_counts(&self) -> Counts {
        let total = |steps: fn(&Counts) -> usize| self.runs.values().map(steps).sum();
        Counts { newton_steps: total(|run| run.newton_steps), krylov_steps: total(|run| run.krylov_steps) }
    }

    /// Adds the measurement to the results of a study, and the checks against a `baseline` if there is one.
    pub fn add_to(&self, results: &mut CaseResults, baseline: Option<&Self>) {
        let Counts { newton_steps, krylov_steps } = self.total_counts();
        let seconds = shortest(&self.seconds);
        let facts =
            [("seconds", seconds), ("newton_steps", newton_steps as f64), ("krylov_steps", krylov_steps as f64)];
        results.facts.extend(facts.map(|(name, value)| (name.to_owned(), value)));
        results.findings.notes.push(format!(
            "{} s, the shortest of {}; {} and {}",
            number(seconds, 3),
            count(self.seconds.len(), "repeat"),
            count(newton_steps, "Newton step"),
            count(krylov_steps, "Krylov step")
        ));
        let timed_baseline = baseline.filter(|baseline| baseline.machine == self.machine);
        results.findings.charts.push(self.chart(timed_baseline));
        results.findings.tables.push(self.table(baseline));
        let Some(baseline) = baseline else { return };
        super::add(results, self.check_counts(baseline));
        if timed_baseline.is_some() {
            results.facts.insert("time_ratio".to_owned(), self.time_ratio(baseline));
            super::add(results, self.check_time(baseline));
            if self.machine_ratio(baseline) > SLOWER {
                results.warnings.push(Code::BusyMachine.warning(format!(
                    "the machine was {:.1} times slower than when the baseline was written, which may hide a loss of \
                     speed; try again when it is idle",
                    self.machine_ratio(baseline)
                )));
            }
        } else {
            results.warnings.push(Code::OtherMachine.warning(format!(
                "only the counts are compared, because the baseline is from another machine or build ({}) than this \
                 one ({})",
                baseline.machine, self.machine
            )));
        }
    }

    fn check_counts(&self, baseline: &Self) -> Check {
        let check = |passed, detail: String| Check::new(CheckKind::Speed, "iteration counts", passed, detail);
        if !self.runs.keys().eq(baseline.runs.keys()) {
            return check(false, "the baseline has other runs: write it again with `--bless`".to_owned());
        }
        let mut more = Vec::new();
        let mut fewer = Vec::new();
        for ((label, now), before) in
            self.runs.iter().zip(baseline.runs.values()).filter(|((_, now), before)| now != before)
        {
            let is_more = now.newton_steps > before.newton_steps || now.krylov_steps > before.krylov_steps;
            if is_more { &mut more } else { &mut fewer }.push(format!(
                "{label} took {} Newton and {} Krylov steps, and now takes {} and {}",
                before.newton_steps, before.krylov_steps, now.newton_steps, now.krylov_steps
            ));
        }
        let named = |changes: &[String]| changes[..changes.len().min(MAX_NAMED_RUNS)].join("; ");
        if !more.is_empty() {
            check(false, format!("more steps in {}: {}", count(more.len(), "run"), named(&more)))
        } else if !fewer.is_empty() {
            check(
                true,
                format!(
                    "fewer steps in {}, which `--bless` would record: {}",
                    count(fewer.len(), "run"),
                    named(&fewer)
                ),
            )
        } else {
            check(true, format!("the same as in the baseline, in {}", count(self.runs.len(), "run")))
        }
    }

    fn check_time(&self, baseline: &Self) -> Check {
        let [now, before] = [self, baseline].map(|speed| number(shortest(&speed.seconds), 3));
        let mut detail =
            format!("{now} s against {before} s in the baseline, a factor of {:.2}", self.time_ratio(baseline));
        if self.machine_ratio(baseline) > 1.0 {
            detail += &format!(" after a factor of {:.2} for the load on the machine", self.machine_ratio(baseline));
        }
        detail += &format!("; {SLOWER:.2} is allowed");
        Check::new(CheckKind::Speed, "time", self.time_ratio(baseline) <= SLOWER, detail)
    }

    fn chart(&self, baseline: Option<&Self>) -> Chart {
        let series = |name: &str, speed: &Self| {
            Series::new(
                name,
                Stroke::Markers,
                speed.seconds.iter().zip(1..).map(|(seconds, repeat)| [f64::from(repeat), *seconds]),
            )
        };
        let all = [series("now", self)].into_iter().chain(baseline.map(|baseline| series("baseline", baseline)));
        let axes = [Axis::linear("repeat"), Axis::log("time (s)")];
        Chart::new("Time of each repeat", "The shortest times are compared.", axes, all.collect())
    }

    fn table(&self, baseline: Option<&Self>) -> Table {
        let mut rows = Vec::new();
        for (label, now) in &self.runs {
            let before = baseline.and_then(|baseline| baseline.runs.get(label));
            let cells = [
                Some(now.newton_steps),
                before.map(|run| run.newton_steps),
                Some(now.krylov_steps),
                before.map(|run| run.krylov_steps),
            ];
            let cells = cells.map(|steps| steps.map(|steps| exact(steps as f64)).unwrap_or_default());
            rows.push([label.clone()].into_iter().chain(cells).collect());
        }
        let header = ["run", "Newton steps", "in the baseline", "Krylov steps", "in the baseline"];
        Table::new(
            "Iteration counts",
            "The counts do not depend on the load or on the number of threads.",
            &header,
            rows,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn speed(seconds: &[f64], reference: f64, krylov_steps: usize) -> Speed {
        let runs = [("the run".to_owned(), Counts { newton_steps: 3, krylov_steps })].into();
        Speed { machine: "this".to_owned(), seconds: seconds.to_vec(), reference_seconds: vec![reference], runs }
    }

    fn failed_checks(now: &Speed) -> Vec<String> {
        let mut results = CaseResults::default();
        now.add_to(&mut results, Some(&speed(&[1.2, 1.0, 3.0], 0.01, 20)));
        results.checks.into_iter().filter(|check| !check.passed).map(|check| check.name).collect()
    }

    #[test]
    fn a_doubling_fails_unless_the_machine_is_that_much_busier() {
        assert_eq!(failed_checks(&speed(&[2.0, 2.1], 0.01, 20)), ["time"]);
        assert!(failed_checks(&speed(&[2.0, 2.1], 0.02, 20)).is_empty());
        assert!(failed_checks(&speed(&[5.0, 1.3, 4.0], 0.005, 20)).is_empty());
    }

    #[test]
    fn a_busy_machine_draws_a_warning() {
        let mut results = CaseResults::default();
        speed(&[3.0], 0.03, 20).add_to(&mut results, Some(&speed(&[1.0], 0.01, 20)));
        assert_eq!(results.warnings[0].code, Code::BusyMachine);
    }

    #[test]
    fn one_more_step_fails_on_any_machine() {
        let elsewhere = |krylov_steps| Speed { machine: "another".to_owned(), ..speed(&[9.0], 0.01, krylov_steps) };
        assert_eq!(failed_checks(&elsewhere(21)), ["iteration counts"]);
        assert!(failed_checks(&elsewhere(20)).is_empty() && failed_checks(&elsewhere(19)).is_empty());
    }
}
