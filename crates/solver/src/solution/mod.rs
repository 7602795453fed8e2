//! A solved problem, and what can be read from it.

mod bearings;
mod cell_averages;
mod checkerboard;
mod contact;
mod cut_cells;
mod fields;
mod local;
mod neglected_stress;
mod norms;
mod platen_rotation;
mod recovery;
mod sample;
mod stability;

use std::fmt;
use std::sync::OnceLock;

pub use cell_averages::{Averaging, CellAverages, Minimum, ValueRange};
pub use checkerboard::Checkerboard;
pub use contact::{ContactNode, CrackContact};
pub use cut_cells::IntegrationError;
pub use local::{CellSolution, FittedFunction, LocalDisplacement};
pub use neglected_stress::NeglectedStress;
pub use norms::{ErrorNorms, ExactValue};
pub use recovery::RecoveredFields;
pub use sample::Sample;
use tipfield_algebra::cached;
use tipfield_fem::Body;
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::Vector;
use tipfield_results::{Inference, Warning};

use crate::certificate::Certificate;
use crate::dirichlet::Reaction;
use crate::equations::{Equations, RigidBodyMode};
use crate::half_model::PartialRollers;
use crate::newton::SolverStatistics;

/// The displacement that solves a problem. In anti-plane shear each displacement and each force has the component along
/// z first.
pub struct Solution {
    pub equations: Equations,
    pub u: Vec<Vector>,
    /// At each fixed unknown, in order.
    pub reactions: Vec<f64>,
    /// On the left node of each pair, across the crack and along it.
    contact_forces: Vec<Vector>,
    certificate: Certificate,
    residuals: Vec<f64>,
    statistics: SolverStatistics,
    cell_averages: OnceLock<CellAverages>,
    /// What the rollers that end on a flat side were taken for, where the problem does not say.
    half_models: Vec<PartialRollers>,
    bearings: Vec<PartialRollers>,
}

impl Solution {
    pub fn new(
        equations: Equations,
        u: Vec<Vector>,
        reactions: Vec<f64>,
        contact_forces: Vec<Vector>,
        certificate: Certificate,
        residuals: Vec<f64>,
        effort: SolverStatistics,
    ) -> Self {
        Self {
            equations,
            u,
            reactions,
            contact_forces,
            certificate,
            residuals,
            statistics: effort,
            cell_averages: OnceLock::new(),
            half_models: Vec::new(),
            bearings: Vec::new(),
        }
    }

    /// The mesh that it was solved on.
    pub fn mesh(&self) -> &Mesh {
        &self.equations.problem.mesh
    }

    pub fn body(&self) -> &Body {
        &self.equations.body
    }

    #[inline(always)]
    pub fn hypothesis(&self) -> Hypothesis {
        self.equations.body.hypothesis()
    }

    /// The displacement of each of [`Mesh::nodes`]. It has no mean share of any rigid motion that was left free.
    pub fn displacements(&self) -> &[Vector] {
        &self.u
    }

    /// The relative residual of each of Newton's iterates under the whole load.
    pub fn residuals(&self) -> &[f64] {
        &self.residuals
    }

    /// The force that the supports of each constrained side exert on the body: in the plane per unit thickness, or on
    /// the whole ring.
    pub fn reactions(&self) -> Vec<(&str, Vector)> {
        let supported = self.reactions_by_side().into_iter().filter(|reaction| reaction.is_supported);
        supported.map(|reaction| (reaction.side, reaction.force)).collect()
    }

    /// The force and the moment of each side that is constrained or rigid.
    pub fn reactions_by_side(&self) -> Vec<Reaction<'_>> {
        let Equations { problem, conditions, dirichlet: supports, .. } = &self.equations;
        supports.by_side(problem, conditions, &self.reactions)
    }

    /// A warning for each support that may not act as it is meant to.
    pub fn warnings_about_supports(&self) -> Vec<Warning> {
        let Equations { problem, conditions, dirichlet: supports, .. } = &self.equations;
        let mut warnings = supports.warnings.clone();
        warnings.extend(supports.held_pins(problem, conditions, &self.reactions));
        warnings.extend(self.tilted_sides());
        warnings.extend(self.doubtful_half_models());
        warnings
    }

    /// The least and the largest cell mean of a field, such as `T22`, `sed` or one of the law's outputs.
    pub fn range(&self, field: &str) -> Option<[f64; 2]> {
        let survey = self.cell_averages();
        let ValueRange { min, max } = survey.range(survey.field_index(field)?)?;
        Some([min, max])
    }

    /// The least value over the Gauss points of one of the law's `positive` names.
    pub fn margin(&self, name: &str) -> Option<f64> {
        self.cell_averages().margins.iter().find(|(known, _)| known == name).map(|(_, least)| least.value)
    }

    /// What was inferred from the geometry, where the problem could have meant something else.
    pub fn inferences(&self) -> Vec<Inference> {
        let of_set_up = self.mesh().inferences().iter().chain(&self.equations.dirichlet.inferences);
        of_set_up.cloned().chain(self.inferences_of_rollers()).collect()
    }

    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    pub fn cell_averages(&self) -> &CellAverages {
        cached(&self.cell_averages, || CellAverages::new(&self.equations, &self.u, Averaging::Weighted))
    }

    pub fn rigid_body_modes(&self) -> &[RigidBodyMode] {
        &self.equations.rigid_body_modes.free
    }

    pub fn contact_forces(&self) -> &[Vector] {
        &self.contact_forces
    }

    pub fn equations(&self) -> &Equations {
        &self.equations
    }

    pub fn statistics(&self) -> &SolverStatistics {
        &self.statistics
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("mesh", self.mesh())
            .field("residuals", &self.residuals)
            .finish_non_exhaustive()
    }
}
