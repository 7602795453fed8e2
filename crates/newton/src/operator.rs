//! The interface between Newton's method and the nonlinear equations that it solves.

use tipfield_algebra::{Dof, Operator, Solver};

use crate::Progress;

/// Nonlinear equations R(u, λ) = 0 with `N` unknowns at each node. The load factor λ multiplies the loads and the
/// prescribed displacements.
pub trait NonlinearOperator<const N: usize> {
    /// A position in the body, which says where the residual could not be evaluated.
    type Location: Copy;
    /// The material states: for each Gauss point, a stress and a strain that satisfy the constitutive law. Newton's
    /// method keeps them when the stress is an unknown too.
    type States;
    type Jacobian: Operator<N>;
    type LinearSolver: Solver<N, Operator = Self::Jacobian>;

    /// The number of blocks in a vector of unknowns. The nodes of the Jacobian come first, and any Lagrange multipliers
    /// follow them.
    fn nodes(&self) -> usize;

    /// A hash of the active set at `u`. It identifies the smooth branch of equations that are only piecewise smooth, as
    /// those of contact are.
    fn active_set_hash(&self, _u: &[[f64; N]], _load_factor: f64) -> u64 {
        0
    }

    /// The unknowns that have a Dirichlet condition, in order.
    fn fixed(&self) -> &[Dof];

    /// The prescribed value of each unknown in [`Self::fixed`], at the full load.
    fn prescribed_values(&self) -> &[f64];

    /// Allocates a Jacobian.
    fn new_jacobian(&self) -> Self::Jacobian;

    /// Allocates a Jacobian that may be [approximate](Operator::is_approximate). Only [`Self::residual`] can set it.
    fn new_approximate_jacobian(&self) -> Self::Jacobian {
        self.new_jacobian()
    }

    /// Computes the residual at `u`, and its derivative if `jacobian` is given.
    ///
    /// In the row of a fixed unknown, the residual is the difference from the prescribed value. The forces of those
    /// rows are the reactions, which are returned. The error is a point at which the strain is outside the law's
    /// domain.
    fn residual(
        &self,
        u: &[[f64; N]],
        load_factor: f64,
        residual: &mut [[f64; N]],
        jacobian: Option<&mut Self::Jacobian>,
    ) -> Result<Vec<f64>, Self::Location>;

    /// Returns the reactions from the rows of the fixed unknowns, and replaces each with the difference between the
    /// unknown and its prescribed value.
    fn extract_reactions(&self, u: &[[f64; N]], load_factor: f64, residual: &mut [[f64; N]]) -> Vec<f64> {
        let mut reactions = Vec::with_capacity(self.fixed().len());
        for (&Dof { node, axis }, value) in self.fixed().iter().zip(self.prescribed_values()) {
            reactions.push(residual[node][axis]);
            residual[node][axis] = u[node][axis] - load_factor * value;
        }
        reactions
    }

    /// Material states that are close to the strains of `u`. Those strains may be outside the law's domain.
    fn states_near(&self, u: &[[f64; N]], load_factor: f64) -> Self::States;

    /// Computes the residual and the Jacobian as [`Self::residual`] does, but with the law linearised about `states`.
    /// Every call except the first begins by moving the states toward the strains of `u`. Equations that have no
    /// material states keep this default, which gives the residual itself.
    fn linearised_residual(
        &self,
        _states: &mut Self::States,
        u: &[[f64; N]],
        load_factor: f64,
        residual: &mut [[f64; N]],
        jacobian: &mut Self::Jacobian,
    ) -> LinearisedResidual {
        match self.residual(u, load_factor, residual, Some(jacobian)) {
            Ok(reactions) => LinearisedResidual { reactions, stress_mismatch: 0.0 },
            Err(_) => LinearisedResidual { reactions: Vec::new(), stress_mismatch: f64::INFINITY },
        }
    }

    /// Whether the stress fails to grow along some increment of the strain, at some point (Drucker's criterion).
    fn has_unstable_point(&self, _u: &[[f64; N]]) -> bool {
        false
    }

    /// Computes the rows of the residual and of the damped Jacobian at the nodes of a zone. Other rows may have any
    /// values. The error is a point at which the strain is outside the law's domain.
    fn residual_in_zone(
        &self,
        u: &[[f64; N]],
        load_factor: f64,
        _zone: Zone,
        residual: &mut [[f64; N]],
        jacobian: Option<&mut Self::Jacobian>,
    ) -> Result<(), Self::Location> {
        self.residual(u, load_factor, residual, jacobian).map(|_| ())
    }

    /// The norm of the loads and the given reactions together, which is the reference scale for residuals.
    fn external_force_norm(&self, load_factor: f64, reactions: &[f64]) -> f64;

    /// Whether there is no load and `u` is a rigid-body motion. Such a `u` is a solution, although no force gives its
    /// residual a reference scale.
    fn is_unloaded_rigid_motion(&self, u: &[[f64; N]]) -> bool;

    /// The ratio of the largest stiffness of the body's materials to the smallest, at zero strain. It multiplies the
    /// residual that round-off error in the displacement can cause. It is 1 unless a region is very stiff.
    fn stiffness_contrast(&self) -> f64 {
        1.0
    }

    /// Receives the state of the iteration before each Newton step.
    fn report(&self, _progress: Progress) {}
}

/// Some nodes whose equations are solved alone.
#[derive(Clone, Copy)]
pub struct Zone<'a> {
    /// The nodes, in increasing order.
    pub nodes: &'a [usize],
    /// The multiple of the secant modulus that is added to the tangent stiffness at each Gauss point.
    pub damping: f64,
}

/// The further results of [`NonlinearOperator::linearised_residual`].
pub struct LinearisedResidual {
    pub reactions: Vec<f64>,
    /// The largest relative difference between a linearised stress and the stress of its material state. It is zero at
    /// a solution.
    pub stress_mismatch: f64,
}
