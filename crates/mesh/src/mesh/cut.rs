//! Cracks, which are made by duplicating the nodes along faces of a mesh.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::corner_key;
use super::error::invalid;
use super::named_sets::check_name_is_unused;
use super::select::Selector;
use super::{BoundarySet, Face, GridOperation, Mesh, MeshData, MeshError, Origin};
use crate::geometry::{are_boxes_near, bounds};
use crate::{Point, UnionFind};

impl Mesh {
    /// Cuts a crack along a segment, or in a solid along a rectangle, which must follow faces of the mesh. The border
    /// of the crack inside the body stays connected, and is the crack tip or front.
    ///
    /// A crack along the boundary makes a half model: its faces are removed from the boundary set that contained them.
    pub fn cut(&self, from: Point, to: Point) -> Result<Self, MeshError> {
        self.cut_named(from, to, None)
    }

    /// Cuts a crack as [`Self::cut`] does. If `name` is given, the crack faces become a boundary set with that name.
    pub fn cut_named(&self, from: Point, to: Point, name: Option<&str>) -> Result<Self, MeshError> {
        let mut cutter = CrackCutter::new(self);
        cutter.cut(from, to, name)?;
        Ok(cutter.finish())
    }

    /// Cuts a crack along a boundary set, such as a physical curve of a Gmsh file, or a physical surface of a solid.
    pub fn cut_along(&self, name: &str) -> Result<Self, MeshError> {
        let mut cutter = CrackCutter::new(self);
        cutter.cut_along(name)?;
        Ok(cutter.finish())
    }
}

/// Cuts any number of cracks in one copy of a mesh. The work for each crack depends only on its own size.
pub struct CrackCutter<'a> {
    /// The mesh before the cuts. A cut moves no cell, so the faces of every crack are found in this mesh.
    uncut: &'a Mesh,
    data: MeshData,
}

impl<'a> CrackCutter<'a> {
    pub fn new(uncut: &'a Mesh) -> Self {
        Self { uncut, data: uncut.to_data() }
    }

    /// Cuts a crack as [`Mesh::cut_named`] does.
    pub fn cut(&mut self, from: Point, to: Point, name: Option<&str>) -> Result<(), MeshError> {
        let faces = self.uncut.faces_along(Selector { from, to }, "crack")?;
        if let Some(name) = name {
            check_name_is_unused(&self.data.boundary_sets, name)?;
        }
        self.cut_faces(&faces)?;
        self.data.boundary_sets.extend(name.map(|name| BoundarySet { faces, ..BoundarySet::named(name) }));
        self.data.origin.record(GridOperation::Crack(Selector { from, to }, name.map(str::to_owned)));
        Ok(())
    }

    /// Cuts a crack as [`Mesh::cut_along`] does.
    pub fn cut_along(&mut self, name: &str) -> Result<(), MeshError> {
        let set = self.uncut.boundary_set_among(&self.data.boundary_sets, name)?;
        if set.faces.is_empty() {
            invalid!(
                "the side `{name}` is a {}, and a crack needs a {}",
                set.lower_dimensional_kind(),
                self.uncut.boundary_set_kind()
            );
        }
        self.data.origin = Origin::Unknown;
        self.cut_faces(&set.faces.clone())
    }

    pub fn finish(self) -> Mesh {
        Mesh::new(self.data)
    }

    fn cut_faces(&mut self, faces: &[Face]) -> Result<(), MeshError> {
        let Self { uncut, data } = self;
        let mut cells = Vec::new();
        for face in faces {
            let face_box = bounds(uncut.face_nodes(*face).map(|node| uncut.nodes()[node]));
            cells.extend(uncut.search_cells(&|other| are_boxes_near(face_box, other, 0.0), |_| true));
        }
        cells.sort_unstable();
        cells.dedup();
        data.split_along(faces, cells);

        let mut seen = FxHashSet::default();
        let mut joined = Vec::new();
        for face in faces {
            let cell = &data.cells[face.cell];
            if !seen.insert(corner_key(cell.nodes_at(cell.shape.face_corners(face.local)))) {
                joined.push(uncut.location_of(uncut.face_corners(*face).next().unwrap_or_default()));
            }
        }
        // A face at a corner of a crack front may have no duplicated node until the mesh is refined or made quadratic.
        match joined.first() {
            Some(at) if !uncut.is_solid() => {
                invalid!("the crack at {at} is one edge long, so it cannot open: refine the mesh there")
            }
            Some(at) if 2 * joined.len() == faces.len() => {
                invalid!("the crack at {at} is one cell wide, so it cannot open: refine the mesh there")
            }
            _ => {}
        }
        if uncut.is_solid() {
            data.slits.extend(faces);
        }
        self.detach_boundary_crack(faces);
        Ok(())
    }

