//! Estimates the memory that a run needs.
//!
//! The constants are fitted to the peak memory of whole runs, from 140,000 to 2 million unknowns, with cells of each
//! shape. The estimates are slightly below the measurements, so that no run that fits is rejected.

use tipfield_mesh::{Mesh, Shape};
use tipfield_solver::Method;

/// Bytes per unknown in anti-plane shear with multigrid. The tangent matrix is so small that the cell shape hardly
/// matters.
const ANTI_PLANE_BYTES: f64 = 600.0;
/// The memory of an additional boundary node, as a fraction of the memory of an interior node. Boundary nodes are
/// additional to the nodes per cell, and have fewer neighbours.
const BOUNDARY_NODE_WEIGHT: f64 = 0.5;
/// With multigrid, the allocator reserves at least this factor times the estimate.
const MULTIGRID_RESERVE: f64 = 1.15;
/// Bytes per unknown for sparse LU in a solid, for each node across the width of the solid.
const LU_BYTES_PER_NODE_ACROSS: f64 = 700.0;
/// Bytes per unknown for sparse LU with two unknowns per node, for each doubling of the width beyond two nodes.
const LU_BYTES_PER_DOUBLING: f64 = 1000.0;
/// Sparse LU reserves memory for the worst-case pivoting, and uses about half of it.
const LU_RESERVE: f64 = 2.0;

/// The estimated memory of a run in bytes, in addition to the memory of the idle program.
#[derive(Clone, Copy, Debug)]
pub struct MemoryEstimate {
    pub resident: f64,
    pub reserved: f64,
}

/// The memory cost of the cells of one shape.
struct CellCost {
    /// The number of nodes per cell in an infinite grid. Two triangles or six tetrahedra count as one cell.
    nodes: f64,
    /// Bytes per unknown with multigrid: the meshes, the tangent matrix on each level, the Krylov vectors and the
    /// fields.
    multigrid: f64,
    /// Additional bytes per unknown if the coarse levels are built by aggregation (algebraic multigrid).
    aggregates: f64,
}

impl CellCost {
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

/// The solver options that affect the memory of a run.
#[derive(Clone, Copy, Debug, Default)]
pub struct SolveOptions {
    pub method: Method,
    pub is_anti_plane: bool,
    pub is_mixed: bool,
    pub has_contact: bool,
}

/// The properties of a mesh that determine the memory of a run. They are known before the mesh is built.
#[derive(Clone, Copy, Debug)]
pub struct MeshSize {
    pub dimension: usize,
    pub has_simplices: bool,
    /// Whether the quadrilaterals have 8 nodes, or the hexahedra 20.
    pub is_serendipity: bool,
    /// The number of cells of the coarsest mesh. Two triangles or six tetrahedra count as one cell.
    pub cells: f64,
    /// The number of boundary edges or faces of the coarsest mesh. Two triangular faces count as one.
    pub boundary: f64,
    /// The number of cells across the body. The fill-in of a factorisation grows with this width in a solid, and with
    /// its logarithm in the plane.
    pub width: f64,
    /// Whether the coarsest mesh is a structured grid, which geometric multigrid can coarsen further. Any other mesh is
    /// coarsened by aggregation.
    pub is_grid: bool,
    pub order: usize,
    pub refinements: usize,
}

impl MeshSize {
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

