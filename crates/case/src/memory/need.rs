//! About how much memory a run takes.
//!
//! The figures are fitted to the peak memory of whole runs, from 140,000 to 2 million unknowns, with cells of each shape.
//! They lie a little below what was measured, so that no run which fits is refused.

use tipfield_mesh::{Mesh, Shape};
use tipfield_solver::Method;

/// Bytes an unknown of anti-plane shear with multigrid. Its tangent is so small that the shape hardly matters.
const ANTI_PLANE: f64 = 600.0;
/// The boundary adds nodes to those that the cells count. They have fewer neighbours, and take this share of the memory.
const ON_BOUNDARY: f64 = 0.5;
/// With multigrid, the allocator reserves at least so many times the estimate.
const MULTIGRID_RESERVE: f64 = 1.15;
/// Bytes an unknown for sparse LU in a solid, for each node across it.
const LU_A_NODE_ACROSS: f64 = 700.0;
/// Bytes an unknown for sparse LU with two at a node, each time the width doubles from two nodes.
const LU_A_DOUBLING: f64 = 1000.0;
/// LU reserves room for the worst pivoting, and uses about half of it.
const LU_RESERVE: f64 = 2.0;

/// In bytes, beside what the program takes with nothing to solve.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub resident: f64,
    pub reserved: f64,
}

/// What the cells of one shape take.
struct Cost {
    /// The nodes that each cell of an endless grid adds, where two triangles or six tetrahedra count as one cell.
    nodes: f64,
    /// Bytes an unknown with multigrid: the meshes, the tangent on each level, the Krylov vectors and the fields.
    multigrid: f64,
    /// Further bytes an unknown of a mesh whose coarser levels are aggregates.
    aggregates: f64,
}

impl Cost {
    fn of(shape: Shape) -> Self {
        let (nodes, multigrid, aggregates) = match shape {
            Shape::Triangle3 => (1.0, 660.0, 170.0),
            Shape::Triangle6 => (4.0, 720.0, 80.0),
            Shape::Triangle7 => (6.0, 880.0, 80.0),
            Shape::Quad4 => (1.0, 620.0, 120.0),
            Shape::Quad8 => (3.0, 780.0, 150.0),
            Shape::Quad9 => (4.0, 780.0, 120.0),
            Shape::Tet4 => (1.0, 1200.0, 800.0),
            Shape::Tet10 => (8.0, 1680.0, 150.0),
            Shape::Tet15 => (26.0, 1850.0, 50.0),
            Shape::Hex8 => (1.0, 1480.0, 330.0),
            Shape::Hex20 => (4.0, 2700.0, 300.0),
            Shape::Hex27 => (8.0, 2950.0, 150.0),
        };
        Self { nodes, multigrid, aggregates }
    }
}

/// How a run is solved, as far as that bears on its memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct Solve {
    pub method: Method,
    pub is_anti_plane: bool,
    pub is_mixed: bool,
    pub has_contact: bool,
}

/// All of a mesh that the memory of a run depends on. It is known before the mesh is built.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub dimension: usize,
    pub has_simplices: bool,
    /// Whether its quadrilaterals have 8 nodes, or its hexahedra 20.
    pub is_serendipity: bool,
    /// The cells of the coarsest mesh, where two triangles or six tetrahedra count as one.
    pub cells: f64,
    /// Their edges or faces on the boundary, where two triangles count as one.
    pub boundary: f64,
    /// How many cells lie across the body. The fill of a factor grows with that, or in the plane with its logarithm.
    pub width: f64,
    /// Whether the coarsest mesh is a grid, which multigrid can coarsen further. Any other is aggregated.
    pub is_grid: bool,
    pub order: usize,
    pub refinements: usize,
}

impl Size {
    pub fn of_grid(cells: &[usize], order: usize) -> Self {
        let counts = || cells.iter().map(|&count| count as f64);
        let width = counts().fold(f64::INFINITY, f64::min);
        Self {
            dimension: cells.len(),
            has_simplices: false,
            is_serendipity: false,
            cells: counts().product(),
            boundary: counts().map(|count| 2.0 * counts().product::<f64>() / count).sum(),
            width,
            is_grid: true,
            order,
            refinements: 0,
        }
    }

    /// Its width is that of the rectangle with as many cells, and as many edges on its boundary. That of a solid is the
    /// thickness of such a plate.
    pub fn of_mesh(mesh: &Mesh, order: usize) -> Self {
        let cells = mesh.inner_corners();
        let shape = mesh.cells()[0].shape;
        let has_simplices = shape.is_simplex();
        let faces = mesh.boundary().len() as f64 / if mesh.is_solid() && has_simplices { 2.0 } else { 1.0 };
        let width = if mesh.is_solid() {
            (2.0 * cells / faces).min(cells.cbrt())
        } else {
            let length = faces / 4.0 + (faces * faces / 16.0 - cells).max(0.0).sqrt();
            (cells / length).min(cells.sqrt())
        };
        Self {
            dimension: mesh.dimension(),
            has_simplices,
            is_serendipity: matches!(shape, Shape::Quad8 | Shape::Hex20),
            cells,
            boundary: faces,
            width,
            is_grid: false,
            order,
            refinements: 0,
        }
    }

