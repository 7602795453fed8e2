//! Degrees of freedom.

/// A degree of freedom: one component of the field at one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dof {
    pub node: usize,
    pub axis: usize,
}

impl Dof {
    /// Sets `values` to zero at each of `dofs`.
    pub fn zero<const N: usize>(dofs: &[Self], values: &mut [[f64; N]]) {
        for dof in dofs {
            values[dof.node][dof.axis] = 0.0;
        }
    }
}
