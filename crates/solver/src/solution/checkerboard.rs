//! The checkerboard pattern of the Q1/P0 element.
//!
//! That element has a pressure that alternates from cell to cell and does no work. Where the body is held all round and
//! nearly keeps its volume, little else holds that mode down. The displacement is sound, and the mean stress is not.

use tipfield_fem::Formulation;
use tipfield_mesh::geometry::Location;
use tipfield_results::Quantity;

use super::Solution;

/// A cell stands out if its mean stress differs from its neighbours' by this share of the body's von Mises stress.
const STANDS_OUT: f64 = 0.1;
/// Under a pure pressure, this share of it is the solver's error.
const NOISE: f64 = 1e-6;
/// A pattern is at least this share of the cells, and this many.
const LEAST_SHARE: f64 = 0.05;
const LEAST_CELLS: usize = 4;
/// A cell of the pattern lies above at least so many of its neighbours, or below them.
const LEAST_NEIGHBOURS: usize = 4;

pub struct Checkerboard {
    pub at: Location,
    /// The largest difference between the mean stresses of neighbouring cells of the pattern.
    pub step: f64,
}

impl Solution {
    pub fn checkerboard(&self) -> Option<Checkerboard> {
        let (mesh, survey, atlas) = (self.mesh(), self.cell_averages(), &self.body().region_map);
        if self.equations.problem.formulation != Formulation::Mixed || mesh.order() != 1 {
            return None;
        }
        let [t11, t22, t33] =
            [Quantity::T11, Quantity::T22, Quantity::T33].map(|stress| survey.field_index(stress.key));
        let normal_stresses = [t11?, t22?, t33?];
        let mean_stress =
            |cell: usize| normal_stresses.iter().map(|&field| survey.mean(field, cell)).sum::<f64>() / 3.0;
        let cells = mesh.cells().len();
        let mises = survey.means(survey.field_index(Quantity::MISES.key)?).filter(|stress| stress.is_finite());
        let of_noise = NOISE * (0..cells).map(|cell| mean_stress(cell).abs()).fold(0.0, f64::max);
        let least_step = STANDS_OUT * mises.sum::<f64>() / cells as f64 + of_noise;

        let mut pattern = Vec::new();
        for cell in 0..cells {
            let neighbours = mesh.faces_of(cell).filter_map(|face| mesh.opposite(face));
            let alike = neighbours.filter(|other| atlas.region_of(other.cell) == atlas.region_of(cell));
            let steps = Vec::from_iter(alike.map(|other| mean_stress(cell) - mean_stress(other.cell)));
            let count = |sign: f64| steps.iter().filter(|step| sign * **step > least_step).count();
            if count(1.0).max(count(-1.0)) >= LEAST_NEIGHBOURS {
                let step = steps.iter().fold(0.0, |largest, step| step.abs().max(largest));
                pattern.push(Checkerboard { at: mesh.location(mesh.element(cell).centre()), step });
            }
        }
        let is_pattern = pattern.len() >= LEAST_CELLS && pattern.len() as f64 >= LEAST_SHARE * cells as f64;
        pattern.into_iter().max_by(|a, b| a.step.total_cmp(&b.step)).filter(|_| is_pattern)
    }
}
