//! The work that is done on a material along a straight path of strain. It is the energy, if the law has one.

use std::sync::LazyLock;

use tipfield_fem::PointLaws;
use tipfield_laws::Tensor;
use tipfield_mesh::element::{LinePoint, gauss_legendre};

/// Gauss points along the path: for a law that is nearly linear on it, and for any other.
static FEW_POINTS: LazyLock<Vec<LinePoint>> = LazyLock::new(|| gauss_legendre(3));
static MANY_POINTS: LazyLock<Vec<LinePoint>> = LazyLock::new(|| gauss_legendre(16));
/// A law is nearly linear if its work is within this share of T:ε/2.
const NEARLY_LINEAR: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Path {
    pub start: Tensor,
    pub change: Tensor,
}

/// The end of a path. Both are NaN where the law does not hold.
pub(super) struct Strained {
    pub stress: Tensor,
    pub work: f64,
}

pub(super) fn follow(laws: &PointLaws, paths: &[Path]) -> Vec<Strained> {
    let stresses = stresses(laws, paths, 1.0);
    let mut found = works(laws, paths, FEW_POINTS.iter().copied());
    let is_bent =
        |k: usize| (found[k] - stresses[k].ddot(paths[k].change) / 2.0).abs() > NEARLY_LINEAR * found[k].abs();
    if (0..paths.len()).any(is_bent) {
        // Squaring the parameter crowds the points toward zero strain, where a power law is not smooth.
        let crowded = |root: LinePoint| LinePoint { t: root.t * root.t, weight: 2.0 * root.t * root.weight };
        found = works(laws, paths, MANY_POINTS.iter().copied().map(crowded));
    }
    stresses.into_iter().zip(found).map(|(stress, work)| Strained { stress, work }).collect()
}

/// W = ∫₀¹ T(ε₀ + s ε) : ε ds, by a rule of points s and their weights.
fn works(laws: &PointLaws, paths: &[Path], rule: impl IntoIterator<Item = LinePoint>) -> Vec<f64> {
    let mut works = vec![0.0; paths.len()];
    for LinePoint { t: s, weight } in rule {
        for (k, stress) in stresses(laws, paths, s).into_iter().enumerate() {
            works[k] += weight * stress.ddot(paths[k].change);
        }
    }
    works
}

/// The stress a share `s` along each path.
pub(super) fn stresses(laws: &PointLaws, paths: &[Path], s: f64) -> Vec<Tensor> {
    let strains: Vec<Tensor> = paths.iter().map(|path| path.start + s * path.change).collect();
    laws.stresses(&strains).into_iter().map(|stress| stress.unwrap_or(Tensor::from_components([f64::NAN; 6]))).collect()
}
