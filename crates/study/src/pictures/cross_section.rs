//! The cross-section of a solid with a plane.

use std::collections::BTreeMap;

use tipfield_fracture::Front;
use tipfield_mesh::geometry::{AXES, Pair, Point, bounds, cross, dot, interpolate_linearly, minus};
use tipfield_mesh::{Face, Mesh};
use tipfield_results::{Cut, Window};

use super::boundary::simplified;
use super::pixels;

/// The cutting plane is shifted toward higher coordinates by this fraction of the body, so that it contains no node.
const PLANE_SHIFT: f64 = 1e-7;

pub(super) struct CrossSection<'a> {
    mesh: &'a Mesh,
    pub cut: Cut,
    /// The coordinate of the cutting plane after the shift.
    level: f64,
}

/// The two nodes of an edge that crosses the plane, with the lower index first.
type Crossing = [usize; 2];

/// The default cutting plane: across the middle of the first crack front, or else at the middle of the range of z.
pub(super) fn default_cut(mesh: &Mesh, fronts: &[Front]) -> Cut {
    let [low, high] = mesh.bounds();
    let Some(line) = fronts.first().map(|front| &front.line) else {
        return Cut { axis: 2, level: low[2].midpoint(high[2]) };
    };
    let middle = (line.len() - 1) / 2;
    let along = minus(line[middle + 1], line[middle]).map(f64::abs);
    let axis = (0..3).max_by(|&a, &b| along[a].total_cmp(&along[b])).unwrap_or_default();
    let [from, to] = bounds(line.iter().copied());
    let level = from[axis].midpoint(to[axis]);
    // For a front that is centred on the origin, round-off error would otherwise be printed in each caption.
    Cut { axis, level: if level.abs() < PLANE_SHIFT * (to[axis] - from[axis]) { 0.0 } else { level } }
}

impl<'a> CrossSection<'a> {
    pub fn new(mesh: &'a Mesh, cut: Cut) -> Self {
        let [low, high] = mesh.bounds().map(|corner| corner[cut.axis]);
        let shift = PLANE_SHIFT * (high - low);
        Self { mesh, cut, level: (cut.level + shift).min(high - shift) }
    }

    pub fn to_2d(&self, point: Point) -> Pair {
        self.cut.axes().map(|axis| point[axis])
    }

    pub fn to_3d(&self, in_plane: Pair) -> Point {
        let mut point = [self.level; 3];
        for (axis, coordinate) in self.cut.axes().into_iter().zip(in_plane) {
            point[axis] = coordinate;
        }
        point
    }

    fn intersection(&self, from: Point, to: Point) -> Option<Pair> {
        let [a, b] = [from, to].map(|end| end[self.cut.axis] - self.level);
        ((a < 0.0) != (b < 0.0)).then(|| self.to_2d(interpolate_linearly(from, to, a / (a - b))))
    }

    /// The points where the plane crosses the edges of a face, in the order that keeps the cell on the left. The edges
    /// are treated as straight.
    fn face_crossings(&self, face: Face) -> Vec<(Crossing, Pair)> {
        let corners: Vec<usize> = self.mesh.face_corners(face).collect();
        let mut crossings = Vec::new();
        for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let ends = [a.min(b), a.max(b)];
            crossings
                .extend(self.intersection(self.mesh.nodes()[ends[0]], self.mesh.nodes()[ends[1]]).map(|at| (ends, at)));
        }
        if let [(_, from), (_, to), ..] = crossings[..] {
            let [right, up] = self.cut.axes().map(|axis| AXES[axis]);
            let direction = self.to_2d(cross(cross(right, up), self.mesh.normal(face)));
            if dot(direction, minus(to, from)) < 0.0 {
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
                let crossings = self.mesh.faces_of(cell).flat_map(|face| self.face_crossings(face));
                let ends: Vec<Pair> = crossings.map(|(_, at)| window.to_pixel_coordinates(at)).collect();
                pixels::fill(ends.as_chunks().0.iter(), window, |pixel| cells[pixel] = Some(cell));
            }
        }
        cells
    }

    /// The boundary of the cross-section, as closed loops.
    pub fn outline(&self) -> Vec<Vec<Pair>> {
        let mut segments: BTreeMap<Crossing, Vec<(Crossing, [Pair; 2])>> = BTreeMap::new();
        for &face in self.mesh.boundary() {
            for [(from, start), (to, end)] in self.face_crossings(face).as_chunks().0 {
                segments.entry(*from).or_default().push((*to, [*start, *end]));
            }
        }
        let mut loops = Vec::new();
        for first in Vec::from_iter(segments.keys().copied()) {
            let mut points = Vec::new();
            let mut at = first;
            while let Some((next, [start, end])) = segments.get_mut(&at).and_then(Vec::pop) {
                points.extend(points.is_empty().then_some(start).into_iter().chain([end]));
                at = next;
            }
            loops.extend((!points.is_empty()).then(|| simplified(points)));
        }
        loops
    }

    /// The lines along which the plane cuts cracks, and the crack fronts that lie in the plane.
    pub fn cracks(&self, fronts: &[Front]) -> Vec<Vec<Pair>> {
        let mut lines = Vec::new();
        for &face in self.mesh.boundary().iter().filter(|face| self.mesh.is_crack_face(**face)) {
            if let [(_, from), (_, to), ..] = self.face_crossings(face)[..] {
                super::boundary::join(&mut lines, if from < to { vec![from, to] } else { vec![to, from] });
            }
        }
        let is_in_plane =
            |point: &Point| (point[self.cut.axis] - self.cut.level).abs() <= PLANE_SHIFT * self.mesh.diameter();
        for front in fronts.iter().filter(|front| front.line.iter().all(is_in_plane)) {
            lines.push(front.line.iter().map(|point| self.to_2d(*point)).collect());
        }
        lines.into_iter().map(simplified).collect()
    }

    /// The first point at which a crack front crosses the plane.
    pub fn tip(&self, fronts: &[Front]) -> Option<Pair> {
        fronts.iter().flat_map(|front| front.line.array_windows()).find_map(|[from, to]| self.intersection(*from, *to))
    }

    pub fn bounds(&self) -> [Pair; 2] {
        self.mesh.bounds().map(|corner| self.to_2d(corner))
    }
}
