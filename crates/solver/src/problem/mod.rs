//! What is to be solved.

mod condition;
mod diffusion;
mod placed;

use std::fmt;
use std::sync::Arc;

pub use condition::{
    BoundaryCondition, ConditionKind, DisplacementComponent, Load, LoadKind, RigidCondition, RollerShape,
};
pub use diffusion::{Diffusion, ScalarCondition};
pub use placed::{ConditionTarget, PlacedCondition};
use tipfield_fem::{
    CellValues, Coordinates, EvaluationPoint, Formulation, MaterialAssignment, NodalField, Profile, Region, RegionMap,
};
use tipfield_laws::{Hypothesis, Material};
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::Vector;
use tipfield_mesh::{Mesh, Plane, Shape};

use crate::ProblemError;

/// The force per unit volume at each of some points.
pub(crate) type BodyForce = Arc<dyn Fn(&[EvaluationPoint]) -> Vec<Vector> + Send + Sync>;

pub const NO_FRICTION_IN_SOLID: &str = "friction is not supported in a solid, where contact needs `friction: 0`";

pub const NO_CONTACT_ANTI_PLANE: &str = "anti-plane shear neither opens nor shuts a crack, so it has no contact";

/// Why a mesh has no mixed formulation, once it is raised to `order`.
pub fn reason_for_no_mixed_formulation(mesh: &Mesh, order: usize, hypothesis: Hypothesis) -> Option<&'static str> {
    if hypothesis == Hypothesis::AntiPlane {
        Some("anti-plane shear changes no volume, so it has no mixed formulation")
    } else if order == 2 || !mesh.cells().iter().any(|cell| cell.shape.is_simplex()) {
        None
    } else if mesh.is_solid() {
        Some("four-node tetrahedra have no stable mixed formulation: raise the mesh to order 2, or use hexahedra")
    } else {
        Some("three-node triangles have no stable mixed formulation: raise the mesh to order 2, or use quadrilaterals")
    }
}

/// A body, its materials and its loads. A side with no condition is free of traction.
#[derive(Clone)]
pub struct Problem {
    pub mesh: Mesh,
    /// The first is the rest of the body. All have one hypothesis.
    pub(crate) regions: Vec<Region>,
    pub(crate) coordinates: Coordinates,
    pub(crate) formulation: Formulation,
    conditions: Vec<(ConditionTarget, BoundaryCondition)>,
    pub body_force: Option<BodyForce>,
    /// Coulomb's coefficient, if the faces of its cracks may touch.
    pub friction: Option<f64>,
    /// The planes whose rollers have been found to be bearings, such as pads, and no planes of symmetry.
    pub(crate) bearings: Vec<Plane>,
    pub(crate) diffusions: Vec<Diffusion>,
    /// The solutions of the first so many of those, on this mesh.
    pub fields: Vec<NodalField>,
}

impl Problem {
    /// A body of one material, with no load and no support.
    pub fn new(mesh: Mesh, material: Material) -> Self {
        Self::with_regions(mesh, vec![Region::remainder(MaterialAssignment::Uniform(material))])
    }

    /// The first of `regions` is the rest of the body.
    pub fn with_regions(mesh: Mesh, regions: Vec<Region>) -> Self {
        let is_revolved = regions[0].assignment.hypothesis() == Hypothesis::Axisymmetric;
        Self {
            mesh,
            coordinates: if is_revolved { Coordinates::Axisymmetric } else { Coordinates::Cartesian },
            regions,
            formulation: Formulation::Displacement,
            conditions: Vec::new(),
            body_force: None,
            friction: None,
            bearings: Vec::new(),
            diffusions: Vec::new(),
            fields: Vec::new(),
        }
    }

    /// Adds a condition on a side. Loads add up, and displacements must agree where they meet.
    pub fn with(self, side: &str, condition: BoundaryCondition) -> Self {
        self.with_at(ConditionTarget::BoundarySet(side.to_owned()), condition)
    }

    pub fn with_at(mut self, place: ConditionTarget, condition: BoundaryCondition) -> Self {
        self.conditions.push((place, condition));
        self
    }

