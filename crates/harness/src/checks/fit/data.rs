//! Signs that a table does not hold what it is taken to hold.

use tipfield_fit::{Gauge, Test};
use tipfield_laws::{XX, YY, ZZ};

/// A test is past its peak if, at its largest strain, the load has fallen below this share of the largest.
const PAST_PEAK: f64 = 0.9;

pub(super) fn doubts(tests: &[Test]) -> Vec<String> {
    let mut doubts = Vec::new();
    for test in tests {
        let found = [tension_all_round(test), opposite_signs(test)];
        doubts.extend(found.into_iter().flatten().map(|doubt| format!("{}: {doubt}", test.name)));
    }
    doubts
}

/// Hardly any machine pulls on all sides, and with the wrong sign a fit is as good, and β has the wrong sign.
fn tension_all_round(test: &Test) -> Option<String> {
    let is_pulled = |stress: [f64; 6]| [XX, YY, ZZ].iter().all(|&i| stress[i] > 0.0);
    let pulled = test.rows.iter().filter(|row| is_pulled(row.stress.components())).count();
    (2 * pulled > test.rows.len())
        .then(|| "the specimen is read as pulled on all sides. If it was pressed, give `--compression-positive`".into())
}

/// The leading stress and the strain along it.
struct Reading {
    line: usize,
    load: f64,
    strain: f64,
}

fn along_load(test: &Test) -> Vec<Reading> {
    let leading = test.leading_stress();
    let column = test.gauges.iter().position(|gauge| *gauge == Gauge::Component(leading));
    let mut readings = Vec::new();
    for row in &test.rows {
        if let Some(strain) = column.and_then(|column| row.strains[column]) {
            readings.push(Reading { line: row.line, load: row.stress.components()[leading], strain });
        }
    }
    readings
}

fn opposite_signs(test: &Test) -> Option<String> {
    let readings = along_load(test);
    let mean_load = readings.iter().map(|reading| reading.load).sum::<f64>() / readings.len() as f64;
    let covariance: f64 = readings.iter().map(|reading| (reading.load - mean_load) * reading.strain).sum();
    let is_loaded = readings.iter().any(|reading| reading.load != readings[0].load);
    (is_loaded && covariance < 0.0).then(|| "the strain falls as the stress along it rises: check the signs".into())
}

/// The line of the largest load, if the test went on well beyond it.
pub(super) fn peak_passed(test: &Test) -> Option<usize> {
    let readings = along_load(test);
    let farthest = readings.iter().max_by(|a, b| a.strain.abs().total_cmp(&b.strain.abs()))?;
    let on_its_side = readings.iter().filter(|reading| reading.load * farthest.strain > 0.0);
    let peak = on_its_side.max_by(|a, b| a.load.abs().total_cmp(&b.load.abs()))?;
    let falling =
        readings.iter().filter(|reading| reading.strain / peak.strain > 1.0 && reading.load / peak.load < PAST_PEAK);
    // One such row may be noise.
    (farthest.load / peak.load < PAST_PEAK && falling.count() > 1).then_some(peak.line)
}
