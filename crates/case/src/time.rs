//! The `time:` section of a case file: the times of the steps, and the tables of values over time.

use indexmap::IndexMap;
use tipfield_formula::Formula;
use tipfield_input::limits::STEPS;
use tipfield_input::{Diagnostic, Entry, Table};
use tipfield_results::text::rounded;
use tipfield_results::{Code, History, Warning};

use crate::Values;
use crate::geometry::{NameSet, Numbers, Variants};
use crate::sweep::Sweep;

const KEYS: [&str; 6] = ["to", "steps", "first", "at", "tables", "name"];
/// Computed times are rounded to this many digits, which turns 0.30000000000000004 into 0.3.
const TIME_DIGITS: usize = 14;
/// A time of a table counts as the time of a step if they differ by at most this fraction.
const SAME_TIME: f64 = 1e-9;
const SECOND_CASE: &str = "write a second case with the walls as supports";

/// A key that needs a single state of the body, with its remedy in a case with `time`, and in one with `growth`.
struct StaticKey {
    key: &'static str,
    with_time: &'static str,
    with_growth: &'static str,
}

const STATIC_KEYS: [StaticKey; 3] = [
    StaticKey {
        key: "accuracy",
        with_time: "set `mesh.levels: 3`, which refines the mesh and the steps, and gives error bars",
        with_growth: "set `growth.cell_size`, with which the mesh follows the crack",
    },
    StaticKey {
        key: "toughness",
        with_time: "compare K with the toughness under `derived`, which gives the ratio at each step",
        with_growth: "a growing crack has no K; give its toughness under `growth`",
    },
    StaticKey { key: "compare", with_time: SECOND_CASE, with_growth: SECOND_CASE },
];

/// The steps of one run, and the values that change with time.
#[derive(Clone)]
pub struct Timeline {
    /// The times at which results are given, in increasing order. There is at least one.
    pub times: Vec<f64>,
    /// The name by which formulas refer to the time. There is none if the case uses `t` for something else.
    pub(crate) name: Option<String>,
    /// The rows [time, value] of each table.
    tables: IndexMap<String, Vec<[f64; 2]>>,
}

