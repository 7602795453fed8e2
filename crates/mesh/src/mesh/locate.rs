//! Finding the cells that contain a point.

use super::{Mesh, MeshError};
use crate::Point;

/// A point counts as on the boundary of a cell if it is within this fraction of the cell's size from it.
pub(super) const EDGE_TOLERANCE: f64 = 1e-7;
/// The fraction of a cell's size by which a point of a curved boundary may lie outside the cells that approximate it.
const CURVED_EDGE_TOLERANCE: f64 = 5e-3;
/// A node contributes to the displacement at a point if the magnitude of its shape function there exceeds this value.
const SIGNIFICANT_WEIGHT: f64 = 100.0 * EDGE_TOLERANCE;

/// A point that is given by a cell and by reference coordinates in that cell.
#[derive(Clone, Copy, Debug)]
pub struct CellPoint {
    pub cell: usize,
    pub reference: Point,
}

/// A cell and its bounding box.
pub(super) struct CellBox {
    pub cell: usize,
    bounds: [Point; 2],
}

impl Mesh {
    /// Fails if the point lies outside the body, or on a crack, where the displacement has two values.
    pub fn check_point(&self, point: Point) -> Result<(), MeshError> {
        self.locate(point).map(|_| ())
    }

    /// Fails unless both ends of a line lie in the body. It may cross holes between them.
    pub fn check_line(&self, from: Point, to: Point) -> Result<(), MeshError> {
        let outside = [from, to].into_iter().find(|&end| self.cell_points(end, &self.cells_near(end, end)).is_empty());
        outside.map_or(Ok(()), |end| Err(MeshError::outside(self.location(end))))
    }

    /// The cell points of `point`, one for each cell that contains it. Fails outside the body and on a crack.
    pub fn locate(&self, point: Point) -> Result<Vec<CellPoint>, MeshError> {
        match self.cell_points(point, &self.cells_near(point, point)) {
            cell_points if cell_points.is_empty() => Err(MeshError::outside(self.location(point))),
            cell_points if self.are_separated_by_crack(&cell_points) => Err(MeshError::on_crack(self.location(point))),
            cell_points => Ok(cell_points),
        }
    }

    /// For each point, one of the `candidates` that contains it. Returns `None` if some point lies in no candidate.
    pub fn cells_containing(&self, points: &[Point], candidates: impl Iterator<Item = usize>) -> Option<Vec<usize>> {
        let boxes: Vec<CellBox> =
            candidates.map(|cell| CellBox { cell, bounds: self.element(cell).bounds() }).collect();
        points.iter().map(|&point| Some(self.cell_points(point, &boxes).first()?.cell)).collect()
    }

    /// The cells whose bounding boxes a segment intersects.
    pub(super) fn cells_near(&self, from: Point, to: Point) -> Vec<CellBox> {
        self.cells_where_box(|[low, high]| {
            // The range of the segment's parameter in which the segment lies inside the box.
            let [mut enters, mut leaves] = [0.0f64, 1.0];
            for i in 0..3 {
                if from[i].min(to[i]) > high[i] || from[i].max(to[i]) < low[i] {
                    return false;
                } else if from[i] != to[i] {
                    let [a, b] = [low[i], high[i]].map(|bound| (bound - from[i]) / (to[i] - from[i]));
                    enters = enters.max(a.min(b));
                    leaves = leaves.min(a.max(b));
                }
            }
            enters <= leaves
        })
    }

    pub(super) fn cells_where_box(&self, predicate: impl Fn([Point; 2]) -> bool + Sync) -> Vec<CellBox> {
        let cells = self.search_cells(&predicate, |cell| predicate(self.element(cell).bounds()));
        cells.into_iter().map(|cell| CellBox { cell, bounds: self.element(cell).bounds() }).collect()
    }

    /// The cell points of `point` in those of `cells` that contain it. If none contains it, the nearest cells within
    /// [`CURVED_EDGE_TOLERANCE`] are used.
    pub(super) fn cell_points(&self, point: Point, cells: &[CellBox]) -> Vec<CellPoint> {
        let mut cell_points = Vec::new();
        for &CellBox { cell, bounds: [low, high] } in cells {
            if (0..3).all(|i| (low[i]..=high[i]).contains(&point[i]))
                && let Some(reference) = self.element(cell).inverse_map(point)
            {
                cell_points.push(CellPoint { cell, reference });
            }
        }
        let distance_outside = |cell_point: &CellPoint| {
            let shape = self.cells()[cell_point.cell].shape;
            (0..shape.faces()).map(|face| shape.distance_outside(face, cell_point.reference)).fold(0.0, f64::max)
        };
        let min_distance = cell_points.iter().map(distance_outside).fold(CURVED_EDGE_TOLERANCE, f64::min);
        cell_points.retain(|cell_point| distance_outside(cell_point) <= min_distance + EDGE_TOLERANCE);
        cell_points
    }

    /// Whether the cell points lie on different sides of a crack. Then the displacement at one of them depends on a
    /// node that is not in the cell of another.
    pub(super) fn are_separated_by_crack(&self, cell_points: &[CellPoint]) -> bool {
        let Some((first, others)) = cell_points.split_first() else { return false };
        let cell = &self.cells()[first.cell];
        let weights = cell.nodes().iter().zip(cell.shape.basis(first.reference).values);
        let mut significant = weights.filter(|(_, weight)| weight.abs() > SIGNIFICANT_WEIGHT);
        significant.any(|(node, _)| others.iter().any(|other| !self.cells()[other.cell].nodes().contains(node)))
    }
}
