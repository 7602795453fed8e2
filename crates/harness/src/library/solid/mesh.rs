//! Meshes of three-dimensional bodies.

use super::Point;
use crate::MeshError;

/// A three-dimensional mesh of tetrahedra or of hexahedra.
///
/// The mesh has named boundaries, which are called sides. Boundary conditions refer to a side by its name. Cloning is
/// cheap, and clones reuse each other's set-up work.
#[derive(Clone, Debug)]
pub struct Mesh(pub(super) tipfield_mesh::Mesh);

impl Mesh {
    /// Reads a mesh from the bytes of a Gmsh file, in the formats that [`crate::Mesh::from_gmsh`] accepts.
    ///
    /// The file's physical surfaces, curves and points become sides. A two-dimensional mesh is an error.
    pub fn from_gmsh(bytes: &[u8]) -> Result<Self, MeshError> {
        match tipfield_mesh::Mesh::from_gmsh(bytes)? {
            mesh if mesh.is_solid() => Ok(Self(mesh)),
            _ => Err(MeshError::Invalid(
                "this is a plane mesh: a solid needs `gmsh -3` and a Physical Volume".to_owned(),
            )),
        }
    }

    /// The coordinates of each node.
    pub fn nodes(&self) -> &[Point] {
        self.0.nodes()
    }

    /// The number of unknowns (degrees of freedom), including the constrained ones.
    pub fn unknowns(&self) -> usize {
        self.0.unknowns()
    }

    /// Returns the mesh with a rectangular crack whose opposite corners are `from` and `to`. The rectangle must be
    /// aligned with the coordinate axes, and must lie on faces of the mesh.
    ///
    /// A crack on the boundary makes a half model, which uses the symmetry about the crack's plane. The crack face is
    /// then removed from the side on which it lies, so the boundary conditions of that side do not act on it.
    pub fn cut(&self, from: Point, to: Point) -> Result<Self, MeshError> {
        self.0.cut(from, to).map(Self)
    }

    /// Returns the mesh with a crack on the named side, such as a physical surface of a Gmsh file.
    pub fn cut_along(&self, side: &str) -> Result<Self, MeshError> {
        self.0.cut_along(side).map(Self)
    }

    /// Returns the mesh after one uniform refinement, which splits every cell into eight. The new nodes lie on the
    /// cells' own faces, whether these are flat or curved.
    pub fn refined(&self) -> Result<Self, MeshError> {
        self.0.refined().map(Self)
    }

    /// Returns the mesh with every linear (first-order) cell converted to a quadratic (second-order) cell.
    pub fn raised(&self) -> Result<Self, MeshError> {
        self.0.raised().map(Self)
    }
}

/// A builder for the structured mesh of a box that has one corner at the origin. Its sides are named `left`, `right`,
/// `bottom`, `top`, `back` (at z = 0) and `front`.
#[derive(Clone, Debug)]
pub struct Cuboid(tipfield_mesh::Block);

impl Cuboid {
    /// A box with the edge lengths `size`, divided into equal hexahedra. `cells` is their number along each axis.
    pub fn new(size: [f64; 3], cells: [usize; 3]) -> Self {
        Self(tipfield_mesh::Block::new(size, cells))
    }

    /// Grades the mesh, so that the cells become smaller toward a point. `powers` has one power for each axis, with the
    /// same meaning as in [`crate::Rectangle::graded`].
    pub fn graded(self, toward: Point, powers: [f64; 3]) -> Self {
        Self(self.0.graded(toward, powers))
    }

    /// Builds the mesh.
    pub fn mesh(&self) -> Result<Mesh, MeshError> {
        self.0.mesh().map(Mesh)
    }
}