    /// Records the crack faces that have a cell on one side only, and removes them from every boundary set that also
    /// has other faces.
    fn detach_boundary_crack(&mut self, faces: &[Face]) {
        let unpaired = self.uncut.unpaired_faces(faces);
        if unpaired.is_empty() {
            return;
        }
        let lookup: FxHashSet<&Face> = unpaired.iter().collect();
        for set in &mut self.data.boundary_sets {
            if !set.faces.iter().all(|face| lookup.contains(face)) {
                set.faces.retain(|face| !lookup.contains(face));
            }
        }
        self.data.boundary_cracks.push(unpaired);
    }
}

impl MeshData {
    pub(super) fn split_along_slits(mut self) -> Self {
        if !self.slits.is_empty() {
            self.split_along(&self.slits.clone(), 0..self.cells.len());
        }
        self
    }

    fn split_along(&mut self, faces: &[Face], cells: impl IntoIterator<Item = usize>) {
        let nodes_of = |face: &Face| self.cells[face.cell].nodes_at(self.cells[face.cell].shape.face_nodes(face.local));
        let nodes: Vec<usize> = faces.iter().flat_map(nodes_of).collect();
        self.split_at_nodes(&nodes, &faces.iter().copied().collect(), cells);
    }

    /// Duplicates `nodes` along a cut. The faces in `cut` divide the cells around each node into connected groups, and
    /// each group gets its own copy of the node. `cells` must include all those cells, in ascending order.
    pub(super) fn split_at_nodes(
        &mut self,
        nodes: &[usize],
        cut: &FxHashSet<Face>,
        cells: impl IntoIterator<Item = usize>,
    ) {
        let mut around: FxHashMap<u32, Vec<usize>> = nodes.iter().map(|&node| (node as u32, Vec::new())).collect();
        for cell in cells {
            for node in self.cells[cell].nodes() {
                if let Some(cells_at_node) = around.get_mut(node) {
                    cells_at_node.push(cell);
                }
            }
        }
        let groups_at_nodes =
            Vec::from_iter(around.into_iter().map(|(node, cells)| (node, self.connected_groups(&cells, cut))));
        for (node, groups) in groups_at_nodes {
            for group in groups.iter().skip(1) {
                for &cell in group {
                    for slot in self.cells[cell].nodes.iter_mut().filter(|slot| **slot == node) {
                        *slot = self.nodes.len() as u32;
                    }
                }
                self.nodes.push(self.nodes[node as usize]);
            }
        }
    }

    /// Divides `cells` into groups that are connected through faces that are not in `cut`.
    pub(super) fn connected_groups(&self, cells: &[usize], cut: &FxHashSet<Face>) -> Vec<Vec<usize>> {
        let mut faces = Vec::new();
        for (&cell, member) in cells.iter().zip(0..) {
            let cell_data = &self.cells[cell];
            for local in (0..cell_data.shape.faces()).filter(|&local| !cut.contains(&Face { cell, local })) {
                faces.push((corner_key(cell_data.nodes_at(cell_data.shape.face_corners(local))), member));
            }
        }
        faces.sort_unstable();
        let mut sets = UnionFind::new(cells.len());
        for [first, second] in faces.array_windows().filter(|[first, second]| first.0 == second.0) {
            sets.union([first.1, second.1]);
        }
        let mut groups = vec![Vec::new(); cells.len()];
        for (&cell, member) in cells.iter().zip(0..) {
            groups[sets.find(member) as usize].push(cell);
        }
        groups.retain(|group| !group.is_empty());
        groups
    }
}
