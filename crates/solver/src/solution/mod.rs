//! The solution of a problem, and its post-processing.

mod bearings;
mod cell_averages;
mod checkerboard;
mod contact;
mod correction;
mod cut_cells;
mod fields;
mod indicators;
mod local;
mod minimum;
mod neglected_stress;
mod norms;
mod platen_rotation;
mod quadrature_change;
mod recovery;
mod sample;
mod stability;

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

pub use cell_averages::{Averaging, CellAverages, ValueRange};
pub use checkerboard::Checkerboard;
pub use contact::{ContactNode, CrackContact};
pub use correction::PerturbedSolution;
pub use cut_cells::IntegrationError;
pub use indicators::Goal;
pub use local::{CellSolution, FittedFunction, LocalDisplacement};
pub use minimum::Minimum;
pub use neglected_stress::NeglectedStress;
pub use norms::{ErrorNorms, ExactValue, Norms};
pub use recovery::RecoveredFields;
pub use sample::Sample;
use tipfield_algebra::cached;
use tipfield_fem::Body;
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Vector, mean, plus};
use tipfield_mesh::{LocalRefinement, Mesh};
use tipfield_newton::SolverStatistics;
use tipfield_results::{Inference, Warning};

use crate::certificate::Certificate;
use crate::damage::DamageReport;
use crate::dirichlet::Reaction;
use crate::equations::{Equations, Linearisation, RigidBodyMode};
use crate::half_model::PartialRollers;
use crate::problem::{PlacedCondition, PreviousSolution};

/// The displacement that solves a problem, with its reactions and its certificate. In anti-plane shear, the first
/// component of each displacement and each force is the one along z.
pub struct Solution {
    pub equations: Arc<Equations>,
    pub u: Vec<Vector>,
    /// The reaction at each fixed unknown, in order.
    pub reactions: Vec<f64>,
    /// The contact force on the left node of each pair, in components normal and tangential to the crack.
    contact_forces: Vec<Vector>,
    certificate: Certificate,
    /// The certificate and the results of the damage, if a crack grows.
    pub damage: Option<DamageReport>,
    residuals: Vec<f64>,
    statistics: SolverStatistics,
    cell_averages: OnceLock<CellAverages>,
    /// The Jacobian, if the problem asked for an error estimate and it has not been freed.
    pub(crate) linearisation: Mutex<Option<Box<dyn Linearisation>>>,
    /// The rollers that end on a flat boundary and were inferred to be the ligament of a half model.
    half_models: Vec<PartialRollers>,
    /// The rollers that end on a flat boundary and were inferred to be a bearing.
    bearings: Vec<PartialRollers>,
}

impl Solution {
    pub fn new(
        equations: Arc<Equations>,
        u: Vec<Vector>,
        reactions: Vec<f64>,
        contact_forces: Vec<Vector>,
        certificate: Certificate,
        residuals: Vec<f64>,
        statistics: SolverStatistics,
    ) -> Self {
        Self {
            equations,
            u,
            reactions,
            contact_forces,
            certificate,
            damage: None,
            residuals,
            statistics,
            cell_averages: OnceLock::new(),
            linearisation: Mutex::new(None),
            half_models: Vec::new(),
            bearings: Vec::new(),
        }
    }

    /// The mesh on which the problem was solved.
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

    /// The displacement of each node, in the order of [`Mesh::nodes`]. It has a zero mean component in each
    /// unconstrained rigid-body mode.
    pub fn displacements(&self) -> &[Vector] {
        &self.u
    }

    /// The relative residual of each Newton iterate at the full load.
    pub fn residuals(&self) -> &[f64] {
        &self.residuals
    }

    /// The reaction force that acts on the body at each constrained boundary. It is per unit thickness in a plane
    /// problem, and for the whole circumference in an axisymmetric one.
    pub fn reactions(&self) -> Vec<(&str, Vector)> {
        let supported = self.reactions_by_side().into_iter().filter(|reaction| reaction.is_supported);
        supported.map(|reaction| (reaction.boundary, reaction.force)).collect()
    }

    /// The reaction force and moment of each boundary that is constrained or rigid.
    pub fn reactions_by_side(&self) -> Vec<Reaction<'_>> {
        let Equations { problem, conditions, dirichlet, .. } = self.equations();
        dirichlet.reactions_by_boundary(problem, conditions, &self.reactions)
    }

    /// A warning for each support that may not act as the user intends.
    pub fn warnings_about_supports(&self) -> Vec<Warning> {
        let Equations { problem, conditions, dirichlet, .. } = self.equations();
        let mut warnings = dirichlet.warnings.clone();
        warnings.extend(dirichlet.clamped_pin_warnings(problem, conditions, &self.reactions));
        warnings.extend(self.platen_rotation_warnings());
        warnings.extend(self.half_model_warnings());
        warnings
    }

    /// The minimum and the maximum cell average of a field, such as `T22`, `sed` or one of the law's outputs.
    pub fn range(&self, field: &str) -> Option<[f64; 2]> {
        let averages = self.cell_averages();
        let ValueRange { min, max } = averages.range(averages.field_index(field)?)?;
        Some([min, max])
    }

    /// The minimum, over the Gauss points, of a quantity that the law lists under `positive`.
    pub fn margin(&self, name: &str) -> Option<f64> {
        self.cell_averages().margins.iter().find(|(known, _)| known == name).map(|(_, minimum)| minimum.value)
    }

    /// The inferences that were made from the geometry, where the problem had more than one possible meaning.
    pub fn inferences(&self) -> Vec<Inference> {
        let from_setup = self.mesh().inferences().iter().chain(&self.equations.dirichlet.inferences);
        from_setup.cloned().chain(self.inferences_of_rollers()).collect()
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

    /// The displacement as an initial guess on a local refinement of its mesh.
    pub fn as_initial_guess(&self, refinement: LocalRefinement) -> PreviousSolution {
        let used_stress_unknowns = self.statistics.needed_stress_unknowns;
        PreviousSolution { mesh: self.mesh().clone(), u: self.u.clone(), refinement, used_stress_unknowns }
    }

    pub fn equations(&self) -> &Equations {
        &self.equations
    }

    pub fn statistics(&self) -> &SolverStatistics {
        &self.statistics
    }

    pub(crate) fn add_statistics(&mut self, other: &SolverStatistics) {
        self.statistics.add(other);
    }

    /// The force that the loads and the supports exert on each node.
    pub(crate) fn external_forces(&self) -> Vec<Vector> {
        let mut forces = self.equations.load.clone();
        for (node, reaction) in self.equations.dirichlet.constraint_forces(&self.reactions) {
            forces[node] = plus(forces[node], reaction);
        }
        forces
    }

    /// The mean displacement of the nodes of each boundary that has a condition.
    pub fn boundary_displacements(&self) -> Vec<(&str, Vector)> {
        let mesh = self.mesh();
        let mut means: Vec<(&str, Vector)> = Vec::new();
        for PlacedCondition { name, boundary_set, .. } in &self.equations.conditions {
            if means.iter().all(|(known, _)| known != name) {
                let nodes = boundary_set
                    .local_nodes(mesh)
                    .into_iter()
                    .map(|(cell, local)| mesh.node_and_cell_point(cell, local).0);
                means.push((name, mean(nodes.map(|node| self.u[node]))));
            }
        }
        means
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
