//! Finding the cells that a line or an arc crosses.

use super::locate::ON_EDGE;
use super::{Face, Mesh, Site};
use crate::geometry::{AXES, CircularArc, Point, Vector, between, cross, distance, dot, minus, oriented, unit};

/// The sine of the angle below which a face runs along a line.
const PARALLEL: f64 = 1e-9;
/// Crossings closer than this share of a line are one.
const SAME_CROSSING: f64 = 1e-10;
/// A sample on a crack looks this share of its arc away, to see which face it is on.
const NUDGE: f64 = 1e-4;

/// The part of a line between two faces.
pub struct Stretch {
    /// As a share of the way.
    pub middle: f64,
    /// Those of its middle. Along a crack they are on [one side](Mesh::trace), and in a hole there are none.
    pub sites: Vec<Site>,
}

impl Mesh {
    /// Whether some of an arc's samples lie in the body.
    pub fn meets_arc(&self, arc: &CircularArc) -> bool {
        self.trace_arc(arc).iter().any(|sites| !sites.is_empty())
    }

    /// Along a crack, a line takes the face on its left. In a solid it takes that toward the higher coordinate.
    pub fn trace(&self, from: Point, to: Point) -> Vec<Stretch> {
        let cells = self.cells_near(from, to);
        let mut stops = vec![0.0, 1.0];
        for face in cells.iter().flat_map(|boxed| self.faces_of(boxed.cell)) {
            stops.extend(self.crossing(from, to, face));
        }
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|a, b| *a - *b < SAME_CROSSING);
        let mut stretches = Vec::new();
        for ends in stops.windows(2) {
            let middle = (ends[0] + ends[1]) / 2.0;
            let at = between(from, to, middle);
            let mut sites = self.sites(at, &cells);
            if self.are_parted(&sites) {
                let side = if self.is_solid() { self.normal_of_crack(&sites) } else { cross(AXES[2], minus(to, from)) };
                sites.retain(|site| dot(side, minus(self.element(site.cell).centre(), at)) > 0.0);
            }
            stretches.push(Stretch { middle, sites });
        }
        stretches
    }

    fn normal_of_crack(&self, sites: &[Site]) -> Vector {
        let faces = sites.iter().flat_map(|site| self.faces_of(site.cell).map(move |face| (face, site.reference)));
        let miss = |(face, at): &(Face, Point)| self.cells()[face.cell].shape.beyond(face.local, *at).abs();
        let nearest = faces.filter(|(face, _)| self.is_crack_face(*face)).min_by(|a, b| miss(a).total_cmp(&miss(b)));
        nearest.map_or([0.0; 3], |(face, _)| oriented(self.normal(face)))
    }

    /// The share of the way from `from` to `to` at which the line crosses a face, taken as flat.
    fn crossing(&self, from: Point, to: Point, face: Face) -> Option<f64> {
        let corners: Vec<Point> = self.face_corners(face).map(|node| self.nodes()[node]).collect();
        let last = corners.len() - 1;
        let normal = unit(match corners[..] {
            [a, b] => cross(minus(b, a), AXES[2]),
            _ => cross(minus(corners[2], corners[0]), minus(corners[last], corners[1])),
        });
        let approach = dot(minus(to, from), normal);
        if approach.abs() <= PARALLEL * distance(from, to) {
            return None;
        }
        let share = dot(minus(self.middle(face), from), normal) / approach;
        let at = between(from, to, share);
        let is_within = |k: usize| {
            let along = minus(corners[(k + 1) % corners.len()], corners[k]);
            let inward = if self.is_solid() { cross(normal, along) } else { along };
            dot(minus(at, corners[k]), inward) >= -ON_EDGE * dot(along, along)
        };
        (0..=last).all(is_within).then_some(share.clamp(0.0, 1.0))
    }

    /// The sites at each of an arc's angles. On a crack they are those of the face that the arc comes from, or at its
    /// start goes on from.
    pub fn trace_arc(&self, arc: &CircularArc) -> Vec<Vec<Site>> {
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
            // In a solid the arc may lie in the crack.
            if self.is_solid() && self.are_parted(&sites) {
                let side = self.normal_of_crack(&sites);
                sites.retain(|site| dot(side, minus(self.element(site.cell).centre(), arc.point(angle))) > 0.0);
            }
            trace.push(sites);
        }
        trace
    }
}
