//! The discrete equilibrium equations of a problem. For every test function v that satisfies the homogeneous Dirichlet
//! conditions,
//!
//! ```text
//! ∫ T(ε(u)) : ε(v) dx = λ (∫ f·v dx + ∫ t·v ds)
//! ```
//!
//! where λ is the load factor. The load factor also scales the prescribed displacements, but not the fields or the
//! material parameters.

mod cone;
mod floating_bodies;
mod linearisation;
mod load;
mod mode;
mod operator;
mod rigid_body_modes;
mod secant;
mod zero_strain;

use std::sync::Arc;

use floating_bodies::FloatingBodies;
pub(crate) use floating_bodies::FloatingBody;
pub(crate) use linearisation::{Increment, LastJacobian, Linearisation, estimate_tolerance};
use load::Loading;
pub use mode::RigidBodyMode;
pub use operator::EquilibriumOperator;
pub(crate) use operator::as_vector;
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

/// The number of Gauss points per direction on a loaded face.
pub(crate) const EDGE_POINTS: usize = 5;
/// The number of Gauss points per direction that is enough to distinguish an unbalanced load from quadrature error.
const ACCURATE_POINTS: usize = 10;
const ACCURATE_SOLID_POINTS: usize = 6;
const ACCURATE_EDGE_POINTS: usize = 24;

/// Calls a function that is generic in the number of tensor components, with the number that the equations have.
macro_rules! on_components {
    ($equations:expr, $function:ident $arguments:tt) => {
        match $equations.body.hypothesis().components() {
            4 => $function::<4> $arguments,
            _ => $function::<6> $arguments,
        }
    };
}
pub(crate) use on_components;

/// Calls a function that is generic in the number of unknowns at a node and the number of tensor components, with the
/// numbers that a problem has.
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

/// The discrete equations of a problem on its mesh. In anti-plane shear each vector stores its z component first.
pub struct Equations {
    pub problem: Problem,
    pub body: Body,
    pub conditions: Vec<PlacedCondition>,
    /// The number of Gauss points per direction on quadrilaterals.
    pub(crate) gauss: usize,
    pub rules: QuadratureRules,
    pub dirichlet: DirichletConstraints,
    /// The sparsity pattern of the Jacobian.
    pattern: Arc<SparsityPattern>,
    /// The nodal forces of the full load.
    pub load: Vec<Vector>,
    /// The norm of the nodal forces of the initial stress (the stress at zero strain), which acts as a load.
    pub(crate) initial_force_norm: f64,
    pub(crate) rigid_body_modes: RigidBodyModes,
    pub contact: Contact,
    pub(crate) floating_bodies: FloatingBodies,
    /// The digits of the solution that double precision cannot hold, as a displacement whose strain is added to every
    /// strain. The list is empty unless a very stiff region needs them.
    pub(crate) remainder: Vec<Vector>,
}

