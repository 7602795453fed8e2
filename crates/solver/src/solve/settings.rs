//! The settings of the solver.

use tipfield_fem::Formulation;
use tipfield_newton::Unknowns;

use crate::ProblemError;

/// The largest tolerance that has an effect. The solver reduces any larger tolerance to this value.
pub const MAX_TOLERANCE: f64 = tipfield_newton::EQUILIBRIUM_TOLERANCE;

/// The message that rejects the mixed formulation with one-point quadrature.
pub const MIXED_NEEDS_GAUSS_POINTS: &str = "the mixed formulation needs at least 2 Gauss points per direction";

/// The method that solves the linear system of each Newton step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// An iterative solver (an inexact Newton method): GMRES, preconditioned by multigrid or by a Cholesky
    /// factorisation. If GMRES stagnates, sparse LU factorisation is used. The initial guess comes from the coarser
    /// meshes, if there are any.
    #[default]
    Auto,
    /// A direct solver: sparse LU factorisation. No coarser mesh is used, so Newton's method starts from the linear
    /// solution.
    Direct,
}

/// The settings of the solver: its tolerance, quadrature, linear solver, unknowns and formulation.
///
/// Start from [`Settings::default`], and change a setting with its `with_` method.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The convergence tolerance of Newton's method, which must lie strictly between 0 and 1. The default is 1e-8.
    ///
    /// The tolerance limits the norm of the residual, relative to the norm of the loads. If some prescribed
    /// displacement is not zero, the reactions count as loads. A tolerance above 1e-6 acts as 1e-6, because a less
    /// accurate solution could not be certified.
    pub tolerance: f64,
    /// The number of Gauss points per direction in quadrilaterals and hexahedra, from 1 to 10. The default is 3.
    pub gauss: usize,
    /// The solver for the linear system of each Newton step.
    pub method: Method,
    /// The unknowns of Newton's method: the displacement alone, or the stress too.
    pub newton: Unknowns,
    /// The finite-element formulation: displacement-based (the default), or mixed, which avoids volumetric locking.
    pub formulation: Formulation,
}

impl Default for Settings {
    /// The default settings: a tolerance of 1e-8, three Gauss points per direction, [`Method::Auto`],
    /// [`Unknowns::Auto`] and the displacement formulation.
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
    /// Sets the convergence tolerance of Newton's method.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the number of Gauss points per direction.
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

    /// Sets the finite-element formulation.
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
            return Err(ProblemError::Settings(MIXED_NEEDS_GAUSS_POINTS));
        }
        Ok(())
    }
}