    /// That of the cells which are solved on. The mixed formulation and contact give some shapes more nodes.
    fn shape(self, solve: Solve) -> Shape {
        let linear = match (self.dimension, self.has_simplices) {
            (2, true) => Shape::Triangle3,
            (2, false) => Shape::Quad4,
            (_, true) => Shape::Tet4,
            (_, false) => Shape::Hex8,
        };
        let stated = match linear {
            Shape::Quad4 if self.is_serendipity => Shape::Quad8,
            Shape::Hex8 if self.is_serendipity => Shape::Hex20,
            _ if self.order == 2 => linear.quadratic(),
            _ => linear,
        };
        if solve.is_mixed || (solve.has_contact && stated == Shape::Hex20) { stated.with_centre() } else { stated }
    }

    /// That of the leanest solve on this mesh.
    pub fn least_need(self) -> Need {
        self.need(Solve { is_anti_plane: self.dimension == 2, ..Solve::default() })
    }

    pub fn need(self, solve: Solve) -> Need {
        let cost = Cost::of(self.shape(solve));
        let dimension = self.dimension as i32;
        let at_node = if solve.is_anti_plane { 1.0 } else { f64::from(dimension) };
        let unknowns_with = |nodes_an_edge: f64| {
            let on_boundary = self.boundary / 2.0 * nodes_an_edge.powi(dimension - 1);
            at_node * (self.cells * nodes_an_edge.powi(dimension) + ON_BOUNDARY * on_boundary)
        };
        let unrefined = cost.nodes.powf(1.0 / f64::from(dimension));
        let nodes_an_edge = unrefined * (self.refinements as f64).exp2();
        let unknowns = unknowns_with(nodes_an_edge);
        if solve.method == Method::Direct {
            let across = self.width * nodes_an_edge;
            let of_plane = at_node / 2.0 * LU_A_DOUBLING * (across / 2.0).log2().max(1.0);
            let resident = unknowns * if dimension == 3 { LU_A_NODE_ACROSS * across } else { of_plane };
            return Need { resident, reserved: LU_RESERVE * resident };
        }
        let mut resident = unknowns * if solve.is_anti_plane { ANTI_PLANE } else { cost.multigrid };
        if !self.is_grid {
            resident += unknowns_with(unrefined) * cost.aggregates;
        }
        Need { resident, reserved: MULTIGRID_RESERVE * resident }
    }
}

#[cfg(test)]
mod tests {
    use tipfield_mesh::Block;

    use super::*;

    /// `peak` is that of a whole run, in MiB.
    #[track_caller]
    fn assert_below(size: Size, solve: Solve, peak: f64, least_share: f64) {
        let share = size.need(solve).resident / (peak * 1024.0 * 1024.0);
        assert!((least_share..1.0).contains(&share), "{size:?}, {solve:?}: {share}");
    }

    #[test]
    fn estimates_for_multigrid_lie_a_little_below_what_was_measured() {
        let grid = Size::of_grid;
        let simplices = |cells, order| Size { has_simplices: true, ..grid(cells, order) };
        let unstructured = |size| Size { is_grid: false, ..size };
        let serendipity = |cells| Size { is_serendipity: true, ..unstructured(grid(cells, 2)) };
        let plain = Solve::default();
        let mixed = Solve { is_mixed: true, ..plain };
        let anti_plane = Solve { is_anti_plane: true, ..plain };
        for (size, solve, peak) in [
            (grid(&[800, 800], 1), plain, 810.0),
            (grid(&[400, 400], 2), plain, 1012.0),
            (unstructured(grid(&[400, 400], 1)), plain, 258.0),
            (unstructured(grid(&[200, 200], 2)), plain, 305.0),
            (serendipity(&[250, 250]), plain, 384.0),
            (simplices(&[700, 700], 1), plain, 679.0),
            (simplices(&[350, 350], 2), plain, 742.0),
            (simplices(&[300, 300], 2), mixed, 996.0),
            (grid(&[800, 800], 1), anti_plane, 407.0),
            (grid(&[400, 400], 2), anti_plane, 445.0),
            (grid(&[48; 3], 1), plain, 563.0),
            (grid(&[250, 250, 1], 1), plain, 545.0),
            (grid(&[20; 3], 2), plain, 631.0),
            (grid(&[90, 90, 1], 2), plain, 736.0),
            (serendipity(&[24; 3]), plain, 560.0),
            (simplices(&[48; 3], 1), plain, 451.0),
            (simplices(&[22; 3], 2), plain, 478.0),
            (simplices(&[14; 3], 2), mixed, 451.0),
        ] {
            assert_below(size, solve, peak, 0.7);
        }
    }

    #[test]
    fn estimates_for_lu_lie_below_what_was_measured() {
        let direct = Solve { method: Method::Direct, ..Solve::default() };
        for (cells, order, peak) in [([300, 300], 1, 1476.0), ([100, 100], 2, 677.0), ([8, 5000], 1, 206.0)] {
            assert_below(Size::of_grid(&cells, order), direct, peak, 0.6);
        }
        assert_below(Size::of_grid(&[300, 300], 1), Solve { is_anti_plane: true, ..direct }, 395.0, 0.6);
    }

    #[test]
    fn contact_gives_a_hexahedron_all_its_nodes() {
        let whole = Size::of_grid(&[9; 3], 2);
        let with_contact = Size { is_serendipity: true, ..whole }.need(Solve { has_contact: true, ..Solve::default() });
        assert_eq!(with_contact.resident, whole.need(Solve::default()).resident);
    }

    #[test]
    fn the_width_of_a_mesh_is_that_of_its_narrow_side() {
        for cells in [[3, 40], [40, 3], [3, 3]] {
            let size = Size::of_mesh(&Block::new([1.0; 2], cells).simplices().mesh().unwrap(), 1);
            assert_eq!(size.width, 3.0);
        }
    }
}
