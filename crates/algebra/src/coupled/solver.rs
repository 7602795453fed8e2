//! GMRES for a coupled system, with the block triangular "fixed-stress" preconditioner (White, Castelletto and Tchelepi,
//! 2016). Its rate of convergence hardly depends on the mesh, the time step or the conductivity.

use std::marker::PhantomData;

use super::CoupledMatrix;
use crate::gmres::Gmres;
use crate::{Dof, LinearError, LinearSolver, Preconditioner, Solver, vector};

/// The iteration limit if no block has a more robust preconditioner left.
const MAX_LAST_ITERATIONS: usize = 1000;

/// Solves the successive linear systems of a coupled problem. Each diagonal block has its own sequence of
/// preconditioners.
pub struct CoupledSolver<'a, const N: usize> {
    pub solid: LinearSolver<N>,
    fields: Vec<LinearSolver<1>>,
    gmres: Gmres<N>,
    matrix: PhantomData<CoupledMatrix<'a, N>>,
}

impl<const N: usize> CoupledSolver<'_, N> {
    pub fn new(solid: LinearSolver<N>, fields: Vec<LinearSolver<1>>) -> Self {
        Self { solid, fields, gmres: Gmres::default(), matrix: PhantomData }
    }

    /// The total number of GMRES iterations in all solves.
    pub fn krylov_iterations(&self) -> usize {
        self.gmres.iterations
    }
}

impl<'a, const N: usize> Solver<N> for CoupledSolver<'a, N> {
    type Operator = CoupledMatrix<'a, N>;

    #[inline(never)]
    fn solve(
        &mut self,
        a: &Self::Operator,
        b: &[[f64; N]],
        x: &mut [[f64; N]],
        target: f64,
    ) -> Result<f64, LinearError> {
        let mut is_last_attempt = false;
        loop {
            self.solid.prepare(&a.solid)?;
            for (solver, blocks) in self.fields.iter_mut().zip(&a.fields) {
                solver.prepare(&blocks.schur_complement)?;
            }
            let digits = (vector::norm(b) / target).log10();
            let max_iterations =
                if is_last_attempt { MAX_LAST_ITERATIONS } else { self.solid.max_iterations_as_block(digits) };
            let mut preconditioner = BlockTriangular {
                matrix: a,
                solid: &mut self.solid,
                fields: &mut self.fields,
                solid_rhs: vector::zeros(a.map.solid_rows),
                field_rhs: vector::zeros(a.map.unknowns_per_field),
            };
            if let Some(residual) = self.gmres.solve(a, &mut preconditioner, b, x, target, max_iterations) {
                self.solid.release(&a.solid);
                return Ok(residual);
            } else if is_last_attempt {
                return Err(LinearError::Singular);
            }
            let mut has_changed = self.solid.escalate(&a.solid);
            for (solver, blocks) in self.fields.iter_mut().zip(&a.fields) {
                has_changed |= solver.escalate(&blocks.schur_complement);
            }
            is_last_attempt = !has_changed;
        }
    }

    fn accepts_approximation(&self) -> bool {
        self.solid.accepts_approximation()
    }

    fn checkpoint(&mut self) {
        self.solid.checkpoint();
        self.fields.iter_mut().for_each(Solver::checkpoint);
    }

    fn roll_back(&mut self) {
        self.solid.roll_back();
        self.fields.iter_mut().for_each(Solver::roll_back);
    }

    fn factorisations(&self) -> usize {
        self.solid.factorisations()
    }

    fn free_vectors(&mut self) {
        self.gmres.free_vectors();
    }
}

/// Solves for each field in turn with its Schur complement, and then for the solid under the forces of the fields.
struct BlockTriangular<'a, const N: usize> {
    matrix: &'a CoupledMatrix<'a, N>,
    solid: &'a mut LinearSolver<N>,
    fields: &'a mut [LinearSolver<1>],
    solid_rhs: Vec<[f64; N]>,
    field_rhs: Vec<[f64; 1]>,
}

impl<const N: usize> Preconditioner<N> for BlockTriangular<'_, N> {
    fn apply(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        let Self { matrix, solid, fields, solid_rhs, field_rhs } = self;
        let map = matrix.map;
        map.clear_padding(x);
        for (field, (solver, blocks)) in fields.iter_mut().zip(&matrix.fields).enumerate() {
            vector::update(field_rhs, |row, _| {
                [map.field(b, field)[row][0] / blocks.row_scales[row] - matrix.by_fields(field, row, field, x)]
            });
            Dof::zero(&blocks.schur_complement.dirichlet_dofs, field_rhs);
            solver.precondition(&blocks.schur_complement, field_rhs, map.field_mut(x, field));
        }
        vector::update(solid_rhs, |row, _| b[row]);
        matrix.add_forces(-1.0, x, solid_rhs);
        solid.precondition(&matrix.solid, solid_rhs, &mut x[..map.solid_rows]);
    }
}
