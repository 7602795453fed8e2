//! Cells that the edge of a region, or the jump of a formula, cuts through.
//!
//! A cell belongs to one region, and a formula is known at Gauss points alone. So the edge that is solved is not the one
//! that was stated. A far finer rule on the cut cells shows by how much.

use tipfield_algebra::parallel;
use tipfield_fem::{EvaluationPoint, Profile, RegionExtent};
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::{Location, Point, distance, interpolate_linearly, mean};

use super::Solution;
use crate::jump::jump_between;

/// A search ends this share of the way to a corner, so that it passes over a jump along the cell's edge.
const TOWARD_CORNER: f64 = 0.99;
/// A search looks at points this share of the body apart, so that it finds a layer that is thinner than a cell.
const SPACING: f64 = 2e-3;
const SPACING_IN_SOLID: f64 = 0.015;
/// Gauss points a direction of the finer rule.
const FINE_POINTS: usize = 40;
const FINE_POINTS_IN_SOLID: usize = 10;
/// About so many of the cut cells stand for all.
const SAMPLED_CELLS: usize = 300;
const CELLS_A_TASK: usize = 256;
/// A miss below this share of the whole is not notable.
const NOTABLE: f64 = 2e-3;

/// How far the solved integral of a function is from the true one.
#[derive(Clone, Copy, Debug)]
pub struct IntegrationError {
    pub cut_cells: usize,
    /// The jump that lies furthest from a corner of its cell.
    pub at: Location,
    /// The sum of the errors of the cut cells, as a share of the whole integral of the function's size.
    pub relative_error: f64,
}

/// A jump within a cell.
struct Cut {
    cell: usize,
    at: Point,
    to_corner: f64,
}

impl Solution {
    /// The notable miss of each region that is given by a formula, with the region's name.
    pub fn region_integration_errors(&self) -> Vec<(&str, IntegrationError)> {
        let mut misses = Vec::new();
        for (index, region) in self.equations.problem.regions.iter().enumerate() {
            let RegionExtent::Over(over) = &region.extent else { continue };
            let is_within = |spot: &EvaluationPoint| f64::from(over.at(spot) > 0.0);
            let as_solved = |spot: &EvaluationPoint| f64::from(spot.region == index);
            let cuts = self.cuts(&is_within, 1.0);
            if !cuts.is_empty() {
                // A thin remainder of the body matters as much as a thin region.
                let whole = self.integral_of(&as_solved).min(self.integral_of(&|spot| 1.0 - as_solved(spot)));
                misses.extend(self.miss(&cuts, &as_solved, &is_within, whole).map(|miss| (region.name.as_str(), miss)));
            }
        }
        misses
    }

    /// The miss of a function that the equations take at Gauss points, or of its reciprocal, if that is notable.
    pub fn jump_integration_error(&self, profile: &Profile) -> Option<IntegrationError> {
        let value = |spot: &EvaluationPoint| profile.at(spot);
        let at_centres = parallel::tabulate(self.mesh().cells().len(), &|cell| value(&self.centre_of(cell)).abs());
        let cuts = self.cuts(&value, at_centres.into_iter().fold(f64::MIN_POSITIVE, f64::max));
        if cuts.is_empty() {
            return None;
        }
        let miss_of = |function: &dyn Fn(&EvaluationPoint) -> f64| {
            self.miss(&cuts, function, function, self.integral_of(&|spot| function(spot).abs()))
        };
        // A thin soft layer takes little from the integral of a modulus, and adds much to that of the compliance.
        let both = [miss_of(&value), miss_of(&|spot| 1.0 / value(spot))];
        both.into_iter().flatten().max_by(|a, b| a.relative_error.total_cmp(&b.relative_error))
    }

    fn centre_of(&self, cell: usize) -> EvaluationPoint {
        self.body().region_map.point(self.mesh().centre(cell))
    }

    fn cuts(&self, function: &(dyn Fn(&EvaluationPoint) -> f64 + Sync), size: f64) -> Vec<Cut> {
        let spacing = self.mesh().diameter() * if self.mesh().is_solid() { SPACING_IN_SOLID } else { SPACING };
        let cut = |cell: usize| {
            let (element, centre) = (self.mesh().element(cell), self.centre_of(cell));
            let middle = mean(element.corners());
            let jumps = element.corners().filter_map(|corner| {
                let steps = (distance(middle, corner) / spacing).ceil();
                let point = |step: usize| interpolate_linearly(middle, corner, TOWARD_CORNER * step as f64 / steps);
                let jump_in = |step: usize| {
                    let ends = [point(step), point(step + 1)];
                    jump_between(ends, |at| function(&centre.with_position(at)), |a, b| (a - b).abs() / size)
                };
                let at = (0..steps as usize).find_map(jump_in)?;
                Some(Cut { cell, at, to_corner: distance(at, corner) })
            });
            jumps.min_by(|a, b| a.to_corner.total_cmp(&b.to_corner))
        };
        let tasks = parallel::ranges(self.mesh().cells().len(), CELLS_A_TASK);
        parallel::map(tasks, |cells| Vec::from_iter(cells.filter_map(cut))).into_iter().flatten().collect()
    }

    fn miss(
        &self,
        cuts: &[Cut],
        as_solved: &dyn Fn(&EvaluationPoint) -> f64,
        exact: &dyn Fn(&EvaluationPoint) -> f64,
        whole: f64,
    ) -> Option<IntegrationError> {
        let fine =
            QuadratureRules::tensor_product(|shape| if shape.is_solid() { FINE_POINTS_IN_SOLID } else { FINE_POINTS });
        let sampled = cuts.iter().step_by(cuts.len().div_ceil(SAMPLED_CELLS));
        let weight = cuts.len() as f64 / sampled.len() as f64;
        let mut error = 0.0;
        for &Cut { cell, .. } in sampled {
            let solved = self.integral_over(cell, &self.equations.rules, as_solved);
            error += weight * (solved - self.integral_over(cell, &fine, exact)).abs();
        }
        let worst = cuts.iter().max_by(|a, b| a.to_corner.total_cmp(&b.to_corner))?;
        let at = self.mesh().location(worst.at);
        // A patch that every Gauss point misses has no solved integral at all. An infinite integral gives NaN.
        let share = error / whole.max(error);
        (share > NOTABLE).then_some(IntegrationError { cut_cells: cuts.len(), at, relative_error: share })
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
