//! The stress work density W along a straight strain path. For a hyperelastic law, W is the strain energy density.

use std::sync::LazyLock;

use tipfield_fem::PointLaws;
use tipfield_laws::Tensor;
use tipfield_mesh::element::{LinePoint, gauss_legendre};

/// The quadrature rule along a path on which the constitutive law is nearly linear.
static FEW_POINTS: LazyLock<Vec<LinePoint>> = LazyLock::new(|| gauss_legendre(3));
/// The quadrature rule along any other path.
static MANY_POINTS: LazyLock<Vec<LinePoint>> = LazyLock::new(|| gauss_legendre(16));
/// A law is nearly linear if its stress work density differs from T:ε/2 by less than this fraction.
const LINEARITY_TOLERANCE: f64 = 0.05;

/// The straight strain path from `start` to `start + change`.
#[derive(Clone, Copy)]
pub(super) struct StrainPath {
    pub start: Tensor,
    pub change: Tensor,
}

/// The stress and the stress work density at the end of a strain path. Both are NaN outside the law's domain.
pub(super) struct StressAndWork {
    pub stress: Tensor,
    pub work_density: f64,
}

/// Integrates the stress work density along each strain path.
pub(super) fn integrate(laws: &PointLaws, paths: &[StrainPath]) -> Vec<StressAndWork> {
    let stresses = stresses(laws, paths, 1.0);
    let mut densities = work_densities(laws, paths, FEW_POINTS.iter().copied());
    let is_nonlinear = |k: usize| {
        (densities[k] - stresses[k].ddot(paths[k].change) / 2.0).abs() > LINEARITY_TOLERANCE * densities[k].abs()
    };
    if (0..paths.len()).any(is_nonlinear) {
        // Squaring the parameter clusters the points near zero strain, where a power law is not smooth.
        let clustered = |root: LinePoint| LinePoint { t: root.t * root.t, weight: 2.0 * root.t * root.weight };
        densities = work_densities(laws, paths, MANY_POINTS.iter().copied().map(clustered));
    }
    stresses.into_iter().zip(densities).map(|(stress, work_density)| StressAndWork { stress, work_density }).collect()
}

/// The stress work density W = ∫₀¹ T(ε₀ + s ε) : ε ds of each path, by a quadrature rule in s.
fn work_densities(laws: &PointLaws, paths: &[StrainPath], rule: impl IntoIterator<Item = LinePoint>) -> Vec<f64> {
    let mut densities = vec![0.0; paths.len()];
    for LinePoint { t: s, weight } in rule {
        for (k, stress) in stresses(laws, paths, s).into_iter().enumerate() {
            densities[k] += weight * stress.ddot(paths[k].change);
        }
    }
    densities
}

/// The stress at the fraction `s` of each strain path.
pub(super) fn stresses(laws: &PointLaws, paths: &[StrainPath], s: f64) -> Vec<Tensor> {
    let strains: Vec<Tensor> = paths.iter().map(|path| path.start + s * path.change).collect();
    laws.stresses(&strains).into_iter().map(|stress| stress.unwrap_or(Tensor::from_components([f64::NAN; 6]))).collect()
}
