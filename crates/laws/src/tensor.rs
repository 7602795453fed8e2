//! Symmetric tensors.

use std::array::from_fn;
use std::f64::consts::SQRT_2;
use std::ops::{Add, Mul, Sub};

use tipfield_formula::Lanes;

use crate::elimination;

/// The index of the component 11 in arrays. The constants for the other components follow.
pub const XX: usize = 0;
pub const YY: usize = 1;
pub const ZZ: usize = 2;
pub const XY: usize = 3;
/// The index of the component 31. Only a tensor of six components has the components 31 and 32.
pub const XZ: usize = 4;
pub const YZ: usize = 5;

/// The index of the component in each row and column.
pub const COMPONENT: [[usize; 3]; 3] = [[XX, XY, XZ], [XY, YY, YZ], [XZ, YZ, ZZ]];

/// The rounding error that λ may cause in the other entries of a tangent, as a fraction of λ.
const ROUNDING: f64 = 1e-12;

/// A tangent stiffness: `[i][j]` is ∂Tᵢ/∂εⱼ, where the two symmetric entries of a shear strain vary together.
pub type Tangent = [[f64; 6]; 6];

/// A symmetric 3 × 3 tensor. The shear components of a strain are half the engineering shear strains.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tensor {
    pub xx: f64,
    pub yy: f64,
    pub zz: f64,
    pub xy: f64,
    pub xz: f64,
    pub yz: f64,
}

/// The number of times that a component occurs in the double contraction A:B.
pub fn multiplicity(component: usize) -> f64 {
    if component < XY { 1.0 } else { 2.0 }
}

impl Tensor {
    /// A tensor with no out-of-plane shear components.
    #[inline(always)]
    pub fn new(xx: f64, yy: f64, zz: f64, xy: f64) -> Self {
        Self { xx, yy, zz, xy, xz: 0.0, yz: 0.0 }
    }

    pub fn trace(self) -> f64 {
        self.xx + self.yy + self.zz
    }

    /// The double contraction A:B.
    #[inline(always)]
    pub fn ddot(self, other: Self) -> f64 {
        let shears = self.xy * other.xy + self.xz * other.xz + self.yz * other.yz;
        self.xx * other.xx + self.yy * other.yy + self.zz * other.zz + 2.0 * shears
    }

    /// The Frobenius norm √(A:A), computed without overflow or underflow.
    pub fn norm(self) -> f64 {
        let is_plane = self.xz == 0.0 && self.yz == 0.0;
        let shear = if is_plane { self.xy } else { self.xy.hypot(self.xz).hypot(self.yz) };
        self.xx.hypot(self.yy).hypot(self.zz).hypot(SQRT_2 * shear)
    }

    /// The traction A n on a plane with this normal.
    #[inline(always)]
    pub fn traction(self, [nx, ny, nz]: [f64; 3]) -> [f64; 3] {
        self.rows().map(|[x, y, z]| x * nx + y * ny + z * nz)
    }

    #[inline(always)]
    pub fn rows(self) -> [[f64; 3]; 3] {
        [[self.xx, self.xy, self.xz], [self.xy, self.yy, self.yz], [self.xz, self.yz, self.zz]]
    }

    /// The symmetric part of a matrix.
    #[inline(always)]
    pub fn symmetric([[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]: [[f64; 3]; 3]) -> Self {
        Self { xx, yy, zz, xy: (xy + yx) / 2.0, xz: (xz + zx) / 2.0, yz: (yz + zy) / 2.0 }
    }

    #[inline(always)]
    pub fn from_components([xx, yy, zz, xy, xz, yz]: [f64; 6]) -> Self {
        Self { xx, yy, zz, xy, xz, yz }
    }

    /// The tensor with these first components. The others are zero.
    pub fn from_slice(leading: &[f64]) -> Self {
        Self::from_components(from_fn(|i| leading.get(i).copied().unwrap_or_default()))
    }

    #[inline(always)]
    pub fn of_lane<const C: usize>(tensor: &[Lanes; C], lane: usize) -> Self {
        Self::from_components(from_fn(|i| tensor.get(i).map_or(0.0, |component| component.0[lane])))
    }

    #[inline(always)]
    pub fn components(self) -> [f64; 6] {
        [self.xx, self.yy, self.zz, self.xy, self.xz, self.yz]
    }

    /// The first `C` components of the tensor.
    pub fn leading<const C: usize>(self) -> [f64; C] {
        from_fn(|i| self.components()[i])
    }

    /// A copy of the tensor in which all components except those in `kept` are zero.
    #[inline]
    pub fn only(self, kept: &[usize]) -> Self {
        let mut components = [0.0; 6];
        for &i in kept {
            components[i] = self.components()[i];
        }
        Self::from_components(components)
    }
}

impl Add for Tensor {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::from_components(from_fn(|i| self.components()[i] + other.components()[i]))
    }
}

impl Sub for Tensor {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::from_components(from_fn(|i| self.components()[i] - other.components()[i]))
    }
}

