//! The material interfaces near a crack tip.

use tipfield_mesh::geometry::{distance, distance_to_box, in_plane, xy};
use tipfield_solver::Solution;

use super::geometry::TipGeometry;
use crate::interfaces::interface_points_near;
use crate::rings::IN_CRACK_PLANE;

pub(super) struct NearbyInterfaces {
    pub passes_through_tip: bool,
    /// The distance to the nearest interface that leaves the crack's line. An interface along it changes no integral.
    pub nearest: f64,
}

impl NearbyInterfaces {
    /// Finds the material interfaces within `radius` of the tip.
    pub fn near(solution: &Solution, tip: &TipGeometry, radius: f64) -> Self {
        let mut interfaces = Self { passes_through_tip: false, nearest: f64::INFINITY };
        let may_be_near = |bounds| distance_to_box(in_plane(tip.at), bounds) <= radius;
        let is_near = |node: usize| distance(solution.mesh().xy(node), tip.at) <= radius;
        for at in interface_points_near(solution, &may_be_near, is_near).into_iter().map(xy) {
            interfaces.passes_through_tip |= distance(at, tip.at) <= IN_CRACK_PLANE * tip.cell_size + tip.tolerance;
            if tip.offset(at)[1].abs() > IN_CRACK_PLANE * tip.cell_size.max(distance(at, tip.at)) + tip.tolerance {
                interfaces.nearest = interfaces.nearest.min(distance(at, tip.at));
            }
        }
        interfaces
    }
}
