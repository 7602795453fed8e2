//! The definition of a problem: its mesh, materials, boundary conditions and loads.

mod condition;
mod diffusion;
mod growth;
mod placed;
mod previous;
mod step;

use std::fmt;
use std::sync::Arc;

pub use condition::{
    BoundaryCondition, ConditionKind, DisplacementComponent, Load, LoadKind, RigidCondition, RollerShape,
};
pub use diffusion::{Density, Diffusion, FieldReport, ScalarCondition};
pub(crate) use growth::BAND_DAMAGE;
pub use growth::{DAMAGE, DamageModel, Growth, Irreversibility};
pub use placed::{ConditionTarget, PlacedCondition};
pub use previous::PreviousSolution;
pub use step::{FieldStep, GrowthStep, SolidGuess, Step};
use tipfield_algebra::{Strategy, Transfer};
use tipfield_fem::{
    CellValues, Coordinates, EvaluationPoint, Formulation, MaterialAssignment, NodalField, Profile, Region, RegionMap,
};
use tipfield_laws::{Hypothesis, Material};
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::{Vector, scaled};
use tipfield_mesh::{Cell, FieldSpace, Location, Mesh, Plane, Shape};
use tipfield_newton::Progress;

use crate::ProblemError;

/// The force per unit volume, as a function that is evaluated at many points in one call.
pub(crate) type BodyForce = Arc<dyn Fn(&[EvaluationPoint]) -> Vec<Vector> + Send + Sync>;

/// A function that is called before each Newton step, on the problem's mesh or on a coarser one, with the number of
/// unknowns of that mesh.
pub type Observer = Arc<dyn Fn(usize, Progress) + Send + Sync>;

pub const NO_CONTACT_ANTI_PLANE: &str = "anti-plane shear neither opens nor closes a crack, so it has no contact";

/// The reason why the mixed formulation cannot be used with elements of `order` on this mesh, or `None` if it can.
pub fn reason_for_no_mixed_formulation(mesh: &Mesh, order: usize, hypothesis: Hypothesis) -> Option<&'static str> {
    if hypothesis == Hypothesis::AntiPlane {
        Some("anti-plane shear does not change the volume, so it has no mixed formulation")
    } else if order == 2 || !mesh.cells().iter().any(|cell| cell.shape.is_simplex()) {
        None
    } else if mesh.is_solid() {
        Some("four-node tetrahedra have no stable mixed formulation: raise the mesh to order 2, or use hexahedra")
    } else {
        Some("three-node triangles have no stable mixed formulation: raise the mesh to order 2, or use quadrilaterals")
    }
}

/// A boundary-value problem: a body, its materials and its loads. A boundary with no condition is traction-free.
#[derive(Clone)]
pub struct Problem {
    pub mesh: Mesh,
    /// The material regions, which all have the same hypothesis. The first region is the remainder of the body.
    pub(crate) regions: Vec<Region>,
    pub(crate) coordinates: Coordinates,
    pub(crate) formulation: Formulation,
    conditions: Vec<(ConditionTarget, BoundaryCondition)>,
    pub body_force: Option<BodyForce>,
    /// The coefficient of Coulomb friction, or `None` if there is no contact between crack faces.
    pub friction: Option<f64>,
    /// The planes whose rollers have been classified as bearings, such as pads, and not as planes of symmetry.
    pub(crate) bearings: Vec<Plane>,
    pub(crate) diffusions: Vec<Diffusion>,
    /// The solutions on this mesh of the diffusion problems that have been solved so far, in the order of `diffusions`.
    pub fields: Vec<NodalField>,
    /// Whether the solution keeps what an estimate of its discretisation error needs.
    pub(crate) estimates_error: bool,
    /// The report of each field that has been solved. A coupled field has only a guess until the solid is solved too.
    pub field_reports: Vec<FieldReport>,
    /// The earlier steps, if the problem is one step of a history.
    pub step: Option<Arc<Step>>,
    pub(crate) previous_solution: Option<Arc<PreviousSolution>>,
    pub(crate) observer: Option<Observer>,
}

impl Problem {
    /// A body of one material, with no load and no support.
    pub fn new(mesh: Mesh, material: Material) -> Self {
        Self::with_regions(mesh, vec![Region::remainder(MaterialAssignment::Uniform(material))])
    }

    /// A body of several material regions. The first of `regions` is the remainder of the body.
    pub fn with_regions(mesh: Mesh, regions: Vec<Region>) -> Self {
        let is_axisymmetric = regions[0].assignment.hypothesis() == Hypothesis::Axisymmetric;
        Self {
            mesh,
            coordinates: if is_axisymmetric { Coordinates::Axisymmetric } else { Coordinates::Cartesian },
            regions,
            formulation: Formulation::Displacement,
            conditions: Vec::new(),
            body_force: None,
            friction: None,
            bearings: Vec::new(),
            diffusions: Vec::new(),
            fields: Vec::new(),
            estimates_error: false,
            field_reports: Vec::new(),
            step: None,
            previous_solution: None,
            observer: None,
        }
    }

