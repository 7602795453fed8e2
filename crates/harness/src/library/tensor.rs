//! Stress and strain tensors of two-dimensional problems.

use std::ops::{Add, Mul, Sub};

/// A symmetric 3 × 3 tensor whose out-of-plane shears are zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tensor {
    /// The normal component 11, along x.
    pub xx: f64,
    /// The normal component 22, along y.
    pub yy: f64,
    /// The out-of-plane normal component 33, along z.
    pub zz: f64,
    /// The shear component 21. For a strain it is half the engineering shear strain.
    pub xy: f64,
}

impl Tensor {
    /// Creates a tensor from its components.
    pub fn new(xx: f64, yy: f64, zz: f64, xy: f64) -> Self {
        Self { xx, yy, zz, xy }
    }

    /// The trace, which is the sum of the diagonal components.
    pub fn trace(self) -> f64 {
        self.to_full().trace()
    }

    /// The double contraction A:B.
    pub fn ddot(self, other: Self) -> f64 {
        self.to_full().ddot(other.to_full())
    }

    /// The Frobenius norm √(A:A), computed without overflow or underflow.
    pub fn norm(self) -> f64 {
        self.to_full().norm()
    }

    /// Creates a tensor from an array of the components 11, 22, 33 and 21.
    pub fn from_components([xx, yy, zz, xy]: [f64; 4]) -> Self {
        Self { xx, yy, zz, xy }
    }

    /// The components 11, 22, 33 and 21 as an array.
    pub fn components(self) -> [f64; 4] {
        [self.xx, self.yy, self.zz, self.xy]
    }

    pub(super) fn to_full(self) -> tipfield_laws::Tensor {
        tipfield_laws::Tensor::from_slice(&self.components())
    }

    pub(super) fn from_full(full: tipfield_laws::Tensor) -> Self {
        Self::from_components(full.leading())
    }
}

impl Add for Tensor {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::from_full(self.to_full() + other.to_full())
    }
}

impl Sub for Tensor {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::from_full(self.to_full() - other.to_full())
    }
}

impl Mul<Tensor> for f64 {
    type Output = Tensor;
    fn mul(self, tensor: Tensor) -> Tensor {
        Tensor::from_full(self * tensor.to_full())
    }
}
