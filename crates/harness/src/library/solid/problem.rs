//! Problems on solids, and their conditions.

use super::{Mesh, Point, Solution};
use crate::{Settings, SolveError};

/// A law with its parameters set, from [`crate::Law::solid_material`]. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Material(pub(in crate::library) tipfield_laws::Material);

/// A value that may vary from place to place. A number converts into one.
#[derive(Clone, Debug)]
pub struct Profile(tipfield_fem::Profile);

impl Profile {
    /// A function of position.
    pub fn new(function: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Self {
        Self(tipfield_fem::Profile::new(move |point| function(point.at)))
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

    /// The displacement along z.
    pub fn uz(value: impl Into<Profile>) -> Self {
        Self(tipfield_solver::Condition::displacement(2, value.into().0))
    }

    /// A force per unit area.
    pub fn traction(x: impl Into<Profile>, y: impl Into<Profile>, z: impl Into<Profile>) -> Self {
        Self(tipfield_solver::Condition::traction([x.into().0, y.into().0, z.into().0]))
    }

    /// A normal force per unit area, which pushes on the body when positive.
    pub fn pressure(value: impl Into<Profile>) -> Self {
        Self(tipfield_solver::Condition::pressure(value.into().0))
    }
}

/// A solid, its material and its loads. A side with no condition is free of traction.
#[derive(Clone, Debug)]
pub struct Problem(tipfield_solver::Problem);

impl Problem {
    /// A solid with no load and no support.
    pub fn new(mesh: Mesh, material: Material) -> Self {
        Self(tipfield_solver::Problem::new(mesh.0, material.0))
    }

    /// Adds a condition on a side. Loads add up, and displacements must agree where they meet.
    pub fn with(self, side: &str, condition: Condition) -> Self {
        Self(self.0.with(side, condition.0))
    }

    /// Sets the force per unit volume.
    pub fn with_body_force(self, x: impl Into<Profile>, y: impl Into<Profile>, z: impl Into<Profile>) -> Self {
        Self(self.0.with_body_force([x.into().0, y.into().0, z.into().0]))
    }

    /// Keeps the faces of every crack from overlapping. They slide on each other freely.
    pub fn with_smooth_contact(self) -> Self {
        Self(self.0.with_contact(Some(0.0)))
    }

    /// Solves the problem and certifies the result, as [`crate::Problem::solve`] does.
    pub fn solve(&self, settings: &Settings) -> Result<Solution, SolveError> {
        self.0.solve(settings).map(Solution::new)
    }
}
