//! The motion near a tip that causes no stress, and the work that is done beyond it.

use tipfield_laws::{Hypothesis, Tensor};

use crate::body::SpotLaws;

use crate::element::{Abscissa, gauss_legendre};
use crate::geometry::{cross, dot, left_of, minus};
use crate::solution::Local;
use crate::{Point, Solution};

/// A rotation changes no integral, but it adds to the error of quadrature. That matters once it moves the nodes this
/// many times as far as the deformation does, as at the end of a slender arm.
const LARGE_ROTATION: f64 = 30.0;
/// Gauss points along the path of strain: for a law that is nearly linear on it, and for any other.
const FEW_POINTS: usize = 3;
const MANY_POINTS: usize = 16;
/// A law is nearly linear if its work is within this share of T:ε/2.
const NEARLY_LINEAR: f64 = 0.05;

/// A uniform strain and a rigid rotation.
#[derive(Clone, Copy)]
pub(super) struct Background {
    /// That which frees the material at the tip of stress, as thermal strain does. It has no hoop component.
    pub strain: Tensor,
    pub rotation: f64,
}

/// Both are NaN where the law does not hold.
pub(super) struct Strained {
    pub stress: Tensor,
    /// The work done along a straight path of strain, which is the energy if the law has one. The hoop strain stays as
    /// it is along that path, like a parameter.
    pub work: f64,
}

/// The rigid rotation that best fits the displacement of some nodes, or zero unless it is large.
pub(super) fn large_rotation(solution: &Solution, nodes: &[usize]) -> f64 {
    if solution.hypothesis() == Hypothesis::AntiPlane {
        return 0.0;
    }
    let mean =
        |field: &[Point]| [0, 1].map(|i| nodes.iter().map(|&node| field[node][i]).sum::<f64>() / nodes.len() as f64);
    let positions = solution.mesh().nodes();
    let centre = mean(positions);
    let shift = mean(&solution.u);
    let arm = |node: usize| minus(positions[node], centre);
    let moved = |node: usize| minus(solution.u[node], shift);

    let inertia: f64 = nodes.iter().map(|&node| dot(arm(node), arm(node))).sum();
    let rotation = nodes.iter().map(|&node| cross(arm(node), moved(node))).sum::<f64>() / inertia;
    let mut deformation = 0.0;
    for &node in nodes {
        let rest = minus(moved(node), left_of(arm(node)).map(|component| rotation * component));
        deformation += dot(rest, rest);
    }
    if rotation * rotation * inertia > LARGE_ROTATION * LARGE_ROTATION * deformation { rotation } else { 0.0 }
}

impl Background {
    #[inline(always)]
    pub fn removed_from(self, local: Local) -> Local {
        let e = self.strain;
        let own = [[e.xx, e.xy - self.rotation], [e.xy + self.rotation, e.yy], [2.0 * e.xz, 2.0 * e.yz]];
        Local { gradient: [0, 1, 2].map(|i| minus(local.gradient[i], own[i])), ..local }
    }

    /// The state at each of some strains, which are counted from this background.
    pub fn respond(self, laws: &SpotLaws, strains: &[Tensor]) -> Vec<Strained> {
        let stresses = self.stresses(laws, strains, 1.0);
        let mut works = self.works(laws, strains, gauss_legendre(FEW_POINTS));
        let is_bent =
            |k: usize| (works[k] - stresses[k].ddot(in_plane(strains[k])) / 2.0).abs() > NEARLY_LINEAR * works[k].abs();
        if (0..strains.len()).any(is_bent) {
            // Squaring the parameter crowds the points toward zero strain, where a power law is not smooth.
            let crowded = |root: Abscissa| Abscissa { t: root.t * root.t, weight: 2.0 * root.t * root.weight };
            works = self.works(laws, strains, gauss_legendre(MANY_POINTS).into_iter().map(crowded));
        }
        stresses.into_iter().zip(works).map(|(stress, work)| Strained { stress, work }).collect()
    }

    /// W = ∫₀¹ T(s ε) : ε ds, by a rule of points s and their weights.
    fn works(self, laws: &SpotLaws, strains: &[Tensor], path: impl IntoIterator<Item = Abscissa>) -> Vec<f64> {
        let mut works = vec![0.0; strains.len()];
        for Abscissa { t: s, weight } in path {
            for (k, stress) in self.stresses(laws, strains, s).into_iter().enumerate() {
                works[k] += weight * stress.ddot(in_plane(strains[k]));
            }
        }
        works
    }

    /// The stress a share `s` of the way to each strain.
    pub fn stresses(self, laws: &SpotLaws, strains: &[Tensor], s: f64) -> Vec<Tensor> {
        let whole = |e: &Tensor| Tensor { zz: e.zz, ..self.strain + s * *e };
        let stresses = laws.stresses(&strains.iter().map(whole).collect::<Vec<_>>());
        stresses.into_iter().map(|stress| stress.unwrap_or(Tensor::from_components([f64::NAN; 6]))).collect()
    }
}

fn in_plane(strain: Tensor) -> Tensor {
    Tensor { zz: 0.0, ..strain }
}
