//! Searches for the cells, nodes and boundary faces in a small part of a mesh, without a pass over the whole mesh.
//!
//! Cells and nodes with consecutive indices lie close together. So a bounding volume hierarchy needs no sorting: each of
//! its boxes encloses a range of indices.

use std::ops::Range;
use std::sync::OnceLock;

use tipfield_algebra::{cached, parallel};

use super::{Face, Mesh};
use crate::geometry::{Point, bounds, distance_to_box};

/// The number of items, or of smaller boxes, that one box encloses.
const BRANCHES: usize = 16;
/// The number of the smallest boxes whose items one parallel task tests.
const BOXES_PER_TASK: usize = 512;
/// The factor by which the radius of a search for the nearest boundary face grows in each round.
const RADIUS_GROWTH: f64 = 16.0;

/// A test of a bounding box. It must be true for every box that contains something that is searched for.
type BoxTest<'a> = &'a dyn Fn([Point; 2]) -> bool;

#[derive(Default)]
pub(super) struct SearchTrees {
    of_cells: OnceLock<BoxTree>,
    of_nodes: OnceLock<BoxTree>,
}

/// A bounding volume hierarchy over the indices below `count`.
struct BoxTree {
    count: usize,
    /// The boxes of each level, from the smallest to the one that encloses everything.
    levels: Vec<Vec<[Point; 2]>>,
}

impl BoxTree {
    fn new(count: usize, box_of: impl Fn(usize) -> [Point; 2] + Sync) -> Self {
        let leaf = |index: usize| bounds(branches(index, count).flat_map(&box_of));
        let leaves = parallel::ranges(count.div_ceil(BRANCHES), BOXES_PER_TASK);
        let mut levels = vec![parallel::map(leaves, |range| Vec::from_iter(range.map(leaf))).concat()];
        while let Some(boxes) = levels.last().filter(|boxes| boxes.len() > 1) {
            levels.push(boxes.chunks(BRANCHES).map(|group| bounds(group.as_flattened().iter().copied())).collect());
        }
        Self { count, levels }
    }

    /// The indices in each of the smallest boxes that pass the test, in ascending order.
    fn candidates(&self, may_contain: BoxTest) -> Vec<Range<usize>> {
        let mut found = vec![0];
        for boxes in self.levels.iter().rev() {
            let children = found.iter().flat_map(|&parent| branches(parent, boxes.len()));
            found = children.filter(|&child| may_contain(boxes[child])).collect();
        }
        found.into_iter().map(|leaf| branches(leaf, self.count)).collect()
    }

    fn search(&self, may_contain: BoxTest, keep: impl Fn(usize) -> bool + Sync) -> Vec<usize> {
        let kept = |ranges: &[Range<usize>]| Vec::from_iter(ranges.iter().cloned().flatten().filter(|&k| keep(k)));
        parallel::map(self.candidates(may_contain).chunks(BOXES_PER_TASK), kept).concat()
    }
}

/// The indices of the branches of a box, on a level that has `count` of them.
fn branches(parent: usize, count: usize) -> Range<usize> {
    parent * BRANCHES..count.min((parent + 1) * BRANCHES)
}

impl Mesh {
    fn cell_tree(&self) -> &BoxTree {
        let build = || BoxTree::new(self.cells().len(), |cell| self.element(cell).bounds());
        cached(&self.0.search_trees.of_cells, build)
    }

    /// The cells for which `keep` is true, in ascending order. Only boxes that pass `may_contain` are searched.
    pub fn search_cells(&self, may_contain: BoxTest, keep: impl Fn(usize) -> bool + Sync) -> Vec<usize> {
        self.cell_tree().search(may_contain, keep)
    }

    /// The cells for which `keep` is true, in ascending order. It must be false beyond `radius` from `centre`.
    pub fn cells_within(&self, centre: Point, radius: f64, keep: impl Fn(usize) -> bool + Sync) -> Vec<usize> {
        self.search_cells(&|bounds| distance_to_box(centre, bounds) <= radius, keep)
    }

    /// The nodes that are nearer to `centre` than `radius`, in ascending order.
    pub fn nodes_within(&self, centre: Point, radius: f64) -> Vec<usize> {
        let box_of = |node: usize| [self.nodes()[node]; 2];
        let is_near = |bounds: [Point; 2]| distance_to_box(centre, bounds) < radius;
        let tree = cached(&self.0.search_trees.of_nodes, || BoxTree::new(self.nodes().len(), box_of));
        tree.search(&is_near, |node| is_near(box_of(node)))
    }

    /// The smallest `distance_to` of a boundary face, or `limit` if that is smaller. The function must give at least the
    /// distance from the node to the face.
    pub fn distance_to_boundary(&self, node: usize, limit: f64, distance_to: impl Fn(Face) -> f64) -> f64 {
        let boundary = self.boundary();
        let first_face_of = |cell: usize| boundary.partition_point(|face| face.cell < cell);
        let mut radius = self.cell_diameter(self.cells_at_nodes()[node][0] as usize);
        loop {
            radius = limit.min(RADIUS_GROWTH * radius);
            let mut nearest = limit;
            for cells in self.cell_tree().candidates(&|bounds| distance_to_box(self.nodes()[node], bounds) <= radius) {
                for &face in boundary[first_face_of(cells.start)..].iter().take_while(|face| face.cell < cells.end) {
                    nearest = nearest.min(distance_to(face));
                }
            }
            if nearest <= radius {
                return nearest;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;
    use crate::Block;
    use crate::geometry::{distance, distance_to_segment};

    #[test]
    fn a_search_finds_what_a_pass_over_the_mesh_finds_and_tests_few_cells() {
        let mesh = Block::new([3.0, 2.0], [150, 101]).distorted(0.2).mesh().unwrap();
        for (centre, radius) in [([1.0, 0.7, 0.0], 0.1), ([3.0, 2.0, 0.0], 0.05), ([-1.0, 0.0, 0.0], 0.5)] {
            let is_near = |node: &usize| distance(mesh.nodes()[*node], centre) < radius;
            assert_eq!(mesh.nodes_within(centre, radius), Vec::from_iter((0..mesh.nodes().len()).filter(is_near)));

            let touches = |cell: usize| mesh.cells()[cell].nodes().iter().any(|&node| is_near(&(node as usize)));
            let tested = AtomicUsize::new(0);
            let found = mesh.cells_within(centre, radius, |cell| {
                tested.fetch_add(1, Ordering::Relaxed);
                touches(cell)
            });
            assert_eq!(found, mesh.cells_where(touches));
            assert!(tested.into_inner() < mesh.cells().len() / 20);
        }
    }

    #[test]
    fn the_distance_to_the_boundary_skips_the_faces_that_do_not_count() {
        let mesh = Block::new([4.0, 2.0], [200, 100]).mesh().unwrap();
        let at = [1.5, 0.1, 0.0];
        let node = mesh.nodes_within(at, 1e-9)[0];
        let to_face = |face: Face| {
            let [a, b] = mesh.ends(face).map(|end| mesh.nodes()[end]);
            distance_to_segment(at, a, b)
        };
        let above_bottom = |face: Face| if mesh.face_centre(face)[1] > 0.0 { to_face(face) } else { f64::INFINITY };
        assert!((mesh.distance_to_boundary(node, 9.0, to_face) - 0.1).abs() < 1e-12);
        assert!((mesh.distance_to_boundary(node, 9.0, above_bottom) - 1.5).abs() < 1e-12);
        assert_eq!(mesh.distance_to_boundary(node, 0.7, above_bottom), 0.7);
    }
}
