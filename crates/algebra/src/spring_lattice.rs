//! A model problem for the tests: a square lattice of springs, with a Dirichlet condition on one edge.

use std::array::from_fn;
use std::sync::Arc;

use crate::{
    Block, Dof, Hierarchy, InterpolationWeight, LinearSolver, Matrix, Position, Rows, SparsityPattern, Transfer,
    Workspaces, vector,
};

/// A lattice with `cells` springs along each side. The nodes are numbered row by row, and the first row is constrained.
#[derive(Clone, Copy)]
pub struct SpringLattice {
    pub cells: usize,
    /// The unit of stiffness.
    pub unit: f64,
    /// The magnitude of the skew-symmetric part of each spring's block.
    pub skew: f64,
}

impl SpringLattice {
    pub fn symmetric(cells: usize) -> Self {
        Self { cells, unit: 1.0, skew: 0.0 }
    }

    pub fn nodes(self) -> usize {
        (self.cells + 1).pow(2)
    }

    /// A node and its neighbours, in increasing order.
    fn coupled_nodes(self, node: usize) -> Vec<usize> {
        let side = self.cells + 1;
        let row = node / side;
        let column = node % side;
        let mut nodes = vec![node];
        nodes.extend((row > 0).then(|| node - side));
        nodes.extend((column > 0).then(|| node - 1));
        nodes.extend((column < self.cells).then_some(node + 1));
        nodes.extend((row < self.cells).then_some(node + side));
        nodes.sort_unstable();
        nodes
    }

    fn spring<const N: usize>(self) -> Block<N> {
        from_fn(|j| from_fn(|i| self.unit * (if i == j { 3.1 } else { 0.7 } + self.skew * (i as f64 - j as f64))))
    }

    pub fn matrix<const N: usize>(self) -> Matrix<N> {
        let columns =
            Rows::build(self.nodes(), |node, row| row.extend(self.coupled_nodes(node).iter().map(|&n| n as u32)));
        let dirichlet_dofs = (0..=self.cells).flat_map(|node| (0..N).map(move |axis| Dof { node, axis })).collect();
        let mut matrix = Matrix::new(Arc::new(SparsityPattern::new(columns)), dirichlet_dofs, Vec::new());
        let mut blocks = matrix.blocks.iter_mut();
        for node in 0..self.nodes() {
            let coupled_nodes = self.coupled_nodes(node);
            for &other in &coupled_nodes {
                let springs = if other == node { coupled_nodes.len() as f64 - 1.0 } else { -1.0 };
                *blocks.next().unwrap() = self.spring().map(|column| column.map(|entry| springs * entry));
            }
        }
        matrix.set_dirichlet_rows();
        matrix
    }

    /// The exact solution: a pseudo-random displacement, which is zero at the constrained nodes.
    pub fn exact_solution<const N: usize>(self) -> Vec<[f64; N]> {
        let value =
            |node: usize, i: usize| if node <= self.cells { 0.0 } else { ((N * node + i) as f64).powi(2).sin() };
        (0..self.nodes()).map(|node| from_fn(|i| value(node, i))).collect()
    }

    /// The right-hand side for [`Self::exact_solution`]. It is summed spring by spring, without the matrix.
    pub fn forces<const N: usize>(self) -> Vec<[f64; N]> {
        let u = self.exact_solution::<N>();
        let spring = self.spring::<N>();
        let mut forces = vector::zeros(self.nodes());
        for node in self.cells + 1..self.nodes() {
            for other in self.coupled_nodes(node) {
                for j in 0..N {
                    for i in 0..N {
                        forces[node][i] += spring[j][i] * (u[node][j] - u[other][j]);
                    }
                }
            }
        }
        forces
    }

    /// The maximum norm of the difference between `x` and [`Self::exact_solution`].
    pub fn error<const N: usize>(self, x: &[[f64; N]]) -> f64 {
        assert!(vector::norm(x).is_finite());
        let mut difference = self.exact_solution();
        vector::add_scaled(&mut difference, -1.0, x);
        vector::max_norm(&difference)
    }

    /// Bilinear interpolation from the lattice with half as many cells along each side.
    pub fn transfer(self) -> Transfer {
        let side = self.cells + 1;
        let coarse_side = self.cells / 2 + 1;
        let to_fine = Rows::build(self.nodes(), |node, weights| {
            for row in [node / side / 2, (node / side).div_ceil(2)] {
                for column in [node % side / 2, (node % side).div_ceil(2)] {
                    weights.push(InterpolationWeight { node: (row * coarse_side + column) as u32, value: 0.25 });
                }
            }
        });
        Transfer::new(to_fine, coarse_side.pow(2))
    }

    pub fn positions(self) -> Vec<Position> {
        let side = self.cells + 1;
        (0..self.nodes()).map(|node| [node % side, node / side, 0].map(|index| index as f64 / side as f64)).collect()
    }

    pub fn solver<const N: usize>(self, coarse_levels: Option<Hierarchy<N>>) -> LinearSolver<N> {
        LinearSolver::iterative(coarse_levels, self.nodes(), Box::new(move || self.positions()))
    }

    pub fn approximate_matrix(self) -> Matrix<2> {
        let exact = self.matrix::<2>();
        let mut matrix = Matrix::approximate(exact.pattern.clone(), exact.dirichlet_dofs.clone(), Vec::new());
        let workspaces = Workspaces::default();
        let mut source = exact.blocks.as_slice();
        for rows in matrix.approximate_rows(&workspaces) {
            let copy = |blocks: &mut [Block<2>]| {
                blocks.copy_from_slice(source.split_off(..blocks.len()).unwrap());
                Ok::<(), ()>(())
            };
            rows.assemble(copy).unwrap();
        }
        matrix
    }

    /// The hierarchy of coarser lattices. The coarsest has four cells along each side.
    pub fn hierarchy<const N: usize>(self) -> Hierarchy<N> {
        let coarse = Self { cells: self.cells / 2, ..self };
        let solver = coarse.solver((coarse.cells > 4).then(|| coarse.hierarchy()));
        solver.into_hierarchy(&coarse.matrix(), Arc::new(self.transfer())).unwrap()
    }
}
