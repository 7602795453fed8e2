//! The integration error in cut cells, which the boundary of a region or a discontinuity of a formula passes through.
//!
//! A cell belongs to one region, and a formula is evaluated only at Gauss points. So the interface of the discrete
//! problem differs from the one that the user gave. A much finer quadrature rule on the cut cells measures the
//! difference.

use tipfield_algebra::parallel;
use tipfield_fem::{EvaluationPoint, Profile, RegionExtent};
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::{Location, Point, distance, interpolate_linearly, mean};

use super::Solution;
use crate::jump::find_discontinuity;

/// The search for a discontinuity ends at this fraction of the distance from the centre of a cell to a corner, so that
/// it ignores a discontinuity along an edge of the cell.
const SEARCH_FRACTION: f64 = 0.99;
/// The spacing of the search points, relative to the diameter of the body. It is small enough to find a layer that is
/// thinner than a cell.
const SPACING: f64 = 2e-3;
const SPACING_IN_SOLID: f64 = 0.015;
/// The number of Gauss points per direction in the finer rule.
const FINE_POINTS: usize = 40;
const FINE_POINTS_IN_SOLID: usize = 10;
/// The approximate number of cut cells that are sampled to estimate the error of all of them.
const SAMPLED_CELLS: usize = 300;
const CELLS_PER_TASK: usize = 256;
/// A relative error below this threshold is not reported.
const REPORT_THRESHOLD: f64 = 2e-3;

/// The error in the integral of a discontinuous function, as the discrete equations compute it.
#[derive(Clone, Copy, Debug)]
pub struct IntegrationError {
    pub cut_cells: usize,
    /// The location of the discontinuity that is furthest from a corner of its cell.
    pub at: Location,
    /// The sum of the errors of the cut cells, relative to the integral of the function's absolute value over the body.
    pub relative_error: f64,
}

/// A discontinuity within a cell.
struct Cut {
    cell: usize,
    at: Point,
    to_corner: f64,
}

impl Solution {
    /// The name and the integration error of each region that a formula defines, if the error is significant.
    pub fn region_integration_errors(&self) -> Vec<(&str, IntegrationError)> {
        let mut errors = Vec::new();
        for (index, region) in self.equations.problem.regions.iter().enumerate() {
            let RegionExtent::Over(over) = &region.extent else { continue };
            let is_within = |point: &EvaluationPoint| f64::from(over.at(point) > 0.0);
            let discrete = |point: &EvaluationPoint| f64::from(point.region == index);
            let cuts = self.find_cuts(&is_within, 1.0);
            if !cuts.is_empty() {
                // A thin remainder of the body matters as much as a thin region.
                let total = self.integral_of(&discrete).min(self.integral_of(&|point| 1.0 - discrete(point)));
                errors.extend(
                    self.integration_error(&cuts, &discrete, &is_within, total)
                        .map(|error| (region.name.as_str(), error)),
                );
            }
        }
        errors
    }

    /// The integration error of a function that the equations evaluate at Gauss points, or of its reciprocal if that is
    /// larger. It is `None` unless the error is significant.
    pub fn jump_integration_error(&self, profile: &Profile) -> Option<IntegrationError> {
        let value = |point: &EvaluationPoint| profile.at(point);
        let at_centres = parallel::tabulate(self.mesh().cells().len(), &|cell| value(&self.centre_of(cell)).abs());
        let cuts = self.find_cuts(&value, at_centres.into_iter().fold(f64::MIN_POSITIVE, f64::max));
        if cuts.is_empty() {
            return None;
        }
        let error_of = |function: &dyn Fn(&EvaluationPoint) -> f64| {
            self.integration_error(&cuts, function, function, self.integral_of(&|point| function(point).abs()))
        };
        // A thin soft layer changes the integral of a modulus only a little, but adds much to the integral of the
        // compliance.
        let both = [error_of(&value), error_of(&|point| 1.0 / value(point))];
        both.into_iter().flatten().max_by(|a, b| a.relative_error.total_cmp(&b.relative_error))
    }

    fn centre_of(&self, cell: usize) -> EvaluationPoint {
        self.body().region_map.point(self.mesh().centre(cell))
    }

    fn find_cuts(&self, function: &(dyn Fn(&EvaluationPoint) -> f64 + Sync), scale: f64) -> Vec<Cut> {
        let spacing = self.mesh().diameter() * if self.mesh().is_solid() { SPACING_IN_SOLID } else { SPACING };
        let cut = |cell: usize| {
            let (element, centre) = (self.mesh().element(cell), self.centre_of(cell));
            let middle = mean(element.corners());
            let jumps = element.corners().filter_map(|corner| {
                let steps = (distance(middle, corner) / spacing).ceil();
                let point = |step: usize| interpolate_linearly(middle, corner, SEARCH_FRACTION * step as f64 / steps);
                let jump_in = |step: usize| {
                    let ends = [point(step), point(step + 1)];
                    find_discontinuity(ends, |at| function(&centre.with_position(at)), |a, b| (a - b).abs() / scale)
                };
                let at = (0..steps as usize).find_map(jump_in)?;
                Some(Cut { cell, at, to_corner: distance(at, corner) })
            });
            jumps.min_by(|a, b| a.to_corner.total_cmp(&b.to_corner))
        };
        let tasks = parallel::ranges(self.mesh().cells().len(), CELLS_PER_TASK);
        parallel::map(tasks, |cells| Vec::from_iter(cells.filter_map(cut))).into_iter().flatten().collect()
    }

    fn integration_error(
        &self,
        cuts: &[Cut],
        discrete: &dyn Fn(&EvaluationPoint) -> f64,
        exact: &dyn Fn(&EvaluationPoint) -> f64,
        total: f64,
    ) -> Option<IntegrationError> {
        let fine =
            QuadratureRules::tensor_product(|shape| if shape.is_solid() { FINE_POINTS_IN_SOLID } else { FINE_POINTS });
        let sampled = cuts.iter().step_by(cuts.len().div_ceil(SAMPLED_CELLS));
        let weight = cuts.len() as f64 / sampled.len() as f64;
        let mut error = 0.0;
        for &Cut { cell, .. } in sampled {
            let discrete_integral = self.integral_over(cell, &self.equations.rules, discrete);
            error += weight * (discrete_integral - self.integral_over(cell, &fine, exact)).abs();
        }
        let worst = cuts.iter().max_by(|a, b| a.to_corner.total_cmp(&b.to_corner))?;
        let at = self.mesh().location(worst.at);
        // A patch that contains no Gauss point has a discrete integral of zero. An infinite integral gives NaN.
        let relative_error = error / total.max(error);
        (relative_error > REPORT_THRESHOLD).then_some(IntegrationError { cut_cells: cuts.len(), at, relative_error })
    }

    fn integral_of(&self, function: &dyn Fn(&EvaluationPoint) -> f64) -> f64 {
        let rules = QuadratureRules::tensor_product(|_| 2);
        (0..self.mesh().cells().len()).map(|cell| self.integral_over(cell, &rules, function)).sum()
    }

    fn integral_over(&self, cell: usize, rules: &QuadratureRules, function: &dyn Fn(&EvaluationPoint) -> f64) -> f64 {
        let values = self.equations.problem.cell_values(cell, rules);
        let mut sum = 0.0;
        for point in values.points() {
            sum += point.dx * function(&self.body().region_map.point_in_element(cell, &values.element, point.basis));
        }
        sum
    }
}
