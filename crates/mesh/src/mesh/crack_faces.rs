//! The faces of cracks, and the value of a formula on each face.
//!
//! The two faces of a crack coincide, and a formula such as `atan2(y, x)` has only one value there. Each face therefore
//! uses the one-sided limit of the formula from inside its own cell.

use tipfield_algebra::cached;

use super::{Face, Mesh};
use crate::geometry::{Location, Point, Vector, distance, dot, interpolate_linearly};

/// The step toward the cell's centre, as a fraction of the distance to it. A limit is extrapolated from the values at
/// one, two and three steps.
const INWARD_STEP: f64 = 1e-4;
/// A formula has a jump if its value differs from its limit by more than this multiple of its change over one
/// [`INWARD_STEP`]. For a smooth formula the difference is much smaller.
const JUMP_FACTOR: f64 = 4.0;

/// The faces and the nodes that lie on cracks. Each list is sorted.
pub(super) struct CrackFaces {
    faces: Vec<Face>,
    nodes: Vec<usize>,
    /// The crack nodes that coincide with another node.
    duplicated: Vec<usize>,
}

/// A face or a node of the boundary.
struct Located<T> {
    item: T,
    at: Point,
    tolerance: f64,
}

impl CrackFaces {
    fn new(mesh: &Mesh) -> Self {
        let mut duplicated = mesh.coincident_node_pairs().into_flattened();
        duplicated.sort_unstable();
        let mut found = Self {
            faces: mesh.coincident_face_pairs(mesh.boundary()).into_flattened(),
            nodes: duplicated.clone(),
            duplicated,
        };
        for &face in mesh.boundary_cracks().iter().flatten() {
            found.faces.push(face);
            found.nodes.extend(mesh.face_nodes(face));
        }
        found.faces.sort_unstable();
        found.nodes.sort_unstable();
        found
    }
}

/// The pairs of items that coincide.
fn coincident_pairs<T: Copy + PartialEq>(mut located: Vec<Located<T>>) -> Vec<[T; 2]> {
    // Sorts along a direction to which no flat boundary is likely to be normal.
    let along = |point: Point| dot(point, [0.731_71, 0.483_29, 0.371_13]);
    located.sort_by(|a, b| along(a.at).total_cmp(&along(b.at)));
    let mut items = Vec::new();
    for (index, first) in located.iter().enumerate() {
        let near = located[index + 1..].iter().take_while(|next| along(next.at) - along(first.at) <= first.tolerance);
        for second in near {
            if second.item != first.item && distance(first.at, second.at) <= first.tolerance.min(second.tolerance) {
                items.push([first.item, second.item]);
            }
        }
    }
    items
}

impl Mesh {
    /// The pairs of boundary nodes that coincide.
    pub fn coincident_node_pairs(&self) -> Vec<[usize; 2]> {
        let mut nodes = Vec::new();
        for &face in self.boundary() {
            let tolerance = self.tolerance_at(face);
            nodes.extend(self.face_nodes(face).map(|node| Located { item: node, at: self.nodes()[node], tolerance }));
        }
        nodes.sort_by(|a, b| a.item.cmp(&b.item).then(a.tolerance.total_cmp(&b.tolerance)));
        nodes.dedup_by_key(|node| node.item);
        coincident_pairs(nodes)
    }

    /// The pairs of `faces` that coincide, in sorted order.
    pub fn coincident_face_pairs(&self, faces: &[Face]) -> Vec<[Face; 2]> {
        let located =
            |&face: &Face| Located { item: face, at: self.face_centre(face), tolerance: self.tolerance_at(face) };
        let mut pairs = coincident_pairs(faces.iter().map(located).collect());
        for pair in &mut pairs {
            pair.sort_unstable();
        }
        pairs.sort_unstable();
        pairs
    }

    /// A point at which two faces of the same connected component coincide. A slit between two components needs no tip.
    pub fn slit_within_a_component(&self) -> Option<Location> {
        let component = |face: Face| self.component_of(self.cells()[face.cell].nodes()[0] as usize);
        let pairs = if self.crack_faces().duplicated.is_empty() {
            Vec::new()
        } else {
            self.coincident_face_pairs(self.boundary())
        };
        pairs
            .into_iter()
            .find(|[left, right]| component(*left) == component(*right))
            .map(|[face, _]| self.location(self.face_centre(face)))
    }

