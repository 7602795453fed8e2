//! Problems and their conditions.

use super::{Material, Mesh, Solution};
use crate::{Point, Settings, SolveError};

/// A value that may vary from place to place. A number converts into one.
#[derive(Clone, Debug)]
pub struct Profile(tipfield_fem::Profile);

impl Profile {
    /// A function of position.
    pub fn new(function: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Self {
        Self(tipfield_fem::Profile::new(move |point| function(tipfield_mesh::geometry::xy(point.at))))
    }
}

impl From<f64> for Profile {
    fn from(value: f64) -> Self {
        Self(value.into())
    }
}

/// What is prescribed on a side.
#[derive(Clone, Debug)]
pub struct Condition(tipfield_solver::Condition);

impl Condition {
    /// The displacement along x.
    pub fn ux(value: impl Into<Profile>) -> Self {
        Self(tipfield_solver::Condition::ux(value.into().0))
    }

    /// The displacement along y.
    pub fn uy(value: impl Into<Profile>) -> Self {
        Self(tipfield_solver::Condition::uy(value.into().0))
    }

    /// A force per unit area.
    pub fn traction(x: impl Into<Profile>, y: impl Into<Profile>) -> Self {
        Self(tipfield_solver::Condition::traction([x.into().0, y.into().0]))
    }

    /// A normal force per unit area, which pushes on the body when positive.
    pub fn pressure(value: impl Into<Profile>) -> Self {
        Self(tipfield_solver::Condition::pressure(value.into().0))
    }
}

/// A body, its material and its loads. A side with no condition is free of traction.
#[derive(Clone, Debug)]
pub struct Problem(tipfield_solver::Problem);

impl Problem {
    /// A body with no load and no support.
    pub fn new(mesh: Mesh, material: Material) -> Self {
        Self(tipfield_solver::Problem::new(mesh.inner, material.0))
    }

    /// Adds a condition on a side. Loads add up, and displacements must agree where they meet.
    pub fn with(self, side: &str, condition: Condition) -> Self {
        Self(self.0.with(side, condition.0))
    }

    /// Sets the force per unit volume.
    pub fn with_body_force(self, x: impl Into<Profile>, y: impl Into<Profile>) -> Self {
        Self(self.0.with_body_force([x.into().0, y.into().0]))
    }

    /// Keeps the faces of every crack from overlapping, with Coulomb's coefficient of friction between them.
    pub fn with_contact(self, friction: f64) -> Self {
        Self(self.0.with_contact(Some(friction)))
    }

    /// Solves the problem by Newton's method. If the whole load cannot be reached at once, the path of equilibrium is
    /// followed from rest, and the error says whether it ends at a limit load.
    ///
    /// The result is then checked afresh. It is given only if it is finite, inside the law's domain, in equilibrium
    /// with the loads and the reactions, and the only solution near it.
    pub fn solve(&self, settings: &Settings) -> Result<Solution, SolveError> {
        self.0.solve(settings).map(Solution::new)
    }
}
