//! The numbering of the unknowns of a scalar field, which may be of lower degree than the mesh.

use std::ops::Range;
use std::sync::Arc;

use tipfield_algebra::{Rows, SparsityPattern, cached, parallel};

use super::Mesh;
use crate::element::Shape;

/// The finite-element space of a scalar field. It has an unknown at each node of a mesh, or only at the corners of its
/// cells. The unknowns are in the order of their nodes.
#[derive(Clone, Copy)]
pub struct FieldSpace<'a> {
    mesh: &'a Mesh,
    corners: Option<&'a CornerNumbering>,
}

/// The unknowns of a linear field on a quadratic mesh.
pub(super) struct CornerNumbering {
    /// The node of each unknown.
    nodes: Vec<u32>,
    /// For each node, the unknowns whose mean is the value there. A corner has only its own.
    parents: Rows<u32>,
    pattern: Arc<SparsityPattern>,
    unknowns_near_nodes: Rows<u32>,
    nodes_near_unknowns: Rows<u32>,
}

impl Mesh {
    /// The space with the shape functions of the mesh.
    pub fn nodal_space(&self) -> FieldSpace<'_> {
        FieldSpace { mesh: self, corners: None }
    }

    /// The space with linear shape functions.
    pub fn linear_space(&self) -> FieldSpace<'_> {
        let corners = (self.order() > 1).then(|| cached(&self.0.corners, || CornerNumbering::new(self)));
        FieldSpace { mesh: self, corners }
    }
}

impl CornerNumbering {
    fn new(mesh: &Mesh) -> Self {
        let cells_at_nodes = mesh.cells_at_nodes();
        let corners_of = |node: usize| {
            let cell = &mesh.cells()[cells_at_nodes[node][0] as usize];
            let local = cell.nodes().iter().take_while(|&&other| other as usize != node).count();
            cell.nodes_at(cell.shape.corners_of_node(local))
        };
        let count = mesh.nodes().len();
        let mut unknowns = vec![None; count];
        let mut nodes = Vec::new();
        for node in (0..count).filter(|&node| corners_of(node).len() == 1) {
            unknowns[node] = Some(nodes.len() as u32);
            nodes.push(node as u32);
        }
        let neighbours = mesh.layout().pattern.columns();
        let unknowns_near_nodes =
            Rows::build(count, |node, row| row.extend(neighbours[node].iter().filter_map(|&n| unknowns[n as usize])));
        let rows_of_corners =
            |rows: &Rows<u32>| Rows::build(nodes.len(), |unknown, row| row.extend(&rows[nodes[unknown] as usize]));
        Self {
            parents: Rows::build(count, |node, row| row.extend(corners_of(node).filter_map(|corner| unknowns[corner]))),
            pattern: Arc::new(SparsityPattern::new(rows_of_corners(&unknowns_near_nodes))),
            nodes_near_unknowns: rows_of_corners(neighbours),
            unknowns_near_nodes,
            nodes,
        }
    }
}

impl<'a> FieldSpace<'a> {
    pub fn mesh(self) -> &'a Mesh {
        self.mesh
    }

    /// The polynomial degree of the field.
    pub fn order(self) -> usize {
        if self.corners.is_some() { 1 } else { self.mesh.order() }
    }

    /// The shape of the field's element in a cell of the mesh. Its nodes are the first nodes of the cell.
    #[inline(always)]
    pub fn shape(self, of_cell: Shape) -> Shape {
        if self.corners.is_some() { of_cell.linear() } else { of_cell }
    }

    pub fn unknowns(self) -> usize {
        self.corners.map_or(self.mesh.nodes().len(), |corners| corners.nodes.len())
    }

    pub fn node_of(self, unknown: usize) -> usize {
        self.corners.map_or(unknown, |corners| corners.nodes[unknown] as usize)
    }

    /// The unknown at a node, if the node has one.
    #[inline(always)]
    pub fn unknown_at(self, node: usize) -> Option<usize> {
        let Some(corners) = self.corners else { return Some(node) };
        if let [unknown] = corners.parents[node] { Some(unknown as usize) } else { None }
    }

    /// The unknowns at some consecutive nodes.
    pub fn unknowns_at(self, nodes: &Range<usize>) -> Range<usize> {
        let Some(corners) = self.corners else { return nodes.clone() };
        let [start, end] = [nodes.start, nodes.end].map(|n| corners.nodes.partition_point(|&node| (node as usize) < n));
        start..end
    }

    /// The pattern of a matrix that couples the unknowns with each other.
    pub fn pattern(self) -> &'a Arc<SparsityPattern> {
        self.corners.map_or(&self.mesh.layout().pattern, |corners| &corners.pattern)
    }

    /// For each node, the unknowns of its cells.
    pub fn unknowns_near_nodes(self) -> &'a Rows<u32> {
        self.corners.map_or(self.pattern().columns(), |corners| &corners.unknowns_near_nodes)
    }

    /// For each unknown, the nodes of its cells.
    pub fn nodes_near_unknowns(self) -> &'a Rows<u32> {
        self.corners.map_or(self.pattern().columns(), |corners| &corners.nodes_near_unknowns)
    }

    /// The value at each node of the field with these values of its unknowns.
    pub fn interpolate(self, values: &[f64]) -> Vec<f64> {
        let Some(CornerNumbering { parents, .. }) = self.corners else { return values.to_vec() };
        parallel::tabulate(parents.count(), &|node| {
            parents[node].iter().map(|&unknown| values[unknown as usize]).sum::<f64>() / parents[node].len() as f64
        })
    }

    /// The values of the unknowns, from the value at each node.
    pub fn select(self, nodal_values: &[f64]) -> Vec<f64> {
        (0..self.unknowns()).map(|unknown| nodal_values[self.node_of(unknown)]).collect()
    }

    /// Converts a load vector from the shape functions of the mesh to those of the field. This is the transpose of
    /// [`Self::interpolate`].
    pub fn restrict(self, nodal_loads: Vec<f64>) -> Vec<f64> {
        let Some(CornerNumbering { parents, .. }) = self.corners else { return nodal_loads };
        let mut loads = vec![0.0; self.unknowns()];
        for (node, load) in nodal_loads.into_iter().enumerate() {
            for &unknown in &parents[node] {
                loads[unknown as usize] += load / parents[node].len() as f64;
            }
        }
        loads
    }
}

#[cfg(test)]
mod tests {
    use crate::Block;

    #[test]
    fn a_linear_field_is_interpolated_exactly_from_the_corners() {
        let plate = Block::new([2.0, 1.0], [3, 2]);
        let solid = Block::new([2.0, 1.0, 1.0], [2, 1, 2]);
        for block in [plate.clone(), plate.simplices(), solid.clone(), solid.simplices()] {
            let linear = block.mesh().unwrap();
            let mesh = linear.raised().unwrap().with_interior_nodes();
            let space = mesh.linear_space();
            assert_eq!(space.unknowns(), linear.nodes().len());
            let field = Vec::from_iter(mesh.nodes().iter().map(|[x, y, z]| x + 2.0 * y + 3.0 * z));
            for (found, exact) in space.interpolate(&space.select(&field)).iter().zip(&field) {
                assert!((found - exact).abs() < 1e-14);
            }
        }
    }
}
