//! A solid as a plane cuts it.

use std::collections::BTreeMap;

use tipfield_fracture::Front;
use tipfield_mesh::geometry::{AXES, Pair, Point, between, bounds, cross, dot, minus};
use tipfield_mesh::{Face, Mesh};
use tipfield_results::{Cut, Window};

use super::boundary::simplified;
use super::pixels;

/// A plane is moved by this share of the body toward the higher coordinate, so that it holds no node.
const NUDGE: f64 = 1e-7;

pub(super) struct Section<'a> {
    mesh: &'a Mesh,
    pub cut: Cut,
    /// That of the cut, once it is moved.
    level: f64,
}

/// The two nodes between which an edge crosses the plane, the lower first.
type Crossing = [usize; 2];

/// The plane across the middle of the first front, or else that across the middle of z.
pub(super) fn usual(mesh: &Mesh, fronts: &[Front]) -> Cut {
    let [low, high] = mesh.bounds();
    let Some(line) = fronts.first().map(|front| &front.line) else {
        return Cut { axis: 2, level: low[2].midpoint(high[2]) };
    };
    let middle = (line.len() - 1) / 2;
    let along = minus(line[middle + 1], line[middle]).map(f64::abs);
    let axis = (0..3).max_by(|&a, &b| along[a].total_cmp(&along[b])).unwrap_or_default();
    let [from, to] = bounds(line.iter().copied());
    let level = from[axis].midpoint(to[axis]);
    // A front about the origin would otherwise have its rounding printed in each caption.
    Cut { axis, level: if level.abs() < NUDGE * (to[axis] - from[axis]) { 0.0 } else { level } }
}

impl<'a> Section<'a> {
    pub fn new(mesh: &'a Mesh, cut: Cut) -> Self {
        let [low, high] = mesh.bounds().map(|corner| corner[cut.axis]);
        let nudge = NUDGE * (high - low);
        Self { mesh, cut, level: (cut.level + nudge).min(high - nudge) }
    }

    pub fn flat(&self, point: Point) -> Pair {
        self.cut.axes().map(|axis| point[axis])
    }

    pub fn in_space(&self, flat: Pair) -> Point {
        let mut point = [self.level; 3];
        for (axis, coordinate) in self.cut.axes().into_iter().zip(flat) {
            point[axis] = coordinate;
        }
        point
    }

    fn meeting(&self, from: Point, to: Point) -> Option<Pair> {
        let [a, b] = [from, to].map(|end| end[self.cut.axis] - self.level);
        ((a < 0.0) != (b < 0.0)).then(|| self.flat(between(from, to, a / (a - b))))
    }

    /// Where the plane crosses the edges of a face, in the order that keeps the cell on the left. The edges count as straight.
    fn across(&self, face: Face) -> Vec<(Crossing, Pair)> {
        let corners: Vec<usize> = self.mesh.face_corners(face).collect();
        let mut crossings = Vec::new();
        for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let ends = [a.min(b), a.max(b)];
            crossings.extend(self.meeting(self.mesh.nodes()[ends[0]], self.mesh.nodes()[ends[1]]).map(|at| (ends, at)));
        }
        if let [(_, from), (_, to), ..] = crossings[..] {
            let [right, up] = self.cut.axes().map(|axis| AXES[axis]);
            let way = self.flat(cross(cross(right, up), self.mesh.normal(face)));
            if dot(way, minus(to, from)) < 0.0 {
                crossings.reverse();
            }
        }
        crossings
    }

    /// The cell at each pixel.
    pub fn cells(&self, window: &Window) -> Vec<Option<usize>> {
        let mut cells = vec![None; window.count()];
        for cell in 0..self.mesh.cells().len() {
            let is_below = |corner: Point| corner[self.cut.axis] < self.level;
            let element = self.mesh.element(cell);
            if element.corners().any(is_below) && !element.corners().all(is_below) {
                let sides = self.mesh.faces_of(cell).flat_map(|face| self.across(face));
                let ends: Vec<Pair> = sides.map(|(_, at)| window.place(at)).collect();
                pixels::fill(ends.as_chunks().0.iter(), window, |pixel| cells[pixel] = Some(cell));
            }
        }
        cells
    }

    /// Closed loops round what is cut.
    pub fn outline(&self) -> Vec<Vec<Pair>> {
        let mut steps: BTreeMap<Crossing, Vec<(Crossing, [Pair; 2])>> = BTreeMap::new();
        for &face in self.mesh.boundary() {
            for [(from, start), (to, end)] in self.across(face).as_chunks().0 {
                steps.entry(*from).or_default().push((*to, [*start, *end]));
            }
        }
        let mut loops = Vec::new();
        for first in Vec::from_iter(steps.keys().copied()) {
            let mut points = Vec::new();
            let mut at = first;
            while let Some((next, [start, end])) = steps.get_mut(&at).and_then(Vec::pop) {
                points.extend(points.is_empty().then_some(start).into_iter().chain([end]));
                at = next;
            }
            loops.extend((!points.is_empty()).then(|| simplified(points)));
        }
        loops
    }

    /// The lines along which it cuts cracks, and the fronts that lie in it.
    pub fn cracks(&self, fronts: &[Front]) -> Vec<Vec<Pair>> {
        let mut lines = Vec::new();
        for &face in self.mesh.boundary().iter().filter(|face| self.mesh.is_crack_face(**face)) {
            if let [(_, from), (_, to), ..] = self.across(face)[..] {
                super::boundary::join(&mut lines, if from < to { vec![from, to] } else { vec![to, from] });
            }
        }
        let is_in_plane = |point: &Point| (point[self.cut.axis] - self.cut.level).abs() <= NUDGE * self.mesh.size();
        for front in fronts.iter().filter(|front| front.line.iter().all(is_in_plane)) {
            lines.push(front.line.iter().map(|point| self.flat(*point)).collect());
        }
        lines.into_iter().map(simplified).collect()
    }

    /// Where the first front that crosses it does so.
    pub fn tip(&self, fronts: &[Front]) -> Option<Pair> {
        fronts.iter().flat_map(|front| front.line.array_windows()).find_map(|[from, to]| self.meeting(*from, *to))
    }

    pub fn bounds(&self) -> [Pair; 2] {
        self.mesh.bounds().map(|corner| self.flat(corner))
    }
}
