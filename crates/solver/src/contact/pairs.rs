//! The pairs of nodes between which contact acts.

use tipfield_mesh::geometry::{AXES, Pair, Vector, cross, dot, plus_scaled, unit};

/// Two coincident nodes on opposite crack faces, or a single node on the line of symmetry of a half model.
#[derive(Clone, Debug, Default)]
pub struct NodePair {
    pub left: usize,
    pub right: Option<usize>,
    /// The displacement of the line of symmetry toward the left, if the pair has no right node.
    pub symmetry_plane_shift: f64,
    /// The unit normal, which points to the left.
    pub normal: Vector,
    /// The tributary area of the pair. It is zero if the traction cannot be computed from the pair's force.
    pub area: f64,
    pub friction: f64,
    /// The slip along the two tangents at the start of a step.
    pub earlier_slip: Pair,
    /// Whether the Dirichlet conditions prescribe the gap. The supports then carry the contact force too.
    pub is_prescribed: bool,
}

impl NodePair {
    /// The local axes of the pair: the normal and two tangents. In the plane, the first tangent is the direction of the
    /// crack.
    pub fn axes(&self) -> [Vector; 3] {
        let smallest = (0..3).rev().min_by(|&a, &b| self.normal[a].abs().total_cmp(&self.normal[b].abs()));
        let tangent = unit(cross(self.normal, AXES[smallest.unwrap_or_default()]));
        [self.normal, tangent, cross(tangent, self.normal)]
    }

    /// Converts components on the pair's local axes to a global vector.
    pub fn to_global(&self, components: Vector) -> Vector {
        self.axes()
            .into_iter()
            .zip(components)
            .fold([0.0; 3], |sum, (axis, component)| plus_scaled(sum, component, axis))
    }

    /// The displacement jump along a direction: the displacement of the left node minus that of the right node.
    pub fn jump(&self, direction: Vector, displacement: impl Fn(usize) -> Vector) -> f64 {
        self.signed_nodes().map(|(node, sign)| sign * dot(displacement(node), direction)).sum()
    }

    /// The nodes of the pair, each with its sign in the jump.
    pub fn signed_nodes(&self) -> impl Iterator<Item = (usize, f64)> {
        [Some((self.left, 1.0)), self.right.map(|right| (right, -1.0))].into_iter().flatten()
    }
}
