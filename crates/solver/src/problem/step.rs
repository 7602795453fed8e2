//! What one step of a history takes over from the steps before it.

use std::sync::Arc;

use tipfield_algebra::Strategy;
use tipfield_fem::NodalField;
use tipfield_mesh::geometry::Vector;

/// The data that make a problem one implicit time step.
#[derive(Clone)]
pub struct Step {
    /// The displacement at the start of the step. Friction opposes the slip since then.
    pub earlier_u: Vec<Vector>,
    /// The initial guess for the solid, unless the body has not yet deformed.
    pub guess: Option<SolidGuess>,
    pub fields: Vec<FieldStep>,
    pub growth: GrowthStep,
    /// The smallest scales against which the errors of forces and of displacements are measured. A history may pass
    /// through a state without any load, which has no scales of its own.
    pub min_force: f64,
    pub min_displacement: f64,
    /// The cheapest linear solver that did not stagnate in the earlier steps.
    pub strategy: Strategy,
    /// Whether a shorter step is tried if this one fails. If not, the solver also tries continuation in the load.
    pub may_be_cut: bool,
}

/// What the growth of a crack takes over from the earlier steps.
#[derive(Clone, Default)]
pub struct GrowthStep {
    /// The history field: the largest driving force so far at each Gauss point, cell after cell. It may be empty.
    pub history: Arc<[f64]>,
    /// Whether no step has been solved yet.
    pub is_first: bool,
    /// Whether all earlier steps had a stored energy.
    pub had_energy: bool,
    /// Whether the guesses of the step are an iterate from before a refinement of the mesh.
    pub is_restart: bool,
}

#[derive(Clone)]
pub struct SolidGuess {
    pub u: Vec<Vector>,
    pub contact_forces: Vec<Vector>,
}

/// The equation of one field in a step: m + θ (flux − sources) = `stored`, for the content m of each unknown.
#[derive(Clone)]
pub struct FieldStep {
    /// The nodal values at the start of the step.
    pub earlier: NodalField,
    /// The nodal values as extrapolated from the earlier steps.
    pub guess: Vec<f64>,
    /// The part of the content that the earlier steps give. The list is empty for a steady field.
    pub stored: Vec<f64>,
    /// The factor θ, which is 1 for a steady field.
    pub flux_weight: f64,
    /// The coefficient of mass lumping in each cell. The list is empty if the mass matrix is not lumped.
    pub lumping: Vec<f64>,
    /// The smallest magnitude of the field against which its errors are measured.
    pub min_magnitude: f64,
}
