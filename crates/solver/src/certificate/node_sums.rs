//! The sums at one node from which its equilibrium is checked.

use tipfield_mesh::geometry::Vector;

/// Integrals over the cells around one node, whose shape function is N. The norm |·| is the sum of absolute values.
#[derive(Clone, Copy, Default)]
pub(super) struct NodeSums {
    /// ∫ T ∇N dx, the internal force. Any contact force is subtracted from it afterwards.
    pub force: Vector,
    /// ∫ |T| |∇N| dx, the magnitude of the forces that act on the node, before they cancel.
    pub absolute_force: f64,
    /// ∫ |∇N| dx, the length (in a solid, the area) of the boundary through which the forces on the node act.
    pub perimeter: f64,
}
