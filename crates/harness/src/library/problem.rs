//! Two-dimensional boundary value problems, and their boundary conditions.

use super::{Material, Mesh, Solution};
use crate::{Point, Settings, SolveError};

/// A scalar function of position, for a boundary value or a body force. An `f64` converts into a constant profile.
#[derive(Clone, Debug)]
pub struct Profile(tipfield_fem::Profile);

impl Profile {
    /// Creates a profile from a function of the coordinates.
    pub fn new(function: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Self {
        Self(tipfield_fem::Profile::new(move |point| function(tipfield_mesh::geometry::xy(point.at))))
    }
}

impl From<f64> for Profile {
    fn from(value: f64) -> Self {
        Self(value.into())
    }
}

/// A boundary condition: a prescribed displacement, a traction or a pressure. [`Problem::with`] applies it to a side.
#[derive(Clone, Debug)]
pub struct Condition(tipfield_solver::BoundaryCondition);

impl Condition {
    /// Prescribes the displacement along x (a Dirichlet condition).
    pub fn ux(value: impl Into<Profile>) -> Self {
        Self(tipfield_solver::BoundaryCondition::ux(value.into().0))
    }

    /// Prescribes the displacement along y (a Dirichlet condition).
    pub fn uy(value: impl Into<Profile>) -> Self {
        Self(tipfield_solver::BoundaryCondition::uy(value.into().0))
    }

    /// Prescribes the traction, which is a force per unit area (a Neumann condition).
    pub fn traction(x: impl Into<Profile>, y: impl Into<Profile>) -> Self {
        Self(tipfield_solver::BoundaryCondition::traction([x.into().0, y.into().0]))
    }

    /// Prescribes a pressure, which is a normal force per unit area. A positive pressure pushes on the body.
    pub fn pressure(value: impl Into<Profile>) -> Self {
        Self(tipfield_solver::BoundaryCondition::pressure(value.into().0))
    }
}

/// A two-dimensional boundary value problem of static equilibrium: a mesh, a material, boundary conditions and a body
/// force. A side with no boundary condition is traction-free.
#[derive(Clone, Debug)]
pub struct Problem(tipfield_solver::Problem);

impl Problem {
    /// Creates a problem with no loads and no boundary conditions.
    pub fn new(mesh: Mesh, material: Material) -> Self {
        Self(tipfield_solver::Problem::new(mesh.inner, material.0))
    }

    /// Adds a boundary condition on the side with the name `side`. Loads on the same side are summed. Prescribed
    /// displacements must agree at the nodes that they have in common.
    pub fn with(self, side: &str, condition: Condition) -> Self {
        Self(self.0.with(side, condition.0))
    }

    /// Sets the body force, which is a force per unit volume.
    pub fn with_body_force(self, x: impl Into<Profile>, y: impl Into<Profile>) -> Self {
        Self(self.0.with_body_force([x.into().0, y.into().0]))
    }

    /// Adds contact between the faces of every crack, which prevents them from overlapping. `friction` is the
    /// coefficient of Coulomb friction.
    pub fn with_contact(self, friction: f64) -> Self {
        Self(self.0.with_contact(Some(friction)))
    }

    /// Solves the problem by Newton's method. If equilibrium at the full load cannot be reached in one step, the
    /// equilibrium path is followed from the unloaded state (continuation). If that fails too, the error says whether
    /// the path ends at a limit load.
    ///
    /// The solution is then verified independently of the iteration. It is returned only if it is finite, inside the
    /// domain of the constitutive law, in equilibrium with the loads and the reactions, and locally unique.
    pub fn solve(&self, settings: &Settings) -> Result<Solution, SolveError> {
        self.0.solve(settings).map(Solution::new)
    }
}

/// The problem with a function that is called before each Newton step.
pub fn observed(problem: &Problem, observer: tipfield_solver::Observer) -> Problem {
    Problem(problem.0.clone().with_observer(Some(observer)))
}
