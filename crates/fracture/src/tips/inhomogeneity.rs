//! The terms of the integrals that arise where the material, or its hoop strain, is not that at the tip.
//!
//! ```text
//! J gains − ∫ (∂W/∂x₁ at constant ε) q dA,          I gains ∫ (T − T°) : e,₁ q dA
//! ```
//!
//! where T° is the stress that the tip's material has under the same strain in the plane, and e is the strain of the
//! singular field. They cover graded moduli and a stress at rest that varies, as a thermal one does.
//!
//! A body of revolution is treated as a plane one with the hoop strain for a parameter, under the body force
//! (T11 − T33, T21)/r. Its J is then that of a unit length of the front.

use tipfield_fem::{EvaluationPoint, PointLaws};
use tipfield_laws::{Hypothesis, Tensor};
use tipfield_mesh::CellPoint;
use tipfield_mesh::geometry::{in_plane, length, plus, plus_scaled};
use tipfield_solver::LocalDisplacement;

use super::integrator::TipIntegrator;
use crate::integrand::{Integrals, Sources, tensor_in_frame};
use crate::rings::DIFFERENCE_STEP;

/// A quadrature point within a ring's outer circle.
pub(super) struct InnerPoint {
    pub site: CellPoint,
    pub local: LocalDisplacement,
    /// Its area times q.
    pub measure: f64,
}

impl TipIntegrator<'_> {
    pub(super) fn is_uneven(&self) -> bool {
        !self.solution.body().is_uniform() || self.solution.hypothesis() == Hypothesis::Axisymmetric
    }

    /// T° at each of some strains, which are counted from the background.
    pub(super) fn stresses_as_at_tip(&self, strains: &[Tensor]) -> Vec<Tensor> {
        let strains: Vec<Tensor> = strains.iter().map(|strain| Tensor { zz: self.hoop, ..*strain }).collect();
        self.background.stresses(&PointLaws::uniform(self.material, strains.len()), &strains)
    }

    pub(super) fn unevenness(&self, points: &[InnerPoint], spots: &[EvaluationPoint]) -> Integrals {
        let strains: Vec<Tensor> = points.iter().map(|point| point.local.strain()).collect();
        let stresses = self.background.stresses(&PointLaws::new(self.solution.body(), spots), &strains);
        let as_at_tip = self.williams.map(|_| self.stresses_as_at_tip(&strains)).unwrap_or_default();
        let mut integrals = Integrals::default();
        for (k, (point, slope_of_work)) in points.iter().zip(self.slopes_of_work(points)).enumerate() {
            let InnerPoint { local, measure, .. } = point;
            let place = self.place_of(local);
            let mut sources = Sources::default();
            if self.solution.hypothesis() == Hypothesis::Axisymmetric {
                let t = stresses[k];
                sources = self.force_as_source([t.xx - t.zz, t.xy, 0.0].map(|stress| stress / local.map.position[0]));
            }
            sources.slope_of_work = slope_of_work;
            if let Some(williams) = &self.williams {
                let excess = tensor_in_frame(&self.tip.frame(), stresses[k] - as_at_tip[k]);
                sources.excess = williams.strain_slopes(place.offset).map(|slope| excess.ddot(slope));
            }
            integrals = plus(integrals, self.source_terms(&sources, place, local, *measure));
        }
        integrals
    }

    /// ∂W/∂x₁ at constant ε, by central differences within each point's own cell.
    fn slopes_of_work(&self, points: &[InnerPoint]) -> Vec<f64> {
        let mut spots = Vec::new();
        let mut strains = Vec::new();
        let mut steps = Vec::new();
        for InnerPoint { site, local, .. } in points {
            let element = self.solution.mesh().element(site.cell);
            // How the reference coordinates change along x₁.
            let rate = local.map.reference_step(in_plane(self.tip.ahead));
            let step = DIFFERENCE_STEP / length(rate);
            steps.push(step);
            for step in [step, -step] {
                let basis = element.shape.basis(plus_scaled(site.reference, step, rate));
                let hoop = LocalDisplacement::new(
                    &element,
                    &basis,
                    element.map(&basis),
                    &self.solution.u,
                    self.solution.hypothesis(),
                )
                .hoop;
                spots.push(self.solution.body().region_map.point_in_element(site.cell, &element, &basis));
                strains.push(Tensor { zz: hoop, ..local.strain() });
            }
        }
        let states = self.background.respond(&PointLaws::new(self.solution.body(), &spots), &strains);
        states.chunks(2).zip(steps).map(|(pair, step)| (pair[0].work - pair[1].work) / (2.0 * step)).collect()
    }
}
