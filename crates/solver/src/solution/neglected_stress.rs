//! The stress that a hypothesis takes to be zero, and that the law does not make so.
//!
//! A fibre that leaves the plane gives T31 and T32 under a plane strain, and some laws give normal stresses under
//! anti-plane shear. No equation balances those, so the solution is that of a body held against them.

use tipfield_algebra::parallel;
use tipfield_fem::{EvaluationPoint, PointLaws};
use tipfield_laws::{Hypothesis, Tensor};
use tipfield_mesh::Location;

use super::Solution;

/// Cells whose centres go to the law together.
const BLOCK: usize = 512;

/// The largest such component, over the centres of the cells.
#[derive(Clone, Copy, Debug, Default)]
pub struct NeglectedStress {
    pub component: usize,
    pub stress: f64,
    pub at: Location,
    /// The largest of the components that the equations do balance.
    pub largest_kept: f64,
}

impl NeglectedStress {
    fn join(self, other: Self) -> Self {
        let larger = if other.stress.abs() > self.stress.abs() { other } else { self };
        Self { largest_kept: self.largest_kept.max(other.largest_kept), ..larger }
    }
}

impl Solution {
    /// There is none if the very form of the laws rules it out.
    pub fn neglected_stress(&self) -> Option<NeglectedStress> {
        let is_whole = self.body().sample_materials().all(|(_, material)| material.definition().plane.omits_only_zeros);
        if self.mesh().is_solid() || (is_whole && self.hypothesis() != Hypothesis::AntiPlane) {
            return None;
        }
        let cells: Vec<usize> = (0..self.mesh().cells().len()).filter(|&cell| !self.body().is_rigid(cell)).collect();
        let parts = parallel::map(cells.chunks(BLOCK), |cells| self.neglected_in(cells));
        parts.into_iter().flatten().reduce(NeglectedStress::join)
    }

    fn neglected_in(&self, cells: &[usize]) -> Option<NeglectedStress> {
        let centres = || cells.iter().map(|&cell| self.mesh().centre(cell));
        let spots: Vec<EvaluationPoint> = centres().map(|site| self.body().region_map.point(site)).collect();
        let mut strains: Vec<Tensor> = centres().map(|site| self.local(site).strain()).collect();
        let laws = PointLaws::new(self.body(), &spots);
        if self.hypothesis() == Hypothesis::PlaneStress {
            strains = laws.states(&strains).into_iter().map(|state| state.unwrap_or_default().strain).collect();
        }
        let mut found = NeglectedStress::default();
        for (spot, stress) in spots.iter().zip(laws.into_solids()?.stresses(&strains)) {
            for (component, stress) in stress.unwrap_or_default().components().into_iter().enumerate() {
                found = found.join(if self.hypothesis().neglected_stresses().contains(&component) {
                    NeglectedStress { component, stress, at: self.mesh().location(spot.at), largest_kept: 0.0 }
                } else {
                    NeglectedStress { largest_kept: stress.abs(), ..NeglectedStress::default() }
                });
            }
        }
        Some(found)
    }
}
