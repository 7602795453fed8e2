//! Meshes of solids.

use super::Point;
use crate::MeshError;

/// A mesh of tetrahedra or of hexahedra, with named sides. Cloning is cheap, and clones share their set-up work.
#[derive(Clone, Debug)]
pub struct Mesh(pub(super) tipfield_mesh::Mesh);

impl Mesh {
    /// Reads the bytes of a Gmsh file, as [`crate::Mesh::from_gmsh`] does. Physical surfaces become sides too.
    pub fn from_gmsh(bytes: &[u8]) -> Result<Self, MeshError> {
        match tipfield_mesh::Mesh::from_gmsh(bytes)? {
            mesh if mesh.is_solid() => Ok(Self(mesh)),
            _ => Err(MeshError::Invalid(
                "this is a plane mesh: a solid needs `gmsh -3` and a Physical Volume".to_owned(),
            )),
        }
    }

    /// The position of each node.
    pub fn nodes(&self) -> &[Point] {
        self.0.nodes()
    }

    /// The number of unknowns, constrained ones too.
    pub fn unknowns(&self) -> usize {
        self.0.unknowns()
    }

    /// Cuts a crack over the rectangle with these opposite corners. It lies along the axes, on faces of the mesh.
    ///
    /// A crack on the boundary makes a half model: its faces leave the side that they were part of.
    pub fn cut(&self, from: Point, to: Point) -> Result<Self, MeshError> {
        self.0.cut(from, to).map(Self)
    }

    /// Cuts a crack over a side, such as a physical surface of a Gmsh file.
    pub fn cut_along(&self, side: &str) -> Result<Self, MeshError> {
        self.0.cut_along(side).map(Self)
    }

    /// Splits every cell into eight. New nodes follow the cells' own faces, flat or curved.
    pub fn refined(&self) -> Result<Self, MeshError> {
        self.0.refined().map(Self)
    }

    /// Makes every linear cell quadratic.
    pub fn raised(&self) -> Result<Self, MeshError> {
        self.0.raised().map(Self)
    }
}

/// A box from the origin, whose sides are `left`, `right`, `bottom`, `top`, `back` (at z = 0) and `front`.
#[derive(Clone, Debug)]
pub struct Cuboid(tipfield_mesh::Block);

impl Cuboid {
    /// Equal hexahedra, so many along each axis.
    pub fn new(size: [f64; 3], cells: [usize; 3]) -> Self {
        Self(tipfield_mesh::Block::new(size, cells))
    }

    /// Draws the grid toward a point, as [`crate::Rectangle::graded`] does, with a power for each axis.
    pub fn graded(self, toward: Point, powers: [f64; 3]) -> Self {
        Self(self.0.graded(toward, powers))
    }

    /// Makes the mesh.
    pub fn mesh(&self) -> Result<Mesh, MeshError> {
        self.0.mesh().map(Mesh)
    }
}
