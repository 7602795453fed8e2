//! Conforming longest-edge bisection of triangles and tetrahedra (Rivara, 1984).
//!
//! A simplex is always split at its longest edge. Its neighbours at that edge then have a hanging node, so they are
//! split too, each at its own longest edge, until no hanging node remains. Coincident edges count as one edge, so the
//! two faces of a crack keep matching nodes.

use rustc_hash::FxHashMap;

use super::Mesh;
use super::cell::corner_key;
use super::refine::NodeBuilder;
use crate::UnionFind;
use crate::element::Shape;
use crate::geometry::{Point, distance, interpolate_linearly};

/// How many times the parts of a cell are bisected, at least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bisections {
    pub everywhere: u8,
    /// The number for the parts that touch a singular node, such as a crack tip.
    pub at_singularity: u8,
}

/// A corner of a simplex that lies within a parent cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Vertex {
    pub node: u32,
    /// The position in the reference cell of the parent.
    pub reference: Point,
    /// One bit for each corner of the smallest edge or face of the parent that contains the vertex.
    pub parent_corners: u8,
    is_singular: bool,
}

/// A triangle or a tetrahedron within a cell of the mesh that is being refined.
#[derive(Clone, Copy)]
pub(super) struct Simplex {
    pub parent: usize,
    /// A triangle uses only the first three.
    pub vertices: [Vertex; 4],
    depth: u8,
}

/// The state of a bisection of a quadratic mesh.
pub(super) struct Bisection<'a> {
    mesh: &'a Mesh,
    /// The linear simplex of the mesh's dimension.
    pub shape: Shape,
    pub simplices: Vec<Simplex>,
    pub nodes: NodeBuilder,
    /// For each vertex, one node that stands for all the nodes that coincide with it.
    representatives: Vec<u32>,
    /// The representative of the midpoint of each edge that has been split, by the representatives of its ends.
    split_edges: FxHashMap<[u32; 2], u32>,
    /// For each representative, the last sweep in which one of its edges was split.
    last_split: Vec<u32>,
    sweep: u32,
}

impl<'a> Bisection<'a> {
    /// Bisects each cell as often as `bisections` says. A quadrilateral is first split along its shorter diagonal.
    pub fn of(mesh: &'a Mesh, bisections: &[Bisections], is_singular: &dyn Fn(usize) -> bool) -> Self {
        let mut coincident = UnionFind::new(mesh.nodes().len());
        for pair in mesh.coincident_node_pairs() {
            coincident.union(pair.map(|node| node as u32));
        }
        let mut bisection = Self {
            mesh,
            shape: if mesh.is_solid() { Shape::Tet4 } else { Shape::Triangle3 },
            simplices: (0..mesh.cells().len()).flat_map(|cell| simplices_of(mesh, cell, is_singular)).collect(),
            nodes: NodeBuilder::from_positions(mesh.nodes().to_vec()),
            representatives: (0..mesh.nodes().len() as u32).map(|node| coincident.find(node)).collect(),
            split_edges: FxHashMap::default(),
            last_split: vec![0; mesh.nodes().len()],
            sweep: 1,
        };
        while bisection.sweep(bisections) {}
        bisection.simplices.sort_by_key(|simplex| simplex.parent);
        bisection
    }

    /// Splits each simplex until it is as small as was asked, and has no hanging node. Returns whether any was split.
    fn sweep(&mut self, bisections: &[Bisections]) -> bool {
        self.sweep += 1;
        let before = self.simplices.len();
        let mut pending = Vec::new();
        for simplex in std::mem::replace(&mut self.simplices, Vec::with_capacity(before)) {
            pending.push(simplex);
            while let Some(simplex) = pending.pop() {
                let Bisections { everywhere, at_singularity } = bisections[simplex.parent];
                let is_singular = simplex.vertices.iter().any(|vertex| vertex.is_singular);
                let is_too_large = simplex.depth < everywhere || (is_singular && simplex.depth < at_singularity);
                if is_too_large || self.has_hanging_node(&simplex) {
                    pending.extend(self.halves(&simplex));
                } else {
                    self.simplices.push(simplex);
                }
            }
        }
        self.simplices.len() > before
    }

