//! Repairs of a mesh from a file. Each is stated in the results, and a case can turn it off.

mod axis;
mod flatten;
mod quarter_points;

/// Which repairs are made.
#[derive(Clone, Copy, Debug)]
pub struct Repairs {
    /// Makes flat what only the rounding of the coordinates keeps from being so.
    pub rounding: bool,
    /// Parts the two faces of a crack where they share a node that is not a tip.
    pub mouths: bool,
    /// Makes one node of those on which a fan of cells is focused.
    pub tips: bool,
    /// In a body of revolution, puts nodes that all but lie on the axis onto it.
    pub axis: bool,
}

impl Repairs {
    pub const ALL: Self = Self { rounding: true, mouths: true, tips: true, axis: true };
}
