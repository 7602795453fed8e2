//! Cracks, made by doubling the nodes along faces of a mesh.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::corner_set;
use super::error::invalid;
use super::select::Cut;
use super::{Face, Mesh, MeshError, Origin, Parts, Side, Step, join, root};
use crate::Point;

impl Mesh {
    /// Cuts a crack along a segment, or in a solid along a rectangle, which must follow faces of the mesh. Its rim inside
    /// the body stays joined, as a tip or a front.
    ///
    /// A crack along the boundary makes a half model: its faces leave the side that they were part of.
    pub fn cut(&self, from: Point, to: Point) -> Result<Self, MeshError> {
        self.cut_named(from, to, None)
    }

    /// The same, where its faces become a side if it has a name.
    pub fn cut_named(&self, from: Point, to: Point, name: Option<&str>) -> Result<Self, MeshError> {
        let faces = self.faces_along(Cut { from, to }, "crack")?;
        let origin = self.origin_after(Step::Crack(Cut { from, to }, name.map(str::to_owned)));
        if let Some(name) = name {
            self.refuse_known_side(name)?;
        }
        let named = name.map(|name| Side { faces: faces.clone(), ..Side::named(name) });
        self.split(&faces, named, origin)
    }

    /// Cuts a crack along a side, such as a physical curve of a Gmsh file, or a physical surface of a solid.
    pub fn cut_along(&self, name: &str) -> Result<Self, MeshError> {
        let side = self.side(name)?;
        if side.faces.is_empty() {
            invalid!("the side `{name}` is a {}, and a crack needs a {}", side.lesser_part(), self.kind_of_side());
        }
        self.split(&side.faces, None, Origin::Unknown)
    }

    fn split(&self, faces: &[Face], named: Option<Side>, origin: Origin) -> Result<Self, MeshError> {
        let mut parts = Parts { origin, ..self.to_parts() }.parted_along(faces);
        let mut seen = FxHashSet::default();
        let mut joined = Vec::new();
        for face in faces {
            let cell = &parts.cells[face.cell];
            if !seen.insert(corner_set(cell.at(cell.shape.face_corners(face.local)))) {
                joined.push(self.location_of(self.face_corners(*face).next().unwrap_or_default()));
            }
        }
        // A face in a corner of a front may have no node of its own until the mesh is refined or raised.
        match joined.first() {
            Some(at) if !self.is_solid() => {
                invalid!("the crack at {at} is one edge long, so it cannot open: refine the mesh there")
            }
            Some(at) if 2 * joined.len() == faces.len() => {
                invalid!("the crack at {at} is one cell wide, so it cannot open: refine the mesh there")
            }
            _ => {}
        }
        self.free_boundary_faces(faces, &mut parts);
        parts.sides.extend(named);
        if self.is_solid() {
            parts.slits.extend(faces);
        }
        Ok(Self::new(parts))
    }

    /// Where the crack has a cell on one side only, takes its faces out of the longer sides that they lie on.
    fn free_boundary_faces(&self, faces: &[Face], parts: &mut Parts) {
        let single = self.lone_faces(faces);
        let lookup: FxHashSet<&Face> = single.iter().collect();
        for side in parts.sides.iter_mut().filter(|side| !side.faces.iter().all(|face| lookup.contains(face))) {
            side.faces.retain(|face| !lookup.contains(face));
        }
        if !single.is_empty() {
            parts.boundary_cracks.push(single);
        }
    }
}

impl Parts {
    pub(super) fn parted_along_slits(self) -> Self {
        let slits = self.slits.clone();
        if slits.is_empty() { self } else { self.parted_along(&slits) }
    }

    fn parted_along(self, faces: &[Face]) -> Self {
        let nodes_of = |face: &Face| self.cells[face.cell].at(self.cells[face.cell].shape.face_nodes(face.local));
        let nodes: Vec<usize> = faces.iter().flat_map(nodes_of).collect();
        self.parted_at(&nodes, &faces.iter().copied().collect())
    }

    /// The cells around each of `nodes` fall into fans, between the faces in `cut`. Each fan gets a node of its own.
    pub(super) fn parted_at(mut self, nodes: &[usize], cut: &FxHashSet<Face>) -> Self {
        let mut around: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        let mut is_parted = vec![false; self.nodes.len()];
        for &node in nodes {
            is_parted[node] = true;
        }
        for (index, cell) in self.cells.iter().enumerate() {
            for node in cell.nodes().iter().filter(|&&node| is_parted[node as usize]) {
                around.entry(*node).or_default().push(index);
            }
        }
        let all_fans = Vec::from_iter(around.into_iter().map(|(node, cells)| (node, self.fans(&cells, cut))));
        for (node, fans) in all_fans {
            for fan in fans.iter().skip(1) {
                for &cell in fan {
                    for slot in self.cells[cell].nodes.iter_mut().filter(|slot| **slot == node) {
                        *slot = self.nodes.len() as u32;
                    }
                }
                self.nodes.push(self.nodes[node as usize]);
            }
        }
        self
    }

    /// Groups cells by whether an uncut face joins them.
    pub(super) fn fans(&self, cells: &[usize], cut: &FxHashSet<Face>) -> Vec<Vec<usize>> {
        let mut faces = Vec::new();
        for (&cell, member) in cells.iter().zip(0..) {
            let own = &self.cells[cell];
            for local in (0..own.shape.faces()).filter(|&local| !cut.contains(&Face { cell, local })) {
                faces.push((corner_set(own.at(own.shape.face_corners(local))), member));
            }
        }
        faces.sort_unstable();
        let mut links: Vec<u32> = (0..cells.len() as u32).collect();
        for [first, second] in faces.array_windows().filter(|[first, second]| first.0 == second.0) {
            join(&mut links, [first.1, second.1]);
        }
        let mut fans = vec![Vec::new(); cells.len()];
        for (&cell, member) in cells.iter().zip(0..) {
            fans[root(&mut links, member) as usize].push(cell);
        }
        fans.retain(|fan| !fan.is_empty());
        fans
    }
}
