//! The correspondence between VTK's cells and the shapes of a mesh.

use tipfield_mesh::{Cell, Shape};

/// The types of VTK's vertices and lines, which only mark parts of a body.
const VERTICES_AND_LINES: [u8; 7] = [1, 2, 3, 4, 21, 35, 68];
const LAGRANGE_HEXAHEDRON: u8 = 72;
/// The types of VTK's Lagrange cells, which have any order, and their linear shapes.
const LAGRANGE: [(u8, Shape); 4] =
    [(69, Shape::Triangle3), (70, Shape::Quad4), (71, Shape::Tet4), (LAGRANGE_HEXAHEDRON, Shape::Hex8)];
/// The two mid-edge nodes of a Lagrange hexahedron that changed places in version 2.1 of the file format.
const SWAPPED_NODES: [usize; 2] = [18, 19];

/// The local indices of a cell's nodes, in VTK's order. VTK has no nodes for the bubble functions of a tetrahedron.
pub fn vtk_order(shape: Shape) -> &'static [usize] {
    const PLANE: [usize; 9] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
    const TETRAHEDRON: [usize; 10] = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8];
    const HEXAHEDRON: [usize; 27] =
        [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26];
    let order: &[usize] = match shape.linear() {
        Shape::Tet4 => &TETRAHEDRON,
        Shape::Hex8 => &HEXAHEDRON,
        _ => &PLANE,
    };
    &order[..shape.nodes().min(order.len())]
}

pub fn cell_type(shape: Shape) -> u8 {
    match shape {
        Shape::Triangle3 => 5,
        Shape::Triangle6 => 22,
        Shape::Triangle7 => 34,
        Shape::Quad4 => 9,
        Shape::Quad8 => 23,
        Shape::Quad9 => 28,
        Shape::Tet4 => 10,
        Shape::Tet10 | Shape::Tet15 => 24,
        Shape::Hex8 => 12,
        Shape::Hex20 => 25,
        Shape::Hex27 => 29,
    }
}

/// Makes a cell from its VTK type and its points. A vertex or a line gives `None`. `is_before_2_1` tells the version of
/// the file.
pub(crate) fn from_vtk(kind: u8, points: &[u32], is_before_2_1: bool) -> Result<Option<Cell>, String> {
    if VERTICES_AND_LINES.contains(&kind) {
        return Ok(None);
    }
    let lagrange = LAGRANGE.iter().filter(|(lagrange, _)| *lagrange == kind);
    let mut shapes = Vec::from_iter(lagrange.flat_map(|(_, linear)| [*linear, linear.quadratic()]));
    shapes.extend(Shape::ALL.into_iter().filter(|shape| cell_type(*shape) == kind));
    let Some(shape) = shapes.into_iter().find(|shape| [shape.nodes(), vtk_order(*shape).len()] == [points.len(); 2])
    else {
        return Err(format!(
            "has a cell of VTK's type {kind} with {} points, but only linear and quadratic triangles, quadrilaterals, \
             tetrahedra and hexahedra can be read",
            points.len()
        ));
    };
    let mut points = points.to_vec();
    if kind == LAGRANGE_HEXAHEDRON && shape.order() == 2 && is_before_2_1 {
        points.swap(SWAPPED_NODES[0], SWAPPED_NODES[1]);
    }
    let mut nodes = vec![0; points.len()];
    for (&local, point) in vtk_order(shape).iter().zip(points) {
        nodes[local] = point;
    }
    Ok(Some(Cell::new(shape, nodes)))
}
