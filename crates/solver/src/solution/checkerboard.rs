//! Detects the checkerboard pressure mode of the Q1/P0 element.
//!
//! The Q1/P0 element has a spurious pressure mode, which alternates from cell to cell and does no work. If the whole
//! boundary is constrained and the body is nearly incompressible, almost nothing suppresses that mode. The displacement
//! is then accurate, but the mean stress is not.

use tipfield_fem::Formulation;
use tipfield_mesh::geometry::Location;
use tipfield_results::Quantity;

use super::Solution;

/// A jump in the mean stress between neighbouring cells is significant if it exceeds this fraction of the body's
/// average von Mises stress.
const SIGNIFICANT_JUMP: f64 = 0.1;
/// A jump below this fraction of the largest mean stress is attributed to the solver's error. This matters under a pure
/// pressure, where the von Mises stress is zero.
const SOLVER_ERROR: f64 = 1e-6;
/// A checkerboard pattern has at least `MIN_CELL_FRACTION` of the cells, and at least `MIN_CELLS` cells.
const MIN_CELL_FRACTION: f64 = 0.05;
const MIN_CELLS: usize = 4;
/// A cell belongs to the pattern if its mean stress is above that of at least this many neighbours, or below it.
const MIN_NEIGHBOURS: usize = 4;

/// A checkerboard pattern in the mean stress, at the location where it is strongest.
pub struct Checkerboard {
    pub at: Location,
    /// The largest difference between the mean stresses of neighbouring cells of the pattern.
    pub jump: f64,
}

impl Solution {
    pub fn checkerboard(&self) -> Option<Checkerboard> {
        let (mesh, averages, region_map) = (self.mesh(), self.cell_averages(), &self.body().region_map);
        if self.equations.problem.formulation != Formulation::Mixed || mesh.order() != 1 {
            return None;
        }
        let [t11, t22, t33] =
            [Quantity::T11, Quantity::T22, Quantity::T33].map(|stress| averages.field_index(stress.key));
        let normal_stresses = [t11?, t22?, t33?];
        let mean_stress =
            |cell: usize| normal_stresses.iter().map(|&field| averages.mean(field, cell)).sum::<f64>() / 3.0;
        let cells = mesh.cells().len();
        let mises = averages.means(averages.field_index(Quantity::MISES.key)?).filter(|stress| stress.is_finite());
        let solver_error = SOLVER_ERROR * (0..cells).map(|cell| mean_stress(cell).abs()).fold(0.0, f64::max);
        let min_jump = SIGNIFICANT_JUMP * mises.sum::<f64>() / cells as f64 + solver_error;

        let mut pattern = Vec::new();
        for cell in 0..cells {
            let neighbours = mesh.faces_of(cell).filter_map(|face| mesh.opposite(face));
            let in_same_region =
                neighbours.filter(|other| region_map.region_of(other.cell) == region_map.region_of(cell));
            let jumps = Vec::from_iter(in_same_region.map(|other| mean_stress(cell) - mean_stress(other.cell)));
            let count = |sign: f64| jumps.iter().filter(|jump| sign * **jump > min_jump).count();
            if count(1.0).max(count(-1.0)) >= MIN_NEIGHBOURS {
                let jump = jumps.iter().fold(0.0, |largest, jump| jump.abs().max(largest));
                pattern.push(Checkerboard { at: mesh.location(mesh.element(cell).centre()), jump });
            }
        }
        let is_pattern = pattern.len() >= MIN_CELLS && pattern.len() as f64 >= MIN_CELL_FRACTION * cells as f64;
        pattern.into_iter().max_by(|a, b| a.jump.total_cmp(&b.jump)).filter(|_| is_pattern)
    }
}