impl Equations {
    /// Sets up the equations of a problem whose diffusion fields are already solved. Fails if the load is not in
    /// equilibrium in a free rigid-body mode.
    pub fn new(problem: &Problem, gauss: usize) -> Result<Self, ProblemError> {
        let mut equations =
            Self::without_load_balancing(problem, gauss, QuadratureRules::assembly(gauss), EDGE_POINTS)?;
        if let Some(empty) = (1..problem.regions.len()).find(|&region| !equations.body.has_cells_in(region)) {
            return Err(RegionError::new(
                empty,
                "`over` selects no cell: it is not above zero at any cell centre".to_owned(),
            )
            .into());
        }
        if equations.rigid_body_modes.check_balance(&problem.mesh, &equations.load).is_err() {
            // The imbalance may be quadrature error, so the check is repeated with a more accurate rule.
            let Self { body, conditions, dirichlet, .. } = &equations;
            let loading = Loading { problem, region_map: &body.region_map, conditions, couples: &dirichlet.couples };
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

    /// Sets up the equations on a coarse mesh. Such a mesh may not resolve the load or a small region, so an unbalanced
    /// load and an empty region are accepted.
    pub fn coarse(problem: &Problem, gauss: usize) -> Result<Self, ProblemError> {
        Self::with_rules(problem, gauss, QuadratureRules::assembly(gauss), EDGE_POINTS)
    }

    /// Sets up the equations with the given quadrature on the cells and on the loaded faces. Any load is accepted.
    pub(crate) fn with_rules(
        problem: &Problem,
        gauss: usize,
        rules: QuadratureRules,
        edge_points: usize,
    ) -> Result<Self, ProblemError> {
        let mut equations = Self::without_load_balancing(problem, gauss, rules, edge_points)?;
        equations.rigid_body_modes.balance(&problem.mesh, &mut equations.load);
        Ok(equations)
    }

    fn without_load_balancing(
        problem: &Problem,
        gauss: usize,
        rules: QuadratureRules,
        edge_points: usize,
    ) -> Result<Self, ProblemError> {
        problem.check_hypothesis()?;
        reject_negative_radius(problem)?;
        problem.check_contact()?;
        let fields = problem.diffusions.iter().map(|diffusion| diffusion.name.clone()).collect();
        let body = Body::new(problem.region_map()?, &problem.regions, fields, &rules)?;
        let conditions = problem.placed_conditions(&body.region_map)?;
        let dirichlet = DirichletConstraints::new(problem, &body, &conditions)?;
        let mesh_pattern = &problem.mesh.layout().pattern;
        let loading =
            Loading { problem, region_map: &body.region_map, conditions: &conditions, couples: &dirichlet.couples };
        let mut equations = Self {
            load: loading.nodal_forces(&rules, edge_points)?,
            rigid_body_modes: RigidBodyModes::new(problem, &dirichlet),
            pattern: if dirichlet.affine_constraints.is_empty() {
                mesh_pattern.clone()
            } else {
                Arc::new(dirichlet.affine_constraints.extended_pattern(mesh_pattern))
            },
            problem: problem.clone(),
            body,
            conditions,
            gauss,
            rules,
            dirichlet,
            initial_force_norm: 0.0,
            contact: Contact::default(),
            floating_bodies: FloatingBodies::default(),
            remainder: Vec::new(),
        };
        if let Some(friction) = problem.friction {
            equations.add_contact(friction)?;
        }
        equations.initial_force_norm = zero_strain::initial_force_norm(&equations);
        Ok(equations)
    }

    fn add_contact(&mut self, friction: f64) -> Result<(), ProblemError> {
        let scales = secant::reference_scales(self, 1.0);
        self.contact = Contact::new(&self.problem, &self.body, &self.dirichlet, friction, scales)?;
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

    /// The assembler of the equations. `C` must be the number of tensor components of the body's hypothesis.
    pub(crate) fn assembler<const C: usize>(&self) -> Assembler<'_, C> {
        Assembler {
            mesh: &self.problem.mesh,
            rules: &self.rules,
            body: &self.body,
            coordinates: self.problem.coordinates,
            formulation: self.problem.formulation,
            remainder: &self.remainder,
        }
    }

    /// The combined norm of the loads and the given reactions. The initial stress counts as a load.
    pub fn external_force_norm(&self, load_factor: f64, reactions: &[f64]) -> f64 {
        let load = load_factor * vector::norm(&self.load);
        let reactions: f64 = reactions.iter().map(|reaction| reaction * reaction).sum();
        (load * load + self.initial_force_norm * self.initial_force_norm + reactions)
            .sqrt()
            .max(self.problem.min_force())
    }

    pub(crate) fn is_unloaded(&self) -> bool {
        self.initial_force_norm == 0.0 && vector::norm(&self.load) == 0.0
    }
}

pub(crate) fn reject_negative_radius(problem: &Problem) -> Result<(), MeshError> {
    let mesh = &problem.mesh;
    let is_axisymmetric = problem.coordinates == Coordinates::Axisymmetric;
    let is_beyond_axis = |node: &usize| is_axisymmetric && mesh.nodes()[*node][0] < 0.0 && !mesh.is_on_axis(*node);
    match (0..mesh.nodes().len()).find(is_beyond_axis) {
        Some(node) => {
            let at = mesh.location_of(node);
            Err(MeshError::Invalid(format!("x is the radius, but the mesh extends across the axis to {at}")))
        }
        None => Ok(()),
    }
}