    /// The size of an unstructured mesh. In the plane, the width is that of a rectangle with the same numbers of cells
    /// and boundary edges. In a solid, the width is the thickness of such a plate.
    pub fn of_mesh(mesh: &Mesh, order: usize) -> Self {
        let cells = mesh.estimated_corner_count();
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

    /// The shape of the cells in the solve. The mixed formulation and contact add nodes to some shapes.
    fn shape(self, solve: SolveOptions) -> Shape {
        let linear = match (self.dimension, self.has_simplices) {
            (2, true) => Shape::Triangle3,
            (2, false) => Shape::Quad4,
            (_, true) => Shape::Tet4,
            (_, false) => Shape::Hex8,
        };
        let requested = match linear {
            Shape::Quad4 if self.is_serendipity => Shape::Quad8,
            Shape::Hex8 if self.is_serendipity => Shape::Hex20,
            _ if self.order == 2 => linear.quadratic(),
            _ => linear,
        };
        if solve.is_mixed || (solve.has_contact && requested == Shape::Hex20) {
            requested.with_interior_nodes()
        } else {
            requested
        }
    }

    /// The memory of the cheapest possible solve on this mesh.
    pub fn minimum_memory(self) -> MemoryEstimate {
        self.memory_estimate(SolveOptions { is_anti_plane: self.dimension == 2, ..SolveOptions::default() })
    }

    pub fn memory_estimate(self, solve: SolveOptions) -> MemoryEstimate {
        let cost = CellCost::of(self.shape(solve));
        let dimension = self.dimension as i32;
        let unknowns_per_node = if solve.is_anti_plane { 1.0 } else { f64::from(dimension) };
        let unknowns_with = |nodes_per_edge: f64| {
            let on_boundary = self.boundary / 2.0 * nodes_per_edge.powi(dimension - 1);
            unknowns_per_node * (self.cells * nodes_per_edge.powi(dimension) + BOUNDARY_NODE_WEIGHT * on_boundary)
        };
        let unrefined = cost.nodes.powf(1.0 / f64::from(dimension));
        let nodes_per_edge = unrefined * (self.refinements as f64).exp2();
        let unknowns = unknowns_with(nodes_per_edge);
        if solve.method == Method::Direct {
            let across = self.width * nodes_per_edge;
            let plane_bytes = unknowns_per_node / 2.0 * LU_BYTES_PER_DOUBLING * (across / 2.0).log2().max(1.0);
            let resident = unknowns * if dimension == 3 { LU_BYTES_PER_NODE_ACROSS * across } else { plane_bytes };
            return MemoryEstimate { resident, reserved: LU_RESERVE * resident };
        }
        let mut resident = unknowns * if solve.is_anti_plane { ANTI_PLANE_BYTES } else { cost.multigrid };
        if !self.is_grid {
            resident += unknowns_with(unrefined) * cost.aggregates;
        }
        MemoryEstimate { resident, reserved: MULTIGRID_RESERVE * resident }
    }
}

#[cfg(test)]
mod tests {
    use tipfield_mesh::Block;

    use super::*;

    /// Asserts that the estimate is slightly below `peak`, the measured peak memory of a whole run in MiB.
    #[track_caller]
    fn assert_below(size: MeshSize, solve: SolveOptions, peak: f64, min_ratio: f64) {
        let ratio = size.memory_estimate(solve).resident / (peak * 1024.0 * 1024.0);
        assert!((min_ratio..1.0).contains(&ratio), "{size:?}, {solve:?}: {ratio}");
    }

    #[test]
    fn estimates_for_multigrid_lie_a_little_below_what_was_measured() {
        let grid = MeshSize::of_grid;
        let simplices = |cells, order| MeshSize { has_simplices: true, ..grid(cells, order) };
        let unstructured = |size| MeshSize { is_grid: false, ..size };
        let serendipity = |cells| MeshSize { is_serendipity: true, ..unstructured(grid(cells, 2)) };
        let plain = SolveOptions::default();
        let mixed = SolveOptions { is_mixed: true, ..plain };
        let anti_plane = SolveOptions { is_anti_plane: true, ..plain };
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
        let direct = SolveOptions { method: Method::Direct, ..SolveOptions::default() };
        for (cells, order, peak) in [([300, 300], 1, 1476.0), ([100, 100], 2, 677.0), ([8, 5000], 1, 206.0)] {
            assert_below(MeshSize::of_grid(&cells, order), direct, peak, 0.6);
        }
        assert_below(MeshSize::of_grid(&[300, 300], 1), SolveOptions { is_anti_plane: true, ..direct }, 395.0, 0.6);
    }

    #[test]
    fn contact_gives_a_hexahedron_all_its_nodes() {
        let lagrange = MeshSize::of_grid(&[9; 3], 2);
        let with_contact = MeshSize { is_serendipity: true, ..lagrange }
            .memory_estimate(SolveOptions { has_contact: true, ..SolveOptions::default() });
        assert_eq!(with_contact.resident, lagrange.memory_estimate(SolveOptions::default()).resident);
    }

    #[test]
    fn the_width_of_a_mesh_is_that_of_its_narrow_side() {
        for cells in [[3, 40], [40, 3], [3, 3]] {
            let size = MeshSize::of_mesh(&Block::new([1.0; 2], cells).simplices().mesh().unwrap(), 1);
            assert_eq!(size.width, 3.0);
        }
    }
}