    /// The representatives of the ends of an edge, in ascending order.
    fn edge(&self, simplex: &Simplex, edge: usize) -> [u32; 2] {
        let [a, b] = self.shape.edge_ends(edge).map(|end| self.representatives[simplex.vertices[end].node as usize]);
        [a.min(b), a.max(b)]
    }

    fn has_hanging_node(&self, simplex: &Simplex) -> bool {
        let is_recent = |end: &u32| self.last_split[*end as usize] + 1 >= self.sweep;
        let mut edges = (0..self.shape.edges()).map(|edge| self.edge(simplex, edge));
        edges.any(|ends| ends.iter().all(is_recent) && self.split_edges.contains_key(&ends))
    }

    fn halves(&mut self, simplex: &Simplex) -> [Simplex; 2] {
        // Ties are broken by the node numbers, so that every simplex at a face chooses the same edge of that face.
        let rank = |edge: &usize| {
            let ends = self.edge(simplex, *edge);
            let [from, to] = ends.map(|end| self.nodes.positions[end as usize]);
            (distance(from, to).to_bits(), ends)
        };
        let longest = (0..self.shape.edges()).max_by_key(rank).unwrap_or_default();
        let ends = self.shape.edge_ends(longest);
        let middle = self.midpoint(simplex, longest);

        let edge = self.edge(simplex, longest);
        let representative = *self.split_edges.entry(edge).or_insert(middle.node);
        self.representatives.resize(self.nodes.positions.len(), 0);
        self.last_split.resize(self.nodes.positions.len(), 0);
        self.representatives[middle.node as usize] = representative;
        for node in [edge[0], edge[1], representative] {
            self.last_split[node as usize] = self.sweep;
        }
        ends.map(|replaced| {
            let mut half = Simplex { depth: simplex.depth.saturating_add(1), ..*simplex };
            half.vertices[replaced] = middle;
            half
        })
    }

    /// The middle of an edge in the parent's reference cell, so a curved edge stays on its curve. The node is added if
    /// it is new.
    pub fn midpoint(&mut self, simplex: &Simplex, edge: usize) -> Vertex {
        let [a, b] = self.shape.edge_ends(edge).map(|end| simplex.vertices[end]);
        let reference = interpolate_linearly(a.reference, b.reference, 0.5);
        let parent = self.mesh.element(simplex.parent);
        let node = match parent.shape.reference_nodes().iter().position(|node| *node == reference) {
            Some(local) => parent.nodes[local],
            None => {
                let key = corner_key([a.node as usize, b.node as usize].into_iter());
                self.nodes.mid_node(key, || parent.position(reference))
            }
        };
        let is_singular = a.is_singular && b.is_singular;
        Vertex { node, reference, parent_corners: a.parent_corners | b.parent_corners, is_singular }
    }
}

/// A simplex cell itself, or the two triangles of a quadrilateral.
fn simplices_of(mesh: &Mesh, cell: usize, is_singular: &dyn Fn(usize) -> bool) -> Vec<Simplex> {
    let element = mesh.element(cell);
    let diagonal = |from: usize| distance(element.node(from), element.node(from + 2));
    let corner_lists: &[&[usize]] = match element.shape.linear() {
        Shape::Triangle3 => &[&[0, 1, 2]],
        Shape::Quad4 if diagonal(0) <= diagonal(1) => &[&[0, 1, 2], &[0, 2, 3]],
        Shape::Quad4 => &[&[0, 1, 3], &[1, 2, 3]],
        _ => &[&[0, 1, 2, 3]],
    };
    let simplex = |corners: &&[usize]| {
        let mut vertices = [Vertex::default(); 4];
        for (vertex, &corner) in vertices.iter_mut().zip(*corners) {
            let node = element.nodes[corner];
            let reference = element.shape.reference_nodes()[corner];
            *vertex = Vertex { node, reference, parent_corners: 1 << corner, is_singular: is_singular(node as usize) };
        }
        Simplex { parent: cell, vertices, depth: 0 }
    };
    corner_lists.iter().map(simplex).collect()
}
