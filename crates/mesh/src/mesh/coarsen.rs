//! The coarser meshes of the multigrid hierarchy.

use std::array::from_fn;
use std::sync::Arc;

use tipfield_algebra::{InterpolationWeight, Rows, Transfer, cached};

use super::grid::Grid;
use super::{CrackCutter, GridOperation, Mesh, MeshError, Origin};
use crate::element::Element;
use crate::geometry::{Point, mean};

/// On a mesh with at most this many nodes, a direct factorisation is cheaper than further coarsening.
const MAX_COARSEST_NODES: usize = 400;
/// A prolongation weight below this value is zero except for round-off error.
const ZERO_WEIGHT: f64 = 1e-7;
/// Cells are merged up to a width limit. The limit starts at this multiple of the narrowest cell's width, and is
/// multiplied by [`WIDTH_GROWTH`] until enough cells merge.
const FIRST_WIDTH: f64 = 3.0;
const WIDTH_GROWTH: f64 = 1.5;
/// The largest width limit, as a multiple of the widest cell's width. A larger limit merges no more cells.
const LAST_WIDTH: f64 = 5.0;
/// The ratio of the width limit to the narrowest cell's width above which aggregation is faster than a coarser grid.
/// Aggregation costs more in a solid, so the ratio is higher there.
const MAX_ASPECT_RATIO: f64 = 12.0;
const MAX_ASPECT_RATIO_IN_SOLID: f64 = 40.0;
/// The minimum ratio of the node counts of a grid and of its coarser grid.
const MIN_COARSENING_RATIO: f64 = 1.5;

/// The next coarser mesh, and the transfer operator between it and the finer mesh.
pub struct CoarseLevel {
    pub mesh: Mesh,
    pub transfer: Arc<Transfer>,
    /// Whether the coarse mesh is a multigrid level. If not, it only provides the initial guess for the finer mesh.
    pub is_multigrid_level: bool,
}

impl Mesh {
    pub fn coarser(&self) -> Option<&CoarseLevel> {
        cached(&self.0.coarser, || self.find_coarser()).as_ref()
    }

    fn find_coarser(&self) -> Option<CoarseLevel> {
        if self.nodes().len() <= MAX_COARSEST_NODES {
            return None;
        }
        match &self.0.data.origin {
            Origin::Parent(parent, children) => Some(self.interpolated_from(parent.clone(), |cell| cell / children)),
            Origin::Grid(grid, operations) => {
                let CoarseGrid { grid, is_usable_by_multigrid } = coarsened_grid(grid, operations)?;
                let mesh = Self::new(grid.mesh_data()).after(operations).ok()?;
                let parent = |cell| grid.cell_at(mean(self.element(cell).corners()));
                Some(CoarseLevel { is_multigrid_level: is_usable_by_multigrid, ..self.interpolated_from(mesh, parent) })
            }
            // One local refinement may split a cell many times, which is too large a step for multigrid.
            Origin::Unknown | Origin::Bisected(_) => {
                (self.order() == 2).then(|| self.interpolated_from(self.linearised(Origin::Unknown), |cell| cell))
            }
        }
    }

    /// The mesh after some operations. Consecutive cracks are cut together.
    fn after(mut self, operations: &[GridOperation]) -> Result<Self, MeshError> {
        use GridOperation::{Crack, Point, Segment};
        for group in operations.chunk_by(|a, b| matches!((a, b), (Crack(..), Crack(..)))) {
            self = match &group[0] {
                Segment(segment, name) => self.with_segment(name, segment.from, segment.to)?,
                Point(at, name) => self.with_point(name, *at)?,
                Crack(..) => {
                    let mut cutter = CrackCutter::new(&self);
                    for operation in group {
                        if let Crack(crack, name) = operation {
                            cutter.cut(crack.from, crack.to, name.as_deref())?;
                        }
                    }
                    cutter.finish()
                }
            };
        }
        Ok(self)
    }