    /// Sets the force per unit volume, by its first so many components.
    pub fn with_body_force<P: Into<Profile>>(self, components: impl IntoIterator<Item = P>) -> Self {
        let force = Profile::vector(components);
        self.with_body_forces(move |spots| spots.iter().map(&force).collect())
    }

    /// Sets a body force that is cheaper to work out for many points at once.
    pub fn with_body_forces(self, force: impl Fn(&[EvaluationPoint]) -> Vec<Vector> + Send + Sync + 'static) -> Self {
        Self { body_force: Some(Arc::new(force)), ..self }
    }

    /// With Coulomb's coefficient, keeps the faces of every crack from overlapping. With none, lets them.
    pub fn with_contact(self, friction: Option<f64>) -> Self {
        Self { friction, ..self }
    }

    pub(crate) fn check_contact(&self) -> Result<(), ProblemError> {
        let cause = match self.friction {
            Some(_) if self.hypothesis() == Hypothesis::AntiPlane => NO_CONTACT_ANTI_PLANE,
            Some(friction) if !(friction.is_finite() && friction >= 0.0) => {
                "the coefficient of friction must be finite, and at least 0"
            }
            Some(friction) if friction > 0.0 && self.mesh.is_solid() => NO_FRICTION_IN_SOLID,
            _ => return Ok(()),
        };
        Err(ProblemError::Contact(cause.to_owned()))
    }

    /// Sets the fields that are solved for first, in their order.
    pub fn with_diffusions(self, diffusions: Vec<Diffusion>) -> Self {
        Self { diffusions, fields: Vec::new(), ..self }
    }

    /// The same problem on another mesh.
    pub fn on_mesh(&self, mesh: Mesh) -> Self {
        Self { mesh, fields: Vec::new(), ..self.clone() }
    }

    /// The same problem with another material in each region, given its place and its own.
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

    /// The same problem with each condition changed.
    pub fn with_each_condition(&self, change: impl Fn(&BoundaryCondition) -> BoundaryCondition) -> Self {
        let conditions = self.conditions.iter().map(|(place, condition)| (place.clone(), change(condition))).collect();
        Self { conditions, ..self.clone() }
    }

    /// The same problem in a formulation, on the mesh that that needs.
    pub fn in_formulation(&self, formulation: Formulation) -> Result<Self, ProblemError> {
        let is_mixed = formulation == Formulation::Mixed;
        if let Some(cause) = is_mixed
            .then(|| reason_for_no_mixed_formulation(&self.mesh, self.mesh.order(), self.hypothesis()))
            .flatten()
        {
            return Err(ProblemError::Settings(cause));
        }
        // A uniform pressure pulls on the corners of a 20-node hexahedron, which contact cannot do.
        let needs_centres = is_mixed || (self.friction.is_some() && self.mesh.cells()[0].shape == Shape::Hex20);
        Ok(Self {
            formulation,
            ..if needs_centres { self.on_mesh(self.mesh.with_interior_nodes()) } else { self.clone() }
        })
    }

    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The quadrature points of a cell, by the one of `rules` that fits its shape.
    #[inline(always)]
    pub(crate) fn cell_values<'a>(&'a self, cell: usize, rules: &'a QuadratureRules) -> CellValues<'a> {
        CellValues::new(&self.mesh, cell, rules, self.coordinates)
    }

    /// How many there are, constrained ones too.
    pub fn unknowns(&self) -> usize {
        self.unknowns_at_node() * self.mesh.nodes().len()
    }

    pub fn unknowns_at_node(&self) -> usize {
        if self.hypothesis() == Hypothesis::AntiPlane { 1 } else { self.mesh.dimension() }
    }

    pub(crate) fn check_hypothesis(&self) -> Result<(), ProblemError> {
        match (self.mesh.is_solid(), self.hypothesis()) {
            (false, Hypothesis::Solid) => Err(ProblemError::Settings("a solid's material needs a mesh of a solid")),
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

    /// Its fields must have been solved for.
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
