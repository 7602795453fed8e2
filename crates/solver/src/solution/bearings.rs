//! What a solution shows of [rollers that end on a flat side](crate::half_model).

use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{dot, mean};
use tipfield_mesh::{Face, Plane};
use tipfield_results::{Code, Inference, InferenceKind, Warning};

use super::Solution;
use crate::equations::Equations;
use crate::half_model::PartialRollers;

/// Rollers push if their net force is above this share of their forces' sizes. Those of a bent specimen have none.
const NET_FORCE: f64 = 1e-4;
/// A face that opens by less than this share of the largest displacement is shut.
const NO_OPENING: f64 = 1e-6;

impl Solution {
    /// Adds the signs that only a solution shows.
    pub(crate) fn add_signs(&self, rollers: &mut PartialRollers) {
        if self.hypothesis() == Hypothesis::AntiPlane || self.certificate.failure().is_some() {
            return;
        }
        let PartialRollers { plane, free, shift, evidence: signs, .. } = rollers;
        let largest = tipfield_algebra::vector::max_norm(&self.u);
        let is_open = |&face: &Face| {
            let displacement = mean(self.mesh().face_nodes(face).map(|node| self.u[node]));
            *shift - dot(displacement, plane.normal) > NO_OPENING * largest
        };
        signs.is_idle = largest == 0.0;
        signs.opens = free.iter().any(is_open);
        signs.pushes = self.presses_on(plane) && !free.iter().all(is_open);
    }

    fn presses_on(&self, plane: &Plane) -> bool {
        let mesh = self.mesh();
        let of_supports = self.equations.dirichlet.forces(&self.reactions);
        let all = of_supports.into_iter().chain(self.equations.contact.nodal_forces(&self.contact_forces));
        let [mut net, mut gross] = [0.0; 2];
        for (_, force) in all.filter(|(node, _)| plane.signed_distance(mesh.nodes()[*node]).abs() <= mesh.tolerance()) {
            net -= dot(force, plane.normal);
            gross += dot(force, plane.normal).abs();
        }
        net > NET_FORCE * gross
    }

    /// Decides what the remaining rollers are. `decided` are those that the problem already knows as bearings.
    ///
    /// With contact the equations depend on the decision, so there the remaining ones stay half models.
    pub(crate) fn with_rollers_read(mut self, decided: Vec<PartialRollers>) -> Self {
        let Equations { problem, conditions, dirichlet: supports, .. } = &self.equations;
        let is_open_to_choice = problem.friction.is_none();
        self.bearings = decided;
        for mut rollers in PartialRollers::find(problem, conditions, supports) {
            self.add_signs(&mut rollers);
            if is_open_to_choice && rollers.evidence.show_bearing() {
                self.equations.dirichlet.bearings.push(rollers.plane);
                self.bearings.push(rollers);
            } else {
                self.half_models.push(rollers);
            }
        }
        self
    }

    pub(super) fn inferences_of_rollers(&self) -> impl Iterator<Item = Inference> {
        let end = if self.mesh().is_solid() { "front" } else { "tip" };
        let half_models = self.half_models.iter().map(move |PartialRollers { side, at, .. }| {
            InferenceKind::HalfModel.with_text(format!(
                "the rollers of `{side}` are taken as the plane of symmetry of a half model, with a crack's {end} where \
                 they end at {at}; `symmetry: false` makes them a bearing"
            ))
        });
        half_models.chain(self.bearings.iter().map(|rollers| InferenceKind::Bearing.with_text(rollers.as_bearing())))
    }

    /// A warning for each half model that could well be a bearing.
    pub(super) fn doubtful_half_models(&self) -> Vec<Warning> {
        let warning = |PartialRollers { side, at, evidence: signs, .. }: &PartialRollers| {
            Code::HalfModelInDoubt.warning(format!(
                "the rollers of `{side}`, which end at {at}, are taken as the ligament of a crack, though {}; state \
                 `symmetry: true` if they are one, or `symmetry: false` if they are a pad or a footing",
                signs.reasons().join(", and ")
            ))
        };
        self.half_models.iter().filter(|rollers| rollers.evidence.cast_doubt()).map(warning).collect()
    }
}
