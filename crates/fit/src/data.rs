//! The measurements of a laboratory test. Tension is positive, and strains are dimensionless ratios.

use std::fmt;

use tipfield_laws::Tensor;

/// The subscripts of a tensor's components.
const SUBSCRIPTS: [&str; 6] = ["11", "22", "33", "21", "31", "32"];

/// A strain measure that a gauge can record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gauge {
    Component(usize),
    /// The volumetric strain, tr ε.
    Volume,
}

/// The quantity in one column of a table: a stress component or a measured strain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Stress(usize),
    Strain(Gauge),
}

/// One homogeneous state of stress and strain in a test.
#[derive(Clone, Debug)]
pub struct Row {
    /// The line number of the row in its file, counted from 1.
    pub line: usize,
    pub stress: Tensor,
    /// The reading of each gauge of the test, or `None` if the gauge has no reading in this row.
    pub strains: Vec<Option<f64>>,
}

#[derive(Clone, Debug)]
pub struct Test {
    pub name: String,
    pub gauges: Vec<Gauge>,
    pub rows: Vec<Row>,
}

impl Gauge {
    pub fn reading(self, strain: Tensor) -> f64 {
        match self {
            Self::Component(component) => strain.components()[component],
            Self::Volume => strain.trace(),
        }
    }
}

impl Channel {
    pub fn all() -> impl Iterator<Item = Self> {
        let gauges = (0..6).map(Gauge::Component).chain([Gauge::Volume]);
        (0..6).map(Self::Stress).chain(gauges.map(Self::Strain))
    }

    /// Finds a channel by name. Letter case, spaces, underscores and the order of the two subscripts are ignored.
    pub fn named(name: &str) -> Option<Self> {
        let plain = |name: &str| name.to_lowercase().replace(['_', ' '], "").replace('ε', "eps");
        let name = plain(name).replace("12", "21").replace("13", "31").replace("23", "32");
        Self::all().find(|channel| plain(&channel.to_string()) == name)
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stress(component) => write!(f, "T{}", SUBSCRIPTS[*component]),
            Self::Strain(gauge) => gauge.fmt(f),
        }
    }
}

impl fmt::Display for Gauge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Component(component) => write!(f, "eps{}", SUBSCRIPTS[*component]),
            Self::Volume => f.write_str("tr_eps"),
        }
    }
}

impl Test {
    /// All measured strains of the test, row by row.
    pub fn readings(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().flat_map(|row| row.strains.iter().flatten().copied())
    }

    /// The index of the stress component with the largest range. In a tie, the first such component is chosen.
    pub fn dominant_stress_component(&self) -> usize {
        let range = |component: usize| {
            let values = || self.rows.iter().map(|row| row.stress.components()[component]);
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        (1..6).fold(0, |best, component| if range(component) > range(best) { component } else { best })
    }

    /// A copy of the test with about `count` evenly spaced rows, and always with the row of the largest stress.
    pub(crate) fn subsampled(&self, count: usize) -> Self {
        let stride = self.rows.len().div_ceil(count).max(1);
        let peak = self.rows.iter().max_by(|a, b| a.stress.norm().total_cmp(&b.stress.norm())).map(|row| row.line);
        let mut rows = Vec::new();
        for (index, row) in self.rows.iter().enumerate() {
            if index.is_multiple_of(stride) || Some(row.line) == peak {
                rows.push(row.clone());
            }
        }
        Self { name: self.name.clone(), gauges: self.gauges.clone(), rows }
    }
}

/// One measured strain, identified by its index and its load.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    /// The index among the readings of all tests, counted row by row.
    pub index: usize,
    /// The dominant stress component in the row of the reading.
    pub load: f64,
}

/// The readings of all tests, in one list for each gauge of each test.
pub(crate) fn readings_by_gauge(tests: &[Test]) -> Vec<Vec<Reading>> {
    let mut gauges = Vec::new();
    let mut index = 0;
    for test in tests {
        let leading = test.dominant_stress_component();
        let mut readings = vec![Vec::new(); test.gauges.len()];
        for row in &test.rows {
            for column in (0..readings.len()).filter(|&column| row.strains[column].is_some()) {
                readings[column].push(Reading { index, load: row.stress.components()[leading] });
                index += 1;
            }
        }
        gauges.extend(readings);
    }
    gauges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_channel_is_known_by_its_usual_spellings() {
        for channel in Channel::all() {
            assert_eq!(Channel::named(&channel.to_string()), Some(channel));
        }
        let found = ["t_22", "T12", "Eps 13", "ε23", "tr eps"].map(|name| Channel::named(name).unwrap().to_string());
        assert_eq!(found, ["T22", "T21", "eps31", "eps32", "tr_eps"]);
        assert_eq!(["T1", "time", "T111"].map(Channel::named), [None; 3]);
    }
}
