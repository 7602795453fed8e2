//! An exact solve on the few nodes that are far stiffer than the rest, on either side of a V-cycle.
//!
//! Near a limiting strain the cells at a tip are thousands of times stiffer one way than the others. Sweeps cannot
//! smooth the error there, and coarser meshes do not resolve it.

use std::array::from_fn;
use std::sync::Arc;

use crate::block::{self, Block};
use crate::{Factor, Matrix, Operator, Rows, SparsityPattern, vector};

/// A node is stiff if its diagonal is this many times the median.
const STIFF: f64 = 2.0;
/// At most one node in this many joins the patch, so that its factors stay cheap.
const RAREST: usize = 16;

/// A block of the matrix, with its row and its column.
struct Coupling<const N: usize> {
    row: usize,
    column: usize,
    block: Block<N>,
}

pub(crate) struct Patch<const N: usize> {
    /// In order.
    nodes: Vec<usize>,
    factor: Factor<N>,
    /// The matrix's rows and its columns at those nodes, whose places among them stand for their numbers.
    rows: Vec<Coupling<N>>,
    columns: Vec<Coupling<N>>,
}

impl<const N: usize> Patch<N> {
    /// `None` if no node is stiff, or their equations are singular.
    pub fn of(matrix: &Matrix<N>) -> Option<Self> {
        let nodes = stiff_nodes(matrix);
        if nodes.is_empty() {
            return None;
        }
        let place = |node: usize| nodes.binary_search(&node).ok();
        let mut rows = Vec::new();
        let mut columns = Vec::new();
        for (own, &node) in nodes.iter().enumerate() {
            for (other, block) in matrix.row(node) {
                rows.push(Coupling { row: own, column: other, block: *block });
                let (_, mirror) = matrix.row(other).find(|(column, _)| *column == node)?;
                columns.push(Coupling { row: other, column: own, block: *mirror });
            }
        }
        let pattern = Rows::build(nodes.len(), |own, row| {
            row.extend(matrix.row(nodes[own]).filter_map(|(other, _)| place(other)).map(|other| other as u32));
        });
        let blocks = rows.iter().filter(|coupling| place(coupling.column).is_some()).map(|c| c.block).collect();
        let inner = Matrix::of_blocks(Arc::new(SparsityPattern::new(pattern)), blocks, Vec::new());
        Some(Self { factor: Factor::lu(&inner).ok()?, nodes, rows, columns })
    }

    /// x ≈ A⁻¹ b, where `cycle` does the same less well.
    pub fn around(&mut self, b: &[[f64; N]], x: &mut [[f64; N]], cycle: impl FnOnce(&[[f64; N]], &mut [[f64; N]])) {
        let mut residual: Vec<[f64; N]> = self.nodes.iter().map(|&node| b[node]).collect();
        let mut correction = vector::zeros(self.nodes.len());
        self.factor.solve(&residual, &mut correction);
        let mut rest = b.to_vec();
        subtract(&self.columns, &correction, &mut rest);
        cycle(&rest, x);

        // This replaces the first correction, which therefore need not be added.
        subtract(&self.rows, x, &mut residual);
        self.factor.solve(&residual, &mut correction);
        for (&node, correction) in self.nodes.iter().zip(correction) {
            x[node] = block::plus(x[node], correction);
        }
    }
}

fn subtract<const N: usize>(couplings: &[Coupling<N>], x: &[[f64; N]], b: &mut [[f64; N]]) {
    for &Coupling { row, column, ref block } in couplings {
        let product = block::times(block, x[column]);
        b[row] = from_fn(|i| b[row][i] - product[i]);
    }
}

/// A node with a fixed unknown is judged by its others, since that row holds a 1 in any units.
fn stiff_nodes<const N: usize>(matrix: &Matrix<N>) -> Vec<usize> {
    let mut diagonals: Vec<[f64; N]> = (0..matrix.nodes()).map(|node| matrix.diagonal_entries(node)).collect();
    crate::Dof::zero(&matrix.fixed, &mut diagonals);
    let stiffnesses: Vec<f64> = diagonals.iter().map(|diagonal| vector::max_norm(&[*diagonal])).collect();
    let mut ranked = stiffnesses.clone();
    let mut ranked_at = |rank: usize| *ranked.select_nth_unstable_by(rank, |a, b| b.total_cmp(a)).1;
    let least = (STIFF * ranked_at(matrix.nodes() / 2)).max(ranked_at(matrix.nodes() / RAREST));
    (0..matrix.nodes()).filter(|&node| stiffnesses[node] > least).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solver;
    use crate::spring_lattice::Net;

    /// A net in which some springs of one row resist a million times as much as the rest, each in one direction.
    fn with_stiff_spot(net: Net) -> Matrix<2> {
        let mut matrix = net.matrix();
        for (count, left) in (net.nodes() / 2..).take(30).enumerate() {
            let along = [(count as f64).cos(), (count as f64).sin()];
            let [first, second] = [left, left + 1].map(|node| matrix.pattern.diagonal[node] as usize);
            for (block, sign) in [(first, 1e6), (second, 1e6), (first + 1, -1e6), (second - 1, -1e6)] {
                matrix.blocks[block] =
                    from_fn(|j| from_fn(|i| matrix.blocks[block][j][i] + sign * along[i] * along[j]));
            }
        }
        matrix
    }

    #[test]
    fn an_even_body_has_none() {
        assert!(Patch::of(&Net { unit: 1e-9, ..Net::symmetric(16) }.matrix::<2>()).is_none());
    }

    #[test]
    fn it_keeps_multigrid_quick_at_a_stiff_spot() {
        let net = Net::symmetric(64);
        let [plain, patched] = [false, true].map(|is_patched| {
            let mut solver = net.solver(Some(net.hierarchy()));
            if is_patched {
                solver.expect_stiff_nodes();
            }
            solver.solve(&with_stiff_spot(net), &net.forces(), &mut net.motion(), 1e-6).unwrap();
            solver.krylov_steps()
        });
        assert!(patched <= 20 && 2 * patched < plain, "{patched} steps against {plain}");
    }
}
