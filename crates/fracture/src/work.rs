//! The work that is done on a material along a straight path of strain. It is the energy, if the law has one.

use std::sync::LazyLock;

use tipfield_fem::PointLaws;
use tipfield_laws::Tensor;
use tipfield_mesh::element::{LinePoint, gauss_legendre};

/// Gauss points along the path: for a law that is nearly linear on it, and for any other.
static FEW_POINTS: LazyLock<Vec<LinePoint>> = LazyLock::new(|| gauss_legendre(3));
static MANY_POINTS: LazyLock<Vec<LinePoint>> = LazyLock::new(|| gauss_legendre(16));
/// A law is nearly linear if its work is within this share of T:ε/2.
const LINEARITY_TOLERANCE: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct StrainPath {
    pub start: Tensor,
    pub change: Tensor,
}

/// The end of a path. Both are NaN where the law does not hold.
pub(super) struct StressAndWork {
    pub stress: Tensor,
    pub work_density: f64,
}

pub(super) fn integrate(laws: &PointLaws, paths: &[StrainPath]) -> Vec<StressAndWork> {
    let stresses = stresses(laws, paths, 1.0);
    let mut densities = work_densities(laws, paths, FEW_POINTS.iter().copied());
    let is_nonlinear = |k: usize| {
        (densities[k] - stresses[k].ddot(paths[k].change) / 2.0).abs() > LINEARITY_TOLERANCE * densities[k].abs()
    };
    if (0..paths.len()).any(is_nonlinear) {
        // Squaring the parameter crowds the points toward zero strain, where a power law is not smooth.
        let clustered = |root: LinePoint| LinePoint { t: root.t * root.t, weight: 2.0 * root.t * root.weight };
        densities = work_densities(laws, paths, MANY_POINTS.iter().copied().map(clustered));
    }
    stresses.into_iter().zip(densities).map(|(stress, work_density)| StressAndWork { stress, work_density }).collect()
}

/// W = ∫₀¹ T(ε₀ + s ε) : ε ds, by a rule of points s and their weights.
fn work_densities(laws: &PointLaws, paths: &[StrainPath], rule: impl IntoIterator<Item = LinePoint>) -> Vec<f64> {
    let mut densities = vec![0.0; paths.len()];
    for LinePoint { t: s, weight } in rule {
        for (k, stress) in stresses(laws, paths, s).into_iter().enumerate() {
            densities[k] += weight * stress.ddot(paths[k].change);
        }
    }
    densities
}

/// The stress a share `s` along each path.
pub(super) fn stresses(laws: &PointLaws, paths: &[StrainPath], s: f64) -> Vec<Tensor> {
    let strains: Vec<Tensor> = paths.iter().map(|path| path.start + s * path.change).collect();
    laws.stresses(&strains).into_iter().map(|stress| stress.unwrap_or(Tensor::from_components([f64::NAN; 6]))).collect()
}
