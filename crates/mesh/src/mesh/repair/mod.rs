//! Repairs of a mesh from a file. The results report each repair, and a case can turn it off.

mod axis;
mod flatten;
mod quarter_points;

/// The selection of repairs to make.
#[derive(Clone, Copy, Debug)]
pub struct Repairs {
    /// Makes a boundary exactly flat if it is flat except for the rounding of the coordinates.
    pub rounding: bool,
    /// Separates the two faces of a crack where they share a node that is not a tip.
    pub mouths: bool,
    /// Merges the nodes at the centre of a fan of collapsed cells into one crack tip.
    pub tips: bool,
    /// In an axisymmetric body, moves nodes that are very near the axis onto the axis.
    pub axis: bool,
}

impl Repairs {
    pub const ALL: Self = Self { rounding: true, mouths: true, tips: true, axis: true };
}
