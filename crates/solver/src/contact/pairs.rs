//! The pairs of nodes between which contact acts.

use tipfield_mesh::geometry::{AXES, Vector, cross, dot, plus_scaled, unit};

/// Two nodes at one place, or one on a line of symmetry.
#[derive(Clone, Debug, Default)]
pub struct NodePair {
    pub left: usize,
    pub right: Option<usize>,
    /// With no node on the right, how far the line of symmetry moves toward the left.
    pub symmetry_plane_shift: f64,
    /// The unit normal, which points to the left.
    pub normal: Vector,
    /// The area that it stands for. It is zero if its force says nothing of the traction.
    pub area: f64,
    pub friction: f64,
    /// Whether supports set its gap. They then bear its force too.
    pub is_prescribed: bool,
}

impl NodePair {
    /// The normal, and two directions along the crack. In the plane the first of those is the way that it runs.
    pub fn axes(&self) -> [Vector; 3] {
        let least = (0..3).rev().min_by(|&a, &b| self.normal[a].abs().total_cmp(&self.normal[b].abs()));
        let along = unit(cross(self.normal, AXES[least.unwrap_or_default()]));
        [self.normal, along, cross(along, self.normal)]
    }

    /// A vector, from its components on those axes.
    pub fn vector(&self, components: Vector) -> Vector {
        self.axes()
            .into_iter()
            .zip(components)
            .fold([0.0; 3], |sum, (axis, component)| plus_scaled(sum, component, axis))
    }

    /// How much further its left node moves along a direction than its right one.
    pub fn jump(&self, direction: Vector, moved: impl Fn(usize) -> Vector) -> f64 {
        self.signed_nodes().map(|(node, sign)| sign * dot(moved(node), direction)).sum()
    }

    /// Its nodes, each with the sign that it has in the jump.
    pub fn signed_nodes(&self) -> impl Iterator<Item = (usize, f64)> {
        [Some((self.left, 1.0)), self.right.map(|right| (right, -1.0))].into_iter().flatten()
    }
}
