//! The choice of the runs that a chart draws, when a sweep has more runs than a reader can distinguish.

use tipfield_results::{CaseResults, Point, Run, Series, Stroke};

use super::legend;

/// The maximum number of series that can be distinguished in one chart.
pub(super) const MAX_SERIES: usize = 7;

/// Some runs of a case. A chart has a series for each, and draws a few of them.
pub(super) struct Selection<'a> {
    results: &'a CaseResults,
    pub runs: Vec<&'a Run>,
    /// The positions in `runs` of the runs that are drawn.
    drawn: Vec<usize>,
}

impl<'a> Selection<'a> {
    /// The runs on the finest mesh.
    pub fn finest(results: &'a CaseResults) -> Self {
        Self::new(results, results.finest(), MAX_SERIES)
    }

    /// Draws up to `limit` evenly spaced runs. A linear run replaces the nearest of them, as it is the reference.
    pub fn new(results: &'a CaseResults, runs: Vec<&'a Run>, limit: usize) -> Self {
        let mut drawn = evenly_spaced(runs.len(), limit);
        if let Some(linear) = runs.iter().position(|run| run.linear)
            && let Some(nearest) = drawn.iter_mut().min_by_key(|position| position.abs_diff(linear))
        {
            *nearest = linear;
        }
        Self { results, runs, drawn }
    }

    pub fn drawn(&self) -> impl Iterator<Item = &'a Run> {
        self.drawn.iter().map(|&position| self.runs[position])
    }

    pub fn is_drawn(&self, run: &Run) -> bool {
        self.drawn().any(|drawn| drawn.index == run.index)
    }

    /// A series for each run that has the `curve`.
    pub fn series(&self, curve: impl Fn(&Run) -> Option<Vec<Point>>) -> Vec<Series> {
        let mut series = Vec::new();
        for run in &self.runs {
            let Some(points) = curve(run) else { continue };
            let line = Series::new(legend(self.results, run), Stroke::Line, points);
            series.push(Series { is_hidden: !self.is_drawn(run), ..line });
        }
        series
    }
}

/// Hides all but [`MAX_SERIES`] evenly spaced series.
pub(super) fn thinned(mut series: Vec<Series>) -> Vec<Series> {
    let drawn = evenly_spaced(series.len(), MAX_SERIES);
    for (position, series) in series.iter_mut().enumerate() {
        series.is_hidden = !drawn.contains(&position);
    }
    series
}

/// Up to `limit` evenly spaced positions in a list of `length` items, including the first and the last.
fn evenly_spaced(length: usize, limit: usize) -> Vec<usize> {
    if length <= limit {
        return (0..length).collect();
    }
    (0..limit).map(|k| k * (length - 1) / (limit - 1)).collect()
}
