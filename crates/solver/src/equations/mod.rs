//! A problem's discrete equations: for every test function v that the supports allow,
//!
//! ```text
//! ∫ T(ε(u)) : ε(v) dx = λ (∫ f·v dx + ∫ t·v ds)
//! ```
//!
//! where λ is the load factor. It scales the set displacements too, but no field and no parameter.

mod cone;
mod floating_bodies;
mod load;
mod mode;
mod operator;
mod rigid_body_modes;
mod secant;
mod zero_strain;

use std::sync::Arc;

use floating_bodies::FloatingBodies;
pub(crate) use floating_bodies::FloatingBody;
use load::Loading;
pub use mode::RigidBodyMode;
pub use operator::EquilibriumOperator;
use rigid_body_modes::RigidBodyModes;
use tipfield_algebra::{MultiplierConstraint, SparsityPattern, vector};
use tipfield_fem::{Assembler, Body, Coordinates, RegionError};
use tipfield_mesh::MeshError;
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::Vector;

use crate::contact::Contact;
use crate::dirichlet::DirichletConstraints;
use crate::problem::PlacedCondition;
use crate::{Problem, ProblemError};

/// Gauss points a direction on a loaded face.
pub(crate) const EDGE_POINTS: usize = 5;
/// Enough points a direction, and along an edge, to tell a load that is out of balance from an error of quadrature.
const ACCURATE_POINTS: usize = 10;
const ACCURATE_SOLID_POINTS: usize = 6;
const ACCURATE_EDGE_POINTS: usize = 24;

/// Calls a function that is generic in the count of a tensor's components, with that of some equations.
macro_rules! on_components {
    ($equations:expr, $function:ident $arguments:tt) => {
        match $equations.body.hypothesis().components() {
            4 => $function::<4> $arguments,
            _ => $function::<6> $arguments,
        }
    };
}
pub(crate) use on_components;

/// The same for a function that is generic in the count of unknowns at a node too.
#[macro_export]
macro_rules! on_unknowns {
    ($problem:expr, $function:ident $arguments:tt) => {
        match $problem.unknowns_at_node() {
            1 => $function::<1, 6> $arguments,
            2 => $function::<2, 4> $arguments,
            _ => $function::<3, 6> $arguments,
        }
    };
}

/// The equations of a problem on its mesh. In anti-plane shear each vector holds the component along z first.
pub struct Equations {
    pub problem: Problem,
    pub body: Body,
    pub conditions: Vec<PlacedCondition>,
    /// Gauss points a direction on quadrilaterals.
    pub(crate) gauss: usize,
    pub rules: QuadratureRules,
    pub dirichlet: DirichletConstraints,
    /// That of the tangent.
    pattern: Arc<SparsityPattern>,
    /// The nodal forces of the whole load.
    pub load: Vec<Vector>,
    /// The norm of the nodal forces of the stress at zero strain, which loads the body as a traction does.
    pub(crate) initial_force_norm: f64,
    pub(crate) rigid_body_modes: RigidBodyModes,
    pub contact: Contact,
    pub(crate) floating_bodies: FloatingBodies,
}

impl Equations {
    /// The problem's fields must have been solved for. It fails if the load would set the body moving.
    pub fn new(problem: &Problem, gauss: usize) -> Result<Self, ProblemError> {
        let mut equations = Self::unbalanced(problem, gauss)?;
        if let Some(empty) = (1..problem.regions.len()).find(|&region| !equations.body.has_cells_in(region)) {
            return Err(RegionError::new(empty, "`over` is above zero at the centre of no cell".to_owned()).into());
        }
        if equations.rigid_body_modes.check_balance(&problem.mesh, &equations.load).is_err() {
            // The fault may lie with the quadrature, not with the load.
            let Self { body, conditions, dirichlet: supports, .. } = &equations;
            let loading = Loading { problem, atlas: &body.region_map, conditions, couples: &supports.couples };
            let rules =
                QuadratureRules::tensor_product(
                    |shape| if shape.is_solid() { ACCURATE_SOLID_POINTS } else { ACCURATE_POINTS },
                );
            let accurate = loading.nodal_forces(&rules, ACCURATE_EDGE_POINTS)?;
            equations.rigid_body_modes.check_balance(&problem.mesh, &accurate)?;
        }
        equations.rigid_body_modes.balance(&problem.mesh, &mut equations.load);
        Ok(equations)
    }

