//! The results of a run over time.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Code, Extremes, Frame, Maps, Timing};

/// A requested time selects a step if they differ by at most this fraction.
const TIME_TOLERANCE: f64 = 1e-6;

/// Columns of equal length, with a row for each step: the time `t`, and each quantity under its name. A quantity that a
/// step does not give has no value there.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct History(pub IndexMap<String, Vec<Option<f64>>>);

/// One value that is taken from a column of a history.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Largest,
    Smallest,
    TimeOfLargest,
    TimeOfSmallest,
    At(f64),
}

impl Statistic {
    const NAMES: [(&str, Self); 4] = [
        ("largest", Self::Largest),
        ("smallest", Self::Smallest),
        ("t_of_largest", Self::TimeOfLargest),
        ("t_of_smallest", Self::TimeOfSmallest),
    ];

    /// Splits a name such as `probes.centre.p.largest` or `probes.centre.p.t=0.5` into the column and the rest.
    pub fn split(name: &str) -> Option<(&str, &str)> {
        let at_time = name.rfind(".t=").filter(|dot| Self::parse(&name[dot + 1..]).is_some());
        let dot = at_time.or(name.rfind('.'))?;
        Self::parse(&name[dot + 1..]).map(|_| (&name[..dot], &name[dot + 1..]))
    }

    pub fn parse(text: &str) -> Option<Self> {
        match text.strip_prefix("t=") {
            Some(time) => time.parse().ok().map(Self::At),
            None => Self::NAMES.iter().find(|(name, _)| *name == text).map(|(_, statistic)| *statistic),
        }
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::TimeOfLargest | Self::TimeOfSmallest)
    }
}

/// The index of the time that is nearest to `time`, and whether the two count as equal.
pub fn nearest_step(times: &[f64], time: f64) -> (usize, bool) {
    let distance = |step: &usize| (times[*step] - time).abs();
    let nearest = (0..times.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    (nearest.unwrap_or_default(), nearest.is_some_and(|step| distance(&step) <= TIME_TOLERANCE * time.abs()))
}

impl History {
    pub const TIME: &str = "t";
    /// The columns of the largest errors in the certificates of a step: of equilibrium, and of the balance of the fields.
    pub const CERTIFICATE_KEYS: [&str; 2] = ["certificate.out_of_balance", "certificate.field_balance"];

    /// Whether a column describes the work of the solver, and not the solution.
    pub fn describes_solver(column: &str) -> bool {
        Self::CERTIFICATE_KEYS.contains(&column) || Timing::COUNT_KEYS.contains(&column)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn steps(&self) -> usize {
        self.0.get(Self::TIME).map_or(0, Vec::len)
    }

    pub fn times(&self) -> Vec<f64> {
        self.values(Self::TIME).collect()
    }

    /// The values that a column has.
    pub fn values(&self, column: &str) -> impl Iterator<Item = f64> {
        self.0.get(column).into_iter().flatten().flatten().copied()
    }

    /// The largest magnitude in each column.
    pub fn magnitudes(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.keys().map(|column| (column.as_str(), self.values(column).map(f64::abs).fold(0.0, f64::max)))
    }

    pub fn push(&mut self, time: f64, quantities: impl IntoIterator<Item = (String, f64)>) {
        let earlier = self.steps();
        for (name, value) in [(Self::TIME.to_owned(), time)].into_iter().chain(quantities) {
            self.0.entry(name).or_insert_with(|| vec![None; earlier]).push(Some(value));
        }
        self.0.values_mut().for_each(|column| column.resize(earlier + 1, None));
    }

    /// The points of one column against another. A step that lacks one of the two gives NaN.
    pub fn points(&self, x: &str, y: &str) -> Option<Vec<[f64; 2]>> {
        let pairs = self.0.get(x)?.iter().zip(self.0.get(y)?);
        Some(pairs.map(|(x, y)| [x, y].map(|value| value.unwrap_or(f64::NAN))).collect())
    }

    /// A statistic of a column. An extreme is not given if some step has no value, since that step could hold it.
    pub fn statistic(&self, column: &str, statistic: Statistic) -> Option<f64> {
        let (column, times) = (self.0.get(column)?, self.times());
        let first_extreme = |sign: f64| {
            let values: Vec<f64> = column.iter().copied().collect::<Option<_>>()?;
            (0..values.len()).min_by(|&a, &b| (sign * values[b]).total_cmp(&(sign * values[a])))
        };
        match statistic {
            Statistic::Largest => column[first_extreme(1.0)?],
            Statistic::Smallest => column[first_extreme(-1.0)?],
            Statistic::TimeOfLargest => Some(times[first_extreme(1.0)?]),
            Statistic::TimeOfSmallest => Some(times[first_extreme(-1.0)?]),
            Statistic::At(time) => match nearest_step(&times, time) {
                (step, true) => column[step],
                (_, false) => None,
            },
        }
    }
}

/// The counts of the steps of a history.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Stepping {
    /// The time of the last step that converged.
    pub time_reached: f64,
    /// The number of steps that converged. It includes the steps between the listed times.
    pub steps: usize,
    /// The number of steps that failed, and were cut in two.
    pub cuts: usize,
    /// With growth: the number of times that equilibrium and the damage equation were solved in turn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alternations: Option<usize>,
    /// The number of times that the mesh was refined, if it follows a crack.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refinements: Option<usize>,
}

/// The field maps at one time.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MapsAtTime {
    pub time: f64,
    /// The maps of a plane body, or of each cutting plane of a solid.
    pub maps: Vec<Maps>,
    pub extrema: IndexMap<String, Extremes>,
}

/// All results of the steps that a run has finished so far.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct PartialHistory {
    pub history: History,
    pub stepping: Stepping,
    pub timing: Timing,
    pub maps: Vec<MapsAtTime>,
    pub frames: Vec<Frame>,
    /// The latest warnings of each kind.
    pub warnings: Vec<WarningOverTime>,
    /// For each field, the largest estimated error of the time steps in the second half of the listed steps.
    pub late_errors: Vec<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WarningOverTime {
    pub code: Code,
    /// The text at the last of the times.
    pub text: String,
    /// The first and the last time at which a step had a warning with this code.
    pub times: [f64; 2],
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_keeps_its_length_and_a_gap_withholds_its_extremes() {
        let mut history = History::default();
        for (time, value) in [(0.1, 1.0), (0.2, 3.0), (0.3, 2.0)] {
            history
                .push(time, [("a".to_owned(), value)].into_iter().chain((value > 2.0).then(|| ("b".to_owned(), 5.0))));
        }
        assert_eq!(history.0["b"], [None, Some(5.0), None]);
        let of = |name: &str| {
            let (column, statistic) = Statistic::split(name).unwrap();
            history.statistic(column, Statistic::parse(statistic).unwrap())
        };
        assert_eq!([of("a.largest"), of("a.t_of_smallest"), of("a.t=0.3")], [Some(3.0), Some(0.1), Some(2.0)]);
        assert_eq!([of("b.largest"), of("b.t=0.2"), of("a.t=0.25")], [None, Some(5.0), None]);
    }
}
