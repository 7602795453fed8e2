//! Finding the cells that hold a point, or that a line or an arc crosses.

use rayon::prelude::*;
use tipfield_algebra::chunk_length;

use super::{Mesh, MeshError};
use crate::Point;
use crate::geometry::{CircularArc, between, cross, distance, dot, minus};

/// Within this share of a cell, a point counts as on its edge.
const ON_EDGE: f64 = 1e-7;
/// A point of a curved boundary may miss the cells that stand for it by this share of one.
const NEAR_EDGE: f64 = 5e-3;
/// A shape function this large at a point takes part in its displacement.
const WEIGHTY: f64 = 100.0 * ON_EDGE;
/// The sine of the angle below which an edge runs along a line.
const PARALLEL: f64 = 1e-9;
/// Crossings closer than this share of a line are one.
const SAME_CROSSING: f64 = 1e-10;
/// A sample on a crack looks this share of its arc away, to see which face it is on.
const NUDGE: f64 = 1e-4;

/// A point, as seen from one cell.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub cell: usize,
    pub reference: Point,
}

/// The part of a line between two edges.
pub(crate) struct Stretch {
    /// As a share of the way.
    pub middle: f64,
    /// Those of its middle. Along a crack they are on the line's left, and in a hole there are none.
    pub sites: Vec<Site>,
}

/// A cell and the box around it.
struct Boxed {
    cell: usize,
    bounds: [Point; 2],
}

impl Mesh {
    /// Fails unless the point has one displacement.
    pub fn check_point(&self, point: Point) -> Result<(), MeshError> {
        self.locate(point).map(|_| ())
    }

    /// Fails unless both ends of a line lie in the body. It may cross holes between them.
    pub fn check_line(&self, from: Point, to: Point) -> Result<(), MeshError> {
        let outside = [from, to].into_iter().find(|&end| self.sites(end, &self.cells_near(end, end)).is_empty());
        outside.map_or(Ok(()), |end| Err(MeshError::Outside(end)))
    }

    /// Whether some of an arc's samples lie in the body.
    pub fn meets_arc(&self, arc: &CircularArc) -> bool {
        self.trace_arc(arc).iter().any(|sites| !sites.is_empty())
    }

    /// The point in each cell that holds it.
    pub(crate) fn locate(&self, point: Point) -> Result<Vec<Site>, MeshError> {
        match self.sites(point, &self.cells_near(point, point)) {
            sites if sites.is_empty() => Err(MeshError::Outside(point)),
            sites if self.are_parted(&sites) => Err(MeshError::OnCrack(point)),
            sites => Ok(sites),
        }
    }

    /// For each point, one of `candidates` that holds it. `None` if some point lies in none.
    pub(crate) fn cells_holding(
        &self,
        points: &[Point],
        candidates: impl Iterator<Item = usize>,
    ) -> Option<Vec<usize>> {
        let boxed: Vec<Boxed> = candidates.map(|cell| Boxed { cell, bounds: self.element(cell).bounds() }).collect();
        points.iter().map(|&point| Some(self.sites(point, &boxed).first()?.cell)).collect()
    }

    pub(crate) fn trace(&self, from: Point, to: Point) -> Vec<Stretch> {
        let cells = self.cells_near(from, to);
        let mut stops = Vec::new();
        for face in cells.iter().flat_map(|boxed| self.faces_of(boxed.cell)) {
            stops.extend(crossing(from, to, self.end_points(face)));
        }
        stops.extend([0.0, 1.0]);
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|a, b| *a - *b < SAME_CROSSING);

