//! Charts of each test's data, fit and residuals, compared with Hooke's law.

use tipfield_fit::{Channel, Test};
use tipfield_laws::Tensor;
use tipfield_results::{Axis, Chart, Point, Series, Stroke};

use super::FitStudy;

/// The maximum number of rows in a chart. More markers would hide one another.
const MAX_DRAWN_ROWS: usize = 60;
/// Stresses are collinear if none is farther from their line than this fraction of their range.
const COLLINEARITY_TOLERANCE: f64 = 0.02;

pub(super) fn of_tests(study: &FitStudy) -> Vec<Chart> {
    let mut charts = Vec::new();
    for (index, test) in study.tables.tests.iter().enumerate() {
        let stride = test.rows.len().div_ceil(MAX_DRAWN_ROWS);
        let plot = TestPlot {
            test,
            rows: rows_in_drawing_order(test, stride),
            dominant_component: test.dominant_stress_component(),
            fit: &study.fit.strains[index],
            hooke: study.hooke.as_ref().map(|hooke| hooke.strains[index].as_slice()),
        };
        let thinned =
            if stride > 1 { format!(" One row in {stride} is drawn, and all are fitted.") } else { String::new() };
        let unit = study.tables.stress_unit().map(|unit| format!(" ({unit})")).unwrap_or_default();
        let load = Axis::linear(format!("{}{unit}", Channel::Stress(plot.dominant_component)));

        let caption = format!("The markers are the data.{thinned}");
        let axes = [Axis::linear("strain"), load.clone()];
        charts.push(Chart::new(format!("Data and fit: {}", test.name), caption, axes, plot.curves()));
        let caption = format!(
            "The residual is the measured strain minus the law's strain. The markers belong to the fit.{thinned}"
        );
        let axes = [load, Axis::linear("residual strain")];
        charts.push(Chart::new(format!("Residuals: {}", test.name), caption, axes, plot.residuals()));
    }
    charts
}

struct TestPlot<'a> {
    test: &'a Test,
    rows: Vec<usize>,
    dominant_component: usize,
    /// The strain that the fitted law gives for each row.
    fit: &'a [Tensor],
    /// The strain that Hooke's law gives for each row.
    hooke: Option<&'a [Tensor]>,
}

impl TestPlot<'_> {
    fn load(&self, row: usize) -> f64 {
        self.test.rows[row].stress.components()[self.dominant_component]
    }

    fn curves(&self) -> Vec<Series> {
        let of_law = |strains: &[Tensor], row: usize, column: usize| {
            Some([self.test.gauges[column].reading(strains[row]), self.load(row)])
        };
        let mut series = self.markers(|row, column| Some([self.test.rows[row].strains[column]?, self.load(row)]));
        series.push(self.lines("fit", Stroke::Model, |row, column| of_law(self.fit, row, column)));
        series.extend(
            self.hooke.map(|hooke| self.lines("Hooke's law", Stroke::Guide, |row, column| of_law(hooke, row, column))),
        );
        series
    }

    fn residuals(&self) -> Vec<Series> {
        let of_law = |strains: &[Tensor], row: usize, column: usize| {
            let measured = self.test.rows[row].strains[column]?;
            Some([self.load(row), measured - self.test.gauges[column].reading(strains[row])])
        };
        let mut series = self.markers(|row, column| of_law(self.fit, row, column));
        series.extend(
            self.hooke.map(|hooke| self.lines("Hooke's law", Stroke::Guide, |row, column| of_law(hooke, row, column))),
        );
        series
    }

    /// A series for each gauge. `point` takes a row and a gauge's column.
    fn markers(&self, point: impl Fn(usize, usize) -> Option<Point>) -> Vec<Series> {
        let mut series = Vec::new();
        for (column, gauge) in self.test.gauges.iter().enumerate() {
            let points = self.rows.iter().filter_map(|&row| point(row, column));
            series.push(Series::new(gauge.to_string(), Stroke::Markers, points));
        }
        series
    }

    /// One line series for all gauges, with a gap between the gauges.
    fn lines(&self, name: &str, stroke: Stroke, point: impl Fn(usize, usize) -> Option<Point>) -> Series {
        let mut points = Vec::new();
        for column in 0..self.test.gauges.len() {
            points.extend(self.rows.iter().filter_map(|&row| point(row, column)).map(Some));
            points.push(None);
        }
        Series { name: name.to_owned(), stroke, points, is_hidden: false }
    }
}

/// The rows in drawing order. Rows with collinear stresses are sorted by load, so that they form one curve. Other rows
/// keep their order.
fn rows_in_drawing_order(test: &Test, stride: usize) -> Vec<usize> {
    let dominant_component = test.dominant_stress_component();
    let stress = |row: usize| test.rows[row].stress;
    let load = |row: usize| stress(row).components()[dominant_component];
    let drawn = Vec::from_iter((0..test.rows.len()).rev().step_by(stride).rev());
    let mut sorted = drawn.clone();
    sorted.sort_by(|&a, &b| load(a).total_cmp(&load(b)));
    let [first, last] = [sorted[0], sorted[sorted.len() - 1]];
    let range = stress(last) - stress(first);
    let is_on_line = |&row: &usize| {
        let fraction = (load(row) - load(first)) / (load(last) - load(first));
        (stress(row) - stress(first) - fraction * range).norm() <= COLLINEARITY_TOLERANCE * range.norm()
    };
    if sorted.iter().all(is_on_line) { sorted } else { drawn }
}
