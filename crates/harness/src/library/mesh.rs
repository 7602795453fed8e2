//! Meshes of two-dimensional bodies.

use std::sync::{Arc, OnceLock};

use tipfield_mesh::geometry::{in_plane, xy};

use crate::{MeshError, Point};

/// A two-dimensional mesh of triangles and quadrilaterals.
///
/// The mesh has named boundaries, which are called sides. Boundary conditions refer to a side by its name. Cloning is
/// cheap, and clones reuse each other's set-up work.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(super) inner: tipfield_mesh::Mesh,
    /// The nodes with two coordinates, computed on first use. The solver's nodes have a third coordinate.
    nodes: Arc<OnceLock<Vec<Point>>>,
}

impl Mesh {
    pub(super) fn new(inner: tipfield_mesh::Mesh) -> Self {
        Self { inner, nodes: Arc::default() }
    }

    /// Reads a mesh from the bytes of a Gmsh file: MSH 2.2 or 4.1 as text or binary, or MSH 4.0 as text.
    ///
    /// The file's physical curves and physical points become sides, which you refer to by name or by number. A
    /// three-dimensional mesh is an error: read it with [`crate::solid::Mesh::from_gmsh`].
    pub fn from_gmsh(bytes: &[u8]) -> Result<Self, MeshError> {
        match tipfield_mesh::Mesh::from_gmsh(bytes)? {
            mesh if mesh.is_solid() => {
                Err(MeshError::Invalid("this is a 3D mesh: read it as a `solid::Mesh`".to_owned()))
            }
            mesh => Ok(Self::new(mesh)),
        }
    }

    /// The coordinates of each node.
    pub fn nodes(&self) -> &[Point] {
        self.nodes.get_or_init(|| self.inner.nodes().iter().copied().map(xy).collect())
    }

    /// The number of unknowns (degrees of freedom), including the constrained ones.
    pub fn unknowns(&self) -> usize {
        self.inner.unknowns()
    }

    /// Returns the mesh with a straight crack between two points. The crack must follow edges of the mesh. An end of
    /// the crack that is inside the body is not split, and becomes a crack tip.
    ///
    /// A crack along the boundary makes a half model, which uses the symmetry about the crack's line. The crack face is
    /// then removed from the side on which it lies, so the boundary conditions of that side do not act on it.
    pub fn cut(&self, from: Point, to: Point) -> Result<Self, MeshError> {
        self.inner.cut(in_plane(from), in_plane(to)).map(Self::new)
    }

    /// Returns the mesh with a crack along the named side, such as a physical curve of a Gmsh file.
    pub fn cut_along(&self, side: &str) -> Result<Self, MeshError> {
        self.inner.cut_along(side).map(Self::new)
    }

    /// Returns the mesh after one uniform refinement, which splits every cell into four. The new nodes lie on the
    /// cells' own edges, whether these are straight or curved.
    pub fn refined(&self) -> Result<Self, MeshError> {
        self.inner.refined().map(Self::new)
    }

    /// Returns the mesh with every linear (first-order) cell converted to a quadratic (second-order) cell.
    pub fn raised(&self) -> Result<Self, MeshError> {
        self.inner.raised().map(Self::new)
    }
}

/// A builder for the structured mesh of a rectangle whose lower left corner is at the origin. Its sides are named
/// `left`, `right`, `bottom` and `top`.
#[derive(Clone, Debug)]
pub struct Rectangle(tipfield_mesh::Block);

impl Rectangle {
    /// A rectangle of width `size[0]` and height `size[1]`, divided into equal quadrilaterals: `cells[0]` along x and
    /// `cells[1]` along y.
    pub fn new(size: [f64; 2], cells: [usize; 2]) -> Self {
        Self(tipfield_mesh::Block::new(size, cells))
    }

    /// Splits each cell into two triangles, along the diagonal from its lower left to its upper right corner.
    pub fn triangles(self) -> Self {
        Self(self.0.simplices())
    }

    /// Grades the mesh, so that the cells become smaller toward a point, such as a crack tip.
    ///
    /// One grid line in each direction passes through the point. The distance of the k-th line from the point is
    /// proportional to k^`power`, where `power` is from 1 to 5.
    pub fn graded(self, toward: Point, power: f64) -> Self {
        Self(self.0.graded(in_plane(toward), [power; 3]))
    }

    /// Distorts the mesh, as for a patch test: moves each interior node by up to `fraction` of a cell's size. The
    /// distortion is reproducible. `fraction` must be below 0.25.
    pub fn distorted(self, fraction: f64) -> Self {
        Self(self.0.distorted(fraction))
    }

    /// Builds the mesh.
    pub fn mesh(&self) -> Result<Mesh, MeshError> {
        self.0.mesh().map(Mesh::new)
    }
}
