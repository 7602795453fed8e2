//! Choices about how to solve.

use tipfield_fem::Formulation;

use crate::ProblemError;
use crate::newton::Unknowns;

/// The loosest tolerance that takes effect.
pub const LOOSEST_TOLERANCE: f64 = crate::newton::IMBALANCE_TOLERANCE;

pub const MIXED_NEEDS_POINTS: &str = "the mixed formulation needs at least 2 Gauss points a direction";

/// How Newton's linear systems are solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Inexactly, by GMRES with multigrid or a Cholesky factor, and by sparse LU if those stall.
    #[default]
    Auto,
    /// Exactly, by sparse LU, starting from the linear solution.
    Direct,
}

/// How a problem is solved.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The bound on the residual, relative to the load and, where displacements drive the problem, the reactions.
    /// One above 1e-6 acts as 1e-6, since a rougher solution could not be certified.
    pub tolerance: f64,
    /// Gauss points a direction on quadrilaterals and hexahedra, from 1 to 10.
    pub gauss: usize,
    /// The linear solver.
    pub method: Method,
    /// The unknowns of Newton's method.
    pub newton: Unknowns,
    /// Which fields are solved for.
    pub formulation: Formulation,
}

impl Default for Settings {
    /// A tolerance of 1e-8, three Gauss points, and the default of each other choice.
    fn default() -> Self {
        Self {
            tolerance: 1e-8,
            gauss: 3,
            method: Method::Auto,
            newton: Unknowns::Auto,
            formulation: Formulation::Displacement,
        }
    }
}

impl Settings {
    /// Sets the tolerance.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the number of Gauss points.
    pub fn with_gauss(self, gauss: usize) -> Self {
        Self { gauss, ..self }
    }

    /// Sets the linear solver.
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the unknowns of Newton's method.
    pub fn with_newton(self, newton: Unknowns) -> Self {
        Self { newton, ..self }
    }

    /// Sets the formulation.
    pub fn with_formulation(self, formulation: Formulation) -> Self {
        Self { formulation, ..self }
    }

    pub(super) fn check(&self) -> Result<(), ProblemError> {
        if !(self.tolerance > 0.0 && self.tolerance < 1.0) {
            return Err(ProblemError::Settings("the tolerance must lie between 0 and 1"));
        }
        if !(1..=10).contains(&self.gauss) {
            return Err(ProblemError::Settings("the number of Gauss points must be from 1 to 10"));
        }
        if self.formulation == Formulation::Mixed && self.gauss == 1 {
            return Err(ProblemError::Settings(MIXED_NEEDS_POINTS));
        }
        Ok(())
    }
}