    /// Builds the prolongation from the coarse `mesh` to this mesh. Each node is interpolated in the parent of one of
    /// its cells. A search by position alone could put it on the wrong side of a crack.
    fn interpolated_from(&self, mesh: Self, parent: impl Fn(usize) -> usize + Sync) -> CoarseLevel {
        let cells_at_nodes = self.cells_at_nodes();
        let has_boxes = matches!(&mesh.0.data.origin, Origin::Grid(grid, _) if !grid.has_simplices);
        let weights = Rows::build(self.nodes().len(), |node, row| {
            let element = mesh.element(parent(cells_at_nodes[node][0] as usize));
            let at = self.nodes()[node];
            let reference = if has_boxes {
                inverse_map_in_box(&element, at)
            } else {
                element.inverse_map(at).unwrap_or(element.shape.centre())
            };
            for (local, &node) in element.nodes.iter().enumerate() {
                let value = element.shape.value(local, reference);
                if value.abs() > ZERO_WEIGHT {
                    row.push(InterpolationWeight { node, value: value as f32 });
                }
            }
        });
        CoarseLevel { transfer: Arc::new(Transfer::new(weights, mesh.nodes().len())), mesh, is_multigrid_level: true }
    }
}

impl GridOperation {
    /// The points through which grid lines must pass.
    fn ends(&self) -> [Point; 2] {
        match self {
            Self::Crack(cut, _) | Self::Segment(cut, _) => [cut.from, cut.to],
            Self::Point(at, _) => [*at; 2],
        }
    }
}

/// The reference point that maps to `point`, in a cell whose edges lie along the axes.
fn inverse_map_in_box(element: &Element, point: Point) -> Point {
    let dimension = element.shape.dimension();
    let far_corner = if dimension == 2 { 2 } else { 6 };
    let [low, high] = [element.node(0), element.node(far_corner)];
    from_fn(|i| if i < dimension { 2.0 * (point[i] - low[i]) / (high[i] - low[i]) - 1.0 } else { 0.0 })
}

struct CoarseGrid {
    grid: Grid,
    is_usable_by_multigrid: bool,
}

/// Coarsens a grid by removing grid lines. A line through the end of a crack or of a boundary set is kept.
///
/// A smoother makes the error smooth only in the short direction of stretched cells, so the narrowest cells merge
/// first. Under a strong grading there are too few of them. Then no coarser grid is suitable for multigrid, and all
/// cells merge.
fn coarsened_grid(grid: &Grid, operations: &[GridOperation]) -> Option<CoarseGrid> {
    let merged_up_to = |width: f64| {
        let lines = grid.lines.iter().enumerate().map(|(axis, lines)| coarsened_lines(lines, axis, operations, width));
        Grid { lines: lines.collect(), ..*grid }
    };
    let widest = grid.lines.iter().flat_map(|lines| spacings(lines)).fold(0.0, f64::max);
    let mut width = FIRST_WIDTH * grid.lines.iter().flat_map(|lines| spacings(lines)).fold(f64::INFINITY, f64::min);
    while width < LAST_WIDTH * widest {
        let coarse = merged_up_to(width);
        if MIN_COARSENING_RATIO * coarse.nodes() as f64 <= grid.nodes() as f64 {
            let is_usable_by_multigrid = !merges_along_stretched_cells(grid, &coarse, width);
            return Some(CoarseGrid {
                grid: if is_usable_by_multigrid { coarse } else { merged_up_to(f64::INFINITY) },
                is_usable_by_multigrid,
            });
        }
        width *= WIDTH_GROWTH;
    }
    None
}

fn spacings(lines: &[f64]) -> impl Iterator<Item = f64> {
    lines.array_windows().map(|[before, after]| after - before)
}

/// Whether cells that are much narrower along one axis have been merged up to `width` along another axis.
fn merges_along_stretched_cells(grid: &Grid, coarse: &Grid, width: f64) -> bool {
    let axes = Vec::from_iter((0..grid.lines.len()).filter(|&axis| coarse.lines[axis].len() < grid.lines[axis].len()));
    let narrowest = axes.iter().flat_map(|&axis| spacings(&grid.lines[axis])).fold(f64::INFINITY, f64::min);
    let max_aspect_ratio = if grid.lines.len() == 2 { MAX_ASPECT_RATIO } else { MAX_ASPECT_RATIO_IN_SOLID };
    axes.len() > 1 && width > max_aspect_ratio * narrowest
}

/// Merges pairs of cells that are together no wider than `width`.
fn coarsened_lines(lines: &[f64], axis: usize, operations: &[GridOperation], width: f64) -> Vec<f64> {
    let mut kept = vec![lines[0]];
    for &[before, line, after] in lines.array_windows() {
        let spacing = (after - line).min(line - before);
        let is_needed =
            operations.iter().flat_map(GridOperation::ends).any(|end| (end[axis] - line).abs() < spacing / 2.0);
        let follows_a_merge = kept.last() != Some(&before);
        if is_needed || follows_a_merge || after - before > width {
            kept.push(line);
        }
    }
    kept.extend(lines.last());
    kept
}
