//! About how much memory a run takes.
//!
//! The figures are fitted to the peak memory of whole runs, from 20,000 to 1.3 million unknowns, on squares and strips of
//! each shape and order. They lie below what was measured, so that no run which fits is refused.

use tipfield_solver::{Mesh, Method};

/// Bytes an unknown with multigrid: the meshes, the tangent on each level, the Krylov vectors and the fields.
const MULTIGRID_LINEAR: f64 = 580.0;
const MULTIGRID_QUADRATIC: f64 = 680.0;
/// The same in a solid, by the order of its cells. A node of a hexahedron has twice the neighbours.
const TETRAHEDRA: [f64; 2] = [950.0, 1300.0];
const HEXAHEDRA: [f64; 2] = [1350.0, 2300.0];
/// Bytes an unknown for sparse LU in a solid, for each node across it.
const LU_A_NODE_ACROSS: f64 = 700.0;
/// Further bytes an unknown of a mesh whose levels are aggregates.
const AGGREGATES: f64 = 80.0;
/// Bytes an unknown for sparse LU, each time the width doubles from two nodes.
const LU_A_DOUBLING: f64 = 1000.0;
/// LU reserves room for the worst pivoting, and uses about half of it.
const LU_RESERVE: f64 = 2.0;

/// In bytes, beside what the program takes with nothing to solve.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub resident: f64,
    pub reserved: f64,
}

/// All that the memory of a run depends on. It is known before the mesh is built.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub dimension: usize,
    pub has_simplices: bool,
    /// The cells of the coarsest mesh, where two triangles or six tetrahedra count as one.
    pub cells: f64,
    /// How many of them lie across the body. The fill of a factor grows with that, or in the plane with its logarithm.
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
            cells: counts().product(),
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
        let has_simplices = mesh.cells()[0].shape.is_simplex();
        let faces = mesh.boundary().len() as f64;
        let width = if mesh.is_solid() {
            (cells / faces * if has_simplices { 4.0 } else { 2.0 }).min(cells.cbrt())
        } else {
            let length = faces / 4.0 + (faces * faces / 16.0 - cells).max(0.0).sqrt();
            (cells / length).min(cells.sqrt())
        };
        Self { dimension: mesh.dimension(), has_simplices, cells, width, is_grid: false, order, refinements: 0 }
    }

    pub fn need(self, method: Method) -> Need {
        let nodes_an_edge = self.order as f64 * (self.refinements as f64).exp2();
        let unknowns = self.dimension as f64 * self.cells * nodes_an_edge.powi(self.dimension as i32);
        let across = self.width * nodes_an_edge;
        if method == Method::Direct {
            let of_plane = LU_A_DOUBLING * (across / 2.0).log2().max(1.0);
            let resident = unknowns * if self.dimension == 3 { LU_A_NODE_ACROSS * across } else { of_plane };
            return Need { resident, reserved: LU_RESERVE * resident };
        }
        if self.dimension == 3 {
            let resident = unknowns * if self.has_simplices { TETRAHEDRA } else { HEXAHEDRA }[self.order - 1];
            return Need { resident, reserved: resident };
        }
        let mut resident = unknowns * if self.order == 1 { MULTIGRID_LINEAR } else { MULTIGRID_QUADRATIC };
        if !self.is_grid {
            resident += 2.0 * self.cells * AGGREGATES;
        }
        Need { resident, reserved: resident }
    }
}

#[cfg(test)]
mod tests {
    use tipfield_solver::Block;

    use super::*;

    #[test]
    fn estimates_lie_a_little_below_what_was_measured() {
        // The cells, whether they are undistorted, the order, the method, and the peak of a whole run in MiB.
        let measured = [
            ([800, 800], true, 1, Method::Auto, 810.0),
            ([400, 400], true, 2, Method::Auto, 1012.0),
            ([400, 400], false, 1, Method::Auto, 258.0),
            ([200, 200], false, 2, Method::Auto, 305.0),
            ([300, 300], true, 1, Method::Direct, 1476.0),
            ([100, 100], true, 2, Method::Direct, 677.0),
            ([8, 5000], true, 1, Method::Direct, 206.0),
        ];
        for (cells, is_grid, order, method, peak) in measured {
            let share =
                Size { is_grid, ..Size::of_grid(&cells, order) }.need(method).resident / (peak * 1024.0 * 1024.0);
            assert!((0.6..1.0).contains(&share), "{cells:?}: {share}");
        }
    }

    #[test]
    fn the_width_of_a_mesh_is_that_of_its_narrow_side() {
        for cells in [[3, 40], [40, 3], [3, 3]] {
            let size = Size::of_mesh(&Block::new([1.0; 2], cells).simplices().mesh().unwrap(), 1);
            assert_eq!(size.width, 3.0);
        }
    }
}