        let mut stretches = Vec::new();
        for ends in stops.windows(2) {
            let middle = (ends[0] + ends[1]) / 2.0;
            let mut sites = self.sites(between(from, to, middle), &cells);
            if self.are_parted(&sites) {
                let centre = |site: &Site| self.element(site.cell).position(self.cells()[site.cell].shape.centre());
                sites.retain(|site| cross(minus(to, from), minus(centre(site), from)) > 0.0);
            }
            stretches.push(Stretch { middle, sites });
        }
        stretches
    }

    /// The sites at each of an arc's angles. On a crack they are those of the face that the arc comes from, or at its
    /// start goes on from.
    pub(crate) fn trace_arc(&self, arc: &CircularArc) -> Vec<Vec<Site>> {
        let cells = self.cells_whose_box(|[low, high]| {
            (distance(between(low, high, 0.5), arc.centre) - arc.radius).abs() <= distance(low, high) / 2.0
        });
        let mut trace = Vec::new();
        for angle in arc.angles() {
            let mut sites = self.sites(arc.point(angle), &cells);
            if self.are_parted(&sites) {
                let nudge = NUDGE * (arc.to - arc.from) * if trace.is_empty() { 1.0 } else { -1.0 };
                let beside = self.sites(arc.point(angle + nudge), &cells);
                sites.retain(|site| beside.iter().any(|other| other.cell == site.cell));
            }
            trace.push(sites);
        }
        trace
    }

    /// The cells whose boxes a segment meets.
    fn cells_near(&self, from: Point, to: Point) -> Vec<Boxed> {
        let along = minus(to, from);
        self.cells_whose_box(|[low, high]| {
            let reach = (along[0].abs() * (high[1] - low[1]) + along[1].abs() * (high[0] - low[0])) / 2.0;
            (0..2).all(|i| from[i].min(to[i]) <= high[i] && from[i].max(to[i]) >= low[i])
                && cross(along, minus(between(low, high, 0.5), from)).abs() <= reach
        })
    }

    fn cells_whose_box(&self, meets: impl Fn([Point; 2]) -> bool + Sync) -> Vec<Boxed> {
        let cells = (0..self.cells().len()).into_par_iter().with_min_len(chunk_length(self.cells().len()));
        let boxed = cells.map(|cell| Boxed { cell, bounds: self.element(cell).bounds() });
        boxed.filter(|boxed| meets(boxed.bounds)).collect()
    }

    /// The point in those of `cells` that it lies in, or else misses by least.
    fn sites(&self, point: Point, cells: &[Boxed]) -> Vec<Site> {
        let mut sites = Vec::new();
        for &Boxed { cell, bounds: [low, high] } in cells {
            if (0..2).all(|i| (low[i]..=high[i]).contains(&point[i]))
                && let Some(reference) = self.element(cell).invert(point)
            {
                sites.push(Site { cell, reference });
            }
        }
        let miss = |site: &Site| {
            let shape = self.cells()[site.cell].shape;
            (0..shape.corners()).map(|edge| shape.beyond(edge, site.reference)).fold(0.0, f64::max)
        };
        let least = sites.iter().map(miss).fold(NEAR_EDGE, f64::min);
        sites.retain(|site| miss(site) <= least + ON_EDGE);
        sites
    }

    /// Whether some of the sites take their displacement from nodes that others do not have.
    fn are_parted(&self, sites: &[Site]) -> bool {
        let Some((first, others)) = sites.split_first() else { return false };
        let cell = &self.cells()[first.cell];
        let weights = cell.nodes().iter().zip(cell.shape.basis(first.reference).values);
        let mut weighty = weights.filter(|(_, weight)| weight.abs() > WEIGHTY);
        weighty.any(|(node, _)| others.iter().any(|other| !self.cells()[other.cell].nodes().contains(node)))
    }
}

/// The share of the way from `from` to `to` at which the line crosses an edge.
fn crossing(from: Point, to: Point, [a, b]: [Point; 2]) -> Option<f64> {
    let along = minus(to, from);
    let [a_left, b_left] = [a, b].map(|end| cross(along, minus(end, from)));
    let on_edge = a_left / (a_left - b_left);
    let is_parallel = (a_left - b_left).abs() <= PARALLEL * distance(a, b) * distance(from, to);
    if is_parallel || !(-ON_EDGE..=1.0 + ON_EDGE).contains(&on_edge) {
        return None;
    }
    Some((dot(minus(between(a, b, on_edge), from), along) / dot(along, along)).clamp(0.0, 1.0))
}