    /// The equations on a coarser mesh, which may not resolve the load well enough to balance it, nor a small region.
    pub fn coarse(problem: &Problem, gauss: usize) -> Result<Self, ProblemError> {
        let mut equations = Self::unbalanced(problem, gauss)?;
        equations.rigid_body_modes.balance(&problem.mesh, &mut equations.load);
        Ok(equations)
    }

    fn unbalanced(problem: &Problem, gauss: usize) -> Result<Self, ProblemError> {
        problem.check_hypothesis()?;
        refuse_negative_radius(problem)?;
        problem.check_contact()?;
        let rules = QuadratureRules::assembly(gauss);
        let fields = problem.diffusions.iter().map(|diffusion| diffusion.name.clone()).collect();
        let body = Body::new(problem.region_map()?, &problem.regions, fields, &rules)?;
        let conditions = problem.placed_conditions(&body.region_map)?;
        let supports = DirichletConstraints::new(problem, &body, &conditions)?;
        let plain = &problem.mesh.layout().pattern;
        let loading = Loading { problem, atlas: &body.region_map, conditions: &conditions, couples: &supports.couples };
        let mut equations = Self {
            load: loading.nodal_forces(&rules, EDGE_POINTS)?,
            rigid_body_modes: RigidBodyModes::new(problem, &supports),
            pattern: if supports.affine_constraints.is_empty() {
                plain.clone()
            } else {
                Arc::new(supports.affine_constraints.extended_pattern(plain))
            },
            problem: problem.clone(),
            body,
            conditions,
            gauss,
            rules,
            dirichlet: supports,
            initial_force_norm: 0.0,
            contact: Contact::default(),
            floating_bodies: FloatingBodies::default(),
        };
        if let Some(friction) = problem.friction {
            equations.add_contact(friction)?;
        }
        equations.initial_force_norm = zero_strain::force_at_rest(&equations);
        Ok(equations)
    }

    fn add_contact(&mut self, friction: f64) -> Result<(), ProblemError> {
        let typical = secant::reference(self, 1.0);
        self.contact = Contact::new(&self.problem, &self.body, &self.dirichlet, friction, typical)?;
        self.pattern = Arc::new(MultiplierConstraint::extended_pattern(&self.contact.constraints, &self.pattern));
        self.floating_bodies = FloatingBodies::new(
            &self.problem.mesh,
            &self.contact,
            &self.load,
            &mut self.rigid_body_modes,
            &self.dirichlet.fixed,
        );
        Ok(())
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn body(&self) -> &Body {
        &self.body
    }

    /// `C` must be the count of components that its hypothesis has.
    pub(crate) fn assembler<const C: usize>(&self) -> Assembler<'_, C> {
        Assembler {
            mesh: &self.problem.mesh,
            rules: &self.rules,
            body: &self.body,
            coordinates: self.problem.coordinates,
            formulation: self.problem.formulation,
        }
    }

    /// The norm of the loads and some reactions together. The stress at rest counts as a load.
    pub fn external_force_norm(&self, load_factor: f64, reactions: &[f64]) -> f64 {
        let load = load_factor * vector::norm(&self.load);
        let reactions: f64 = reactions.iter().map(|reaction| reaction * reaction).sum();
        (load * load + self.initial_force_norm * self.initial_force_norm + reactions).sqrt()
    }

    pub(crate) fn is_unloaded(&self) -> bool {
        self.external_force_norm(1.0, &[]) == 0.0
    }
}

pub(crate) fn refuse_negative_radius(problem: &Problem) -> Result<(), MeshError> {
    let mesh = &problem.mesh;
    let is_revolved = problem.coordinates == Coordinates::Axisymmetric;
    let is_beyond_axis = |node: &usize| is_revolved && mesh.nodes()[*node][0] < 0.0 && !mesh.is_on_axis(*node);
    match (0..mesh.nodes().len()).find(is_beyond_axis) {
        Some(node) => {
            let at = mesh.location_of(node);
            Err(MeshError::Invalid(format!("x is the radius, and the mesh reaches across the axis to {at}")))
        }
        None => Ok(()),
    }
}