    /// Adds a condition on a named boundary. Loads are summed, and prescribed displacements must agree at common nodes.
    pub fn with(self, boundary: &str, condition: BoundaryCondition) -> Self {
        self.with_condition_on(ConditionTarget::BoundarySet(boundary.to_owned()), condition)
    }

    pub fn with_condition_on(mut self, target: ConditionTarget, condition: BoundaryCondition) -> Self {
        self.conditions.push((target, condition));
        self
    }

    /// Sets the body force per unit volume. Components that are not given are zero.
    pub fn with_body_force<P: Into<Profile>>(self, components: impl IntoIterator<Item = P>) -> Self {
        let force = Profile::vector(components);
        self.with_body_forces(move |points| points.iter().map(&force).collect())
    }

    /// Sets a body force that is cheaper to evaluate at many points in one call.
    pub fn with_body_forces(self, force: impl Fn(&[EvaluationPoint]) -> Vec<Vector> + Send + Sync + 'static) -> Self {
        Self { body_force: Some(Arc::new(force)), ..self }
    }

    /// Enables contact on every crack, with a coefficient of Coulomb friction. With `None`, crack faces may overlap.
    pub fn with_contact(self, friction: Option<f64>) -> Self {
        Self { friction, ..self }
    }

    pub fn with_observer(self, observer: Option<Observer>) -> Self {
        Self { observer, ..self }
    }

    pub(crate) fn check_contact(&self) -> Result<(), ProblemError> {
        let cause = match self.friction {
            Some(_) if self.hypothesis() == Hypothesis::AntiPlane => NO_CONTACT_ANTI_PLANE,
            Some(friction) if !(friction.is_finite() && friction >= 0.0) => {
                "the coefficient of friction must be finite and at least 0"
            }
            _ => return Ok(()),
        };
        Err(ProblemError::Contact(cause.to_owned()))
    }

    /// Sets the diffusion problems, which are solved in the given order: before the solid, or together with it.
    pub fn with_diffusions(self, diffusions: Vec<Diffusion>) -> Self {
        Self { diffusions, fields: Vec::new(), field_reports: Vec::new(), ..self }
    }

    /// Copies the problem onto another mesh.
    pub fn on_mesh(&self, mesh: Mesh) -> Self {
        Self { mesh, fields: Vec::new(), field_reports: Vec::new(), ..self.clone() }
    }

    /// Copies the problem onto a locally refined mesh, on which the solution on its parent is the initial guess.
    pub fn on_refined_mesh(&self, previous: PreviousSolution) -> Self {
        let problem = self.on_mesh(previous.refinement.mesh.clone());
        Self { previous_solution: Some(Arc::new(previous)), ..problem }
    }

    /// Copies the problem onto a coarser mesh of its multigrid hierarchy, as a static problem. Fields that depend on
    /// earlier steps or on the solid keep their values.
    pub(crate) fn on_coarser_mesh(&self, mesh: Mesh, transfer: &Transfer) -> Self {
        let mut coarse = Self { estimates_error: false, step: None, ..self.on_mesh(mesh) };
        if self.step.is_some() || self.has_coupled_fields() {
            coarse.fields = self.fields.iter().map(|field| transfer.inject(field).into()).collect();
        }
        coarse
    }

    pub fn with_step(self, step: Step) -> Self {
        Self { step: Some(Arc::new(step)), ..self }
    }

    pub fn has_coupled_fields(&self) -> bool {
        self.diffusions.iter().any(|diffusion| diffusion.is_coupled)
    }

    pub fn growth(&self) -> Option<Growth> {
        self.diffusions.get(DAMAGE)?.growth
    }

    /// Copies the problem with a given damage, which makes it a problem of elasticity. Its other fields are not yet solved.
    pub(crate) fn with_damage(&self, damage: NodalField) -> Self {
        Self { fields: vec![damage], field_reports: vec![FieldReport::default()], ..self.clone() }
    }

