//! Meshes.

use std::sync::{Arc, OnceLock};

use tipfield_mesh::geometry::{in_plane, xy};

use crate::{MeshError, Point};

/// A mesh of triangles and quadrilaterals, with named sides. Cloning is cheap, and clones share their set-up work.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(super) inner: tipfield_mesh::Mesh,
    /// The solver's have a third coordinate.
    nodes: Arc<OnceLock<Vec<Point>>>,
}

impl Mesh {
    pub(super) fn new(inner: tipfield_mesh::Mesh) -> Self {
        Self { inner, nodes: Arc::default() }
    }

    /// Reads the bytes of an MSH 2.2 or 4.1 file, in text or binary, or of an MSH 4.0 file in text.
    ///
    /// Its physical curves and points become sides, known by name and by number.
    pub fn from_gmsh(bytes: &[u8]) -> Result<Self, MeshError> {
        match tipfield_mesh::Mesh::from_gmsh(bytes)? {
            mesh if mesh.is_solid() => {
                Err(MeshError::Invalid("this is a 3D mesh: read it as a `solid::Mesh`".to_owned()))
            }
            mesh => Ok(Self::new(mesh)),
        }
    }

    /// The position of each node.
    pub fn nodes(&self) -> &[Point] {
        self.nodes.get_or_init(|| self.inner.nodes().iter().copied().map(xy).collect())
    }

    /// The number of unknowns, constrained ones too.
    pub fn unknowns(&self) -> usize {
        self.inner.unknowns()
    }

    /// Cuts a straight crack, which must follow edges of the mesh. An end inside the body stays joined, as a tip.
    ///
    /// A crack along the boundary makes a half model: its faces leave the side that they were part of.
    pub fn cut(&self, from: Point, to: Point) -> Result<Self, MeshError> {
        self.inner.cut(in_plane(from), in_plane(to)).map(Self::new)
    }

    /// Cuts a crack along a side, such as a physical curve of a Gmsh file.
    pub fn cut_along(&self, side: &str) -> Result<Self, MeshError> {
        self.inner.cut_along(side).map(Self::new)
    }

    /// Splits every cell into four. New nodes follow the cells' own edges, straight or curved.
    pub fn refined(&self) -> Result<Self, MeshError> {
        self.inner.refined().map(Self::new)
    }

    /// Makes every linear cell quadratic.
    pub fn raised(&self) -> Result<Self, MeshError> {
        self.inner.raised().map(Self::new)
    }
}

/// A rectangle from the origin, whose sides are `left`, `right`, `bottom` and `top`.
#[derive(Clone, Debug)]
pub struct Rectangle(tipfield_mesh::Block);

impl Rectangle {
    /// Equal quadrilaterals, `cells[0]` along x and `cells[1]` along y.
    pub fn new(size: [f64; 2], cells: [usize; 2]) -> Self {
        Self(tipfield_mesh::Block::new(size, cells))
    }

    /// Splits each cell along its rising diagonal.
    pub fn triangles(self) -> Self {
        Self(self.0.simplices())
    }

    /// Draws the grid lines toward a point, through which one line of each family then passes. The k-th line from it
    /// lies at a distance in proportion to k to the `power`, which is from 1 to 5.
    pub fn graded(self, toward: Point, power: f64) -> Self {
        Self(self.0.graded(in_plane(toward), [power; 3]))
    }

    /// Shifts each inner node, always in the same way, by up to this share of a cell. The share is below 0.25.
    pub fn distorted(self, fraction: f64) -> Self {
        Self(self.0.distorted(fraction))
    }

    /// Makes the mesh.
    pub fn mesh(&self) -> Result<Mesh, MeshError> {
        self.0.mesh().map(Mesh::new)
    }
}
