//! The stress-free background deformation near a tip, from which strain and stress work density are measured.

use tipfield_fem::PointLaws;
use tipfield_laws::{Hypothesis, StrainPath, Tensor};
use tipfield_mesh::Point;
use tipfield_mesh::geometry::{cross_z, dot, in_plane, left_normal, minus, xy};
use tipfield_solver::{LocalDisplacement, Solution};

use crate::rings::LARGE_ROTATION;
use crate::work;
use crate::work::StressAndWork;

/// A uniform strain and a rigid rotation.
#[derive(Clone, Copy)]
pub(super) struct Background {
    /// The strain at which the material at the tip is stress-free, such as a thermal strain. It has no hoop component.
    pub strain: Tensor,
    pub rotation: f64,
}

/// The rigid rotation that best fits the displacement of some nodes.
pub(super) struct MeanRotation {
    pub angle: f64,
    /// Whether the rotation is much larger than the deformation.
    pub is_large: bool,
}

impl MeanRotation {
    pub fn of(solution: &Solution, nodes: &[usize]) -> Self {
        if solution.hypothesis() == Hypothesis::AntiPlane {
            return Self { angle: 0.0, is_large: false };
        }
        let mean = |field: &[Point]| {
            [0, 1].map(|i| nodes.iter().map(|&node| field[node][i]).sum::<f64>() / nodes.len() as f64)
        };
        let positions = solution.mesh().nodes();
        let centre = mean(positions);
        let translation = mean(&solution.u);
        let offset = |node: usize| minus(xy(positions[node]), centre);
        let displacement = |node: usize| minus(xy(solution.u[node]), translation);

        let inertia: f64 = nodes.iter().map(|&node| dot(offset(node), offset(node))).sum();
        let rotation = nodes.iter().map(|&node| cross_z(offset(node), displacement(node))).sum::<f64>() / inertia;
        let mut deformation = 0.0;
        for &node in nodes {
            let remainder = minus(displacement(node), left_normal(offset(node)).map(|component| rotation * component));
            deformation += dot(remainder, remainder);
        }
        let is_large = rotation * rotation * inertia > LARGE_ROTATION.tip * LARGE_ROTATION.tip * deformation;
        // A single node has no rotation.
        Self { angle: if rotation.is_finite() { rotation } else { 0.0 }, is_large }
    }
}

impl Background {
    /// The motion of a rigid region. Relative to this motion, the displacement is constant along the region's
    /// interface.
    pub fn of_rigid_cell(solution: &Solution, cell: usize) -> Self {
        let gradient = solution.local_displacement(solution.mesh().centre(cell)).gradient;
        Self { strain: Tensor::default(), rotation: (gradient[1][0] - gradient[0][1]) / 2.0 }
    }

    #[inline(always)]
    pub fn removed_from(self, local: LocalDisplacement) -> LocalDisplacement {
        let e = self.strain;
        let background_gradient =
            [[e.xx, e.xy - self.rotation], [e.xy + self.rotation, e.yy], [2.0 * e.xz, 2.0 * e.yz]];
        LocalDisplacement {
            gradient: [0, 1, 2].map(|i| minus(local.gradient[i], in_plane(background_gradient[i]))),
            ..local
        }
    }

    /// The stress and the stress work density at each of `strains`, which are measured from this background.
    pub fn stress_and_work(self, laws: &PointLaws, strains: &[Tensor]) -> Vec<StressAndWork> {
        work::integrate(laws, &self.paths(strains))
    }

    pub fn stresses(self, laws: &PointLaws, strains: &[Tensor]) -> Vec<Tensor> {
        work::stresses(laws, &self.paths(strains))
    }

    /// The strain path from this background to each of `strains`. The hoop strain is constant along a path.
    fn paths(self, strains: &[Tensor]) -> Vec<StrainPath> {
        let path =
            |e: &Tensor| StrainPath { start: Tensor { zz: e.zz, ..self.strain }, change: Tensor { zz: 0.0, ..*e } };
        strains.iter().map(path).collect()
    }
}