    /// The finite-element space of a field. A coupled field is linear, which with quadratic cells gives the elements of
    /// Taylor and Hood. The damage is linear too, so that bounds on its nodal values hold everywhere.
    pub fn space_of(&self, field: usize) -> FieldSpace<'_> {
        let Diffusion { is_coupled, growth, .. } = &self.diffusions[field];
        if *is_coupled || growth.is_some() { self.mesh.linear_space() } else { self.mesh.nodal_space() }
    }

    /// The largest difference between two nodal values of a field in one cell, and the centre of that cell.
    pub fn largest_change_in_a_cell(&self, field: usize) -> (f64, Location) {
        let change = |cell: &Cell| {
            let values = cell.nodes().iter().map(|&node| self.fields[field][node as usize]);
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        };
        let changes = self.mesh.cells().iter().map(change).enumerate();
        let (cell, change) = changes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        (change, self.mesh.location(self.mesh.element(cell).centre()))
    }

    pub fn has_friction(&self) -> bool {
        self.friction.is_some_and(|friction| friction > 0.0)
    }

    pub(crate) fn has_linear_laws(&self) -> bool {
        self.regions.iter().all(|region| region.assignment.law().is_linear())
    }

    /// Whether the solid remembers its earlier loads, by friction or by damage.
    pub fn has_memory(&self) -> bool {
        self.has_friction() || self.growth().is_some()
    }

    /// The linear solver with which the solves of a step begin.
    pub(crate) fn first_strategy(&self) -> Strategy {
        self.step.as_ref().map_or(Strategy::Multigrid, |step| step.strategy)
    }

    /// The smallest force against which an error of equilibrium is measured.
    pub(crate) fn min_force(&self) -> f64 {
        self.step.as_ref().map_or(0.0, |step| step.min_force)
    }

    /// Makes the solution keep its Jacobian, so that its discretisation error can be estimated.
    pub fn with_error_estimate(self) -> Self {
        Self { estimates_error: true, ..self }
    }

    /// Copies the problem with new materials. `change` receives the index and the material assignment of each region.
    pub fn with_materials<E>(
        &self,
        change: impl Fn(usize, &MaterialAssignment) -> Result<MaterialAssignment, E>,
    ) -> Result<Self, E> {
        let mut problem = self.clone();
        for (index, region) in problem.regions.iter_mut().enumerate() {
            region.assignment = change(index, &region.assignment)?;
        }
        Ok(problem)
    }

    /// Copies the problem, and applies `change` to each boundary condition.
    pub fn with_each_condition(&self, change: impl Fn(&BoundaryCondition) -> BoundaryCondition) -> Self {
        let conditions =
            self.conditions.iter().map(|(target, condition)| (target.clone(), change(condition))).collect();
        Self { conditions, ..self.clone() }
    }

    /// Copies the problem with its loads, its body force and its prescribed displacements multiplied by a factor. The
    /// diffusion fields stay as they are.
    pub fn with_load_factor(&self, factor: f64) -> Self {
        let problem =
            Self { previous_solution: None, ..self.with_each_condition(|condition| condition.scaled(factor)) };
        let Some(force) = self.body_force.clone() else { return problem };
        problem.with_body_forces(move |points| force(points).into_iter().map(|force| scaled(factor, force)).collect())
    }

    /// Copies the problem into a formulation, and adds interior nodes to the mesh if they are needed.
    pub fn in_formulation(&self, formulation: Formulation) -> Result<Self, ProblemError> {
        let is_mixed = formulation == Formulation::Mixed;
        if let Some(cause) = is_mixed
            .then(|| reason_for_no_mixed_formulation(&self.mesh, self.mesh.order(), self.hypothesis()))
            .flatten()
        {
            return Err(ProblemError::Settings(cause));
        }
        // On a 20-node hexahedron a uniform pressure gives tensile forces at the corners, which contact cannot
        // transmit.
        let needs_interior_nodes = is_mixed || (self.friction.is_some() && self.mesh.cells()[0].shape == Shape::Hex20);
        let mesh = needs_interior_nodes.then(|| self.mesh.with_interior_nodes());
        let other_mesh = mesh.filter(|mesh| mesh.nodes().len() > self.mesh.nodes().len());
        Ok(Self { formulation, ..other_mesh.map_or_else(|| self.clone(), |mesh| self.on_mesh(mesh)) })
    }

    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The shape values, gradients and weights of a cell, for the rule in `rules` that matches the cell's shape.
    #[inline(always)]
    pub(crate) fn cell_values<'a>(&'a self, cell: usize, rules: &'a QuadratureRules) -> CellValues<'a> {
        CellValues::new(&self.mesh, cell, rules, self.coordinates)
    }

    /// The number of unknowns, including the constrained ones.
    pub fn unknowns(&self) -> usize {
        self.unknowns_at_node() * self.mesh.nodes().len()
    }

    pub fn unknowns_at_node(&self) -> usize {
        if self.hypothesis() == Hypothesis::AntiPlane { 1 } else { self.mesh.dimension() }
    }

    pub(crate) fn check_hypothesis(&self) -> Result<(), ProblemError> {
        match (self.mesh.is_solid(), self.hypothesis()) {
            (false, Hypothesis::Solid) => {
                Err(ProblemError::Settings("a material for a three-dimensional solid needs a three-dimensional mesh"))
            }
            (true, Hypothesis::Solid) | (false, _) => Ok(()),
            (true, _) => Err(ProblemError::Settings("a plane hypothesis needs a plane mesh")),
        }
    }

    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    pub fn diffusions(&self) -> &[Diffusion] {
        &self.diffusions
    }

    pub fn hypothesis(&self) -> Hypothesis {
        self.regions[0].assignment.hypothesis()
    }

    /// Builds the region map. The fields of the diffusion problems must already be solved.
    pub fn region_map(&self) -> Result<RegionMap, ProblemError> {
        Ok(RegionMap::new(&self.mesh, &self.regions, &self.fields)?)
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let material = &self.regions[0].assignment;
        f.debug_struct("Problem").field("mesh", &self.mesh).field("material", material).finish_non_exhaustive()
    }
}
