//! A fit as numbers, notes and a table.

use indexmap::IndexMap;
use tipfield_fit::{Fit, Gauge, Method, Test};
use tipfield_laws::Tensor;
use tipfield_results::text::{exact, number};
use tipfield_results::{Evidence, Fitted, Table};

use super::{Correlated, Study, charts, correlated_after};

/// The least and the greatest of some values.
#[derive(Clone, Copy)]
struct Range {
    least: f64,
    greatest: f64,
}

impl Range {
    fn of(values: impl Iterator<Item = f64>) -> Option<Self> {
        let widened = |a: Self, b: Self| Self { least: a.least.min(b.least), greatest: a.greatest.max(b.greatest) };
        values.map(|value| Self { least: value, greatest: value }).reduce(widened)
    }

    fn in_words(self) -> String {
        format!("from {} to {}", number(self.least, 3), number(self.greatest, 3))
    }
}

fn measured(study: &Study) -> Option<Range> {
    Range::of(study.tables.tests.iter().flat_map(Test::readings))
}

/// The law's, since a test need not measure it.
fn volume(study: &Study) -> Option<Range> {
    Range::of(study.fit.strains.iter().flatten().map(|strain| strain.trace()))
}

/// Such as `strains from -0.002 to 0.0004, and changes of volume from -0.001 to 0`.
pub(super) fn coverage(study: &Study) -> String {
    let [measured, volume] =
        [measured(study), volume(study)].map(|range| range.map(Range::in_words).unwrap_or_default());
    format!("strains {measured}, and changes of volume {volume}")
}

pub(super) fn facts(study: &Study, fitted: &IndexMap<String, Fitted>) -> IndexMap<String, f64> {
    let mut facts = IndexMap::new();
    for (name, found) in fitted.iter().filter(|(_, found)| found.error.is_some()) {
        facts.insert(format!("fit.{name}"), found.value);
    }
    facts.insert("misfit".to_owned(), study.fit.misfit);
    facts.extend(study.hooke.as_ref().map(|hooke| ("misfit_of_hooke".to_owned(), hooke.misfit)));
    for (name, range) in [("strain", measured(study)), ("tr_eps", volume(study))] {
        if let Some(Range { least, greatest }) = range {
            facts.extend([(format!("{name}.min"), least), (format!("{name}.max"), greatest)]);
        }
    }
    facts
}

pub(super) fn evidence(study: &Study, fitted: &IndexMap<String, Fitted>) -> Evidence {
    let mut notes = study.tables.notes.clone();
    for (name, found) in fitted {
        if let Some(error) = found.error {
            notes.push(format!("{name} = {} ± {}", number(found.value, 6), number(error, 2)));
        }
    }
    notes.extend(correlations(fitted));
    notes.extend(study.fit.uncertainty.as_ref().map(|uncertainty| match uncertainty.method {
        Method::Jackknife => "The standard errors are the jackknife's, and take the rows to be independent.".to_owned(),
        Method::EqualNoise => {
            "With so few rows, the standard errors take all strains to be independent and equally noisy.".to_owned()
        }
    }));
    notes.extend(study.hooke.as_ref().map(|hooke| {
        let [of_hooke, of_law] = [hooke, &study.fit].map(|fit| number(fit.misfit, 3));
        format!("Hooke's law at its best leaves residuals of {of_hooke}, against {of_law}.")
    }));
    notes.push(format!("The data cover {}. Beyond that the fit says nothing.", coverage(study)));
    Evidence { notes, tables: vec![gauges(study)], charts: charts::of_tests(study) }
}

fn correlations(fitted: &IndexMap<String, Fitted>) -> Option<String> {
    let mut pairs = Vec::new();
    for Correlated { first, second, correlation } in (0..fitted.len()).flat_map(|j| correlated_after(fitted, j)) {
        pairs.push(format!("{first} with {second} {correlation:.3}"));
    }
    (!pairs.is_empty()).then(|| format!("Correlations: {}.", pairs.join(", ")))
}

fn gauges(study: &Study) -> Table {
    let mut rows = Vec::new();
    for (index, test) in study.tables.tests.iter().enumerate() {
        for (column, gauge) in test.gauges.iter().enumerate() {
            let readings = || test.rows.iter().filter_map(|row| row.strains[column]);
            let Some(Range { least, greatest }) = Range::of(readings()) else { continue };
            let misfit = |fit: &Fit| exact(misfit_of(test, column, *gauge, &fit.strains[index]));
            let mut row = vec![test.name.clone(), gauge.to_string(), readings().count().to_string()];
            row.extend([exact(least), exact(greatest), misfit(&study.fit)]);
            row.push(study.hooke.as_ref().map(misfit).unwrap_or_default());
            rows.push(row);
        }
    }
    let caption = "The last two columns are the root mean squares of the residuals.";
    Table::new(
        "The data, gauge by gauge",
        caption,
        &["test", "gauge", "rows", "least", "greatest", "fit", "Hooke"],
        rows,
    )
}

fn misfit_of(test: &Test, column: usize, gauge: Gauge, strains: &[Tensor]) -> f64 {
    let mut squares = Vec::new();
    for (row, strain) in test.rows.iter().zip(strains) {
        squares.extend(row.strains[column].map(|measured| (measured - gauge.reading(*strain)).powi(2)));
    }
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}