impl Mul<Tensor> for f64 {
    type Output = Tensor;
    #[inline(always)]
    fn mul(self, tensor: Tensor) -> Tensor {
        Tensor::from_components(tensor.components().map(|component| self * component))
    }
}

/// The double contraction C : ε, which is the change of stress that a tangent gives for a change of strain.
pub fn contract(tangent: &Tangent, e: Tensor) -> Tensor {
    Tensor::from_components(tangent.map(|row| row.iter().zip(e.components()).map(|(entry, e)| entry * e).sum()))
}

/// The inverse of a tangent. A singular tangent gives entries that are not finite.
pub fn inverse(tangent: Tangent) -> Tangent {
    // Lane j solves for column j of the inverse.
    let identity = from_fn(|i| Lanes::from_fn(|j| f64::from(i == j)));
    let rows = elimination::solve_one(tangent.map(|row| row.map(Lanes::splat)), identity);
    rows.map(|row| from_fn(|j| row.0[j]))
}

pub fn largest_entry(tangent: &Tangent) -> f64 {
    tangent.as_flattened().iter().fold(0.0, |largest, entry| entry.abs().max(largest))
}

/// The largest difference between the tangent and its transpose, relative to its largest entry.
pub fn asymmetry(tangent: &Tangent) -> f64 {
    let weighted = |i: usize, j: usize| multiplicity(i) * tangent[i][j];
    let mut scale = f64::MIN_POSITIVE;
    let mut difference: f64 = 0.0;
    for i in 0..tangent.len() {
        for j in 0..tangent.len() {
            scale = scale.max(weighted(i, j).abs());
            difference = difference.max((weighted(i, j) - weighted(j, i)).abs());
        }
    }
    difference / scale
}

/// Whether A : C A > `threshold` · |C| · A : A for every A with these components. The test is a Cholesky factorisation
/// of the symmetric part of the tangent C.
pub fn is_stiffer_than(tangent: &Tangent, components: &[usize], threshold: f64) -> bool {
    let scale = largest_entry(tangent).max(f64::MIN_POSITIVE);
    // The matrix is written in an orthonormal (Mandel) basis, where each shear component has a factor √2.
    let entry = |i: usize, j: usize| tangent[i][j] / scale * (multiplicity(i) / multiplicity(j)).sqrt();
    let mut matrix: Tangent = from_fn(|i| from_fn(|j| (entry(i, j) + entry(j, i)) / 2.0));
    for (done, &k) in components.iter().enumerate() {
        let pivot = matrix[k][k] - threshold;
        if pivot <= 0.0 {
            return false;
        }
        for &i in &components[done + 1..] {
            for &j in &components[done + 1..] {
                matrix[i][j] -= matrix[i][k] * matrix[k][j] / pivot;
            }
        }
    }
    true
}

/// Whether a tangent equals that of Hooke's law on these components, to within `tolerance` times its shear stiffness.
pub fn is_isotropic(tangent: &Tangent, components: &[usize], tolerance: f64) -> bool {
    let last = components[components.len() - 1];
    let [lambda, twice_mu] = [tangent[XX][YY], tangent[last][last]];
    let hooke = |i: usize, j: usize| f64::from(i < XY && j < XY) * lambda + f64::from(i == j) * twice_mu;
    let allowed = tolerance * twice_mu.abs() + ROUNDING * lambda.abs();
    components.iter().all(|&i| components.iter().all(|&j| (tangent[i][j] - hooke(i, j)).abs() <= allowed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tangent_with_zeros_on_its_diagonal_has_an_inverse() {
        let tangent: Tangent = from_fn(|i| from_fn(|j| if i == j { 0.0 } else { 1.0 + (i * j * j) as f64 }));
        let strain = Tensor::from_components([1.0, -2.0, 3.0, 0.5, 7.0, -4.0]);
        assert!((contract(&inverse(tangent), contract(&tangent, strain)) - strain).norm() < 1e-11);
        assert!(!inverse([[1.0; 6]; 6])[0][0].is_finite());
    }

    #[test]
    fn the_shear_counts_twice_in_products() {
        let a = Tensor::new(1.0, 2.0, 3.0, 4.0);
        let b = Tensor::new(2.0, -3.0, 5.0, 3.0);
        assert_eq!([a.trace(), a.ddot(b)], [6.0, 35.0]);
        assert_eq!((a + 3.0 * b - a - b).leading(), [4.0, -6.0, 10.0, 6.0]);
        assert!(((1e200 * a).norm() / 1e200 - 46f64.sqrt()).abs() < 1e-14);
    }

    #[test]
    fn a_tangent_already_holds_both_shears() {
        let mut tangent = Tangent::default();
        tangent[XX] = [2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
        tangent[XY][XY] = 1.0;
        let strain = Tensor::from_components([1e3, 1e2, 1e1, 2.0, 0.5, 0.0]);
        assert_eq!(contract(&tangent, strain), Tensor::new(2353.0, 0.0, 0.0, 2.0));
    }
}