    /// The members of `faces` that coincide with no other member.
    pub(super) fn unpaired_faces(&self, faces: &[Face]) -> Vec<Face> {
        let mut paired = self.coincident_face_pairs(faces).into_flattened();
        paired.sort_unstable();
        faces.iter().copied().filter(|face| paired.binary_search(face).is_err()).collect()
    }

    /// Whether a face coincides with another face, or was declared as a crack along the boundary.
    pub fn is_crack_face(&self, face: Face) -> bool {
        self.crack_faces().faces.binary_search(&face).is_ok()
    }

    fn crack_faces(&self) -> &CrackFaces {
        cached(&self.0.crack_faces, || CrackFaces::new(self))
    }

    pub fn is_duplicated(&self, node: usize) -> bool {
        self.crack_faces().duplicated.binary_search(&node).is_ok()
    }

    pub fn is_on_crack(&self, node: usize) -> bool {
        self.crack_faces().nodes.binary_search(&node).is_ok()
    }

    /// The value of a formula at a node. On a crack, this is the limit from the node's own side.
    pub fn value_at_node(&self, node: usize, formula: impl Fn(Point) -> f64) -> f64 {
        if self.is_on_crack(node) { self.limit_at_node(node, formula) } else { formula(self.nodes()[node]) }
    }

    /// The value of a vector formula at a point of a face. On a crack, this is the limit from the face's own side.
    pub fn value_on_face(&self, face: Face, at: Point, formula: impl Fn(Point) -> Vector) -> Vector {
        match self.is_crack_face(face) {
            true => [0, 1, 2].map(|axis| self.limit_within(face.cell, at, |point| formula(point)[axis])),
            false => formula(at),
        }
    }

    /// The limit of a formula at a node, from within one of its cells.
    pub fn limit_at_node(&self, node: usize, formula: impl Fn(Point) -> f64) -> f64 {
        self.limit_within(self.cells_at_nodes()[node][0] as usize, self.nodes()[node], formula)
    }

    /// The limit of a formula at a point, from inside a cell. Where the formula has no jump, the result is exactly its
    /// value at the point.
    fn limit_within(&self, cell: usize, at: Point, formula: impl Fn(Point) -> f64) -> f64 {
        let centre = self.element(cell).centre();
        let [first, second, third] =
            [1.0, 2.0, 3.0].map(|steps| formula(interpolate_linearly(at, centre, steps * INWARD_STEP)));
        let limit = 3.0 * (first - second) + third;
        let direct = formula(at);
        if direct.is_nan() || (direct.is_finite() && (direct - limit).abs() > JUMP_FACTOR * (first - second).abs()) {
            limit
        } else {
            direct
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use crate::geometry::Pair;
    use crate::{Block, Mesh};

    fn angles_at(mesh: &Mesh, position: Pair, tip: Pair) -> Vec<f64> {
        let nodes = (0..mesh.nodes().len()).filter(|&node| mesh.xy(node) == position);
        nodes.map(|node| mesh.value_at_node(node, |[x, y, _]| (y - tip[1]).atan2(x - tip[0]))).collect()
    }

    #[test]
    fn each_crack_face_takes_its_own_one_sided_limit() {
        let square = Block::new([2.0; 2], [4; 2]).mesh().unwrap();
        let angles = angles_at(&square.cut([0.0, 1.0, 0.0], [1.0, 1.0, 0.0]).unwrap(), [0.0, 1.0], [1.0; 2]);
        assert!((angles[0] + PI).abs() < 1e-11 && angles[1] == PI, "{angles:?}");
        // A half model that lies below its crack.
        let half = square.cut([0.0, 2.0, 0.0], [1.0, 2.0, 0.0]).unwrap().refined().unwrap();
        assert!((angles_at(&half, [0.25, 2.0], [1.0, 2.0])[0] + PI).abs() < 1e-11);
        assert_eq!(angles_at(&square, [0.5, 2.0], [1.0, 2.0]), [PI]);
    }
}
