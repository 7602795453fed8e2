//! Each test's data, the fit and the residuals, beside Hooke's law.

use tipfield_fit::{Channel, Test};
use tipfield_laws::Tensor;
use tipfield_results::{Axis, Chart, Point, Series, Stroke};

use super::Study;

/// More markers than this would hide one another.
const DRAWN_ROWS: usize = 60;
/// Stresses lie along one line if none is farther from it than this share of their range.
const STRAIGHT: f64 = 0.02;

pub(super) fn of_tests(study: &Study) -> Vec<Chart> {
    let mut charts = Vec::new();
    for (index, test) in study.tables.tests.iter().enumerate() {
        let stride = test.rows.len().div_ceil(DRAWN_ROWS);
        let drawing = Drawing {
            test,
            rows: in_order_of_drawing(test, stride),
            leading: test.leading_stress(),
            fit: &study.fit.strains[index],
            hooke: study.hooke.as_ref().map(|hooke| hooke.strains[index].as_slice()),
        };
        let thinned =
            if stride > 1 { format!(" One row in {stride} is drawn, and all are fitted.") } else { String::new() };
        let unit = study.tables.stress_unit().map(|unit| format!(" ({unit})")).unwrap_or_default();
        let load = Axis::linear(format!("{}{unit}", Channel::Stress(drawing.leading)));

        let caption = format!("The markers are the data.{thinned}");
        let axes = [Axis::linear("strain"), load.clone()];
        charts.push(Chart::new(format!("Data and fit: {}", test.name), caption, axes, drawing.curves()));
        let caption = format!("The measured strain less the law's. The markers are those of the fit.{thinned}");
        let axes = [load, Axis::linear("residual strain")];
        charts.push(Chart::new(format!("Residuals: {}", test.name), caption, axes, drawing.residuals()));
    }
    charts
}

struct Drawing<'a> {
    test: &'a Test,
    rows: Vec<usize>,
    leading: usize,
    /// The strains of the two laws, for each row.
    fit: &'a [Tensor],
    hooke: Option<&'a [Tensor]>,
}

impl Drawing<'_> {
    fn load(&self, row: usize) -> f64 {
        self.test.rows[row].stress.components()[self.leading]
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

    /// One series, which breaks between gauges.
    fn lines(&self, name: &str, stroke: Stroke, point: impl Fn(usize, usize) -> Option<Point>) -> Series {
        let mut points = Vec::new();
        for column in 0..self.test.gauges.len() {
            points.extend(self.rows.iter().filter_map(|&row| point(row, column)).map(Some));
            points.push(None);
        }
        Series { name: name.to_owned(), stroke, points }
    }
}

/// Rows whose stresses lie along one line make one curve, in whatever order they came. Others keep their order.
fn in_order_of_drawing(test: &Test, stride: usize) -> Vec<usize> {
    let leading = test.leading_stress();
    let stress = |row: usize| test.rows[row].stress;
    let load = |row: usize| stress(row).components()[leading];
    let drawn = Vec::from_iter((0..test.rows.len()).rev().step_by(stride).rev());
    let mut sorted = drawn.clone();
    sorted.sort_by(|&a, &b| load(a).total_cmp(&load(b)));
    let [first, last] = [sorted[0], sorted[sorted.len() - 1]];
    let span = stress(last) - stress(first);
    let is_on_line = |&row: &usize| {
        let share = (load(row) - load(first)) / (load(last) - load(first));
        (stress(row) - stress(first) - share * span).norm() <= STRAIGHT * span.norm()
    };
    if sorted.iter().all(is_on_line) { sorted } else { drawn }
}
