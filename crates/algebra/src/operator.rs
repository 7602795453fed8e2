//! The interfaces between Newton's method, GMRES, and the matrices and preconditioners that they use.

use crate::LinearError;

/// A linear operator A on vectors with `N` values at each node. Any Lagrange multipliers follow the nodes in a vector.
pub trait Operator<const N: usize> {
    /// y ← A x.
    fn apply(&self, x: &[[f64; N]], y: &mut [[f64; N]]);

    /// The number of nodes, without the rows of multipliers.
    fn nodes(&self) -> usize;

    /// The diagonal entries of A at a node.
    fn diagonal_entries(&self, node: usize) -> [f64; N];

    /// Whether only the first few digits of the entries are right, which saves time and memory.
    fn is_approximate(&self) -> bool {
        false
    }
}

/// An approximate inverse of an operator A.
pub trait Preconditioner<const N: usize> {
    /// x ≈ A⁻¹ b, where b is zero at the unknowns that have a Dirichlet condition.
    fn apply(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]);
}

/// A solver for the successive linear systems of Newton's method.
pub trait Solver<const N: usize> {
    type Operator: Operator<N>;

    /// Solves A x = b until the norm of the residual is at most `target`, and returns that norm. An exact solve returns
    /// zero. The right-hand side b is zero at the unknowns that have a Dirichlet condition.
    fn solve(
        &mut self,
        a: &Self::Operator,
        b: &[[f64; N]],
        x: &mut [[f64; N]],
        target: f64,
    ) -> Result<f64, LinearError>;

    /// Solves for another right-hand side with the operator of the last solve, whose factors may be used again.
    fn solve_again(
        &mut self,
        a: &Self::Operator,
        b: &[[f64; N]],
        x: &mut [[f64; N]],
        target: f64,
    ) -> Result<f64, LinearError> {
        self.solve(a, b, x, target)
    }

    /// Whether the next solve gains from an approximate operator.
    fn accepts_approximation(&self) -> bool {
        false
    }

    /// Marks the start of a nonlinear solve that may fail.
    fn checkpoint(&mut self) {}

    /// Discards the strategy and the preconditioners that came from the operators since the last checkpoint, because
    /// that nonlinear solve failed.
    fn roll_back(&mut self) {}

    /// Prepares for operators in which these few nodes, in increasing order, are far stiffer or softer than usual.
    fn set_difficult_nodes(&mut self, _nodes: Vec<usize>) {}

    /// Solves the equations of a few nodes, in increasing order, while the unknowns of all other nodes are zero. `b` and
    /// the result have a value for each of `nodes`. Returns `None` if those equations cannot be solved.
    fn solve_at_nodes(&self, _a: &Self::Operator, _nodes: &[usize], _b: &[[f64; N]]) -> Option<Vec<[f64; N]>> {
        None
    }

    /// The number of times that a whole operator has been factored.
    fn factorisations(&self) -> usize {
        0
    }

    /// Frees the work vectors. The next solve allocates them again.
    fn free_vectors(&mut self) {}
}
