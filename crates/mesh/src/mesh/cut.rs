//! Cracks, which are made by duplicating the nodes along faces of a mesh.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::corner_key;
use super::error::invalid;
use super::select::Selector;
use super::{BoundarySet, Face, GridOperation, Mesh, MeshData, MeshError, Origin};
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
        let faces = self.faces_along(Selector { from, to }, "crack")?;
        let origin = self.origin_after(GridOperation::Crack(Selector { from, to }, name.map(str::to_owned)));
        if let Some(name) = name {
            self.check_name_is_unused(name)?;
        }
        let named_set = name.map(|name| BoundarySet { faces: faces.clone(), ..BoundarySet::named(name) });
        self.cut_faces(&faces, named_set, origin)
    }

    /// Cuts a crack along a boundary set, such as a physical curve of a Gmsh file, or a physical surface of a solid.
    pub fn cut_along(&self, name: &str) -> Result<Self, MeshError> {
        let set = self.boundary_set(name)?;
        if set.faces.is_empty() {
            invalid!(
                "the side `{name}` is a {}, and a crack needs a {}",
                set.lower_dimensional_kind(),
                self.boundary_set_kind()
            );
        }
        self.cut_faces(&set.faces, None, Origin::Unknown)
    }

    fn cut_faces(&self, faces: &[Face], named_set: Option<BoundarySet>, origin: Origin) -> Result<Self, MeshError> {
        let mut data = MeshData { origin, ..self.to_data() }.split_along(faces);
        let mut seen = FxHashSet::default();
        let mut joined = Vec::new();
        for face in faces {
            let cell = &data.cells[face.cell];
            if !seen.insert(corner_key(cell.nodes_at(cell.shape.face_corners(face.local)))) {
                joined.push(self.location_of(self.face_corners(*face).next().unwrap_or_default()));
            }
        }
        // A face at a corner of a crack front may have no duplicated node until the mesh is refined or made quadratic.
        match joined.first() {
            Some(at) if !self.is_solid() => {
                invalid!("the crack at {at} is one edge long, so it cannot open: refine the mesh there")
            }
            Some(at) if 2 * joined.len() == faces.len() => {
                invalid!("the crack at {at} is one cell wide, so it cannot open: refine the mesh there")
            }
            _ => {}
        }
        self.detach_boundary_crack(faces, &mut data);
        data.boundary_sets.extend(named_set);
        if self.is_solid() {
            data.slits.extend(faces);
        }
        Ok(Self::new(data))
    }

    /// Records the crack faces that have a cell on one side only, and removes them from every boundary set that also
    /// has other faces.
    fn detach_boundary_crack(&self, faces: &[Face], data: &mut MeshData) {
        let unpaired = self.unpaired_faces(faces);
        let lookup: FxHashSet<&Face> = unpaired.iter().collect();
        for set in data.boundary_sets.iter_mut().filter(|set| !set.faces.iter().all(|face| lookup.contains(face))) {
            set.faces.retain(|face| !lookup.contains(face));
        }
        if !unpaired.is_empty() {
            data.boundary_cracks.push(unpaired);
        }
    }
}

impl MeshData {
    pub(super) fn split_along_slits(self) -> Self {
        let slits = self.slits.clone();
        if slits.is_empty() { self } else { self.split_along(&slits) }
    }

    fn split_along(self, faces: &[Face]) -> Self {
        let nodes_of = |face: &Face| self.cells[face.cell].nodes_at(self.cells[face.cell].shape.face_nodes(face.local));
        let nodes: Vec<usize> = faces.iter().flat_map(nodes_of).collect();
        self.split_at_nodes(&nodes, &faces.iter().copied().collect())
    }

    /// Duplicates `nodes` along a cut. The faces in `cut` divide the cells around each node into connected groups, and
    /// each group gets its own copy of the node.
    pub(super) fn split_at_nodes(mut self, nodes: &[usize], cut: &FxHashSet<Face>) -> Self {
        let mut around: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        let mut is_split = vec![false; self.nodes.len()];
        for &node in nodes {
            is_split[node] = true;
        }
        for (index, cell) in self.cells.iter().enumerate() {
            for node in cell.nodes().iter().filter(|&&node| is_split[node as usize]) {
                around.entry(*node).or_default().push(index);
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
        self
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
