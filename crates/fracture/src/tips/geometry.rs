//! Finding tips from the mesh and the supports alone, so that a mesh which arrives split has them too.
//!
//! ```text
//!        a whole crack                        a half model
//!
//!     left face                             left face
//!   ──────────────╮ tip  → ahead          ──────────────●━━━━━━━━━━━ → ahead
//!   ──────────────╯                                    tip ○ ○ ○ rollers
//!     right face
//! ```
//!
//! At the tip of a whole crack the body fills a full turn. In a half model it fills half a turn, with a free face on
//! one side and rollers on the other.

use tipfield_mesh::Face;
use tipfield_mesh::geometry::{AXES, Pair, cross_z, distance, dot, in_plane, left_normal, minus, unit, xy};
use tipfield_solver::boundary_curve::{BoundaryCurve, Direction};
use tipfield_solver::{LocalDisplacement, Solution};

use crate::integrand::Frame;

/// A tip and its faces.
pub(super) struct TipGeometry {
    pub node: usize,
    pub at: Pair,
    pub ahead: Pair,
    /// The boundary's faces from the tip backward, on its left and on its right. A half model lacks one of the two.
    pub left: Vec<Face>,
    pub right: Vec<Face>,
    /// The distance to the furthest corner of the cells at the tip.
    pub cell_size: f64,
    /// Points that are closer than this to the tip, or to its line, lie on it.
    pub tolerance: f64,
}

impl TipGeometry {
    /// Every tip, from left to right and then upward.
    pub fn find(boundary: &BoundaryCurve) -> Vec<Self> {
        let mut tips: Vec<Self> = boundary.nodes().into_iter().filter_map(|node| Self::at(boundary, node)).collect();
        tips.sort_by_key(|tip| boundary.mesh.sort_key(tip.at));
        tips
    }

    fn at(boundary: &BoundaryCurve, node: usize) -> Option<Self> {
        let mesh = boundary.mesh;
        let at = mesh.xy(node);
        let tolerance = mesh.tolerance_at(boundary.next(node, Direction::Forward)?);
        let mut tip =
            Self { node, at, ahead: [0.0; 2], left: Vec::new(), right: Vec::new(), cell_size: 0.0, tolerance };
        for &direction in boundary.crack_face_directions(node)? {
            let toward_tip = boundary.toward_near_end(boundary.next(node, direction)?, direction);
            tip.ahead = [tip.ahead[0] + toward_tip[0], tip.ahead[1] + toward_tip[1]];
            match direction {
                Direction::Backward => tip.left = boundary.walk(node, direction).collect(),
                Direction::Forward => tip.right = boundary.walk(node, direction).collect(),
            }
        }
        tip.ahead = unit(tip.ahead);
        for &cell in &mesh.cells_at_nodes()[node] {
            for &corner in mesh.cells()[cell as usize].corners() {
                tip.cell_size = tip.cell_size.max(distance(mesh.xy(corner as usize), at));
            }
        }
        Some(tip)
    }

    /// A cell of a rigid region at the tip, as where a film comes off a rigid substrate.
    pub fn rigid_cell(&self, solution: &Solution) -> Option<usize> {
        let mut cells = solution.mesh().cells_at_nodes()[self.node].iter().map(|&cell| cell as usize);
        cells.find(|&cell| solution.body().is_rigid(cell))
    }

    pub fn is_half(&self) -> bool {
        self.left.is_empty() || self.right.is_empty()
    }

    /// Whether the boundary is a face of the crack that way, and not a line of symmetry.
    pub fn is_cracked(&self, direction: Direction) -> bool {
        match direction {
            Direction::Backward => !self.left.is_empty(),
            Direction::Forward => !self.right.is_empty(),
        }
    }

    /// The components of a vector in the tip's frame.
    #[inline(always)]
    pub fn in_frame(&self, vector: Pair) -> Pair {
        [dot(self.ahead, vector), cross_z(self.ahead, vector)]
    }

    /// The rotation into the tip's frame.
    #[inline(always)]
    pub fn frame(&self) -> Frame {
        [in_plane(self.ahead), in_plane(left_normal(self.ahead)), AXES[2]]
    }

    #[inline(always)]
    pub fn offset_of(&self, local: &LocalDisplacement) -> Pair {
        self.offset(xy(local.map.position))
    }

    /// The coordinates of a point in the tip's frame.
    #[inline(always)]
    pub fn offset(&self, point: Pair) -> Pair {
        self.in_frame(minus(point, self.at))
    }
}
