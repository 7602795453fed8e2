//! The seams of the material near a tip.

use tipfield_mesh::geometry::{distance, xy};
use tipfield_solver::Solution;

use super::geometry::TipGeometry;
use crate::interfaces::points_near;
use crate::rings::IN_CRACK_PLANE;

pub(super) struct Seams {
    pub passes_through_tip: bool,
    /// The distance to the nearest that leaves the line of the crack. Those along it change no integral.
    pub nearest: f64,
}

impl Seams {
    /// Looks no further than `reach` from the tip.
    pub fn near(solution: &Solution, front: &TipGeometry, reach: f64) -> Self {
        let mut seams = Self { passes_through_tip: false, nearest: f64::INFINITY };
        let is_near = |node: usize| distance(solution.mesh().xy(node), front.at) <= reach;
        for at in points_near(solution, is_near).into_iter().map(xy) {
            seams.passes_through_tip |= distance(at, front.at) <= IN_CRACK_PLANE * front.cell_size + front.tolerance;
            if front.offset(at)[1].abs()
                > IN_CRACK_PLANE * front.cell_size.max(distance(at, front.at)) + front.tolerance
            {
                seams.nearest = seams.nearest.min(distance(at, front.at));
            }
        }
        seams
    }
}
