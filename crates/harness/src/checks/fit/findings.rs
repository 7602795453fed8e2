//! The numbers, the notes and the table that describe a fit.

use indexmap::IndexMap;
use tipfield_fit::{CovarianceMethod, Fit, Gauge, Test};
use tipfield_laws::Tensor;
use tipfield_results::text::{exact, number};
use tipfield_results::{Evidence, FittedParameter, Table};

use super::{CorrelatedPair, FitStudy, charts, correlations_with_later};

/// The minimum and the maximum of some values.
#[derive(Clone, Copy)]
struct Range {
    minimum: f64,
    maximum: f64,
}

impl Range {
    fn of(values: impl Iterator<Item = f64>) -> Option<Self> {
        let union = |a: Self, b: Self| Self { minimum: a.minimum.min(b.minimum), maximum: a.maximum.max(b.maximum) };
        values.map(|value| Self { minimum: value, maximum: value }).reduce(union)
    }

    fn in_words(self) -> String {
        format!("from {} to {}", number(self.minimum, 3), number(self.maximum, 3))
    }
}

fn measured_strain(study: &FitStudy) -> Option<Range> {
    Range::of(study.tables.tests.iter().flat_map(Test::readings))
}

/// The range of the volumetric strain. It is computed from the law, because a test may not measure it.
fn volumetric_strain(study: &FitStudy) -> Option<Range> {
    Range::of(study.fit.strains.iter().flatten().map(|strain| strain.trace()))
}

/// Describes the range of the data, such as `strains from -0.002 to 0.0004, and volumetric strains from -0.001 to 0`.
pub(super) fn coverage(study: &FitStudy) -> String {
    let [measured_strain, volumetric_strain] =
        [measured_strain(study), volumetric_strain(study)].map(|range| range.map(Range::in_words).unwrap_or_default());
    format!("strains {measured_strain}, and volumetric strains {volumetric_strain}")
}

pub(super) fn facts(study: &FitStudy, fitted: &IndexMap<String, FittedParameter>) -> IndexMap<String, f64> {
    let mut facts = IndexMap::new();
    for (name, found) in fitted.iter().filter(|(_, found)| found.error.is_some()) {
        facts.insert(format!("fit.{name}"), found.value);
    }
    facts.insert("misfit".to_owned(), study.fit.rms_residual);
    facts.extend(study.hooke.as_ref().map(|hooke| ("misfit_of_hooke".to_owned(), hooke.rms_residual)));
    for (name, range) in [("strain", measured_strain(study)), ("tr_eps", volumetric_strain(study))] {
        if let Some(Range { minimum, maximum }) = range {
            facts.extend([(format!("{name}.min"), minimum), (format!("{name}.max"), maximum)]);
        }
    }
    facts
}

pub(super) fn evidence(study: &FitStudy, fitted: &IndexMap<String, FittedParameter>) -> Evidence {
    let mut notes = study.tables.notes.clone();
    for (name, found) in fitted {
        if let Some(error) = found.error {
            notes.push(format!("{name} = {} ± {}", number(found.value, 6), number(error, 2)));
        }
    }
    notes.extend(correlations(fitted));
    notes.extend(study.fit.uncertainty.as_ref().map(|uncertainty| match uncertainty.method {
        CovarianceMethod::Jackknife => {
            "The standard errors are jackknife estimates, and assume independent rows.".to_owned()
        }
        CovarianceMethod::EqualNoise => {
            "There are few rows, so the standard errors assume independent strains with equal variance.".to_owned()
        }
    }));
    notes.extend(study.hooke.as_ref().map(|hooke| {
        let [of_hooke, of_law] = [hooke, &study.fit].map(|fit| number(fit.rms_residual, 3));
        format!("The root mean square residual is {of_law}. The best fit of Hooke's law has {of_hooke}.")
    }));
    notes.push(format!("The data cover {}. The fit is not validated outside this range.", coverage(study)));
    Evidence { notes, tables: vec![gauge_table(study)], charts: charts::of_tests(study) }
}

fn correlations(fitted: &IndexMap<String, FittedParameter>) -> Option<String> {
    let mut pairs = Vec::new();
    for CorrelatedPair { first, second, correlation } in
        (0..fitted.len()).flat_map(|j| correlations_with_later(fitted, j))
    {
        pairs.push(format!("{first} with {second} {correlation:.3}"));
    }
    (!pairs.is_empty()).then(|| format!("Correlations: {}.", pairs.join(", ")))
}

fn gauge_table(study: &FitStudy) -> Table {
    let mut rows = Vec::new();
    for (index, test) in study.tables.tests.iter().enumerate() {
        for (column, gauge) in test.gauges.iter().enumerate() {
            let readings = || test.rows.iter().filter_map(|row| row.strains[column]);
            let Some(Range { minimum, maximum }) = Range::of(readings()) else { continue };
            let rms_residual = |fit: &Fit| exact(rms_residual_of(test, column, *gauge, &fit.strains[index]));
            let mut row = vec![test.name.clone(), gauge.to_string(), readings().count().to_string()];
            row.extend([exact(minimum), exact(maximum), rms_residual(&study.fit)]);
            row.push(study.hooke.as_ref().map(rms_residual).unwrap_or_default());
            rows.push(row);
        }
    }
    let caption = "The last two columns are the root mean squares of the residuals.";
    Table::new(
        "The data, gauge by gauge",
        caption,
        &["test", "gauge", "rows", "minimum", "maximum", "fit", "Hooke"],
        rows,
    )
}

fn rms_residual_of(test: &Test, column: usize, gauge: Gauge, strains: &[Tensor]) -> f64 {
    let mut squares = Vec::new();
    for (row, strain) in test.rows.iter().zip(strains) {
        squares.extend(row.strains[column].map(|measured_strain| (measured_strain - gauge.reading(*strain)).powi(2)));
    }
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}