impl Timeline {
    pub fn end(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// Sets the time and the value of each table among `values`.
    pub fn set(&self, values: &mut Values, time: f64) {
        values.extend(self.name.clone().map(|name| (name, time)));
        values.extend(self.tables.iter().map(|(name, rows)| (name.clone(), interpolate(rows, time))));
    }

    /// Adds a step at each time of a table, so that no peak of a load lies between two steps.
    fn add_table_times(&mut self) {
        let end = self.end();
        for &[time, _] in self.tables.values().flatten().filter(|[time, _]| *time > 0.0 && *time < end) {
            let place = self.times.partition_point(|known| *known < time * (1.0 - SAME_TIME));
            if self.times[place] > time * (1.0 + SAME_TIME) {
                self.times.insert(place, time);
            }
        }
    }
}

/// The value of a table by linear interpolation. The first and the last interval continue beyond its ends.
fn interpolate(rows: &[[f64; 2]], time: f64) -> f64 {
    let next = rows.partition_point(|[known, _]| *known <= time).clamp(1, rows.len() - 1);
    let ([before, first], [after, second]) = (rows[next - 1], rows[next]);
    let fraction = (time - before) / (after - before);
    if first == second { first } else { (1.0 - fraction) * first + fraction * second }
}

/// Reads the timeline of each sweep point, if the case has `time` or `growth`. Growth alone is one step, at the start.
/// `taken` are the names that the case uses for anything but its values.
pub(crate) fn read(case: &Table, sweep: &Sweep, taken: &[&str]) -> Result<Option<Variants<Timeline>>, Diagnostic> {
    let Some(cause) = ["growth", "time"].into_iter().find(|key| case.get(key).is_some()) else { return Ok(None) };
    for StaticKey { key, with_time, with_growth } in STATIC_KEYS {
        if let Some(other) = case.get(key) {
            let remedy = if cause == "time" { with_time } else { with_growth };
            return Err(other.key_place().error(format!("cannot be used together with `{cause}`")).help(remedy));
        }
    }
    let Some(entry) = case.get("time") else {
        let at_once = Timeline { times: vec![0.0], name: None, tables: IndexMap::new() };
        return Variants::read(sweep, &NameSet::new(), |_, _| Ok(at_once.clone())).map(Some);
    };
    let table = entry.table(&KEYS)?;
    let is_free = |name: &str| {
        Formula::allows_name(name) && name != "z" && !sweep.values.contains_key(name) && !taken.contains(&name)
    };
    let help = "choose a word other than x, y, z, pi and the names that the case already uses";
    let name = match table.get("name") {
        Some(entry) if !is_free(entry.text()?) => return Err(entry.error("cannot be the name of the time").help(help)),
        Some(entry) => Some(entry.text()?),
        None => Some(History::TIME).filter(|name| is_free(name)),
    };
    let tables = table.named("tables")?;
    if let Some((_, entry)) = tables.iter().find(|(own, _)| !is_free(own) || Some(*own) == name) {
        return Err(entry.key_place().error("cannot be the name of a table").help(help));
    }
    let timeline = |_, numbers: &Numbers| {
        let times = read_times(entry, &table, numbers)?;
        let mut timeline = Timeline { times, name: name.map(str::to_owned), tables: IndexMap::new() };
        for (name, entry) in &tables {
            timeline.tables.insert((*name).to_owned(), read_table(entry, numbers, timeline.end())?);
        }
        timeline.add_table_times();
        Ok(timeline)
    };
    Variants::read(sweep, &NameSet::new(), timeline).map(Some)
}

pub(crate) fn warning(timeline: &Timeline) -> Option<Warning> {
    timeline.name.is_none().then(|| {
        Code::TimeHidden.warning(
            "the case has its own `t`, so no formula refers to the time; to use the time, give it a name under `time.name`",
        )
    })
}

fn read_times(entry: &Entry, table: &Table, numbers: &Numbers) -> Result<Vec<f64>, Diagnostic> {
    if let Some(list) = table.get("at") {
        if let Some(other) = ["to", "steps", "first"].into_iter().find_map(|key| table.get(key)) {
            return Err(other
                .key_place()
                .error("conflicts with `at`, which lists the times")
                .help("keep one of the two"));
        }
        let times = increasing(list.list()?.iter().map(|entry| Ok((entry.clone(), numbers.number(entry)?))))?;
        return match times.first() {
            None => Err(list.error("has no times")),
            Some(first) if *first < 0.0 => Err(list.error("has a negative time, but a history starts at 0")),
            Some(_) if times.len() > STEPS => Err(list.error(format!("has more than the limit of {STEPS} times"))),
            Some(_) => Ok(times),
        };
    }
    if table.get("to").is_none() {
        return Err(entry.error("needs `to` and `steps`, or a list of times under `at`"));
    }
    let end = numbers.positive(table.required("to")?)?;
    let first = table.optional("first", |entry| numbers.positive(entry))?;
    let steps = numbers.count(table.required("steps")?, 1 + usize::from(first.is_some())..=STEPS)?;
    let time = |step: usize| match first {
        Some(first) => first * (end / first).powf((step - 1) as f64 / (steps - 1) as f64),
        None => end * (step as f64 / steps as f64),
    };
    let times = Vec::from_iter((1..steps).map(|step| rounded(time(step), TIME_DIGITS)).chain([end]));
    if !times.is_sorted_by(|before, after| before < after) {
        return Err(table
            .get("first")
            .unwrap_or(entry)
            .error("gives times that do not increase")
            .help("`first` must be below `to`"));
    }
    Ok(times)
}

/// Collects times, each with the entry that gives it. Fails at a time that is not later than the one before it.
fn increasing<'a>(times: impl Iterator<Item = Result<(Entry<'a>, f64), Diagnostic>>) -> Result<Vec<f64>, Diagnostic> {
    let mut all: Vec<f64> = Vec::new();
    for item in times {
        let (entry, time) = item?;
        if let Some(last) = all.last().filter(|last| time <= **last) {
            return Err(entry.error(format!("must be later than the time before it, which is {last}")));
        }
        all.push(time);
    }
    Ok(all)
}

fn read_table(entry: &Entry, numbers: &Numbers, end: f64) -> Result<Vec<[f64; 2]>, Diagnostic> {
    let entries = entry.list()?;
    let rows = entry.each(|row| row.pair(|entry| numbers.number(entry)))?;
    let times = increasing(entries.into_iter().zip(&rows).map(|(entry, [time, _])| Ok((entry, *time))))?;
    match times[..] {
        [first, .., last] if first <= 0.0 && last >= end * (1.0 - SAME_TIME) => Ok(rows),
        _ => Err(entry
            .error(format!("must give the value at all times from 0 to {end}"))
            .help("list rows [time, value], as in [[0, 0], [1, 5], [3, 5]]")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_is_linear_between_its_rows_and_its_times_become_steps() {
        let rows = vec![[0.0, 0.0], [0.3, 6.0], [0.5, 2.0], [2.0, 2.0]];
        assert_eq!([0.0, 0.15, 0.3, 0.5, 1.7].map(|time| interpolate(&rows, time)), [0.0, 3.0, 6.0, 2.0, 2.0]);
        let mut timeline =
            Timeline { times: vec![0.5, 1.0], name: None, tables: IndexMap::from([("f".to_owned(), rows)]) };
        timeline.add_table_times();
        assert_eq!(timeline.times, [0.3, 0.5, 1.0]);
    }
}
