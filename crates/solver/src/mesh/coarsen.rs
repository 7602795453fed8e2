//! The coarser meshes that multigrid works on.

use std::sync::Arc;

use tipfield_algebra::{Rows, Transfer, Weight, cached};

use super::grid::Grid;
use super::{Mesh, Origin, Step};
use crate::geometry::mean;

/// A mesh with no more nodes than this is cheaper to factor than to coarsen.
const COARSEST: usize = 400;
/// A weight of the prolongation below this is the rounding of a zero.
const NO_WEIGHT: f64 = 1e-7;
/// Cells merge up to a width that starts at this many times the narrowest, and grows by a factor until enough do.
const FIRST_WIDTH: f64 = 3.0;
const WIDTH_GROWTH: f64 = 1.5;
/// Past this many times the widest cell, no more will.
const LAST_WIDTH: f64 = 5.0;
/// A coarser grid has at least this many times fewer nodes.
const LEAST_COARSENING: f64 = 1.5;

pub(crate) struct Coarser {
    pub mesh: Mesh,
    pub transfer: Arc<Transfer>,
}

impl Mesh {
    pub(crate) fn coarser(&self) -> Option<&Coarser> {
        cached(&self.0.coarser, || self.find_coarser()).as_ref()
    }

    fn find_coarser(&self) -> Option<Coarser> {
        if self.nodes().len() <= COARSEST {
            return None;
        }
        match &self.0.parts.origin {
            Origin::Parent(parent, children) => Some(self.interpolated_from(parent.clone(), |cell| cell / children)),
            Origin::Grid(grid, steps) => {
                let grid = thinned(grid, steps)?;
                let mut mesh = Self::new(grid.parts());
                for step in steps {
                    mesh = step.repeat_on(&mesh).ok()?;
                }
                Some(self.interpolated_from(mesh, |cell| grid.cell_at(mean(self.element(cell).corners()))))
            }
            Origin::Unknown if self.order() == 2 => Some(self.interpolated_from(self.lowered(), |cell| cell)),
            Origin::Unknown => None,
        }
    }

    /// Going through a cell's parent, not through position alone, keeps each node on its own side of a crack.
    fn interpolated_from(&self, mesh: Self, parent: impl Fn(usize) -> usize + Sync) -> Coarser {
        let cells_at_nodes = self.cells_at_nodes();
        let weights = Rows::build(self.nodes().len(), |node, row| {
            let parent = parent(cells_at_nodes[node][0] as usize);
            let element = mesh.element(parent);
            let reference = element.invert(self.nodes()[node]).unwrap_or(element.shape.centre());
            for (&node, value) in mesh.cells()[parent].nodes().iter().zip(element.shape.basis(reference).values) {
                if value.abs() > NO_WEIGHT {
                    row.push(Weight { node, value: value as f32 });
                }
            }
        });
        Coarser { transfer: Arc::new(Transfer::new(weights, mesh.nodes().len())), mesh }
    }
}

/// Drops grid lines, but none through the end of a crack or of a named side.
///
/// The narrowest cells merge first. A smoother leaves the error smooth only across stretched cells, not along them, so
/// this keeps multigrid quick on graded meshes.
fn thinned(grid: &Grid, steps: &[Step]) -> Option<Grid> {
    let gaps = || grid.lines.iter().flat_map(|lines| lines.windows(2).map(|pair| pair[1] - pair[0]));
    let widest = gaps().fold(0.0, f64::max);

    let mut width = FIRST_WIDTH * gaps().fold(f64::INFINITY, f64::min);
    while width < LAST_WIDTH * widest {
        let lines = grid.lines.iter().enumerate().map(|(axis, lines)| thinned_lines(lines, axis, steps, width));
        let thinner = Grid { lines: lines.collect(), ..*grid };
        if LEAST_COARSENING * thinner.nodes() as f64 <= grid.nodes() as f64 {
            return Some(thinner);
        }
        width *= WIDTH_GROWTH;
    }
    None
}

/// Merges pairs of cells that are together no wider than `width`.
fn thinned_lines(lines: &[f64], axis: usize, steps: &[Step], width: f64) -> Vec<f64> {
    let mut kept = vec![lines[0]];
    for &[before, line, after] in lines.array_windows() {
        let room = (after - line).min(line - before);
        let is_needed = steps.iter().flat_map(Step::ends).any(|end| (end[axis] - line).abs() < room / 2.0);
        let follows_a_merge = kept.last() != Some(&before);
        if is_needed || follows_a_merge || after - before > width {
            kept.push(line);
        }
    }
    kept.extend(lines.last());
    kept
}
