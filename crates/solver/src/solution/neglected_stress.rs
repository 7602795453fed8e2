//! The stress components that a two-dimensional hypothesis assumes to be zero, but that the constitutive law does not
//! make zero.
//!
//! A fibre that is inclined to the plane gives T31 and T32 in plane strain, and some laws give normal stresses in
//! anti-plane shear. No equilibrium equation contains those components, so the solution is that of a body which is
//! constrained against them.

use tipfield_algebra::parallel;
use tipfield_fem::{EvaluationPoint, PointLaws};
use tipfield_laws::{Hypothesis, Tensor};
use tipfield_mesh::Location;

use super::Solution;

/// The number of cell centres at which the law is evaluated together.
const CELLS_PER_TASK: usize = 512;

/// The largest stress component that the hypothesis neglects, over the centres of the cells.
#[derive(Clone, Copy, Debug, Default)]
pub struct NeglectedStress {
    pub component: usize,
    pub stress: f64,
    pub at: Location,
    /// The largest magnitude of the stress components that the equilibrium equations do contain.
    pub largest_retained: f64,
}

impl NeglectedStress {
    fn join(self, other: Self) -> Self {
        let larger = if other.stress.abs() > self.stress.abs() { other } else { self };
        Self { largest_retained: self.largest_retained.max(other.largest_retained), ..larger }
    }
}

impl Solution {
    /// Finds the largest neglected stress. The result is `None` in a solid, and if the form of the laws guarantees that
    /// the neglected components are zero.
    pub fn neglected_stress(&self) -> Option<NeglectedStress> {
        let omits_only_zeros =
            self.body().sample_materials().all(|(_, material)| material.definition().plane.omits_only_zeros);
        if self.mesh().is_solid() || (omits_only_zeros && self.hypothesis() != Hypothesis::AntiPlane) {
            return None;
        }
        let cells: Vec<usize> = (0..self.mesh().cells().len()).filter(|&cell| !self.body().is_rigid(cell)).collect();
        let parts = parallel::map(cells.chunks(CELLS_PER_TASK), |cells| self.neglected_in(cells));
        parts.into_iter().flatten().reduce(NeglectedStress::join)
    }

    fn neglected_in(&self, cells: &[usize]) -> Option<NeglectedStress> {
        let centres = || cells.iter().map(|&cell| self.mesh().centre(cell));
        let points: Vec<EvaluationPoint> =
            centres().map(|cell_point| self.body().region_map.point(cell_point)).collect();
        let mut strains: Vec<Tensor> =
            centres().map(|cell_point| self.local_displacement(cell_point).strain()).collect();
        let laws = PointLaws::new(self.body(), &points);
        if self.hypothesis() == Hypothesis::PlaneStress {
            strains = laws.states(&strains).into_iter().map(|state| state.unwrap_or_default().strain).collect();
        }
        let mut largest = NeglectedStress::default();
        for (point, stress) in points.iter().zip(laws.into_solids()?.stresses(&strains)) {
            for (component, stress) in stress.unwrap_or_default().components().into_iter().enumerate() {
                largest = largest.join(if self.hypothesis().neglected_stresses().contains(&component) {
                    NeglectedStress { component, stress, at: self.mesh().location(point.at), largest_retained: 0.0 }
                } else {
                    NeglectedStress { largest_retained: stress.abs(), ..NeglectedStress::default() }
                });
            }
        }
        Some(largest)
    }
}
