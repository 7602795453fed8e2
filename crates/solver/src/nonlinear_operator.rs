//! All that Newton's method knows of the equations that it solves.

use tipfield_algebra::{Dof, Operator, Solver};

/// Equations R(u, λ) = 0 for `N` unknowns at each node. The load factor λ scales the loads and the set displacements.
pub trait NonlinearOperator<const N: usize> {
    /// Where in the body something goes wrong.
    type Location: Copy;
    /// A state on the law for each Gauss point, which Newton's method keeps when the stress is an unknown too.
    type States;
    type Jacobian: Operator<N>;
    type LinearSolver: Solver<N, Operator = Self::Jacobian>;

    /// The length of a vector. The multipliers of any constraints follow the nodes that the tangent has blocks for.
    fn nodes(&self) -> usize;

    /// Where the equations are smooth only in pieces, a mark of the piece that `u` lies in.
    fn active_set_hash(&self, _u: &[[f64; N]], _load_factor: f64) -> u64 {
        0
    }

    /// The unknowns with a Dirichlet condition, in order.
    fn fixed(&self) -> &[Dof];

    /// The values that they are set to under the whole load.
    fn prescribed_values(&self) -> &[f64];

    /// Room for the tangent.
    fn new_jacobian(&self) -> Self::Jacobian;

    /// The residual at `u`, and its derivative if `tangent` is given.
    ///
    /// In the row of a fixed unknown it is the distance from the set value; the forces that would stand there, the
    /// reactions, are returned. The error is a place at which the law does not hold.
    fn residual(
        &self,
        u: &[[f64; N]],
        load_factor: f64,
        residual: &mut [[f64; N]],
        tangent: Option<&mut Self::Jacobian>,
    ) -> Result<Vec<f64>, Self::Location>;

    /// Takes the reactions out of the rows of the fixed unknowns, and puts there the distance from each prescribed value.
    fn take_reactions(&self, u: &[[f64; N]], load_factor: f64, residual: &mut [[f64; N]]) -> Vec<f64> {
        let mut reactions = Vec::with_capacity(self.fixed().len());
        for (&Dof { node, axis }, value) in self.fixed().iter().zip(self.prescribed_values()) {
            reactions.push(residual[node][axis]);
            residual[node][axis] = u[node][axis] - load_factor * value;
        }
        reactions
    }

    /// States near those of `u`, which may lie outside the law's domain.
    fn states_near(&self, u: &[[f64; N]], load_factor: f64) -> Self::States;

    /// As [`Self::residual`], with the law linearised about `states`. After their first use, they are first moved toward
    /// the strains of `u`.
    fn linearised_residual(
        &self,
        states: &mut Self::States,
        u: &[[f64; N]],
        load_factor: f64,
        residual: &mut [[f64; N]],
        tangent: &mut Self::Jacobian,
    ) -> LinearisedResidual;

    /// The norm of the loads and some reactions together, which residuals are measured against.
    fn external_force_norm(&self, load_factor: f64, reactions: &[f64]) -> f64;

    /// Whether no load acts and `u` strains nothing. That is a solution, with no force to measure its residual against.
    fn is_unloaded_rigid_motion(&self, u: &[[f64; N]]) -> bool;
}

/// What comes with a linearised residual.
pub struct LinearisedResidual {
    pub reactions: Vec<f64>,
    /// The most that a linearised stress differs from its state's, as a share of that. It vanishes at a solution.
    pub misfit: f64,
}
