//! Uses a solution to classify [rollers that end on a flat boundary](crate::half_model) as a half model or a bearing.

use std::sync::Arc;

use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{dot, mean};
use tipfield_mesh::{Face, Plane};
use tipfield_results::{Code, Inference, InferenceKind, Warning};

use super::Solution;
use crate::equations::Equations;
use crate::half_model::PartialRollers;

/// Rollers push on the body if their net force is above this fraction of the sum of the magnitudes of their forces. The
/// rollers of a specimen in bending have no net force.
const MIN_NET_FORCE: f64 = 1e-4;
/// A face is closed if it opens by less than this fraction of the largest displacement.
const MIN_OPENING: f64 = 1e-6;

impl Solution {
    /// Adds to `rollers` the evidence of a bearing that only a solution can give.
    pub(crate) fn add_bearing_evidence(&self, rollers: &mut PartialRollers) {
        if self.hypothesis() == Hypothesis::AntiPlane || self.certificate.failure().is_some() {
            return;
        }
        let PartialRollers { plane, free_faces, normal_displacement, evidence, .. } = rollers;
        let max_displacement = tipfield_algebra::vector::max_norm(&self.u);
        let is_open = |&face: &Face| {
            let displacement = mean(self.mesh().face_nodes(face).map(|node| self.u[node]));
            *normal_displacement - dot(displacement, plane.normal) > MIN_OPENING * max_displacement
        };
        evidence.is_unloaded = max_displacement == 0.0;
        evidence.crack_opens = free_faces.iter().any(is_open);
        evidence.pushes = self.presses_on(plane) && !free_faces.iter().all(is_open);
    }

    fn presses_on(&self, plane: &Plane) -> bool {
        let mesh = self.mesh();
        let reactions = self.equations.dirichlet.constraint_forces(&self.reactions);
        let all = reactions.into_iter().chain(self.equations.contact.nodal_forces(&self.contact_forces));
        let [mut net, mut absolute] = [0.0; 2];
        for (_, force) in all.filter(|(node, _)| plane.signed_distance(mesh.nodes()[*node]).abs() <= mesh.tolerance()) {
            net -= dot(force, plane.normal);
            absolute += dot(force, plane.normal).abs();
        }
        net > MIN_NET_FORCE * absolute
    }

    /// Classifies the remaining rollers as half models or bearings. `known_bearings` are the rollers that the problem
    /// already treats as bearings.
    ///
    /// With contact, the equations depend on the classification, so the remaining rollers stay half models.
    pub(crate) fn with_rollers_classified(mut self, known_bearings: Vec<PartialRollers>) -> Self {
        let Equations { problem, conditions, dirichlet, .. } = self.equations();
        let can_reclassify = problem.friction.is_none();
        let remaining = PartialRollers::find(problem, conditions, dirichlet);
        self.bearings = known_bearings;
        for mut rollers in remaining {
            self.add_bearing_evidence(&mut rollers);
            if can_reclassify && rollers.evidence.indicates_bearing() {
                let equations = Arc::get_mut(&mut self.equations).expect("a new solution does not share its equations");
                equations.dirichlet.bearings.push(rollers.plane);
                self.bearings.push(rollers);
            } else {
                self.half_models.push(rollers);
            }
        }
        self
    }

    pub(super) fn inferences_of_rollers(&self) -> impl Iterator<Item = Inference> {
        let end = if self.mesh().is_solid() { "front" } else { "tip" };
        let half_models = self.half_models.iter().map(move |PartialRollers { boundary, at, .. }| {
            InferenceKind::HalfModel.with_text(format!(
                "the rollers of `{boundary}` are treated as the plane of symmetry of a half model, with a crack \
                 {end} at {at}, where they end; give `symmetry: false` to make them a bearing"
            ))
        });
        half_models.chain(self.bearings.iter().map(|rollers| InferenceKind::Bearing.with_text(rollers.bearing_note())))
    }

    /// A warning for each half model whose rollers may instead be a bearing.
    pub(super) fn half_model_warnings(&self) -> Vec<Warning> {
        let warning = |PartialRollers { boundary, at, evidence, .. }: &PartialRollers| {
            Code::HalfModelInDoubt.warning(format!(
                "the rollers of `{boundary}`, which end at {at}, are treated as the ligament of a crack, although {}; \
                 give `symmetry: true` if they are a ligament, or `symmetry: false` if they are a pad or a footing",
                evidence.reasons().join(", and ")
            ))
        };
        self.half_models.iter().filter(|rollers| rollers.evidence.is_ambiguous()).map(warning).collect()
    }
}
