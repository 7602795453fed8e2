//! The meshes of the survey, and the text of the case that solves a specimen on a mesh.

use std::fmt;

use crate::specimens::Specimen;

const RESOLUTIONS: [f64; 5] = [4.0, 6.0, 8.0, 11.0, 16.0];
const GRADING_POWERS: [f64; 4] = [1.0, 1.0, 2.0, 3.0];
/// A stronger grading would bring a nonlinear law near its pole or its limit.
const MAX_NONLINEAR_POWER: f64 = 2.0;
/// The largest resolutions of a solid, with linear and with quadratic cells, which keep three levels small.
const MAX_SOLID_RESOLUTIONS: [f64; 2] = [6.0, 3.0];

/// A structured mesh of a specimen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// The number of cells across the specimen's short side.
    pub resolution: f64,
    pub has_simplices: bool,
    pub order: usize,
    pub grading_power: f64,
}

impl Grid {
    /// A mesh such as a user might choose.
    pub fn random(specimen: &Specimen, random: &mut fastrand::Rng) -> Self {
        let mut choose = |choices: &[f64]| choices[random.u32(..choices.len() as u32) as usize];
        let mut grid = Self {
            resolution: choose(&RESOLUTIONS),
            grading_power: choose(&GRADING_POWERS),
            has_simplices: random.bool(),
            order: 1 + usize::from(random.bool()),
        };
        if specimen.is_nonlinear {
            grid.grading_power = grid.grading_power.min(MAX_NONLINEAR_POWER);
        }
        if specimen.is_solid() {
            grid.resolution = grid.resolution.min(MAX_SOLID_RESOLUTIONS[grid.order - 1]);
        }
        grid.has_simplices &= grid.order == 2 || !specimen.is_mixed;
        grid
    }

    /// The case file of a specimen on this mesh and its uniform refinements.
    pub fn case(self, specimen: &Specimen, levels: usize) -> String {
        let Specimen { name, material, boundary, other_keys, size, focus: [x, y], mesh_keys, .. } = specimen;
        let Self { order, grading_power: power, .. } = self;
        let cells =
            Vec::from_iter(specimen.cells.iter().map(|cells| (cells * self.resolution).round().max(2.0) as usize));
        let (kind, shapes, grading) = match specimen.is_solid() {
            true => {
                ("box", ["hexahedron", "tetrahedron"], format!("toward: [{x}, {y}, 0], power: [{power}, {power}, 1]"))
            }
            false => ("rectangle", ["quadrilateral", "triangle"], format!("toward: [{x}, {y}], power: {power}")),
        };
        let shape = shapes[usize::from(self.has_simplices)];
        let block = format!("{kind}: {{size: {size:?}, cells: {cells:?}, shape: {shape}, grading: {{{grading}}}}}");
        format!(
            "name: {name}\nmaterial: {{{material}}}\nmesh: {{{block}, {mesh_keys}, order: {order}, levels: {levels}}}\n\
             boundary: {boundary}\n{other_keys}"
        )
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = if self.has_simplices { "simplices" } else { "boxes" };
        write!(f, "{} {cells} across, order {}, grading {}", self.resolution, self.order, self.grading_power)
    }
}
