//! One iterate of Newton's method: a displacement with its residual.

use tipfield_algebra::{Dof, vector};

/// An iterate inside the law's domain.
pub struct Iterate<const N: usize> {
    pub u: Vec<[f64; N]>,
    pub load_factor: f64,
    /// The residual, with zeros at the fixed unknowns.
    pub residual: Vec<[f64; N]>,
    pub norm: f64,
    /// The increment that each fixed unknown still needs to reach its prescribed value.
    pub dirichlet_increments: Vec<f64>,
    pub reactions: Vec<f64>,
    /// Whether the stored Jacobian is the one at this iterate.
    pub has_jacobian: bool,
    /// Whether the line search shortened the step that led to this iterate.
    pub is_damped: bool,
    /// Whether the nonlinear zone is far from equilibrium, so that it is relaxed if the law is unstable.
    pub needs_relaxation: bool,
    /// Whether this iterate is the first one with its active set.
    pub has_new_active_set: bool,
}

impl<const N: usize> Iterate<N> {
    /// Creates an iterate from the residual and the reactions that a [`crate::NonlinearOperator`] gives.
    pub fn new(
        u: Vec<[f64; N]>,
        load_factor: f64,
        mut residual: Vec<[f64; N]>,
        reactions: Vec<f64>,
        fixed: &[Dof],
    ) -> Self {
        let dirichlet_increments = fixed.iter().map(|dof| -residual[dof.node][dof.axis]).collect();
        Dof::zero(fixed, &mut residual);
        let norm = vector::norm(&residual);
        Self {
            u,
            load_factor,
            residual,
            norm,
            dirichlet_increments,
            reactions,
            has_jacobian: true,
            is_damped: false,
            needs_relaxation: false,
            has_new_active_set: false,
        }
    }

    /// Subtracts the residual and the Dirichlet increments of this iterate from those of `other`, and returns the
    /// result. The other fields of `other` are unchanged.
    pub fn subtract_from(&self, mut other: Self) -> Self {
        vector::add_scaled(&mut other.residual, -1.0, &self.residual);
        for (increment, own) in other.dirichlet_increments.iter_mut().zip(&self.dirichlet_increments) {
            *increment -= own;
        }
        other
    }

    pub fn residual_at(&self, nodes: &[usize]) -> Vec<[f64; N]> {
        nodes.iter().map(|&node| self.residual[node]).collect()
    }

    /// Whether some fixed unknown does not yet have its prescribed value.
    pub fn violates_dirichlet(&self) -> bool {
        self.dirichlet_increments.iter().any(|increment| *increment != 0.0)
    }
}
