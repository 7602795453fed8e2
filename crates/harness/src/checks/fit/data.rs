//! Plausibility checks of the test data: wrong signs, and rows after a peak load.

use tipfield_fit::{Gauge, Test};
use tipfield_laws::{Tensor, XX, YY, ZZ};
use tipfield_results::{Code, Warning};

/// A test has passed a peak when this many rows have a larger strain, and a load below `POST_PEAK_FRACTION` of the
/// peak.
const FALLING_ROWS: usize = 2;
const POST_PEAK_FRACTION: f64 = 0.9;
/// Two rows belong to one loading if their other stresses differ by less than this fraction of the load.
const CONFINEMENT_TOLERANCE: f64 = 0.02;
/// A load below this fraction of the largest load may be the noise of an unloaded testing machine.
const NEGLIGIBLE_LOAD: f64 = 0.03;

/// The warnings about the signs of the data. Several loadings in one file can look like opposite signs, so opposite
/// signs are reported only to explain a failure.
pub(super) fn warnings(tests: &[Test], has_failed: bool) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for test in tests {
        let found = [triaxial_tension(test), opposite_signs(test).filter(|_| has_failed)];
        warnings.extend(
            found.into_iter().flatten().map(|warning| warning.code.warning(format!("{}: {}", test.name, warning.text))),
        );
    }
    warnings
}

/// Warns of triaxial tension, which few machines can apply. With the wrong sign convention the fit is equally good, but
/// β has the wrong sign.
fn triaxial_tension(test: &Test) -> Option<Warning> {
    let is_tensile = |stress: [f64; 6]| [XX, YY, ZZ].iter().all(|&i| stress[i] > 0.0);
    let tensile_rows = test.rows.iter().filter(|row| is_tensile(row.stress.components())).count();
    let text = "the data are read as triaxial tension. If the specimen was compressed, give `--compression-positive`";
    (2 * tensile_rows > test.rows.len()).then(|| Code::TensionAllRound.warning(text))
}

/// The dominant stress component of one row, and the corresponding strain.
struct Reading {
    line: usize,
    load: f64,
    strain: f64,
    /// The stress without its dominant component.
    confinement: Tensor,
}

fn axial_readings(test: &Test) -> Vec<Reading> {
    let dominant_component = test.dominant_stress_component();
    let column = test.gauges.iter().position(|gauge| *gauge == Gauge::Component(dominant_component));
    let mut readings = Vec::new();
    for row in &test.rows {
        if let Some(strain) = column.and_then(|column| row.strains[column]) {
            let confinement = row.stress - row.stress.only(&[dominant_component]);
            readings.push(Reading {
                line: row.line,
                load: row.stress.components()[dominant_component],
                strain,
                confinement,
            });
        }
    }
    readings
}

fn opposite_signs(test: &Test) -> Option<Warning> {
    let readings = axial_readings(test);
    let mean_load = readings.iter().map(|reading| reading.load).sum::<f64>() / readings.len() as f64;
    let covariance: f64 = readings.iter().map(|reading| (reading.load - mean_load) * reading.strain).sum();
    let is_loaded = readings.iter().any(|reading| reading.load != readings[0].load);
    (is_loaded && covariance < 0.0).then(|| {
        Code::OppositeSigns.warning("the strain decreases as the corresponding stress increases: check the signs")
    })
}

/// The line number of a peak load after which the test continued. One file may contain several consecutive loadings.
pub(super) fn line_of_passed_peak(test: &Test) -> Option<usize> {
    let readings = axial_readings(test);
    let largest = readings.iter().map(|reading| reading.load.abs()).fold(0.0, f64::max);
    let mut peak = readings.first()?;
    let mut falling = 0;
    for reading in &readings {
        let [load_ratio, strain_ratio] = [reading.load / peak.load, reading.strain / peak.strain];
        let has_same_confinement =
            (reading.confinement - peak.confinement).norm() <= CONFINEMENT_TOLERANCE * peak.load.abs();
        let is_post_peak = strain_ratio >= 1.0
            && load_ratio < 1.0
            && has_same_confinement
            && peak.load.abs() > NEGLIGIBLE_LOAD * largest;
        if !is_post_peak {
            peak = reading;
            falling = 0;
        } else if load_ratio < POST_PEAK_FRACTION {
            falling += 1;
        }
        if falling == FALLING_ROWS {
            return Some(peak.line);
        }
    }
    None
}
